/* Decides whether some run of a formula meets a goal, with as many solvers as there are jobs. */
#ifndef VR_VERIFY_PROVER_H
#define VR_VERIFY_PROVER_H

#include "verify/session.h"

typedef struct vr_prover vr_prover;

/* NULL on failure, as the session then records. */
vr_prover *vr_prover_new(vr_session *session, const vr_formula *formula);
void vr_prover_free(vr_prover *prover);

/* Each goal must imply the one before, since what was learnt about that is kept. After VR_SAT the
 * solution has been checked against every rule and the goal. */
vr_check vr_prover_seek(vr_prover *prover, vr_lit goal, vr_valuation *solution);

/* The same with a prover that is made for this one goal. */
vr_check vr_seek_once(vr_session *session, const vr_formula *formula, vr_lit goal,
                      vr_valuation *solution);

/* Whether a valuation meets the rules and the preferences. */
bool vr_is_run(const vr_formula *formula, const vr_valuation *valuation);

#endif
