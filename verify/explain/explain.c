/* Which premises a verdict rests on, found by leaving each out in turn. */
#include "verify/explain/explain.h"

#include "shared/condition/condition.h"
#include "verify/explain/class.h"
#include "verify/search/prover.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static bool is_claim(const vr_problem *problem) {
    return problem->query->goal != VR_GREATEST && problem->query->goal != VR_LEAST;
}

/* The bound that says how bad the worst case is at most, if the options have that one. */
static mpq_srcptr cap_in(const vr_problem *problem, const vr_verify_options *options) {
    return problem->query->goal == VR_LEAST ? options->at_least : options->at_most;
}

/* The bound that the result has proved for every run, if any. */
static mpq_srcptr proved_cap(const vr_problem *problem, const vr_result *result) {
    if (problem->query->goal == VR_LEAST)
        return result->has_lower ? result->lower : NULL;
    return result->has_upper ? result->upper : NULL;
}

static vr_need need_for_vacuity(vr_verification *verification, const vr_problem *trial) {
    vr_formula *formula = vr_verification_lift(verification, trial);
    if (!formula)
        return VR_MAYBE_NEEDED;
    vr_valuation solution = {.terms = formula->terms};
    const vr_check outcome = vr_seek_once(verification, formula, VR_TRUE, NULL, &solution);
    vr_valuation_clear(&solution);
    vr_formula_free(formula);
    return outcome == VR_UNSAT ? VR_NOT_NEEDED : outcome == VR_SAT ? VR_NEEDED : VR_MAYBE_NEEDED;
}

static void pass_on_progress(const vr_result *so_far, const char *activity, void *verification) {
    (void)so_far;
    (void)activity;
    vr_keep_going(verification);
}

/* A premise is also needed if the model breaks one of its own requirements without it. */
static vr_need need_for_proof(vr_verification *verification, const vr_problem *trial,
                              mpq_srcptr cap, int trials_left) {
    if (!vr_keep_going(verification))
        return VR_MAYBE_NEEDED;
    const vr_verify_options *given = verification->options;
    const bool least = trial->query->goal == VR_LEAST;
    const double share = (given->timeout - verification->result->seconds) / (trials_left + 1);
    const vr_verify_options options = {.at_most = least ? NULL : cap,
                                       .at_least = least ? cap : NULL,
                                       .timeout = given->timeout > 0 ? fmax(share, 1e-3) : 0,
                                       .jobs = given->jobs,
                                       .disabled = given->disabled,
                                       .raw_witness = true,
                                       .stop = given->stop,
                                       .progress = pass_on_progress,
                                       .context = verification};
    vr_result result;
    const bool ok = vr_verify(trial, &options, &result, verification->error);
    const vr_verdict verdict = result.verdict;
    vr_result_clear(&result);
    if (!ok && verification->error->status == VR_MODEL_FAULT)
        return VR_NEEDED;
    vr_verification_check(verification, ok);
    return verdict == VR_PROVED     ? VR_NOT_NEEDED
           : verdict == VR_VIOLATED ? VR_NEEDED
                                    : VR_MAYBE_NEEDED;
}

/* The problem without the premises that are not needed. */
static vr_problem *reduced(const vr_problem *problem, const vr_explanation *explanation,
                           vr_error *error) {
    vr_problem *copy = vr_problem_copy(problem, error);
    bool ok = copy != NULL;
    int position = 0;
    for (int i = 0; ok && i < explanation->premise_count; i++) {
        const vr_premise *premise = &explanation->premises[i];
        if (premise->need != VR_NOT_NEEDED)
            position += premise->is_condition;
        else
            ok = premise->is_condition ? vr_problem_drop_condition(copy, position, error)
                                       : vr_problem_switch(copy, premise->text, false, error);
    }
    if (ok)
        return copy;
    vr_problem_free(copy);
    return NULL;
}

static bool list_premises(const vr_problem *problem, vr_explanation *explanation) {
    const size_t most = (size_t)problem->assumption_count + (size_t)problem->condition_count;
    vr_premise *premises = vr_arena_alloc(&explanation->arena, most + 1, sizeof *premises);
    if (!premises)
        return false;
    int count = 0;
    for (int row = 0; row < problem->assumption_count; row++)
        if (problem->assuming[row])
            premises[count++] =
                (vr_premise){problem->model->assumptions[row].name, false, VR_MAYBE_NEEDED};
    for (int i = 0; i < problem->condition_count; i++)
        premises[count++] = (vr_premise){problem->conditions[i]->text, true, VR_MAYBE_NEEDED};
    explanation->has_premises = true;
    explanation->premises = premises;
    explanation->premise_count = count;
    return true;
}

