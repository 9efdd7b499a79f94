/* The states that the two sides reach together, and what each step between them adds. */
#ifndef VR_VERIFY_LONGRUN_GRAPH_H
#define VR_VERIFY_LONGRUN_GRAPH_H

#include "shared/util/rational.h"
#include "verify/longrun/automaton.h"

/* The query's value after a step, signed so that more is worse. For a claim the top is 1 if it
 * fails; only a long-run query has a bottom. */
typedef struct vr_gain {
    mpq_srcptr top, bottom;
} vr_gain;

typedef struct vr_arc {
    uint32_t to, gain; /* both VR_FAULTY if the model faults */
} vr_arc;

/* Every node is reached from node 0, and they are numbered breadth first. The arcs of node n are
 * from first[n] to before first[n + 1]. */
typedef struct vr_state_graph {
    uint32_t nodes;
    uint32_t *first;
    vr_arc *arcs;
    const vr_gain *gains;
    uint32_t gain_count;
} vr_state_graph;

/* Positions of arcs, each of which leaves the node that the one before enters. Zero it to begin,
 * and free `arcs`. */
typedef struct vr_arcs {
    uint32_t *arcs;
    size_t count, capacity;
} vr_arcs;

/* Appends a shortest walk from node 0 that ends with this arc. False when memory runs out. */
bool vr_walk_to(const vr_state_graph *graph, uint32_t arc, vr_arcs *walk);
/* The node that an arc leaves. */
uint32_t vr_arc_source(const vr_state_graph *graph, uint32_t arc);
/* Whether some walk from node 0 has that many arcs; VR_NONE when memory runs out. */
int vr_has_walk_of(const vr_state_graph *graph, int length);

typedef enum vr_cycle_kind {
    VR_NO_CYCLE,  /* none adds to the bottom, and none gains on top */
    VR_FINITE,    /* `ratio` is the greatest of any cycle */
    VR_TOP_ONLY,  /* one gains on top, and adds nothing to the bottom */
    VR_TOO_LARGE, /* the sums do not fit 64 bits */
    VR_UNFINISHED,
} vr_cycle_kind;

/* What proves that top <= ratio * bottom + a constant on every walk: each arc raises the potential
 * by at least (top - ratio * bottom) * unit. */
typedef struct vr_potentials {
    mpq_t ratio;
    mpz_t unit;
    int64_t *of_node;
} vr_potentials;

typedef struct vr_worst_cycle {
    vr_cycle_kind kind;
    vr_arcs cycle;            /* with VR_FINITE and VR_TOP_ONLY */
    vr_potentials potentials; /* with VR_FINITE */
} vr_worst_cycle;

/* The graph has no faulty arc and no negative bottom. The result is VR_UNFINISHED once
 * `keep_going` says no. False when memory runs out. Clear the result either way. */
bool vr_find_worst_cycle(const vr_state_graph *graph, bool (*keep_going)(void *), void *context,
                         vr_worst_cycle *worst);
void vr_worst_cycle_clear(vr_worst_cycle *worst);

#endif
