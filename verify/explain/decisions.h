/* The choices of the ideal and of the query, which no condition can name. A class fixes them, and
 * counts a workload as bad only if they are legal for it. So every workload in the class has a bad
 * run, and the best decisions would do at least as well. */
#ifndef VR_VERIFY_EXPLAIN_DECISIONS_H
#define VR_VERIFY_EXPLAIN_DECISIONS_H

#include "verify/verification.h"

typedef struct vr_fixed_choices {
    vr_record values;
    bool of_rival; /* else the query's alone: a plan or every run of the rival is covered */
} vr_fixed_choices;

/* Fills the empty `values` from a run. False when memory runs out. */
bool vr_read_decisions(const vr_formula *formula, const vr_valuation *run,
                       vr_fixed_choices *decisions);

/* Holds where the decisions keep to their ranges and assumptions. */
vr_lit vr_decisions_are_legal(const vr_formula *formula, const vr_fixed_choices *decisions);

/* A solver that holds the formula's runs with these decisions, legal or not. NULL on failure. */
vr_solver *vr_solver_with_decisions(vr_verification *verification, const vr_formula *formula,
                                    const vr_fixed_choices *decisions);

#endif
