/* The two optimisers of our own, each against a method that shares nothing with it. */
#include "sim/optimum.h"
#include "tests/support/agreement.h"
#include "tests/support/support.h"
#include "verify/search/simplex.h"
#include "verify/verification.h"

#include <math.h>

enum {
    PROGRAMS = 300,
    MOST_COLUMNS = 5,
    MOST_ROWS = 9,
    TABLES = 1500,
    MOST_JOBS = 5,
    MOST_CPUS = 3
};

static int draw(uint32_t *state, int count) {
    *state = test_mix(*state, 1);
    return (int)(*state % (uint32_t)count);
}

static void draw_fraction(uint32_t *state, mpq_ptr value) {
    const int numerator = draw(state, 3) == 0 ? 0 : draw(state, 9) - 4;
    mpq_set_si(value, numerator, 1 + (unsigned)draw(state, 3));
    mpq_canonicalize(value);
}

/* Half the rows pass through the starting point, which makes it degenerate. */
static void draw_program(uint32_t state, vr_program *program, mpq_t *point) {
    const size_t rows = 1 + (size_t)draw(&state, MOST_ROWS + 1);
    assert_true(vr_program_init(program, rows, 1 + (size_t)draw(&state, MOST_COLUMNS)));
    for (size_t column = 0; column < program->columns; column++)
        draw_fraction(&state, point[column]);
    for (size_t row = 0; row < rows; row++) {
        for (size_t column = 0; column < program->columns; column++)
            draw_fraction(&state, vr_program_at(program, row, column));
        mpq_ptr limit = vr_program_at(program, row, program->columns);
        vr_program_apply(program, row, point, limit);
        mpz_addmul_ui(mpq_numref(limit), mpq_denref(limit), (unsigned)draw(&state, 2) * 3);
    }
}

static vr_term row_term(vr_terms *terms, const vr_program *program, size_t row, const vr_term *x) {
    vr_term sum = VR_ZERO;
    for (size_t column = 0; column < program->columns; column++) {
        const vr_term factor = vr_term_constant(terms, vr_program_at(program, row, column));
        sum = vr_term_add(terms, sum, vr_term_scale(terms, factor, x[column]));
    }
    return sum;
}

/* Whether Z3 finds a feasible point above `value`, or with `or_equal` at it. */
static bool z3_reaches(const vr_program *program, mpq_srcptr value, bool or_equal) {
    vr_terms *terms = vr_terms_new(false);
    vr_term x[MOST_COLUMNS];
    for (size_t column = 0; column < program->columns; column++)
        x[column] = vr_term_variable(terms, "x", VR_NO_BOUND, VR_NO_BOUND);
    const vr_term gain = row_term(terms, program, 0, x);
    const vr_term bar = vr_term_constant(terms, value);
    vr_lit all = or_equal ? vr_term_le(terms, bar, gain) : vr_lit_not(vr_term_le(terms, gain, bar));
    for (size_t row = 1; row < program->rows; row++) {
        const vr_term limit =
            vr_term_constant(terms, vr_program_at(program, row, program->columns));
        all = vr_lit_and(terms, all, vr_term_le(terms, row_term(terms, program, row, x), limit));
    }
    vr_error error;
    vr_result result = {0};
    vr_verification verification = {
        .options = &(vr_verify_options){0}, .result = &result, .error = &error};
    vr_solver *solver = vr_verification_solver(&verification, &(vr_formula){.terms = terms}, 0, 0);
    const vr_check outcome = vr_verification_solve(&verification, solver, &all, 1, 0, NULL);
    assert_int_not_equal(outcome, VR_GAVE_UP);
    vr_solver_free(solver);
    vr_terms_free(terms);
    return outcome == VR_SAT;
}

static bool always(void *context) {
    (void)context;
    return true;
}

