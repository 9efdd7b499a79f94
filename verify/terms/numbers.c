/* Numbers that depend on conditions, and comparisons.
 *
 * A merged value is kept as a guarded set of the values that it may take, and a comparison is made
 * value by value, so that many comparisons share few atoms. Inside a sum, or past the limits below,
 * the set is instead one unknown that the solver's bridge defines. */
#include "verify/terms/terms.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_UNKNOWN_VALUES = 6,
    MOST_IN_MAXIMUM = 16,
    MOST_CONSTANT_SUMS = 64,
    MOST_COMPARED_PAIRS = 256
};
enum { MOST_FLAT_CASES = 2 * VR_MAX_WIDTH };

/* A number as factor * (one of `count` guarded values) + offset. */
typedef struct value_set {
    const uint32_t *pairs;
    uint32_t count;
    vr_term factor, offset;
    uint32_t own[2];
} value_set;

static void as_one_value(vr_term term, value_set *set) {
    *set = (value_set){set->own, 1, VR_ONE, VR_ZERO, {VR_TRUE, term}};
}

static void as_value_set(const vr_terms *terms, vr_term term, value_set *set) {
    const vr_node node = vr_node_of(terms, term);
    const bool shifted = node.kind == VR_SUM && node.count == 3;
    const vr_node inner = shifted ? vr_node_of(terms, node.operands[2]) : node;
    as_one_value(term, set);
    if (inner.kind == VR_CASES)
        *set = (value_set){inner.operands,
                           inner.count / 2,
                           shifted ? node.operands[1] : VR_ONE,
                           shifted ? node.operands[0] : VR_ZERO,
                           {0}};
}

static vr_lit guard_at(const value_set *set, size_t i) {
    return set->pairs[2 * i];
}

static vr_term value_at(vr_terms *terms, const value_set *set, size_t i) {
    const vr_term value = set->pairs[2 * i + 1];
    return set->factor == VR_ONE && set->offset == VR_ZERO
               ? value
               : vr_combine(terms, set->factor, value, VR_ONE, set->offset);
}

static int compare_by_value(const void *first, const void *second) {
    const uint32_t *a = first;
    const uint32_t *b = second;
    return a[1] != b[1] ? (a[1] > b[1]) - (a[1] < b[1]) : (a[0] > b[0]) - (a[0] < b[0]);
}

/* Sorts the pairs, joins those of equal value, and drops impossible ones. */
static vr_term make_cases(vr_terms *terms, uint32_t *pairs, uint32_t count) {
    qsort(pairs, count, 2 * sizeof *pairs, compare_by_value);
    uint32_t used = 0;
    bool finite = true;
    for (uint32_t i = 0; i < 2 * count; i += 2) {
        if (pairs[i] == VR_TRUE)
            return pairs[i + 1];
        if (pairs[i] == VR_FALSE)
            continue;
        if (used > 0 && pairs[used - 1] == pairs[i + 1]) {
            pairs[used - 2] = vr_lit_or(terms, pairs[used - 2], pairs[i]);
            continue;
        }
        finite = finite && vr_is_constant(terms, pairs[i + 1]);
        pairs[used++] = pairs[i];
        pairs[used++] = pairs[i + 1];
    }
    if (used <= 2)
        return used == 0 ? VR_ZERO : pairs[1];
    /* With two values, one guard says it all; the older term is the simpler. */
    if (used == 4)
        pairs[pairs[0] < pairs[2] ? 2 : 0] = vr_lit_not(pairs[pairs[0] < pairs[2] ? 0 : 2]);
    if (used > 2 * VR_MAX_WIDTH)
        terms->failure = "a number has more than 4096 cases";
    bool added = false;
    const vr_term cases = vr_intern(terms, VR_CASES, pairs, used, &added);
    if (added) {
        terms->nodes[cases].finite = finite;
        vr_derive_bounds(terms, cases);
    }
    return cases;
}

static uint32_t width_of(const vr_terms *terms, vr_term term) {
    const vr_node *node = &terms->nodes[term];
    return node->kind == VR_CASES ? node->count / 2 : 1;
}

