/* Answers a query that is asked at every step: an invariant, or a number over every state or over
 * the long run. */
#ifndef VR_VERIFY_ANY_LENGTH_H
#define VR_VERIFY_ANY_LENGTH_H

#include "verify/verification.h"

/* Leaves the verdict VR_UNKNOWN unless it reaches one. */
void vr_search_any_length(vr_verification *verification);

#endif
