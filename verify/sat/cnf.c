#include "verify/sat/cnf.h"

#include <stdlib.h>
#include <string.h>

enum { ALWAYS = 1 /* the solver's first variable */, MOST_PAIRS = 20000, MOST_IN_ALL = 2000000 };

/* A number's value under a literal. Of one number's outcomes, exactly one holds. */
typedef struct outcome {
    mpq_srcptr value;
    int when;
} outcome;

typedef struct outcomes {
    outcome *items;
    size_t count;
} outcomes;

typedef struct translation {
    bool done;
    int literal;     /* of a truth value */
    outcomes values; /* of a number, in increasing order */
} translation;

struct vr_cnf {
    const vr_terms *terms;
    CCaDiCaL *sink;
    translation *of; /* by term */
    size_t count;
    vr_term *stack;
    size_t depth, stack_capacity;
    int variables;
    size_t pairs; /* of values that have been combined */
    bool failed;
    mpq_t scratch;
    vr_arena arena;
};

static void add_clause(const vr_cnf *cnf, int a, int b, int c) {
    ccadical_add(cnf->sink, a);
    if (b != 0)
        ccadical_add(cnf->sink, b);
    if (c != 0)
        ccadical_add(cnf->sink, c);
    ccadical_add(cnf->sink, 0);
}

vr_cnf *vr_cnf_new(const vr_terms *terms, CCaDiCaL *sink) {
    vr_cnf *cnf = calloc(1, sizeof *cnf);
    if (!cnf)
        return NULL;
    *cnf = (vr_cnf){terms, sink, .variables = ALWAYS};
    mpq_init(cnf->scratch);
    add_clause(cnf, ALWAYS, 0, 0);
    return cnf;
}

void vr_cnf_free(vr_cnf *cnf) {
    if (!cnf)
        return;
    mpq_clear(cnf->scratch);
    vr_arena_free(&cnf->arena);
    free(cnf->of);
    free(cnf->stack);
    free(cnf);
}

/* Gates. */

static int both(vr_cnf *cnf, int a, int b) {
    if (a == -ALWAYS || b == -ALWAYS)
        return -ALWAYS;
    if (a == ALWAYS || b == ALWAYS)
        return a == ALWAYS ? b : a;
    const int gate = ++cnf->variables;
    add_clause(cnf, -gate, a, 0);
    add_clause(cnf, -gate, b, 0);
    add_clause(cnf, gate, -a, -b);
    return gate;
}

static int either(vr_cnf *cnf, int a, int b) {
    return -both(cnf, -a, -b);
}

/* The last two clauses are redundant, but settle the gate where both arms agree. */
static int choice(vr_cnf *cnf, int condition, int a, int b) {
    const int gate = ++cnf->variables;
    add_clause(cnf, -condition, -a, gate);
    add_clause(cnf, -condition, a, -gate);
    add_clause(cnf, condition, -b, gate);
    add_clause(cnf, condition, b, -gate);
    add_clause(cnf, -a, -b, gate);
    add_clause(cnf, a, b, -gate);
    return gate;
}

static int literal_of(const vr_cnf *cnf, vr_lit lit) {
    const int literal = lit <= VR_TRUE ? -ALWAYS : cnf->of[vr_lit_term(lit)].literal;
    return vr_lit_negated(lit) ? -literal : literal;
}

/* Numbers. */

static outcomes room_for(vr_cnf *cnf, size_t count) {
    cnf->pairs += count;
    const bool allowed = !cnf->failed && count <= MOST_PAIRS && cnf->pairs <= MOST_IN_ALL;
    outcome *items = allowed ? vr_arena_alloc(&cnf->arena, count + 1, sizeof *items) : NULL;
    cnf->failed = items == NULL;
    return (outcomes){items, 0};
}

static int by_value(const void *first, const void *second) {
    const outcome *a = first;
    const outcome *b = second;
    const int order = mpq_cmp(a->value, b->value);
    return order != 0 ? order : (a->when > b->when) - (a->when < b->when);
}

static outcomes with_equals_joined(vr_cnf *cnf, outcomes all) {
    outcomes joined = {all.items, 0};
    if (cnf->failed)
        return joined;
    qsort(all.items, all.count, sizeof *all.items, by_value);
    for (size_t i = 0; i < all.count; i++) {
        outcome *last = joined.count > 0 ? &joined.items[joined.count - 1] : NULL;
        if (last && mpq_equal(last->value, all.items[i].value))
            last->when = either(cnf, last->when, all.items[i].when);
        else
            joined.items[joined.count++] = all.items[i];
    }
    return joined;
}

/* a + factor * b, or with no factor the greater of the two. */
static outcomes combined(vr_cnf *cnf, outcomes a, mpq_srcptr factor, outcomes b) {
    outcomes all = room_for(cnf, a.count * b.count);
    for (size_t i = 0; !cnf->failed && i < a.count * b.count; i++) {
        const outcome *x = &a.items[i / b.count];
        const outcome *y = &b.items[i % b.count];
        mpq_srcptr value = mpq_cmp(x->value, y->value) > 0 ? x->value : y->value;
        if (factor) {
            mpq_mul(cnf->scratch, factor, y->value);
            mpq_add(cnf->scratch, cnf->scratch, x->value);
            value = vr_arena_rational(&cnf->arena, cnf->scratch);
        }
        cnf->failed = value == NULL;
        all.items[all.count++] = (outcome){value, both(cnf, x->when, y->when)};
    }
    return with_equals_joined(cnf, all);
}

