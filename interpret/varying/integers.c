/* C's arithmetic on integers that vary. Sums, comparisons and masks have circuits of their own, and
 * all else is worked out for each pair of values by the code that does it for constants. */
#include "interpret/varying/varying.h"

#include "interpret/numbers.h"
#include "interpret/varying/masks.h"
#include "verify/terms/terms.h"

enum { LARGEST_ADDER = 10000, MOST_PAIRS = 1 << 16 };

static bool is_linear(vr_datum a) {
    return a.form == VR_FORM_WIDE && !vr_has_cases(a.num);
}

static bool fits(vr_datum a, const vr_type *type) {
    vr_integer low = 0;
    vr_integer high = 0;
    return vr_range_of(a, &low, &high) && low >= vr_least_of(type) && high <= vr_most_of(type);
}

static vr_bool at_most(vr_datum a, vr_datum b) {
    if (a.form == VR_FORM_TRUTH && b.form == VR_FORM_TRUTH)
        return vr_implies(a.truth, b.truth);
    vr_bool by_bits;
    if (vr_mask_compare(VR_OP_AT_MOST, a, b, &by_bits))
        return by_bits;
    if (vr_is_small(a) && vr_is_small(b))
        return vr_le(vr_as_small(a), vr_as_small(b));
    return vr_le(vr_as_wide(a), vr_as_wide(b));
}

vr_bool vr_varying_at_most(vr_machine *m, vr_datum a, vr_datum b) {
    const vr_bool holds = at_most(a, b);
    vr_note_comparison(m, holds, a, b);
    return holds;
}

vr_bool vr_varying_equal(vr_datum a, vr_datum b) {
    if (a.form == VR_FORM_TRUTH && b.form == VR_FORM_TRUTH)
        return vr_iff(a.truth, b.truth);
    vr_bool by_bits;
    if (vr_mask_compare(VR_OP_EQUAL, a, b, &by_bits))
        return by_bits;
    if (vr_is_small(a) && vr_is_small(b))
        return vr_eq(vr_as_small(a), vr_as_small(b));
    return vr_eq(vr_as_wide(a), vr_as_wide(b));
}

vr_datum vr_varying_fit(vr_machine *m, vr_datum a, const vr_type *type, const char *message) {
    if (!fits(a, type))
        vr_demand(
            m,
            vr_and(at_most(vr_whole(vr_least_of(type)), a), at_most(a, vr_whole(vr_most_of(type)))),
            message);
    return a;
}

/* Of a linear term, by a constant. */
static vr_datum quotient(vr_machine *m, vr_num dividend, vr_integer divisor, bool towards_zero) {
    return vr_floor(m, vr_real(vr_div(dividend, vr_num_of_integer(divisor))), towards_zero);
}

static vr_datum remainder_of(vr_machine *m, vr_num dividend, vr_integer divisor,
                             bool towards_zero) {
    const vr_datum times = quotient(m, dividend, divisor, towards_zero);
    return vr_from_wide(vr_sub(dividend, vr_mul(vr_num_of_integer(divisor), vr_as_wide(times))));
}

vr_datum vr_varying_wrap(vr_machine *m, vr_datum a, const vr_type *type) {
    if (fits(a, type) || vr_mask_wrap(a, type, &a))
        return a;
    const vr_integer modulus = (vr_integer)1 << (8 * type->size);
    if (a.form != VR_FORM_WHOLE &&
        (is_linear(a) || !fits(a, &(vr_type){VR_TYPE_SIGNED, 8, 0, 0}))) {
        const vr_num least = vr_num_of_integer(vr_least_of(type));
        const vr_datum above = remainder_of(m, vr_sub(vr_as_wide(a), least), modulus, false);
        return vr_from_wide(vr_add(vr_as_wide(above), least));
    }
    const vr_cases *cases = vr_cases_of(m, a);
    vr_cases *wrapped = vr_new_cases((size_t)cases->count);
    for (; wrapped->count < cases->count; wrapped->count++) {
        const struct vr_case *each = &cases->at[wrapped->count];
        wrapped->at[wrapped->count] =
            (struct vr_case){each->when, vr_wrapped(vr_integer_of(each->value), type)};
    }
    return vr_from_integer_cases(wrapped);
}

static vr_datum in_type(vr_machine *m, vr_datum a, const vr_type *type) {
    return type->kind == VR_TYPE_SIGNED ? vr_varying_fit(m, a, type, VR_OVERFLOW)
                                        : vr_varying_wrap(m, a, type);
}

