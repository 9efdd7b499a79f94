#include "verify/evidence/requirements.h"
#include "verify/search/prover.h"
#include "verify/symmetry/swap.h"
#include "verify/symmetry/symmetry.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* In work rather than time, so that the outcome does not depend on the machine. */
enum { QUICK_EFFORT = 2000000, EFFORT = 50000000 };

/* The clauses of `start`, of one step, or of what follows the steps. A run that breaks a
 * requirement may have no continuation, so each phase is checked from the earlier ones alone. */
typedef struct phase {
    size_t begin, end;
    vr_lit fails;       /* one of its obligations, after the rules before that */
    vr_lit entry, exit; /* every clause holds, up to its beginning and up to its end */
} phase;

/* One way in which a swap may do harm. */
typedef struct doubt {
    vr_lit context, harm;
    const vr_clause *clause; /* that the swap would break; or NULL */
    const phase *phase;
    int first;
} doubt;

typedef struct checker {
    vr_formula *formula;
    vr_swapper swapper;
    vr_substitution *substitution;
    phase *phases;
    size_t phase_count;
    size_t *stated_at; /* by literal in normal form: the first clause that says it, plus 1 */
    size_t literal_count;
    doubt *doubts;
    size_t doubt_count, doubt_capacity;
    bool thorough; /* doubts even what the terms show */
    bool failed;
} checker;

static bool binds(const vr_clause *clause) {
    return clause->kind != VR_LEMMA && clause->kind != VR_HINT;
}

static void find_phases(checker *c) {
    const vr_formula *formula = c->formula;
    for (size_t begin = 0, end = 0; begin < formula->clause_count; begin = end) {
        while (end < formula->clause_count &&
               formula->clauses[end].step == formula->clauses[begin].step)
            end++;
        /* Nothing is renumbered before the first step, so every failure there is found. */
        const bool is_start = begin == 0 && formula->clauses[0].step == VR_NONE;
        c->phases[c->phase_count++] = (phase){
            begin, end, .fails = is_start ? VR_FALSE : vr_some_failure(formula, begin, end)};
    }
}

static void index_clauses(checker *c) {
    const vr_formula *formula = c->formula;
    vr_lit all = VR_TRUE;
    for (phase *p = c->phases; p < c->phases + c->phase_count; p++) {
        p->entry = all;
        for (size_t i = p->begin; i < p->end; i++) {
            if (!binds(&formula->clauses[i]))
                continue;
            const vr_lit holds = vr_normal_form(c->substitution, formula->clauses[i].holds);
            if (c->stated_at[holds] == 0)
                c->stated_at[holds] = i + 1;
            all = vr_lit_and(formula->terms, all, holds);
        }
        p->exit = all;
    }
}

static bool prepare(checker *c) {
    const vr_formula *formula = c->formula;
    c->swapper.abstract = formula;
    c->phases = calloc(formula->clause_count + 1, sizeof *c->phases);
    vr_lit *roots = calloc(2 * formula->clause_count + 1, sizeof *roots);
    if (c->phases && roots && vr_swapper_prepare(&c->swapper)) {
        find_phases(c);
        size_t count = 0;
        for (size_t i = 0; i < formula->clause_count; i++)
            roots[count++] = formula->clauses[i].holds;
        for (size_t i = 0; i < c->phase_count; i++)
            roots[count++] = c->phases[i].fails;
        c->substitution = vr_substitution_new(formula->terms, roots, count);
    }
    free(roots);
    c->literal_count = 2 * formula->terms->count;
    c->stated_at = c->substitution ? calloc(c->literal_count, sizeof *c->stated_at) : NULL;
    if (c->stated_at)
        index_clauses(c);
    return c->stated_at != NULL;
}

static void release(checker *c) {
    vr_swapper_clear(&c->swapper);
    vr_substitution_free(c->substitution);
    free(c->phases);
    free(c->stated_at);
    free(c->doubts);
}

/* As far as the starts before that clause go, the swap's second task or CPU is used before its
 * first. Only then does the sort make the swap. */
static vr_lit out_of_order(const vr_formula *formula, vr_swap swap, size_t clause) {
    const vr_abstraction *shape = formula->abstraction;
    vr_terms *terms = formula->terms;
    const bool of_tasks = swap.axis == VR_TASKS;
    const long width = of_tasks ? shape->stages : 1;
    vr_lit holds = of_tasks && shape->edges
                       ? vr_lit_not(shape->edges[swap.first * shape->tasks + swap.first + 1].term)
                       : VR_TRUE;
    vr_lit second_used = VR_FALSE;
    for (int k = 0; k < shape->start_count && shape->starts[k].clauses <= clause; k++) {
        const vr_term used = of_tasks ? shape->starts[k].job.term : shape->starts[k].cpu.term;
        const vr_lit first_now = vr_small_is(terms, used, swap.first * width);
        holds = vr_lit_and(terms, holds, vr_lit_implies(terms, first_now, second_used));
        second_used =
            vr_lit_or(terms, second_used, vr_small_is(terms, used, (swap.first + 1) * width));
    }
    return holds;
}

