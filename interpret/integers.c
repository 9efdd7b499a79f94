/* C's arithmetic on constant integers. */
#include "interpret/numbers.h"

#include "shared/util/rational.h"

enum { MOST_BITS = 120 };

vr_datum vr_wrapped(vr_integer value, const vr_type *type) {
    if (type->kind == VR_TYPE_BOOL)
        return vr_whole(value != 0);
    const int spare = 64 - 8 * type->size;
    const uint64_t bits = (uint64_t)value << spare;
    if (type->kind == VR_TYPE_SIGNED)
        return vr_whole((int64_t)bits >> spare);
    return vr_whole(bits >> spare);
}

static const char *shift(vr_operation code, const vr_type *type, vr_integer a, vr_integer count,
                         vr_datum *result) {
    if (count < 0 || count >= 8 * type->size)
        return "a shift by a negative count, or by the width of the type or more";
    *result =
        code == VR_OP_SHIFT_LEFT ? vr_wrapped((uint64_t)a << count, type) : vr_whole(a >> count);
    return NULL;
}

const char *vr_whole_arithmetic(vr_operation code, const vr_type *type, vr_datum first,
                                vr_datum second, vr_datum *result) {
    const vr_integer a = vr_integer_of(first);
    const vr_integer b = vr_integer_of(second);
    const bool is_signed = type->kind == VR_TYPE_SIGNED;
    vr_integer value = 0;
    switch (code) {
    case VR_OP_ADD:
        value = a + b;
        break;
    case VR_OP_SUBTRACT:
        value = a - b;
        break;
    case VR_OP_MULTIPLY:
        value = is_signed && !first.huge ? a * b : (vr_integer)((uint64_t)a * (uint64_t)b);
        break;
    case VR_OP_DIVIDE:
    case VR_OP_REMAINDER:
        if (b == 0)
            return "division by zero";
        if (b == -1 && a == vr_least_of(type))
            return VR_OVERFLOW;
        value = code == VR_OP_DIVIDE ? a / b : a % b;
        break;
    case VR_OP_SHIFT_LEFT:
    case VR_OP_SHIFT_RIGHT:
        return shift(code, type, a, b, result);
    default:
        value = code == VR_OP_AND ? a & b : code == VR_OP_OR ? a | b : a ^ b;
    }
    *result = vr_wrapped(value, type);
    return is_signed && result->whole != value ? VR_OVERFLOW : NULL;
}

vr_num vr_num_of_integer(vr_integer value) {
    if (value >= INT64_MIN && value <= INT64_MAX)
        return vr_num_of((long)value);
    const vr_num upper = vr_num_of_integer(value >> 32);
    return vr_add(vr_mul(upper, 1L << 32), (long)(value & UINT32_MAX));
}

bool vr_floor_of(mpq_srcptr value, vr_integer *floor) {
    if (vr_rational_is_whole(value) && mpz_fits_slong_p(mpq_numref(value))) {
        *floor = mpz_get_si(mpq_numref(value));
        return true;
    }
    mpz_t whole;
    mpz_init(whole);
    mpz_fdiv_q(whole, mpq_numref(value), mpq_denref(value));
    const bool fits = mpz_sizeinbase(whole, 2) <= MOST_BITS;
    *floor = 0;
    for (int limb = (int)mpz_size(whole); fits && limb-- > 0;)
        *floor = *floor << GMP_NUMB_BITS | mpz_getlimbn(whole, limb);
    *floor *= mpz_sgn(whole);
    mpz_clear(whole);
    return fits;
}