static vr_datum sum(vr_operation code, vr_datum a, vr_datum b) {
    if (vr_is_small(a) && vr_is_small(b) && vr_width_of(a) * vr_width_of(b) <= LARGEST_ADDER &&
        vr_width_of(a) + vr_width_of(b) <= VR_MAX_WIDTH)
        return vr_from_small(code == VR_OP_ADD ? vr_add(vr_as_small(a), vr_as_small(b))
                                               : vr_sub(vr_as_small(a), vr_as_small(b)));
    return vr_from_wide(code == VR_OP_ADD ? vr_add(vr_as_wide(a), vr_as_wide(b))
                                          : vr_sub(vr_as_wide(a), vr_as_wide(b)));
}

static vr_datum pair_by_pair(vr_machine *m, vr_operation code, const vr_type *type, vr_datum a,
                             vr_datum b) {
    const vr_cases *as = vr_cases_of(m, a);
    const vr_cases *bs = vr_cases_of(m, b);
    if (as->count * bs->count > MOST_PAIRS)
        vr_fault(vr_here(m),
                 "both operands vary, over more than %d pairs of values; narrow one of them",
                 MOST_PAIRS);
    vr_cases *results = vr_new_cases((size_t)as->count * (size_t)bs->count);
    for (int i = 0; i < as->count; i++)
        for (int j = 0; j < bs->count; j++) {
            struct vr_case *result = &results->at[results->count];
            if (i != j && vr_same_datum(a, b))
                continue;
            result->when = vr_and(as->at[i].when, bs->at[j].when);
            const char *problem =
                vr_whole_arithmetic(code, type, as->at[i].value, bs->at[j].value, &result->value);
            if (problem)
                vr_demand(m, vr_not(result->when), problem);
            results->count += !problem && !vr_is_false(result->when);
        }
    return vr_from_integer_cases(results);
}

static bool is_truth(vr_datum a) {
    return a.form == VR_FORM_TRUTH || (a.form == VR_FORM_WHOLE && (a.whole == 0 || a.whole == 1));
}

static vr_datum logic(vr_operation code, vr_datum a, vr_datum b) {
    const vr_bool x = a.form == VR_FORM_TRUTH ? a.truth : vr_known(a.whole != 0);
    const vr_bool y = b.form == VR_FORM_TRUTH ? b.truth : vr_known(b.whole != 0);
    return vr_truth(code == VR_OP_AND  ? vr_and(x, y)
                    : code == VR_OP_OR ? vr_or(x, y)
                                       : vr_not(vr_iff(x, y)));
}

/* What stays linear, or has few results, though its first operand is too wide to spell out. */
static bool by_constant(vr_machine *m, vr_operation code, const vr_type *type, vr_num a,
                        vr_integer b, vr_datum *result) {
    const bool is_shift = b >= 0 && b < 8 * type->size;
    if (code == VR_OP_DIVIDE && b > 0)
        *result = quotient(m, a, b, true);
    else if (code == VR_OP_REMAINDER && b > 0)
        *result = remainder_of(m, a, b, true);
    else if (code == VR_OP_AND && b > 0 && (b & (b + 1)) == 0)
        *result = remainder_of(m, a, b + 1, false);
    else if (code == VR_OP_SHIFT_RIGHT && is_shift)
        *result = quotient(m, a, (vr_integer)1 << b, false);
    else if (code == VR_OP_SHIFT_LEFT && is_shift)
        *result = vr_varying_wrap(m, vr_from_wide(vr_mul(a, vr_num_of_integer((vr_integer)1 << b))),
                                  type);
    else
        return false;
    return true;
}

vr_datum vr_varying_arithmetic(vr_machine *m, vr_operation code, const vr_type *type, vr_datum a,
                               vr_datum b) {
    if (code >= VR_OP_AND && is_truth(a) && is_truth(b))
        return logic(code, a, b);
    a = vr_tightened(m, a);
    b = vr_tightened(m, b);
    vr_datum result;
    if (vr_mask_arithmetic(m, code, type, a, b, &result))
        return code <= VR_OP_MULTIPLY ? in_type(m, result, type) : result;
    if (code <= VR_OP_SUBTRACT && (vr_varies(a) || vr_varies(b)))
        return in_type(m, sum(code, a, b), type);
    if (code == VR_OP_MULTIPLY && (is_linear(a) || is_linear(b)))
        return in_type(m, vr_from_wide(vr_product(m, vr_real_of(a), vr_real_of(b))), type);
    if (is_linear(a) && b.form == VR_FORM_WHOLE &&
        by_constant(m, code, type, a.num, vr_integer_of(b), &result))
        return result;
    return pair_by_pair(m, code, type, a, b);
}
