/* Linear combinations, and the constant bounds of numbers. */
#include "verify/terms/terms.h"

vr_term vr_constant_add(vr_terms *terms, vr_term a, vr_term b) {
    if (a == VR_ZERO || b == VR_ZERO)
        return a == VR_ZERO ? b : a;
    mpq_add(terms->scratch, vr_constant_value(terms, a), vr_constant_value(terms, b));
    return vr_term_constant(terms, terms->scratch);
}

vr_term vr_constant_multiply(vr_terms *terms, vr_term a, vr_term b) {
    if (a == VR_ZERO || b == VR_ZERO)
        return VR_ZERO;
    if (a == VR_ONE || b == VR_ONE)
        return a == VR_ONE ? b : a;
    mpq_mul(terms->scratch, vr_constant_value(terms, a), vr_constant_value(terms, b));
    return vr_term_constant(terms, terms->scratch);
}

/* Any number, laid out as a sum's operands. `own` is room for one that is not a sum. */
static const uint32_t *as_sum(const vr_terms *terms, vr_term term, uint32_t own[3],
                              uint32_t *count) {
    const vr_node node = vr_node_of(terms, term);
    if (node.kind == VR_SUM) {
        *count = node.count;
        return node.operands;
    }
    *count = node.kind == VR_CONSTANT ? 1 : 3;
    own[0] = node.kind == VR_CONSTANT ? term : VR_ZERO;
    own[1] = VR_ONE;
    own[2] = term;
    return own;
}

static vr_term make_sum(vr_terms *terms, const uint32_t *operands, uint32_t count) {
    if (count == 1)
        return operands[0];
    if (count == 3 && operands[0] == VR_ZERO && operands[1] == VR_ONE)
        return operands[2];
    if (count > 2 * VR_MAX_WIDTH) {
        terms->failure = "a sum has more than 4096 unknowns";
        return VR_ZERO;
    }
    bool added = false;
    const vr_term sum = vr_intern(terms, VR_SUM, operands, count, &added);
    if (added)
        vr_derive_bounds(terms, sum);
    return sum;
}

vr_term vr_combine(vr_terms *terms, vr_term a, vr_term x, vr_term b, vr_term y) {
    uint32_t own_x[3];
    uint32_t own_y[3];
    uint32_t x_count = 0;
    uint32_t y_count = 0;
    const uint32_t *xs = as_sum(terms, x, own_x, &x_count);
    const uint32_t *ys = as_sum(terms, y, own_y, &y_count);
    uint32_t merged[x_count + y_count];
    merged[0] = vr_constant_add(terms, vr_constant_multiply(terms, a, xs[0]),
                                vr_constant_multiply(terms, b, ys[0]));
    uint32_t count = 1;
    for (uint32_t i = 1, j = 1; i < x_count || j < y_count;) {
        const vr_term next_x = i < x_count ? xs[i + 1] : UINT32_MAX;
        const vr_term next_y = j < y_count ? ys[j + 1] : UINT32_MAX;
        const bool in_x = i < x_count && next_x <= next_y;
        const bool in_y = j < y_count && next_y <= next_x;
        const vr_term from_x = in_x ? vr_constant_multiply(terms, a, xs[i]) : VR_ZERO;
        const vr_term from_y = in_y ? vr_constant_multiply(terms, b, ys[j]) : VR_ZERO;
        const vr_term coefficient = vr_constant_add(terms, from_x, from_y);
        if (coefficient != VR_ZERO) {
            merged[count++] = coefficient;
            merged[count++] = next_x < next_y ? next_x : next_y;
        }
        i += in_x ? 2 : 0;
        j += in_y ? 2 : 0;
    }
    return make_sum(terms, merged, count);
}

bool vr_bounds_ordered(const vr_terms *terms, vr_term a, vr_term b) {
    const vr_term high = terms->nodes[a].high;
    const vr_term low = terms->nodes[b].low;
    return high != VR_NO_BOUND && low != VR_NO_BOUND &&
           mpq_cmp(vr_constant_value(terms, high), vr_constant_value(terms, low)) <= 0;
}

static vr_term bound_of(const vr_terms *terms, vr_term term, bool upper) {
    return upper ? terms->nodes[term].high : terms->nodes[term].low;
}

static vr_term sum_bound(vr_terms *terms, vr_node sum, bool upper) {
    mpq_t total;
    mpq_init(total);
    mpq_set(total, vr_constant_value(terms, sum.operands[0]));
    vr_term bound = VR_ZERO;
    for (uint32_t i = 1; i < sum.count && bound != VR_NO_BOUND; i += 2) {
        mpq_srcptr coefficient = vr_constant_value(terms, sum.operands[i]);
        bound = bound_of(terms, sum.operands[i + 1], upper == (mpq_sgn(coefficient) > 0));
        if (bound != VR_NO_BOUND) {
            mpq_mul(terms->scratch, coefficient, vr_constant_value(terms, bound));
            mpq_add(total, total, terms->scratch);
        }
    }
    if (bound != VR_NO_BOUND)
        bound = vr_term_constant(terms, total);
    mpq_clear(total);
    return bound;
}

/* The loosest bound among the values that a term may take. */
static vr_term loosest_bound(const vr_terms *terms, vr_node node, bool upper) {
    const uint32_t stride = node.kind == VR_CASES ? 2 : 1;
    vr_term loosest = VR_NO_BOUND;
    for (uint32_t i = stride - 1; i < node.count; i += stride) {
        const vr_term bound = bound_of(terms, node.operands[i], upper);
        if (bound == VR_NO_BOUND)
            return VR_NO_BOUND;
        if (loosest == VR_NO_BOUND || vr_bounds_ordered(terms, loosest, bound) == upper)
            loosest = bound;
    }
    return loosest;
}

static vr_term greatest_lower_bound(const vr_terms *terms, vr_node maximum) {
    vr_term greatest = VR_NO_BOUND;
    for (uint32_t i = 0; i < maximum.count; i++) {
        const vr_term bound = terms->nodes[maximum.operands[i]].low;
        if (bound != VR_NO_BOUND &&
            (greatest == VR_NO_BOUND || vr_bounds_ordered(terms, greatest, bound)))
            greatest = bound;
    }
    return greatest;
}

void vr_derive_bounds(vr_terms *terms, vr_term term) {
    const vr_node node = vr_node_of(terms, term);
    const vr_term high =
        node.kind == VR_SUM ? sum_bound(terms, node, true) : loosest_bound(terms, node, true);
    const vr_term low = node.kind == VR_SUM     ? sum_bound(terms, node, false)
                        : node.kind == VR_CASES ? loosest_bound(terms, node, false)
                                                : greatest_lower_bound(terms, node);
    terms->nodes[term].low = low;
    terms->nodes[term].high = high;
}