static void find_needs(vr_verification *verification, const vr_result *result,
                       vr_explanation *explanation) {
    const vr_problem *problem = verification->problem;
    verification->activity = "finding which assumptions matter";
    if (!list_premises(problem, explanation)) {
        vr_verification_check(verification, vr_out_of_memory(verification->error));
        return;
    }
    for (int i = 0; i < explanation->premise_count; i++) {
        vr_premise *premise = &explanation->premises[i];
        premise->need = VR_NOT_NEEDED;
        vr_problem *trial = reduced(problem, explanation, verification->error);
        if (!vr_verification_check(verification, trial != NULL) || !trial)
            premise->need = VR_MAYBE_NEEDED;
        else if (result->verdict == VR_VACUOUS)
            premise->need = need_for_vacuity(verification, trial);
        else
            premise->need = need_for_proof(verification, trial, proved_cap(problem, result),
                                           explanation->premise_count - i);
        vr_problem_free(trial);
    }
}

static bool proves_something(const vr_problem *problem, const vr_result *result) {
    if (result->verdict == VR_UNKNOWN || result->verdict == VR_VACUOUS)
        return result->verdict == VR_VACUOUS;
    return is_claim(problem) ? result->verdict == VR_PROVED : proved_cap(problem, result) != NULL;
}

/* Bad is beyond a cap that was refuted, as bad as a floor that was proved, or else as bad as the
 * witness. */
static bool set_threshold(const vr_problem *problem, const vr_verify_options *options,
                          const vr_result *result, vr_explanation *explanation) {
    if (is_claim(problem))
        return true;
    mpq_srcptr bound = options->at_most ? options->at_most : options->at_least;
    mpq_srcptr reached = vr_record_answer(&result->witness);
    const int sign = problem->query->goal == VR_LEAST ? -1 : 1;
    const int order = bound ? mpq_cmp(reached, bound) : 0;
    const bool meets_bound = bound && (order == 0 || (order > 0) == (sign > 0));
    explanation->bad.strictly = cap_in(problem, options) != NULL;
    explanation->bad.threshold =
        vr_arena_rational(&explanation->arena, meets_bound ? bound : reached);
    return explanation->bad.threshold != NULL;
}

static bool has_bad_run(const vr_result *result) {
    return result->verdict != VR_UNKNOWN && result->witness_problem &&
           !result->witness_problem->from_any_state;
}

bool vr_explain(const vr_problem *problem, const vr_verify_options *options,
                const vr_result *result, vr_explanation *explanation, vr_error *error) {
    *explanation = (vr_explanation){0};
    vr_verify_options own = *options;
    own.smt2_path = NULL;
    vr_result work = {0};
    mpq_inits(work.lower, work.upper, NULL);
    vr_verification verification = {problem, &own, &work, error, "explaining", .began = vr_clock()};
    verification.reported = verification.began;
    if (result->verdict == VR_UNKNOWN)
        vr_verification_explain(&verification, "there is no verdict to explain");
    if (proves_something(problem, result))
        find_needs(&verification, result, explanation);
    const bool has_no_class = problem->query->over != VR_AT_THE_END || result->evidence.past_bound;
    if (has_bad_run(result) && has_no_class)
        vr_verification_explain(&verification,
                                "a class of bad runs needs a query about the step bound, and "
                                "this one is about runs of any length");
    else if (has_bad_run(result) &&
             vr_verification_check(&verification,
                                   set_threshold(problem, options, result, explanation) ||
                                       vr_out_of_memory(error))) {
        /* A class speaks of tasks by number. */
        own.disabled |= VR_SYMMETRY;
        explanation->has_class =
            vr_find_class(&verification, result->witness_problem, &result->witness,
                          &explanation->bad, &explanation->arena);
    }
    snprintf(explanation->reason, sizeof explanation->reason, "%s", work.reason);
    explanation->interrupted = work.interrupted;
    vr_result_clear(&work);
    return !verification.failed;
}

void vr_explanation_clear(vr_explanation *explanation) {
    free(explanation->bad.conditions.items);
    free(explanation->bad.plan.items);
    free(explanation->bad.provisos.items);
    vr_arena_free(&explanation->arena);
    *explanation = (vr_explanation){0};
}
