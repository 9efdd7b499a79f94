/* A model reads its graph by choosing the input edge[parent][child] again. */
#include "sim/engine/concrete.h"

bool vr_graph_has_edge(const vr_graph *graph, int parent, int child) {
    if (parent < 0 || parent >= graph->tasks)
        return false;
    for (uint32_t i = graph->first[parent]; i < graph->first[parent + 1]; i++)
        if (graph->children[i] == child)
            return true;
    return false;
}
