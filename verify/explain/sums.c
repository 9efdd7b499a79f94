/* Bounds that are the comparisons on which a run relies, such as size[0] + size[1] > 1. Their
 * numbers come from the model, so they are as round as it is, whatever the run's own are. */
#include "verify/explain/class.h"

#include "shared/util/memory_stream.h"
#include "verify/search/cell.h"

#include <stdlib.h>

enum { MOST_VARIABLES = 24 };

/* The entry by which a condition can name a variable, or NULL. */
static const vr_logged *entry_of(const vr_formula *formula, vr_term variable) {
    const vr_log *log = &formula->log;
    for (const vr_logged *entry = log->entries; entry < log->entries + log->count; entry++)
        if (entry->place.role == VR_CHOICE && entry->place.side == VR_SIDE_WORKLOAD &&
            entry->happens.term == VR_TRUE && entry->value.kind == VR_KIND_NUM &&
            entry->value.num.term == variable)
            return entry;
    return NULL;
}

/* A variable of the cell as the formula has it; or its value, if no condition can name it. */
static vr_term original(const vr_bounds *bounds, const vr_cell *cell, vr_term copy) {
    const vr_term variable = cell->variables[copy - cell->first_variable];
    return entry_of(bounds->formula, variable)
               ? variable
               : vr_term_constant(bounds->formula->terms, vr_number(bounds->run, variable));
}

static vr_term form_of(const vr_bounds *bounds, const vr_cell *cell, vr_term form) {
    vr_terms *terms = bounds->formula->terms;
    const vr_node sum = vr_node_of(cell->forms, form);
    if (sum.kind != VR_SUM)
        return original(bounds, cell, form);
    vr_term total = vr_term_constant(terms, vr_constant_value(cell->forms, sum.operands[0]));
    for (uint32_t i = 1; i < sum.count; i += 2) {
        const vr_term factor =
            vr_term_constant(terms, vr_constant_value(cell->forms, sum.operands[i]));
        total =
            vr_term_add(terms, total,
                        vr_term_scale(terms, factor, original(bounds, cell, sum.operands[i + 1])));
    }
    return total;
}

/* A form's constant, and then its (coefficient, variable) pairs. */
typedef struct parts {
    uint32_t lone[3];
    const uint32_t *operands;
    uint32_t count;
} parts;

static void take_apart(const vr_terms *terms, vr_term form, parts *into) {
    const vr_node node = vr_node_of(terms, form);
    *into = (parts){{VR_ZERO, VR_ONE, form}, node.operands, node.count};
    if (node.kind != VR_SUM) {
        into->operands = into->lone;
        into->count = 3;
    }
}

/* Scaled so that its coefficients are whole and have no common factor. */
static vr_term in_lowest_terms(vr_terms *terms, vr_term form) {
    parts sum;
    take_apart(terms, form, &sum);
    mpq_t factor;
    mpq_init(factor);
    for (uint32_t i = 1; i < sum.count; i += 2) {
        mpq_srcptr coefficient = vr_constant_value(terms, sum.operands[i]);
        mpz_gcd(mpq_numref(factor), mpq_numref(factor), mpq_numref(coefficient));
        mpz_lcm(mpq_denref(factor), mpq_denref(factor), mpq_denref(coefficient));
    }
    mpq_inv(factor, factor);
    const vr_term scaled = vr_term_scale(terms, vr_term_constant(terms, factor), form);
    mpq_clear(factor);
    return scaled;
}

static bool add_face(vr_bounds *bounds, const vr_cell *cell, vr_face face) {
    vr_terms *terms = bounds->formula->terms;
    const vr_term form = form_of(bounds, cell, face.form);
    if (vr_is_constant(terms, form))
        return true;
    const vr_term sum = in_lowest_terms(terms, form);
    parts each;
    take_apart(terms, sum, &each);
    return vr_add_bound(bounds,
                        (vr_bound){VR_ON_SUM, entry_of(bounds->formula, each.operands[2]),
                                   .value = vr_any_num((vr_num){sum}),
                                   .relation = face.strict ? VR_LT : VR_LE, .limit = VR_ZERO});
}

bool vr_add_sums(vr_bounds *bounds, vr_lit is_bad) {
    vr_cell cell;
    bool ok = vr_cell_of(bounds->formula, bounds->run, is_bad, VR_ZERO, VR_ONE, &cell);
    for (size_t i = 0; ok && cell.variable_count <= MOST_VARIABLES && i < cell.face_count; i++)
        ok = add_face(bounds, &cell, cell.faces[i]);
    vr_cell_clear(&cell);
    return ok;
}

/* Text. */

/* The terms of one sign, without it. */
static void put_side(FILE *out, const vr_formula *formula, const parts *sum, int sign) {
    const char *plus = "";
    mpq_t size;
    mpq_init(size);
    for (uint32_t i = 1; i <= sum->count; i += 2) {
        const bool is_constant = i == sum->count;
        mpq_srcptr number = vr_constant_value(formula->terms, sum->operands[is_constant ? 0 : i]);
        if (mpq_sgn(number) != sign)
            continue;
        mpq_abs(size, number);
        fputs(plus, out);
        if (is_constant || mpq_cmp_ui(size, 1, 1) != 0)
            gmp_fprintf(out, is_constant ? "%Qd" : "%Qd*", size);
        char name[VR_PLACE_TEXT];
        if (!is_constant)
            fputs(vr_place_text(name, &entry_of(formula, sum->operands[i + 1])->place, false), out);
        plus = " + ";
    }
    fputs(*plus ? "" : "0", out);
    mpq_clear(size);
}

static bool has_positive_coefficient(const vr_terms *terms, const parts *sum) {
    for (uint32_t i = 1; i < sum->count; i += 2)
        if (mpq_sgn(vr_constant_value(terms, sum->operands[i])) > 0)
            return true;
    return false;
}

/* The bound that makes an equality of this one, or NULL. */
static const vr_bound *opposite_of(const vr_bounds *bounds, const vr_bound *bound) {
    const vr_term negated = vr_term_sub(bounds->formula->terms, VR_ZERO, bound->value.num.term);
    for (const vr_bound *other = bounds->items; other < bounds->items + bounds->count; other++)
        if (other->kind == VR_ON_SUM && !other->dropped && other->value.num.term == negated)
            return other;
    return NULL;
}

static bool word_sum(const vr_formula *formula, const vr_bound *bound, bool equal, vr_lines *lines,
                     vr_arena *arena) {
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        return false;
    parts sum;
    take_apart(formula->terms, bound->value.num.term, &sum);
    const int left = has_positive_coefficient(formula->terms, &sum) ? 1 : -1;
    put_side(out, formula, &sum, left);
    fprintf(out, " %s%s ", equal ? "=" : left > 0 ? "<" : ">", bound->relation == VR_LT ? "" : "=");
    put_side(out, formula, &sum, -left);
    text = vr_close_text(out, &text);
    const bool ok = text && vr_add_line(lines, arena, text);
    free(text);
    return ok;
}

bool vr_word_sums(const vr_bounds *bounds, vr_lines *lines, vr_arena *arena) {
    for (size_t i = bounds->count; i-- > 0;) {
        const vr_bound *bound = &bounds->items[i];
        if (bound->kind != VR_ON_SUM || bound->dropped)
            continue;
        const vr_bound *opposite = opposite_of(bounds, bound);
        if ((!opposite || opposite < bound) &&
            !word_sum(bounds->formula, bound, opposite, lines, arena))
            return false;
    }
    return true;
}
