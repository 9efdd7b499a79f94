#include "verify/invariants/hull.h"

#include <stdlib.h>

mpq_t *vr_numbers_new(size_t count) {
    mpq_t *numbers = calloc(count + 1, sizeof *numbers);
    for (size_t i = 0; numbers && i < count; i++)
        mpq_init(numbers[i]);
    return numbers;
}

void vr_numbers_free(mpq_t *numbers, size_t count) {
    for (size_t i = 0; numbers && i < count; i++)
        mpq_clear(numbers[i]);
    free(numbers);
}

static bool begin(vr_hull *hull, mpq_t *point) {
    hull->equations = calloc((size_t)hull->size + 1, sizeof(mpq_t *));
    for (int i = 0; hull->equations && i < hull->size; i++) {
        hull->equations[i] = vr_numbers_new((size_t)hull->size + 1);
        if (!hull->equations[i])
            return false;
        mpq_set_ui(hull->equations[i][i], 1, 1);
        mpq_set(hull->equations[i][hull->size], point[i]);
    }
    return hull->equations != NULL;
}

static void find_miss(const vr_hull *hull, mpq_t *equation, mpq_t *point, mpq_ptr miss,
                      mpq_ptr scratch) {
    mpq_neg(miss, equation[hull->size]);
    for (int i = 0; i < hull->size; i++)
        if (mpq_sgn(equation[i]) != 0) {
            mpq_mul(scratch, equation[i], point[i]);
            mpq_add(miss, miss, scratch);
        }
}

/* The first equation that the point misses is given up, to mend the others. */
bool vr_hull_add(vr_hull *hull, mpq_t *point) {
    if (!hull->equations)
        return begin(hull, point);
    mpq_t first_miss, miss, scratch;
    mpq_inits(first_miss, miss, scratch, NULL);
    mpq_t *first = NULL;
    for (int row = 0; row < hull->size; row++) {
        mpq_t *equation = hull->equations[row];
        if (!equation)
            continue;
        find_miss(hull, equation, point, miss, scratch);
        if (mpq_sgn(miss) != 0 && !first) {
            first = equation;
            hull->equations[row] = NULL;
            mpq_set(first_miss, miss);
        } else if (mpq_sgn(miss) != 0) {
            mpq_div(miss, miss, first_miss);
            for (int i = 0; i <= hull->size; i++) {
                mpq_mul(scratch, miss, first[i]);
                mpq_sub(equation[i], equation[i], scratch);
            }
        }
    }
    vr_numbers_free(first, (size_t)hull->size + 1);
    mpq_clears(first_miss, miss, scratch, NULL);
    return true;
}

void vr_hull_clear(vr_hull *hull) {
    for (int row = 0; hull->equations && row < hull->size; row++)
        vr_numbers_free(hull->equations[row], (size_t)hull->size + 1);
    free(hull->equations);
    hull->equations = NULL;
}
