/* ffs, __builtin_popcount and their like, from tests of single bits. */
#include "interpret/numbers.h"

static const vr_type INTEGER = {VR_TYPE_SIGNED, sizeof(int), 0, 0};

static vr_bool has_bit(vr_machine *m, const vr_type *type, vr_datum a, int position) {
    const vr_datum bit = vr_wrapped((vr_integer)1 << position, type);
    return vr_is_not_zero(m, vr_arithmetic(m, VR_OP_AND, type, a, bit));
}

static vr_datum fold(vr_machine *m, vr_operation code, const vr_type *type, vr_datum a) {
    vr_datum total = vr_whole(0);
    for (int i = 0; i < 8 * type->size; i++)
        total = vr_arithmetic(m, code, &INTEGER, total, vr_truth(has_bit(m, type, a, i)));
    return total;
}

/* The zeros before the first set bit, from either end. With none set, the result is one that some
 * other value gives too, so that an index which is made from it is no wider for it. */
static vr_datum zeros(vr_machine *m, const vr_type *type, vr_datum a, bool from_top) {
    const int last = 8 * type->size - 1;
    vr_datum count = vr_whole(0);
    bool any = false;
    for (int before = last; before >= 0; before--) {
        const vr_bool set = has_bit(m, type, a, from_top ? last - before : before);
        count = any ? vr_either(m, set, vr_whole(before), count) : vr_whole(before);
        any = any || !vr_is_false(set);
    }
    return count;
}

vr_datum vr_count_bits(vr_machine *m, vr_builtin which, const vr_type *type, vr_datum a) {
    if (which == VR_BUILTIN_SET_BITS || which == VR_BUILTIN_PARITY)
        return fold(m, which == VR_BUILTIN_PARITY ? VR_OP_XOR : VR_OP_ADD, type, a);
    const vr_bool some = vr_is_not_zero(m, a);
    const vr_datum count = zeros(m, type, a, which == VR_BUILTIN_LEADING_ZEROS);
    if (which == VR_BUILTIN_FIRST_SET)
        return vr_either(m, some, vr_arithmetic(m, VR_OP_ADD, &INTEGER, count, vr_whole(1)),
                         vr_whole(0));
    vr_demand(m, some, "__builtin_ctz or __builtin_clz is given 0, for which it has no result");
    return count;
}
