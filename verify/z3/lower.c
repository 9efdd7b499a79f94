#include "verify/z3/lower.h"

#include "shared/util/rational.h"

#include <stdlib.h>
#include <string.h>

/* NO_MORE: the solver's value is at most the true one, so a literal that it finds true is true.
 * NO_LESS: the reverse. */
enum { EXISTS = 1, NO_MORE = 2, NO_LESS = 4, EXACT = EXISTS | NO_MORE | NO_LESS };

static uint8_t flipped(uint8_t marks) {
    return (uint8_t)((marks & EXISTS) | (marks & NO_MORE ? NO_LESS : 0) |
                     (marks & NO_LESS ? NO_MORE : 0));
}

static void need(vr_lowering *lowering, vr_term term, uint8_t marks) {
    const bool defines = (marks & ~EXISTS) != 0;
    lowering->lowered[term].needed |= defines && !lowering->use_polarity ? EXACT : marks | EXISTS;
}

static void need_lit(vr_lowering *lowering, vr_lit lit, uint8_t marks) {
    need(lowering, vr_lit_term(lit), vr_lit_negated(lit) ? flipped(marks) : marks);
}

void vr_lower_need(vr_lowering *lowering, vr_lit lit, bool hint) {
    const size_t count = lowering->terms->count;
    if (lowering->count < count) {
        vr_lowered *lowered = realloc(lowering->lowered, count * sizeof *lowered);
        if (!lowered) {
            lowering->failed = true;
            return;
        }
        memset(lowered + lowering->count, 0, (count - lowering->count) * sizeof *lowered);
        lowering->lowered = lowered;
        lowering->count = count;
    }
    need_lit(lowering, lit, hint ? EXISTS : NO_MORE);
}

static void need_operands(vr_lowering *lowering, const vr_node *node, uint8_t marks) {
    const uint32_t *operands = node->operands;
    const bool defines = (marks & ~EXISTS) != 0;
    for (uint32_t i = 0; i < node->count; i++) {
        if (node->kind == VR_AND || (node->kind == VR_IF && i > 0))
            need_lit(lowering, operands[i], marks);
        else if (node->kind == VR_IF)
            need_lit(lowering, operands[i], defines ? EXACT : EXISTS);
        else if (node->kind == VR_NOT_POSITIVE)
            need(lowering, operands[i], flipped(marks));
        else if (node->kind == VR_SUM && i > 0 && i % 2 == 0)
            need(lowering, operands[i],
                 mpq_sgn(vr_constant_value(lowering->terms, operands[i - 1])) > 0 ? marks
                                                                                  : flipped(marks));
        else if (node->kind == VR_CASES && defines && i % 2 == 0)
            need_lit(lowering, operands[i], NO_LESS); /* a guard that holds must be seen to */
        else if (node->kind == VR_SUM || defines)
            need(lowering, operands[i], marks);
    }
}

static Z3_ast ast_of(const vr_lowering *lowering, vr_term term) {
    return lowering->lowered[term].ast;
}

Z3_ast vr_lowered_lit(const vr_lowering *lowering, vr_lit lit) {
    Z3_context context = lowering->context;
    Z3_ast atom = lit <= VR_TRUE ? Z3_mk_false(context) : ast_of(lowering, vr_lit_term(lit));
    return vr_lit_negated(lit) ? Z3_mk_not(context, atom) : atom;
}

static Z3_ast numeral(vr_lowering *lowering, vr_term constant) {
    Z3_context context = lowering->context;
    char *text = vr_rational_text(vr_constant_value(lowering->terms, constant));
    lowering->failed |= !text;
    Z3_ast ast = Z3_mk_numeral(context, text ? text : "0", Z3_mk_real_sort(context));
    free(text);
    return ast;
}

static Z3_ast variable(vr_lowering *lowering, vr_term term, bool is_real) {
    Z3_context context = lowering->context;
    return Z3_mk_const(context, Z3_mk_int_symbol(context, (int)term),
                       is_real ? Z3_mk_real_sort(context) : Z3_mk_bool_sort(context));
}

void vr_lower_assert(vr_lowering *lowering, Z3_ast fact) {
    if (fact && vr_grow(&lowering->assertions, &lowering->assertion_capacity,
                        lowering->assertion_count, sizeof(Z3_ast)))
        lowering->assertions[lowering->assertion_count++] = fact;
    else
        lowering->failed = true;
}

static Z3_ast bounded_variable(vr_lowering *lowering, vr_term term) {
    const vr_node node = vr_node_of(lowering->terms, term);
    Z3_ast ast = variable(lowering, term, true);
    if (node.low != VR_NO_BOUND)
        vr_lower_assert(lowering, Z3_mk_ge(lowering->context, ast, numeral(lowering, node.low)));
    if (node.high != VR_NO_BOUND)
        vr_lower_assert(lowering, Z3_mk_le(lowering->context, ast, numeral(lowering, node.high)));
    return ast;
}

