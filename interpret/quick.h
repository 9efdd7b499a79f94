/* A short cut for the commonest operations: those that only read, on constant integers and
 * pointers, and find nothing wrong. Each function gives up on anything else, having changed
 * nothing, and the caller then evaluates the operation in full. */
#ifndef VR_INTERPRET_QUICK_H
#define VR_INTERPRET_QUICK_H

#include "interpret/objects.h"

typedef struct vr_quick {
    int64_t value;
    bool known;
} vr_quick;

/* Whether the functions below may be given the operation. */
static inline bool vr_may_be_quick(const vr_machine *m, const vr_op *op) {
    return (op->flags & VR_SIMPLE) && m->watching == 0;
}

vr_quick vr_quick_whole(const vr_machine *m, const vr_op *op) VR_LINK(quick_whole);
bool vr_quick_address(const vr_machine *m, const vr_op *op, vr_address *at) VR_LINK(quick_address);
/* The cell that a LOAD reads, which is then noted as read; or NULL. */
const vr_cell *vr_quick_load(const vr_machine *m, const vr_op *load) VR_LINK(quick_load);
/* a `code` b, unless that leaves the type. */
vr_quick vr_quick_arithmetic(vr_operation code, const vr_type *type, int64_t a, int64_t b)
    VR_LINK(quick_arithmetic);

static inline bool vr_is_plain_whole(const vr_datum *value) {
    return value->form == VR_FORM_WHOLE && !value->huge && vr_is_false(value->unset);
}

#endif
