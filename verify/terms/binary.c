/* From a number to its bits, and back. Both directions are remembered, by term. */
#include "verify/terms/bits.h"

#include "shared/util/rational.h"

#include <stdlib.h>
#include <string.h>

typedef struct vr_binary {
    vr_bits bits;
    bool is_their_sum;
} vr_binary;

static const vr_bits NO_BITS = {0};
static const vr_bits ZERO = {1, {VR_FALSE}};

static vr_binary *recalled(const vr_terms *terms, vr_term number) {
    return number < terms->binary_count ? terms->binaries[number] : NULL;
}

static bool cover(vr_terms *terms, vr_term number) {
    if (number < terms->binary_count)
        return true;
    const size_t count = 2 * (size_t)number + 1;
    vr_binary **grown = realloc(terms->binaries, count * sizeof(vr_binary *));
    if (!grown)
        return false;
    memset(grown + terms->binary_count, 0, (count - terms->binary_count) * sizeof(vr_binary *));
    terms->binaries = grown;
    terms->binary_count = count;
    return true;
}

static const vr_bits *remember(vr_terms *terms, vr_term number, vr_binary binary) {
    vr_binary *kept = cover(terms, number) ? vr_arena_alloc(&terms->arena, 1, sizeof *kept) : NULL;
    if (!kept) {
        vr_terms_lack_memory(terms);
        return &ZERO;
    }
    *kept = binary;
    terms->binaries[number] = kept;
    return &kept->bits;
}

static int length_of(mpq_srcptr value) {
    const size_t length = mpz_sizeinbase(mpq_numref(value), 2);
    return length < VR_MOST_BITS ? (int)length : VR_MOST_BITS;
}

static vr_bits of_constant(mpq_srcptr value) {
    const int count = length_of(value) + 1;
    vr_bits bits = {.count = vr_rational_is_whole(value) && count <= VR_MOST_BITS ? count : 0};
    for (int i = 0; i < bits.count; i++)
        bits.at[i] = mpz_tstbit(mpq_numref(value), (mp_bitcnt_t)i) ? VR_TRUE : VR_FALSE;
    return bits;
}

/* The bits that its bounds need, sign and all. */
static int width_of(const vr_terms *terms, vr_node node) {
    if (node.low == VR_NO_BOUND || node.high == VR_NO_BOUND)
        return VR_MOST_BITS;
    const int below = length_of(vr_constant_value(terms, node.low));
    const int above = length_of(vr_constant_value(terms, node.high));
    return (below > above ? below : above) + 1;
}

/* What overflows on the way does not matter, since the whole sum fits. */
static vr_bits of_sum(vr_terms *terms, vr_node node) {
    const int width = width_of(terms, node);
    vr_bits sum = *vr_bits_of(terms, node.operands[0]);
    for (uint32_t i = 1; sum.count > 0 && i < node.count; i += 2) {
        const vr_bits *factor = vr_bits_of(terms, node.operands[i]);
        const vr_bits *addend = vr_bits_of(terms, node.operands[i + 1]);
        const vr_bits product = addend->count < factor->count
                                    ? vr_bits_multiply(terms, factor, addend, width)
                                    : vr_bits_multiply(terms, addend, factor, width);
        const vr_bits longer = vr_bits_add(terms, &sum, &product, false);
        sum = vr_bits_window(&longer, 0, width, true);
    }
    return sum;
}

static vr_bits of_cases(vr_terms *terms, vr_node node) {
    vr_bits chosen = ZERO;
    for (uint32_t i = 0; chosen.count > 0 && i < node.count; i += 2) {
        const vr_bits *value = vr_bits_of(terms, node.operands[i + 1]);
        const vr_bits guarded = vr_bits_ite(terms, node.operands[i], value, &ZERO);
        chosen = vr_bits_join(terms, vr_lit_or, &chosen, &guarded);
    }
    return chosen;
}

static vr_bits of_maximum(vr_terms *terms, vr_node node) {
    vr_bits most = *vr_bits_of(terms, node.operands[0]);
    for (uint32_t i = 1; most.count > 0 && i < node.count; i++) {
        const vr_bits *other = vr_bits_of(terms, node.operands[i]);
        most = vr_bits_ite(terms, vr_bits_le(terms, &most, other), other, &most);
    }
    return most;
}

/* The bounds may show that the top bits are all the sign, and what that is. */
static vr_bits within_bounds(const vr_terms *terms, vr_node node, const vr_bits *bits) {
    const bool is_signed =
        node.low == VR_NO_BOUND || mpq_sgn(vr_constant_value(terms, node.low)) < 0;
    return vr_bits_window(bits, 0, width_of(terms, node) - !is_signed, is_signed);
}

const vr_bits *vr_bits_of(vr_terms *terms, vr_term number) {
    if (recalled(terms, number))
        return &recalled(terms, number)->bits;
    const vr_node node = vr_node_of(terms, number);
    const vr_bits bits = node.kind == VR_CONSTANT  ? of_constant(node.value)
                         : node.kind == VR_SUM     ? of_sum(terms, node)
                         : node.kind == VR_CASES   ? of_cases(terms, node)
                         : node.kind == VR_MAXIMUM ? of_maximum(terms, node)
                                                   : NO_BITS;
    return remember(terms, number, (vr_binary){within_bounds(terms, node, &bits), false});
}

vr_term vr_bits_as_number(vr_terms *terms, const vr_bits *a) {
    vr_term sum = VR_ZERO;
    vr_term weight = VR_ONE;
    for (int i = 0; i < a->count; i++) {
        if (i + 1 == a->count)
            weight = vr_constant_multiply(terms, VR_MINUS_ONE, weight);
        sum = vr_combine(terms, VR_ONE, sum, weight, vr_term_ite(terms, a->at[i], VR_ONE, VR_ZERO));
        weight = vr_constant_add(terms, weight, weight);
    }
    if (!vr_is_binary(terms, sum))
        remember(terms, sum, (vr_binary){*a, true});
    return sum;
}

bool vr_is_binary(const vr_terms *terms, vr_term number) {
    return recalled(terms, number) && recalled(terms, number)->is_their_sum;
}
