/* Terms of linear real arithmetic, hash-consed and folded as they are built.
 *
 * A term is an index into one table, and its operands have lower indices, so a pass over the table
 * needs no recursion. A literal is a Boolean term's index doubled, plus 1 if it is negated. Index 0
 * is at once the number 0, the integer 0 and false.
 *
 * Constructors cannot fail: at a limit they set `failure` and go on returning valid terms, so check
 * that field before relying on anything built. */
#ifndef VR_VERIFY_TERMS_TERMS_H
#define VR_VERIFY_TERMS_TERMS_H

#include "shared/util/arena.h"
#include "shared/util/error.h"

#include <stdint.h>

typedef uint32_t vr_term;
typedef uint32_t vr_lit;

enum { VR_FALSE = 0, VR_TRUE = 1 };
enum { VR_ZERO = 0, VR_ONE = 1, VR_MINUS_ONE = 2 };
enum { VR_MAX_TERMS = 20000000, VR_MAX_WIDTH = 4096 };
#define VR_NO_BOUND UINT32_MAX

typedef enum vr_term_kind {
    /* Numbers. */
    VR_CONSTANT,
    VR_REAL_VARIABLE,
    VR_SUM,     /* constant, then (coefficient, term) pairs in order of term; none is a sum */
    VR_CASES,   /* (guard, value) pairs in order of value; exactly one guard holds */
    VR_MAXIMUM, /* of its operands */
    /* Truth values. */
    VR_BOOL_VARIABLE,
    VR_AND,
    VR_IF,           /* condition, then, else */
    VR_NOT_POSITIVE, /* its one operand is at most 0 */
    /* A small integer: its least value, then "equals" and "is at least" for each value. Both forms
     * are kept, and the solver sees only those that a formula uses. */
    VR_SMALL_INTEGER,
} vr_term_kind;

typedef struct vr_node {
    vr_term_kind kind;
    uint32_t hash, count;
    vr_term low, high; /* constants that bound a number, or VR_NO_BOUND */
    bool finite;       /* a constant, or cases that are all constants */
    const uint32_t *operands;
    mpq_srcptr value; /* of a constant */
    const char *name; /* of a variable */
} vr_node;

typedef struct vr_terms {
    vr_node *nodes;
    size_t count, capacity;
    uint32_t *slots;
    size_t slot_count;
    vr_arena arena;
    mpq_t scratch;
    struct vr_binary **binaries; /* by term, where its bits have been asked for; see bits.h */
    size_t binary_count;
    bool value_sets; /* compare and merge cases value by value */
    const char *failure;
} vr_terms;

/* NULL when memory runs out. */
vr_terms *vr_terms_new(bool value_sets);
void vr_terms_free(vr_terms *terms);
/* Whether `failure` is the machine's, for lack of memory, or the model's. */
vr_status vr_failure_status(const vr_terms *terms);

/* Operands stay where they are, but nodes move as the table grows. */
static inline vr_node vr_node_of(const vr_terms *terms, vr_term term) {
    return terms->nodes[term];
}
static inline bool vr_is_constant(const vr_terms *terms, vr_term term) {
    return terms->nodes[term].kind == VR_CONSTANT;
}
static inline mpq_srcptr vr_constant_value(const vr_terms *terms, vr_term term) {
    return terms->nodes[term].value;
}

/* Truth values. */

static inline vr_lit vr_lit_not(vr_lit a) {
    return a ^ 1;
}
static inline vr_term vr_lit_term(vr_lit a) {
    return a >> 1;
}
static inline bool vr_lit_negated(vr_lit a) {
    return (a & 1) != 0;
}
/* Whether a node's operand is a literal, and the term that an operand refers to in either case. */
static inline bool vr_operand_is_lit(const vr_node *node, uint32_t at) {
    return node->kind == VR_AND || node->kind == VR_IF || (node->kind == VR_CASES && at % 2 == 0) ||
           (node->kind == VR_SMALL_INTEGER && at > 0);
}
static inline vr_term vr_operand_term(const vr_node *node, uint32_t at) {
    return vr_operand_is_lit(node, at) ? vr_lit_term(node->operands[at]) : node->operands[at];
}
vr_lit vr_lit_variable(vr_terms *terms, const char *name);
vr_lit vr_lit_and(vr_terms *terms, vr_lit a, vr_lit b);
vr_lit vr_lit_or(vr_terms *terms, vr_lit a, vr_lit b);
vr_lit vr_lit_implies(vr_terms *terms, vr_lit a, vr_lit b);
vr_lit vr_lit_ite(vr_terms *terms, vr_lit condition, vr_lit a, vr_lit b);

