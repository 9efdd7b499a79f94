/* Generalises a solution's value of a real variable to a term of the other variables. */
#ifndef VR_VERIFY_TERMS_PROJECTION_H
#define VR_VERIFY_TERMS_PROJECTION_H

#include "verify/terms/valuation.h"

/* Replaces the variable in `*root` by a term that stays within the variable's bounds. So wherever
 * the result holds, some value of the variable meets the original, and under the valuation the two
 * agree. One literal has finitely many results. Updates the valuation; false when memory runs out.
 */
bool vr_project(vr_terms *terms, vr_valuation *valuation, vr_term variable, vr_lit *root);

#endif
