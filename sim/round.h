/* Makes a bad run easier to read, by trying simpler choices. */
#ifndef VR_SIM_ROUND_H
#define VR_SIM_ROUND_H

#include "shared/problem/problem.h"
#include "shared/trace/record.h"

/* What a run must do: break the claim, or bring the answer, negated for VR_LEAST, to `least`. */
typedef struct vr_target {
    mpq_srcptr least; /* NULL for a claim */
    bool strictly;    /* and beyond */
} vr_target;

/* Whether a choice is part of a job schedule's plan, which follows from the other choices. */
static inline bool vr_is_plan(const vr_place *place) {
    return place->side == VR_SIDE_RIVAL && place->step == VR_NONE;
}

/* About how many bits a reader of the run's choices has to take in. */
double vr_clutter_of(const vr_record *run);

/* Replaces a run that the exact engine made by one with fewer edges and rounder numbers that still
 * meets the target, if it finds one. `keep_going` is asked before each try. */
void vr_round_run(const vr_problem *problem, vr_record *run, vr_target target,
                  bool (*keep_going)(void *), void *context);

#endif