/* Replaces each value that is itself a set by that set's cases. */
static vr_term make_flat_cases(vr_terms *terms, const uint32_t *pairs, uint32_t count) {
    uint32_t flat[2 * MOST_FLAT_CASES];
    uint32_t used = 0;
    for (uint32_t i = 0; i / 2 < count; i += 2) {
        value_set set;
        as_one_value(pairs[i + 1], &set);
        if (width_of(terms, pairs[i + 1]) > 1)
            as_value_set(terms, pairs[i + 1], &set);
        for (uint32_t j = 0; j < set.count; j++) {
            flat[used++] = vr_lit_and(terms, pairs[i], guard_at(&set, j));
            flat[used++] = value_at(terms, &set, j);
        }
    }
    return make_cases(terms, flat, used / 2);
}

vr_term vr_term_cases(vr_terms *terms, const uint32_t *pairs, uint32_t count) {
    uint32_t flat_count = 0;
    bool finite = true;
    for (uint32_t i = 1; i / 2 < count; i += 2) {
        flat_count += width_of(terms, pairs[i]);
        finite = finite && terms->nodes[pairs[i]].finite;
    }
    if (count == 0)
        return VR_ZERO;
    if (flat_count <= MOST_FLAT_CASES && (finite || terms->value_sets)) {
        const vr_term flat = make_flat_cases(terms, pairs, count);
        if (finite || width_of(terms, flat) <= MOST_UNKNOWN_VALUES)
            return flat;
    }
    uint32_t nested[2 * count];
    return make_cases(terms, memcpy(nested, pairs, sizeof nested), count);
}

static vr_term coefficient_in(const vr_terms *terms, vr_term sum, vr_term addend) {
    const vr_node *node = &terms->nodes[sum];
    for (uint32_t i = 1; node->kind == VR_SUM && i < node->count; i += 2)
        if (node->operands[i + 1] == addend)
            return node->operands[i];
    return sum == addend ? VR_ONE : VR_ZERO;
}

/* The unknowns that both numbers add up alike. */
static vr_term shared_part(vr_terms *terms, vr_term a, vr_term b) {
    const vr_node node = vr_node_of(terms, a);
    vr_term shared = VR_ZERO;
    for (uint32_t i = 0; i < (node.kind == VR_SUM ? node.count / 2 : 1); i++) {
        const vr_term addend = node.kind == VR_SUM ? node.operands[2 * i + 2] : a;
        const vr_term coefficient = node.kind == VR_SUM ? node.operands[2 * i + 1] : VR_ONE;
        if (!terms->nodes[addend].finite && coefficient_in(terms, b, addend) == coefficient)
            shared = vr_combine(terms, VR_ONE, shared, coefficient, addend);
    }
    return shared;
}

/* What the arms share stays outside. A total that grows under a condition so remains a sum, which
 * the simplex reasons about as a whole, and does not become a chain of cases. */
vr_term vr_term_ite(vr_terms *terms, vr_lit condition, vr_term a, vr_term b) {
    if (condition <= VR_TRUE || a == b)
        return condition == VR_TRUE ? a : b;
    const vr_term shared = shared_part(terms, a, b);
    const uint32_t pairs[] = {condition, vr_term_sub(terms, a, shared), vr_lit_not(condition),
                              vr_term_sub(terms, b, shared)};
    return vr_term_add(terms, shared, vr_term_cases(terms, pairs, 2));
}

/* x + factor * y. Few constants stay a set of constants, and so may still be multiplied by. */
static vr_term add_scaled(vr_terms *terms, vr_term x, vr_term factor, vr_term y) {
    const uint32_t x_width = width_of(terms, x);
    const uint32_t y_width = width_of(terms, y);
    const uint32_t width = x_width * y_width;
    if (!terms->nodes[x].finite || !terms->nodes[y].finite || width == 1 ||
        (width > MOST_CONSTANT_SUMS && x_width > 1 && y_width > 1))
        return vr_combine(terms, VR_ONE, x, factor, y);
    value_set xs;
    value_set ys;
    as_value_set(terms, x, &xs);
    as_value_set(terms, y, &ys);
    uint32_t pairs[2 * width];
    for (uint32_t k = 0, used = 0; k < width; k++) {
        const uint32_t i = k / y_width;
        const uint32_t j = k % y_width;
        pairs[used++] = vr_lit_and(terms, guard_at(&xs, i), guard_at(&ys, j));
        pairs[used++] =
            vr_combine(terms, VR_ONE, value_at(terms, &xs, i), factor, value_at(terms, &ys, j));
    }
    return make_cases(terms, pairs, width);
}

