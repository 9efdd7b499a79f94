/* Concrete task graphs and labels. */
#include "sim/engine/concrete.h"

#include "shared/condition/condition.h"
#include "shared/problem/binding.h"
#include "shared/util/rational.h"

#include <string.h>

enum { MOST_TASKS_IN_PAIRS = 2000 };

struct vr_labels {
    int tasks;
    const int *label;
};

static const vr_graph *index_children(int tasks, const vr_edge *edges, size_t count) {
    uint32_t *first = vr_scratch((size_t)tasks + 2, sizeof *first);
    int *children = vr_scratch(count, sizeof *children);
    /* Counted two places on, so that filling the lists leaves each offset where it belongs. */
    for (size_t i = 0; i < count; i++)
        first[edges[i].parent + 2]++;
    for (int task = 0; task < tasks; task++)
        first[task + 2] += first[task + 1];
    for (size_t i = 0; i < count; i++)
        children[first[edges[i].parent + 1]++] = edges[i].child;
    vr_graph *graph = vr_scratch(1, sizeof *graph);
    *graph = (vr_graph){tasks, first, children};
    return graph;
}

static size_t given_edges(const vr_record *given, int tasks, vr_edge *edges) {
    size_t count = 0;
    for (size_t i = 0; i < given->count; i++) {
        const vr_entry *entry = &given->entries[i];
        const vr_place *place = &entry->place;
        if (place->role != VR_CHOICE || place->side != VR_SIDE_WORKLOAD ||
            strcmp(place->name, "edge") != 0 || mpq_sgn(entry->value) == 0)
            continue;
        const vr_edge edge = {place->index[0], place->index[1]};
        if (edge.parent >= 0 && edge.parent < edge.child && edge.child < tasks &&
            place->index[2] == VR_NONE && place->step == VR_NONE)
            edges[count++] = edge;
        else
            vr_given_is_illegal(place, "does not lead from a task to a later one");
    }
    return count;
}

/* A condition needs the absent edges in the log too, and may change those that were `drawn`. */
static const vr_graph *log_every_pair(int tasks, const vr_edge *edges, size_t count, bool drawn) {
    if (tasks > MOST_TASKS_IN_PAIRS)
        vr_refuse("a condition on `edge` allows at most %d tasks", MOST_TASKS_IN_PAIRS);
    const size_t pairs = (size_t)tasks * (size_t)tasks;
    bool *present = vr_scratch(pairs, sizeof *present);
    for (size_t i = 0; i < count; i++)
        present[edges[i].parent * tasks + edges[i].child] = true;
    vr_edge *kept = vr_scratch(pairs / 2, sizeof *kept);
    size_t kept_count = 0;
    for (int child = 0; child < tasks; child++)
        for (int parent = 0; parent < child; parent++) {
            const vr_key *key = vr_input("edge[task][task]", parent, child);
            const bool there = present[parent * tasks + child];
            const vr_bool edge = drawn ? vr_narrow_truth(key, there) : vr_bool_of(there);
            const vr_place place = vr_place_of(VR_CHOICE, key);
            vr_log_put(&place, vr_any_bool(edge), NULL);
            if (edge.raw)
                kept[kept_count++] = (vr_edge){parent, child};
        }
    return index_children(tasks, kept, kept_count);
}

static const vr_graph *make_graph(int tasks, vr_graph_shape shape) {
    const vr_workload *workload = vr_current->problem->workload;
    const bool mentioned = vr_problem_mentions(vr_current->problem, "edge");
    if (vr_trial_of(workload))
        vr_trial_of(workload)->reads_edges = true;
    if (workload)
        return mentioned ? log_every_pair(tasks, workload->edges, workload->edge_count, false)
                         : index_children(tasks, workload->edges, workload->edge_count);
    const vr_record *given = vr_current->engine->options->given;
    vr_edge *edges = vr_scratch(given ? given->count : vr_most_edges(tasks), sizeof *edges);
    const size_t count = given          ? given_edges(given, tasks, edges)
                         : vr_hunting() ? vr_draw_steady_graph(vr_stream(), tasks, edges)
                                        : vr_draw_graph(vr_stream(), tasks, shape, edges);
    if (mentioned)
        return log_every_pair(tasks, edges, count, !given);
    for (size_t i = 0; i < count && vr_current->tracing; i++) {
        const vr_place place =
            vr_place_of(VR_CHOICE, vr_input("edge[task][task]", edges[i].parent, edges[i].child));
        vr_log_put(&place, vr_any_bool(vr_bool_of(true)), NULL);
    }
    return index_children(tasks, edges, count);
}

const vr_graph *vr_choose_graph(int tasks, vr_graph_shape shape) {
    if (vr_first_to_choose("vr_choose_graph", tasks,
                           vr_current->graph ? vr_current->graph->tasks : 0))
        vr_current->graph = make_graph(tasks, shape);
    vr_begin_part(VR_PART_AFTER_GRAPH);
    return vr_current->graph;
}

static int given_label(int task) {
    const vr_place place = vr_place_of(VR_CHOICE, vr_input("label[task]", task));
    mpq_srcptr given = vr_given(&place);
    int label = VR_NONE;
    if (given && (!vr_rational_int(given, &label) || label < 0))
        vr_given_is_illegal(&place, "is not a whole number from 0 up");
    return label;
}

/* A drawn label is the first task of its class, as in the verifier. */
static void choose_each_label(int *label, int tasks, int classes) {
    const bool given = vr_current->engine->options->given != NULL;
    int *first_after = vr_scratch((size_t)classes, sizeof *first_after);
    for (int task = 0; task < tasks; task++) {
        label[task] = given ? given_label(task) : VR_NONE;
        if (label[task] >= 0)
            continue;
        int *first = &first_after[vr_draw_below(vr_stream(), (uint32_t)classes)];
        if (*first == 0)
            *first = task + 1;
        label[task] = *first - 1;
    }
}

static const vr_labels *make_labels(int tasks, int classes) {
    int *label = vr_scratch((size_t)tasks, sizeof *label);
    if (vr_current->problem->workload)
        for (int task = 0; task < tasks; task++)
            label[task] = vr_label_in_file(task);
    else
        choose_each_label(label, tasks, classes < 1 ? 1 : classes < tasks ? classes : tasks);
    for (int task = 0; task < tasks && vr_current->tracing; task++)
        vr_chosen_candidate(vr_input("label[task]", task), label[task]);
    vr_labels *labels = vr_scratch(1, sizeof *labels);
    *labels = (vr_labels){tasks, label};
    return labels;
}

const vr_labels *vr_choose_labels(int tasks, int classes) {
    const vr_labels *known = vr_current->labels;
    if (vr_first_to_choose("vr_choose_labels", tasks, known ? known->tasks : 0))
        vr_current->labels = make_labels(tasks, classes);
    vr_begin_part(VR_PART_AFTER_LABELS);
    return vr_current->labels;
}

vr_bool vr_same_label(const vr_labels *labels, int a, int b) {
    return vr_bool_of(labels->label[vr_checked_index(vr_int_of(a), labels->tasks, NULL)] ==
                      labels->label[vr_checked_index(vr_int_of(b), labels->tasks, NULL)]);
}
