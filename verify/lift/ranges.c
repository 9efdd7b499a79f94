/* Narrows the state's integers to the values that runs can give them.
 *
 * A term's range is worked out from its operands' alone, so a queue that grows and shrinks seems to
 * widen with every step, and all that is computed from it is spelt out for values that it never
 * has. After each step CaDiCaL is asked which values are possible. Only what it proves is used. */
#include "shared/engine/cells.h"
#include "verify/lift/symbolic.h"
#include "verify/sat/sat.h"

/* Effort is in Z3's units. */
enum { NARROW_ENOUGH = 12, EFFORT = 400000, MOST_GIVEN_UP = 8 };
/* Each question costs time in the size of the formula, however easy it is. */
enum { MOST_TERMS_ASKED_ABOUT = 2000000 };

typedef struct vr_ranges {
    vr_sat *solver; /* NULL once it is of no more use */
    size_t clauses; /* that it has seen */
    int given_up;
    size_t asked;        /* terms, over all questions */
    long *left_until[2]; /* by side and cell: the width up to which asking is not worth it */
} vr_ranges;

static void stop_narrowing(vr_ranges *ranges) {
    vr_sat_free(ranges->solver);
    ranges->solver = NULL;
}

/* Assumptions are left out, so that the formula without them is still the model's. An obligation is
 * proved from what comes before it, and so may be relied on by what comes after. */
static void tell_clauses(vr_ranges *ranges) {
    const vr_formula *formula = vr_current->engine->formula;
    for (; ranges->solver && ranges->clauses < formula->clause_count; ranges->clauses++) {
        const vr_clause *clause = &formula->clauses[ranges->clauses];
        const bool holds = clause->kind == VR_OBLIGATION ||
                           (clause->kind == VR_RULE && clause->source != VR_FROM_ASSUMPTION);
        if (holds && !vr_sat_prepare(ranges->solver, &clause->holds, 1, NULL, 0))
            stop_narrowing(ranges);
    }
}

static bool is_impossible(vr_ranges *ranges, vr_bool condition) {
    vr_check_stop();
    tell_clauses(ranges);
    if (!ranges->solver)
        return false;
    const bool finite = vr_sat_prepare(ranges->solver, NULL, 0, &condition.term, 1);
    const vr_check outcome = finite ? vr_sat_check(ranges->solver, EFFORT) : VR_GAVE_UP;
    ranges->asked += vr_store()->count;
    if (!finite || ranges->asked > MOST_TERMS_ASKED_ABOUT ||
        (outcome == VR_GAVE_UP && ++ranges->given_up == MOST_GIVEN_UP))
        stop_narrowing(ranges);
    return outcome == VR_UNSAT;
}

/* A value that it is proved not to exceed. Most integers reach the top of their range, so that is
 * tried first. */
static long proved_top(vr_ranges *ranges, vr_int value) {
    long low = vr_small_low(vr_store(), value.term);
    long high = vr_small_high(vr_store(), value.term);
    for (long tried = high; low < high; tried = high - (high - low - 1) / 2)
        if (is_impossible(ranges, vr_ge(value, vr_int_of(tried))))
            high = tried - 1;
        else
            low = tried;
    return high;
}

static long width_of(vr_int value) {
    return vr_small_high(vr_store(), value.term) - vr_small_low(vr_store(), value.term) + 1;
}

static void narrow(vr_ranges *ranges, const vr_state_cell *cell, long *left_until) {
    vr_any value;
    if (cell->kind != VR_KIND_INT || cell->is_pointer || !vr_cell_get(cell, &value))
        return;
    const long width = width_of(value.whole);
    /* One that widens by a single value in a step is most likely a true count. */
    if (width <= NARROW_ENOUGH || width <= *left_until) {
        *left_until = width < *left_until ? *left_until : width + 1;
        return;
    }
    const vr_int capped = vr_min(value.whole, vr_int_of(proved_top(ranges, value.whole)));
    const vr_int narrowed = vr_max(capped, vr_int_of(-proved_top(ranges, vr_sub(0, capped))));
    *left_until = 4 * width_of(narrowed) > 3 * width ? 2 * width : 0;
    if (width_of(narrowed) == width)
        return;
    vr_cell_set(cell, vr_any_int(narrowed));
    vr_current->engine->formula->narrowed = true;
}

void vr_narrow_state(const vr_state *s) {
    struct vr_engine *engine = vr_current->engine;
    if (!vr_enabled(VR_RANGES) || vr_current->schedule || vr_in_induction(vr_current))
        return;
    if (!engine->ranges) {
        engine->ranges = vr_scratch(1, sizeof *engine->ranges);
        engine->ranges->solver = vr_sat_new(vr_store(), 0);
    }
    vr_ranges *ranges = engine->ranges;
    if (!ranges->solver)
        return;
    const vr_cells *cells = vr_cells_so_far(s);
    long **left_until = &ranges->left_until[vr_current->side == VR_SIDE_RIVAL];
    if (!*left_until)
        *left_until = vr_scratch((size_t)cells->count + 1, sizeof(long));
    for (int i = 0; i < cells->count && ranges->solver; i++)
        narrow(ranges, &cells->cell[i], &(*left_until)[i]);
}

void vr_ranges_free(vr_ranges *ranges) {
    if (ranges)
        stop_narrowing(ranges);
}
