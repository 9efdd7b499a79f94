/* Translates terms without real unknowns into clauses for CaDiCaL.
 *
 * A number in such a term takes finitely many values, and gets a literal for each. */
#ifndef VR_VERIFY_SAT_CNF_H
#define VR_VERIFY_SAT_CNF_H

#include "verify/terms/valuation.h"

#include <ccadical.h>

typedef struct vr_cnf vr_cnf;

/* NULL when memory runs out. It borrows both arguments. */
vr_cnf *vr_cnf_new(const vr_terms *terms, CCaDiCaL *sink);
void vr_cnf_free(vr_cnf *cnf);

/* The solver's literal for one of the terms', whose definition is added as far as it is new. 0 if
 * it has a real unknown or too many values, or memory runs out; every later call then gives 0. */
int vr_cnf_literal(vr_cnf *cnf, vr_lit lit);
/* After the solver has found a solution: sets the variables that it knows. */
void vr_cnf_read(const vr_cnf *cnf, vr_valuation *valuation);

#endif