static void the_simplex_agrees_with_z3(void **state) {
    (void)state;
    vr_program points;
    assert_true(vr_program_init(&points, 2, MOST_COLUMNS));
    mpq_t *start = points.entries;
    mpq_t *best = points.entries + MOST_COLUMNS + 1;
    mpq_ptr value = best[MOST_COLUMNS];
    int bounded = 0;
    for (uint32_t seed = 0; seed < PROGRAMS; seed++) {
        vr_program program;
        draw_program(seed, &program, start);
        const vr_optimum found = vr_maximise(&program, start, best, always, NULL);
        assert_int_not_equal(found, VR_NOT_FOUND);
        mpq_set_ui(value, 1000000000, 1);
        if (found == VR_AT_POINT)
            vr_program_apply(&program, 0, best, value);
        assert_true(z3_reaches(&program, value, true));
        assert_int_equal(z3_reaches(&program, value, false), found == VR_ALONG_RAY);
        bounded += found == VR_AT_POINT;
        vr_program_clear(&program);
    }
    assert_between(bounded, PROGRAMS / 4, 3 * PROGRAMS / 4);
    vr_program_clear(&points);
}

static vr_job_table draw_table(uint32_t state) {
    vr_job_table table = {.stages = 1 + (draw(&state, 4) == 0)};
    table.jobs = table.stages == 2 ? 4 : 2 + draw(&state, MOST_JOBS - 1);
    table.cpus = 1 + draw(&state, table.jobs == MOST_JOBS ? 2 : MOST_CPUS);
    table.cost = draw(&state, 2) ? VR_MAKESPAN : VR_MEAN_COMPLETION;
    const int features = draw(&state, 16);
    for (int job = 0; job < table.jobs; job++) {
        table.length[job] = draw(&state, 4);
        table.block[job] = features & 1 ? draw(&state, 3) : 0;
        table.arrival[job] = features & 2 ? draw(&state, 3) : 0;
        for (int previous = 0; previous <= table.jobs && (features & 4); previous++)
            table.switch_cost[previous][job] = draw(&state, 3);
        if (table.stages == 2)
            table.parents[job] = job % 2 ? 1U << (job - 1) : 0;
        else if (features & 8)
            table.parents[job] = (uint32_t)draw(&state, 1 << job);
    }
    return table;
}

typedef struct partial {
    uint32_t placed;
    double completion[MOST_JOBS], free_at[MOST_CPUS];
    int after_last[MOST_CPUS];
} partial;

static partial with_job(const vr_job_table *table, partial so_far, int job, int cpu) {
    double start = fmax(so_far.free_at[cpu], table->arrival[job]);
    for (int parent = 0; parent < job; parent++)
        if (table->parents[job] >> parent & 1)
            start = fmax(start, so_far.completion[parent]);
    so_far.free_at[cpu] =
        start + table->switch_cost[so_far.after_last[cpu]][job] + table->length[job];
    so_far.completion[job] = so_far.free_at[cpu] + table->block[job];
    so_far.after_last[cpu] = job + 1;
    so_far.placed |= 1U << job;
    return so_far;
}

/* Tries every order of the remaining jobs on every CPU. */
static double least_cost(const vr_job_table *table, partial so_far) {
    double least = INFINITY;
    double latest = 0;
    double total = 0;
    for (int job = 0; job < table->jobs; job++) {
        const bool ready = !(so_far.placed >> job & 1) && !(table->parents[job] & ~so_far.placed);
        for (int cpu = 0; ready && cpu < table->cpus; cpu++)
            least = fmin(least, least_cost(table, with_job(table, so_far, job, cpu)));
        latest = fmax(latest, so_far.completion[job]);
        total += (job + 1) % table->stages == 0 ? so_far.completion[job] : 0;
    }
    if (so_far.placed + 1 < 1U << table->jobs)
        return least;
    return table->cost == VR_MAKESPAN ? latest : total * table->stages / table->jobs;
}

static void branch_and_bound_agrees_with_trying_everything(void **state) {
    (void)state;
    for (uint32_t seed = 0; seed < TABLES; seed++) {
        const vr_job_table table = draw_table(seed);
        vr_sequence sequence;
        const double found = vr_best_sequence(&table, &sequence);
        partial played = {0};
        for (int turn = 0; turn < table.jobs; turn++)
            played = with_job(&table, played, sequence.job[turn], sequence.cpu[turn]);
        const double least = least_cost(&table, (partial){0});
        if (found != least || least_cost(&table, played) != least)
            fail_msg("seed %u: the search finds %g, and the best is %g", seed, found, least);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_simplex_agrees_with_z3),
        cmocka_unit_test(branch_and_bound_agrees_with_trying_everything),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
