#include "verify/search/totals.h"

#include <stdlib.h>
#include <string.h>

enum { EFFORT = 2000000, MOST_LIMITS = 3, MOST_GAINS = 3 };

typedef struct finder {
    vr_verification *verification;
    const vr_formula *formula;
    vr_terms *terms;
    vr_solver *solver; /* made when it is first needed */
    bool gave_up;
    vr_lit proved;
} finder;

/* One side's array: the cells from `first` to before `end`, in the states from `start` to before
 * `stop`. The first of those is the one that the side starts in. */
typedef struct array {
    const vr_step_terms *start, *stop;
    size_t first, end;
} array;

static bool prove(finder *f, vr_lit fact) {
    vr_verification *verification = f->verification;
    if (fact == VR_TRUE || fact == VR_FALSE || f->gave_up)
        return fact == VR_TRUE;
    if (!f->solver)
        f->solver = vr_verification_solver(verification, f->formula, VR_COMPLETE, 0);
    const vr_lit denied = vr_lit_not(fact);
    const vr_check outcome =
        vr_verification_solve(verification, f->solver, &denied, 1, EFFORT, NULL);
    f->gave_up = outcome == VR_GAVE_UP;
    return outcome == VR_UNSAT &&
           vr_verification_check(verification,
                                 vr_solver_add(f->solver, fact, false, verification->error));
}

/* Only facts about the last state are passed on. Those before it measured as a burden. */
static bool keep(finder *f, vr_lit fact) {
    const bool proved = prove(f, fact);
    if (proved)
        f->proved = vr_lit_and(f->terms, f->proved, fact);
    return proved;
}

static vr_term sum_in(const finder *f, array cells, const vr_step_terms *state) {
    vr_term sum = VR_ZERO;
    for (size_t i = cells.first; i < cells.end; i++)
        sum = vr_term_add(f->terms, sum, state->reals[i].value);
    return sum;
}

static vr_term growth_in(const finder *f, array cells, const vr_step_terms *state) {
    return vr_term_sub(f->terms, sum_in(f, cells, state), sum_in(f, cells, state - 1));
}

/* Whether it is a sum of several amounts, each of which is added under a condition. */
static bool is_spread(const vr_terms *terms, vr_term growth) {
    const vr_node node = vr_node_of(terms, growth);
    bool spread = node.kind == VR_SUM && node.count > 3;
    for (uint32_t i = 2; spread && i < node.count; i += 2)
        spread = terms->nodes[node.operands[i]].kind == VR_CASES;
    return spread;
}

/* Finds the amount that goes to one element, whichever that is; or 0, if amounts only move. */
static bool prove_growth(finder *f, vr_term growth, vr_term *amount) {
    const vr_node sum = vr_node_of(f->terms, growth);
    *amount = growth;
    if (!is_spread(f->terms, growth))
        return true;
    const vr_node cases = vr_node_of(f->terms, sum.operands[2]);
    for (uint32_t i = cases.count, tried = 0; i > 0 && tried < MOST_GAINS; i -= 2, tried++) {
        *amount = vr_term_add(f->terms, sum.operands[0],
                              vr_term_scale(f->terms, sum.operands[1], cases.operands[i - 1]));
        if (prove(f, vr_term_eq(f->terms, growth, *amount)))
            return true;
    }
    return false;
}

static bool has_addend(const vr_node *sum, vr_term addend) {
    for (uint32_t i = 2; sum->kind == VR_SUM && i < sum->count; i += 2)
        if (sum->operands[i] == addend)
            return true;
    return false;
}

/* The constants that the model compares the array's elements with. */
static int find_limits(const finder *f, array cells, vr_term limits[MOST_LIMITS]) {
    int count = 0;
    const vr_step_terms *last = cells.stop - 1;
    const vr_node all = vr_node_of(f->terms, sum_in(f, cells, last));
    for (size_t term = cells.start->end; term < last->end && count < MOST_LIMITS; term++) {
        const vr_node atom = vr_node_of(f->terms, (vr_term)term);
        const vr_node sum =
            atom.kind == VR_NOT_POSITIVE ? vr_node_of(f->terms, atom.operands[0]) : atom;
        if (atom.kind != VR_NOT_POSITIVE || sum.kind != VR_SUM || sum.operands[0] == VR_ZERO ||
            !has_addend(&all, sum.operands[sum.count - 1]))
            continue;
        const vr_term limit =
            vr_term_multiply(f->terms, sum.operands[sum.count - 2],
                             vr_term_sub(f->terms, VR_ZERO, sum.operands[0]), true);
        bool is_new = true;
        for (int i = 0; i < count; i++)
            is_new &= limits[i] != limit;
        if (is_new)
            limits[count++] = limit;
    }
    return count;
}

/* Each step's proof builds on the last. */
static void prove_limit(finder *f, array cells, vr_term limit) {
    for (const vr_step_terms *state = cells.start + 1; state < cells.stop; state++)
        for (size_t i = cells.first; i < cells.end; i++)
            if (!(state + 1 < cells.stop ? prove : keep)(
                    f, vr_term_le(f->terms, state->reals[i].value, limit)))
                return;
}

static void study(finder *f, array cells) {
    const vr_step_terms *last = cells.stop - 1;
    if (last == cells.start || !is_spread(f->terms, growth_in(f, cells, last)))
        return;
    vr_term limits[MOST_LIMITS];
    const int count = find_limits(f, cells, limits);
    vr_term total = sum_in(f, cells, cells.start);
    for (const vr_step_terms *state = cells.start + 1; state < cells.stop; state++) {
        vr_term amount = VR_ZERO;
        if (!prove_growth(f, growth_in(f, cells, state), &amount))
            return;
        total = vr_term_add(f->terms, total, amount);
    }
    keep(f, vr_term_eq(f->terms, sum_in(f, cells, last), total));
    for (int i = 0; i < count; i++)
        prove_limit(f, cells, limits[i]);
}

static void study_side(finder *f, const vr_step_terms *start, const vr_step_terms *stop) {
    const vr_real_cell *reals = start->reals;
    for (size_t first = 0, end = 0; first < start->real_count; first = end) {
        while (end < start->real_count && strcmp(reals[end].name, reals[first].name) == 0)
            end++;
        study(f, (array){start, stop, first, end});
    }
}

vr_lit vr_prove_totals(vr_verification *verification, const vr_formula *formula) {
    finder f = {verification, formula, formula->terms, .proved = VR_TRUE};
    const char *activity = verification->activity;
    verification->activity = "proving facts about totals";
    const vr_step_terms *states = formula->step_terms;
    for (size_t start = 0, stop = 1; start < formula->step_term_count; start = stop++) {
        while (stop < formula->step_term_count && states[stop].side == states[start].side)
            stop++;
        if (states[start].step == VR_NONE)
            study_side(&f, &states[start], &states[stop]);
    }
    vr_solver_free(f.solver);
    verification->activity = activity;
    return f.proved;
}
