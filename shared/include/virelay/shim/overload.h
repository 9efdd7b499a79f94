/* How the shim's operators pick a primitive from the types of their operands. Each
 * operand appears twice in an expansion, and is evaluated once.  */
#ifndef VIRELAY_SHIM_OVERLOAD_H
#define VIRELAY_SHIM_OVERLOAD_H

#include "virelay/engine.h"

/* Never defined. Passing one an operand fails to compile, with the reason in its name. */
void vr_not_a_number(void);
void vr_not_an_integer(void);
void vr_not_a_truth(void);

static inline vr_num vr_num_same(vr_num a) {
    return a;
}
static inline vr_int vr_int_same(vr_int a) {
    return a;
}
static inline vr_bool vr_bool_same(vr_bool a) {
    return a;
}
static inline vr_bool vr_bool_iff(vr_bool a, vr_bool b) {
    return vr_bool_ite(a, b, vr_bool_not(b));
}

/* clang-format off */
/* Kinds are spelt n (vr_num), i (vr_int), c (a C integer) and b (vr_bool). A double has none. */
#define VR_BY_KIND(x, n, i, c, b)                                                                  \
    _Generic((x), vr_num: (n), vr_int: (i), vr_bool: (b), bool: (c), int: (c), unsigned: (c),      \
             long: (c))
#define VR_KIND(x) VR_BY_KIND(x, 1, 2, 3, 4)
#define VR_PAIR(a, b) ((char (*)[VR_KIND(a) * 10 + VR_KIND(b)])NULL)
#define VR_NUMERIC_PAIRS(f)                                                                        \
    char (*)[11]: f##_nn, char (*)[12]: f##_ni, char (*)[13]: f##_nc,                              \
    char (*)[21]: f##_in, char (*)[22]: f##_ii, char (*)[23]: f##_ic,                              \
    char (*)[31]: f##_cn, char (*)[32]: f##_ci, char (*)[33]: f##_cc
#define VR_BY_KINDS(f, a, b) _Generic(VR_PAIR(a, b), VR_NUMERIC_PAIRS(f), default: vr_not_a_number)
#define VR_BY_ANY_KINDS(f, a, b)                                                                   \
    _Generic(VR_PAIR(a, b), VR_NUMERIC_PAIRS(f), char (*)[44]: vr_bool_ite,                        \
             char (*)[43]: f##_bc, char (*)[34]: f##_cb, default: vr_not_a_number)
#define VR_BY_TARGET(variable, value)                                                              \
    _Generic(VR_PAIR(variable, value), char (*)[11]: vr_num_set, char (*)[12]: vr_set_ni,          \
             char (*)[13]: vr_set_nc, char (*)[22]: vr_int_set, char (*)[23]: vr_set_ic,           \
             char (*)[44]: vr_bool_set, char (*)[43]: vr_set_bc, char (*)[21]: vr_not_an_integer,  \
             default: vr_not_a_truth)

/* Calls DEFINE(operator, kinds, result, family, A, convert a, B, convert b) for each numeric pair. */
#define VR_EACH_PAIR(DEFINE, op, Real, Whole)                                                      \
    DEFINE(op, nn, Real, num, vr_num, vr_num_same, vr_num, vr_num_same)                            \
    DEFINE(op, ni, Real, num, vr_num, vr_num_same, vr_int, vr_num_of_int)                          \
    DEFINE(op, nc, Real, num, vr_num, vr_num_same, long, vr_num_of)                                \
    DEFINE(op, in, Real, num, vr_int, vr_num_of_int, vr_num, vr_num_same)                          \
    DEFINE(op, cn, Real, num, long, vr_num_of, vr_num, vr_num_same)                                \
    DEFINE(op, ii, Whole, int, vr_int, vr_int_same, vr_int, vr_int_same)                           \
    DEFINE(op, ic, Whole, int, vr_int, vr_int_same, long, vr_int_of)                               \
    DEFINE(op, ci, Whole, int, long, vr_int_of, vr_int, vr_int_same)                               \
    DEFINE(op, cc, Whole, int, long, vr_int_of, long, vr_int_of)
#define VR_DEFINE_BINARY(op, kinds, Result, family, A, from_a, B, from_b)                          \
    static inline Result vr_##op##_##kinds(A a, B b) {                                             \
        return vr_##family##_##op(from_a(a), from_b(b));                                           \
    }
#define VR_DEFINE_ITE(op, kinds, Result, family, A, from_a, B, from_b)                             \
    static inline Result vr_ite_##kinds(vr_bool c, A a, B b) {                                     \
        return vr_##family##_ite(c, from_a(a), from_b(b));                                         \
    }

VR_EACH_PAIR(VR_DEFINE_BINARY, add, vr_num, vr_int)
VR_EACH_PAIR(VR_DEFINE_BINARY, sub, vr_num, vr_int)
VR_EACH_PAIR(VR_DEFINE_BINARY, min, vr_num, vr_int)
VR_EACH_PAIR(VR_DEFINE_BINARY, max, vr_num, vr_int)
VR_EACH_PAIR(VR_DEFINE_BINARY, le, vr_bool, vr_bool)
VR_EACH_PAIR(VR_DEFINE_BINARY, eq, vr_bool, vr_bool)
VR_EACH_PAIR(VR_DEFINE_ITE, ite, vr_num, vr_int)
VR_DEFINE_ITE(ite, bc, vr_bool, bool, vr_bool, vr_bool_same, bool, vr_bool_of)
VR_DEFINE_ITE(ite, cb, vr_bool, bool, bool, vr_bool_of, vr_bool, vr_bool_same)

VR_INLINED(void, set_ni, (vr_num *cell, vr_int a), vr_num_set(cell, vr_num_of_int(a)))
VR_INLINED(void, set_nc, (vr_num *cell, long a), vr_num_set(cell, vr_num_of(a)))
VR_INLINED(void, set_ic, (vr_int *cell, long a), vr_int_set(cell, vr_int_of(a)))
VR_INLINED(void, set_bc, (vr_bool *cell, bool a), vr_bool_set(cell, vr_bool_of(a)))

#define VR_FOLD2(f, a, b) f(vr_as_bool(a), vr_as_bool(b))
#define VR_FOLD3(f, a, ...) f(vr_as_bool(a), VR_FOLD2(f, __VA_ARGS__))
#define VR_FOLD4(f, a, ...) f(vr_as_bool(a), VR_FOLD3(f, __VA_ARGS__))
#define VR_FOLD5(f, a, ...) f(vr_as_bool(a), VR_FOLD4(f, __VA_ARGS__))
#define VR_FOLD6(f, a, ...) f(vr_as_bool(a), VR_FOLD5(f, __VA_ARGS__))
#define VR_SEVENTH(a, b, c, d, e, f, g, ...) g
#define VR_FOLD(f, ...)                                                                            \
    VR_SEVENTH(__VA_ARGS__, VR_FOLD6, VR_FOLD5, VR_FOLD4, VR_FOLD3, VR_FOLD2, 0, 0)(f, __VA_ARGS__)
/* clang-format on */

#endif
