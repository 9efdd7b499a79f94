#include "tests/support/agreement.h"

#include "shared/condition/condition.h"
#include "sim/run.h"
#include "verify/evidence/audit.h"
#include "verify/evidence/witness.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SAMPLES_PER_RUN = 20, RUNS_PER_REPLAY = 4, FREE_SEARCH_EFFORT = 300000, EXACT_BITS = 24 };

typedef struct lifted {
    vr_formula *formula;
    vr_solver *solver;
} lifted;

typedef struct checker {
    vr_verification verification;
    vr_runner *runner;
    lifted plain, renumbered;
    test_tally *tally;
} checker;

static bool expect(checker *c, vr_check outcome, vr_check expected, const char *otherwise) {
    if (outcome == VR_GAVE_UP && !c->verification.failed)
        return vr_fail(c->verification.error, VR_INTERNAL, "no answer: %s",
                       c->verification.result->reason);
    return outcome == expected || (!c->verification.failed &&
                                   vr_fail(c->verification.error, VR_MISMATCH, "%s", otherwise));
}

static vr_check solve(checker *c, const lifted *on, const vr_lit *assumed, size_t count) {
    return vr_verification_solve(&c->verification, on->solver, assumed, count, 0, NULL);
}

/* vr_pin_run leaves the ideal's CPUs and turns free, and switching costs depend on them. */
static vr_lit same_plan(const vr_formula *formula, const vr_record *run) {
    vr_lit same = VR_TRUE;
    for (size_t i = 0; formula->has_schedule && i < formula->log.count; i++) {
        const vr_logged *entry = &formula->log.entries[i];
        mpq_srcptr value = vr_record_get(run, &entry->place);
        if (value && entry->place.role == VR_CHOICE && entry->place.side == VR_SIDE_RIVAL &&
            entry->value.kind == VR_KIND_INT)
            same = vr_lit_and(formula->terms, same,
                              vr_small_is(formula->terms, entry->value.whole.term,
                                          mpz_get_si(mpq_numref(value))));
    }
    return same;
}

static vr_lit all_of(vr_terms *terms, const vr_lit *lits, size_t first, size_t end) {
    vr_lit all = VR_TRUE;
    for (size_t i = first; i < end; i++)
        all = vr_lit_and(terms, all, lits[i]);
    return all;
}

static bool is_only_solution(checker *c, const vr_record *run, const vr_pins *pins) {
    vr_terms *terms = c->plain.formula->terms;
    const vr_lit choices = vr_lit_and(terms, all_of(terms, pins->lits, 0, pins->inputs),
                                      same_plan(c->plain.formula, run));
    const vr_lit results = all_of(terms, pins->lits, pins->inputs, pins->count);
    const bool ok = expect(c, solve(c, &c->plain, (vr_lit[]){choices, results}, 2), VR_SAT,
                           "the formula rules out a run") &&
                    expect(c, solve(c, &c->plain, (vr_lit[]){choices, vr_lit_not(results)}, 2),
                           VR_UNSAT, "the formula lets a run's choices lead elsewhere");
    c->tally->pinned += ok;
    return ok;
}

static bool is_solution_renumbered(checker *c, const vr_record *run) {
    if (!c->renumbered.solver)
        return true;
    vr_pins pins = {0};
    const bool ok = vr_pin_run(c->renumbered.formula, run, &pins, c->verification.error) &&
                    expect(c, solve(c, &c->renumbered, pins.lits, pins.count), VR_SAT,
                           "the formula rules out a renumbered run");
    free(pins.lits);
    c->tally->renumbered += ok;
    return ok;
}

/* The solver makes every choice but those assumed. Finding nothing in time is no disagreement. */
static bool solution_replays(checker *c, const lifted *on, const vr_lit *assumed, size_t count) {
    vr_valuation solution = {.terms = on->formula->terms};
    vr_record run = {0};
    const bool found = vr_verification_solve(&c->verification, on->solver, assumed, count,
                                             FREE_SEARCH_EFFORT, &solution) == VR_SAT;
    const bool ok = found ? vr_replay_solution(on->formula, &solution, &run, c->verification.error)
                          : !c->verification.failed;
    c->tally->replayed += found && ok;
    vr_record_clear(&run);
    vr_valuation_clear(&solution);
    return ok;
}

/* Rounding a metric changes nothing else, unless a condition compares it. */
static bool fits_doubles(const vr_problem *problem, const vr_record *run) {
    for (size_t i = 0; i < run->count; i++) {
        mpq_srcptr value = run->entries[i].value;
        const vr_place *place = &run->entries[i].place;
        if ((place->role != VR_METRIC || vr_problem_mentions(problem, place->name)) &&
            (mpz_popcount(mpq_denref(value)) != 1 ||
             mpz_sizeinbase(mpq_denref(value), 2) > EXACT_BITS))
            return false;
    }
    return true;
}

