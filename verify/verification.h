/* One call of vr_verify: its clock, its progress reports and its result so far. */
#ifndef VR_VERIFY_VERIFICATION_H
#define VR_VERIFY_VERIFICATION_H

#include "verify/formula.h"
#include "verify/verify.h"
#include "verify/z3/solver.h"

typedef struct vr_verification {
    const vr_problem *problem;
    const vr_verify_options *options;
    vr_result *result;
    vr_error *error;
    const char *activity;
    double began, reported;
    /* Once either is set, every further check gives up at once. */
    bool failed;  /* `error` says why */
    bool expired; /* the result's `reason` does */
    /* For verify/export/. */
    vr_error export_error; /* which spoils no verdict */
    struct vr_script *scripts;
    bool left_open; /* time ran out on the last of them */
} vr_verification;

double vr_clock(void);

static inline bool vr_verification_uses(const vr_verification *verification,
                                        vr_reduction reduction) {
    return (verification->options->disabled & reduction) == 0;
}

/* Notes, for the verdict's basis, that a reduction of the search took effect. */
static inline void vr_verification_used(vr_verification *verification, vr_reduction reduction) {
    verification->result->basis.reductions |= reduction;
}

/* Reports progress when that is due, and says whether there is time left. Takes a vr_verification.
 */
bool vr_keep_going(void *verification);
/* Passes on the success of something that fills in the verification's error. Being interrupted or
 * out of memory ends the search without failing it. */
bool vr_verification_check(vr_verification *verification, bool ok);
/* Gives a reason for an unknown verdict, unless there is one. */
void vr_verification_explain(vr_verification *verification, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* With the symmetry that can be shown. NULL if it failed, as the verification then records. */
vr_formula *vr_verification_lift(vr_verification *verification, const vr_problem *problem);

/* Sets of clause kinds. */
enum {
    VR_RELAXED = 1 << VR_RULE | 1 << VR_LEMMA | 1 << VR_HINT,
    VR_COMPLETE = VR_RELAXED | 1 << VR_DETAIL,
};
bool vr_add_clauses(vr_solver *solver, const vr_formula *formula, unsigned kinds, vr_error *error);
/* A solver that holds the formula's clauses of those kinds; NULL on failure. */
vr_solver *vr_verification_solver(vr_verification *verification, const vr_formula *formula,
                                  unsigned kinds, unsigned style);
bool vr_verification_start(vr_verification *verification, vr_solver *solver, const vr_lit *assumed,
                           size_t count, unsigned effort);
/* Waits a little, longer the more often `round` says that it has. False when time is up. */
bool vr_verification_pause(vr_verification *verification, int round);
/* The outcome of a check that has ended. A solution goes to `solution`, unless that is NULL. */
vr_check vr_verification_outcome(vr_verification *verification, vr_solver *solver, unsigned effort,
                                 vr_valuation *solution);
/* Starts a check and waits for its outcome. */
vr_check vr_verification_solve(vr_verification *verification, vr_solver *solver,
                               const vr_lit *assumed, size_t count, unsigned effort,
                               vr_valuation *solution);
/* The same for one literal alone, without the formula's clauses. */
vr_check vr_verification_decide(vr_verification *verification, const vr_formula *formula,
                                vr_lit goal, unsigned effort, vr_valuation *solution);

#endif
