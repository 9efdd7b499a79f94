/* Symbolic choices: fresh variables, held to their ranges. */
#include "verify/lift/symbolic.h"

#include <stdio.h>

enum { LONGEST_NAME = VR_PLACE_TEXT + 64 };

/* Such as "length[2]", "cpu@3=1" for a value at step 3, or "ideal.start[0]". */
static const char *variable_name(char text[LONGEST_NAME], const vr_key *key, const char *relation,
                                 long value) {
    const vr_place place = vr_place_of(VR_CHOICE, key);
    char name[VR_PLACE_TEXT];
    int used = snprintf(text, LONGEST_NAME, "%s%s", place.side == VR_SIDE_RIVAL ? "ideal." : "",
                        vr_place_text(name, &place, false));
    if (place.step != VR_NONE)
        used += snprintf(text + used, (size_t)(LONGEST_NAME - used), "@%d", place.step);
    if (relation)
        snprintf(text + used, (size_t)(LONGEST_NAME - used), "%s%ld", relation, value);
    return text;
}

static vr_lit fresh_literal(const vr_key *key, const char *relation, long value) {
    char name[LONGEST_NAME];
    return vr_lit_variable(vr_store(), variable_name(name, key, relation, value));
}

static vr_any listed(const vr_key *key, vr_any fresh) {
    vr_formula *formula = vr_current->engine->formula;
    if (!vr_grow(&formula->unknowns, &formula->unknown_capacity, formula->unknown_count,
                 sizeof(vr_unknown)))
        vr_abandon(VR_SYSTEM, "out of memory");
    formula->unknowns[formula->unknown_count++] =
        (vr_unknown){vr_place_of(VR_CHOICE, key),
                     fresh,
                     key->where,
                     .is_decision = vr_current->deciding,
                     .by_rival = vr_current->side == VR_SIDE_RIVAL,
                     .step = vr_current->step,
                     .clauses = formula->clause_count};
    return fresh;
}

static vr_unknown *last_unknown(void) {
    const vr_formula *formula = vr_current->engine->formula;
    return &formula->unknowns[formula->unknown_count - 1];
}

void vr_fresh_numbers(vr_numbers numbers) {
    last_unknown()->numbers = numbers;
}

vr_bool vr_fresh_bool(const vr_key *key) {
    return listed(key, vr_any_bool((vr_bool){fresh_literal(key, NULL, 0)})).truth;
}

vr_num vr_fresh_num(const vr_key *key, const vr_num *low, const vr_num *high) {
    vr_terms *terms = vr_store();
    char name[LONGEST_NAME];
    const vr_num fresh = {
        vr_term_variable(terms, variable_name(name, key, NULL, 0),
                         low ? vr_node_of(terms, low->term).low : VR_NO_BOUND,
                         high ? vr_node_of(terms, high->term).high : VR_NO_BOUND)};
    return listed(key, vr_any_num(fresh)).num;
}

/* Well formed whatever the guard, since terms are folded on that understanding. */
vr_int vr_fresh_one_of(const vr_key *key, int count, const vr_bool *possible) {
    vr_terms *terms = vr_store();
    vr_lit *is = vr_scratch((size_t)count, sizeof *is);
    int last = count - 1;
    while (last > 0 && possible && vr_never(possible[last]))
        last--;
    int options = 0;
    for (int i = 0; i <= last; i++)
        options += !possible || !vr_never(possible[i]);
    vr_lit some = VR_FALSE;
    for (int i = 0; i <= last; i++) {
        if (i < last && possible && vr_never(possible[i]))
            continue;
        is[i] = i == last && options <= 2 ? vr_lit_not(some) : fresh_literal(key, "=", i);
        for (int j = 0; j < i; j++)
            vr_state_encoding(vr_lit_not(vr_lit_and(terms, is[j], is[i])));
        some = vr_lit_or(terms, some, is[i]);
    }
    vr_state_encoding(some);
    return listed(key, vr_any_int((vr_int){vr_small_from_equals(terms, 0, is, (uint32_t)count)}))
        .whole;
}

