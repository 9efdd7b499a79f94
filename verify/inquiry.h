/* One call of vr_verify: its clock, its progress reports and its result so far. */
#ifndef VR_VERIFY_INQUIRY_H
#define VR_VERIFY_INQUIRY_H

#include "verify/formula.h"
#include "verify/verify.h"
#include "verify/z3/solver.h"

typedef struct vr_inquiry {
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
} vr_inquiry;

double vr_clock(void);

static inline bool vr_inquiry_uses(const vr_inquiry *inquiry, vr_reduction reduction) {
    return (inquiry->options->disabled & reduction) == 0;
}

/* Notes, for the verdict's basis, that a reduction of the search took effect. */
static inline void vr_inquiry_used(vr_inquiry *inquiry, vr_reduction reduction) {
    inquiry->result->basis.reductions |= reduction;
}

/* Reports progress when that is due, and says whether there is time left. Takes a vr_inquiry. */
bool vr_keep_going(void *inquiry);
/* Passes on the success of something that fills in the inquiry's error. Being interrupted or out of
 * memory ends the search without failing it. */
bool vr_inquiry_check(vr_inquiry *inquiry, bool ok);
/* Gives a reason for an unknown verdict, unless there is one. */
void vr_inquiry_explain(vr_inquiry *inquiry, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* With the symmetry that can be shown. NULL if it failed, as the inquiry then records. */
vr_formula *vr_inquiry_lift(vr_inquiry *inquiry, const vr_problem *problem);

/* Sets of clause kinds. */
enum {
    VR_RELAXED = 1 << VR_RULE | 1 << VR_LEMMA | 1 << VR_HINT,
    VR_COMPLETE = VR_RELAXED | 1 << VR_DETAIL,
};
bool vr_add_clauses(vr_solver *solver, const vr_formula *formula, unsigned kinds, vr_error *error);
/* A solver that holds the formula's clauses of those kinds; NULL on failure. */
vr_solver *vr_inquiry_solver(vr_inquiry *inquiry, const vr_formula *formula, unsigned kinds,
                             unsigned style);
bool vr_inquiry_start(vr_inquiry *inquiry, vr_solver *solver, const vr_lit *assumed, size_t count,
                      unsigned effort);
/* Waits a little, longer the more often `round` says that it has. False when time is up. */
bool vr_inquiry_pause(vr_inquiry *inquiry, int round);
/* The outcome of a check that has ended. A solution goes to `solution`, unless that is NULL. */
vr_check vr_inquiry_outcome(vr_inquiry *inquiry, vr_solver *solver, unsigned effort,
                            vr_valuation *solution);
/* Starts a check and waits for its outcome. */
vr_check vr_inquiry_solve(vr_inquiry *inquiry, vr_solver *solver, const vr_lit *assumed,
                          size_t count, unsigned effort, vr_valuation *solution);
/* The same for one literal alone, without the formula's clauses. */
vr_check vr_inquiry_decide(vr_inquiry *inquiry, const vr_formula *formula, vr_lit goal,
                           unsigned effort, vr_valuation *solution);

#endif
