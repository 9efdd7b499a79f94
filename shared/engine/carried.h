/* The cells that steps change though `carry` does not name them, as verify/carried.c finds them. */
#ifndef VR_SHARED_ENGINE_CARRIED_H
#define VR_SHARED_ENGINE_CARRIED_H

#include <stdbool.h>
#include <stddef.h>

typedef struct vr_carried_cell {
    bool of_rival;
    int position;  /* in the side's vr_cells */
    int low, high; /* of an integer, or of a pointer's number */
} vr_carried_cell;

typedef struct vr_carried_cells {
    vr_carried_cell *cells; /* malloc'd */
    size_t count, capacity;
    /* While this is set, to the table itself, a symbolic step adds what it finds missing. */
    struct vr_carried_cells *learning;
    bool grew;
    char obstacle[256]; /* what cannot be carried, and the cure */
} vr_carried_cells;

#endif
