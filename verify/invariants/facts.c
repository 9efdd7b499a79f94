#include "verify/invariants/facts.h"

#include <stdio.h>
#include <stdlib.h>

bool vr_add_fact(vr_facts *facts, vr_fact fact) {
    vr_summand *summands = vr_arena_alloc(&facts->arena, (size_t)fact.sum.count, sizeof *summands);
    bool ok = summands && vr_grow(&facts->list, &facts->capacity, facts->count, sizeof fact);
    for (int i = 0; ok && i < fact.sum.count; i++) {
        summands[i] = (vr_summand){fact.sum.summands[i].quantity,
                                   vr_arena_rational(&facts->arena, fact.sum.summands[i].factor)};
        ok = summands[i].factor != NULL;
    }
    fact.sum.summands = summands;
    if (ok && fact.bound) {
        fact.bound = vr_arena_rational(&facts->arena, fact.bound);
        ok = fact.bound != NULL;
    }
    if (ok)
        facts->list[facts->count++] = fact;
    return ok;
}

void vr_facts_clear(vr_facts *facts) {
    free(facts->list);
    vr_arena_free(&facts->arena);
    *facts = (vr_facts){0};
}

/* The part of the sum that is multiplied by `times`, without that factor. */
static vr_term part_of(vr_terms *terms, const vr_moment *at, vr_linear sum, int times) {
    vr_term total = VR_ZERO;
    for (const vr_summand *each = sum.summands; each < sum.summands + sum.count; each++) {
        const int cell = each->quantity.cell;
        const vr_term term = cell == VR_QUERY_VALUE ? at->value : at->cells[cell];
        if (term == VR_NO_TERM)
            return VR_NO_TERM;
        if (each->quantity.times == times)
            total = vr_term_add(terms, total,
                                vr_term_scale(terms, vr_term_constant(terms, each->factor), term));
    }
    return total;
}

static bool opens_part(vr_linear sum, int position) {
    for (int i = 0; i < position; i++)
        if (sum.summands[i].quantity.times == sum.summands[position].quantity.times)
            return false;
    return true;
}

static vr_term sum_at(vr_terms *terms, const vr_moment *at, vr_linear sum) {
    vr_term total = VR_ZERO;
    for (int i = 0; i < sum.count; i++) {
        if (!opens_part(sum, i))
            continue;
        const int times = sum.summands[i].quantity.times;
        const vr_term factor = times == VR_NONE ? VR_ONE : at->cells[times];
        const vr_term part = part_of(terms, at, sum, times);
        if (part == VR_NO_TERM || factor == VR_NO_TERM || !vr_node_of(terms, factor).finite)
            return VR_NO_TERM;
        total = vr_term_add(terms, total, vr_term_multiply(terms, factor, part, false));
    }
    return total;
}

vr_lit vr_fact_at(const vr_unrolled *unrolled, int state, const vr_fact *fact) {
    vr_terms *terms = unrolled->formula->terms;
    const vr_moment *at = &unrolled->moments[state];
    const vr_term sum = sum_at(terms, at, fact->sum);
    if (sum == VR_NO_TERM || (fact->when != VR_NONE && at->cells[fact->when] == VR_NO_TERM))
        return state < unrolled->steps ? VR_TRUE : VR_FALSE;
    const vr_lit applies = fact->when == VR_NONE ? VR_TRUE
                                                 : vr_term_eq(terms, at->cells[fact->when],
                                                              vr_term_whole(terms, fact->equals));
    if (fact->comparison == VR_NEVER)
        return vr_lit_not(applies);
    const vr_term bound = vr_term_constant(terms, fact->bound);
    return vr_lit_implies(terms, applies,
                          fact->comparison == VR_IS_EQUAL ? vr_term_eq(terms, sum, bound)
                          : fact->comparison == VR_IS_AT_MOST
                              ? vr_term_le(terms, sum, bound)
                              : vr_lit_not(vr_term_le(terms, bound, sum)));
}

vr_lit vr_facts_at(const vr_unrolled *unrolled, int state, const vr_facts *facts) {
    vr_lit all = VR_TRUE;
    for (size_t i = 0; i < facts->count; i++)
        all =
            vr_lit_and(unrolled->formula->terms, all, vr_fact_at(unrolled, state, &facts->list[i]));
    return all;
}

