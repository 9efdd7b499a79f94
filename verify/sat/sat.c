#include "verify/sat/sat.h"

#include "verify/sat/circuit.h"

#include <ccadical.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { SATISFIABLE = 10, UNSATISFIABLE = 20 };
/* The effort of one conflict. In a large circuit it grows with the gates that are propagated. */
enum { LEAST_PER_CONFLICT = 400, GATES_PER_UNIT = 50 };

struct vr_sat {
    CCaDiCaL *solver;
    vr_circuit *circuit;
    int said; /* the gates before this one have their clauses */
    atomic_bool interrupted;
};

static int should_stop(void *sat) {
    return ((vr_sat *)sat)->interrupted;
}

vr_sat *vr_sat_new(const vr_terms *terms, unsigned style) {
    vr_sat *sat = calloc(1, sizeof *sat);
    if (!sat)
        return NULL;
    sat->solver = ccadical_init();
    ccadical_set_option(sat->solver, "quiet", 1);
    ccadical_set_option(sat->solver, "seed", (int)style);
    ccadical_set_option(sat->solver, "phase", (int)(style % 2));
    ccadical_set_option(sat->solver, "lucky", 0); /* a pass over every clause, before each check */
    /* Version 3 would otherwise number variables of its own among ours. */
    ccadical_set_option(sat->solver, "factor", 0);
    ccadical_set_terminate(sat->solver, sat, should_stop);
    sat->circuit = vr_circuit_new(terms);
    sat->said = VR_ALWAYS;
    if (sat->circuit)
        return sat;
    vr_sat_free(sat);
    return NULL;
}

void vr_sat_free(vr_sat *sat) {
    if (!sat)
        return;
    vr_circuit_free(sat->circuit);
    ccadical_release(sat->solver);
    free(sat);
}

static void add_clause(const vr_sat *sat, int a, int b, int c) {
    ccadical_add(sat->solver, a);
    if (b != 0)
        ccadical_add(sat->solver, b);
    if (c != 0)
        ccadical_add(sat->solver, c);
    ccadical_add(sat->solver, 0);
}

static void define_gate(const vr_sat *sat, int gate, const vr_gate *rule) {
    const int *in = rule->in;
    if (gate == VR_ALWAYS) {
        add_clause(sat, gate, 0, 0);
    } else if (rule->kind == VR_GATE_AND) {
        add_clause(sat, -gate, in[0], 0);
        add_clause(sat, -gate, in[1], 0);
        add_clause(sat, gate, -in[0], -in[1]);
    } else if (rule->kind == VR_GATE_IF) {
        add_clause(sat, -in[0], -in[1], gate);
        add_clause(sat, -in[0], in[1], -gate);
        add_clause(sat, in[0], -in[2], gate);
        add_clause(sat, in[0], in[2], -gate);
        /* Redundant, but they settle the gate where both arms agree. */
        add_clause(sat, -in[1], -in[2], gate);
        add_clause(sat, in[1], in[2], -gate);
    }
}

static bool give(vr_sat *sat, const vr_lit *lits, size_t count, bool as_facts) {
    for (size_t i = 0; i < count; i++) {
        const int literal = vr_circuit_wire(sat->circuit, lits[i]);
        if (literal == 0)
            return false;
        int end = 0;
        for (const vr_gate *gates = vr_circuit_gates(sat->circuit, &end); sat->said < end;
             sat->said++)
            define_gate(sat, sat->said, &gates[sat->said]);
        (as_facts ? ccadical_add : ccadical_assume)(sat->solver, literal);
        if (as_facts)
            ccadical_add(sat->solver, 0);
    }
    return true;
}

bool vr_sat_prepare(vr_sat *sat, const vr_lit *facts, size_t fact_count, const vr_lit *assumed,
                    size_t assumed_count) {
    sat->interrupted = false;
    return give(sat, facts, fact_count, true) && give(sat, assumed, assumed_count, false);
}

vr_check vr_sat_check(vr_sat *sat, unsigned effort) {
    const unsigned by_size = (unsigned)sat->said / GATES_PER_UNIT;
    const unsigned each = by_size > LEAST_PER_CONFLICT ? by_size : LEAST_PER_CONFLICT;
    if (effort > 0)
        ccadical_limit(sat->solver, "conflicts", (int)(effort / each) + 1);
    const int answer = ccadical_solve(sat->solver);
    return answer == SATISFIABLE ? VR_SAT : answer == UNSATISFIABLE ? VR_UNSAT : VR_GAVE_UP;
}

void vr_sat_interrupt(vr_sat *sat) {
    sat->interrupted = true;
}

void vr_sat_read(const vr_sat *sat, vr_valuation *valuation) {
    int end = 0;
    const vr_gate *gates = vr_circuit_gates(sat->circuit, &end);
    for (int gate = VR_ALWAYS + 1; gate < end; gate++)
        if (gates[gate].kind == VR_GATE_INPUT)
            valuation->truths[gates[gate].term] = ccadical_val(sat->solver, gate) > 0;
}
