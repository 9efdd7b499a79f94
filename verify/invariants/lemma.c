#include "verify/invariants/lemma.h"

#include "verify/evidence/requirements.h"
#include "verify/invariants/region.h"

#include <stdlib.h>

/* Limits in work rather than time, so that the lemma does not depend on the machine. */
enum { MOST_ROUNDS = 600, MOST_KEPT = 200, EFFORT = 100000000, PRUNING_EFFORT = 12000000 };

/* Z3 does not count its work on long fractions, so there is a limit in seconds too. */
static const double brief_seconds = 4, most_seconds = 120;

static const vr_shape shapes[] = {
    {0},
    {.fixed_products = true},
    {.cases = true, .fixed_products = true},
    {.pairs = true, .cases = true, .fixed_products = true},
    {.cases = true, .products = true},
};
enum { SHAPES = sizeof shapes / sizeof *shapes };

typedef struct weeder {
    const vr_lemma_search *search;
    vr_verification *verification;
    vr_unrolled *step;
    vr_lit requirements; /* of the step */
    vr_templates *templates;
    vr_region *region;
    vr_facts facts; /* the region's */
    vr_valuation solution;
    double deadline;
} weeder;

static bool has_memory(const weeder *w, bool ok) {
    return vr_verification_check(w->verification, ok || vr_out_of_memory(w->verification->error));
}

static mpq_srcptr limit_of(const weeder *w) {
    return w->search->loosens ? vr_region_limit(w->region) : w->search->limit;
}

static vr_check solve(weeder *w, const vr_unrolled *run, vr_lit goal, unsigned kinds,
                      unsigned effort) {
    vr_verification *verification = w->verification;
    if (w->solution.terms != run->formula->terms) {
        vr_valuation_clear(&w->solution);
        w->solution.terms = run->formula->terms;
    }
    vr_solver *solver = vr_verification_solver(verification, run->formula, kinds, 0);
    const bool started = solver && vr_clock() < w->deadline &&
                         vr_verification_check(verification, vr_solver_add(solver, goal, false,
                                                                           verification->error)) &&
                         vr_verification_start(verification, solver, NULL, 0, effort);
    bool in_time = started;
    for (int round = 0; in_time && vr_solver_poll(solver) == VR_RUNNING; round++)
        in_time = vr_verification_pause(verification, round) && vr_clock() < w->deadline;
    const vr_check outcome =
        in_time ? vr_verification_outcome(verification, solver, effort, &w->solution) : VR_GAVE_UP;
    vr_solver_free(solver);
    return outcome;
}

static vr_lit with_claim(const weeder *w, const vr_unrolled *run, int state,
                         const vr_facts *facts) {
    return vr_lit_and(run->formula->terms, vr_claim_at(run, state, limit_of(w)),
                      vr_facts_at(run, state, facts));
}

static vr_lit hypothesis(const weeder *w, const vr_facts *facts) {
    vr_lit all = VR_TRUE;
    for (int state = 0; state < w->step->steps; state++)
        all = vr_lit_and(w->step->formula->terms, all, with_claim(w, w->step, state, facts));
    return all;
}

static bool list_facts(weeder *w) {
    vr_facts_clear(&w->facts);
    return has_memory(w, vr_region_facts(w->region, &w->facts));
}

/* Loosens the region to take in the solution's last state. False if that breaks the claim, which a
 * looser lemma cannot mend. */
static bool admit_last(weeder *w, const vr_unrolled *run) {
    const vr_moment *last = &run->moments[run->steps];
    if (!vr_holds(&w->solution,
                  vr_claim_at(run, run->steps, w->search->loosens ? NULL : w->search->limit)))
        return false;
    mpq_srcptr cells[run->cell_count + 1];
    for (int cell = 0; cell < run->cell_count; cell++)
        cells[cell] =
            vr_number(&w->solution, last->cells[cell] == VR_NO_TERM ? VR_ZERO : last->cells[cell]);
    const vr_sample state = {cells, .value = vr_number(&w->solution, last->value)};
    return has_memory(w, vr_region_admit(w->region, &state)) && list_facts(w) &&
           (!w->search->loosens || limit_of(w));
}

/* Until the facts hold in the last state of every such run. */
static bool weed(weeder *w, const vr_unrolled *run) {
    vr_terms *terms = run->formula->terms;
    vr_check outcome = VR_SAT;
    vr_lit before = VR_FALSE;
    for (int round = 0; outcome == VR_SAT && round < MOST_ROUNDS; round++) {
        const vr_lit given = run == w->step ? hypothesis(w, &w->facts) : VR_TRUE;
        const vr_lit goal =
            vr_lit_and(terms, given, vr_lit_not(with_claim(w, run, run->steps, &w->facts)));
        if (goal == before && round > 0)
            return false;
        before = goal;
        outcome = solve(w, run, goal, VR_COMPLETE | 1 << VR_OBLIGATION, EFFORT);
        if (outcome == VR_SAT && !admit_last(w, run))
            return false;
    }
    return outcome == VR_UNSAT;
}

static bool weed_base(weeder *w) {
    bool ok = true;
    for (int steps = 0; ok && steps < w->search->steps; steps++) {
        vr_error ignored;
        vr_unrolled *base = vr_unroll(w->verification, w->search->problem, steps, false, &ignored);
        ok = base && base->cell_count == w->step->cell_count && weed(w, base);
        vr_valuation_clear(&w->solution);
        w->solution.terms = NULL;
        vr_unrolled_free(base);
    }
    return ok;
}

