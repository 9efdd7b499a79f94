#include "verify/audit.h"

#include "sim/run.h"
#include "verify/witness.h"

#include <stdlib.h>

enum { AUDITED_RUNS = 6, MOST_SAMPLES = 200, AUDIT_SEED = 20240 };

static bool fail_audit(vr_inquiry *inquiry, const vr_formula *formula) {
    return vr_fail(inquiry->error, VR_INTERNAL,
                   "%s: the formula rules out a run that the simulator made. " VR_ENGINES_DIFFER,
                   formula->problem->model->where);
}

/* Without a schedule the choices settle everything, and evaluating the rest is far cheaper than
 * giving it to the solver. */
static vr_check solve_pinned(vr_inquiry *inquiry, const vr_formula *formula, vr_solver *solver,
                             const vr_pins *pins, vr_valuation *solution) {
    const size_t assumed = formula->has_schedule ? pins->count : pins->inputs;
    const vr_check outcome = vr_inquiry_solve(inquiry, solver, pins->lits, assumed, 0, solution);
    for (size_t i = assumed; outcome == VR_SAT && i < pins->count; i++)
        if (!vr_holds(solution, pins->lits[i]))
            return VR_UNSAT;
    return outcome;
}

static bool evaluates(const vr_formula *formula, const vr_record *run, const vr_pins *pins,
                      vr_valuation *solution) {
    bool holds =
        !formula->has_schedule && !formula->terms->failure && vr_assign_run(formula, run, solution);
    for (size_t i = 0; holds && i < formula->clause_count; i++)
        holds = !(VR_OF_EVERY_RUN >> formula->clauses[i].kind & 1) ||
                vr_holds(solution, formula->clauses[i].holds);
    for (size_t i = 0; holds && i < pins->count; i++)
        holds = vr_holds(solution, pins->lits[i]);
    return holds;
}

bool vr_admits(vr_inquiry *inquiry, const vr_formula *formula, const vr_record *run, bool by_solver,
               vr_solver **solver, vr_valuation *solution) {
    vr_pins pins = {0};
    const bool pinned = vr_inquiry_check(inquiry, vr_pin_run(formula, run, &pins, inquiry->error));
    vr_check outcome =
        pinned && !by_solver && evaluates(formula, run, &pins, solution) ? VR_SAT : VR_GAVE_UP;
    if (pinned && outcome != VR_SAT) {
        *solver = *solver ? *solver : vr_inquiry_solver(inquiry, formula, VR_OF_EVERY_RUN, 0);
        outcome = solve_pinned(inquiry, formula, *solver, &pins, solution);
    }
    free(pins.lits);
    if (outcome == VR_UNSAT)
        vr_inquiry_check(inquiry, fail_audit(inquiry, formula));
    return outcome == VR_SAT;
}

int vr_audit(vr_inquiry *inquiry, const vr_formula *formula) {
    inquiry->activity = "testing the formula on simulated runs";
    vr_runner *runner = vr_runner_new(inquiry->error);
    vr_solver *solver = NULL;
    vr_valuation solution = {.terms = formula->terms};
    int admitted = 0;
    bool ok = vr_inquiry_check(inquiry, runner != NULL);
    for (uint64_t number = 0; ok && admitted < AUDITED_RUNS && number < MOST_SAMPLES; number++) {
        vr_record run = {0};
        const vr_run_options options = {AUDIT_SEED, number, .coarse = number % 3 != 0,
                                        .skip_optimum = true, .record = &run};
        vr_outcome outcome;
        vr_error error;
        if (vr_exact_run(runner, formula->problem, &options, &outcome, &error)) {
            /* One run also tests the translation into the solver's terms. */
            ok = vr_admits(inquiry, formula, &run, admitted == 0, &solver, &solution);
            admitted++;
        } else if (error.status == VR_MODEL_FAULT && !formula->problem->from_any_state) {
            *inquiry->error = error;
            ok = vr_inquiry_check(inquiry, false);
        }
        vr_record_clear(&run);
        ok = ok && vr_keep_going(inquiry);
    }
    vr_valuation_clear(&solution);
    vr_solver_free(solver);
    vr_runner_free(runner);
    return ok ? admitted : VR_NONE;
}
