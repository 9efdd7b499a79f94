#include "verify/terms/marks.h"

void vr_mark_operands(const vr_terms *terms, vr_term lowest, bool *marked) {
    for (size_t term = terms->count - 1; term > lowest; term--)
        for (uint32_t i = 0; marked[term] && i < terms->nodes[term].count; i++)
            marked[vr_operand_term(&terms->nodes[term], i)] = true;
}

void vr_mark_users(const vr_terms *terms, vr_term first, vr_term last, bool *marked) {
    for (vr_term term = first; term <= last; term++)
        for (uint32_t i = 0; i < terms->nodes[term].count; i++)
            marked[term] |= marked[vr_operand_term(&terms->nodes[term], i)];
}
