/* Solvers, one per job, that hold the same clauses and share the work of a check.
 *
 * On a job schedule, the first solver tries alone for a moment. If that does not settle it, the
 * problem is split into cubes, every way of fixing a few much-used Booleans, which the solvers take
 * in turn. Otherwise they race on the whole problem, each in its own style. The first searches as
 * it would alone. On a formula without real unknowns, verify/sat/merge.h joins the race. */
#ifndef VR_VERIFY_SEARCH_PORTFOLIO_H
#define VR_VERIFY_SEARCH_PORTFOLIO_H

#include "verify/verification.h"

typedef struct vr_portfolio vr_portfolio;

/* `kinds` is a set of clause kinds. With none, the goal must be that some requirement fails. NULL
 * on failure, as the verification then records. */
vr_portfolio *vr_portfolio_new(vr_verification *verification, const vr_formula *formula,
                               unsigned kinds);
void vr_portfolio_free(vr_portfolio *portfolio);

typedef enum vr_patience {
    VR_BRIEFLY,     /* the first solver alone, for a moment */
    VR_FOR_A_WHILE, /* a couple of seconds; not for a job schedule */
    VR_TO_THE_END,
} vr_patience;

/* Each goal must imply the one before. */
vr_check vr_portfolio_seek(vr_portfolio *portfolio, vr_lit goal, vr_patience patience,
                           vr_valuation *solution);

#endif
