/* From what is known of a worst case to a verdict. Values here are signed so that more is worse. */
#ifndef VR_VERIFY_SEARCH_KNOWN_BOUNDS_H
#define VR_VERIFY_SEARCH_KNOWN_BOUNDS_H

#include "verify/verification.h"

/* Whether the options ask that no run be worse than some value, and if so which. */
bool vr_limit_on_runs(const vr_verification *verification, mpq_ptr limit);

/* Tells the result that runs reach or approach `reached`, and that none passes `proved`. Either may
 * be NULL. */
void vr_set_bounds(vr_verification *verification, mpq_srcptr reached, mpq_srcptr proved);

/* Gives the verdict, if the result's bounds settle what the options ask. */
void vr_judge_bounds(vr_verification *verification, bool unbounded);

#endif
