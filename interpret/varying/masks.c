#include "interpret/varying/masks.h"

#include "interpret/numbers.h"
#include "verify/lift/symbolic.h"
#include "verify/terms/bits.h"

/* A result with FEW_UNKNOWNS among its bits is spelt out at once, and one with up to MOST_UNKNOWNS
 * when it has to be. Operands with FEW_PAIRS of values are left to be combined pair by pair. */
enum { FEW_UNKNOWNS = 5, MOST_UNKNOWNS = 11, FEW_PAIRS = 64 };

static bool is_mask(vr_datum a) {
    return a.form == VR_FORM_WIDE && vr_is_binary(vr_store(), a.num.term);
}

static const vr_bits *bits_of(vr_datum a) {
    return vr_bits_of(vr_store(), vr_as_wide(a).term);
}

/* The different truth values among some bits. */
typedef struct unknowns {
    int count;
    vr_term at[VR_MOST_BITS];
} unknowns;

static int position_in(const unknowns *among, vr_lit bit) {
    int position = 0;
    while (position < among->count && among->at[position] != vr_lit_term(bit))
        position++;
    return position;
}

static unknowns unknowns_of(const vr_bits *bits) {
    unknowns found = {0};
    for (int i = 0; i < bits->count; i++)
        if (bits->at[i] > VR_TRUE && position_in(&found, bits->at[i]) == found.count)
            found.at[found.count++] = vr_lit_term(bits->at[i]);
    return found;
}

/* The case in which unknown number i has the value of bit i of `setting`. */
static struct vr_case case_of(const vr_bits *bits, const unknowns *among, unsigned setting) {
    vr_lit when = VR_TRUE;
    for (int i = among->count; i-- > 0;)
        when = vr_lit_and(vr_store(), when, 2 * among->at[i] + (~setting >> i & 1));
    vr_integer value = 0;
    for (int i = bits->count; i-- > 0;) {
        const vr_lit bit = bits->at[i];
        const bool set = (bit > VR_TRUE && setting >> position_in(among, bit) & 1) != (bit & 1);
        value = i + 1 == bits->count ? -(vr_integer)set : 2 * value + set;
    }
    return (struct vr_case){{when}, vr_whole(value)};
}

/* A sum that is yet to be wrapped may be beyond what a constant can hold. */
static bool fits_constant(const vr_bits *bits) {
    return bits->count <= 64 || (bits->count == 65 && bits->at[64] == VR_FALSE);
}

static vr_datum from_bits(const vr_bits *bits, int most_unknowns) {
    const unknowns among = unknowns_of(bits);
    if (among.count > most_unknowns || !fits_constant(bits))
        return vr_from_wide((vr_num){vr_bits_as_number(vr_store(), bits)});
    vr_cases *cases = vr_new_cases((size_t)1 << among.count);
    for (unsigned setting = 0; setting < 1U << among.count; setting++) {
        cases->at[cases->count] = case_of(bits, &among, setting);
        cases->count += !vr_is_false(cases->at[cases->count].when);
    }
    return vr_from_integer_cases(cases);
}

static bool give(vr_bits bits, vr_datum *result) {
    if (bits.count > 0)
        *result = from_bits(&bits, FEW_UNKNOWNS);
    return bits.count > 0;
}

vr_datum vr_unmasked(vr_datum a) {
    return is_mask(a) ? from_bits(bits_of(a), MOST_UNKNOWNS) : a;
}

/* How many values it may have, as far as VR_MAX_WIDTH. */
static vr_integer values_of(vr_datum a) {
    if (a.form == VR_FORM_WIDE && vr_has_cases(a.num))
        return vr_node_of(vr_store(), a.num.term).count / 2;
    return vr_width_of(a) < VR_MAX_WIDTH ? vr_width_of(a) : VR_MAX_WIDTH;
}

/* Spelling out a quotient keeps a number's order, which is worth more than its bits. */
static bool is_better_divided(vr_datum a, vr_integer divisor) {
    return !is_mask(a) && vr_width_of(a) / divisor < VR_MAX_WIDTH / 2;
}

/* Whether the results would be too many to spell out. */
static bool suits_long_division(vr_datum a, vr_datum b) {
    if (a.form != VR_FORM_WIDE || vr_has_cases(a.num))
        return is_mask(b);
    return vr_varies(b) || vr_integer_of(b) <= 0 ? vr_width_of(a) >= VR_MAX_WIDTH || is_mask(a)
                                                 : !is_better_divided(a, vr_integer_of(b));
}

static bool suits_bits(vr_operation code, vr_datum a, vr_datum b) {
    if (code == VR_OP_DIVIDE || code == VR_OP_REMAINDER)
        return suits_long_division(a, b);
    if (is_mask(a) || is_mask(b))
        return true;
    if (code <= VR_OP_MULTIPLY || values_of(a) * values_of(b) <= FEW_PAIRS)
        return false;
    if (vr_varies(b))
        return true;
    const vr_integer constant = vr_integer_of(b);
    if (code == VR_OP_SHIFT_RIGHT && constant >= 0 && constant < 64)
        return !is_better_divided(a, (vr_integer)1 << constant);
    if (code == VR_OP_AND && constant > 0 && (constant & (constant + 1)) == 0)
        return !is_better_divided(a, constant + 1);
    return code >= VR_OP_AND;
}

