/* What the files that describe and carry a state share. */
#ifndef VR_INTERPRET_STATE_H
#define VR_INTERPRET_STATE_H

#include "interpret/machine.h"
#include "shared/engine/cells.h"

/* The cell as a number of the kind that it has: a pointer as its target's, and the rest as they
 * are. False if it has none. */
bool vr_cell_number(const vr_state_cell *cell, vr_datum *number) VR_LINK(cell_number);
/* The built-in that vr_carry and vr_carry_int become. */
void vr_carry_pointer(vr_machine *m, const vr_op *op, const vr_datum *arguments)
    VR_LINK(carry_pointer);

/* From native.c: the vr_key at a pointer, which must not vary. */
vr_key vr_key_at(vr_machine *m, vr_datum pointer) VR_LINK(key_at);

#endif
