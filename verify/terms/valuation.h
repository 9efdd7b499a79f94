/* The exact value of every term, given values for the variables. */
#ifndef VR_VERIFY_TERMS_VALUATION_H
#define VR_VERIFY_TERMS_VALUATION_H

#include "verify/terms/terms.h"

/* Zero it but for `terms`, and clear it afterwards. */
typedef struct vr_valuation {
    const vr_terms *terms;
    size_t count; /* terms covered */
    bool *truths;
    mpq_t *numbers; /* initialised for the numbers that are not constants */
} vr_valuation;

/* Covers terms added since. A new variable is false, or its legal value nearest to 0. */
bool vr_valuation_extend(vr_valuation *valuation);
/* Extends, then recomputes everything from the variables. False when memory runs out. */
bool vr_valuation_update(vr_valuation *valuation);
void vr_valuation_clear(vr_valuation *valuation);

static inline bool vr_holds(const vr_valuation *valuation, vr_lit lit) {
    return valuation->truths[vr_lit_term(lit)] != vr_lit_negated(lit);
}
mpq_srcptr vr_number(const vr_valuation *valuation, vr_term term);
long vr_small_value(const vr_valuation *valuation, vr_term term);
/* The position, among its operands, of the value that a VR_CASES or VR_MAXIMUM takes. */
uint32_t vr_active_operand(const vr_valuation *valuation, vr_term term);

#endif
