/* The spelling of version 0.1, in which every operator was a call, as macros over ordinary C. A new
 * model needs none of it; docs/old-spelling.md has the table. */
#ifndef VIRELAY_SPELLING_H
#define VIRELAY_SPELLING_H

#include "virelay/engine.h"

#define vr_as_num(x) ((double)(x))
#define vr_as_int(x) ((int)(x))
#define vr_as_bool(x) ((bool)(x))
#define vr_count(condition) ((int)vr_as_bool(condition))

/* The factor 1L makes the arithmetic signed, whatever the operands. */
#define vr_add(a, b) (1L * (a) + (b))
#define vr_sub(a, b) (1L * (a) - (b))
#define vr_min(a, b) VR_EITHER(a, <, b)
#define vr_max(a, b) VR_EITHER(a, >, b)
#define vr_mul(a, b) (vr_as_num(a) * vr_as_num(b))
#define vr_div(a, b) vr_quotient(vr_as_num(a), vr_as_num(b), VR_HERE)

#define vr_le(a, b) vr_as_bool(1L * (a) <= (b))
#define vr_eq(a, b) vr_as_bool(1L * (a) == (b))
#define vr_ge(a, b) vr_as_bool(1L * (a) >= (b))
#define vr_lt(a, b) vr_as_bool(1L * (a) < (b))
#define vr_gt(a, b) vr_as_bool(1L * (a) > (b))
#define vr_ne(a, b) vr_as_bool(1L * (a) != (b))

/* Unlike &&, || and ?:, these evaluate every operand. */
#define vr_not(a) vr_as_bool(!(a))
#define vr_and(...) vr_as_bool(VR_FOLD(&, __VA_ARGS__, 1, 1, 1, 1, 1))
#define vr_or(...) vr_as_bool(VR_FOLD(|, __VA_ARGS__, 0, 0, 0, 0, 0))
#define vr_implies(a, b) vr_as_bool(vr_not(a) | vr_as_bool(b))
#define vr_iff(a, b) vr_as_bool(vr_as_bool(a) == vr_as_bool(b))
#define vr_ite(condition, a, b)                                                                    \
    __extension__({                                                                                \
        const bool vr_if_ = (condition);                                                           \
        const __auto_type vr_then_ = (a);                                                          \
        const __auto_type vr_else_ = (b);                                                          \
        vr_if_ ? vr_then_ : vr_else_;                                                              \
    })

#define vr_set(variable, value) ((void)((variable) = (value)))
#define vr_increase(variable, amount) ((void)((variable) += (amount)))
#define vr_decrease(variable, amount) ((void)((variable) -= (amount)))

/* In these blocks `continue` leaves the block. The translator knows them by `vr_once_`. */
#define vr_when(condition)                                                                         \
    for (bool vr_once_ = true; vr_once_; vr_once_ = false)                                         \
        if (condition)
#define vr_otherwise else
#define vr_split(i, value, count)                                                                  \
    for (int vr_once_ = 1, i = vr_checked_index(value, count, VR_HERE); vr_once_; vr_once_ = 0)
#define vr_while(condition, most)                                                                  \
    for (long vr_pass_ = 0, vr_most_ = (most);                                                     \
         (condition) && vr_within_bound(vr_pass_, vr_most_, VR_HERE); vr_pass_++)
#define vr_at(array, count, index) ((array)[vr_checked_index(index, count, VR_HERE)])

/* The rest of this file implements the above, and what the API's macros share with the shim. */

#define vr_num_of(x) vr_as_num(x)
#define vr_int_of(x) vr_as_int(x)
#define vr_bool_of(x) vr_as_bool(x)
void vr_not_a_number(void);
/* clang-format off */
#define VR_BY_KIND(x, n, i, c, b)                                                                  \
    _Generic((x), double: n, float: n, long double: n, bool: b, default: i)
#define VR_FOLD(op, a, b, c, d, e, f, ...)                                                         \
    vr_as_bool(a) op vr_as_bool(b) op vr_as_bool(c) op vr_as_bool(d) op vr_as_bool(e) op           \
    vr_as_bool(f)
/* clang-format on */
#define VR_EITHER(a, order, b)                                                                     \
    __extension__({                                                                                \
        const __auto_type vr_a_ = 1L * (a);                                                        \
        const __auto_type vr_b_ = 1L * (b);                                                        \
        vr_a_ order vr_b_ ? vr_a_ : vr_b_;                                                         \
    })

static inline double vr_quotient(double a, double b, const char *where) {
    if (b == 0)
        vr_fault(where, "division by zero");
    return a / b;
}

static inline int vr_checked_index(long value, int count, const char *where) {
    if (value < 0 || value >= count)
        vr_fault(where, "index out of range: %ld is not in 0 to %d", value, count - 1);
    return (int)value;
}

static inline bool vr_within_bound(long passes, long most, const char *where) {
    if (passes >= most)
        vr_fault(where, "the loop does not end within its bound of %ld", most);
    return true;
}

#endif
