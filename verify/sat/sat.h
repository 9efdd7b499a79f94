/* The bridge to CaDiCaL, which decides a formula without real unknowns several times as fast as Z3.
 * verify/z3/solver.c hands it those. */
#ifndef VR_VERIFY_SAT_SAT_H
#define VR_VERIFY_SAT_SAT_H

#include "verify/z3/solver.h"

typedef struct vr_sat vr_sat;

/* NULL when memory runs out. `style` is as for a vr_solver. */
vr_sat *vr_sat_new(const vr_terms *terms, unsigned style);
void vr_sat_free(vr_sat *sat);

/* Adds facts, and sets what the next check assumes. False if that cannot be said in clauses, or
 * memory runs out; the solver is then of no more use. */
bool vr_sat_prepare(vr_sat *sat, const vr_lit *facts, size_t fact_count, const vr_lit *assumed,
                    size_t assumed_count);
/* `effort` is in Z3's units, or 0 for no limit. */
vr_check vr_sat_check(vr_sat *sat, unsigned effort);
/* Makes the check that is running, or about to, give up. Any thread may call it. */
void vr_sat_interrupt(vr_sat *sat);
/* After VR_SAT: sets the variables that the solver knows. */
void vr_sat_read(const vr_sat *sat, vr_valuation *valuation);

#endif
