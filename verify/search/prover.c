#include "verify/search/prover.h"

#include "sim/hunt.h"
#include "verify/evidence/audit.h"
#include "verify/search/totals.h"

#include <math.h>
#include <stdlib.h>

enum { TRIAL_RUNS = 400, RUNS_PER_TERM = 8, SMALL_FORMULA = 6000 /* terms */ };
static const double longest_hunt = 1.5; /* seconds */

void vr_prover_clear(vr_prover *prover) {
    vr_portfolio_free(prover->relaxed);
    vr_portfolio_free(prover->complete);
    *prover = (vr_prover){prover->verification, .formula = prover->formula};
}

static bool meets(const vr_formula *formula, const vr_valuation *valuation, vr_lit goal) {
    for (size_t i = 0; i < formula->clause_count; i++) {
        const vr_clause *clause = &formula->clauses[i];
        if (vr_is_rule(clause) && !vr_holds(valuation, clause->holds))
            return false;
    }
    return vr_holds(valuation, goal);
}

static vr_check attempt(vr_prover *prover, unsigned kinds, vr_lit goal, vr_patience patience,
                        vr_valuation *solution) {
    vr_portfolio **portfolio = kinds == VR_RELAXED ? &prover->relaxed : &prover->complete;
    if (!*portfolio)
        *portfolio = vr_portfolio_new(prover->verification, prover->formula, kinds);
    return vr_portfolio_seek(*portfolio, goal, patience, solution);
}

static vr_lit with_totals(vr_prover *prover, vr_lit goal) {
    if (prover->totals == VR_FALSE)
        prover->totals = vr_prove_totals(prover->verification, prover->formula);
    if (prover->totals != VR_TRUE)
        vr_verification_used(prover->verification, VR_TOTALS);
    return vr_lit_and(prover->formula->terms, goal, prover->totals);
}

vr_check vr_prover_seek(vr_prover *prover, vr_lit goal, vr_patience patience,
                        vr_valuation *solution) {
    vr_verification *verification = prover->verification;
    const vr_formula *formula = prover->formula;
    if (patience == VR_TO_THE_END)
        goal = with_totals(prover, goal);
    if (formula->has_details && vr_verification_uses(verification, VR_RELAXATION) &&
        patience == VR_TO_THE_END) {
        const vr_check relaxed = attempt(prover, VR_RELAXED, goal, VR_TO_THE_END, solution);
        if (relaxed == VR_UNSAT)
            vr_verification_used(verification, VR_RELAXATION);
        if (relaxed != VR_SAT || meets(formula, solution, goal))
            return relaxed;
    }
    const vr_check outcome = attempt(prover, VR_COMPLETE, goal, patience, solution);
    if (outcome != VR_SAT || meets(formula, solution, goal))
        return outcome;
    vr_verification_check(verification,
                          vr_fail(verification->error, VR_INTERNAL,
                                  "the solver's solution does not satisfy the formula"));
    return VR_GAVE_UP;
}

static vr_check seek_hard(vr_prover *prover, vr_lit goal, const vr_climber *climber,
                          vr_valuation *solution) {
    if (vr_seed(prover->verification, prover->formula, false, solution)) {
        const bool goes_on = !climber || climber->climb(climber->context);
        if (vr_holds(solution, goal))
            return VR_SAT;
        if (!goes_on)
            return VR_GAVE_UP;
    }
    if (vr_skeleton_refutes(prover->verification, prover->formula, goal)) {
        vr_verification_used(prover->verification, VR_RELAXATION);
        return VR_UNSAT;
    }
    return vr_prover_seek(prover, goal, VR_TO_THE_END, solution);
}

vr_check vr_seek_once(vr_verification *verification, const vr_formula *formula, vr_lit goal,
                      const vr_climber *climber, vr_valuation *solution) {
    vr_prover prover = {verification, .formula = formula};
    /* Z3 must begin anew after the hunt, and mostly settles a small formula sooner than that pays.
     */
    const bool is_small = !formula->has_schedule && formula->terms->count < SMALL_FORMULA;
    vr_check outcome =
        vr_prover_seek(&prover, goal, is_small ? VR_FOR_A_WHILE : VR_BRIEFLY, solution);
    if (outcome == VR_GAVE_UP)
        outcome = seek_hard(&prover, goal, climber, solution);
    vr_prover_clear(&prover);
    return outcome;
}

static bool hunt_goes_on(long done, long runs, double worst, void *verification) {
    (void)done;
    (void)runs;
    (void)worst;
    return vr_keep_going(verification);
}

/* A trial hunt shows what a run costs; the real one is in proportion to the formula. */
static bool hunt(vr_verification *verification, const vr_formula *formula, bool coarse,
                 vr_record *run) {
    vr_hunt_options options = {.runs = TRIAL_RUNS,
                               .restarts = 1,
                               .coarse = coarse,
                               .progress = hunt_goes_on,
                               .context = verification};
    vr_error ignored; /* the solver finds whatever a hunt can */
    const double began = vr_clock();
    const bool possible = vr_hunt(formula->problem, &options, run, NULL, &ignored);
    vr_record_clear(run);
    const double affordable = TRIAL_RUNS * longest_hunt / (vr_clock() - began);
    options.runs = (long)fmin(affordable, (double)formula->terms->count * RUNS_PER_TERM) + 1;
    options.restarts = 0;
    options.jobs = verification->options->jobs;
    return possible && vr_hunt(formula->problem, &options, run, NULL, &ignored);
}

bool vr_seed(vr_verification *verification, const vr_formula *formula, bool coarse,
             vr_valuation *solution) {
    if (!vr_verification_uses(verification, VR_SEEDING) || !vr_keep_going(verification))
        return false;
    const char *activity = verification->activity;
    verification->activity = "hunting for a bad case in the simulator";
    vr_record run = {0};
    vr_solver *solver = NULL;
    const bool seeded = hunt(verification, formula, coarse, &run) &&
                        vr_admits(verification, formula, &run, false, &solver, solution) &&
                        meets(formula, solution, VR_TRUE);
    if (seeded)
        vr_verification_used(verification, VR_SEEDING);
    vr_solver_free(solver);
    vr_record_clear(&run);
    verification->activity = activity;
    return seeded;
}
