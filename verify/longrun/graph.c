#include "verify/longrun/graph.h"

#include "shared/util/arena.h"

#include <stdlib.h>

uint32_t vr_arc_source(const vr_state_graph *graph, uint32_t arc) {
    uint32_t low = 0;
    for (uint32_t high = graph->nodes; high - low > 1;) {
        const uint32_t middle = low + (high - low) / 2;
        if (graph->first[middle] <= arc)
            low = middle;
        else
            high = middle;
    }
    return low;
}

/* Breadth first, the first arc into a node is the one that discovered it. */
bool vr_walk_to(const vr_state_graph *graph, uint32_t arc, vr_arcs *walk) {
    uint32_t *into = calloc(graph->nodes, sizeof *into);
    if (!into)
        return false;
    for (uint32_t each = arc; each-- > 0;)
        if (graph->arcs[each].to < graph->nodes)
            into[graph->arcs[each].to] = each;
    const size_t begin = walk->count;
    bool ok = true;
    for (uint32_t node = VR_NO_ID; ok && node != 0; arc = into[node]) {
        ok = vr_grow(&walk->arcs, &walk->capacity, walk->count, sizeof arc);
        if (ok)
            walk->arcs[walk->count++] = arc;
        node = vr_arc_source(graph, arc);
    }
    for (size_t i = begin, j = walk->count; i + 1 < j; i++, j--) {
        const uint32_t earlier = walk->arcs[j - 1];
        walk->arcs[j - 1] = walk->arcs[i];
        walk->arcs[i] = earlier;
    }
    free(into);
    return ok;
}

/* Takes away, layer by layer, the nodes that nothing enters. Whatever is left lies past a cycle. */
int vr_has_walk_of(const vr_state_graph *graph, int length) {
    uint32_t *entering = calloc(2 * (size_t)graph->nodes, sizeof *entering);
    if (!entering)
        return VR_NONE;
    uint32_t *queue = entering + graph->nodes;
    for (uint32_t arc = 0; arc < graph->first[graph->nodes]; arc++)
        entering[graph->arcs[arc].to]++;
    uint32_t queued = entering[0] == 0;
    int layers = 0;
    for (uint32_t taken = 0; taken < queued; layers++)
        for (const uint32_t end = queued; taken < end; taken++)
            for (uint32_t arc = graph->first[queue[taken]]; arc < graph->first[queue[taken] + 1];
                 arc++)
                if (--entering[graph->arcs[arc].to] == 0)
                    queue[queued++] = graph->arcs[arc].to;
    free(entering);
    return queued < graph->nodes || layers > length;
}
