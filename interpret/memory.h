/* Reads, writes and pointers. A pointer that varies is one of finitely many addresses, and each of
 * them that cannot be used is ruled out by a requirement. */
#ifndef VR_INTERPRET_MEMORY_H
#define VR_INTERPRET_MEMORY_H

#include "interpret/objects.h"
#include "interpret/order.h"
#include "interpret/paths.h"
#include "shared/engine/cells.h"

static inline vr_datum vr_read_cell(vr_machine *m, vr_cell *cell, int rank) {
    if (m->watching > 0)
        vr_note_access(m, cell, rank, false, vr_known(true));
    return cell->value;
}

static inline void vr_write_cell(vr_machine *m, vr_cell *cell, int rank, vr_datum value) {
    if (m->watching > 0)
        vr_note_access(m, cell, rank, true, vr_known(true));
    if (VR_MAY_VARY && m->depth > 0)
        vr_trail(m, cell, rank);
    cell->value = value;
}

/* The cell of that type at a constant pointer; or NULL, and what is wrong. */
vr_cell *vr_locate(vr_machine *m, vr_datum pointer, const vr_type *type, const char **problem)
    VR_LINK(locate);
/* The value may be unset. */
vr_datum vr_load(vr_machine *m, vr_datum pointer, const vr_type *type) VR_LINK(load);
void vr_store_at(vr_machine *m, vr_datum pointer, const vr_type *type, vr_datum value)
    VR_LINK(store_at);
/* Requires that it is set. `name` is a text, or 0. */
vr_datum vr_require_set(vr_machine *m, vr_datum value, int name) VR_LINK(require_set);
void vr_copy(vr_machine *m, vr_datum to, vr_datum from, int type) VR_LINK(copy);

/* pointers.c */

vr_datum vr_offset(vr_machine *m, vr_datum pointer, vr_integer bytes) VR_LINK(offset);
/* To the array of that many bytes which it points to, unless that is 0. */
vr_datum vr_confine(vr_machine *m, vr_datum pointer, int64_t bytes) VR_LINK(confine);
vr_datum vr_advance(vr_machine *m, vr_datum pointer, vr_datum index, int64_t stride)
    VR_LINK(advance);
/* The INDEX operation, which knows more than vr_advance of an array. */
vr_datum vr_index(vr_machine *m, const vr_op *op, vr_datum pointer, vr_datum index) VR_LINK(index);
/* Requires that the index is from 0 to `last`, and returns it without its other values. */
vr_datum vr_within(vr_machine *m, vr_datum index, vr_integer last, int name) VR_LINK(within);
vr_datum vr_cast_pointer(vr_machine *m, vr_datum pointer, int target) VR_LINK(cast_pointer);
vr_bool vr_same_place(vr_machine *m, vr_datum a, vr_datum b) VR_LINK(same_place);
vr_datum vr_distance(vr_machine *m, vr_datum a, vr_datum b, int64_t stride) VR_LINK(distance);

#endif
