/* Under --against, an assumption may limit the rival's own choices, but must leave it some run on
 * each workload that the heuristic accepts. */
#ifndef VR_VERIFY_EVIDENCE_COVERAGE_H
#define VR_VERIFY_EVIDENCE_COVERAGE_H

#include "verify/verification.h"

/* VR_UNSAT if that is shown. VR_SAT if it is false or cannot be shown; `broken` then says which, as
 * an error of the model's. The formula's requirements must have been proved. */
vr_check vr_check_coverage(vr_verification *verification, const vr_formula *formula,
                           vr_error *broken);

#endif
