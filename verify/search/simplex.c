/* The tableau is a dictionary: each row gives a basic variable as its last entry minus the row
 * times the non-basic ones, which are 0. Variables 0 to columns - 1 are the moves away from the
 * starting point, which are free; the others are the rows' slacks, which cannot be negative. */
#include "verify/search/simplex.h"

#include <stdint.h>
#include <stdlib.h>

enum { STALLS_BEFORE_BLAND = 30 };
static const size_t none = SIZE_MAX;

typedef struct tableau {
    vr_program table;
    size_t *basic, *nonbasic; /* the variable of each row and of each column */
    size_t *used;             /* the pivot row's non-zero columns */
    mpq_t ratio, best;
} tableau;

bool vr_program_init(vr_program *program, size_t rows, size_t columns) {
    *program = (vr_program){rows, columns, calloc(rows * (columns + 1), sizeof(mpq_t))};
    for (size_t i = 0; program->entries && i < rows * (columns + 1); i++)
        mpq_init(program->entries[i]);
    return program->entries != NULL;
}

void vr_program_clear(vr_program *program) {
    for (size_t i = 0; program->entries && i < program->rows * (program->columns + 1); i++)
        mpq_clear(program->entries[i]);
    free(program->entries);
    *program = (vr_program){0};
}

void vr_program_apply(const vr_program *program, size_t row, mpq_t *x, mpq_ptr result) {
    mpq_t part;
    mpq_init(part);
    mpq_set_ui(result, 0, 1);
    for (size_t column = 0; column < program->columns; column++)
        if (mpq_sgn(vr_program_at(program, row, column)) != 0) {
            mpq_mul(part, vr_program_at(program, row, column), x[column]);
            mpq_add(result, result, part);
        }
    mpq_clear(part);
}

static bool start(tableau *t, const vr_program *program, mpq_t *point) {
    const size_t columns = program->columns;
    t->basic = calloc(program->rows, sizeof *t->basic);
    t->nonbasic = calloc(columns + 1, sizeof *t->nonbasic);
    t->used = calloc(columns + 1, sizeof *t->used);
    if (!vr_program_init(&t->table, program->rows, columns) || !t->basic || !t->nonbasic ||
        !t->used)
        return false;
    for (size_t row = 0; row < program->rows; row++) {
        for (size_t column = 0; column < columns; column++)
            if (mpq_sgn(vr_program_at(program, row, column)) != 0)
                mpq_set(vr_program_at(&t->table, row, column), vr_program_at(program, row, column));
        vr_program_apply(program, row, point, t->ratio);
        mpq_sub(vr_program_at(&t->table, row, columns), vr_program_at(program, row, columns),
                t->ratio);
        t->basic[row] = columns + row;
    }
    for (size_t column = 0; column < columns; column++)
        t->nonbasic[column] = column;
    return true;
}

/* Free variables first, since they never leave; then the greatest gain, or Bland's rule. */
static size_t entering(const tableau *t, bool bland) {
    size_t best = none;
    for (size_t column = 0; column < t->table.columns; column++) {
        mpq_srcptr gain = vr_program_at(&t->table, 0, column);
        if (t->nonbasic[column] < t->table.columns && mpq_sgn(gain) != 0)
            return column;
        if (mpq_sgn(gain) > 0 &&
            (best == none || (bland ? t->nonbasic[column] < t->nonbasic[best]
                                    : mpq_cmp(gain, vr_program_at(&t->table, 0, best)) > 0)))
            best = column;
    }
    return best;
}

static size_t leaving(tableau *t, size_t column, int direction) {
    const size_t columns = t->table.columns;
    size_t best = none;
    for (size_t row = 1; row < t->table.rows; row++) {
        if (t->basic[row] < columns || mpq_sgn(vr_program_at(&t->table, row, column)) != direction)
            continue;
        mpq_div(t->ratio, vr_program_at(&t->table, row, columns),
                vr_program_at(&t->table, row, column));
        mpq_abs(t->ratio, t->ratio);
        const int order = best == none ? -1 : mpq_cmp(t->ratio, t->best);
        if (order < 0 || (order == 0 && t->basic[row] < t->basic[best])) {
            best = row;
            mpq_set(t->best, t->ratio);
        }
    }
    return best;
}

