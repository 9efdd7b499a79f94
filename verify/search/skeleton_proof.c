/* A first try at a proof, without arithmetic. It succeeds for claims that follow from counting. */
#include "verify/search/prover.h"
#include "verify/terms/skeleton.h"

#include <stdlib.h>

static bool has_comparisons(const vr_terms *terms) {
    for (size_t term = 0; term < terms->count; term++)
        if (terms->nodes[term].kind == VR_NOT_POSITIVE)
            return true;
    return false;
}

static bool cannot_hold(vr_verification *verification, const vr_terms *terms, const vr_lit *facts,
                        size_t count, unsigned effort) {
    vr_solver *solver = vr_solver_new(terms, 0, true, verification->error);
    bool ok = solver != NULL;
    if (ok && vr_verification_uses(verification, VR_CADICAL))
        vr_solver_allow_sat(solver);
    for (size_t i = 0; ok && i < count; i++)
        ok = vr_solver_add(solver, facts[i], false, verification->error);
    const bool refuted =
        vr_verification_check(verification, ok) &&
        vr_verification_solve(verification, solver, NULL, 0, effort, NULL) == VR_UNSAT;
    vr_solver_free(solver);
    return refuted;
}

bool vr_skeleton_refutes(vr_verification *verification, const vr_formula *formula, vr_lit goal) {
    /* A job schedule is all arithmetic, and a formula with none is its own skeleton. */
    if (!vr_verification_uses(verification, VR_RELAXATION) || formula->has_schedule ||
        !has_comparisons(formula->terms))
        return false;
    vr_terms *skeletons = vr_terms_new(false);
    vr_lit *facts = calloc(formula->clause_count + 1, sizeof *facts);
    bool refuted = false;
    if (skeletons && facts) {
        size_t count = 0;
        facts[count++] = goal;
        for (size_t i = 0; i < formula->clause_count; i++)
            if (VR_COMPLETE >> formula->clauses[i].kind & 1)
                facts[count++] = formula->clauses[i].holds;
        refuted = vr_skeletons(formula->terms, skeletons, facts, count) &&
                  cannot_hold(verification, skeletons, facts, count, 0);
    }
    free(facts);
    vr_terms_free(skeletons);
    return refuted;
}

bool vr_is_propositionally_false(vr_verification *verification, const vr_formula *formula,
                                 vr_lit goal, unsigned effort) {
    vr_terms *skeletons = vr_terms_new(false);
    const bool refuted = skeletons && vr_skeletons(formula->terms, skeletons, &goal, 1) &&
                         cannot_hold(verification, skeletons, &goal, 1, effort);
    vr_terms_free(skeletons);
    return refuted;
}
