#include "interpret/evaluate.h"

#include "interpret/memory.h"
#include "interpret/numbers.h"
#include "interpret/varying/varying.h"
#include "shared/load/long_loop.h"

enum { PASSES_BETWEEN_LOOKS = 1 << 10, SUSPICIOUS_PASSES = 1 << 20 };

static const vr_type *type_of(const vr_machine *m, const vr_op *op) {
    return vr_type_at(m, op->type);
}

static void evaluate_watching(vr_machine *m, const vr_op *op, const vr_op *const *operands,
                              int count, vr_datum *values) {
    const int first = vr_access_count(m);
    m->watching++;
    for (int done = 0; done < count && !m->dead; done++) {
        const int i = op->flags & VR_BACKWARDS ? count - 1 - done : done;
        const int own = vr_access_count(m);
        values[i] = vr_evaluate(m, operands[i]);
        m->at = op;
        vr_require_independence(m, first, own);
    }
    if (--m->watching == 0)
        vr_forget_accesses(m);
}

/* False if the path is dead afterwards. */
static bool evaluate_all(vr_machine *m, const vr_op *op, const vr_op *const *operands, int count,
                         vr_datum *values) {
    if (op->flags & VR_UNSEQUENCED)
        evaluate_watching(m, op, operands, count, values);
    for (int done = 0; done < count && !m->dead && !(op->flags & VR_UNSEQUENCED); done++) {
        const int i = op->flags & VR_BACKWARDS ? count - 1 - done : done;
        values[i] = vr_evaluate(m, operands[i]);
    }
    m->at = op;
    return !m->dead;
}

static bool evaluate_two(vr_machine *m, const vr_op *op, const vr_op *a, const vr_op *b,
                         vr_datum values[2]) {
    if (op->flags & VR_UNSEQUENCED)
        return evaluate_all(m, op, (const vr_op *[]){a, b}, 2, values);
    values[0] = vr_evaluate(m, a);
    if (!m->dead)
        values[1] = vr_evaluate(m, b);
    m->at = op;
    return !m->dead;
}

static vr_datum evaluate_operand(vr_machine *m, const vr_op *op) {
    const vr_datum value = vr_evaluate(m, op + 1);
    m->at = op;
    return m->dead ? vr_unset() : value;
}

/* Variables. */

static vr_datum read_slot(vr_machine *m, const vr_op *local) {
    const vr_datum value = vr_read_cell(m, &m->slots[local->value], m->base + (int)local->value);
    if (value.form != VR_FORM_UNSET && vr_is_false(value.unset))
        return value;
    m->at = local;
    return vr_require_set(m, value, local->name);
}

static void write_slot(vr_machine *m, int64_t slot, vr_datum value) {
    if (!m->dead)
        vr_write_cell(m, &m->slots[slot], m->base + (int)slot, value);
}

/* The slot holds the address from the first use on, whatever the path. */
static vr_datum memory_of_slot(vr_machine *m, const vr_op *op) {
    vr_datum *address = &m->slots[op->value].value;
    if (address->form == VR_FORM_UNSET)
        *address = vr_start_of(
            vr_new_local(m, op->extra, vr_type_at(m, op->extra)->size, m->base + (int)op->value));
    return *address;
}

static void declare_array(vr_machine *m, const vr_op *op) {
    const vr_datum length = evaluate_operand(m, op);
    if (m->dead)
        return;
    const int stride = vr_type_at(m, vr_type_at(m, op->extra)->inner)->size;
    const int rank = m->base + (int)op->value;
    vr_datum *address = &m->slots[op->value].value;
    if (!vr_varies(length)) {
        const vr_integer size = vr_integer_of(length) * stride;
        if (address->form == VR_FORM_POINTER && address->address.object->size == size)
            vr_clear_object(m, address->address.object, false);
        else
            *address = vr_start_of(vr_new_local(m, op->extra, size, rank));
        return;
    }
    /* It has room for the greatest length, and in each case is confined to that case's. */
    const vr_cases *lengths = vr_cases_of(m, vr_within(m, length, INT32_MAX, op->name));
    vr_integer longest = 0;
    for (int i = 0; i < lengths->count; i++)
        if (vr_integer_of(lengths->at[i].value) > longest)
            longest = vr_integer_of(lengths->at[i].value);
    const vr_datum start = vr_start_of(vr_new_local(m, op->extra, longest * stride, rank));
    vr_cases *confined = vr_new_cases((size_t)lengths->count);
    for (; confined->count < lengths->count; confined->count++) {
        struct vr_case *each = &confined->at[confined->count];
        *each = (struct vr_case){lengths->at[confined->count].when, start};
        each->value.address.high = (int32_t)lengths->at[confined->count].value.whole * stride;
    }
    *address = vr_select(m, confined);
}

