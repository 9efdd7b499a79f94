/* Symbolic task graphs and labels: a Boolean for each pair of tasks. */
#include "shared/condition/condition.h"
#include "verify/lift/symbolic.h"

enum { MOST_TASKS = 256 };

/* same[a * tasks + b] */
struct vr_labels {
    int tasks;
    vr_bool *same;
};

static vr_bool *new_pairs(int tasks) {
    if (tasks > MOST_TASKS)
        vr_refuse("%d tasks are far more than a proof can cover; try `simulate` or `hunt`", tasks);
    return vr_scratch((size_t)tasks * (size_t)tasks, sizeof(vr_bool));
}

/* Every acyclic graph can be numbered so that its edges lead upward. */
static void choose_edges(vr_graph *graph) {
    for (int child = 0; child < graph->tasks; child++)
        for (int parent = 0; parent < child; parent++)
            graph->edge[parent * graph->tasks + child] =
                vr_choose_bool(vr_input("edge[task][task]", parent, child), 0);
}

/* Puts a file's edges where conditions can see them. */
static void log_edges(const vr_graph *graph) {
    for (int child = 0; child < graph->tasks; child++)
        for (int parent = 0; parent < child; parent++)
            vr_log_choice(vr_input("edge[task][task]", parent, child),
                          vr_any_bool(graph->edge[parent * graph->tasks + child]), false);
}

vr_bool vr_read_edge(const vr_key *key) {
    const vr_graph *graph = vr_current->graph;
    const int parent = key->index[0];
    const int child = key->index[1];
    const bool possible = parent >= 0 && parent < child && child < graph->tasks;
    return possible ? graph->edge[parent * graph->tasks + child] : vr_bool_of(false);
}

/* The simulator would draw them apart from the graph. */
static void forbid_early_edges(void) {
    const vr_log *log = &vr_current->log;
    for (size_t i = 0; i < log->count; i++)
        if (log->entries[i].place.role == VR_CHOICE &&
            strncmp(log->entries[i].place.name, "edge[", strlen("edge[")) == 0)
            vr_fault(NULL, "call vr_choose_graph before reading its edges");
}

const vr_graph *vr_choose_graph(int tasks, vr_graph_shape shape) {
    (void)shape;
    const vr_graph *known = vr_current->graph;
    if (!vr_first_to_choose("vr_choose_graph", tasks, known ? known->tasks : 0))
        return known;
    forbid_early_edges();
    vr_graph *graph = vr_scratch(1, sizeof *graph);
    *graph = (vr_graph){tasks, new_pairs(tasks)};
    const vr_workload *workload = vr_current->problem->workload;
    for (size_t i = 0; workload && i < workload->edge_count; i++)
        graph->edge[workload->edges[i].parent * tasks + workload->edges[i].child] =
            vr_bool_of(true);
    if (!workload)
        choose_edges(graph);
    else if (vr_problem_mentions(vr_current->problem, "edge"))
        log_edges(graph);
    vr_current->graph = graph;
    return graph;
}

static void make_transitive(const vr_labels *labels) {
    const int n = labels->tasks;
    for (int middle = 0; middle < n; middle++)
        for (int a = 0; a < n; a++)
            for (int b = a + 1; b < n; b++)
                vr_state_that(VR_RULE, vr_implies(vr_and(labels->same[a * n + middle],
                                                         labels->same[middle * n + b]),
                                                  labels->same[a * n + b]));
}

/* A task's label is the first task of its class. */
static vr_int label_of(const vr_labels *labels, int task) {
    if (vr_current->problem->workload)
        return vr_int_of(vr_label_in_file(task));
    vr_int label = vr_int_of(task);
    for (int other = task - 1; other >= 0; other--)
        label = vr_ite(labels->same[other * labels->tasks + task], other, label);
    return label;
}

static vr_bool choose_sameness(int a, int b) {
    if (vr_current->problem->workload)
        return vr_bool_of(vr_label_in_file(a) == vr_label_in_file(b));
    return a == b ? vr_bool_of(true) : vr_fresh_bool(vr_input("same-label[task][task]", a, b));
}

const vr_labels *vr_choose_labels(int tasks, int classes) {
    (void)classes;
    const vr_labels *known = vr_current->labels;
    if (!vr_first_to_choose("vr_choose_labels", tasks, known ? known->tasks : 0))
        return known;
    vr_labels *labels = vr_scratch(1, sizeof *labels);
    *labels = (vr_labels){tasks, new_pairs(tasks)};
    for (int b = 0; b < tasks; b++)
        for (int a = 0; a <= b; a++)
            labels->same[a * tasks + b] = labels->same[b * tasks + a] = choose_sameness(a, b);
    make_transitive(labels);
    for (int task = 0; task < tasks; task++)
        vr_log_choice(vr_input("label[task]", task), vr_any_int(label_of(labels, task)), false);
    vr_current->labels = labels;
    return labels;
}

vr_bool vr_same_label(const vr_labels *labels, int a, int b) {
    if (!vr_require_index(a, labels->tasks, "vr_same_label") ||
        !vr_require_index(b, labels->tasks, "vr_same_label"))
        return vr_bool_of(false);
    return labels->same[a * labels->tasks + b];
}
