/* Integers that are worked on bit by bit, such as a set of CPUs or a hash. Such a mask is a wide
 * integer like any other, so whatever is not done here is done to its sum. Each function returns
 * false where it does not apply. */
#ifndef VR_INTERPRET_VARYING_MASKS_H
#define VR_INTERPRET_VARYING_MASKS_H

#include "interpret/machine.h"

/* A sum, a difference or a product may not fit the type. */
bool vr_mask_arithmetic(vr_machine *m, vr_operation code, const vr_type *type, vr_datum a,
                        vr_datum b, vr_datum *result);
bool vr_mask_wrap(vr_datum a, const vr_type *type, vr_datum *result);
/* The code is VR_OP_AT_MOST or VR_OP_EQUAL. */
bool vr_mask_compare(vr_operation code, vr_datum a, vr_datum b, vr_bool *result);
bool vr_mask_merge(vr_bool condition, vr_datum a, vr_datum b, vr_datum *result);
/* A mask as its separate values, if they are few enough. Any other value is left as it is. */
vr_datum vr_unmasked(vr_datum a);

#endif