/* No path will look at what the variable held before, so this is not on the trail. */
static vr_datum declare(vr_machine *m, const vr_op *op) {
    const bool is_new = m->slots[op->value].value.form != VR_FORM_POINTER;
    if (op->size > 1)
        declare_array(m, op);
    else if (op->extra == 0)
        m->slots[op->value].value = vr_unset();
    else if (!is_new || (op->flags & VR_ZEROED))
        vr_clear_object(m, memory_of_slot(m, op).address.object, op->flags & VR_ZEROED);
    return vr_unset();
}

static vr_datum load(vr_machine *m, const vr_op *op) {
    const vr_datum address = evaluate_operand(m, op);
    return vr_require_set(m, vr_load(m, address, type_of(m, op)), op->name);
}

static vr_datum combine(vr_machine *m, const vr_op *update, vr_datum old, vr_datum amount) {
    const vr_type *own = type_of(m, update);
    const vr_type *common = vr_type_at(m, update->value);
    const vr_operation code = (vr_operation)update->extra;
    if (own->kind == VR_TYPE_POINTER)
        return vr_advance(m, old, amount,
                          (code == VR_OP_ADD ? 1 : -1) * vr_type_at(m, own->inner)->size);
    return vr_convert(m, vr_arithmetic(m, code, common, vr_convert(m, old, own, common), amount),
                      common, own);
}

typedef struct update {
    const vr_op *op;
    vr_datum amount;
} update;

static vr_datum update_at(vr_machine *m, vr_datum address, void *context) {
    const vr_op *op = ((const update *)context)->op;
    const vr_type *type = type_of(m, op);
    const char *problem = NULL;
    const bool only_adds = !VR_MAY_VARY && (op->flags & VR_UNUSED) && op->extra <= VR_OP_SUBTRACT;
    vr_cell *counter = only_adds ? vr_locate(m, address, type, &problem) : NULL;
    const uint8_t uses = counter ? counter->uses : 0;
    const vr_datum old = vr_require_set(m, vr_load(m, address, type), op[1].name);
    const vr_datum value = combine(m, op, old, ((const update *)context)->amount);
    vr_store_at(m, address, type, value);
    if (counter)
        counter->uses = uses | VR_CELL_ADDED;
    return op->flags & VR_POSTFIX ? old : value;
}

static vr_datum assign_slot(vr_machine *m, const vr_op *op) {
    const vr_op *target = op + 1;
    vr_datum value = vr_evaluate(m, vr_next(target));
    if (op->code == VR_OP_ASSIGN || m->dead) {
        write_slot(m, target->value, value);
        return value;
    }
    const vr_datum old = read_slot(m, target);
    m->at = op;
    value = combine(m, op, old, value);
    write_slot(m, target->value, value);
    return op->flags & VR_POSTFIX ? old : value;
}

/* a[i] += x adds to each element by itself, rather than to a merge of them all. */
static vr_datum assign(vr_machine *m, const vr_op *op) {
    const vr_op *target = op + 1;
    if (target->code == VR_OP_LOCAL)
        return assign_slot(m, op);
    vr_datum values[2];
    if (!evaluate_two(m, op, target + 1, vr_next(target), values))
        return vr_unset();
    if (op->code == VR_OP_ASSIGN) {
        vr_store_at(m, values[0], type_of(m, op), values[1]);
        return values[1];
    }
    update change = {op, values[1]};
    if (vr_varies(values[0]))
        return vr_split_path(m, vr_cases_of(m, values[0]), m->top, update_at, &change);
    return update_at(m, values[0], &change);
}

