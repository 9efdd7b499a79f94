/* From one bad run to a class of them. Bounds pin the run down completely. Each is then dropped or
 * loosened for as long as the solver finds no good run within the rest. */
#ifndef VR_VERIFY_EXPLAIN_CLASS_H
#define VR_VERIFY_EXPLAIN_CLASS_H

#include "shared/condition/condition.h"
#include "verify/explain/explain.h"
#include "verify/verification.h"

/* Fills in all of `bad` but its threshold, which it reads. If it finds no class, the verification
 * says why. Text lives in the arena. */
bool vr_find_class(vr_verification *verification, const vr_problem *problem,
                   const vr_record *witness, vr_bad_class *bad, vr_arena *arena);

/* The rest is for this folder. */

/* In the order in which they are given up. */
typedef enum vr_bound_kind {
    VR_ON_CHOICE, /* one made during the run */
    VR_ON_INPUT,
    VR_ON_LABELS, /* two are the same, or differ */
    VR_ON_RATIO,  /* an input is at most or at least a multiple of another */
    VR_ON_TOTAL,  /* a shown value that is an input's sum over the steps so far */
    VR_ON_SUM,    /* a weighted sum of real inputs is at most, or below, 0 */
} vr_bound_kind;

typedef struct vr_bound {
    vr_bound_kind kind;
    const vr_logged *entry;
    const vr_logged *other; /* of labels and ratios */
    vr_any value;           /* what is bounded */
    vr_relation relation;   /* VR_LE or VR_GE; of labels, VR_EQ or VR_NE; of sums, VR_LE or VR_LT */
    vr_term limit;          /* a constant */
    bool dropped;
} vr_bound;

/* Bounds on one formula's values, which `run` meets. */
typedef struct vr_bounds {
    const vr_formula *formula;
    const vr_valuation *run;
    vr_bound *items; /* malloc'd; in the order in which to give them up */
    size_t count, capacity;
} vr_bounds;

/* What pins down the inputs. */
typedef enum vr_bound_style {
    VR_BY_SUMS, /* real ones are left to vr_add_sums */
    VR_BY_TOTALS_AND_RATIOS,
    VR_BY_VALUES,
    VR_BOUND_STYLES,
} vr_bound_style;

/* Each adds the tightest bounds of its kind. False when memory runs out. */
bool vr_list_bounds(vr_bounds *bounds, vr_bound_style style);
bool vr_add_sums(vr_bounds *bounds, vr_lit is_bad);
bool vr_add_bound(vr_bounds *bounds, vr_bound bound);
vr_lit vr_bound_holds(vr_terms *terms, const vr_bound *bound);
/* Whether the bounds differ only in their first index and their limit. */
bool vr_same_series(const vr_bound *a, const vr_bound *b);
/* Whether the entry is an integer input whose first index is the step. */
bool vr_is_series(const vr_logged *entry);
/* The constant that a value has in a run. */
vr_term vr_value_in(vr_terms *terms, const vr_valuation *run, vr_any value);
/* Holds where it is that constant. */
vr_lit vr_keeps_value(vr_terms *terms, const vr_valuation *run, vr_any value);

/* Drops and loosens bounds while `all_bad` accepts the literals of those that remain. */
typedef bool vr_judge(const vr_lit *lits, size_t count, void *context);
/* False if it accepts not even the tightest, or memory runs out. */
bool vr_loosen_bounds(vr_bounds *bounds, vr_judge *all_bad, void *context);

/* Adds the bounds that remain, in few words, to the class's conditions. The words may
 * say a little more than the bounds, but the run still meets them. False when memory runs out. */
bool vr_word_bounds(const vr_bounds *bounds, vr_bad_class *bad, vr_arena *arena);
bool vr_word_sums(const vr_bounds *bounds, vr_lines *lines, vr_arena *arena);
bool vr_add_line(vr_lines *lines, vr_arena *arena, const char *text);

#endif
