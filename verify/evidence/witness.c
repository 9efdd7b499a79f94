#include "verify/evidence/witness.h"

#include "sim/replay.h"

#include <string.h>

void vr_read_value(const vr_valuation *solution, vr_any value, mpq_ptr number) {
    if (value.kind == VR_KIND_NUM)
        mpq_set(number, vr_number(solution, value.num.term));
    else if (value.kind == VR_KIND_INT)
        mpq_set_si(number, vr_small_value(solution, value.whole.term), 1);
    else
        mpq_set_si(number, vr_holds(solution, value.truth.term), 1);
}

static void read_answer(const vr_valuation *solution, vr_answer answer, mpq_ptr number) {
    if (!answer.numeric)
        mpq_set_si(number, vr_holds(solution, answer.holds.term), 1);
    else
        mpq_div(number, vr_number(solution, answer.numerator.term),
                vr_number(solution, answer.denominator.term));
}

static bool write_claim(const vr_formula *formula, const vr_valuation *solution,
                        vr_record *claimed) {
    mpq_t number;
    mpq_init(number);
    bool ok = true;
    for (size_t i = 0; ok && i < formula->log.count; i++) {
        const vr_logged *entry = &formula->log.entries[i];
        vr_read_value(solution, entry->value, number);
        ok = !vr_holds(solution, entry->happens.term) ||
             vr_record_put(claimed, &entry->place, number);
    }
    if (ok && formula->problem->query) {
        const vr_place place = vr_place_at(VR_METRIC, VR_SIDE_QUERY, VR_NONE, "answer", VR_NONE);
        read_answer(solution, formula->answer, number);
        ok = vr_record_put(claimed, &place, number);
    }
    mpq_clear(number);
    return ok;
}

/* The exact engine alone shows the slices of a preemptive schedule. */
static bool is_only_for_charts(const vr_place *place) {
    return strncmp(place->name, "slice-", strlen("slice-")) == 0;
}

static bool nothing_missed(const vr_record *claimed, const vr_record *run, vr_error *error) {
    char name[VR_PLACE_TEXT];
    for (size_t i = 0; i < run->count; i++) {
        const vr_place *place = &run->entries[i].place;
        if (place->role != VR_CHOICE && !is_only_for_charts(place) &&
            !vr_record_get(claimed, place))
            return vr_fail(error, VR_MISMATCH, "%s: only the run has this value",
                           vr_place_text(name, place, true));
    }
    return true;
}

bool vr_replay_solution(const vr_formula *formula, const vr_valuation *solution, vr_record *run,
                        vr_error *error) {
    vr_record claimed = {0};
    const bool ok = (write_claim(formula, solution, &claimed) || vr_out_of_memory(error)) &&
                    vr_replay(formula->problem, &claimed, run, error) &&
                    nothing_missed(&claimed, run, error);
    vr_record_clear(&claimed);
    if (ok)
        return true;
    vr_record_clear(run);
    if (error->status == VR_MISMATCH)
        vr_fail(error, VR_INTERNAL, "%s: the solver's run does not replay: %s. " VR_ENGINES_DIFFER,
                formula->problem->model->where, error->message);
    return false;
}

void vr_drop_witness(vr_result *result) {
    vr_problem_free(result->witness_problem);
    result->witness_problem = NULL;
    vr_record_clear(&result->witness);
}

bool vr_keep_run(vr_verification *verification, const vr_problem *problem, vr_record *run) {
    vr_result *result = verification->result;
    /* The copy must borrow from the caller's problem alone, so a changed setting is made anew. */
    vr_problem *copy = vr_problem_copy(verification->problem, verification->error);
    bool ok = copy != NULL;
    for (int row = 0; ok && row < problem->param_count; row++)
        if (problem->settings[row].text != copy->settings[row].text)
            ok = vr_problem_set(copy, problem->model->params[row].name, problem->settings[row].text,
                                verification->error);
    if (!vr_verification_check(verification, ok) || !copy) {
        vr_problem_free(copy);
        vr_record_clear(run);
        return false;
    }
    copy->steps = problem->steps;
    copy->from_any_state = problem->from_any_state;
    copy->cycle = problem->cycle;
    vr_drop_witness(result);
    result->witness_problem = copy;
    result->witness = *run;
    *run = (vr_record){0};
    return true;
}

bool vr_keep_witness(vr_verification *verification, const vr_formula *formula,
                     const vr_valuation *solution) {
    vr_record run = {0};
    return vr_verification_check(
               verification, vr_replay_solution(formula, solution, &run, verification->error)) &&
           vr_keep_run(verification, formula->problem, &run);
}

vr_objective vr_objective_of(const vr_formula *formula) {
    const vr_term sign = formula->problem->query->goal == VR_LEAST ? VR_MINUS_ONE : VR_ONE;
    return (vr_objective){vr_term_scale(formula->terms, sign, formula->answer.numerator.term),
                          formula->answer.denominator.term};
}

vr_lit vr_goal_of(const vr_formula *formula, vr_target target) {
    if (!target.least)
        return vr_lit_not(formula->answer.holds.term);
    vr_terms *terms = formula->terms;
    const vr_objective objective = vr_objective_of(formula);
    const vr_term bar =
        vr_term_scale(terms, vr_term_constant(terms, target.least), objective.denominator);
    return target.strictly ? vr_lit_not(vr_term_le(terms, objective.numerator, bar))
                           : vr_term_le(terms, bar, objective.numerator);
}
