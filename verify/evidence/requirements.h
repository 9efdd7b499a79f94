/* What must be shown before any verdict: indices stay in range, ranges are not empty, loops and
 * runs end within their bounds, and each vr_require holds. */
#ifndef VR_VERIFY_EVIDENCE_REQUIREMENTS_H
#define VR_VERIFY_EVIDENCE_REQUIREMENTS_H

#include "verify/verification.h"

/* Among these clauses, some obligation fails in a run that has kept to the rules until then. Later
 * rules do not count: they may be the very ones that the failure makes impossible. */
vr_lit vr_some_failure(const vr_formula *formula, size_t begin, size_t end);

/* VR_UNSAT if all hold. With VR_SAT, `broken` says which can fail, as an error of the model's. */
vr_check vr_check_obligations(vr_verification *verification, const vr_formula *formula,
                              vr_error *broken);

/* Whether they all hold. If one can fail, that fails the verification. */
bool vr_obligations_hold(vr_verification *verification, const vr_formula *formula);

#endif
