/* Recomputes a recorded run in the exact engine, from its choices alone. No solver is involved. */
#ifndef VR_SIM_REPLAY_H
#define VR_SIM_REPLAY_H

#include "shared/problem/problem.h"
#include "shared/trace/record.h"

/* Fills the empty record `recomputed`, which the caller clears even after a failure. Fails with
 * VR_MISMATCH, naming the first step and variable, if a choice is missing or illegal, an assumption
 * is broken or any value differs. */
bool vr_replay(const vr_problem *problem, const vr_record *claimed, vr_record *recomputed,
               vr_error *error);

#endif
