/* Replaces variables in a set of literals, again and again.
 *
 * Results are in a normal form in which the order and grouping of a conjunction's parts make no
 * difference. Two results that are the same literal mean the same; the converse need not hold. */
#ifndef VR_VERIFY_TERMS_SUBSTITUTE_H
#define VR_VERIFY_TERMS_SUBSTITUTE_H

#include "verify/terms/terms.h"

typedef struct vr_substitution vr_substitution;

/* One that replaces nothing yet, for these literals. NULL when memory runs out. */
vr_substitution *vr_substitution_new(vr_terms *terms, const vr_lit *roots, size_t count);
void vr_substitution_free(vr_substitution *substitution);

/* Forgets every replacement. */
void vr_substitution_reset(vr_substitution *substitution);
/* Replaces a Boolean variable by a literal, or a real one by a number within its bounds. Of two
 * replacements for one variable, the first counts. */
void vr_substitute(vr_substitution *substitution, vr_term variable, uint32_t replacement);
/* Makes the replacements, all at once. */
void vr_substitution_apply(vr_substitution *substitution);

/* One of the roots in normal form: as it is, and after the last vr_substitution_apply. */
vr_lit vr_normal_form(const vr_substitution *substitution, vr_lit root);
vr_lit vr_substituted(const vr_substitution *substitution, vr_lit root);

#endif