vr_term vr_term_add(vr_terms *terms, vr_term a, vr_term b) {
    if (a == VR_ZERO || b == VR_ZERO)
        return a == VR_ZERO ? b : a;
    return add_scaled(terms, a, VR_ONE, b);
}

vr_term vr_term_sub(vr_terms *terms, vr_term a, vr_term b) {
    if (b == VR_ZERO || a == b)
        return a == b ? VR_ZERO : a;
    return add_scaled(terms, a, VR_MINUS_ONE, b);
}

vr_term vr_term_scale(vr_terms *terms, vr_term factor, vr_term a) {
    return factor == VR_ONE ? a : add_scaled(terms, VR_ZERO, factor, a);
}

static vr_term reciprocal(vr_terms *terms, vr_term constant) {
    if (constant == VR_ZERO)
        return VR_ZERO;
    mpq_inv(terms->scratch, vr_constant_value(terms, constant));
    return vr_term_constant(terms, terms->scratch);
}

vr_term vr_term_multiply(vr_terms *terms, vr_term factor, vr_term a, bool divide) {
    value_set factors;
    as_value_set(terms, factor, &factors);
    uint32_t pairs[2 * factors.count];
    for (uint32_t i = 0, used = 0; i < factors.count; i++) {
        const vr_term constant = value_at(terms, &factors, i);
        pairs[used++] = guard_at(&factors, i);
        pairs[used++] = vr_term_scale(terms, divide ? reciprocal(terms, constant) : constant, a);
    }
    return vr_term_cases(terms, pairs, factors.count);
}

static int compare_terms(const void *first, const void *second) {
    const uint32_t a = *(const uint32_t *)first;
    const uint32_t b = *(const uint32_t *)second;
    return (a > b) - (a < b);
}

static uint32_t append_operands(const vr_terms *terms, vr_term term, uint32_t *into) {
    const vr_node node = vr_node_of(terms, term);
    const bool spread = node.kind == VR_MAXIMUM && node.count < MOST_IN_MAXIMUM;
    for (uint32_t i = 0; i < (spread ? node.count : 1); i++)
        into[i] = spread ? node.operands[i] : term;
    return spread ? node.count : 1;
}

static vr_term make_maximum(vr_terms *terms, vr_term a, vr_term b) {
    uint32_t operands[2 * MOST_IN_MAXIMUM];
    uint32_t count = append_operands(terms, a, operands);
    count += append_operands(terms, b, operands + count);
    qsort(operands, count, sizeof *operands, compare_terms);
    uint32_t used = 1;
    for (uint32_t i = 1; i < count; i++)
        if (operands[i] != operands[used - 1])
            operands[used++] = operands[i];
    bool added = false;
    const vr_term maximum = vr_intern(terms, VR_MAXIMUM, operands, used, &added);
    if (added)
        vr_derive_bounds(terms, maximum);
    return maximum;
}

vr_term vr_term_max(vr_terms *terms, vr_term a, vr_term b) {
    const vr_term difference = vr_combine(terms, VR_ONE, a, VR_MINUS_ONE, b);
    if (vr_bounds_ordered(terms, difference, VR_ZERO))
        return b;
    if (vr_bounds_ordered(terms, VR_ZERO, difference))
        return a;
    if (terms->nodes[a].finite && terms->nodes[b].finite)
        return vr_term_ite(terms, vr_term_le(terms, a, b), b, a);
    return make_maximum(terms, a, b);
}

vr_term vr_term_min(vr_terms *terms, vr_term a, vr_term b) {
    return vr_term_scale(terms, VR_MINUS_ONE,
                         vr_term_max(terms, vr_term_scale(terms, VR_MINUS_ONE, a),
                                     vr_term_scale(terms, VR_MINUS_ONE, b)));
}

