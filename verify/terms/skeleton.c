#include "verify/terms/skeleton.h"

#include <stdlib.h>

/* How many numbers may be looked at to decide one side of one comparison. */
enum { MOST_VISITS = 8000 };

typedef struct builder {
    vr_terms *terms, *into;
    vr_lit *skeleton; /* by Boolean term */
    int visits_left;
} builder;

/* factor * x <= limit, or < with `strict`, where factor and limit are constants. */
typedef struct question {
    vr_term factor, limit;
    bool strict;
} question;

static vr_lit skeleton_of(const builder *b, vr_lit lit) {
    return b->skeleton[vr_lit_term(lit)] ^ (lit & 1);
}

static bool is_positive(const vr_terms *terms, vr_term constant) {
    return mpq_sgn(vr_constant_value(terms, constant)) > 0;
}

/* A constant bound of factor * x, or VR_NO_BOUND. */
static vr_term scaled_bound(vr_terms *terms, vr_term factor, vr_term x, bool upper) {
    const vr_node node = vr_node_of(terms, x);
    const vr_term bound = upper == is_positive(terms, factor) ? node.high : node.low;
    return bound == VR_NO_BOUND ? bound : vr_constant_multiply(terms, factor, bound);
}

static bool within(const vr_terms *terms, vr_term constant, question q) {
    const int order =
        mpq_cmp(vr_constant_value(terms, constant), vr_constant_value(terms, q.limit));
    return q.strict ? order < 0 : order <= 0;
}

static vr_lit surely(builder *b, vr_term x, question q);

static vr_lit surely_in_its_case(builder *b, vr_node cases, question q) {
    vr_lit holds = VR_FALSE;
    for (uint32_t i = 0; i < cases.count; i += 2)
        holds = vr_lit_or(b->into, holds,
                          vr_lit_and(b->into, skeleton_of(b, cases.operands[i]),
                                     surely(b, cases.operands[i + 1], q)));
    return holds;
}

static vr_lit surely_of_maximum(builder *b, vr_node maximum, question q) {
    const bool needs_all = is_positive(b->terms, q.factor);
    vr_lit holds = needs_all ? VR_TRUE : VR_FALSE;
    for (uint32_t i = 0; i < maximum.count; i++)
        holds =
            (needs_all ? vr_lit_and : vr_lit_or)(b->into, holds, surely(b, maximum.operands[i], q));
    return holds;
}

/* Every part of the sum is as small as it can be. The caller knows that this is small enough. */
static vr_lit all_parts_least(builder *b, vr_node sum, vr_term factor) {
    vr_lit holds = VR_TRUE;
    for (uint32_t i = 1; i < sum.count && holds != VR_FALSE; i += 2) {
        const vr_term scale = vr_constant_multiply(b->terms, factor, sum.operands[i]);
        const vr_term least = scaled_bound(b->terms, scale, sum.operands[i + 1], false);
        holds = vr_lit_and(b->into, holds,
                           surely(b, sum.operands[i + 1], (question){scale, least, false}));
    }
    return holds;
}

/* Some part is small enough even if the others are as large as they can be, which makes `most`. */
static vr_lit one_part_suffices(builder *b, vr_node sum, question q, vr_term most) {
    vr_terms *terms = b->terms;
    const vr_term slack = vr_combine(terms, VR_ONE, q.limit, VR_MINUS_ONE, most);
    vr_lit holds = VR_FALSE;
    for (uint32_t i = 1; i < sum.count; i += 2) {
        const vr_term scale = vr_constant_multiply(terms, q.factor, sum.operands[i]);
        const vr_term largest = scaled_bound(terms, scale, sum.operands[i + 1], true);
        const question part = {scale, vr_constant_add(terms, largest, slack), q.strict};
        holds = vr_lit_or(b->into, holds, surely(b, sum.operands[i + 1], part));
    }
    return holds;
}

/* A condition, free of comparisons, under which the answer is yes. False is always right. */
static vr_lit surely(builder *b, vr_term x, question q) {
    vr_terms *terms = b->terms;
    if (b->visits_left-- <= 0 || terms->failure)
        return VR_FALSE;
    const vr_term least = scaled_bound(terms, q.factor, x, false);
    const vr_term most = scaled_bound(terms, q.factor, x, true);
    if (most != VR_NO_BOUND && within(terms, most, q))
        return VR_TRUE;
    if (least != VR_NO_BOUND && !within(terms, least, q))
        return VR_FALSE;
    const vr_node node = vr_node_of(terms, x);
    if (node.kind == VR_CASES)
        return surely_in_its_case(b, node, q);
    if (node.kind == VR_MAXIMUM)
        return surely_of_maximum(b, node, q);
    if (node.kind != VR_SUM)
        return VR_FALSE;
    const vr_lit by_one = most == VR_NO_BOUND ? VR_FALSE : one_part_suffices(b, node, q, most);
    const vr_lit by_all = least == VR_NO_BOUND ? VR_FALSE : all_parts_least(b, node, q.factor);
    return vr_lit_or(b->into, by_one, by_all);
}

static vr_lit skeleton_of_comparison(builder *b, vr_term x) {
    b->visits_left = MOST_VISITS;
    const vr_lit holds = surely(b, x, (question){VR_ONE, VR_ZERO, false});
    b->visits_left = MOST_VISITS;
    const vr_lit fails = surely(b, x, (question){VR_MINUS_ONE, VR_ZERO, true});
    const vr_lit unknown = vr_lit_variable(b->into, "comparison");
    return vr_lit_or(b->into, holds, vr_lit_and(b->into, vr_lit_not(fails), unknown));
}

static vr_lit make_skeleton(builder *b, vr_term term) {
    const vr_node node = vr_node_of(b->terms, term);
    const uint32_t *operands = node.operands;
    switch (node.kind) {
    case VR_AND:
        return vr_lit_and(b->into, skeleton_of(b, operands[0]), skeleton_of(b, operands[1]));
    case VR_IF:
        return vr_lit_ite(b->into, skeleton_of(b, operands[0]), skeleton_of(b, operands[1]),
                          skeleton_of(b, operands[2]));
    case VR_NOT_POSITIVE:
        return skeleton_of_comparison(b, operands[0]);
    case VR_BOOL_VARIABLE:
        return vr_lit_variable(b->into, node.name);
    default:
        return VR_FALSE;
    }
}

bool vr_skeletons(vr_terms *terms, vr_terms *into, vr_lit *lits, size_t count) {
    vr_term last = 0;
    for (size_t i = 0; i < count; i++)
        last = vr_lit_term(lits[i]) > last ? vr_lit_term(lits[i]) : last;
    builder b = {terms, into, .skeleton = calloc((size_t)last + 1, sizeof(vr_lit))};
    if (!b.skeleton)
        return false;
    for (vr_term term = 0; term <= last; term++)
        b.skeleton[term] = make_skeleton(&b, term);
    for (size_t i = 0; i < count; i++)
        lits[i] = skeleton_of(&b, lits[i]);
    free(b.skeleton);
    return !terms->failure && !into->failure;
}