typedef struct writer {
    FILE *stream;
    const vr_unrolled *unrolled;
    mpq_t scratch;
} writer;

static const char *cell_text(const writer *out, int cell) {
    return cell != VR_QUERY_VALUE                            ? out->unrolled->names[cell].text
           : out->unrolled->problem->query->goal == VR_LEAST ? "-(the value)"
                                                             : "the value";
}

/* Writes the summands of one part, each multiplied by `sign`, the positive ones first. */
static void write_part(writer *out, vr_linear sum, int times, int sign) {
    bool first = true;
    for (int wanted = 1; wanted >= -1; wanted -= 2)
        for (const vr_summand *each = sum.summands; each < sum.summands + sum.count; each++) {
            if (each->quantity.times != times || mpq_sgn(each->factor) * sign != wanted)
                continue;
            fputs(wanted < 0 ? (first ? "-" : " - ") : first ? "" : " + ", out->stream);
            mpq_abs(out->scratch, each->factor);
            if (mpq_cmp_ui(out->scratch, 1, 1) != 0)
                gmp_fprintf(out->stream, "%Qd * ", out->scratch);
            fputs(cell_text(out, each->quantity.cell), out->stream);
            first = false;
        }
}

static void write_sum(writer *out, vr_linear sum, int sign) {
    for (int i = 0; i < sum.count; i++) {
        const int times = sum.summands[i].quantity.times;
        if (!opens_part(sum, i))
            continue;
        fputs(i == 0 ? "" : " + ", out->stream);
        if (times != VR_NONE)
            fprintf(out->stream, "%s * ", cell_text(out, times));
        const bool bracketed = times != VR_NONE || i > 0;
        fputs(bracketed ? "(" : "", out->stream);
        write_part(out, sum, times, sign);
        fputs(bracketed ? ")" : "", out->stream);
    }
}

/* Turned round where that leaves fewer minus signs. */
static void write_fact(writer *out, const vr_fact *fact) {
    static const char *const signs[][2] = {{"<", ">"}, {"<=", ">="}, {"==", "=="}};
    if (fact->when != VR_NONE)
        fprintf(out->stream, fact->comparison == VR_NEVER ? "%s != %ld\n" : "if %s == %ld: ",
                cell_text(out, fact->when), fact->equals);
    if (fact->comparison == VR_NEVER)
        return;
    int balance = 0;
    for (int i = 0; i < fact->sum.count; i++)
        balance += mpq_sgn(fact->sum.summands[i].factor);
    const bool turned = balance < 0 || (balance == 0 && mpq_sgn(fact->bound) <= 0);
    write_sum(out, fact->sum, turned ? -1 : 1);
    (turned ? mpq_neg : mpq_set)(out->scratch, fact->bound);
    gmp_fprintf(out->stream, " %s %Qd\n", signs[fact->comparison][turned], out->scratch);
}

static int compare(long a, long b) {
    return (a > b) - (a < b);
}

static int reading_order(const void *first, const void *second) {
    const vr_fact *a = first;
    const vr_fact *b = second;
    int order = a->when != b->when ? compare(a->when, b->when) : compare(a->equals, b->equals);
    order = order ? order : compare(a->sum.count, b->sum.count);
    for (int i = 0; order == 0 && i < a->sum.count; i++)
        order = compare(a->sum.summands[i].quantity.cell, b->sum.summands[i].quantity.cell);
    return order || a->sum.count == 0
               ? order
               : mpq_cmp(a->sum.summands[0].factor, b->sum.summands[0].factor);
}

void vr_sort_facts(vr_facts *facts) {
    if (facts->count > 1)
        qsort(facts->list, facts->count, sizeof *facts->list, reading_order);
}

char *vr_facts_text(const vr_facts *facts, const vr_unrolled *unrolled) {
    char *text = NULL;
    size_t size = 0;
    writer out = {open_memstream(&text, &size), .unrolled = unrolled};
    if (!out.stream)
        return NULL;
    mpq_init(out.scratch);
    for (size_t i = 0; i < facts->count; i++)
        write_fact(&out, &facts->list[i]);
    mpq_clear(out.scratch);
    if (fclose(out.stream) == 0)
        return text;
    free(text);
    return NULL;
}
