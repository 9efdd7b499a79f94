/* Maximises a ratio over a cell.
 *
 * Dividing the variables x by the denominator (Charnes and Cooper, 1962) makes that a linear
 * program in y = x * t and t = 1 / denominator. Its optimum is the supremum over the cell's
 * closure, with t = 0 for one at infinity. A last column, the margin, is the least slack of the
 * strict faces and of t: the supremum is attained exactly when it can be reached with a positive
 * margin. */
#include "verify/search/cell.h"
#include "verify/search/simplex.h"

enum {
    OBJECTIVE,
    AT_MOST_ONE,
    AT_LEAST_ONE,
    POSITIVE_SCALE,
    MARGIN_FLOOR,
    MARGIN_CAP,
    HOLD,
    FACES
};
enum { START, BEST, INSIDE, POINTS };
enum { CLOSENESS = 2000, UNBOUNDED_GAIN = 2000 };

typedef struct climb {
    vr_cell cell;
    vr_program program;
    vr_program points;           /* a row for each */
    size_t scale, margin, limit; /* columns */
    bool (*keep_going)(void *);
    void *context;
    mpq_t value, step;
} climb;

static mpq_t *point(const climb *c, size_t which) {
    return c->points.entries + which * (c->points.columns + 1);
}

static void write_form(const climb *c, size_t row, vr_term factor, vr_term form) {
    vr_terms *forms = c->cell.forms;
    form = vr_combine(forms, factor, form, VR_ZERO, VR_ZERO);
    const vr_node node = vr_node_of(forms, form);
    if (node.kind == VR_REAL_VARIABLE) {
        mpq_set_ui(vr_program_at(&c->program, row, form - c->cell.first_variable), 1, 1);
        return;
    }
    mpq_set(vr_program_at(&c->program, row, c->scale),
            vr_constant_value(forms, node.kind == VR_SUM ? node.operands[0] : form));
    for (uint32_t i = 1; i < node.count; i += 2)
        mpq_set(vr_program_at(&c->program, row, node.operands[i + 1] - c->cell.first_variable),
                vr_constant_value(forms, node.operands[i]));
}

static void set_entry(const climb *c, size_t row, size_t column, long value) {
    mpq_set_si(vr_program_at(&c->program, row, column), value, 1);
}

static bool write_program(climb *c) {
    const vr_cell *cell = &c->cell;
    c->scale = cell->variable_count;
    c->margin = c->scale + 1;
    c->limit = c->margin + 1;
    if (!vr_program_init(&c->program, FACES + cell->face_count, c->limit) ||
        !vr_program_init(&c->points, POINTS, c->limit))
        return false;
    write_form(c, OBJECTIVE, VR_ONE, cell->numerator);
    write_form(c, AT_MOST_ONE, VR_ONE, cell->denominator);
    set_entry(c, AT_MOST_ONE, c->limit, 1);
    write_form(c, AT_LEAST_ONE, VR_MINUS_ONE, cell->denominator);
    set_entry(c, AT_LEAST_ONE, c->limit, -1);
    set_entry(c, POSITIVE_SCALE, c->scale, -1);
    set_entry(c, POSITIVE_SCALE, c->margin, 1);
    set_entry(c, MARGIN_FLOOR, c->margin, -1);
    set_entry(c, MARGIN_CAP, c->margin, 1);
    set_entry(c, MARGIN_CAP, c->limit, 1);
    for (size_t i = 0; i < cell->face_count; i++) {
        write_form(c, FACES + i, VR_ONE, cell->faces[i].form);
        set_entry(c, FACES + i, c->margin, cell->faces[i].strict);
    }
    return !cell->forms->failure;
}

/* From BEST, the point of the same ratio with the greatest margin, as INSIDE. */
static vr_optimum widen_margin(climb *c, mpq_srcptr supremum) {
    for (size_t column = 0; column < c->limit; column++) {
        mpq_neg(vr_program_at(&c->program, HOLD, column),
                vr_program_at(&c->program, OBJECTIVE, column));
        set_entry(c, OBJECTIVE, column, column == c->margin);
    }
    mpq_neg(vr_program_at(&c->program, HOLD, c->limit), supremum);
    return vr_maximise(&c->program, point(c, BEST), point(c, INSIDE), c->keep_going, c->context);
}

