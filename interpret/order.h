/* C lets a compiler evaluate the operands of most operators, and a call's arguments, in any order.
 * A verdict must hold for every compiler, so it is a requirement that the order does not matter:
 * that no operand writes what another reads or writes. */
#ifndef VR_INTERPRET_ORDER_H
#define VR_INTERPRET_ORDER_H

#include "interpret/machine.h"

/* While the machine is `watching`, accesses are kept in a list. */
void vr_note_access(vr_machine *m, const vr_cell *cell, int rank, bool writes, vr_bool when)
    VR_LINK(note_access);
int vr_access_count(const vr_machine *m) VR_LINK(access_count);
/* The accesses of one operand begin at `own`, and those of the operands before it at `first`. */
void vr_require_independence(vr_machine *m, int first, int own) VR_LINK(require_independence);
void vr_forget_accesses(vr_machine *m) VR_LINK(forget_accesses);

#endif
