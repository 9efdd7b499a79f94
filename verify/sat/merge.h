/* Decides a formula without real unknowns by trying every choice, in the order of the steps that
 * use them. Runs that agree on every wire that is still to be read have the same future, and are
 * merged. So a model with few states takes time in proportion to its steps, and not exponential. */
#ifndef VR_VERIFY_SAT_MERGE_H
#define VR_VERIFY_SAT_MERGE_H

#include "verify/formula.h"
#include "verify/z3/solver.h"

typedef struct vr_merger vr_merger;

/* Looks for a run that meets the goal. NULL if the formula has a real unknown, or memory runs out.
 */
vr_merger *vr_merger_new(const vr_formula *formula, vr_lit goal);
/* The same for a run that breaks a requirement, while the rules before that hold. */
vr_merger *vr_merger_of_failures(const vr_formula *formula);
void vr_merger_free(vr_merger *merger);

/* Works for a moment. VR_GAVE_UP means that there are too many states. */
vr_check vr_merger_advance(vr_merger *merger);
/* After VR_SAT: gives such a run, and of a numeric query the worst. False when memory runs out. */
bool vr_merger_read(const vr_merger *merger, vr_valuation *solution);

#endif
