/* What a lemma is made of: linear facts about a state, each perhaps for one value of a cell. */
#ifndef VR_VERIFY_INVARIANTS_FACTS_H
#define VR_VERIFY_INVARIANTS_FACTS_H

#include "verify/invariants/unroll.h"

/* In place of a cell: the value of a numeric query. */
enum { VR_QUERY_VALUE = -2 };

/* A cell, or its product with a cell that has few values. */
typedef struct vr_quantity {
    int cell;
    int times; /* or VR_NONE */
} vr_quantity;

typedef struct vr_summand {
    vr_quantity quantity;
    mpq_srcptr factor;
} vr_summand;

typedef struct vr_linear {
    const vr_summand *summands;
    int count;
} vr_linear;

typedef enum vr_comparison { VR_IS_BELOW, VR_IS_AT_MOST, VR_IS_EQUAL, VR_NEVER } vr_comparison;

/* Where the cell `when` is `equals`, or everywhere with VR_NONE, the sum compares thus with the
 * bound. With VR_NEVER, the cell does not have that value. */
typedef struct vr_fact {
    int when;
    long equals;
    vr_linear sum;
    vr_comparison comparison;
    mpq_srcptr bound;
} vr_fact;

/* A zeroed list is empty. */
typedef struct vr_facts {
    vr_fact *list;
    size_t count, capacity;
    vr_arena arena;
} vr_facts;

/* Copies the fact, with its numbers. False when memory runs out. */
bool vr_add_fact(vr_facts *facts, vr_fact fact);
void vr_facts_clear(vr_facts *facts);

/* The fact, or all of them, in one of the states. One that has no term there is true in a state
 * before the last, where it would be assumed, and false in the last, where it is to be proved. */
vr_lit vr_fact_at(const vr_unrolled *unrolled, int state, const vr_fact *fact);
vr_lit vr_facts_at(const vr_unrolled *unrolled, int state, const vr_facts *facts);

/* Into the order in which they read best. */
void vr_sort_facts(vr_facts *facts);
/* As conditions, one a line, which the caller frees; NULL when memory runs out. */
char *vr_facts_text(const vr_facts *facts, const vr_unrolled *unrolled);

#endif