static void add_doubt(checker *c, doubt added) {
    if (added.harm == VR_FALSE)
        return;
    if (vr_grow(&c->doubts, &c->doubt_capacity, c->doubt_count, sizeof added))
        c->doubts[c->doubt_count++] = added;
    else
        c->failed = true;
}

static bool is_stated(const checker *c, vr_lit holds, const phase *p) {
    return holds < c->literal_count && c->stated_at[holds] != 0 && c->stated_at[holds] <= p->end;
}

static void doubt_phase(checker *c, vr_swap swap, const phase *p) {
    const vr_formula *formula = c->formula;
    vr_terms *terms = formula->terms;
    const vr_lit legal = vr_lit_and(terms, p->exit, out_of_order(formula, swap, p->end));
    for (size_t i = p->begin; i < p->end; i++) {
        const vr_clause *clause = &formula->clauses[i];
        const vr_lit after = vr_substituted(c->substitution, clause->holds);
        if (binds(clause) && clause->kind != VR_OBLIGATION &&
            (c->thorough ? after != vr_normal_form(c->substitution, clause->holds)
                         : !is_stated(c, after, p)))
            add_doubt(c, (doubt){legal, vr_lit_not(after), clause, p, swap.first});
    }
    const vr_lit hidden = vr_lit_and(terms, vr_normal_form(c->substitution, p->fails),
                                     vr_lit_not(vr_substituted(c->substitution, p->fails)));
    add_doubt(c, (doubt){vr_lit_and(terms, p->entry, out_of_order(formula, swap, p->begin)), hidden,
                         NULL, p, swap.first});
}

/* Adds the doubts about every swap on one axis. Returns NULL, or an unknown that lacks a like
 * counterpart under `swap`, which is left at the one in question. */
static const vr_unknown *doubt_swaps(checker *c, vr_swap *swap) {
    const vr_abstraction *shape = c->formula->abstraction;
    const int count = swap->axis == VR_TASKS ? shape->tasks : shape->cpus;
    for (swap->first = 0; swap->first + 1 < count; swap->first++) {
        const vr_unknown *uneven = vr_apply_swap(&c->swapper, *swap, c->substitution);
        if (uneven)
            return uneven;
        for (size_t i = 0; i < c->phase_count; i++)
            doubt_phase(c, *swap, &c->phases[i]);
    }
    return NULL;
}

static vr_lit some_harm(const checker *c, bool in_context) {
    vr_terms *terms = c->formula->terms;
    vr_lit some = VR_FALSE;
    vr_lit harm = VR_FALSE;
    for (size_t i = 0; i < c->doubt_count; i++) {
        harm = vr_lit_or(terms, harm, c->doubts[i].harm);
        if (i + 1 < c->doubt_count && c->doubts[i + 1].context == c->doubts[i].context)
            continue;
        some = vr_lit_or(terms, some,
                         vr_lit_and(terms, in_context ? c->doubts[i].context : VR_TRUE, harm));
        harm = VR_FALSE;
    }
    return some;
}

/* Why an axis cannot be renumbered. */

static const char *plural_of(vr_axis axis) {
    return axis == VR_TASKS ? "tasks" : "CPUs";
}

static void blame(char *why, vr_swap swap, const char *where, const char *before, const char *name,
                  const char *after) {
    snprintf(why, VR_SYMMETRY_TEXT, "%.200s%s%s%.150s%s changes when %s %d and %d swap numbers",
             where ? where : "", where ? ": " : "", before, name, after, plural_of(swap.axis),
             swap.first, swap.first + 1);
}

static void blame_clause(const checker *c, vr_swap swap, const vr_clause *clause, char *why) {
    const char *where = clause->where ? clause->where : c->formula->schedule_where;
    const bool is_named = clause->source == VR_FROM_ASSUMPTION &&
                          vr_problem_assumption(c->formula->problem, clause->message) != VR_NONE;
    if (clause->kind == VR_OBLIGATION)
        blame(why, swap, where, "whether ", clause->message, "");
    else if (clause->source == VR_FROM_ASSUMPTION)
        blame(why, swap, clause->where, is_named ? "the assumption '" : "the condition '",
              clause->message, "'");
    else if (clause->source == VR_FROM_CHOICE)
        blame(why, swap, where, "what may be chosen as '", clause->message, "'");
    else
        blame(why, swap, where, "", clause->message ? clause->message : "the schedule", "");
}