static Z3_ast make_sum(vr_lowering *lowering, const vr_node *sum) {
    Z3_ast parts[sum->count / 2 + 1];
    unsigned count = 0;
    for (uint32_t i = 1; i < sum->count; i += 2) {
        Z3_ast factors[] = {ast_of(lowering, sum->operands[i]),
                            ast_of(lowering, sum->operands[i + 1])};
        parts[count++] =
            sum->operands[i] == VR_ONE ? factors[1] : Z3_mk_mul(lowering->context, 2, factors);
    }
    if (sum->operands[0] != VR_ZERO)
        parts[count++] = ast_of(lowering, sum->operands[0]);
    return count == 1 ? parts[0] : Z3_mk_add(lowering->context, count, parts);
}

static Z3_ast make(vr_lowering *lowering, vr_term term, const vr_node *node) {
    Z3_context context = lowering->context;
    const uint32_t *operands = node->operands;
    switch (node->kind) {
    case VR_REAL_VARIABLE:
    case VR_CASES:
    case VR_MAXIMUM:
        return bounded_variable(lowering, term);
    case VR_SUM:
        return make_sum(lowering, node);
    case VR_BOOL_VARIABLE:
        return variable(lowering, term, false);
    case VR_AND:
        return Z3_mk_and(context, 2,
                         (Z3_ast[]){vr_lowered_lit(lowering, operands[0]),
                                    vr_lowered_lit(lowering, operands[1])});
    case VR_IF:
        return Z3_mk_ite(context, vr_lowered_lit(lowering, operands[0]),
                         vr_lowered_lit(lowering, operands[1]),
                         vr_lowered_lit(lowering, operands[2]));
    case VR_NOT_POSITIVE:
        return Z3_mk_le(context, ast_of(lowering, operands[0]), numeral(lowering, VR_ZERO));
    default:
        return numeral(lowering, term);
    }
}

/* The variable of `term` is at most, or at least, `value`. */
static Z3_ast bounded_by(const vr_lowering *lowering, vr_term term, vr_term value, uint8_t side) {
    return (side == NO_MORE ? Z3_mk_le : Z3_mk_ge)(lowering->context, ast_of(lowering, term),
                                                   ast_of(lowering, value));
}

/* Whether one case's value bounds all the others, and so needs no guard. */
static bool is_extreme(const vr_terms *terms, const vr_node *cases, uint32_t at, uint8_t side) {
    const vr_term value = cases->operands[at];
    for (uint32_t i = 1; i < cases->count; i += 2)
        if (i != at && !(side == NO_MORE ? vr_bounds_ordered(terms, cases->operands[i], value)
                                         : vr_bounds_ordered(terms, value, cases->operands[i])))
            return false;
    return true;
}

static void define_cases(vr_lowering *lowering, vr_term term, const vr_node *node, uint8_t side) {
    for (uint32_t i = 1; i < node->count; i += 2) {
        Z3_ast bound = bounded_by(lowering, term, node->operands[i], side);
        Z3_ast guard = vr_lowered_lit(lowering, node->operands[i - 1]);
        vr_lower_assert(lowering, is_extreme(lowering->terms, node, i, side)
                                      ? bound
                                      : Z3_mk_implies(lowering->context, guard, bound));
    }
}

static void define_maximum(vr_lowering *lowering, vr_term term, const vr_node *node, uint8_t side) {
    Z3_ast bounds[node->count];
    for (uint32_t i = 0; i < node->count; i++)
        bounds[i] = bounded_by(lowering, term, node->operands[i], side);
    vr_lower_assert(
        lowering, (side == NO_MORE ? Z3_mk_or : Z3_mk_and)(lowering->context, node->count, bounds));
}

static void translate(vr_lowering *lowering, vr_term term) {
    vr_lowered *lowered = &lowering->lowered[term];
    const vr_node *node = &lowering->terms->nodes[term];
    const uint8_t fresh = lowered->needed & (uint8_t)~lowered->done;
    lowered->done = lowered->needed;
    if (fresh & EXISTS)
        lowered->ast = make(lowering, term, node);
    lowering->failed |= !lowered->ast;
    for (uint8_t side = NO_MORE; side <= NO_LESS && !lowering->failed; side *= 2) {
        if ((fresh & side) && node->kind == VR_CASES)
            define_cases(lowering, term, node, side);
        if ((fresh & side) && node->kind == VR_MAXIMUM)
            define_maximum(lowering, term, node, side);
    }
}

void vr_lower_needed(vr_lowering *lowering) {
    const vr_lowered *lowered = lowering->lowered;
    for (size_t term = lowering->count; term-- > 0;)
        if (lowered[term].needed != lowered[term].done)
            need_operands(lowering, &lowering->terms->nodes[term], lowered[term].needed);
    for (vr_term term = 0; term < lowering->count && !lowering->failed; term++)
        if (lowered[term].needed != lowered[term].done)
            translate(lowering, term);
}

void vr_lowering_clear(vr_lowering *lowering) {
    free(lowering->lowered);
    free(lowering->assertions);
}
