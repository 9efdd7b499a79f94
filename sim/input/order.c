/* Turns a draft into a workload. Tasks keep the file's order, except that a parent which comes too
 * late moves up to just before its first child. */
#include "shared/rational.h"
#include "sim/input/draft.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { UNSEEN = -1, ON_PATH = -2, MOST_SHOWN = 6 };

typedef struct ordering {
    size_t *first; /* by task: where its parents begin, and so where those of the one before end */
    size_t *next;  /* by task: the parent to visit next */
    int *parents;
    int *rank;  /* by task: its place in the workload, UNSEEN or ON_PATH */
    int *order; /* by place: the task */
    int *path;  /* each task on it is a parent of the one before */
    int placed;
} ordering;

static bool index_parents(vr_draft *draft, ordering *graph) {
    const size_t tasks = (size_t)draft->count;
    vr_arena *arena = &draft->scratch;
    *graph = (ordering){.first = vr_arena_alloc(arena, tasks + 1, sizeof(size_t)),
                        .next = vr_arena_alloc(arena, tasks, sizeof(size_t)),
                        .parents = vr_arena_alloc(arena, draft->edge_count, sizeof(int)),
                        .rank = vr_arena_alloc(arena, tasks, sizeof(int)),
                        .order = vr_arena_alloc(arena, tasks, sizeof(int)),
                        .path = vr_arena_alloc(arena, tasks, sizeof(int))};
    if (!graph->first || !graph->next || !graph->parents || !graph->rank || !graph->order ||
        !graph->path)
        return vr_out_of_memory(draft->error);
    for (size_t i = 0; i < draft->edge_count; i++)
        graph->first[draft->edges[i].child + 1]++;
    for (size_t task = 0; task < tasks; task++) {
        graph->first[task + 1] += graph->first[task];
        graph->next[task] = graph->first[task + 1];
        graph->rank[task] = UNSEEN;
    }
    for (size_t i = 0; i < draft->edge_count; i++)
        graph->parents[--graph->next[draft->edges[i].child]] = draft->edges[i].parent;
    return true;
}

static int ascending(const void *left, const void *right) {
    return *(const int *)left - *(const int *)right;
}

/* So that nothing depends on the order in which a file lists a task's parents. */
static void sort_parents(ordering *graph, int task) {
    qsort(graph->parents + graph->first[task], graph->first[task + 1] - graph->first[task],
          sizeof(int), ascending);
}

/* `task` is on the path, and a parent of the task at its end. */
static bool report_cycle(vr_draft *draft, const ordering *graph, int depth, int task) {
    char chain[(MOST_SHOWN + 1) * 64] = "";
    size_t used = 0;
    for (int shown = 0; graph->path[depth - shown] != task && shown <= MOST_SHOWN; shown++)
        used += (size_t)snprintf(chain + used, sizeof chain - used, " -> %.60s",
                                 shown < MOST_SHOWN ? draft->tasks[graph->path[depth - shown]].name
                                                    : "...");
    const char *name = draft->tasks[task].name;
    return vr_draft_fail(draft, draft->tasks[task].line,
                         "task '%.100s' is on a cycle: %.60s%s -> %.60s", name, name, chain, name);
}

/* Places a task after its ancestors, without recursion: a chain may be millions long. */
static bool place(vr_draft *draft, ordering *graph, int start) {
    graph->path[0] = start;
    for (int depth = 0; depth >= 0;) {
        const int task = graph->path[depth];
        if (graph->rank[task] == UNSEEN)
            sort_parents(graph, task);
        graph->rank[task] = ON_PATH;
        if (graph->next[task] == graph->first[task + 1]) {
            graph->rank[task] = graph->placed;
            graph->order[graph->placed++] = task;
            depth--;
            continue;
        }
        const int parent = graph->parents[graph->next[task]++];
        if (graph->rank[parent] == ON_PATH)
            return report_cycle(draft, graph, depth, parent);
        if (graph->rank[parent] == UNSEEN)
            graph->path[++depth] = parent;
    }
    return true;
}

static void copy_edges(vr_workload *workload, const ordering *graph) {
    for (int child = 0; child < workload->tasks; child++) {
        const int task = graph->order[child];
        for (size_t i = graph->first[task]; i < graph->first[task + 1]; i++)
            if (i == graph->first[task] || graph->parents[i] != graph->parents[i - 1])
                workload->edges[workload->edge_count++] =
                    (vr_edge){graph->rank[graph->parents[i]], child};
    }
}

static bool copy_column(vr_draft *draft, const ordering *graph, int index) {
    vr_column *column = vr_workload_add_column(draft->workload, draft->columns[index]);
    if (!column)
        return vr_out_of_memory(draft->error);
    for (int i = 0; i < draft->count; i++) {
        const vr_draft_task *task = &draft->tasks[graph->order[i]];
        if (!task->values[index])
            return vr_draft_fail(draft, task->line, "task '%.100s' has no %.60s", task->name,
                                 column->name);
        column->exact[i] = task->values[index];
        column->nearest[i] = vr_rational_double(task->values[index]);
    }
    return true;
}

/* A task without a label gets one of its own. */
static bool copy_labels(vr_draft *draft, const ordering *graph) {
    int unused = (int)json_object_size(draft->labels);
    if (unused == 0)
        return true;
    vr_column *column = vr_workload_add_column(draft->workload, "label");
    for (int i = 0; column && i < draft->count; i++) {
        const int given = draft->tasks[graph->order[i]].label;
        const int label = given > 0 ? given - 1 : unused++;
        mpq_set_si(draft->number, label, 1);
        column->nearest[i] = label;
        column->exact[i] = vr_arena_rational(&draft->workload->arena, draft->number);
        if (!column->exact[i])
            column = NULL;
    }
    return column || vr_out_of_memory(draft->error);
}

static bool copy_tasks(vr_draft *draft, const ordering *graph) {
    vr_workload *workload = draft->workload;
    vr_arena *arena = &workload->arena;
    workload->source = vr_arena_text(arena, draft->text->name, strlen(draft->text->name));
    workload->tasks = draft->count;
    workload->names = vr_arena_alloc(arena, (size_t)draft->count, sizeof(char *));
    workload->lines = vr_arena_alloc(arena, (size_t)draft->count, sizeof(int));
    workload->edges = vr_arena_alloc(arena, draft->edge_count, sizeof(vr_edge));
    if (!workload->source || !workload->names || !workload->lines || !workload->edges)
        return vr_out_of_memory(draft->error);
    for (int i = 0; i < draft->count; i++) {
        workload->names[i] = draft->tasks[graph->order[i]].name;
        workload->lines[i] = draft->tasks[graph->order[i]].line;
    }
    copy_edges(workload, graph);
    for (int column = 0; column < draft->column_count; column++)
        if (!copy_column(draft, graph, column))
            return false;
    return copy_labels(draft, graph);
}

vr_workload *vr_draft_finish(vr_draft *draft) {
    if (draft->count == 0) {
        vr_draft_fail(draft, 0, "there are no tasks%s",
                      draft->workload->skipped > 0 ? " with a known run time" : "");
        return NULL;
    }
    ordering graph;
    if (!index_parents(draft, &graph))
        return NULL;
    for (int task = 0; task < draft->count; task++)
        if (graph.rank[task] == UNSEEN && !place(draft, &graph, task))
            return NULL;
    if (!copy_tasks(draft, &graph))
        return NULL;
    vr_workload *workload = draft->workload;
    draft->workload = NULL;
    return workload;
}
