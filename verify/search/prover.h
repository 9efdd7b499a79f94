/* Decides whether some run of a formula meets a goal. It tries first without the clauses of kind
 * VR_DETAIL: what is impossible without them is impossible with them. */
#ifndef VR_VERIFY_SEARCH_PROVER_H
#define VR_VERIFY_SEARCH_PROVER_H

#include "verify/search/portfolio.h"

/* Zero it but for the first two fields, and clear it afterwards. */
typedef struct vr_prover {
    vr_verification *verification;
    const vr_formula *formula;
    vr_portfolio *relaxed, *complete;
    vr_lit totals; /* from verify/search/totals.h, once a question has been hard */
} vr_prover;

void vr_prover_clear(vr_prover *prover);

/* Each goal must imply the one before, since what was learnt about that is kept. After VR_SAT the
 * solution has been checked against every rule and the goal. */
vr_check vr_prover_seek(vr_prover *prover, vr_lit goal, vr_patience patience,
                        vr_valuation *solution);

/* Gets the hunt's run in `solution`, and may change it to a worse one. If that still misses the
 * goal, the search goes on only if `climb` returned true. */
typedef struct vr_climber {
    bool (*climb)(void *context);
    void *context;
} vr_climber;

/* With a prover of its own. A hard question goes first to a hunt in the simulator, and then to the
 * skeleton. `climber` may be NULL. */
vr_check vr_seek_once(vr_verification *verification, const vr_formula *formula, vr_lit goal,
                      const vr_climber *climber, vr_valuation *solution);

/* Sets the solution to a bad run that a short hunt found, if seeding is on and it found one. */
bool vr_seed(vr_verification *verification, const vr_formula *formula, bool coarse,
             vr_valuation *solution);

/* Whether the goal is impossible however comparisons come out; see verify/terms/skeleton.h. */
bool vr_skeleton_refutes(vr_verification *verification, const vr_formula *formula, vr_lit goal);
/* The same for one literal alone, within that `effort`. */
bool vr_is_propositionally_false(vr_verification *verification, const vr_formula *formula,
                                 vr_lit goal, unsigned effort);

#endif
