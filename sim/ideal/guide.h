/* Makes the decisions of a model's own ideal from a list, in place of drawing them. */
#ifndef VR_SIM_IDEAL_GUIDE_H
#define VR_SIM_IDEAL_GUIDE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A choice of the ideal's that had more than one option. Options are counted from 0. */
typedef struct vr_decision {
    int step;
    uint32_t taken, options;
} vr_decision;

/* In the order made. A zeroed list is empty; free its `items`. */
typedef struct vr_decisions {
    vr_decision *items;
    size_t count, capacity;
} vr_decisions;

/* These return false when memory runs out. */
bool vr_decisions_add(vr_decisions *list, vr_decision decision);
bool vr_decisions_copy(vr_decisions *to, const vr_decisions *from);

/* What a guide takes when the list has no more decisions for the step. */
typedef enum vr_habit { VR_TAKES_FIRST, VR_TAKES_LAST, VR_TAKES_ANY } vr_habit;

typedef struct vr_guide {
    const vr_decisions *wanted;
    size_t next;
    vr_habit habit;
    uint64_t random;    /* the state of vr_guide_draw */
    vr_decisions *made; /* gets each decision; or NULL */
    bool met_real;      /* a real was chosen, for which the options are a few of its values */
    bool failed;        /* memory ran out */
} vr_guide;

/* The option to take. A wanted one that is out of range gives the last. */
uint32_t vr_guide_decide(vr_guide *guide, int step, uint32_t options);
/* One of 0 to count - 1. The run's own generator is part of the state that a search copies. */
uint32_t vr_guide_draw(vr_guide *guide, uint32_t count);

#endif
