/* The operators of virelay/values.h, as terms. */
#include "interpret/numbers.h"
#include "verify/lift/symbolic.h"

#define BINARY(Result, name, Operand, function)                                                    \
    Result name(Operand a, Operand b) {                                                            \
        return (Result){function(vr_store(), a.term, b.term)};                                     \
    }

/* A choice between two values, and a write, which is a choice between the new and the old. */
#define MERGING(Type, ite, set, function)                                                          \
    Type ite(vr_bool c, Type a, Type b) {                                                          \
        return (Type){function(vr_store(), c.term, a.term, b.term)};                               \
    }                                                                                              \
    void set(Type(*cell), Type a) {                                                                \
        *cell = ite(vr_guard(), a, *cell);                                                         \
    }

BINARY(vr_bool, vr_bool_and, vr_bool, vr_lit_and)
BINARY(vr_bool, vr_bool_or, vr_bool, vr_lit_or)
MERGING(vr_bool, vr_bool_ite, vr_bool_set, vr_lit_ite)

BINARY(vr_int, vr_int_add, vr_int, vr_small_add)
BINARY(vr_int, vr_int_min, vr_int, vr_small_min)
BINARY(vr_int, vr_int_max, vr_int, vr_small_max)
BINARY(vr_bool, vr_int_le, vr_int, vr_small_le)
BINARY(vr_bool, vr_int_eq, vr_int, vr_small_eq)
MERGING(vr_int, vr_int_ite, vr_int_set, vr_small_ite)

BINARY(vr_num, vr_num_add, vr_num, vr_term_add)
BINARY(vr_num, vr_num_sub, vr_num, vr_term_sub)
BINARY(vr_num, vr_num_min, vr_num, vr_term_min)
BINARY(vr_num, vr_num_max, vr_num, vr_term_max)
BINARY(vr_bool, vr_num_le, vr_num, vr_term_le)
BINARY(vr_bool, vr_num_eq, vr_num, vr_term_eq)
MERGING(vr_num, vr_num_ite, vr_num_set, vr_term_ite)

vr_bool vr_bool_of(bool a) {
    return (vr_bool){a ? VR_TRUE : VR_FALSE};
}

vr_bool vr_bool_not(vr_bool a) {
    return (vr_bool){vr_lit_not(a.term)};
}

vr_int vr_int_of(long a) {
    return (vr_int){vr_term_whole(vr_store(), a)};
}

vr_int vr_int_sub(vr_int a, vr_int b) {
    if (a.term == b.term)
        return vr_int_of(0);
    return vr_int_add(a, (vr_int){vr_small_negate(vr_store(), b.term)});
}

vr_num vr_num_of(long a) {
    return (vr_num){vr_term_whole(vr_store(), a)};
}

vr_num vr_num_of_int(vr_int a) {
    return (vr_num){vr_small_as_number(vr_store(), a.term)};
}

vr_num vr_num_constant(mpq_srcptr exact, double nearest) {
    (void)nearest;
    return (vr_num){vr_term_constant(vr_store(), exact)};
}

mpq_srcptr vr_constant_of(vr_num value) {
    return vr_is_constant(vr_store(), value.term) ? vr_constant_value(vr_store(), value.term)
                                                  : NULL;
}

static bool is_finite(vr_num a) {
    return vr_node_of(vr_store(), a.term).finite;
}

vr_num vr_num_mul(vr_num a, vr_num b, const char *where) {
    if (!is_finite(a) && !is_finite(b))
        vr_fault(where, "a non-linear product: both factors are unknown; make one a parameter or a "
                        "small integer");
    const bool by_b = vr_is_constant(vr_store(), b.term) || !is_finite(a);
    return (vr_num){
        vr_term_multiply(vr_store(), by_b ? b.term : a.term, by_b ? a.term : b.term, false)};
}

vr_num vr_num_div(vr_num a, vr_num b, const char *where) {
    if (!is_finite(b))
        vr_fault(where,
                 "a non-linear quotient: the divisor is unknown; make it a parameter or a small "
                 "integer, multiply it out of a comparison, or ask about it with vr_ratio");
    vr_require_at(vr_ne(b, 0), "division by zero", where);
    return (vr_num){vr_term_multiply(vr_store(), b.term, a.term, true)};
}