/* Whether, from states with these facts, a step can break a requirement, the claim or `kept`. */
static vr_check breaks(weeder *w, const vr_facts *given, const vr_facts *kept, unsigned effort) {
    const vr_formula *formula = w->step->formula;
    vr_terms *terms = formula->terms;
    vr_lit fails = vr_lit_not(with_claim(w, w->step, w->step->steps, kept));
    for (size_t i = 0; i < formula->clause_count; i++)
        if (vr_is_rule(&formula->clauses[i]))
            fails = vr_lit_and(terms, fails, formula->clauses[i].holds);
    fails = vr_lit_or(terms, fails, vr_lit_not(w->requirements));
    return solve(w, w->step, vr_lit_and(terms, hypothesis(w, given), fails), 0, effort);
}

/* The simplest of the region's facts that the solution's earlier states break. */
static const vr_fact *first_broken(const weeder *w) {
    for (size_t i = 0; i < w->facts.count; i++)
        for (int state = 0; state < w->step->steps; state++)
            if (!vr_holds(&w->solution, vr_fact_at(w->step, state, &w->facts.list[i])))
                return &w->facts.list[i];
    return NULL;
}

/* Takes facts only as they are needed to rule out a bad step. */
static bool choose_facts(weeder *w, vr_facts *lemma) {
    hypothesis(w, &w->facts); /* so that every solution has a value for each */
    vr_check outcome = VR_SAT;
    while (lemma->count < MOST_KEPT && (outcome = breaks(w, lemma, lemma, EFFORT)) == VR_SAT) {
        const vr_fact *needed = first_broken(w);
        if (!needed || !has_memory(w, vr_add_fact(lemma, *needed)))
            return false;
    }
    return outcome == VR_UNSAT;
}

/* Later facts may have made earlier ones needless. */
static void prune(weeder *w, vr_facts *lemma) {
    w->verification->activity = "shortening the lemma";
    for (size_t left = lemma->count; left > 0; left--) {
        const vr_fact first = lemma->list[0];
        memmove(lemma->list, lemma->list + 1, --lemma->count * sizeof first);
        if (breaks(w, lemma, lemma, PRUNING_EFFORT) != VR_UNSAT)
            lemma->list[lemma->count++] = first;
    }
    vr_sort_facts(lemma);
}

static bool try_shape(weeder *w, vr_shape shape, vr_facts *lemma) {
    const vr_lemma_search *search = w->search;
    w->verification->activity = "looking for a lemma";
    w->region =
        vr_region_new(w->templates, shape, search->samples, search->loosens ? search->limit : NULL);
    const vr_facts none = {0};
    const bool found = has_memory(w, w->region) && list_facts(w) && weed_base(w) &&
                       (search->loosens || breaks(w, &w->facts, &none, EFFORT) == VR_UNSAT) &&
                       weed(w, w->step) && choose_facts(w, lemma);
    if (found)
        prune(w, lemma);
    else
        vr_facts_clear(lemma);
    if (found && search->loosens)
        mpq_set(search->limit, limit_of(w));
    vr_region_free(w->region);
    return found;
}

/* Whether the shape could say something that those before it cannot. */
static bool is_new(const vr_templates *templates, size_t position) {
    bool cases = false;
    bool fixed = false;
    bool changing = false;
    for (int i = 0; i < templates->varying_count; i++) {
        const vr_varying *varying = &templates->varying[i];
        cases |= varying->cases > 0;
        *(varying->is_fixed ? &fixed : &changing) |= varying->multiplies;
    }
    const bool differs[] = {true, fixed, cases, templates->sum_count > templates->related,
                            changing};
    return differs[position];
}

static bool try_shapes(weeder *w, vr_facts *lemma) {
    const vr_lemma_search *search = w->search;
    vr_assume_earlier_requirements(w->step->formula);
    if (!has_memory(w, vr_guess_templates(w->step, search->samples, search->limit, w->templates)))
        return false;
    w->requirements =
        vr_lit_not(vr_some_failure(w->step->formula, 0, w->step->formula->clause_count));
    for (size_t i = 0; i < 2 * SHAPES && vr_keep_going(w->verification) && vr_clock() < w->deadline;
         i++) {
        vr_shape shape = shapes[i / 2];
        shape.patient = i % 2 == 1;
        if (!(shape.patient && search->briefly) && is_new(w->templates, i / 2) &&
            try_shape(w, shape, lemma))
            return true;
    }
    return false;
}

bool vr_find_lemma(const vr_lemma_search *search, vr_facts *lemma) {
    vr_error ignored;
    weeder w = {search, search->verification,
                .step =
                    vr_unroll(search->verification, search->problem, search->steps, true, &ignored),
                .templates = calloc(1, sizeof *w.templates),
                .deadline = vr_clock() + (search->briefly ? brief_seconds : most_seconds)};
    const bool found = w.step && w.templates && search->samples->count > 0 && try_shapes(&w, lemma);
    vr_valuation_clear(&w.solution);
    vr_facts_clear(&w.facts);
    if (w.templates)
        vr_arena_free(&w.templates->arena);
    free(w.templates);
    vr_unrolled_free(w.step);
    return found;
}
