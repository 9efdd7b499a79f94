/* Runs the operations of a lowered model. */
#ifndef VR_INTERPRET_EVALUATE_H
#define VR_INTERPRET_EVALUATE_H

#include "interpret/machine.h"

/* The value means nothing if the machine is dead afterwards. */
vr_datum vr_evaluate(vr_machine *m, const vr_op *op) VR_LINK(evaluate);
vr_datum vr_call_function(vr_machine *m, int64_t number, const vr_datum *arguments, int count)
    VR_LINK(call_function);
vr_datum vr_call_pointer(vr_machine *m, vr_datum pointer, const vr_datum *arguments, int count)
    VR_LINK(call_pointer);
/* The address of a global, which is initialised on first use. */
vr_datum vr_global_address(vr_machine *m, int64_t number) VR_LINK(global_address);
/* The operations NATIVE and BUILTIN, given their arguments. */
vr_datum vr_call_native(vr_machine *m, const vr_op *op, const vr_datum *arguments)
    VR_LINK(call_native);
vr_datum vr_call_builtin(vr_machine *m, const vr_op *op, const vr_datum *arguments)
    VR_LINK(call_builtin);

static inline const vr_op *vr_next(const vr_op *operand) {
    return operand + operand->size;
}

#endif
