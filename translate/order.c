#include "translate/order.h"

#include "translate/symbols.h"

static bool call_writes(const node *tree) {
    const node *callee = tree->first;
    switch (tree->op.code) {
    case VR_OP_CALL:
        return callee->op.code != VR_OP_FUNCTION ||
               all_symbols()->functions[callee->op.value]->writes;
    case VR_OP_BUILTIN:
        return tree->op.value >= VR_BUILTIN_REALLOC && tree->op.value <= VR_BUILTIN_QSORT;
    default:
        return false;
    }
}

static bool is_write(const node *tree) {
    const vr_operation code = tree->op.code;
    return (code == VR_OP_ASSIGN || code == VR_OP_UPDATE || code == VR_OP_COPY) &&
           !(tree->op.flags & VR_INITIAL);
}

static bool writes_anything(const node *tree) {
    return is_write(tree) || call_writes(tree);
}

static bool writes_memory(const node *tree) {
    return (is_write(tree) && tree->first->op.code != VR_OP_LOCAL) || call_writes(tree);
}

static bool reads_anything(const node *tree) {
    return tree->op.code == VR_OP_LOCAL || tree->op.code == VR_OP_LOAD ||
           tree->op.code == VR_OP_CALL || tree->op.code == VR_OP_COPY;
}

/* Of what is assigned to, only the address is evaluated beside the value. */
static const node *evaluated_part(const node *parent, const node *operand) {
    const bool is_target = operand == parent->first &&
                           (parent->op.code == VR_OP_ASSIGN || parent->op.code == VR_OP_UPDATE);
    return is_target ? operand->first : operand;
}

static void flag(node *tree) {
    const vr_operation code = tree->op.code;
    const bool is_ordered = code >= VR_OP_BLOCK && code <= VR_OP_JUMP;
    int active = 0;
    bool writes = false;
    for (node *operand = tree->first; operand; operand = operand->next) {
        flag(operand);
        const node *part = is_ordered ? NULL : evaluated_part(tree, operand);
        active += part && contains(part, reads_anything);
        writes |= part && contains(part, writes_anything);
    }
    tree->op.flags |= writes && active > 1 ? VR_UNSEQUENCED : 0;
}

void flag_unsequenced(void) {
    const symbols *all = all_symbols();
    for (bool more = true; more;) {
        more = false;
        for (int i = 0; i < all->function_count; i++) {
            function *each = all->functions[i];
            if (!each->writes && contains(each->body, writes_memory))
                more = each->writes = true;
        }
    }
    for (int i = 0; i < all->function_count; i++)
        flag(all->functions[i]->body);
}
