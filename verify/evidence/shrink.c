/* Makes a witness easier to read: first smaller, with the solver, then rounder, by trying changes
 * in the exact engine. Whatever is kept is a run that the exact engine made, and meets the target.
 */
#include "verify/evidence/polish.h"

#include <stdio.h>

/* A limit in work rather than time, so that the result does not depend on the machine. */
enum { SHRINK_EFFORT = 1000000 };

/* They were proved for the size that was asked about, and a smaller one may break them. */
static bool meets_obligations(const vr_formula *formula, const vr_valuation *solution) {
    for (size_t i = 0; i < formula->clause_count; i++)
        if (formula->clauses[i].kind == VR_OBLIGATION &&
            !vr_holds(solution, formula->clauses[i].holds))
            return false;
    return true;
}

static bool find_smaller(vr_verification *verification, const vr_formula *formula,
                         vr_target target) {
    vr_valuation solution = {.terms = formula->terms};
    const vr_lit goal = vr_goal_of(formula, target);
    vr_solver *solver = vr_verification_solver(verification, formula, VR_COMPLETE, 0);
    const bool found =
        vr_verification_solve(verification, solver, &goal, 1, SHRINK_EFFORT, &solution) == VR_SAT &&
        meets_obligations(formula, &solution) && vr_keep_witness(verification, formula, &solution);
    vr_solver_free(solver);
    vr_valuation_clear(&solution);
    return found;
}

/* A model may refuse a smaller size, which is then simply not used. */
static bool shrink_once(vr_verification *verification, vr_lifting lifting, int row,
                        vr_target target) {
    const vr_problem *current = verification->result->witness_problem;
    char smaller[16];
    snprintf(smaller, sizeof smaller, "%d", current->settings[row].whole - 1);
    vr_error refusal;
    vr_problem *problem = vr_problem_copy(current, &refusal);
    vr_formula *formula = NULL;
    lifting.may_abstract = false;
    if (problem && vr_problem_set(problem, problem->model->params[row].name, smaller, &refusal))
        formula = vr_lift_as(problem, lifting, verification->options->stop, NULL, &refusal);
    const bool shrunk = formula && find_smaller(verification, formula, target);
    vr_formula_free(formula);
    vr_problem_free(problem);
    return shrunk;
}

/* Symmetry needs no new check: a renumbering can only make a smaller witness harder to find. */
static void shrink(vr_verification *verification, vr_lifting lifting, vr_target target) {
    const vr_problem *problem = verification->problem;
    for (int row = 0;
         row < problem->param_count && !problem->workload && problem->condition_count == 0; row++) {
        const vr_param *param = &problem->model->params[row];
        bool shrinks = param->shrinks && param->kind == VR_INTEGER && problem->settings[row].is_set;
        while (shrinks)
            shrinks = shrink_once(verification, lifting, row, target);
    }
}

void vr_simplify_witness(vr_verification *verification, const vr_formula *formula,
                         vr_target target) {
    if (verification->options->raw_witness)
        return;
    verification->activity = "simplifying the counterexample";
    if (!formula->problem->from_any_state) /* a smaller size may break a requirement there */
        shrink(verification, formula->lifting, target);
    vr_result *result = verification->result;
    vr_round_run(result->witness_problem, &result->witness, target, vr_keep_going, verification);
    if (formula->problem->from_any_state)
        return;
    if (vr_round_with_solver(verification, target))
        vr_round_run(result->witness_problem, &result->witness, target, vr_keep_going,
                     verification);
    vr_align_sides(verification);
}