/* Decided by bounds where they suffice. Otherwise scaled so that equal comparisons are one term. */
static vr_lit make_atom(vr_terms *terms, vr_term a, vr_term b) {
    if (vr_is_constant(terms, a) && vr_is_constant(terms, b))
        return vr_bounds_ordered(terms, a, b) ? VR_TRUE : VR_FALSE;
    vr_term difference = vr_combine(terms, VR_ONE, a, VR_MINUS_ONE, b);
    const vr_node node = vr_node_of(terms, difference);
    if (vr_bounds_ordered(terms, difference, VR_ZERO))
        return VR_TRUE;
    if (node.low != VR_NO_BOUND && mpq_sgn(vr_constant_value(terms, node.low)) > 0)
        return VR_FALSE;
    if (node.kind == VR_SUM) {
        mpq_abs(terms->scratch, vr_constant_value(terms, node.operands[1]));
        const vr_term scale = reciprocal(terms, vr_term_constant(terms, terms->scratch));
        difference = vr_combine(terms, scale, difference, VR_ZERO, VR_ZERO);
    }
    bool added = false;
    return 2 * vr_intern(terms, VR_NOT_POSITIVE, &difference, 1, &added);
}

static vr_lit compare_with_set(vr_terms *terms, vr_term a, const value_set *bs) {
    vr_lit holds = VR_TRUE;
    for (uint32_t j = 0; j < bs->count; j++) {
        const vr_lit atom = make_atom(terms, a, value_at(terms, bs, j));
        holds = vr_lit_and(terms, holds, vr_lit_implies(terms, guard_at(bs, j), atom));
    }
    return holds;
}

vr_lit vr_term_le(vr_terms *terms, vr_term a, vr_term b) {
    if (a == b || vr_bounds_ordered(terms, a, b))
        return VR_TRUE;
    value_set as;
    value_set bs;
    as_value_set(terms, a, &as);
    as_value_set(terms, b, &bs);
    if (!terms->value_sets ||
        (as.count > 1 && bs.count > 1 && as.count * bs.count > MOST_COMPARED_PAIRS))
        return make_atom(terms, a, b);
    vr_lit holds = VR_TRUE;
    vr_lit possible = VR_FALSE;
    for (uint32_t i = 0; i < as.count; i++) {
        const vr_lit in_case = compare_with_set(terms, value_at(terms, &as, i), &bs);
        holds = vr_lit_and(terms, holds, vr_lit_implies(terms, guard_at(&as, i), in_case));
        possible |= in_case;
    }
    return possible == VR_FALSE ? VR_FALSE : holds;
}

/* Whether the term is factor * maximum + offset. */
static bool as_extremum(const vr_terms *terms, vr_term term, vr_node *maximum, vr_term *factor,
                        vr_term *offset) {
    const vr_node node = vr_node_of(terms, term);
    const bool shifted = node.kind == VR_SUM && node.count == 3;
    *maximum = shifted ? vr_node_of(terms, node.operands[2]) : node;
    *factor = shifted ? node.operands[1] : VR_ONE;
    *offset = shifted ? node.operands[0] : VR_ZERO;
    return maximum->kind == VR_MAXIMUM;
}

static vr_lit le_by_operands(vr_terms *terms, vr_term a, vr_term b, int depth) {
    vr_node maximum;
    vr_term factor;
    vr_term offset;
    const bool left = as_extremum(terms, a, &maximum, &factor, &offset);
    if (depth == 0 || !(left || as_extremum(terms, b, &maximum, &factor, &offset)))
        return vr_term_le(terms, a, b);
    const bool needs_all = left == (mpq_sgn(vr_constant_value(terms, factor)) > 0);
    vr_lit holds = needs_all ? VR_TRUE : VR_FALSE;
    for (uint32_t i = 0; i < maximum.count; i++) {
        const vr_term part = vr_combine(terms, factor, maximum.operands[i], VR_ONE, offset);
        const vr_lit ordered = le_by_operands(terms, left ? part : a, left ? b : part, depth - 1);
        holds = (needs_all ? vr_lit_and : vr_lit_or)(terms, holds, ordered);
    }
    return holds;
}

vr_lit vr_term_le_spread(vr_terms *terms, vr_term a, vr_term b) {
    return le_by_operands(terms, a, b, terms->value_sets ? 2 : 0);
}

vr_lit vr_term_eq(vr_terms *terms, vr_term a, vr_term b) {
    return vr_lit_and(terms, vr_term_le(terms, a, b), vr_term_le(terms, b, a));
}
