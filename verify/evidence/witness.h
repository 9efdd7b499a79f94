/* From a solution to a run that the exact engine has reproduced. */
#ifndef VR_VERIFY_EVIDENCE_WITNESS_H
#define VR_VERIFY_EVIDENCE_WITNESS_H

#include "sim/round.h"
#include "verify/verification.h"

#define VR_ENGINES_DIFFER "This is a fault in Virelay"

/* A logged value in a solution, with a truth value as 0 or 1. */
void vr_read_value(const vr_valuation *solution, vr_any value, mpq_ptr number);

/* Replays the solution from its choices alone, and fills the empty `run` if every value agrees. A
 * difference is an internal error. */
bool vr_replay_solution(const vr_formula *formula, const vr_valuation *solution, vr_record *run,
                        vr_error *error);

/* Replays the solution and makes it the result's witness. False on failure. */
bool vr_keep_witness(vr_verification *verification, const vr_formula *formula,
                     const vr_valuation *solution);
/* Takes over a replayed run of that problem as the result's witness. */
bool vr_keep_run(vr_verification *verification, const vr_problem *problem, vr_record *run);
void vr_drop_witness(vr_result *result);

/* The query's result as a fraction to be maximised: negated for VR_LEAST. */
typedef struct vr_objective {
    vr_term numerator, denominator;
} vr_objective;
vr_objective vr_objective_of(const vr_formula *formula);

/* Holds in the runs that meet the target. */
vr_lit vr_goal_of(const vr_formula *formula, vr_target target);

/* Makes the result's witness smaller and its numbers rounder, as far as it still meets the target.
 */
void vr_simplify_witness(vr_verification *verification, const vr_formula *formula,
                         vr_target target);

#endif
