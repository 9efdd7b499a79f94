/* Has the solver make the result's witness easier to read, by changes that the simulator cannot
 * find because they move many values at once. Each keeps only a run that replays and meets the
 * target, and leaves the witness alone if that takes more than a little effort. */
#ifndef VR_VERIFY_EVIDENCE_POLISH_H
#define VR_VERIFY_EVIDENCE_POLISH_H

#include "verify/evidence/witness.h"

/* Seeks small, round choices with which the run fails by a wide margin. True if it changed. */
bool vr_round_with_solver(vr_verification *verification, vr_target target);
/* Has the ideal do as the heuristic does for as many steps as it can and still do as well, so that
 * their first difference is one that matters. */
void vr_align_sides(vr_verification *verification);

#endif
