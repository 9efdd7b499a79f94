/* Gives a formula's variables the values that a recorded run chose, without the solver. */
#include "verify/evidence/audit.h"

#include "shared/util/rational.h"

static void assign_literal(vr_valuation *valuation, vr_lit lit, bool holds) {
    if (valuation->terms->nodes[vr_lit_term(lit)].kind == VR_BOOL_VARIABLE)
        valuation->truths[vr_lit_term(lit)] = holds != vr_lit_negated(lit);
}

/* A choice that the run did not make, or made in another arm, still needs a legal value. */
static void assign_integer(vr_valuation *valuation, vr_term term, mpq_srcptr chosen) {
    const vr_terms *terms = valuation->terms;
    int value = 0;
    if (!chosen || !vr_rational_int(chosen, &value) || vr_small_is(terms, term, value) == VR_FALSE)
        value = (int)vr_small_low(terms, term);
    for (long each = vr_small_low(terms, term); each <= vr_small_high(terms, term); each++) {
        assign_literal(valuation, vr_small_is(terms, term, each), value == each);
        assign_literal(valuation, vr_small_at_least(terms, term, each), value >= each);
    }
}

static void assign_number(vr_valuation *valuation, vr_term term, mpq_srcptr chosen) {
    const vr_terms *terms = valuation->terms;
    const vr_node node = vr_node_of(terms, term);
    if (chosen &&
        (node.low == VR_NO_BOUND || mpq_cmp(vr_constant_value(terms, node.low), chosen) <= 0) &&
        (node.high == VR_NO_BOUND || mpq_cmp(chosen, vr_constant_value(terms, node.high)) <= 0))
        mpq_set(valuation->numbers[term], chosen);
}

bool vr_assign_run(const vr_formula *formula, const vr_record *run, vr_valuation *valuation) {
    if (!vr_valuation_extend(valuation))
        return false;
    for (size_t i = 0; i < formula->unknown_count; i++) {
        const vr_any fresh = formula->unknowns[i].value;
        mpq_srcptr chosen = vr_record_get(run, &formula->unknowns[i].place);
        if (fresh.kind == VR_KIND_NUM)
            assign_number(valuation, fresh.num.term, chosen);
        else if (fresh.kind == VR_KIND_INT)
            assign_integer(valuation, fresh.whole.term, chosen);
        else
            assign_literal(valuation, fresh.truth.term, chosen && mpq_sgn(chosen) != 0);
    }
    return vr_valuation_update(valuation);
}
