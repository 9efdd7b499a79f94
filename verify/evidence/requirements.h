/* What must be shown before any verdict: indices stay in range, ranges are not empty, loops and
 * runs end within their bounds, each vr_require holds, and a rival has a run on every workload. */
#ifndef VR_VERIFY_EVIDENCE_REQUIREMENTS_H
#define VR_VERIFY_EVIDENCE_REQUIREMENTS_H

#include "verify/verification.h"

/* Among these clauses, some obligation fails in a run that has kept to the rules until then. Later
 * rules do not count: they may be the very ones that the failure makes impossible. */
vr_lit vr_some_failure(const vr_formula *formula, size_t begin, size_t end);

/* Adds to the message the choices among the log's first entries, as far as it has room. */
void vr_describe_choices(const vr_formula *formula, const vr_valuation *solution, size_t logged,
                         bool of_both_sides, vr_error *broken);

/* VR_UNSAT if all hold. With VR_SAT, `broken` says which can fail, as an error of the model's. */
vr_check vr_check_obligations(vr_verification *verification, const vr_formula *formula,
                              vr_error *broken);

/* Whether they all hold. If one can fail, that fails the verification. */
bool vr_obligations_hold(vr_verification *verification, const vr_formula *formula);

#endif
