/* Terms without real unknowns, as a circuit. A number is a set of values, each under a wire. */
#ifndef VR_VERIFY_SAT_CIRCUIT_H
#define VR_VERIFY_SAT_CIRCUIT_H

#include "verify/terms/terms.h"

/* A wire is a gate's number, negated for its complement. Gates count from this one, which is true,
 * and a gate's inputs come before it. */
enum { VR_ALWAYS = 1 };

typedef enum vr_gate_kind { VR_GATE_INPUT, VR_GATE_AND, VR_GATE_IF } vr_gate_kind;

typedef struct vr_gate {
    vr_gate_kind kind;
    int in[3];    /* 0 where unused; of VR_GATE_IF the condition, then, and else */
    vr_term term; /* the variable that an input stands for */
} vr_gate;

/* A number's value under a wire. Of one number's outcomes, exactly one holds. */
typedef struct vr_valued_wire {
    mpq_srcptr value;
    int when;
} vr_valued_wire;

typedef struct vr_valued_wires {
    vr_valued_wire *items; /* in increasing order */
    size_t count;
} vr_valued_wires;

typedef struct vr_circuit vr_circuit;

/* NULL when memory runs out. */
vr_circuit *vr_circuit_new(const vr_terms *terms);
void vr_circuit_free(vr_circuit *circuit);

/* Each adds the gates that it needs. It gives 0, or no values, if the term has a real unknown or
 * too many values, or memory runs out; the circuit is then of no more use. */
int vr_circuit_wire(vr_circuit *circuit, vr_lit lit);
vr_valued_wires vr_circuit_values(vr_circuit *circuit, vr_term number);

/* The gates so far, by number, and one more than the last number. */
const vr_gate *vr_circuit_gates(const vr_circuit *circuit, int *end);

#endif
