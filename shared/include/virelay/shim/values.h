/* The shim: the values and operators in which the engines are written.
 *
 *   vr_num   a real number
 *   vr_int   a small integer: a count, an index, a state. Proofs spell it out value by value, so
 *            its possible values may span at most 4096.
 *   vr_bool  a truth value
 *
 * All are opaque, so C's `if`, `+` and `=` do not compile on them. Wherever an operator takes a
 * vr_num it also takes a vr_int, and wherever it takes a value it also takes a C integer. Sums,
 * differences, minima and maxima of integers are vr_int. Write a fraction as vr_div(3, 2). */
#ifndef VIRELAY_SHIM_VALUES_H
#define VIRELAY_SHIM_VALUES_H

#include "virelay/engine.h"
#include "virelay/shim/overload.h"

/* Conversions. */
#define vr_as_num(x) VR_BY_KIND(x, vr_num_same, vr_num_of_int, vr_num_of, vr_not_a_number)(x)
#define vr_as_int(x) VR_BY_KIND(x, vr_not_an_integer, vr_int_same, vr_int_of, vr_not_a_number)(x)
#define vr_as_bool(x) VR_BY_KIND(x, vr_not_a_truth, vr_not_a_truth, vr_bool_of, vr_bool_same)(x)
/* 1 if the condition holds, otherwise 0. */
#define vr_count(condition) vr_ite(condition, 1, 0)

/* Arithmetic. */
#define vr_add(a, b) VR_BY_KINDS(vr_add, a, b)(a, b)
#define vr_sub(a, b) VR_BY_KINDS(vr_sub, a, b)(a, b)
#define vr_min(a, b) VR_BY_KINDS(vr_min, a, b)(a, b)
#define vr_max(a, b) VR_BY_KINDS(vr_max, a, b)(a, b)
/* A proof needs one factor, or the divisor, to be a constant or one of finitely many constants,
 * as every vr_int is. Anything else is an error that names the line. Both give a vr_num. */
#define vr_mul(a, b) vr_num_mul(vr_as_num(a), vr_as_num(b), VR_HERE)
#define vr_div(a, b) vr_num_div(vr_as_num(a), vr_as_num(b), VR_HERE)

/* Comparisons. */
#define vr_le(a, b) VR_BY_KINDS(vr_le, a, b)(a, b)
#define vr_eq(a, b) VR_BY_KINDS(vr_eq, a, b)(a, b)
#define vr_ge(a, b) vr_le(b, a)
#define vr_lt(a, b) vr_bool_not(vr_le(b, a))
#define vr_gt(a, b) vr_bool_not(vr_le(a, b))
#define vr_ne(a, b) vr_bool_not(vr_eq(a, b))

/* Logic. vr_and and vr_or take two to six operands, and evaluate them all. */
#define vr_not(a) vr_bool_not(vr_as_bool(a))
#define vr_and(...) VR_FOLD(vr_bool_and, __VA_ARGS__)
#define vr_or(...) VR_FOLD(vr_bool_or, __VA_ARGS__)
#define vr_implies(a, b) vr_bool_or(vr_not(a), vr_as_bool(b))
#define vr_iff(a, b) vr_bool_iff(vr_as_bool(a), vr_as_bool(b))

/* `a` if the condition holds, otherwise `b`. Both are evaluated. */
#define vr_ite(condition, a, b) VR_BY_ANY_KINDS(vr_ite, a, b)(vr_as_bool(condition), a, b)

/* Changes a variable, as far as the enclosing vr_when blocks apply. */
#define vr_set(variable, value) VR_BY_TARGET(variable, value)(&(variable), value)
#define vr_increase(variable, amount) vr_set(variable, vr_add(variable, amount))
#define vr_decrease(variable, amount) vr_set(variable, vr_sub(variable, amount))

#endif