static vr_datum operate(vr_machine *m, const vr_op *op) {
    const vr_operation code = op->code;
    vr_datum values[2];
    if (!evaluate_two(m, op, op + 1, vr_next(op + 1), values))
        return vr_unset();
    if (code >= VR_OP_LESS && code <= VR_OP_UNEQUAL)
        return vr_truth(vr_comparison_of(m, code, type_of(m, op + 1), values[0], values[1]));
    if (code == VR_OP_INDEX)
        return vr_index(m, op, values[0], values[1]);
    if (code == VR_OP_DISTANCE)
        return vr_distance(m, values[0], values[1], op->value);
    if (code != VR_OP_COPY)
        return vr_arithmetic(m, code, type_of(m, op), values[0], values[1]);
    vr_copy(m, values[0], values[1], op->extra);
    return values[0];
}

/* Control flow. */

static vr_datum result_of(const vr_machine *m, const vr_op *op, vr_datum value) {
    return type_of(m, op)->kind == VR_TYPE_VOID ? vr_unset() : value;
}

static vr_datum run_block(vr_machine *m, const vr_op *op) {
    vr_datum value = vr_unset();
    for (const vr_op *each = op + 1; each < vr_next(op) && !m->dead; each = vr_next(each))
        value = vr_evaluate(m, each);
    return value;
}

static vr_datum run_arm(vr_machine *m, const vr_op *op, bool first) {
    const vr_op *then = vr_next(op + 1);
    const vr_op *arm = first ? then : vr_next(then);
    return arm < vr_next(op) && !m->dead ? vr_evaluate(m, arm) : vr_unset();
}

static vr_datum run_if(vr_machine *m, const vr_op *op) {
    vr_bool holds = vr_is_not_zero(m, evaluate_operand(m, op));
    holds = VR_MAY_VARY ? vr_given_path(m, holds) : holds;
    if (!VR_MAY_VARY || m->dead || vr_is_true(holds) || vr_is_false(holds))
        return run_arm(m, op, vr_is_true(holds));
    vr_join join;
    vr_open_join(m, &join, -1, m->base + op->extra);
    for (int first = 1; first >= 0; first--) {
        vr_take_path(m, &join, first ? holds : vr_not(holds));
        vr_go_to_join(m, &join, result_of(m, op, run_arm(m, op, first)));
        m->at = op;
    }
    return vr_close_join(m, &join, vr_unset());
}

static vr_datum run_case(vr_machine *m, vr_datum constant, void *context) {
    const vr_op *op = *(const vr_op **)context;
    m->slots[op->value].value = constant;
    vr_evaluate(m, vr_next(op + 1));
    return vr_unset();
}

static vr_datum run_split(vr_machine *m, const vr_op *op) {
    const vr_datum value = evaluate_operand(m, op);
    if (m->dead)
        return vr_unset();
    if (vr_varies(value))
        return vr_split_path(m, vr_cases_of(m, value), m->base + op->extra, run_case, &op);
    return run_case(m, value, &op);
}

static vr_datum run_loop(vr_machine *m, const vr_op *op) {
    int conditional = 0;
    for (long pass = 1; !m->dead; pass++) {
        const int depth = m->depth;
        evaluate_operand(m, op);
        if (pass % PASSES_BETWEEN_LOOKS == 0) {
            vr_long_loop = vr_here(m);
            vr_check_stop();
        }
        if (VR_MAY_VARY && !m->dead && m->depth > depth)
            vr_bound_repetition(m, op, ++conditional);
        else if (VR_MAY_VARY && !m->dead && pass == SUSPICIOUS_PASSES && m->depth > 0)
            vr_demand(m, vr_known(vr_is_possible(m, vr_known(true))), "the loop may never end");
    }
    return vr_unset();
}

static vr_datum run_target(vr_machine *m, const vr_op *op) {
    vr_join join;
    vr_open_join(m, &join, op->value, m->base + op->extra);
    evaluate_operand(m, op);
    return vr_close_join(m, &join, vr_unset());
}

