/* A few steps of a model as a formula, with a term for each cell of each state along the way. */
#ifndef VR_VERIFY_INVARIANTS_UNROLL_H
#define VR_VERIFY_INVARIANTS_UNROLL_H

#include "verify/verification.h"

#define VR_NO_TERM UINT32_MAX

/* A cell of either side. The heuristic's come first. */
typedef struct vr_cell_name {
    const char *text;
    vr_kind kind;
} vr_cell_name;

typedef struct vr_moment {
    const vr_term *cells; /* as numbers; VR_NO_TERM where there is none */
    vr_term value;        /* of a numeric query, signed so that more is worse */
    vr_lit holds;         /* the claim, and in the step of an induction the query's `lemma` */
} vr_moment;

typedef struct vr_unrolled {
    vr_problem *problem;
    vr_formula *formula;
    int steps;
    bool too_short;     /* to have all that the conditions name, so they hold of what it lacks */
    vr_moment *moments; /* one more than the steps */
    int cell_count;
    const vr_cell_name *names;
} vr_unrolled;

/* Lifts that many steps of a copy of the problem. NULL if that fails, as `error` says. */
vr_unrolled *vr_unroll(const vr_verification *verification, const vr_problem *problem, int steps,
                       bool from_any_state, vr_error *error);
void vr_unrolled_free(vr_unrolled *unrolled);

/* The claim in a state: for a numeric query, that its value is at most `limit`, if there is one. */
vr_lit vr_claim_at(const vr_unrolled *unrolled, int state, mpq_srcptr limit);

/* For the step of an induction: the requirements before the last step become a part of the
 * hypothesis. */
void vr_assume_earlier_requirements(vr_formula *formula);
/* Puts a rule before all other clauses. False when memory runs out. */
bool vr_assume_first(vr_formula *formula, vr_lit hypothesis, const char *name);

#endif
