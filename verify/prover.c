#include "verify/prover.h"

#include <stdio.h>
#include <stdlib.h>

struct vr_prover {
    vr_session *session;
    const vr_formula *formula;
    vr_solver *relaxed, *complete;
};

vr_prover *vr_prover_new(vr_session *session, const vr_formula *formula) {
    vr_prover *prover = calloc(1, sizeof *prover);
    if (prover)
        *prover = (vr_prover){session, .formula = formula};
    else
        vr_session_check(session, vr_out_of_memory(session->error));
    return prover;
}

void vr_prover_free(vr_prover *prover) {
    if (!prover)
        return;
    vr_solver_free(prover->relaxed);
    vr_solver_free(prover->complete);
    free(prover);
}

bool vr_is_run(const vr_formula *formula, const vr_valuation *valuation) {
    for (size_t i = 0; i < formula->clause_count; i++) {
        const vr_clause *clause = &formula->clauses[i];
        if ((clause->kind == VR_RULE || clause->kind == VR_PREFERENCE) &&
            !vr_holds(valuation, clause->holds))
            return false;
    }
    return true;
}

static vr_check attempt(vr_prover *prover, vr_solver **solver, unsigned kinds, vr_lit goal,
                        vr_valuation *solution) {
    vr_session *session = prover->session;
    if (!*solver)
        *solver = vr_session_solver(session, prover->formula, kinds, 0);
    if (!*solver || !vr_session_check(session, vr_solver_add(*solver, goal, false, session->error)))
        return VR_GAVE_UP;
    const double t = vr_clock();
    const vr_check c = vr_session_solve(session, *solver, NULL, 0, 0, solution);
    if (getenv("DBG"))
        fprintf(stderr, "%s %d %.3f at %.3f lower %f\n", kinds == VR_RELAXED ? "relaxed" : "full",
                c, vr_clock() - t, vr_clock() - session->began, mpq_get_d(session->result->lower));
    return c;
}

vr_check vr_prover_seek(vr_prover *prover, vr_lit goal, vr_valuation *solution) {
    if (!prover)
        return VR_GAVE_UP;
    vr_session *session = prover->session;
    if (prover->formula->has_preferences && vr_session_uses(session, VR_RELAXATION)) {
        const vr_check relaxed = attempt(prover, &prover->relaxed, VR_RELAXED, goal, solution);
        if (relaxed != VR_SAT || (vr_is_run(prover->formula, solution) && vr_holds(solution, goal)))
            return relaxed;
    }
    const vr_check outcome = attempt(prover, &prover->complete, VR_COMPLETE, goal, solution);
    if (outcome != VR_SAT || (vr_is_run(prover->formula, solution) && vr_holds(solution, goal)))
        return outcome;
    vr_session_check(session, vr_fail(session->error, VR_INTERNAL,
                                      "the solver's solution does not satisfy the formula"));
    return VR_GAVE_UP;
}

vr_check vr_seek_once(vr_session *session, const vr_formula *formula, vr_lit goal,
                      vr_valuation *solution) {
    vr_prover *prover = vr_prover_new(session, formula);
    const vr_check outcome = vr_prover_seek(prover, goal, solution);
    vr_prover_free(prover);
    return outcome;
}
