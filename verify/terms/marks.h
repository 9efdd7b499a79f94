/* Spreads marks, which are kept by term, down to operands or up to the terms that use them. */
#ifndef VR_VERIFY_TERMS_MARKS_H
#define VR_VERIFY_TERMS_MARKS_H

#include "verify/terms/terms.h"

/* Marks all that the marked terms above `lowest` mention, looking inside none at or below it. */
void vr_mark_operands(const vr_terms *terms, vr_term lowest, bool *marked);
/* Marks each term from `first` to `last` that mentions a marked one, however deeply. */
void vr_mark_users(const vr_terms *terms, vr_term first, vr_term last, bool *marked);

#endif
