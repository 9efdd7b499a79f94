/* The symbolic engine: the model API over terms. */
#ifndef VR_VERIFY_LIFT_SYMBOLIC_H
#define VR_VERIFY_LIFT_SYMBOLIC_H

#include "verify/formula.h"
#include "verify/verify.h"

enum { VR_MAX_NESTING = 4096 };

/* An open vr_when, vr_split or pass of a vr_while. */
typedef struct vr_frame {
    vr_lit guard;
    const char *where;
    vr_term subject; /* of a vr_split */
    int count;
} vr_frame;

struct vr_engine {
    vr_formula *formula;
    const vr_schedule *heuristic; /* the first side's, if there is one */
    vr_frame *frames;             /* the first is always open, with the guard true */
    struct vr_shadow *shadows;
    uint32_t depth;
    const char *last_seen; /* the model's line that was last heard from */
    long blocks;           /* opened so far */
};

static inline vr_terms *vr_store(void) {
    return vr_current->engine->formula->terms;
}

static inline bool vr_enabled(vr_reduction reduction) {
    return (vr_current->engine->formula->disabled & reduction) == 0;
}

/* Adds a clause that applies under the current guard. */
void vr_state_that(vr_clause_kind kind, vr_bool condition);
/* Adds a rule that applies whatever the guard. */
void vr_state_always(vr_lit holds);
/* Takes back the last clause, if it is this rule. The caller must state others that imply it. */
bool vr_retract_rule(vr_bool condition);

/* Call before a block opens or closes. Reports a change to the state that bypassed the guard. */
void vr_shadow_check(void);
/* Excuses a change that the engine made itself. */
void vr_shadow_accept(const void *memory, size_t size);

/* A variable named after a choice, or after something of the engine's own. */
vr_num vr_fresh_num(const vr_key *key, const vr_num *low, const vr_num *high);
vr_bool vr_fresh_bool(const vr_key *key);
/* One of the `count` values from 0 for which `possible`, unless it is NULL, is not false. */
vr_int vr_fresh_one_of(const vr_key *key, int count, const vr_bool *possible);
/* Logs a choice under the current guard. */
void vr_log_choice(const vr_key *key, vr_any value, bool is_cpu);

/* Logs a pick, or ties it to the same pick in the other side's `start`. */
void vr_log_pick(const vr_key *key, vr_int picked);

/* Whether the problem's conditions name only values in the log so far, and plainly survive a
 * renumbering of tasks and CPUs. */
bool vr_conditions_are_symmetric(void);

/* edge[parent * tasks + child] */
struct vr_graph {
    int tasks;
    vr_bool *edge;
};

#endif
