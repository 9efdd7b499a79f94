/* As one variable moves, the literal can change only at a boundary: where a comparison's sides
 * meet, or a maximum changes hands. The variable is put midway between the two nearest. */
#include "verify/terms/projection.h"

#include "verify/terms/marks.h"
#include "verify/terms/substitute.h"

#include <stdlib.h>

typedef struct boundary {
    bool exists;
    vr_term term;
    mpq_t distance; /* from the variable's value */
} boundary;

typedef struct projection {
    vr_terms *terms;
    const vr_valuation *valuation;
    vr_term variable;
    bool *is_used, *depends; /* by term: the root mentions it; it mentions the variable */
    vr_term *linear;         /* by term that depends: the piece of it that the valuation is on */
    boundary below, above;
} projection;

static vr_term linear_piece(const projection *p, vr_term term) {
    return p->depends[term] ? p->linear[term] : term;
}

static vr_term slope_of(const projection *p, vr_term piece) {
    const vr_node node = vr_node_of(p->terms, piece);
    for (uint32_t i = 1; node.kind == VR_SUM && i < node.count; i += 2)
        if (node.operands[i + 1] == p->variable)
            return node.operands[i];
    return piece == p->variable ? VR_ONE : VR_ZERO;
}

/* Of two that are as near, the later is the more general: the constant bounds come first. */
static void keep_nearer(boundary *nearest, vr_term term, mpq_srcptr distance) {
    if (mpq_sgn(distance) < 0 || (nearest->exists && mpq_cmp(distance, nearest->distance) > 0))
        return;
    nearest->exists = true;
    nearest->term = term;
    mpq_set(nearest->distance, distance);
}

/* Notes the value of the variable at which the two numbers are equal, if there is just one. */
static void note_meeting(projection *p, vr_term a, vr_term b) {
    vr_terms *terms = p->terms;
    const vr_term gap = vr_term_sub(terms, linear_piece(p, a), linear_piece(p, b));
    const vr_term slope = slope_of(p, gap);
    if (slope == VR_ZERO)
        return;
    const vr_term meeting =
        vr_term_sub(terms, p->variable, vr_term_multiply(terms, slope, gap, true));
    mpq_t distance;
    mpq_init(distance);
    mpq_sub(distance, vr_number(p->valuation, a), vr_number(p->valuation, b));
    mpq_div(distance, distance, vr_constant_value(terms, slope));
    keep_nearer(&p->below, meeting, distance);
    mpq_neg(distance, distance);
    keep_nearer(&p->above, meeting, distance);
    mpq_clear(distance);
}

/* For a term that depends on the variable, after its operands. */
static void visit(projection *p, vr_term term) {
    const vr_node node = vr_node_of(p->terms, term);
    if (node.kind == VR_NOT_POSITIVE) {
        note_meeting(p, node.operands[0], VR_ZERO);
    } else if (node.kind == VR_SUM) {
        p->linear[term] = node.operands[0];
        for (uint32_t i = 1; i < node.count; i += 2)
            p->linear[term] = vr_combine(p->terms, VR_ONE, p->linear[term], node.operands[i],
                                         linear_piece(p, node.operands[i + 1]));
    } else if (node.kind == VR_CASES || node.kind == VR_MAXIMUM) {
        const vr_term active = node.operands[vr_active_operand(p->valuation, term)];
        p->linear[term] = linear_piece(p, active);
        for (uint32_t i = 0; node.kind == VR_MAXIMUM && i < node.count; i++)
            note_meeting(p, node.operands[i], active);
    }
}

static void find_boundaries(projection *p, vr_term root) {
    const vr_node variable = vr_node_of(p->terms, p->variable);
    p->is_used[root] = p->depends[p->variable] = true;
    p->linear[p->variable] = p->variable;
    vr_mark_operands(p->terms, p->variable, p->is_used);
    vr_mark_users(p->terms, p->variable + 1, root, p->depends);
    if (variable.low != VR_NO_BOUND)
        note_meeting(p, p->variable, variable.low);
    if (variable.high != VR_NO_BOUND)
        note_meeting(p, p->variable, variable.high);
    for (vr_term term = p->variable + 1; term <= root; term++)
        if (p->is_used[term] && p->depends[term])
            visit(p, term);
}

static vr_term between_boundaries(const projection *p) {
    vr_terms *terms = p->terms;
    if (p->below.exists && p->above.exists)
        return vr_term_multiply(terms, vr_term_whole(terms, 2),
                                vr_term_add(terms, p->below.term, p->above.term), true);
    if (p->below.exists)
        return vr_term_add(terms, p->below.term, VR_ONE);
    return p->above.exists ? vr_term_sub(terms, p->above.term, VR_ONE) : VR_ZERO;
}

/* Terms are folded on the variable's bounds, so the stand-in must keep them everywhere. */
static bool replace(vr_terms *terms, vr_term variable, vr_term stand_in, vr_lit *root) {
    const vr_node node = vr_node_of(terms, variable);
    stand_in = node.low == VR_NO_BOUND ? stand_in : vr_term_max(terms, stand_in, node.low);
    stand_in = node.high == VR_NO_BOUND ? stand_in : vr_term_min(terms, stand_in, node.high);
    vr_substitution *substitution = vr_substitution_new(terms, root, 1);
    if (!substitution)
        return false;
    vr_substitute(substitution, variable, stand_in);
    vr_substitution_apply(substitution);
    *root = vr_substituted(substitution, *root);
    vr_substitution_free(substitution);
    return true;
}

bool vr_project(vr_terms *terms, vr_valuation *valuation, vr_term variable, vr_lit *root) {
    projection p = {terms,
                    valuation,
                    variable,
                    calloc(terms->count, sizeof(bool)),
                    calloc(terms->count, sizeof(bool)),
                    .linear = calloc(terms->count, sizeof(vr_term))};
    bool ok = p.is_used && p.depends && p.linear && vr_valuation_update(valuation);
    if (ok) {
        mpq_inits(p.below.distance, p.above.distance, NULL);
        find_boundaries(&p, vr_lit_term(*root));
        ok = replace(terms, variable, between_boundaries(&p), root);
        mpq_clears(p.below.distance, p.above.distance, NULL);
    }
    free(p.linear);
    free(p.depends);
    free(p.is_used);
    return ok;
}