/* Numbers. */

vr_term vr_term_constant(vr_terms *terms, mpq_srcptr value);
vr_term vr_term_whole(vr_terms *terms, long value);
/* The bounds, which are constants or VR_NO_BOUND, hold wherever the variable is used. */
vr_term vr_term_variable(vr_terms *terms, const char *name, vr_term low, vr_term high);
vr_term vr_term_add(vr_terms *terms, vr_term a, vr_term b);
vr_term vr_term_sub(vr_terms *terms, vr_term a, vr_term b);
/* `factor` is a constant. */
vr_term vr_term_scale(vr_terms *terms, vr_term factor, vr_term a);
/* `factor` is finite. Where a divisor is 0 the result is 0. */
vr_term vr_term_multiply(vr_terms *terms, vr_term factor, vr_term a, bool divide);
vr_term vr_term_max(vr_terms *terms, vr_term a, vr_term b);
vr_term vr_term_min(vr_terms *terms, vr_term a, vr_term b);
vr_term vr_term_ite(vr_terms *terms, vr_lit condition, vr_term a, vr_term b);
/* From `count` (guard, value) pairs, of which exactly one guard must hold. */
vr_term vr_term_cases(vr_terms *terms, const uint32_t *pairs, uint32_t count);
vr_lit vr_term_le(vr_terms *terms, vr_term a, vr_term b);
/* a <= b, with maxima and minima compared operand by operand, so that the solver needs no unknown
 * for them. Meant for a variable and its bound: two wide sides would give many atoms. */
vr_lit vr_term_le_spread(vr_terms *terms, vr_term a, vr_term b);
vr_lit vr_term_eq(vr_terms *terms, vr_term a, vr_term b);

/* Small integers: whole constants, or VR_SMALL_INTEGER terms. */

long vr_small_low(const vr_terms *terms, vr_term a);
long vr_small_high(const vr_terms *terms, vr_term a);
vr_lit vr_small_is(const vr_terms *terms, vr_term a, long value);
vr_lit vr_small_at_least(const vr_terms *terms, vr_term a, long value);
/* Exactly one of `is` must hold. */
vr_term vr_small_from_equals(vr_terms *terms, long low, const vr_lit *is, uint32_t count);
/* at_least[0] is true, and each later one implies the one before. */
vr_term vr_small_from_order(vr_terms *terms, long low, const vr_lit *at_least, uint32_t count);
vr_term vr_small_add(vr_terms *terms, vr_term a, vr_term b);
vr_term vr_small_negate(vr_terms *terms, vr_term a);
vr_term vr_small_min(vr_terms *terms, vr_term a, vr_term b);
vr_term vr_small_max(vr_terms *terms, vr_term a, vr_term b);
vr_term vr_small_ite(vr_terms *terms, vr_lit condition, vr_term a, vr_term b);
vr_lit vr_small_le(vr_terms *terms, vr_term a, vr_term b);
vr_lit vr_small_eq(vr_terms *terms, vr_term a, vr_term b);
vr_term vr_small_as_number(vr_terms *terms, vr_term a);

/* For this folder: the one term with that kind and operands, and whether it was just added. */
vr_term vr_intern(vr_terms *terms, vr_term_kind kind, const uint32_t *operands, uint32_t count,
                  bool *added);
/* For this folder: sets `failure`. */
void vr_terms_lack_memory(vr_terms *terms);
/* For this folder: works out a new number's bounds from its operands'. */
void vr_derive_bounds(vr_terms *terms, vr_term term);
/* For this folder: arithmetic on constants, and a*x + b*y for constants a and b. */
vr_term vr_constant_add(vr_terms *terms, vr_term a, vr_term b);
vr_term vr_constant_multiply(vr_terms *terms, vr_term a, vr_term b);
vr_term vr_combine(vr_terms *terms, vr_term a, vr_term x, vr_term b, vr_term y);
/* Whether a <= b follows from their bounds. */
bool vr_bounds_ordered(const vr_terms *terms, vr_term a, vr_term b);

#endif
