#include "verify/sat/circuit.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_PAIRS = 20000, MOST_IN_ALL = 2000000 };

typedef struct translation {
    bool done;
    int literal;            /* of a truth value */
    vr_valued_wires values; /* of a number, in increasing order */
} translation;

struct vr_circuit {
    const vr_terms *terms;
    vr_gate *gates;
    size_t gate_end, gate_capacity;
    translation *of; /* by term */
    size_t count;
    vr_term *stack;
    size_t depth, stack_capacity;
    size_t pairs; /* of values that have been combined */
    bool failed;
    mpq_t scratch;
    vr_arena arena;
};

static int add_gate(vr_circuit *circuit, vr_gate gate) {
    if (!vr_grow(&circuit->gates, &circuit->gate_capacity, circuit->gate_end, sizeof gate)) {
        circuit->failed = true;
        return VR_ALWAYS;
    }
    circuit->gates[circuit->gate_end] = gate;
    return (int)circuit->gate_end++;
}

vr_circuit *vr_circuit_new(const vr_terms *terms) {
    vr_circuit *circuit = calloc(1, sizeof *circuit);
    if (!circuit)
        return NULL;
    circuit->terms = terms;
    mpq_init(circuit->scratch);
    for (int gate = 0; gate <= VR_ALWAYS; gate++)
        add_gate(circuit, (vr_gate){VR_GATE_INPUT});
    if (!circuit->failed)
        return circuit;
    vr_circuit_free(circuit);
    return NULL;
}

void vr_circuit_free(vr_circuit *circuit) {
    if (!circuit)
        return;
    mpq_clear(circuit->scratch);
    vr_arena_free(&circuit->arena);
    free(circuit->gates);
    free(circuit->of);
    free(circuit->stack);
    free(circuit);
}

/* Gates. */

static int both(vr_circuit *circuit, int a, int b) {
    if (a == -VR_ALWAYS || b == -VR_ALWAYS)
        return -VR_ALWAYS;
    if (a == VR_ALWAYS || b == VR_ALWAYS)
        return a == VR_ALWAYS ? b : a;
    return add_gate(circuit, (vr_gate){VR_GATE_AND, .in = {a, b}});
}

static int either(vr_circuit *circuit, int a, int b) {
    return -both(circuit, -a, -b);
}

static int literal_of(const vr_circuit *circuit, vr_lit lit) {
    const int literal = lit <= VR_TRUE ? -VR_ALWAYS : circuit->of[vr_lit_term(lit)].literal;
    return vr_lit_negated(lit) ? -literal : literal;
}

/* Numbers. */

static vr_valued_wires room_for(vr_circuit *circuit, size_t count) {
    circuit->pairs += count;
    const bool allowed = !circuit->failed && count <= MOST_PAIRS && circuit->pairs <= MOST_IN_ALL;
    vr_valued_wire *items =
        allowed ? vr_arena_alloc(&circuit->arena, count + 1, sizeof *items) : NULL;
    circuit->failed = items == NULL;
    return (vr_valued_wires){items, 0};
}

static int by_value(const void *first, const void *second) {
    const vr_valued_wire *a = first;
    const vr_valued_wire *b = second;
    const int order = mpq_cmp(a->value, b->value);
    return order != 0 ? order : (a->when > b->when) - (a->when < b->when);
}

static vr_valued_wires with_equals_joined(vr_circuit *circuit, vr_valued_wires all) {
    vr_valued_wires joined = {all.items, 0};
    if (circuit->failed)
        return joined;
    qsort(all.items, all.count, sizeof *all.items, by_value);
    for (size_t i = 0; i < all.count; i++) {
        vr_valued_wire *last = joined.count > 0 ? &joined.items[joined.count - 1] : NULL;
        if (last && mpq_equal(last->value, all.items[i].value))
            last->when = either(circuit, last->when, all.items[i].when);
        else
            joined.items[joined.count++] = all.items[i];
    }
    return joined;
}

/* a + factor * b, or with no factor the greater of the two. */
static vr_valued_wires combined(vr_circuit *circuit, vr_valued_wires a, mpq_srcptr factor,
                                vr_valued_wires b) {
    vr_valued_wires all = room_for(circuit, a.count * b.count);
    for (size_t i = 0; !circuit->failed && i < a.count * b.count; i++) {
        const vr_valued_wire *x = &a.items[i / b.count];
        const vr_valued_wire *y = &b.items[i % b.count];
        mpq_srcptr value = mpq_cmp(x->value, y->value) > 0 ? x->value : y->value;
        if (factor) {
            mpq_mul(circuit->scratch, factor, y->value);
            mpq_add(circuit->scratch, circuit->scratch, x->value);
            value = vr_arena_rational(&circuit->arena, circuit->scratch);
        }
        circuit->failed = value == NULL;
        all.items[all.count++] = (vr_valued_wire){value, both(circuit, x->when, y->when)};
    }
    return with_equals_joined(circuit, all);
}

