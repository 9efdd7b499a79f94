#include "verify/obligations.h"

#include <stdio.h>

vr_lit vr_some_failure(const vr_formula *formula, size_t begin, size_t end) {
    vr_lit failure = VR_FALSE;
    for (size_t i = end; i-- > begin;) {
        const vr_clause *clause = &formula->clauses[i];
        if (clause->kind == VR_OBLIGATION)
            failure = vr_lit_or(formula->terms, vr_lit_not(clause->holds), failure);
        else if (clause->kind == VR_RULE || clause->kind == VR_DETAIL)
            failure = vr_lit_and(formula->terms, clause->holds, failure);
    }
    return failure;
}

static void describe_first(const vr_formula *formula, const vr_valuation *solution,
                           vr_error *broken) {
    vr_fail(broken, VR_INTERNAL, "the solver's solution breaks no requirement");
    for (size_t i = 0; i < formula->clause_count; i++) {
        const vr_clause *clause = &formula->clauses[i];
        if (clause->kind != VR_OBLIGATION || vr_holds(solution, clause->holds))
            continue;
        char step[32] = "";
        if (clause->step != VR_NONE)
            snprintf(step, sizeof step, " (at step %d)", clause->step);
        vr_fail(broken, VR_MODEL_FAULT, "%s: %s%s", clause->where, clause->message, step);
        return;
    }
}

vr_check vr_check_obligations(vr_inquiry *inquiry, const vr_formula *formula, vr_error *broken) {
    inquiry->activity = "checking the model's requirements";
    const vr_lit failure = vr_some_failure(formula, 0, formula->clause_count);
    if (failure == VR_FALSE && !formula->terms->failure)
        return VR_UNSAT;
    vr_valuation solution = {.terms = formula->terms};
    const vr_check outcome = vr_inquiry_decide(inquiry, formula, failure, 0, &solution);
    if (outcome == VR_SAT)
        describe_first(formula, &solution, broken);
    vr_valuation_clear(&solution);
    return outcome;
}

bool vr_obligations_hold(vr_inquiry *inquiry, const vr_formula *formula) {
    vr_error broken;
    const vr_check outcome = vr_check_obligations(inquiry, formula, &broken);
    if (outcome == VR_SAT) {
        *inquiry->error = broken;
        vr_inquiry_check(inquiry, false);
    }
    return outcome == VR_UNSAT;
}
