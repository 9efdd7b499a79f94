/* A circuit, cut into stages. Each takes one input, and evaluates the gates that this settles. */
#ifndef VR_VERIFY_SAT_STAGES_H
#define VR_VERIFY_SAT_STAGES_H

#include "verify/formula.h"
#include "verify/sat/circuit.h"

typedef struct vr_stages {
    const vr_gate *gates;
    int gate_end;
    int count;
    /* Stage s is order[first[s]] up to before order[first[s + 1]], and begins with its input. */
    int *order, *first;
    int *last_read; /* by gate: the last stage that reads it, or `count` if it is an output */
    /* By gate: bit 0 if it must be true, and bit 1 if it must be false. */
    unsigned char *demands;
    vr_arena arena;
} vr_stages;

typedef struct vr_wires {
    int *items; /* malloc'd */
    size_t count, capacity;
} vr_wires;

/* Every fact must hold, and the outputs are kept to the end. False when memory runs out. Free the
 * arena either way. */
bool vr_cut_into_stages(const vr_formula *formula, const vr_circuit *circuit, const vr_wires *facts,
                        const vr_wires *outputs, vr_stages *stages);

#endif
