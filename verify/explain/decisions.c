#include "verify/explain/decisions.h"

#include "verify/evidence/audit.h"
#include "verify/evidence/witness.h"
#include "verify/explain/class.h"

static bool is_decided(const vr_fixed_choices *decisions, vr_side side) {
    return side == VR_SIDE_QUERY || (side == VR_SIDE_RIVAL && decisions->of_rival);
}

bool vr_read_decisions(const vr_formula *formula, const vr_valuation *run,
                       vr_fixed_choices *decisions) {
    const vr_log *log = &formula->log;
    mpq_t value;
    mpq_init(value);
    bool ok = true;
    for (const vr_logged *entry = log->entries; ok && entry < log->entries + log->count; entry++) {
        if (entry->place.role != VR_CHOICE || !is_decided(decisions, entry->place.side) ||
            !vr_holds(run, entry->happens.term))
            continue;
        vr_read_value(run, entry->value, value);
        ok = vr_record_put(&decisions->values, &entry->place, value);
    }
    mpq_clear(value);
    return ok;
}

static bool is_condition(const vr_formula *formula, const vr_clause *clause) {
    for (int i = 0; i < formula->problem->condition_count; i++)
        if (clause->message == formula->problem->conditions[i]->text)
            return true;
    return false;
}

static bool limits_decisions(const vr_formula *formula, const vr_fixed_choices *decisions,
                             const vr_clause *clause) {
    return vr_is_rule(clause) && is_decided(decisions, clause->side) &&
           !is_condition(formula, clause);
}

vr_lit vr_decisions_are_legal(const vr_formula *formula, const vr_fixed_choices *decisions) {
    vr_lit legal = VR_TRUE;
    for (size_t i = 0; decisions->values.count > 0 && i < formula->clause_count; i++)
        if (limits_decisions(formula, decisions, &formula->clauses[i]))
            legal = vr_lit_and(formula->terms, legal, formula->clauses[i].holds);
    return legal;
}

static bool pin(vr_solver *solver, const vr_formula *formula, const vr_fixed_choices *decisions,
                vr_error *error) {
    vr_valuation run = {.terms = formula->terms};
    bool ok = vr_assign_run(formula, &decisions->values, &run) || vr_out_of_memory(error);
    for (size_t i = 0; ok && i < formula->unknown_count; i++) {
        const vr_unknown *unknown = &formula->unknowns[i];
        if (is_decided(decisions, unknown->place.side))
            ok = vr_solver_add(solver, vr_keeps_value(formula->terms, &run, unknown->value), false,
                               error);
    }
    vr_valuation_clear(&run);
    return ok;
}

/* After an illegal decision the terms mean nothing, so no later rule may exclude such a run. */
static bool add_rules(vr_solver *solver, const vr_formula *formula,
                      const vr_fixed_choices *decisions, vr_error *error) {
    vr_lit legal_so_far = VR_TRUE;
    for (size_t i = 0; i < formula->clause_count; i++) {
        const vr_clause *clause = &formula->clauses[i];
        const vr_lit premise = is_condition(formula, clause) ? VR_TRUE : legal_so_far;
        if (limits_decisions(formula, decisions, clause))
            legal_so_far = vr_lit_and(formula->terms, legal_so_far, clause->holds);
        else if (vr_is_rule(clause) &&
                 !vr_solver_add(solver, vr_lit_implies(formula->terms, premise, clause->holds),
                                false, error))
            return false;
    }
    return true;
}

vr_solver *vr_solver_with_decisions(vr_verification *verification, const vr_formula *formula,
                                    const vr_fixed_choices *decisions) {
    if (decisions->values.count == 0)
        return vr_verification_solver(verification, formula, VR_COMPLETE, 0);
    vr_solver *solver = vr_verification_solver(verification, formula, 0, 0);
    vr_error *error = verification->error;
    if (solver &&
        vr_verification_check(verification, pin(solver, formula, decisions, error) &&
                                                add_rules(solver, formula, decisions, error)))
        return solver;
    vr_solver_free(solver);
    return NULL;
}
