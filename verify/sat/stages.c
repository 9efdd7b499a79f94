#include "verify/sat/stages.h"

#include <limits.h>
#include <stdlib.h>

enum { UNUSED = -1, NO_STEP = INT_MAX };

typedef struct input {
    int step, gate;
    vr_term term;
} input;

/* By term: the step that made it, or for one made before any step, the first that uses it. */
static int *first_steps(const vr_formula *formula, vr_arena *arena) {
    const vr_terms *terms = formula->terms;
    int *steps = vr_arena_alloc(arena, terms->count, sizeof *steps);
    if (!steps)
        return NULL;
    for (size_t term = 0; term < terms->count; term++)
        steps[term] = NO_STEP;
    for (const vr_step_terms *made = formula->step_terms;
         made < formula->step_terms + formula->step_term_count; made++)
        for (size_t term = made->first; made->step != VR_NONE && term < made->end; term++)
            steps[term] = made->step;
    for (size_t term = terms->count; term-- > 0;) {
        const vr_node *node = &terms->nodes[term];
        for (uint32_t i = 0; i < node->count; i++) {
            int *earlier = &steps[vr_operand_term(node, i)];
            *earlier = *earlier < steps[term] ? *earlier : steps[term];
        }
    }
    return steps;
}

static int by_step(const void *left, const void *right) {
    const input *a = left;
    const input *b = right;
    if (a->step != b->step)
        return a->step < b->step ? -1 : 1;
    return (a->term > b->term) - (a->term < b->term);
}

/* A conjunction that must hold is replaced by its parts, which can each be tested sooner. */
static void mark_needed(vr_stages *stages, const vr_wires *facts, const vr_wires *outputs) {
    for (int gate = 0; gate < stages->gate_end; gate++)
        stages->last_read[gate] = UNUSED;
    for (size_t i = 0; i < facts->count; i++)
        stages->demands[abs(facts->items[i])] |= facts->items[i] > 0 ? 1 : 2;
    for (size_t i = 0; i < outputs->count; i++)
        stages->last_read[abs(outputs->items[i])] = 0;
    for (int gate = stages->gate_end; gate-- > VR_ALWAYS;) {
        const vr_gate *each = &stages->gates[gate];
        const bool splits = each->kind == VR_GATE_AND && stages->demands[gate] == 1;
        for (int i = 0; splits && i < 2; i++)
            stages->demands[abs(each->in[i])] |= each->in[i] > 0 ? 1 : 2;
        stages->demands[gate] = splits ? 0 : stages->demands[gate];
        if (stages->demands[gate])
            stages->last_read[gate] = 0;
        for (int i = 0; stages->last_read[gate] != UNUSED && i < 3 && each->in[i]; i++)
            stages->last_read[abs(each->in[i])] = 0;
    }
}

/* The constant gate is the input of stage 0. */
static bool number_inputs(const vr_formula *formula, vr_stages *stages, int *stage_of) {
    const int *steps = first_steps(formula, &stages->arena);
    input *inputs = vr_arena_alloc(&stages->arena, (size_t)stages->gate_end, sizeof *inputs);
    if (!steps || !inputs)
        return false;
    size_t count = 0;
    for (int gate = VR_ALWAYS + 1; gate < stages->gate_end; gate++) {
        const vr_gate *each = &stages->gates[gate];
        if (each->kind == VR_GATE_INPUT && stages->last_read[gate] != UNUSED)
            inputs[count++] = (input){steps[each->term], gate, each->term};
    }
    qsort(inputs, count, sizeof *inputs, by_step);
    for (size_t i = 0; i < count; i++)
        stage_of[inputs[i].gate] = (int)i + 1;
    stages->count = (int)count + 1;
    return true;
}

static void place_gates(vr_stages *stages, int *stage_of) {
    for (int gate = VR_ALWAYS; gate < stages->gate_end; gate++) {
        const int *in = stages->gates[gate].in;
        if (stages->last_read[gate] == UNUSED)
            continue;
        for (int i = 0; i < 3 && in[i]; i++)
            if (stage_of[abs(in[i])] > stage_of[gate])
                stage_of[gate] = stage_of[abs(in[i])];
        for (int i = 0; i < 3 && in[i]; i++)
            if (stages->last_read[abs(in[i])] < stage_of[gate])
                stages->last_read[abs(in[i])] = stage_of[gate];
        stages->first[stage_of[gate] + 2]++;
    }
    /* Counted two places on, so that filling the stages leaves each offset where it belongs. */
    for (int stage = 0; stage < stages->count; stage++)
        stages->first[stage + 2] += stages->first[stage + 1];
    for (int gate = VR_ALWAYS; gate < stages->gate_end; gate++)
        if (stages->last_read[gate] != UNUSED)
            stages->order[stages->first[stage_of[gate] + 1]++] = gate;
}

bool vr_cut_into_stages(const vr_formula *formula, const vr_circuit *circuit, const vr_wires *facts,
                        const vr_wires *outputs, vr_stages *stages) {
    stages->gates = vr_circuit_gates(circuit, &stages->gate_end);
    const size_t gates = (size_t)stages->gate_end;
    int *stage_of = vr_arena_alloc(&stages->arena, gates, sizeof *stage_of);
    stages->order = vr_arena_alloc(&stages->arena, gates, sizeof *stages->order);
    stages->first = vr_arena_alloc(&stages->arena, gates + 2, sizeof *stages->first);
    stages->last_read = vr_arena_alloc(&stages->arena, gates, sizeof *stages->last_read);
    stages->demands = vr_arena_alloc(&stages->arena, gates, sizeof *stages->demands);
    if (!stage_of || !stages->order || !stages->first || !stages->last_read || !stages->demands)
        return false;
    mark_needed(stages, facts, outputs);
    stages->last_read[VR_ALWAYS] = 0;
    if (!number_inputs(formula, stages, stage_of))
        return false;
    place_gates(stages, stage_of);
    for (size_t i = 0; i < outputs->count; i++)
        stages->last_read[abs(outputs->items[i])] = stages->count;
    return true;
}
