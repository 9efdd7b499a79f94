/* Small integers as Booleans. Equality uses the one-hot form, and order and sums the unary one, so
 * a model made of counts needs no arithmetic at all. */
#include "verify/terms/terms.h"

static uint32_t value_count(const vr_terms *terms, vr_term a) {
    return vr_is_constant(terms, a) ? 1 : terms->nodes[a].count / 2;
}

long vr_small_low(const vr_terms *terms, vr_term a) {
    const vr_term low = vr_is_constant(terms, a) ? a : terms->nodes[a].operands[0];
    return mpz_get_si(mpq_numref(vr_constant_value(terms, low)));
}

long vr_small_high(const vr_terms *terms, vr_term a) {
    return vr_small_low(terms, a) + value_count(terms, a) - 1;
}

vr_lit vr_small_is(const vr_terms *terms, vr_term a, long value) {
    const long offset = value - vr_small_low(terms, a);
    if (offset < 0 || offset >= value_count(terms, a))
        return VR_FALSE;
    return vr_is_constant(terms, a) ? VR_TRUE : terms->nodes[a].operands[1 + 2 * offset];
}

vr_lit vr_small_at_least(const vr_terms *terms, vr_term a, long value) {
    const long offset = value - vr_small_low(terms, a);
    if (offset <= 0 || offset >= value_count(terms, a))
        return offset <= 0 ? VR_TRUE : VR_FALSE;
    return terms->nodes[a].operands[2 + 2 * offset];
}

/* The number of values from low to high, or 1 after a failure. */
static uint32_t span(vr_terms *terms, long low, long high) {
    if (high - low < VR_MAX_WIDTH)
        return (uint32_t)(high - low + 1);
    terms->failure = "a vr_int spans more than 4096 values; use a vr_num";
    return 1;
}

/* Leaves out impossible values at either end. */
static vr_term make(vr_terms *terms, long low, const vr_lit *is, const vr_lit *at_least,
                    uint32_t count) {
    uint32_t first = 0;
    while (first + 1 < count && (is[first] == VR_FALSE || at_least[first + 1] == VR_TRUE))
        first++;
    while (count > first + 1 && (is[count - 1] == VR_FALSE || at_least[count - 1] == VR_FALSE))
        count--;
    uint32_t operands[1 + 2 * (count - first)];
    uint32_t used = 0;
    operands[used++] = vr_term_whole(terms, low + first);
    if (count - first == 1)
        return operands[0];
    for (uint32_t i = first; i < count; i++) {
        operands[used++] = is[i];
        operands[used++] = i == first ? VR_TRUE : at_least[i];
    }
    bool added = false;
    return vr_intern(terms, VR_SMALL_INTEGER, operands, used, &added);
}

vr_term vr_small_from_equals(vr_terms *terms, long low, const vr_lit *is, uint32_t count) {
    count = span(terms, 1, count);
    vr_lit at_least[count];
    vr_lit above = VR_FALSE;
    for (uint32_t i = count; i-- > 0;)
        at_least[i] = above = i == 1 ? vr_lit_not(is[0]) : vr_lit_or(terms, above, is[i]);
    return make(terms, low, is, at_least, count);
}

vr_term vr_small_from_order(vr_terms *terms, long low, const vr_lit *at_least, uint32_t count) {
    count = span(terms, 1, count);
    vr_lit is[count];
    for (uint32_t i = 0; i < count; i++)
        is[i] =
            vr_lit_and(terms, at_least[i], i + 1 < count ? vr_lit_not(at_least[i + 1]) : VR_TRUE);
    return make(terms, low, is, at_least, count);
}

/* sign * a + offset, which keeps both forms as they are. */
static vr_term transform(vr_terms *terms, vr_term a, long sign, long offset) {
    const uint32_t count = value_count(terms, a);
    const long first = sign > 0 ? vr_small_low(terms, a) : vr_small_high(terms, a);
    vr_lit is[count];
    vr_lit at_least[count];
    for (uint32_t i = 0; i < count; i++) {
        const long value = first + sign * i;
        is[i] = vr_small_is(terms, a, value);
        at_least[i] = sign > 0 ? vr_small_at_least(terms, a, value)
                               : vr_lit_not(vr_small_at_least(terms, a, value + 1));
    }
    return make(terms, sign * first + offset, is, at_least, count);
}

vr_term vr_small_negate(vr_terms *terms, vr_term a) {
    return transform(terms, a, -1, 0);
}

/* Whether a + b >= total: the narrower operand selects the threshold that the other must reach.
 * A chain of selections has half the terms of a disjunction over the ways to split the total. */
