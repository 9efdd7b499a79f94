/* Translates terms into Z3's.
 *
 * A VR_CASES or VR_MAXIMUM becomes a variable, bounded by its true value only from the sides that
 * its uses need. Any solution then stays one when those variables are given their true values. */
#ifndef VR_VERIFY_Z3_LOWER_H
#define VR_VERIFY_Z3_LOWER_H

#include "verify/terms/terms.h"

#include <z3.h>

typedef struct vr_lowered {
    Z3_ast ast;
    uint8_t needed, done; /* sets of the marks in lower.c */
} vr_lowered;

typedef struct vr_lowering {
    const vr_terms *terms;
    Z3_context context;
    bool use_polarity;
    bool failed;
    vr_lowered *lowered; /* by term */
    size_t count;
    Z3_ast *assertions; /* facts, and the definitions that they need */
    size_t assertion_count, assertion_capacity;
} vr_lowering;

/* Notes that a literal will be asserted or assumed. */
void vr_lower_need(vr_lowering *lowering, vr_lit lit, bool hint);
/* Translates all that is needed, adding to `assertions`. Check `failed` afterwards. */
void vr_lower_needed(vr_lowering *lowering);
void vr_lower_assert(vr_lowering *lowering, Z3_ast fact);
Z3_ast vr_lowered_lit(const vr_lowering *lowering, vr_lit lit);
void vr_lowering_clear(vr_lowering *lowering);

#endif
