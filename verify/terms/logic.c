/* Boolean terms. Folding looks one level into each operand, which is what nested guards need. */
#include "verify/terms/terms.h"

static const uint32_t *operands_if(const vr_terms *terms, vr_lit a, vr_term_kind kind) {
    const vr_node *node = &terms->nodes[vr_lit_term(a)];
    return node->kind == kind ? node->operands : NULL;
}

static bool plainly_implies(const vr_terms *terms, vr_lit a, vr_lit b) {
    if (a == b)
        return true;
    const uint32_t *parts = vr_lit_negated(a) ? NULL : operands_if(terms, a, VR_AND);
    return parts && (parts[0] == b || parts[1] == b);
}

/* `b`, simplified where `a` is known to hold. */
static vr_lit given(const vr_terms *terms, vr_lit a, vr_lit b) {
    if (plainly_implies(terms, a, b))
        return VR_TRUE;
    if (plainly_implies(terms, a, vr_lit_not(b)))
        return VR_FALSE;
    const vr_lit sign = b & 1;
    const uint32_t *parts = operands_if(terms, b, VR_AND);
    for (int i = 0; parts && i < 2; i++) {
        if (plainly_implies(terms, a, vr_lit_not(parts[i])))
            return VR_FALSE ^ sign;
        if (sign && plainly_implies(terms, a, parts[i]))
            return parts[1 - i] ^ sign;
    }
    parts = operands_if(terms, b, VR_IF);
    if (parts && plainly_implies(terms, a, parts[0]))
        return parts[1] ^ sign;
    if (parts && plainly_implies(terms, a, vr_lit_not(parts[0])))
        return parts[2] ^ sign;
    return b;
}

vr_lit vr_lit_and(vr_terms *terms, vr_lit a, vr_lit b) {
    if (a == VR_FALSE || b == VR_FALSE)
        return VR_FALSE;
    if (a == VR_TRUE || b == VR_TRUE)
        return a == VR_TRUE ? b : a;
    const vr_lit simpler_b = given(terms, a, b);
    if (simpler_b != b)
        return vr_lit_and(terms, a, simpler_b);
    const vr_lit simpler_a = given(terms, b, a);
    if (simpler_a != a)
        return vr_lit_and(terms, simpler_a, b);
    const uint32_t operands[] = {a < b ? a : b, a < b ? b : a};
    bool added = false;
    return 2 * vr_intern(terms, VR_AND, operands, 2, &added);
}

vr_lit vr_lit_or(vr_terms *terms, vr_lit a, vr_lit b) {
    return vr_lit_not(vr_lit_and(terms, vr_lit_not(a), vr_lit_not(b)));
}

vr_lit vr_lit_implies(vr_terms *terms, vr_lit a, vr_lit b) {
    return vr_lit_or(terms, vr_lit_not(a), b);
}

vr_lit vr_lit_ite(vr_terms *terms, vr_lit condition, vr_lit a, vr_lit b) {
    if (vr_lit_negated(condition))
        return vr_lit_ite(terms, vr_lit_not(condition), b, a);
    if (condition == VR_FALSE || a == b)
        return b;
    const vr_lit otherwise = vr_lit_not(condition);
    a = given(terms, condition, a);
    b = given(terms, otherwise, b);
    if (a == b)
        return a;
    if (a <= VR_TRUE)
        return a == VR_TRUE ? vr_lit_or(terms, condition, b) : vr_lit_and(terms, otherwise, b);
    if (b <= VR_TRUE)
        return b == VR_TRUE ? vr_lit_or(terms, otherwise, a) : vr_lit_and(terms, condition, a);
    const vr_lit sign = a & 1;
    const uint32_t operands[] = {condition, a ^ sign, b ^ sign};
    bool added = false;
    return (2 * vr_intern(terms, VR_IF, operands, 3, &added)) ^ sign;
}
