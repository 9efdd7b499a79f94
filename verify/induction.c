/* k-induction. If the invariant holds for the first k steps of every run, and any k states in a row
 * that meet it lead to another, then it holds in runs of every length. The model's requirements are
 * proved along with it, in the same way.
 *
 * Runs of each length, from 0, are checked by themselves, since a run that breaks the invariant may
 * have no longer continuation that meets the assumptions. */
#include "verify/audit.h"
#include "verify/obligations.h"
#include "verify/search.h"

static const vr_target broken_claim = {NULL, false};

static vr_formula *lift_steps(vr_inquiry *inquiry, vr_problem *problem, int steps,
                              bool from_any_state) {
    problem->steps = steps == 0 ? VR_NO_STEPS : steps;
    problem->from_any_state = from_any_state;
    return vr_inquiry_lift(inquiry, problem);
}

static vr_check find_violation(vr_inquiry *inquiry, const vr_formula *formula) {
    const vr_check outcome = formula && vr_obligations_hold(inquiry, formula)
                                 ? vr_find_witness(inquiry, formula, broken_claim)
                                 : VR_GAVE_UP;
    if (outcome == VR_SAT)
        vr_simplify_witness(inquiry, formula, broken_claim);
    return outcome;
}

static vr_check check_base(vr_inquiry *inquiry, vr_problem *problem, int steps) {
    vr_formula *formula = lift_steps(inquiry, problem, steps, false);
    const vr_check outcome = find_violation(inquiry, formula);
    vr_formula_free(formula);
    return outcome;
}

/* The requirements before the last step are part of the induction's hypothesis. */
static void assume_earlier_requirements(vr_formula *formula) {
    for (size_t i = 0; i < formula->clause_count; i++) {
        vr_clause *clause = &formula->clauses[i];
        if (clause->kind == VR_OBLIGATION && clause->step != VR_NONE &&
            clause->step < formula->steps - 1)
            clause->kind = VR_RULE;
    }
}

/* A requirement that fails from an arbitrary state fails the step, and is no fault of the model. */
static vr_check check_step(vr_inquiry *inquiry, vr_problem *problem, int steps, bool is_last,
                           vr_error *why) {
    vr_formula *formula = lift_steps(inquiry, problem, steps, true);
    if (!formula)
        return VR_GAVE_UP;
    assume_earlier_requirements(formula);
    vr_drop_witness(inquiry->result);
    vr_check outcome = vr_check_obligations(inquiry, formula, why);
    if (outcome == VR_UNSAT) {
        vr_fail(why, VR_OK, "a step from a state that is possibly unreachable breaks it");
        outcome = vr_find_witness(inquiry, formula, broken_claim);
        if (outcome == VR_SAT && is_last)
            vr_simplify_witness(inquiry, formula, broken_claim);
    }
    if (outcome == VR_UNSAT && vr_audit(inquiry, formula) == VR_NONE)
        outcome = VR_GAVE_UP;
    vr_formula_free(formula);
    return outcome;
}

/* A longer induction succeeds whenever a shorter one does, so not every length need be tried. */
static bool worth_trying(int steps, int horizon) {
    return steps > 0 && (steps <= 4 || steps == horizon || (steps & (steps - 1)) == 0);
}

/* The verdict when the invariant holds as far as `whole` goes, and no further is known. */
static vr_verdict only_bounded(vr_inquiry *inquiry, const vr_formula *whole, const char *why) {
    const vr_verdict verdict = vr_judge_proof(inquiry, whole);
    if (verdict != VR_PROVED)
        return verdict;
    vr_inquiry_explain(inquiry, "the invariant holds for %d steps, but induction fails: %.170s",
                       whole->steps, why);
    return VR_UNKNOWN;
}

/* Vacuity is judged on `whole`, the longest run asked for: assumptions that end every run after a
 * few steps would make any invariant inductive. */
static vr_verdict induct(vr_inquiry *inquiry, vr_problem *problem, const vr_formula *whole) {
    vr_result *result = inquiry->result;
    vr_error why = {.message = "it needs at least one step"};
    for (int steps = 0; steps <= whole->steps; steps++) {
        const vr_check base = check_base(inquiry, problem, steps);
        if (base == VR_GAVE_UP)
            return VR_UNKNOWN;
        result->steps = steps;
        if (base == VR_SAT)
            return VR_VIOLATED;
        if (!worth_trying(steps, whole->steps))
            continue;
        const vr_check step = check_step(inquiry, problem, steps, steps == whole->steps, &why);
        if (step != VR_SAT)
            return step == VR_UNSAT ? vr_judge_proof(inquiry, whole) : VR_UNKNOWN;
    }
    return only_bounded(inquiry, whole, why.message);
}

/* A condition may speak of one step or of the run's end, so it says nothing of a run's middle. */
static vr_verdict check_with_conditions(vr_inquiry *inquiry, const vr_formula *whole) {
    const vr_check outcome = find_violation(inquiry, whole);
    if (outcome == VR_GAVE_UP)
        return VR_UNKNOWN;
    inquiry->result->steps = whole->steps;
    return outcome == VR_SAT
               ? VR_VIOLATED
               : only_bounded(inquiry, whole, "it cannot use --assume; use vr_assume instead");
}

void vr_search_induction(vr_inquiry *inquiry, const vr_formula *formula) {
    vr_result *result = inquiry->result;
    vr_problem *problem = vr_problem_copy(inquiry->problem, inquiry->error);
    result->scope = VR_FIRST_STEPS;
    result->steps = 0;
    if (vr_inquiry_check(inquiry, problem != NULL) && problem)
        result->verdict = inquiry->problem->condition_count > 0
                              ? check_with_conditions(inquiry, formula)
                              : induct(inquiry, problem, formula);
    if (result->verdict == VR_PROVED)
        result->scope = VR_ANY_LENGTH;
    if (result->verdict == VR_VACUOUS)
        result->steps = formula->steps;
    if (result->verdict == VR_PROVED || result->verdict == VR_VACUOUS)
        vr_drop_witness(result);
    vr_problem_free(problem);
}
