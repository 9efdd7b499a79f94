/* What the ideal or a rival can steer, as opposed to what the workload settles. */
#include "verify/lift/symbolic.h"

#include <stdlib.h>

/* A rival's ties and a schedule's times are the environment's, and so steer nothing. */
static bool is_its_own(const vr_unknown *unknown) {
    return unknown->by_rival && (unknown->is_choice || vr_current->problem->rival_param == VR_NONE);
}

static void mark_unknown(const vr_terms *terms, vr_any value, bool *marked) {
    if (value.kind != VR_KIND_INT) {
        marked[value.kind == VR_KIND_NUM ? value.num.term : vr_lit_term(value.truth.term)] = true;
        return;
    }
    const vr_node whole = vr_node_of(terms, value.whole.term);
    for (uint32_t i = 1; i < whole.count; i++)
        if (whole.operands[i] > VR_TRUE)
            marked[vr_lit_term(whole.operands[i])] = true;
}

bool vr_rival_can_steer(vr_bool condition) {
    const vr_formula *formula = vr_current->engine->formula;
    const vr_terms *terms = formula->terms;
    const vr_term root = vr_lit_term(vr_implies(vr_guard(), condition).term);
    bool *steered = calloc(terms->count, sizeof *steered);
    if (!steered)
        vr_abandon(VR_SYSTEM, "out of memory");
    for (size_t i = 0; i < formula->unknown_count; i++)
        if (is_its_own(&formula->unknowns[i]))
            mark_unknown(terms, formula->unknowns[i].value, steered);
    for (vr_term term = 1; term <= root; term++)
        for (uint32_t i = 0; i < terms->nodes[term].count; i++)
            steered[term] |= steered[vr_operand_term(&terms->nodes[term], i)];
    const bool can_steer = steered[root];
    free(steered);
    return can_steer;
}