static vr_int fresh_count(const vr_key *key, long low, long high) {
    if (high - low >= VR_MAX_WIDTH)
        vr_fault(
            key->where,
            "an integer choice may have at most %d values; for a larger quantity choose a double",
            VR_MAX_WIDTH);
    const uint32_t count = high < low ? 1 : (uint32_t)(high - low + 1);
    vr_lit at_least[count];
    at_least[0] = VR_TRUE;
    for (uint32_t i = 1; i < count; i++) {
        at_least[i] = fresh_literal(key, ">=", low + i);
        vr_state_encoding(vr_lit_implies(vr_store(), at_least[i], at_least[i - 1]));
    }
    return listed(key, vr_any_int((vr_int){vr_small_from_order(vr_store(), low, at_least, count)}))
        .whole;
}

void vr_log_choice(const vr_key *key, vr_any value, bool is_cpu) {
    const vr_place place = vr_place_of(VR_CHOICE, key);
    vr_log_put(&place, value, key->where)->is_cpu = is_cpu;
}

vr_logged *vr_chosen_before(const vr_key *key) {
    const vr_place place = vr_place_of(VR_CHOICE, key);
    const bool shared = key->input || (vr_current->starting && vr_current->side == VR_SIDE_RIVAL);
    return shared ? vr_log_find(&place) : NULL;
}

vr_any vr_settle(const vr_key *key, vr_any fresh, bool is_cpu) {
    vr_logged *earlier = vr_chosen_before(key);
    if (!earlier) {
        vr_log_choice(key, fresh, is_cpu);
        return fresh;
    }
    earlier->value = vr_any_ite(earlier->happens, earlier->value, fresh);
    earlier->happens = vr_or(earlier->happens, vr_guard());
    return earlier->value;
}

/* For the unknown that was last made. */
static vr_any settle_choice(const vr_key *key, vr_any fresh, bool is_cpu) {
    last_unknown()->is_choice = true;
    return vr_settle(key, fresh, is_cpu);
}

/* Both ends have the value's kind. A missing one is NULL. */
typedef struct range {
    vr_kind kind;
    const vr_any *low, *high;
} range;

static vr_bool at_most(vr_any a, vr_any b) {
    if (a.kind == VR_KIND_INT && b.kind == VR_KIND_INT)
        return vr_le(a.whole, b.whole);
    return (vr_bool){vr_term_le_spread(vr_store(), vr_any_as_num(a).term, vr_any_as_num(b).term)};
}

static void check_earlier(const vr_key *key, range allowed, const vr_logged *earlier) {
    const vr_bool ends[] = {
        allowed.low ? at_most(*allowed.low, earlier->value) : vr_bool_of(true),
        allowed.high ? at_most(earlier->value, *allowed.high) : vr_bool_of(true),
    };
    for (int i = 0; i < 2; i++)
        vr_require_same_input(key, earlier->value.kind, allowed.kind,
                              vr_implies(earlier->happens, ends[i]));
}

static bool from_file(const vr_key *key, range allowed, vr_any *value) {
    if (!allowed.low || !vr_current->problem->workload)
        return false;
    const vr_num most = allowed.high ? vr_any_as_num(*allowed.high) : vr_num_of(0);
    return vr_from_file(key, allowed.kind, vr_any_as_num(*allowed.low), allowed.high ? &most : NULL,
                        value);
}

/* Whether the choice has its value already, from an earlier one or from a file. */
static bool recall(const vr_key *key, range allowed, vr_any *value) {
    if (vr_is_unshared(key))
        vr_rival_chooses(key, allowed.low && allowed.high
                                  ? vr_not(at_most(*allowed.high, *allowed.low))
                                  : vr_bool_of(true));
    const vr_logged *earlier = vr_chosen_before(key);
    if (earlier)
        check_earlier(key, allowed, earlier);
    if (earlier && vr_never(vr_and(vr_guard(), vr_not(earlier->happens)))) {
        *value = earlier->value;
        return true;
    }
    if (!from_file(key, allowed, value))
        return false;
    *value = vr_settle(key, *value, false);
    return true;
}

static void keep_within(const vr_key *key, range allowed, vr_any value) {
    if (allowed.low)
        vr_state_rule(VR_FROM_CHOICE, key->name, key->where, at_most(*allowed.low, value));
    if (allowed.high)
        vr_state_rule(VR_FROM_CHOICE, key->name, key->where, at_most(value, *allowed.high));
}

