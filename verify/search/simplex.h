/* An exact simplex method, started from a known feasible point. */
#ifndef VR_VERIFY_SEARCH_SIMPLEX_H
#define VR_VERIFY_SEARCH_SIMPLEX_H

#include "shared/util/bignum.h"

#include <stdbool.h>
#include <stddef.h>

/* Maximise row 0 times x, where each other row times x is at most its last entry. x is free. */
typedef struct vr_program {
    size_t rows, columns; /* not counting the last entry of each row */
    mpq_t *entries;
} vr_program;

/* All zero. False when memory runs out. Clear it even then. */
bool vr_program_init(vr_program *program, size_t rows, size_t columns);
void vr_program_clear(vr_program *program);

/* Column `columns` is the row's limit. */
static inline mpq_ptr vr_program_at(const vr_program *program, size_t row, size_t column) {
    return program->entries[row * (program->columns + 1) + column];
}

/* result = row times x. */
void vr_program_apply(const vr_program *program, size_t row, mpq_t *x, mpq_ptr result);

typedef enum vr_optimum { VR_AT_POINT, VR_ALONG_RAY, VR_NOT_FOUND } vr_optimum;

/* From the feasible `point`, writes to `result` an optimal point or a direction of unbounded gain.
 * Either is checked against the program. `keep_going` is asked at each pivot. */
vr_optimum vr_maximise(const vr_program *program, mpq_t *point, mpq_t *result,
                       bool (*keep_going)(void *), void *context);

#endif