static vr_valued_wires of_cases(vr_circuit *circuit, const vr_node *node) {
    size_t count = 0;
    for (uint32_t i = 1; i < node->count; i += 2)
        count += circuit->of[node->operands[i]].values.count;
    vr_valued_wires all = room_for(circuit, count);
    for (uint32_t i = 1; !circuit->failed && i < node->count; i += 2) {
        const vr_valued_wires own = circuit->of[node->operands[i]].values;
        const int guard = literal_of(circuit, node->operands[i - 1]);
        for (size_t j = 0; j < own.count; j++)
            all.items[all.count++] =
                (vr_valued_wire){own.items[j].value, both(circuit, guard, own.items[j].when)};
    }
    return with_equals_joined(circuit, all);
}

static vr_valued_wires of_number(vr_circuit *circuit, const vr_node *node) {
    if (node->kind == VR_CASES)
        return of_cases(circuit, node);
    if (node->kind == VR_CONSTANT) {
        vr_valued_wires one = room_for(circuit, 1);
        if (!circuit->failed)
            one.items[one.count++] = (vr_valued_wire){node->value, VR_ALWAYS};
        return one;
    }
    const uint32_t stride = node->kind == VR_SUM ? 2 : 1;
    vr_valued_wires so_far = circuit->of[node->operands[0]].values;
    for (uint32_t i = stride; i < node->count; i += stride) {
        mpq_srcptr factor =
            node->kind == VR_SUM ? vr_constant_value(circuit->terms, node->operands[i - 1]) : NULL;
        so_far = combined(circuit, so_far, factor, circuit->of[node->operands[i]].values);
    }
    return so_far;
}

static int not_positive(vr_circuit *circuit, vr_valued_wires number) {
    int holds = -VR_ALWAYS;
    for (size_t i = 0; i < number.count && mpq_sgn(number.items[i].value) <= 0; i++)
        holds = either(circuit, holds, number.items[i].when);
    return holds;
}

/* Terms. */

static void translate(vr_circuit *circuit, vr_term term) {
    const vr_node *node = &circuit->terms->nodes[term];
    const uint32_t *operands = node->operands;
    translation *result = &circuit->of[term];
    result->done = true;
    if (node->kind == VR_BOOL_VARIABLE)
        result->literal = add_gate(circuit, (vr_gate){VR_GATE_INPUT, .term = term});
    else if (node->kind == VR_AND)
        result->literal =
            both(circuit, literal_of(circuit, operands[0]), literal_of(circuit, operands[1]));
    else if (node->kind == VR_IF)
        result->literal =
            add_gate(circuit, (vr_gate){VR_GATE_IF, .in = {literal_of(circuit, operands[0]),
                                                           literal_of(circuit, operands[1]),
                                                           literal_of(circuit, operands[2])}});
    else if (node->kind == VR_NOT_POSITIVE)
        result->literal = not_positive(circuit, circuit->of[operands[0]].values);
    else if (node->kind == VR_REAL_VARIABLE)
        circuit->failed = true;
    else
        result->values = of_number(circuit, node);
}

static bool cover_new_terms(vr_circuit *circuit) {
    const size_t count = circuit->terms->count;
    translation *of =
        count > circuit->count ? realloc(circuit->of, count * sizeof *of) : circuit->of;
    if (!of)
        return false;
    memset(of + circuit->count, 0, (count - circuit->count) * sizeof *of);
    circuit->of = of;
    circuit->count = count;
    return true;
}

static void push(vr_circuit *circuit, vr_term term) {
    if (circuit->of[term].done)
        return;
    if (vr_grow(&circuit->stack, &circuit->stack_capacity, circuit->depth, sizeof term))
        circuit->stack[circuit->depth++] = term;
    else
        circuit->failed = true;
}

static bool reach(vr_circuit *circuit, vr_term root) {
    circuit->failed |= !cover_new_terms(circuit);
    if (!circuit->failed)
        push(circuit, root);
    while (!circuit->failed && circuit->depth > 0) {
        const size_t depth = circuit->depth;
        const vr_term term = circuit->stack[depth - 1];
        const vr_node *node = &circuit->terms->nodes[term];
        for (uint32_t i = 0; i < node->count; i++)
            push(circuit, vr_operand_term(node, i));
        if (circuit->depth > depth || circuit->failed)
            continue;
        circuit->depth--;
        if (!circuit->of[term].done)
            translate(circuit, term);
    }
    return !circuit->failed;
}

int vr_circuit_wire(vr_circuit *circuit, vr_lit lit) {
    return reach(circuit, vr_lit_term(lit)) ? literal_of(circuit, lit) : 0;
}

vr_valued_wires vr_circuit_values(vr_circuit *circuit, vr_term number) {
    return reach(circuit, number) ? circuit->of[number].values : (vr_valued_wires){0};
}

const vr_gate *vr_circuit_gates(const vr_circuit *circuit, int *end) {
    *end = (int)circuit->gate_end;
    return circuit->gates;
}