static outcomes of_cases(vr_cnf *cnf, const vr_node *node) {
    size_t count = 0;
    for (uint32_t i = 1; i < node->count; i += 2)
        count += cnf->of[node->operands[i]].values.count;
    outcomes all = room_for(cnf, count);
    for (uint32_t i = 1; !cnf->failed && i < node->count; i += 2) {
        const outcomes own = cnf->of[node->operands[i]].values;
        const int guard = literal_of(cnf, node->operands[i - 1]);
        for (size_t j = 0; j < own.count; j++)
            all.items[all.count++] =
                (outcome){own.items[j].value, both(cnf, guard, own.items[j].when)};
    }
    return with_equals_joined(cnf, all);
}

static outcomes of_number(vr_cnf *cnf, const vr_node *node) {
    if (node->kind == VR_CASES)
        return of_cases(cnf, node);
    if (node->kind == VR_CONSTANT) {
        outcomes one = room_for(cnf, 1);
        if (!cnf->failed)
            one.items[one.count++] = (outcome){node->value, ALWAYS};
        return one;
    }
    const uint32_t stride = node->kind == VR_SUM ? 2 : 1;
    outcomes so_far = cnf->of[node->operands[0]].values;
    for (uint32_t i = stride; i < node->count; i += stride) {
        mpq_srcptr factor =
            node->kind == VR_SUM ? vr_constant_value(cnf->terms, node->operands[i - 1]) : NULL;
        so_far = combined(cnf, so_far, factor, cnf->of[node->operands[i]].values);
    }
    return so_far;
}

static int not_positive(vr_cnf *cnf, outcomes number) {
    int holds = -ALWAYS;
    for (size_t i = 0; i < number.count && mpq_sgn(number.items[i].value) <= 0; i++)
        holds = either(cnf, holds, number.items[i].when);
    return holds;
}

/* Terms. */

static void translate(vr_cnf *cnf, vr_term term) {
    const vr_node *node = &cnf->terms->nodes[term];
    const uint32_t *operands = node->operands;
    translation *result = &cnf->of[term];
    result->done = true;
    if (node->kind == VR_BOOL_VARIABLE)
        result->literal = ++cnf->variables;
    else if (node->kind == VR_AND)
        result->literal = both(cnf, literal_of(cnf, operands[0]), literal_of(cnf, operands[1]));
    else if (node->kind == VR_IF)
        result->literal = choice(cnf, literal_of(cnf, operands[0]), literal_of(cnf, operands[1]),
                                 literal_of(cnf, operands[2]));
    else if (node->kind == VR_NOT_POSITIVE)
        result->literal = not_positive(cnf, cnf->of[operands[0]].values);
    else if (node->kind == VR_REAL_VARIABLE)
        cnf->failed = true;
    else
        result->values = of_number(cnf, node);
}

static bool cover_new_terms(vr_cnf *cnf) {
    const size_t count = cnf->terms->count;
    translation *of = count > cnf->count ? realloc(cnf->of, count * sizeof *of) : cnf->of;
    if (!of)
        return false;
    memset(of + cnf->count, 0, (count - cnf->count) * sizeof *of);
    cnf->of = of;
    cnf->count = count;
    return true;
}

static void push(vr_cnf *cnf, vr_term term) {
    if (cnf->of[term].done)
        return;
    if (vr_grow(&cnf->stack, &cnf->stack_capacity, cnf->depth, sizeof term))
        cnf->stack[cnf->depth++] = term;
    else
        cnf->failed = true;
}

int vr_cnf_literal(vr_cnf *cnf, vr_lit lit) {
    cnf->failed |= !cover_new_terms(cnf);
    if (!cnf->failed)
        push(cnf, vr_lit_term(lit));
    while (!cnf->failed && cnf->depth > 0) {
        const size_t depth = cnf->depth;
        const vr_term term = cnf->stack[depth - 1];
        const vr_node *node = &cnf->terms->nodes[term];
        for (uint32_t i = 0; i < node->count; i++)
            push(cnf, vr_operand_term(node, i));
        if (cnf->depth > depth || cnf->failed)
            continue;
        cnf->depth--;
        if (!cnf->of[term].done)
            translate(cnf, term);
    }
    return cnf->failed ? 0 : literal_of(cnf, lit);
}

void vr_cnf_read(const vr_cnf *cnf, vr_valuation *valuation) {
    for (vr_term term = 0; term < cnf->count; term++)
        if (cnf->of[term].done && cnf->terms->nodes[term].kind == VR_BOOL_VARIABLE)
            valuation->truths[term] = ccadical_val(cnf->sink, cnf->of[term].literal) > 0;
}