/* BEST moves by `step` towards START, which is strictly inside the cell, and so is too. */
static void retreat(climb *c, mpq_srcptr from, mpq_srcptr supremum) {
    mpq_sub(c->value, supremum, from);
    mpq_set_ui(c->step, 1, 1);
    while (mpq_cmp_ui(c->value, 1, CLOSENESS) > 0) {
        mpq_div_2exp(c->value, c->value, 1);
        mpq_div_2exp(c->step, c->step, 1);
    }
    for (size_t column = 0; column < c->limit; column++) {
        mpq_sub(c->value, point(c, START)[column], point(c, BEST)[column]);
        mpq_mul(c->value, c->value, c->step);
        mpq_add(point(c, BEST)[column], point(c, BEST)[column], c->value);
    }
}

/* BEST holds a ray, and becomes a point far along it. */
static void follow_ray(climb *c, mpq_srcptr from) {
    vr_program_apply(&c->program, OBJECTIVE, point(c, BEST), c->value);
    mpq_abs(c->step, from);
    mpz_addmul_ui(mpq_numref(c->step), mpq_denref(c->step), UNBOUNDED_GAIN);
    mpq_div(c->step, c->step, c->value);
    for (size_t column = 0; column < c->limit; column++) {
        mpq_mul(c->value, point(c, BEST)[column], c->step);
        mpq_add(point(c, BEST)[column], point(c, START)[column], c->value);
    }
}

static void move_solution(const climb *c, size_t which, vr_valuation *solution) {
    for (size_t i = 0; i < c->cell.variable_count; i++)
        mpq_div(solution->numbers[c->cell.variables[i]], point(c, which)[i],
                point(c, which)[c->scale]);
    vr_valuation_update(solution);
}

/* `ratio` is the solution's on entry, and the supremum on return. */
static vr_reach maximise(climb *c, vr_valuation *solution, vr_term denominator, mpq_ptr ratio) {
    mpq_t *start = point(c, START);
    mpq_inv(start[c->scale], vr_number(solution, denominator));
    for (size_t i = 0; i < c->cell.variable_count; i++)
        mpq_mul(start[i], vr_number(solution, c->cell.variables[i]), start[c->scale]);
    const vr_optimum found =
        vr_maximise(&c->program, start, point(c, BEST), c->keep_going, c->context);
    if (found == VR_ALONG_RAY) {
        follow_ray(c, ratio);
        move_solution(c, BEST, solution);
        return VR_BEYOND_ALL;
    }
    mpq_ptr supremum = point(c, START)[c->limit];
    vr_program_apply(&c->program, OBJECTIVE, point(c, BEST), supremum);
    if (found == VR_NOT_FOUND || mpq_equal(supremum, ratio) ||
        widen_margin(c, supremum) != VR_AT_POINT)
        return VR_ATTAINED;
    const bool attained = mpq_sgn(point(c, INSIDE)[c->margin]) > 0;
    if (!attained)
        retreat(c, ratio, supremum);
    move_solution(c, attained ? INSIDE : BEST, solution);
    mpq_set(ratio, supremum);
    return attained ? VR_ATTAINED : VR_APPROACHED;
}

vr_reach vr_climb_cell(const vr_formula *formula, vr_valuation *solution, vr_term numerator,
                       vr_term denominator, mpq_ptr supremum, bool (*keep_going)(void *),
                       void *context) {
    mpq_div(supremum, vr_number(solution, numerator), vr_number(solution, denominator));
    climb c = {.keep_going = keep_going, .context = context};
    mpq_inits(c.value, c.step, NULL);
    vr_reach reach = VR_ATTAINED;
    if (vr_cell_of(formula, solution, VR_TRUE, numerator, denominator, &c.cell) &&
        !(vr_is_constant(c.cell.forms, c.cell.numerator) &&
          vr_is_constant(c.cell.forms, c.cell.denominator)) &&
        write_program(&c))
        reach = maximise(&c, solution, denominator, supremum);
    mpq_clears(c.value, c.step, NULL);
    vr_program_clear(&c.program);
    vr_program_clear(&c.points);
    vr_cell_clear(&c.cell);
    return reach;
}
