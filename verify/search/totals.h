/* Facts about arrays of totals, such as the loads of bins: what a step adds to their sum, and a
 * bound on each. A solver would otherwise find them again in every case. They are guessed from the
 * terms, and only those that the solver proves from the formula's rules are used. */
#ifndef VR_VERIFY_SEARCH_TOTALS_H
#define VR_VERIFY_SEARCH_TOTALS_H

#include "verify/verification.h"

/* Their conjunction, which is VR_TRUE if there are none. */
vr_lit vr_prove_totals(vr_verification *verification, const vr_formula *formula);

#endif
