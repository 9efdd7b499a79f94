/* The linear equations that all of a set of points satisfy. */
#ifndef VR_VERIFY_INVARIANTS_HULL_H
#define VR_VERIFY_INVARIANTS_HULL_H

#include "shared/util/rational.h"

/* Zero it but for `size`, and clear it afterwards. */
typedef struct vr_hull {
    int size; /* of a point */
    /* Equation i gives coordinate i in terms of coordinates that have none: its first `size`
     * numbers times the point's are its last. NULL until there is a point, or where there is no
     * equation. */
    mpq_t **equations;
} vr_hull;

/* False when memory runs out. */
bool vr_hull_add(vr_hull *hull, mpq_t *point);
void vr_hull_clear(vr_hull *hull);

/* Zeroed numbers, or NULL. */
mpq_t *vr_numbers_new(size_t count);
void vr_numbers_free(mpq_t *numbers, size_t count);

#endif
