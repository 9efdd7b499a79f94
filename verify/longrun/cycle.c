/* The cycle with the greatest ratio of top to bottom.
 *
 * With the ratio p/q of some cycle, give each arc the weight q * top - p * bottom, and look for the
 * longest walks from node 0 as Bellman and Ford do. Either a cycle of positive weight appears,
 * which has a greater ratio, or the lengths settle, and are the potentials. */
#include "verify/longrun/graph.h"

#include "shared/util/arena.h"

#include <stdlib.h>
#include <string.h>

typedef struct sums {
    int64_t top, bottom;
} sums;

typedef struct search {
    const vr_state_graph *graph;
    bool (*keep_going)(void *);
    void *context;
    sums *whole;     /* by gain, over a common denominator */
    int64_t *weight; /* by gain */
    /* By node. */
    int64_t *length;
    uint32_t *via, *from, *mark;
    bool *waiting;
    /* The best cycle so far. At first its ratio is -1/0, which any that adds to the bottom beats.
     */
    sums best;
    uint32_t on_best;
    bool too_large;
} search;

static bool scale(mpq_srcptr value, mpz_srcptr unit, mpz_ptr scratch, int64_t *whole) {
    mpz_divexact(scratch, unit, mpq_denref(value));
    mpz_mul(scratch, scratch, mpq_numref(value));
    *whole = mpz_get_si(scratch);
    return mpz_fits_sint_p(scratch);
}

/* Each part then fits 32 bits, so that no sum over a cycle overflows. */
static bool make_whole(search *s, mpz_ptr unit) {
    const vr_state_graph *graph = s->graph;
    mpz_set_ui(unit, 1);
    for (uint32_t i = 0; i < graph->gain_count; i++) {
        mpz_lcm(unit, unit, mpq_denref(graph->gains[i].top));
        mpz_lcm(unit, unit, mpq_denref(graph->gains[i].bottom));
    }
    mpz_t scratch;
    mpz_init(scratch);
    bool fits = true;
    for (uint32_t i = 0; fits && i < graph->gain_count; i++)
        fits = scale(graph->gains[i].top, unit, scratch, &s->whole[i].top) &&
               scale(graph->gains[i].bottom, unit, scratch, &s->whole[i].bottom);
    mpz_clear(scratch);
    return fits;
}

static void weigh(search *s, sums ratio) {
    for (uint32_t i = 0; i < s->graph->gain_count; i++) {
        int64_t credit = 0;
        int64_t debit = 0;
        s->too_large |= __builtin_mul_overflow(ratio.bottom, s->whole[i].top, &credit) ||
                        __builtin_mul_overflow(ratio.top, s->whole[i].bottom, &debit) ||
                        __builtin_sub_overflow(credit, debit, &s->weight[i]);
    }
}

static bool is_top_only(sums ratio) {
    return ratio.bottom == 0 && ratio.top > 0;
}

static bool beats(sums a, sums b) {
    if (a.bottom == 0 || b.bottom == 0)
        return !is_top_only(b) && (a.bottom > 0 || is_top_only(a));
    return (__int128)a.top * b.bottom > (__int128)b.top * a.bottom;
}

static sums sum_around(const search *s, uint32_t start) {
    sums total = {0, 0};
    uint32_t node = start;
    do {
        const sums gain = s->whole[s->graph->arcs[s->via[node]].gain];
        total = (sums){total.top + gain.top, total.bottom + gain.bottom};
        node = s->from[node];
    } while (node != start);
    return total;
}

/* Any cycle among the arcs that last lengthened a walk has positive weight. */
static bool take_best_cycle(search *s) {
    bool found = false;
    memset(s->mark, 0xFF, s->graph->nodes * sizeof *s->mark);
    for (uint32_t start = 0; start < s->graph->nodes; start++) {
        uint32_t node = start;
        for (; node != VR_NO_ID && s->mark[node] == VR_NO_ID; node = s->from[node])
            s->mark[node] = start;
        if (node == VR_NO_ID || s->mark[node] != start)
            continue;
        const sums total = sum_around(s, node);
        if (beats(total, s->best)) {
            s->best = total;
            s->on_best = node;
            found = true;
        }
    }
    return found;
}

/* Returns how many walks it lengthened. */
static size_t relax(search *s, uint32_t node) {
    const vr_state_graph *graph = s->graph;
    size_t lengthened = 0;
    s->waiting[node] = false;
    for (uint32_t arc = graph->first[node]; arc < graph->first[node + 1]; arc++) {
        const uint32_t to = graph->arcs[arc].to;
        int64_t length = 0;
        s->too_large |=
            __builtin_add_overflow(s->length[node], s->weight[graph->arcs[arc].gain], &length);
        if (length <= s->length[to])
            continue;
        s->length[to] = length;
        s->via[to] = arc;
        s->from[to] = node;
        s->waiting[to] = true;
        lengthened++;
    }
    return lengthened;
}

typedef enum outcome { SETTLED, IMPROVED, STOPPED } outcome;

static outcome try_ratio(search *s, sums ratio) {
    const uint32_t nodes = s->graph->nodes;
    weigh(s, ratio);
    for (uint32_t node = 0; node < nodes; node++) {
        s->length[node] = node == 0 ? 0 : INT64_MIN;
        s->from[node] = VR_NO_ID;
        s->waiting[node] = node == 0;
    }
    while (!s->too_large && s->keep_going(s->context)) {
        size_t lengthened = 0;
        for (uint32_t node = 0; node < nodes; node++)
            if (s->waiting[node])
                lengthened += relax(s, node);
        if (s->too_large)
            break;
        if (lengthened == 0)
            return SETTLED;
        if (take_best_cycle(s))
            return IMPROVED;
    }
    return STOPPED;
}

