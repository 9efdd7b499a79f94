/* Finds a cell in two passes over the terms: down, to mark what the solution relies on, and up, to
 * write each marked number as a linear form. Of a false conjunction only one false part is kept,
 * which makes the cell as large as it can be. */
#include "verify/search/cell.h"

#include <stdlib.h>

typedef struct builder {
    const vr_terms *terms;
    const vr_valuation *solution;
    vr_cell *cell;
    bool *marked;
    vr_term *form; /* by term */
    bool failed;
} builder;

static void mark_conjunction(builder *b, vr_term term, const uint32_t *parts) {
    const bool holds = b->solution->truths[term];
    const bool first_fails = !vr_holds(b->solution, parts[0]);
    const bool second_serves = !vr_holds(b->solution, parts[1]) && b->marked[vr_lit_term(parts[1])];
    const bool use_first = first_fails && !second_serves;
    b->marked[vr_lit_term(parts[0])] |= holds || use_first;
    b->marked[vr_lit_term(parts[1])] |= holds || !use_first;
}

static void mark_operands(builder *b, vr_term term) {
    const vr_node *node = &b->terms->nodes[term];
    const uint32_t *operands = node->operands;
    if (node->kind == VR_AND) {
        mark_conjunction(b, term, operands);
    } else if (node->kind == VR_IF) {
        b->marked[vr_lit_term(operands[0])] = true;
        b->marked[vr_lit_term(operands[vr_holds(b->solution, operands[0]) ? 1 : 2])] = true;
    } else if (node->kind == VR_CASES) {
        const uint32_t active = vr_active_operand(b->solution, term);
        b->marked[vr_lit_term(operands[active - 1])] = true;
        b->marked[operands[active]] = true;
    } else {
        for (uint32_t i = 0; i < node->count; i++)
            b->marked[operands[i]] = true;
    }
}

/* Adds the face a <= b, or a < b. */
static void add_face(builder *b, vr_term less, vr_term more, bool strict) {
    vr_cell *cell = b->cell;
    const vr_term form = vr_combine(cell->forms, VR_ONE, less, VR_MINUS_ONE, more);
    if (vr_is_constant(cell->forms, form))
        return;
    for (size_t i = 0; i < cell->face_count; i++)
        if (cell->faces[i].form == form) {
            cell->faces[i].strict |= strict;
            return;
        }
    if (vr_grow(&cell->faces, &cell->face_capacity, cell->face_count, sizeof(vr_face)))
        cell->faces[cell->face_count++] = (vr_face){form, strict};
    else
        b->failed = true;
}

static vr_term copy_constant(const builder *b, vr_term constant) {
    return vr_term_constant(b->cell->forms, vr_constant_value(b->terms, constant));
}

static vr_term form_of_sum(const builder *b, const vr_node *sum) {
    vr_term form = b->form[sum->operands[0]];
    for (uint32_t i = 1; i < sum->count; i += 2)
        form = vr_combine(b->cell->forms, VR_ONE, form, b->form[sum->operands[i]],
                          b->form[sum->operands[i + 1]]);
    return form;
}

static void express(builder *b, vr_term term) {
    const vr_node *node = &b->terms->nodes[term];
    vr_term *form = &b->form[term];
    if (node->kind == VR_CONSTANT)
        *form = copy_constant(b, term);
    if (node->kind == VR_SUM)
        *form = form_of_sum(b, node);
    if (node->kind == VR_CASES || node->kind == VR_MAXIMUM)
        *form = b->form[node->operands[vr_active_operand(b->solution, term)]];
    for (uint32_t i = 0; node->kind == VR_MAXIMUM && i < node->count; i++)
        add_face(b, b->form[node->operands[i]], *form, false);
    if (node->kind == VR_REAL_VARIABLE && node->low != VR_NO_BOUND)
        add_face(b, copy_constant(b, node->low), *form, false);
    if (node->kind == VR_REAL_VARIABLE && node->high != VR_NO_BOUND)
        add_face(b, *form, copy_constant(b, node->high), false);
    if (node->kind == VR_NOT_POSITIVE && b->solution->truths[term])
        add_face(b, b->form[node->operands[0]], VR_ZERO, false);
    if (node->kind == VR_NOT_POSITIVE && !b->solution->truths[term])
        add_face(b, VR_ZERO, b->form[node->operands[0]], true);
}

static void copy_variables(builder *b, size_t count) {
    vr_cell *cell = b->cell;
    cell->first_variable = (vr_term)cell->forms->count;
    for (vr_term term = 0; term < count; term++)
        if (b->marked[term] && b->terms->nodes[term].kind == VR_REAL_VARIABLE) {
            b->form[term] = vr_term_variable(cell->forms, "", VR_NO_BOUND, VR_NO_BOUND);
            cell->variables[cell->variable_count++] = term;
        }
}

static void build(builder *b, const vr_formula *formula, vr_term numerator, vr_term denominator) {
    const size_t count = b->solution->count;
    for (size_t i = 0; i < formula->clause_count; i++)
        if (vr_is_rule(&formula->clauses[i]))
            b->marked[vr_lit_term(formula->clauses[i].holds)] = true;
    b->marked[numerator] = b->marked[denominator] = true;
    for (vr_term term = (vr_term)count; term-- > 0;)
        if (b->marked[term])
            mark_operands(b, term);
    copy_variables(b, count);
    for (vr_term term = 0; term < count; term++)
        if (b->marked[term])
            express(b, term);
    b->cell->numerator = b->form[numerator];
    b->cell->denominator = b->form[denominator];
}

bool vr_cell_of(const vr_formula *formula, const vr_valuation *solution, vr_lit goal,
                vr_term numerator, vr_term denominator, vr_cell *cell) {
    const size_t count = solution->count;
    *cell = (vr_cell){vr_terms_new(false), .variables = calloc(count, sizeof(vr_term))};
    builder b = {
        formula->terms, solution, cell, calloc(count, sizeof(bool)), calloc(count, sizeof(vr_term)),
        false};
    b.failed = !cell->forms || !cell->variables || !b.marked || !b.form;
    if (!b.failed) {
        b.marked[vr_lit_term(goal)] = true;
        build(&b, formula, numerator, denominator);
    }
    free(b.marked);
    free(b.form);
    return !b.failed && !cell->forms->failure;
}

void vr_cell_clear(vr_cell *cell) {
    vr_terms_free(cell->forms);
    free(cell->faces);
    free(cell->variables);
    *cell = (vr_cell){0};
}
