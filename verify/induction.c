/* k-induction. If the invariant holds for the first k steps of every run, and any k states in a row
 * that meet it lead to another, then it holds in runs of every length.
 *
 * Runs of each length are checked by themselves, since a run that breaks the invariant may have no
 * longer continuation that meets the assumptions. */
#include "verify/audit.h"
#include "verify/obligations.h"
#include "verify/search.h"

static const vr_target broken_claim = {NULL, false};

static vr_formula *lift_steps(vr_session *session, vr_problem *problem, int steps,
                              bool from_any_state) {
    problem->steps = steps;
    problem->from_any_state = from_any_state;
    return vr_session_lift(session, problem);
}

static vr_verdict check_base(vr_session *session, vr_problem *problem, int steps) {
    vr_formula *formula = lift_steps(session, problem, steps, false);
    vr_verdict verdict = VR_UNKNOWN;
    const vr_check outcome = formula && vr_obligations_hold(session, formula)
                                 ? vr_find_witness(session, formula, broken_claim)
                                 : VR_GAVE_UP;
    if (outcome == VR_SAT) {
        vr_simplify_witness(session, formula, broken_claim);
        verdict = VR_VIOLATED;
    } else if (outcome == VR_UNSAT) {
        verdict = vr_judge_proof(session, formula);
    }
    vr_formula_free(formula);
    return verdict;
}

/* A requirement that fails from an arbitrary state fails the step, and is no fault of the model. */
static vr_check check_step(vr_session *session, vr_problem *problem, int steps, vr_error *why) {
    vr_formula *formula = lift_steps(session, problem, steps, true);
    vr_check outcome = formula ? vr_check_obligations(session, formula, why) : VR_GAVE_UP;
    if (outcome == VR_UNSAT) {
        vr_fail(why, VR_OK, "a step from a state that may be unreachable breaks it");
        outcome = vr_find_witness(session, formula, broken_claim);
    }
    if (outcome == VR_UNSAT && vr_audit(session, formula) == VR_NONE)
        outcome = VR_GAVE_UP;
    vr_formula_free(formula);
    return outcome;
}

/* A longer induction succeeds whenever a shorter one does, so not every length need be tried. */
static bool worth_trying(int steps, int horizon) {
    return steps <= 4 || steps == horizon || (steps & (steps - 1)) == 0;
}

static vr_verdict induct(vr_session *session, vr_problem *problem, int horizon) {
    vr_result *result = session->result;
    vr_error why = {0};
    result->steps = 0;
    for (int steps = 1; steps <= horizon; steps++) {
        const vr_verdict base = check_base(session, problem, steps);
        if (base != VR_UNKNOWN)
            result->steps = steps;
        if (base != VR_PROVED)
            return base;
        const vr_check step =
            worth_trying(steps, horizon) ? check_step(session, problem, steps, &why) : VR_SAT;
        if (step == VR_GAVE_UP)
            return VR_UNKNOWN;
        if (step == VR_UNSAT) {
            result->scope = VR_ANY_LENGTH;
            return VR_PROVED;
        }
    }
    vr_session_explain(session, "the invariant holds for %d steps, but induction fails: %.170s",
                       horizon, why.message);
    return VR_UNKNOWN;
}

void vr_search_induction(vr_session *session, const vr_formula *formula) {
    vr_result *result = session->result;
    vr_problem *problem = vr_problem_copy(session->problem, session->error);
    result->scope = VR_FIRST_STEPS;
    if (vr_session_check(session, problem != NULL))
        result->verdict = induct(session, problem, formula->steps);
    if (result->verdict == VR_PROVED || result->verdict == VR_VACUOUS)
        vr_drop_witness(result);
    vr_problem_free(problem);
}