/* The walk that `from` and `via` lead back along, from `end` until it comes to `begin`. */
static bool trace_back(const uint32_t *from, const uint32_t *via, uint32_t begin, uint32_t end,
                       vr_arcs *walk) {
    size_t count = 1;
    for (uint32_t node = from[end]; node != begin; node = from[node])
        count++;
    uint32_t *arcs = realloc(walk->arcs, count * sizeof *arcs);
    if (!arcs)
        return false;
    *walk = (vr_arcs){arcs, count, count};
    for (uint32_t node = end; count > 0; node = from[node])
        arcs[--count] = via[node];
    return true;
}

static uint32_t nearest_node(const vr_state_graph *graph, const vr_arcs *cycle) {
    uint32_t nearest = VR_NO_ID;
    for (size_t i = 0; i < cycle->count; i++)
        if (graph->arcs[cycle->arcs[i]].to < nearest)
            nearest = graph->arcs[cycle->arcs[i]].to;
    return nearest;
}

/* A cycle is as bad as the worst if each of its arcs uses up its potential. Finds the shortest such
 * through the node. A position is twice a node, plus 1 once the bottom has grown. */
static bool shorten(const search *s, uint32_t through, vr_arcs *cycle) {
    const vr_state_graph *graph = s->graph;
    const size_t positions = 2 * (size_t)graph->nodes;
    uint32_t *from = malloc(3 * positions * sizeof *from);
    if (!from)
        return false;
    uint32_t *via = from + positions;
    uint32_t *queue = via + positions;
    const uint32_t goal = 2 * through + 1;
    memset(from, 0xFF, positions * sizeof *from);
    queue[0] = from[goal - 1] = goal - 1;
    for (size_t taken = 0, queued = 1; taken < queued && from[goal] == VR_NO_ID; taken++) {
        const uint32_t node = queue[taken] / 2;
        for (uint32_t arc = graph->first[node]; arc < graph->first[node + 1]; arc++) {
            const vr_arc step = graph->arcs[arc];
            const uint32_t next =
                2 * step.to + (queue[taken] % 2 || s->whole[step.gain].bottom > 0);
            if (from[next] != VR_NO_ID ||
                s->length[node] + s->weight[step.gain] != s->length[step.to])
                continue;
            from[next] = queue[taken];
            via[next] = arc;
            queue[queued++] = next;
        }
    }
    const bool ok = from[goal] == VR_NO_ID || trace_back(from, via, goal - 1, goal, cycle);
    free(from);
    return ok;
}

static sums lowest_terms(sums ratio) {
    int64_t divisor = llabs(ratio.top);
    for (int64_t rest = ratio.bottom; rest != 0;) {
        const int64_t next = divisor % rest;
        divisor = rest;
        rest = next;
    }
    return (sums){ratio.top / divisor, ratio.bottom / divisor};
}

static bool improve(search *s, vr_worst_cycle *worst) {
    outcome last = IMPROVED;
    while (last == IMPROVED && !is_top_only(s->best)) {
        last = try_ratio(s, lowest_terms(s->best));
        if (last == SETTLED && s->best.bottom == 0)
            last = try_ratio(s, (sums){0, 1});
        if (last == IMPROVED && !trace_back(s->from, s->via, s->on_best, s->on_best, &worst->cycle))
            return false;
    }
    worst->kind = s->too_large          ? VR_TOO_LARGE
                  : last == STOPPED     ? VR_UNFINISHED
                  : last == IMPROVED    ? VR_TOP_ONLY
                  : s->best.bottom == 0 ? VR_NO_CYCLE
                                        : VR_FINITE;
    if (worst->kind != VR_FINITE)
        return true;
    const sums ratio = lowest_terms(s->best);
    mpq_set_si(worst->potentials.ratio, ratio.top, (unsigned long)ratio.bottom);
    mpz_mul_si(worst->potentials.unit, worst->potentials.unit, ratio.bottom);
    return shorten(s, nearest_node(s->graph, &worst->cycle), &worst->cycle);
}

bool vr_find_worst_cycle(const vr_state_graph *graph, bool (*keep_going)(void *), void *context,
                         vr_worst_cycle *worst) {
    *worst = (vr_worst_cycle){.kind = VR_TOO_LARGE};
    mpq_init(worst->potentials.ratio);
    mpz_init(worst->potentials.unit);
    worst->potentials.of_node = calloc(graph->nodes, sizeof(int64_t));
    vr_arena arena = {0};
    search s = {graph,
                keep_going,
                context,
                .whole = vr_arena_alloc(&arena, graph->gain_count, sizeof(sums)),
                .weight = vr_arena_alloc(&arena, graph->gain_count, sizeof(int64_t)),
                .length = worst->potentials.of_node,
                .via = vr_arena_alloc(&arena, graph->nodes, sizeof(uint32_t)),
                .from = vr_arena_alloc(&arena, graph->nodes, sizeof(uint32_t)),
                .mark = vr_arena_alloc(&arena, graph->nodes, sizeof(uint32_t)),
                .waiting = vr_arena_alloc(&arena, graph->nodes, sizeof(bool)),
                .best = {-1, 0}};
    const bool ok = s.whole && s.weight && s.length && s.via && s.from && s.mark && s.waiting &&
                    (!make_whole(&s, worst->potentials.unit) || improve(&s, worst));
    vr_arena_free(&arena);
    return ok;
}

void vr_worst_cycle_clear(vr_worst_cycle *worst) {
    free(worst->cycle.arcs);
    free(worst->potentials.of_node);
    mpq_clear(worst->potentials.ratio);
    mpz_clear(worst->potentials.unit);
}
