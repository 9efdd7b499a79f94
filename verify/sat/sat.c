#include "verify/sat/sat.h"

#include "verify/sat/cnf.h"

#include <stdatomic.h>
#include <stdlib.h>

enum { SATISFIABLE = 10, UNSATISFIABLE = 20, EFFORT_PER_CONFLICT = 400 };

struct vr_sat {
    CCaDiCaL *solver;
    vr_cnf *cnf;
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
    sat->cnf = vr_cnf_new(terms, sat->solver);
    if (sat->cnf)
        return sat;
    vr_sat_free(sat);
    return NULL;
}

void vr_sat_free(vr_sat *sat) {
    if (!sat)
        return;
    vr_cnf_free(sat->cnf);
    ccadical_release(sat->solver);
    free(sat);
}

static bool give(vr_sat *sat, const vr_lit *lits, size_t count, bool as_facts) {
    for (size_t i = 0; i < count; i++) {
        const int literal = vr_cnf_literal(sat->cnf, lits[i]);
        if (literal == 0)
            return false;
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
    if (effort > 0)
        ccadical_limit(sat->solver, "conflicts", (int)(effort / EFFORT_PER_CONFLICT) + 1);
    const int answer = ccadical_solve(sat->solver);
    return answer == SATISFIABLE ? VR_SAT : answer == UNSATISFIABLE ? VR_UNSAT : VR_GAVE_UP;
}

void vr_sat_interrupt(vr_sat *sat) {
    sat->interrupted = true;
}

void vr_sat_read(const vr_sat *sat, vr_valuation *valuation) {
    vr_cnf_read(sat->cnf, valuation);
}
