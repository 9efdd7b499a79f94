/* Turns a draft into a workload. Tasks keep the file's order, and a log's jobs that of their
 * arrivals, except that a parent which comes too late moves up to just before its first child. */
#include "shared/rational.h"
#include "sim/input/draft.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { UNSEEN = -1, ON_PATH = -2, MOST_SHOWN = 6, AHEAD = 16 };

typedef struct ordering {
    size_t *first; /* by task: where its parents begin, and so where those of the one before end */
    size_t *next;  /* by task: the parent to visit next */
    int *parents;
    int *rank;  /* by task: its place in the workload, UNSEEN or ON_PATH */
    int *order; /* by place: the task; NULL if each keeps its place */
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
        used +=
            (size_t)snprintf(chain + used, sizeof chain - used, " -> %.60s",
                             shown < MOST_SHOWN ? draft->names[graph->path[depth - shown]] : "...");
    const char *name = draft->names[task];
    return vr_draft_fail(draft, draft->lines[task], "task '%.100s' is on a cycle: %.60s%s -> %.60s",
                         name, name, chain, name);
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

static int by_arrival(const void *left, const void *right, void *arrivals) {
    const int a = *(const int *)left;
    const int b = *(const int *)right;
    const int order = mpq_cmp(((mpq_srcptr *)arrivals)[a], ((mpq_srcptr *)arrivals)[b]);
    return order != 0 ? order : a - b;
}

/* Leaves the order NULL if the file's is right, as it mostly is. */
static bool sort_log(vr_draft *draft, int **order) {
    const int column = draft->is_log ? vr_draft_find_column(draft, "arrival") : VR_NO_COLUMN;
    mpq_srcptr *arrivals = column == VR_NO_COLUMN ? NULL : vr_draft_cells(draft, column);
    int sorted = arrivals ? 1 : draft->count;
    while (sorted < draft->count && mpq_cmp(arrivals[sorted - 1], arrivals[sorted]) <= 0)
        sorted++;
    if (sorted >= draft->count)
        return true;
    *order = vr_arena_alloc(&draft->scratch, (size_t)draft->count, sizeof(int));
    if (!*order)
        return vr_out_of_memory(draft->error);
    for (int job = 0; job < draft->count; job++)
        (*order)[job] = job;
    qsort_r(*order, (size_t)draft->count, sizeof(int), by_arrival, arrivals);
    return true;
}

static bool order_tasks(vr_draft *draft, ordering *graph) {
    if (!sort_log(draft, &graph->order))
        return false;
    if (draft->edge_count == 0)
        return true;
    const int *sorted = graph->order;
    if (!index_parents(draft, graph))
        return false;
    for (int i = 0; i < draft->count; i++) {
        const int task = sorted ? sorted[i] : i;
        if (graph->rank[task] == UNSEEN && !place(draft, graph, task))
            return false;
    }
    return true;
}

static int task_at(const ordering *graph, int place) {
    return graph->order ? graph->order[place] : place;
}

/* Frees the draft's cells, so that no more than one column is ever held twice. */
static bool move_column(vr_draft *draft, const ordering *graph, int index) {
    const vr_column *cells = &draft->columns[index].values;
    vr_column *column = vr_workload_add_column(draft->workload, cells->name);
    if (!column)
        return vr_out_of_memory(draft->error);
    column->heading = cells->heading;
    column->meaning = cells->meaning;
    column->numbered = cells->numbered;
    column->by_name_only = cells->by_name_only;
    for (int i = 0; i < draft->count; i++) {
        if (i + AHEAD < draft->count) /* shared values lie all over the arena */
            __builtin_prefetch(cells->exact[task_at(graph, i + AHEAD)]);
        column->exact[i] = cells->exact[task_at(graph, i)];
        column->nearest[i] = vr_rational_double(column->exact[i]);
    }
    vr_draft_drop_column(draft, index);
    return true;
}

/* A task without a label gets one of its own. */
static bool add_labels(vr_draft *draft, const ordering *graph) {
    int unused = (int)draft->label_numbers.index.count;
    const int column = draft->column_count;
    if (unused == 0)
        return true;
    if (!vr_draft_add_column(draft, "label", draft->label_heading ? draft->label_heading : "label"))
        return false;
    for (int i = 0; i < draft->count; i++) {
        const int task = task_at(graph, i);
        mpq_set_si(draft->number, draft->labels[task] > 0 ? draft->labels[task] - 1 : unused++, 1);
        if (!vr_draft_set(draft, task, column, draft->lines[task]))
            return false;
    }
    return true;
}

/* Where there are too many columns, those that a model is likely to read stay. */
static bool limit_columns(vr_draft *draft) {
    int room = VR_MAX_COLUMNS;
    for (int pass = 0; pass < 2; pass++)
        for (int i = 0; i < draft->column_count; i++) {
            const vr_draft_column *column = &draft->columns[i];
            const bool likely = column->chosen || column->values.meaning != VR_MEANS_NOTHING;
            if (column->values.exact && likely == (pass == 0) && room-- <= 0 &&
                !vr_draft_pass_over(draft, i))
                return false;
        }
    return true;
}

static bool move_columns(vr_draft *draft, const ordering *graph) {
    vr_workload *workload = draft->workload;
    if (!add_labels(draft, graph) || !limit_columns(draft))
        return false;
    workload->unreadable =
        vr_arena_alloc(&workload->arena, (size_t)draft->column_count, sizeof(vr_column));
    if (!workload->unreadable)
        return vr_out_of_memory(draft->error);
    for (int i = 0; i < draft->column_count; i++)
        if (draft->columns[i].values.why_not)
            workload->unreadable[workload->unreadable_count++] = draft->columns[i].values;
        else if (vr_draft_cells(draft, i) && !move_column(draft, graph, i))
            return false;
    return true;
}

static bool copy_tasks(vr_draft *draft, const ordering *graph) {
    vr_workload *workload = draft->workload;
    vr_arena *arena = &workload->arena;
    const size_t count = (size_t)draft->count;
    workload->source = vr_arena_text(arena, draft->text->name, strlen(draft->text->name));
    workload->tasks = draft->count;
    workload->names = draft->names ? vr_arena_alloc(arena, count, sizeof(char *)) : NULL;
    workload->lines = vr_arena_alloc(arena, count, sizeof(int));
    workload->edges = vr_arena_alloc(arena, draft->edge_count, sizeof(vr_edge));
    if (!workload->source || (draft->names && !workload->names) || !workload->lines ||
        !workload->edges)
        return vr_out_of_memory(draft->error);
    for (int i = 0; i < draft->count; i++) {
        if (draft->names)
            workload->names[i] = draft->names[task_at(graph, i)];
        workload->lines[i] = draft->lines[task_at(graph, i)];
    }
    if (graph->first)
        copy_edges(workload, graph);
    return move_columns(draft, graph);
}

vr_workload *vr_draft_finish(vr_draft *draft) {
    if (draft->count == 0) {
        vr_draft_fail(draft, 0, "there are no tasks%s",
                      draft->workload->skipped > 0 ? " with a known run time" : "");
        return NULL;
    }
    ordering graph = {0};
    vr_name_index_clear(&draft->positions);
    if (!vr_draft_settle_columns(draft) || !order_tasks(draft, &graph) ||
        !copy_tasks(draft, &graph))
        return NULL;
    vr_workload *workload = draft->workload;
    draft->workload = NULL;
    return workload;
}
