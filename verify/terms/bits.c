/* The circuits of binary arithmetic. */
#include "verify/terms/bits.h"

/* Any bit, also below the first or past the sign. */
static vr_lit bit_at(const vr_bits *a, int position) {
    if (position < 0 || a->count == 0)
        return VR_FALSE;
    return a->at[position < a->count ? position : a->count - 1];
}

/* Leaves out repeats of the sign. */
static vr_bits trimmed(vr_bits a) {
    while (a.count > 1 && a.at[a.count - 1] == a.at[a.count - 2])
        a.count--;
    return a;
}

static int longer(const vr_bits *a, const vr_bits *b) {
    return a->count > b->count ? a->count : b->count;
}

/* The bits of a result that has `spare` more than its operands. */
static int room_for(const vr_bits *a, const vr_bits *b, int spare) {
    const int count = longer(a, b) + spare;
    return a->count > 0 && b->count > 0 && count <= VR_MOST_BITS ? count : 0;
}

vr_bits vr_bits_window(const vr_bits *a, int from, int width, bool is_signed) {
    const int count = width + !is_signed;
    vr_bits window = {.count = a->count > 0 && count <= VR_MOST_BITS ? count : 0};
    for (int i = 0; i < window.count; i++)
        window.at[i] = i < width ? bit_at(a, from + i) : VR_FALSE;
    return trimmed(window);
}

vr_lit vr_lit_xor(vr_terms *terms, vr_lit a, vr_lit b) {
    return a < b ? vr_lit_ite(terms, a, vr_lit_not(b), b) : vr_lit_ite(terms, b, vr_lit_not(a), a);
}

vr_bits vr_bits_join(vr_terms *terms, vr_lit (*join)(vr_terms *, vr_lit, vr_lit), const vr_bits *a,
                     const vr_bits *b) {
    vr_bits joined = {.count = room_for(a, b, 0)};
    for (int i = 0; i < joined.count; i++)
        joined.at[i] = join(terms, bit_at(a, i), bit_at(b, i));
    return trimmed(joined);
}

vr_bits vr_bits_ite(vr_terms *terms, vr_lit condition, const vr_bits *a, const vr_bits *b) {
    vr_bits chosen = {.count = room_for(a, b, 0)};
    for (int i = 0; i < chosen.count; i++)
        chosen.at[i] = vr_lit_ite(terms, condition, bit_at(a, i), bit_at(b, i));
    return trimmed(chosen);
}

vr_bits vr_bits_add(vr_terms *terms, const vr_bits *a, const vr_bits *b, bool subtracts) {
    vr_bits sum = {.count = room_for(a, b, 1)};
    vr_lit carry = subtracts ? VR_TRUE : VR_FALSE;
    for (int i = 0; i < sum.count; i++) {
        const vr_lit x = bit_at(a, i);
        const vr_lit y = subtracts ? vr_lit_not(bit_at(b, i)) : bit_at(b, i);
        const vr_lit differ = vr_lit_xor(terms, x, y);
        sum.at[i] = vr_lit_xor(terms, differ, carry);
        carry = vr_lit_ite(terms, differ, carry, x);
    }
    return trimmed(sum);
}

/* Long multiplication, in which the sign of `b` has a negative weight. */
vr_bits vr_bits_multiply(vr_terms *terms, const vr_bits *a, const vr_bits *b, int width) {
    const vr_bits zero = {.count = room_for(a, b, 0) > 0};
    vr_bits product = zero;
    for (int i = 0; i < b->count; i++) {
        if (b->at[i] == VR_FALSE)
            continue;
        const vr_bits shifted = vr_bits_window(a, -i, width, true);
        const vr_bits part = vr_bits_ite(terms, b->at[i], &shifted, &zero);
        const vr_bits sum = vr_bits_add(terms, &product, &part, i + 1 == b->count);
        product = vr_bits_window(&sum, 0, width, true);
    }
    return product;
}

static vr_lit sign_of(const vr_bits *a) {
    return bit_at(a, a->count);
}

static vr_bits negated_if(vr_terms *terms, vr_lit condition, const vr_bits *a) {
    const vr_bits negated = vr_bits_add(terms, &(vr_bits){.count = 1}, a, true);
    return vr_bits_ite(terms, condition, &negated, a);
}

/* Long division of the magnitudes. What is left is always below the divisor, and so as short. */
vr_bits vr_bits_divide(vr_terms *terms, const vr_bits *a, const vr_bits *b, bool remainder) {
    if (room_for(a, b, 3) == 0)
        return (vr_bits){0};
    const vr_bits dividend = negated_if(terms, sign_of(a), a);
    const vr_bits divisor = negated_if(terms, sign_of(b), b);
    vr_bits quotient = {.count = a->count + 1};
    vr_bits left = {.count = 1};
    for (int i = a->count; i-- > 0;) {
        vr_bits doubled = vr_bits_window(&left, -1, b->count + 1, false);
        doubled.at[0] = bit_at(&dividend, i);
        doubled.count += doubled.count == 1; /* 0 had been trimmed to its sign */
        const vr_bits less = vr_bits_add(terms, &doubled, &divisor, true);
        quotient.at[i] = vr_lit_not(sign_of(&less));
        const vr_bits next = vr_bits_ite(terms, quotient.at[i], &less, &doubled);
        left = vr_bits_window(&next, 0, b->count - (sign_of(b) == VR_FALSE), false);
    }
    return remainder ? negated_if(terms, sign_of(a), &left)
                     : negated_if(terms, vr_lit_xor(terms, sign_of(a), sign_of(b)), &quotient);
}

/* The highest bit in which they differ decides, and the sign does so the other way round. */
vr_lit vr_bits_le(vr_terms *terms, const vr_bits *a, const vr_bits *b) {
    const int count = longer(a, b);
    vr_lit ordered = VR_TRUE;
    for (int i = 0; i < count; i++) {
        const vr_lit x = bit_at(a, i);
        const vr_lit y = bit_at(b, i);
        ordered = vr_lit_ite(terms, vr_lit_xor(terms, x, y), i + 1 < count ? y : x, ordered);
    }
    return ordered;
}

vr_lit vr_bits_eq(vr_terms *terms, const vr_bits *a, const vr_bits *b) {
    vr_lit differ = VR_FALSE;
    for (int i = 0; i < longer(a, b); i++)
        differ = vr_lit_or(terms, differ, vr_lit_xor(terms, bit_at(a, i), bit_at(b, i)));
    return vr_lit_not(differ);
}