static void pivot(tableau *t, size_t row, size_t column) {
    const vr_program *table = &t->table;
    mpq_ptr inverse = vr_program_at(table, row, column);
    mpq_inv(inverse, inverse);
    size_t count = 0;
    for (size_t j = 0; j <= table->columns; j++)
        if (j != column && mpq_sgn(vr_program_at(table, row, j)) != 0) {
            mpq_mul(vr_program_at(table, row, j), vr_program_at(table, row, j), inverse);
            t->used[count++] = j;
        }
    for (size_t i = 0; i < table->rows; i++) {
        mpq_ptr factor = vr_program_at(table, i, column);
        if (i == row || mpq_sgn(factor) == 0)
            continue;
        for (size_t k = 0; k < count; k++) {
            mpq_ptr entry = vr_program_at(table, i, t->used[k]);
            mpq_mul(t->ratio, factor, vr_program_at(table, row, t->used[k]));
            mpq_sub(entry, entry, t->ratio);
        }
        mpq_mul(factor, factor, inverse);
        mpq_neg(factor, factor);
    }
    const size_t left = t->basic[row];
    t->basic[row] = t->nonbasic[column];
    t->nonbasic[column] = left;
}

static void read_point(const tableau *t, mpq_t *point, mpq_t *result) {
    const size_t columns = t->table.columns;
    for (size_t variable = 0; variable < columns; variable++)
        mpq_set(result[variable], point[variable]);
    for (size_t row = 1; row < t->table.rows; row++)
        if (t->basic[row] < columns)
            mpq_add(result[t->basic[row]], point[t->basic[row]],
                    vr_program_at(&t->table, row, columns));
}

static void read_ray(const tableau *t, size_t column, int direction, mpq_t *result) {
    const size_t columns = t->table.columns;
    for (size_t variable = 0; variable < columns; variable++)
        mpq_set_si(result[variable], variable == t->nonbasic[column] ? direction : 0, 1);
    for (size_t row = 1; row < t->table.rows; row++)
        if (t->basic[row] < columns)
            (direction > 0 ? mpq_neg : mpq_set)(result[t->basic[row]],
                                                vr_program_at(&t->table, row, column));
}

static vr_optimum climb(tableau *t, mpq_t *point, mpq_t *result, bool (*keep_going)(void *),
                        void *context) {
    for (int stalls = 0; keep_going(context);) {
        const size_t column = entering(t, stalls > STALLS_BEFORE_BLAND);
        if (column == none) {
            read_point(t, point, result);
            return VR_AT_POINT;
        }
        const int direction = mpq_sgn(vr_program_at(&t->table, 0, column));
        const size_t row = leaving(t, column, direction);
        if (row == none) {
            read_ray(t, column, direction, result);
            return VR_ALONG_RAY;
        }
        stalls = mpq_sgn(t->best) == 0 ? stalls + 1 : 0;
        pivot(t, row, column);
    }
    return VR_NOT_FOUND;
}

static bool is_certificate(const vr_program *program, vr_optimum kind, mpq_t *result,
                           mpq_ptr value) {
    for (size_t row = 1; row < program->rows; row++) {
        vr_program_apply(program, row, result, value);
        if (kind == VR_ALONG_RAY
                ? mpq_sgn(value) > 0
                : mpq_cmp(value, vr_program_at(program, row, program->columns)) > 0)
            return false;
    }
    vr_program_apply(program, 0, result, value);
    return kind == VR_AT_POINT || mpq_sgn(value) > 0;
}

vr_optimum vr_maximise(const vr_program *program, mpq_t *point, mpq_t *result,
                       bool (*keep_going)(void *), void *context) {
    tableau t = {0};
    mpq_inits(t.ratio, t.best, NULL);
    vr_optimum found =
        start(&t, program, point) ? climb(&t, point, result, keep_going, context) : VR_NOT_FOUND;
    if (found != VR_NOT_FOUND && !is_certificate(program, found, result, t.ratio))
        found = VR_NOT_FOUND;
    mpq_clears(t.ratio, t.best, NULL);
    vr_program_clear(&t.table);
    free(t.basic);
    free(t.nonbasic);
    free(t.used);
    return found;
}
