/* The ways to a verdict. Each leaves it VR_UNKNOWN unless it reaches one. */
#ifndef VR_VERIFY_SEARCH_STRATEGIES_H
#define VR_VERIFY_SEARCH_STRATEGIES_H

#include "verify/export/export.h"

/* For a numeric query: the exact worst case, or whether it keeps to the options' bound. */
void vr_search_worst(vr_verification *verification, const vr_formula *formula);

/* After a timeout: hunts for a second at most, and keeps a run that is worse than any so far. */
void vr_hunt_after_timeout(vr_verification *verification);

/* Looks for a run that meets the target. One that is found becomes the witness. */
vr_check vr_find_witness(vr_verification *verification, const vr_formula *formula,
                         vr_target target);
/* After an unsat: VR_PROVED if the formula passes its audit and has a run at all, VR_VACUOUS if it
 * has none, and otherwise VR_UNKNOWN. */
vr_verdict vr_judge_proof(vr_verification *verification, const vr_formula *formula);

#endif