static bool fast_engine_agrees(checker *c, vr_run_options options, const vr_outcome *exact) {
    vr_error *error = c->verification.error;
    if (!fits_doubles(c->verification.problem, options.record))
        return true;
    vr_outcome fast;
    options.record = NULL;
    if (!vr_fast_run(c->runner, c->verification.problem, &options, &fast, error))
        return vr_fail(error, VR_MISMATCH, "only the fast engine stops: %s", error->message);
    if (fast.metric_count != exact->metric_count)
        return vr_fail(error, VR_MISMATCH, "the fast engine reports other metrics");
    for (int i = 0; i < fast.metric_count; i++)
        if (!(fabs(fast.values[i] - exact->values[i]) <= 1e-9 * (1 + fabs(exact->values[i]))))
            return vr_fail(error, VR_MISMATCH, "%s is %.17g when fast and %.17g when exact",
                           fast.names[i], fast.values[i], exact->values[i]);
    c->tally->fast++;
    return true;
}

static bool check_run(checker *c, vr_run_options options, const vr_outcome *outcome, bool replay) {
    const vr_record *run = options.record;
    vr_pins pins = {0};
    const bool ok = fast_engine_agrees(c, options, outcome) &&
                    vr_pin_run(c->plain.formula, run, &pins, c->verification.error) &&
                    is_only_solution(c, run, &pins) && is_solution_renumbered(c, run) &&
                    (!replay || solution_replays(c, &c->plain, pins.lits, pins.inputs / 2));
    free(pins.lits);
    return ok || vr_fail(c->verification.error, c->verification.error->status, "run %d: %s",
                         (int)options.number, c->verification.error->message);
}

/* A concrete run that has broken its invariant ends where it breaks an assumption. It is then a run
 * of a shorter formula. */
static bool is_cut_short(const vr_formula *formula, const vr_record *run) {
    const vr_query *query = formula->problem->query;
    const vr_place last =
        vr_place_at(VR_SHOWN, VR_SIDE_HEURISTIC, formula->steps - 1, "invariant", VR_NONE);
    return query && query->goal == VR_INVARIANT && mpq_sgn(vr_record_answer(run)) == 0 &&
           !vr_record_get(run, &last);
}

static bool check_runs(checker *c, uint64_t seed, int runs) {
    vr_error *error = c->verification.error;
    bool ok = true;
    for (int number = 0, checked = 0; ok && checked < runs && number < SAMPLES_PER_RUN * runs;
         number++) {
        vr_record run = {0};
        const vr_run_options options = {seed, (uint64_t)number, .coarse = number % 3 != 0,
                                        .skip_optimum = true, .record = &run};
        vr_outcome outcome;
        if (vr_exact_run(c->runner, c->verification.problem, &options, &outcome, error))
            ok = is_cut_short(c->plain.formula, &run) ||
                 check_run(c, options, &outcome, checked++ % RUNS_PER_REPLAY == 1);
        else
            ok = error->status == VR_REJECTED;
        vr_record_clear(&run);
    }
    return ok && solution_replays(c, c->renumbered.solver ? &c->renumbered : &c->plain, NULL, 0);
}

static bool lift(checker *c, lifted *into, unsigned disabled) {
    into->formula = vr_lift(c->verification.problem, disabled, NULL, c->verification.error);
    if (!into->formula || (into == &c->renumbered && !into->formula->renumbered))
        return into->formula != NULL;
    into->solver = vr_verification_solver(&c->verification, into->formula, VR_OF_EVERY_RUN, 0);
    return into->solver != NULL;
}

static void release(lifted *both) {
    vr_solver_free(both->solver);
    vr_formula_free(both->formula);
}

bool test_engines_agree(const vr_problem *problem, unsigned disabled, uint64_t seed, int runs,
                        test_tally *tally, vr_error *error) {
    const vr_verify_options options = {.disabled = disabled};
    vr_result result = {0};
    checker c = {
        .verification = {.problem = problem,
                         .options = &options,
                         .result = &result,
                         .error = error},
        .runner = vr_runner_new(error),
        .tally = tally,
    };
    const bool ok = c.runner && lift(&c, &c.plain, disabled | VR_SYMMETRY) &&
                    (!c.plain.formula->has_schedule ||
                     lift(&c, &c.renumbered, disabled & ~(unsigned)VR_SYMMETRY)) &&
                    check_runs(&c, seed, runs);
    release(&c.plain);
    release(&c.renumbered);
    vr_runner_free(c.runner);
    return ok;
}
