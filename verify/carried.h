/* Finds what an induction must carry, besides what the model's `carry` names. */
#ifndef VR_VERIFY_CARRIED_H
#define VR_VERIFY_CARRIED_H

#include "shared/engine/carried.h"
#include "verify/verification.h"

/* Fills in a zeroed table, and points the problem's `carried` at it; clear the table afterwards.
 * False if there is none to be had: then either its `obstacle` says why, or the verification has
 * failed or run out of time. */
bool vr_infer_carried(vr_verification *verification, vr_problem *problem,
                      vr_carried_cells *carried);
void vr_carried_clear(vr_carried_cells *carried);

#endif
