/* What performs each operation, for vr_evaluate. Operations nest, so these call it back. */
#ifndef VR_INTERPRET_OPERATIONS_H
#define VR_INTERPRET_OPERATIONS_H

#include "interpret/evaluate.h"

static inline const vr_type *vr_type_of(const vr_machine *m, const vr_op *op) {
    return vr_type_at(m, op->type);
}

/* The first operand. Faults are then the operation's. */
static inline vr_datum vr_evaluate_operand(vr_machine *m, const vr_op *op) {
    const vr_datum value = vr_evaluate(m, op + 1);
    m->at = op;
    return m->dead ? vr_unset() : value;
}

/* Two operands of `op`. False if the path is dead afterwards. */
bool vr_evaluate_two(vr_machine *m, const vr_op *op, const vr_op *a, const vr_op *b,
                     vr_datum values[2]) VR_LINK(evaluate_two);

/* variables.c */

vr_datum vr_read_slot(vr_machine *m, const vr_op *local) VR_LINK(read_slot);
vr_datum vr_memory_of_slot(vr_machine *m, const vr_op *op) VR_LINK(memory_of_slot);
vr_datum vr_declare(vr_machine *m, const vr_op *op) VR_LINK(declare);
/* ASSIGN and UPDATE. The quick way gives no value, and is false if it does not apply. */
vr_datum vr_assign(vr_machine *m, const vr_op *op) VR_LINK(assign);
bool vr_assign_quickly(vr_machine *m, const vr_op *op) VR_LINK(assign_quickly);

/* control.c */

vr_datum vr_run_block(vr_machine *m, const vr_op *op) VR_LINK(run_block);
vr_datum vr_run_if(vr_machine *m, const vr_op *op) VR_LINK(run_if);
vr_datum vr_run_split(vr_machine *m, const vr_op *op) VR_LINK(run_split);
vr_datum vr_run_loop(vr_machine *m, const vr_op *op) VR_LINK(run_loop);
vr_datum vr_run_target(vr_machine *m, const vr_op *op) VR_LINK(run_target);
vr_datum vr_run_jump(vr_machine *m, const vr_op *op) VR_LINK(run_jump);

#endif
