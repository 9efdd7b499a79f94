#include "verify/verify.h"

#include "verify/audit.h"
#include "verify/obligations.h"
#include "verify/prover.h"
#include "verify/search.h"

const char *vr_verdict_name(vr_verdict verdict) {
    static const char *const names[] = {"unknown", "exact",    "unbounded",
                                        "proved",  "violated", "vacuous"};
    return names[verdict];
}

vr_check vr_find_witness(vr_session *session, const vr_formula *formula, vr_target target) {
    session->activity = "looking for a counterexample";
    const vr_lit goal = vr_goal_of(formula, target);
    vr_valuation solution = {.terms = formula->terms};
    vr_check outcome = vr_seek_once(session, formula, goal, &solution);
    if (outcome == VR_SAT && !vr_keep_witness(session, formula, &solution))
        outcome = VR_GAVE_UP;
    vr_valuation_clear(&solution);
    vr_export_query(session, formula, goal, outcome);
    return outcome;
}

vr_verdict vr_judge_proof(vr_session *session, const vr_formula *formula) {
    const int admitted = vr_audit(session, formula);
    if (admitted != 0)
        return admitted == VR_NONE ? VR_UNKNOWN : VR_PROVED;
    session->activity = "checking that the assumptions can be met";
    vr_valuation solution = {.terms = formula->terms};
    vr_record run = {0};
    const vr_check outcome = vr_seek_once(session, formula, VR_TRUE, &solution);
    const bool replayed =
        outcome == VR_SAT &&
        vr_session_check(session, vr_replay_solution(formula, &solution, &run, session->error));
    vr_record_clear(&run);
    vr_valuation_clear(&solution);
    return replayed ? VR_PROVED : outcome == VR_UNSAT ? VR_VACUOUS : VR_UNKNOWN;
}

static void decide_claim(vr_session *session, const vr_formula *formula) {
    const vr_target target = {NULL, false};
    vr_result *result = session->result;
    const vr_check outcome = vr_find_witness(session, formula, target);
    if (outcome == VR_SAT) {
        result->verdict = VR_VIOLATED;
        vr_simplify_witness(session, formula, target);
    } else if (outcome == VR_UNSAT) {
        result->verdict = vr_judge_proof(session, formula);
    }
    if (result->verdict == VR_PROVED && session->problem->query->goal == VR_INVARIANT &&
        !formula->runs_end) {
        result->verdict = VR_UNKNOWN;
        vr_session_explain(session,
                           "the invariant holds for %d steps; for longer runs the model "
                           "needs the function `carry`",
                           formula->steps);
    }
}

static void decide(vr_session *session, const vr_formula *formula) {
    session->result->steps = formula->steps;
    session->result->scope = formula->runs_end ? VR_WHOLE_RUNS : VR_FIRST_STEPS;
    if (session->problem->query->goal == VR_INVARIANT && session->problem->model->carry)
        vr_search_induction(session, formula);
    else if (vr_obligations_hold(session, formula))
        (formula->answer.numeric ? vr_search_worst : decide_claim)(session, formula);
}

static bool check_request(const vr_problem *problem, const vr_verify_options *options,
                          vr_error *error) {
    const vr_query *query = problem->query;
    if (!query)
        return vr_fail(error, VR_BAD_INPUT, "verify needs a query");
    if (options->at_most && options->at_least)
        return vr_fail(error, VR_BAD_INPUT, "give --at-most or --at-least, not both");
    if ((options->at_most || options->at_least) && query->goal != VR_GREATEST &&
        query->goal != VR_LEAST)
        return vr_fail(error, VR_BAD_INPUT, "'%s' is a yes/no query, and takes no bound",
                       query->name);
    return true;
}

bool vr_verify(const vr_problem *problem, const vr_verify_options *options, vr_result *result,
               vr_error *error) {
    *result = (vr_result){0};
    mpq_inits(result->lower, result->upper, NULL);
    if (!check_request(problem, options, error))
        return false;
    vr_session session = {
        problem, options, result, error, "lifting the model", .began = vr_clock()};
    session.reported = session.began;
    vr_formula *formula = vr_session_lift(&session, problem);
    if (formula)
        decide(&session, formula);
    vr_formula_free(formula);
    result->seconds = vr_clock() - session.began;
    if (result->verdict != VR_UNKNOWN) /* time may have run out while the witness was simplified */
        result->reason[0] = '\0';
    if (session.failed)
        result->verdict = VR_UNKNOWN;
    return !session.failed;
}

void vr_result_clear(vr_result *result) {
    vr_drop_witness(result);
    mpq_clears(result->lower, result->upper, NULL);
}
