/* Operations on what varies between runs. Only the symbolic engine has such values, so these have
 * one definition, which the exact engine's interpreter never calls. */
#ifndef VR_INTERPRET_VARYING_VARYING_H
#define VR_INTERPRET_VARYING_VARYING_H

#include "interpret/machine.h"

/* forms.c: moving between the forms of an integer. */

/* In its simplest form. */
vr_datum vr_from_small(vr_int value);
vr_datum vr_from_wide(vr_num value);
/* Whether it is no WIDE, nor a constant too large for vr_as_small. */
bool vr_is_small(vr_datum a);
vr_int vr_as_small(vr_datum a);
vr_num vr_as_wide(vr_datum a);
/* False if the terms give no bound. */
bool vr_range_of(vr_datum a, vr_integer *low, vr_integer *high);
/* The integers in that range, or a number far beyond every type. */
vr_integer vr_width_of(vr_datum a);
/* The same value on this path, without values at either end that the path plainly rules out. */
vr_datum vr_tightened(const vr_machine *m, vr_datum a);
/* Whether a number is one of finitely many constants. */
bool vr_has_cases(vr_num value);
vr_cases *vr_new_cases(size_t capacity);
/* Of an integer, a pointer, or a real that has cases. A fault if there are too many. */
const vr_cases *vr_cases_of(vr_machine *m, vr_datum value);
vr_datum vr_from_integer_cases(const vr_cases *cases);
/* A wide integer in a small form, or a fault. */
vr_datum vr_narrowed(vr_machine *m, vr_datum a);
/* The integer part of a number that is no constant, rounded down or else towards zero. */
vr_datum vr_varying_floor(vr_machine *m, vr_num value, bool towards_zero);

/* integers.c */

vr_datum vr_varying_arithmetic(vr_machine *m, vr_operation code, const vr_type *type, vr_datum a,
                               vr_datum b);
vr_bool vr_varying_at_most(vr_machine *m, vr_datum a, vr_datum b);
vr_bool vr_varying_equal(vr_datum a, vr_datum b);
/* Into the type, as a conversion to it does. */
vr_datum vr_varying_wrap(vr_machine *m, vr_datum a, const vr_type *type);
/* Requires that it fits the type as it is. */
vr_datum vr_varying_fit(vr_machine *m, vr_datum a, const vr_type *type, const char *message);

/* merge.c */

/* `a` where the condition holds, and `b` elsewhere. */
vr_datum vr_merge(vr_machine *m, vr_bool condition, vr_datum a, vr_datum b);
/* The value of the case that holds; the values need not be constants. */
vr_datum vr_select(vr_machine *m, vr_cases *cases);
/* Remembers that the condition is a <= b, so that a merge on it can be a minimum or a maximum. */
void vr_note_comparison(vr_machine *m, vr_bool holds, vr_datum a, vr_datum b);
bool vr_same_datum(vr_datum a, vr_datum b);

#endif