static void blame_solution(const checker *c, vr_swap swap, const vr_valuation *solution,
                           char *why) {
    const doubt *d = c->doubts;
    while (d + 1 < c->doubts + c->doubt_count &&
           !(vr_holds(solution, d->context) && vr_holds(solution, d->harm)))
        d++;
    const vr_clause *clause = d->clause;
    for (size_t i = d->phase->begin; !clause; i++) {
        const vr_clause *each = &c->formula->clauses[i];
        if (i + 1 == d->phase->end ||
            (each->kind == VR_OBLIGATION && !vr_holds(solution, each->holds)))
            clause = each;
    }
    swap.first = d->first;
    blame_clause(c, swap, clause, why);
}

/* Whether every swap on the axis is harmless under this guess. */
static bool passes(checker *c, vr_verification *verification, vr_swap swap, char *why) {
    c->doubt_count = 0;
    const vr_unknown *uneven = doubt_swaps(c, &swap);
    if (uneven) {
        const bool is_engines = !uneven->where || uneven->place.name[0] == '.';
        blame(why, swap, is_engines ? c->formula->schedule_where : uneven->where,
              "what may be chosen as '", uneven->place.name, "'");
        return false;
    }
    const vr_lit harm = some_harm(c, true);
    snprintf(why, VR_SYMMETRY_TEXT,
             "%.200s: the check that the numbers of %s do not matter gave up",
             c->formula->schedule_where, plural_of(swap.axis));
    if (c->failed || c->formula->terms->failure || harm == VR_FALSE)
        return !c->failed && !c->formula->terms->failure;
    /* Mostly the terms differ only as two ways to write a condition do. */
    if (vr_is_propositionally_false(verification, c->formula, harm, EFFORT))
        return true;
    /* Or as two ways to write a sum do, whatever else holds. */
    if (vr_verification_decide(verification, c->formula, some_harm(c, false), QUICK_EFFORT, NULL) ==
        VR_UNSAT)
        return true;
    vr_valuation solution = {.terms = c->formula->terms};
    const vr_check outcome =
        vr_verification_decide(verification, c->formula, harm, EFFORT, &solution);
    if (outcome == VR_SAT)
        blame_solution(c, swap, &solution, why);
    vr_valuation_clear(&solution);
    return outcome == VR_UNSAT;
}

/* The likeliest guess comes first, and gives the reason if none passes. */
static bool check_axis(checker *c, vr_verification *verification, vr_axis axis,
                       vr_symmetry *found) {
    if (axis == VR_TASKS && c->formula->abstraction->rival_has_other_jobs) {
        snprintf(found->why_not[axis], VR_SYMMETRY_TEXT, "%.200s: the rival has other jobs",
                 c->formula->schedule_where);
        return false;
    }
    const vr_suspects suspects = vr_find_suspects(c->formula, axis);
    char unheard[VR_SYMMETRY_TEXT];
    for (unsigned turn = 0; turn < 1U << suspects.count && vr_keep_going(verification); turn++) {
        const vr_swap swap = {axis, 0, &suspects, suspects.likely ^ turn};
        if (passes(c, verification, swap, turn == 0 ? found->why_not[axis] : unheard)) {
            found->guesses[axis] = swap.guess;
            found->why_not[axis][0] = '\0';
            return true;
        }
    }
    return false;
}

bool vr_check_symmetry(vr_verification *verification, vr_formula *abstract, vr_symmetry *found) {
    const char *activity = verification->activity;
    verification->activity = "checking that tasks and CPUs are interchangeable";
    checker c = {.formula = abstract};
    if (vr_verification_check(verification, prepare(&c) || vr_out_of_memory(verification->error)))
        for (vr_axis axis = VR_TASKS; axis < VR_AXES; axis++)
            found->renumbers[axis] = check_axis(&c, verification, axis, found);
    release(&c);
    verification->activity = activity;
    return vr_keep_going(verification);
}

bool vr_symmetry_obligation(const vr_symmetry *found, vr_lit *broken, vr_error *error) {
    checker c = {.formula = found->abstract, .thorough = true};
    c.failed = !prepare(&c);
    for (vr_axis axis = VR_TASKS; axis < VR_AXES && !c.failed; axis++) {
        const vr_suspects suspects = vr_find_suspects(c.formula, axis);
        if (found->renumbers[axis])
            doubt_swaps(&c, &(vr_swap){axis, 0, &suspects, found->guesses[axis]});
    }
    *broken = some_harm(&c, true);
    release(&c);
    return !c.failed || vr_out_of_memory(error);
}
