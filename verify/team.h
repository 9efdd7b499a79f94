/* Solvers, one per job, that hold the same clauses and share the work of a check.
 *
 * On a job schedule, the first solver tries alone for a moment. If that does not settle it, the
 * problem is split into cubes, every way of fixing a few much-used Booleans, which the solvers take
 * in turn. Otherwise they race on the whole problem, each in its own style. The first searches as
 * it would alone. */
#ifndef VR_VERIFY_TEAM_H
#define VR_VERIFY_TEAM_H

#include "verify/inquiry.h"

typedef struct vr_team vr_team;

/* `kinds` is a set of clause kinds. NULL on failure, as the inquiry then records. */
vr_team *vr_team_new(vr_inquiry *inquiry, const vr_formula *formula, unsigned kinds);
void vr_team_free(vr_team *team);

/* Each goal must imply the one before. `briefly` stops after the first solver's moment. */
vr_check vr_team_seek(vr_team *team, vr_lit goal, bool briefly, vr_valuation *solution);

#endif