static vr_bits in_type(const vr_bits *a, int from, const vr_type *type) {
    return vr_bits_window(a, from, 8 * type->size, type->kind == VR_TYPE_SIGNED);
}

static vr_bits shifted(vr_machine *m, vr_operation code, const vr_type *type, const vr_bits *a,
                       vr_datum by) {
    const vr_cases *counts = vr_cases_of(m, by);
    vr_bits result = {0};
    for (int i = 0; i < counts->count; i++) {
        const struct vr_case *each = &counts->at[i];
        vr_datum ignored;
        const char *problem = vr_whole_arithmetic(code, type, vr_whole(0), each->value, &ignored);
        if (problem)
            vr_demand(m, vr_not(each->when), problem);
        const int count = problem ? 0 : (int)each->value.whole;
        const vr_bits moved = in_type(a, code == VR_OP_SHIFT_LEFT ? -count : count, type);
        result = i == 0 ? moved : vr_bits_ite(vr_store(), each->when.term, &moved, &result);
    }
    return result;
}

/* A signed product is exact, so that it can be seen to overflow. */
static vr_bits product(const vr_type *type, const vr_bits *a, const vr_bits *b) {
    if (unknowns_of(a).count < unknowns_of(b).count)
        return product(type, b, a);
    const int width = type->kind == VR_TYPE_SIGNED ? a->count + b->count : 8 * type->size;
    const vr_bits bits = vr_bits_multiply(vr_store(), a, b, width);
    return type->kind == VR_TYPE_SIGNED ? bits : in_type(&bits, 0, type);
}

static vr_bool is_constant(const vr_bits *a, vr_integer value) {
    return (vr_bool){vr_bits_eq(vr_store(), a, bits_of(vr_whole(value)))};
}

/* C leaves a remainder undefined too where the quotient overflows. */
static vr_bits divided(vr_machine *m, vr_operation code, const vr_type *type, const vr_bits *a,
                       const vr_bits *b) {
    if (a->count == 0 || b->count == 0)
        return (vr_bits){0};
    vr_demand(m, vr_not(is_constant(b, 0)), "division by zero");
    if (type->kind == VR_TYPE_SIGNED)
        vr_demand(m, vr_not(vr_and(is_constant(a, vr_least_of(type)), is_constant(b, -1))),
                  VR_OVERFLOW);
    const vr_bits bits = vr_bits_divide(vr_store(), a, b, code == VR_OP_REMAINDER);
    return in_type(&bits, 0, type);
}

bool vr_mask_arithmetic(vr_machine *m, vr_operation code, const vr_type *type, vr_datum a,
                        vr_datum b, vr_datum *result) {
    if (!suits_bits(code, a, b))
        return false;
    if (code == VR_OP_SHIFT_LEFT || code == VR_OP_SHIFT_RIGHT)
        return give(shifted(m, code, type, bits_of(a), b), result);
    const vr_bits *x = bits_of(a);
    const vr_bits *y = bits_of(b);
    if (code == VR_OP_DIVIDE || code == VR_OP_REMAINDER)
        return give(divided(m, code, type, x, y), result);
    if (code == VR_OP_MULTIPLY)
        return give(product(type, x, y), result);
    if (code <= VR_OP_SUBTRACT)
        return give(vr_bits_add(vr_store(), x, y, code == VR_OP_SUBTRACT), result);
    return give(vr_bits_join(vr_store(),
                             code == VR_OP_AND  ? vr_lit_and
                             : code == VR_OP_OR ? vr_lit_or
                                                : vr_lit_xor,
                             x, y),
                result);
}

bool vr_mask_wrap(vr_datum a, const vr_type *type, vr_datum *result) {
    const bool is_listed = a.form != VR_FORM_WIDE || vr_has_cases(a.num);
    return !is_listed && !is_better_divided(a, (vr_integer)1 << (8 * type->size)) &&
           give(in_type(bits_of(a), 0, type), result);
}

static bool have_bits(vr_datum a, vr_datum b) {
    return (is_mask(a) || is_mask(b)) && bits_of(a)->count > 0 && bits_of(b)->count > 0;
}

bool vr_mask_compare(vr_operation code, vr_datum a, vr_datum b, vr_bool *result) {
    if (!have_bits(a, b))
        return false;
    const vr_bits *x = bits_of(a);
    result->term = (code == VR_OP_EQUAL ? vr_bits_eq : vr_bits_le)(vr_store(), x, bits_of(b));
    return true;
}

bool vr_mask_merge(vr_bool condition, vr_datum a, vr_datum b, vr_datum *result) {
    if (!have_bits(a, b))
        return false;
    const vr_bits *x = bits_of(a);
    return give(vr_bits_ite(vr_store(), condition.term, x, bits_of(b)), result);
}