static vr_lit sum_at_least(vr_terms *terms, vr_term a, vr_term b, long total) {
    if (value_count(terms, a) > value_count(terms, b))
        return sum_at_least(terms, b, a, total);
    vr_lit reached = vr_small_at_least(terms, b, total - vr_small_low(terms, a));
    for (long part = vr_small_low(terms, a) + 1;
         part <= vr_small_high(terms, a) && reached != VR_TRUE; part++)
        reached = vr_lit_ite(terms, vr_small_at_least(terms, a, part),
                             vr_small_at_least(terms, b, total - part), reached);
    return reached;
}

vr_term vr_small_add(vr_terms *terms, vr_term a, vr_term b) {
    if (vr_is_constant(terms, a))
        return transform(terms, b, 1, vr_small_low(terms, a));
    if (vr_is_constant(terms, b))
        return transform(terms, a, 1, vr_small_low(terms, b));
    const long low = vr_small_low(terms, a) + vr_small_low(terms, b);
    const uint32_t count = span(terms, low, vr_small_high(terms, a) + vr_small_high(terms, b));
    vr_lit at_least[count];
    for (uint32_t i = 0; i < count; i++)
        at_least[i] = sum_at_least(terms, a, b, low + i);
    return vr_small_from_order(terms, low, at_least, count);
}

static long lesser(long a, long b) {
    return a < b ? a : b;
}

static long greater(long a, long b) {
    return a > b ? a : b;
}

static vr_term extreme(vr_terms *terms, vr_term a, vr_term b, long (*select)(long, long),
                       vr_lit (*join)(vr_terms *, vr_lit, vr_lit)) {
    const long low = select(vr_small_low(terms, a), vr_small_low(terms, b));
    const uint32_t count =
        span(terms, low, select(vr_small_high(terms, a), vr_small_high(terms, b)));
    vr_lit at_least[count];
    for (uint32_t i = 0; i < count; i++)
        at_least[i] =
            join(terms, vr_small_at_least(terms, a, low + i), vr_small_at_least(terms, b, low + i));
    return vr_small_from_order(terms, low, at_least, count);
}

static bool never_above(const vr_terms *terms, vr_term a, vr_term b) {
    return a == b || vr_small_high(terms, a) <= vr_small_low(terms, b);
}

vr_term vr_small_min(vr_terms *terms, vr_term a, vr_term b) {
    if (never_above(terms, a, b) || never_above(terms, b, a))
        return never_above(terms, a, b) ? a : b;
    return extreme(terms, a, b, lesser, vr_lit_and);
}

vr_term vr_small_max(vr_terms *terms, vr_term a, vr_term b) {
    if (never_above(terms, a, b) || never_above(terms, b, a))
        return never_above(terms, a, b) ? b : a;
    return extreme(terms, a, b, greater, vr_lit_or);
}

vr_term vr_small_ite(vr_terms *terms, vr_lit condition, vr_term a, vr_term b) {
    if (condition <= VR_TRUE || a == b)
        return condition == VR_TRUE ? a : b;
    const long low = lesser(vr_small_low(terms, a), vr_small_low(terms, b));
    const uint32_t count =
        span(terms, low, greater(vr_small_high(terms, a), vr_small_high(terms, b)));
    vr_lit is[count];
    vr_lit at_least[count];
    for (uint32_t i = 0; i < count; i++) {
        is[i] = vr_lit_ite(terms, condition, vr_small_is(terms, a, low + i),
                           vr_small_is(terms, b, low + i));
        at_least[i] = vr_lit_ite(terms, condition, vr_small_at_least(terms, a, low + i),
                                 vr_small_at_least(terms, b, low + i));
    }
    return make(terms, low, is, at_least, count);
}

vr_lit vr_small_le(vr_terms *terms, vr_term a, vr_term b) {
    if (a == b)
        return VR_TRUE;
    return vr_lit_not(sum_at_least(terms, a, vr_small_negate(terms, b), 1));
}

vr_lit vr_small_eq(vr_terms *terms, vr_term a, vr_term b) {
    vr_lit equal = a == b ? VR_TRUE : VR_FALSE;
    for (long value = vr_small_low(terms, a); value <= vr_small_high(terms, a); value++)
        equal = vr_lit_or(
            terms, equal,
            vr_lit_and(terms, vr_small_is(terms, a, value), vr_small_is(terms, b, value)));
    return equal;
}

vr_term vr_small_as_number(vr_terms *terms, vr_term a) {
    const uint32_t count = value_count(terms, a);
    const long low = vr_small_low(terms, a);
    uint32_t pairs[2 * count];
    for (uint32_t i = 0, used = 0; i < count; i++) {
        pairs[used++] = vr_small_is(terms, a, low + i);
        pairs[used++] = vr_term_whole(terms, low + i);
    }
    return vr_term_cases(terms, pairs, count);
}