static vr_datum run_jump(vr_machine *m, const vr_op *op) {
    const vr_datum result =
        op->size > 1 ? result_of(m, op + 1, vr_evaluate(m, op + 1)) : vr_unset();
    vr_join *join = m->joins;
    while (join->target != op->value)
        join = join->outer;
    vr_go_to_join(m, join, result);
    return vr_unset();
}

static vr_datum run_call(vr_machine *m, const vr_op *op) {
    const bool direct = op->code == VR_OP_CALL && op[1].code == VR_OP_FUNCTION;
    const vr_op *first = op + 1 + direct;
    int count = 0;
    for (const vr_op *each = first; each < vr_next(op); each = vr_next(each))
        count++;
    const vr_op *operands[count + 1];
    vr_datum values[count + 1];
    for (int i = 0; i < count; i++)
        operands[i] = i == 0 ? first : vr_next(operands[i - 1]);
    if (!evaluate_all(m, op, operands, count, values))
        return vr_unset();
    if (op->code != VR_OP_CALL)
        return (op->code == VR_OP_NATIVE ? vr_call_native : vr_call_builtin)(m, op, values);
    const vr_datum result = direct ? vr_call_function(m, op[1].value, values, count)
                                   : vr_call_pointer(m, values[0], values + 1, count - 1);
    m->at = op;
    if (type_of(m, op)->kind == VR_TYPE_VOID || m->dead ||
        (result.form != VR_FORM_UNSET && vr_is_false(result.unset)))
        return result;
    vr_demand(m, result.form == VR_FORM_UNSET ? vr_known(false) : vr_not(result.unset),
              "the function that is called here ends without returning a value");
    return result;
}

vr_datum vr_evaluate(vr_machine *m, const vr_op *op) {
    switch ((vr_operation)op->code) {
    case VR_OP_WHOLE:
        return (vr_datum){.huge = op->value < 0 && type_of(m, op)->kind == VR_TYPE_UNSIGNED,
                          .whole = op->value};
    case VR_OP_REAL:
        return vr_real_literal(m, op->value);
    case VR_OP_INFINITE:
        return (vr_datum){VR_FORM_REAL, .above = vr_known(true)};
    case VR_OP_TEXT:
        return vr_start_of(vr_literal_object(m, op));
    case VR_OP_GLOBAL:
        return vr_global_address(m, op->value);
    case VR_OP_FUNCTION:
        return vr_start_of(vr_function_object(m, op->value));
    case VR_OP_LOCAL:
        return read_slot(m, op);
    case VR_OP_OBJECT:
        return memory_of_slot(m, op);
    case VR_OP_DECLARE:
        return declare(m, op);
    case VR_OP_LOAD:
        return load(m, op);
    case VR_OP_FIELD:
        return vr_offset(m, evaluate_operand(m, op), op->value);
    case VR_OP_DECAY:
        return vr_confine(m, evaluate_operand(m, op), op->value);
    case VR_OP_ASSIGN:
    case VR_OP_UPDATE:
        return assign(m, op);
    case VR_OP_CONVERT:
        return vr_convert(m, evaluate_operand(m, op), type_of(m, op + 1), type_of(m, op));
    case VR_OP_NOT:
        return vr_truth(vr_not(vr_is_not_zero(m, evaluate_operand(m, op))));
    case VR_OP_BLOCK:
        return run_block(m, op);
    case VR_OP_IF:
        return run_if(m, op);
    case VR_OP_SPLIT:
        return run_split(m, op);
    case VR_OP_LOOP:
        return run_loop(m, op);
    case VR_OP_TARGET:
        return run_target(m, op);
    case VR_OP_JUMP:
        return run_jump(m, op);
    case VR_OP_CALL:
    case VR_OP_NATIVE:
    case VR_OP_BUILTIN:
        return run_call(m, op);
    case VR_OP_REFUSE:
        vr_fault(m->program->texts[op->place], "%s", m->program->texts[op->value]);
    default:
        return operate(m, op);
    }
}
