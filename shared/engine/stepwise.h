/* The loop for a query that is asked at every step: an invariant, or a number whose `over` is not
 * VR_AT_THE_END. The two sides of a comparison take their steps in turn. */
#ifndef VR_SHARED_ENGINE_STEPWISE_H
#define VR_SHARED_ENGINE_STEPWISE_H

#include "shared/engine/run.h"

/* The heuristic, and the ideal or rival if there is one. */
typedef struct vr_sides {
    int count;
    vr_player players[2];
    struct vr_carried *carried[2];
    struct vr_cycle *cycle; /* once the run is in the cycle that it ends with */
} vr_sides;

/* Is shown the first state of a run, and the one after each step, with the query's answer there.
 * Each engine calls its own function, unless that is NULL. */
typedef void vr_visit(struct vr_probe *probe, const vr_sides *sides, const vr_answer *answer);
typedef struct vr_probe {
    vr_visit *fast, *exact, *symbolic;
    bool wants_end; /* every run must be `done` within the bound, though the model has `carry` */
} vr_probe;

/* A run may have more steps than the model's bound, up to this many. */
enum { VR_LONGEST_WITNESS = 100000 };

static inline bool vr_is_stepwise(const vr_query *query) {
    return query && (query->goal == VR_INVARIANT || query->over != VR_AT_THE_END);
}

void vr_play_stepwise(vr_run *run) VR_LINK(play_stepwise);

/* Its parts, for exploring a model's states. */

/* Calls each side's `start`. */
vr_sides vr_begin_sides(vr_run *run) VR_LINK(begin_sides);
/* Takes one side's step, unless it is done or `running` is false, and says whether it did. */
vr_bool vr_step_side(vr_run *run, vr_sides *sides, int side, vr_bool running) VR_LINK(step_side);
/* The query's answer in these states. Only a long-run query's has a denominator other than 1. */
vr_answer vr_ask_sides(vr_run *run, const vr_sides *sides) VR_LINK(ask_sides);
/* Calls the function. If that abandons the run, returns false with the run's error filled in. */
bool vr_try(vr_run *run, void (*function)(void *), void *context) VR_LINK(try);

#endif
