#include "verify/terms/valuation.h"

#include <stdlib.h>

static bool has_number(vr_term_kind kind) {
    return kind == VR_REAL_VARIABLE || kind == VR_SUM || kind == VR_CASES || kind == VR_MAXIMUM;
}

static void start_number(const vr_terms *terms, const vr_node *node, mpq_ptr number) {
    mpq_init(number);
    if (node->low != VR_NO_BOUND && mpq_sgn(vr_constant_value(terms, node->low)) > 0)
        mpq_set(number, vr_constant_value(terms, node->low));
    if (node->high != VR_NO_BOUND && mpq_sgn(vr_constant_value(terms, node->high)) < 0)
        mpq_set(number, vr_constant_value(terms, node->high));
}

bool vr_valuation_extend(vr_valuation *valuation) {
    const vr_terms *terms = valuation->terms;
    if (valuation->count == terms->count)
        return true;
    bool *truths = realloc(valuation->truths, terms->count * sizeof *truths);
    if (!truths)
        return false;
    valuation->truths = truths;
    mpq_t *numbers = realloc(valuation->numbers, terms->count * sizeof *numbers);
    if (!numbers)
        return false;
    valuation->numbers = numbers;
    for (; valuation->count < terms->count; valuation->count++) {
        const vr_node *node = &terms->nodes[valuation->count];
        truths[valuation->count] = false;
        if (has_number(node->kind))
            start_number(terms, node, numbers[valuation->count]);
    }
    return true;
}

void vr_valuation_clear(vr_valuation *valuation) {
    for (size_t term = 0; term < valuation->count; term++)
        if (has_number(valuation->terms->nodes[term].kind))
            mpq_clear(valuation->numbers[term]);
    free(valuation->truths);
    free(valuation->numbers);
    *valuation = (vr_valuation){.terms = valuation->terms};
}

mpq_srcptr vr_number(const vr_valuation *valuation, vr_term term) {
    const vr_terms *terms = valuation->terms;
    return vr_is_constant(terms, term) ? vr_constant_value(terms, term) : valuation->numbers[term];
}

long vr_small_value(const vr_valuation *valuation, vr_term term) {
    const vr_terms *terms = valuation->terms;
    long value = vr_small_low(terms, term);
    while (value < vr_small_high(terms, term) &&
           !vr_holds(valuation, vr_small_is(terms, term, value)))
        value++;
    return value;
}

uint32_t vr_active_operand(const vr_valuation *valuation, vr_term term) {
    const vr_node *node = &valuation->terms->nodes[term];
    uint32_t active = 0;
    if (node->kind == VR_CASES) {
        while (active + 2 < node->count && !vr_holds(valuation, node->operands[active]))
            active += 2;
        return active + 1;
    }
    for (uint32_t i = 1; i < node->count; i++)
        if (mpq_cmp(vr_number(valuation, node->operands[i]),
                    vr_number(valuation, node->operands[active])) > 0)
            active = i;
    return active;
}

static void add_up(const vr_valuation *valuation, const vr_node *sum, mpq_ptr total, mpq_ptr part) {
    mpq_set(total, vr_number(valuation, sum->operands[0]));
    for (uint32_t i = 1; i < sum->count; i += 2) {
        mpq_mul(part, vr_number(valuation, sum->operands[i]),
                vr_number(valuation, sum->operands[i + 1]));
        mpq_add(total, total, part);
    }
}

static void evaluate(vr_valuation *valuation, vr_term term, mpq_ptr scratch) {
    const vr_node *node = &valuation->terms->nodes[term];
    const uint32_t *operands = node->operands;
    switch (node->kind) {
    case VR_SUM:
        add_up(valuation, node, valuation->numbers[term], scratch);
        break;
    case VR_CASES:
    case VR_MAXIMUM:
        mpq_set(valuation->numbers[term],
                vr_number(valuation, operands[vr_active_operand(valuation, term)]));
        break;
    case VR_AND:
        valuation->truths[term] =
            vr_holds(valuation, operands[0]) && vr_holds(valuation, operands[1]);
        break;
    case VR_IF:
        valuation->truths[term] =
            vr_holds(valuation, operands[vr_holds(valuation, operands[0]) ? 1 : 2]);
        break;
    case VR_NOT_POSITIVE:
        valuation->truths[term] = mpq_sgn(vr_number(valuation, operands[0])) <= 0;
        break;
    default:
        break;
    }
}

bool vr_valuation_update(vr_valuation *valuation) {
    if (!vr_valuation_extend(valuation))
        return false;
    mpq_t scratch;
    mpq_init(scratch);
    for (vr_term term = 0; term < valuation->count; term++)
        evaluate(valuation, term, scratch);
    mpq_clear(scratch);
    return true;
}