static void require_range(const vr_key *key, vr_bool not_empty) {
    if (not_empty.term == VR_TRUE)
        return;
    char *message = vr_scratch(LONGEST_NAME, 1);
    snprintf(message, LONGEST_NAME, "the range of the choice '%s' can be empty", key->name);
    vr_require_at(not_empty, message, key->where);
}

static vr_num choose_num(const vr_key *key, const vr_num *low, const vr_num *high) {
    const vr_any ends[] = {vr_any_num(low ? *low : vr_num_of(0)),
                           vr_any_num(high ? *high : vr_num_of(0))};
    const range allowed = {VR_KIND_NUM, low ? &ends[0] : NULL, high ? &ends[1] : NULL};
    vr_any value;
    if (!recall(key, allowed, &value))
        value = low && high && low->term == high->term
                    ? vr_settle(key, ends[0], false)
                    : settle_choice(key, vr_any_num(vr_fresh_num(key, low, high)), false);
    keep_within(key, allowed, value);
    return value.num;
}

/* The rules from `first` on now end the runs that the assumption did, and must be known to. */
static void stand_for(const vr_clause *assumption, size_t first) {
    vr_formula *formula = vr_current->engine->formula;
    for (size_t i = first; i < formula->clause_count; i++) {
        formula->clauses[i].source = VR_FROM_ASSUMPTION;
        formula->clauses[i].message = assumption->message;
        formula->clauses[i].where = assumption->where;
    }
}

vr_num vr_num_choose(const vr_key *key, vr_num low, vr_num high, vr_num usual, double chance) {
    (void)usual;
    (void)chance;
    /* Where the model has just assumed that the range is not empty, the choice says as much. */
    const vr_clause *last =
        vr_chosen_before(key) || vr_is_unshared(key) ? NULL : vr_retract_rule(vr_le(low, high));
    const vr_clause retracted = last ? *last : (vr_clause){0};
    if (!last)
        require_range(key, vr_le(low, high));
    const size_t first = vr_current->engine->formula->clause_count;
    const vr_num value = choose_num(key, &low, &high);
    if (retracted.source == VR_FROM_ASSUMPTION)
        stand_for(&retracted, first);
    return value;
}

vr_num vr_num_choose_from(const vr_key *key, vr_num low, vr_distribution distribution,
                          vr_num excess) {
    (void)distribution;
    (void)excess;
    return choose_num(key, &low, NULL);
}

vr_num vr_num_choose_any(const vr_key *key) {
    return choose_num(key, NULL, NULL);
}

vr_int vr_int_choose(const vr_key *key, vr_int low, vr_int high, vr_int usual, double chance) {
    (void)usual;
    (void)chance;
    require_range(key, vr_le(low, high));
    const vr_any ends[] = {vr_any_int(low), vr_any_int(high)};
    const range allowed = {VR_KIND_INT, &ends[0], &ends[1]};
    const long least = vr_small_low(vr_store(), low.term);
    const long most = vr_small_high(vr_store(), high.term);
    vr_any value;
    if (!recall(key, allowed, &value))
        value = low.term == high.term
                    ? vr_settle(key, ends[0], false)
                    : settle_choice(key, vr_any_int(fresh_count(key, least, most)), false);
    keep_within(key, allowed, value);
    return value.whole;
}

vr_int vr_choose_cpu(const vr_key *key, int cpus) {
    if (cpus < 1)
        vr_fault(key->where, "the range of the choice '%s' is empty", key->name);
    const vr_any ends[] = {vr_any_int(vr_int_of(0)), vr_any_int(vr_int_of(cpus - 1))};
    vr_any value;
    if (!recall(key, (range){VR_KIND_INT, &ends[0], &ends[1]}, &value)) {
        value = settle_choice(key, vr_any_int(vr_fresh_one_of(key, cpus, NULL)), true);
        vr_fresh_numbers(VR_NUMBERS_CPUS);
    }
    return value.whole;
}

vr_bool vr_choose_bool(const vr_key *key, double chance) {
    (void)chance;
    if (vr_names_edge(key))
        return vr_read_edge(key);
    const vr_any ends[] = {vr_any_int(vr_int_of(0)), vr_any_int(vr_int_of(1))};
    vr_any value;
    if (!recall(key, (range){VR_KIND_BOOL, &ends[0], &ends[1]}, &value))
        value = settle_choice(key, vr_any_bool(vr_fresh_bool(key)), false);
    return value.truth;
}
