/* Turns a builder into a workload. Tasks keep the file's order, and a log's jobs that of their
 * arrivals, except that a parent which comes too late moves up to just before its first child. */
#include "shared/util/rational.h"
#include "sim/input/builder.h"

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

static bool index_parents(vr_builder *builder, ordering *graph) {
    const size_t tasks = (size_t)builder->count;
    vr_arena *arena = &builder->scratch;
    *graph = (ordering){.first = vr_arena_alloc(arena, tasks + 1, sizeof(size_t)),
                        .next = vr_arena_alloc(arena, tasks, sizeof(size_t)),
                        .parents = vr_arena_alloc(arena, builder->edge_count, sizeof(int)),
                        .rank = vr_arena_alloc(arena, tasks, sizeof(int)),
                        .order = vr_arena_alloc(arena, tasks, sizeof(int)),
                        .path = vr_arena_alloc(arena, tasks, sizeof(int))};
    if (!graph->first || !graph->next || !graph->parents || !graph->rank || !graph->order ||
        !graph->path)
        return vr_out_of_memory(builder->error);
    for (size_t i = 0; i < builder->edge_count; i++)
        graph->first[builder->edges[i].child + 1]++;
    for (size_t task = 0; task < tasks; task++) {
        graph->first[task + 1] += graph->first[task];
        graph->next[task] = graph->first[task + 1];
        graph->rank[task] = UNSEEN;
    }
    for (size_t i = 0; i < builder->edge_count; i++)
        graph->parents[--graph->next[builder->edges[i].child]] = builder->edges[i].parent;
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
static bool report_cycle(vr_builder *builder, const ordering *graph, int depth, int task) {
    char chain[(MOST_SHOWN + 1) * 64] = "";
    size_t used = 0;
    for (int shown = 0; graph->path[depth - shown] != task && shown <= MOST_SHOWN; shown++)
        used += (size_t)snprintf(chain + used, sizeof chain - used, " -> %.60s",
                                 shown < MOST_SHOWN ? builder->names[graph->path[depth - shown]]
                                                    : "...");
    const char *name = builder->names[task];
    return vr_builder_fail(builder, builder->lines[task],
                           "task '%.100s' is on a cycle: %.60s%s -> %.60s", name, name, chain,
                           name);
}

/* Places a task after its ancestors, without recursion: a chain may be millions long. */
static bool place(vr_builder *builder, ordering *graph, int start) {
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
            return report_cycle(builder, graph, depth, parent);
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
static bool sort_log(vr_builder *builder, int **order) {
    const int column = builder->is_log ? vr_builder_find_column(builder, "arrival") : VR_NO_COLUMN;
    mpq_srcptr *arrivals = column == VR_NO_COLUMN ? NULL : vr_builder_cells(builder, column);
    int sorted = arrivals ? 1 : builder->count;
    while (sorted < builder->count && mpq_cmp(arrivals[sorted - 1], arrivals[sorted]) <= 0)
        sorted++;
    if (sorted >= builder->count)
        return true;
    *order = vr_arena_alloc(&builder->scratch, (size_t)builder->count, sizeof(int));
    if (!*order)
        return vr_out_of_memory(builder->error);
    for (int job = 0; job < builder->count; job++)
        (*order)[job] = job;
    qsort_r(*order, (size_t)builder->count, sizeof(int), by_arrival, arrivals);
    return true;
}

static bool order_tasks(vr_builder *builder, ordering *graph) {
    if (!sort_log(builder, &graph->order))
        return false;
    if (builder->edge_count == 0)
        return true;
    const int *sorted = graph->order;
    if (!index_parents(builder, graph))
        return false;
    for (int i = 0; i < builder->count; i++) {
        const int task = sorted ? sorted[i] : i;
        if (graph->rank[task] == UNSEEN && !place(builder, graph, task))
            return false;
    }
    return true;
}

static int task_at(const ordering *graph, int place) {
    return graph->order ? graph->order[place] : place;
}

/* Frees the builder's cells, so that no more than one column is ever held twice. */
static bool move_column(vr_builder *builder, const ordering *graph, int index) {
    const vr_column *cells = &builder->columns[index].values;
    vr_column *column = vr_workload_add_column(builder->workload, cells->name);
    if (!column)
        return vr_out_of_memory(builder->error);
    column->heading = cells->heading;
    column->meaning = cells->meaning;
    column->numbered = cells->numbered;
    column->by_name_only = cells->by_name_only;
    for (int i = 0; i < builder->count; i++) {
        if (i + AHEAD < builder->count) /* shared values lie all over the arena */
            __builtin_prefetch(cells->exact[task_at(graph, i + AHEAD)]);
        column->exact[i] = cells->exact[task_at(graph, i)];
        column->nearest[i] = vr_rational_double(column->exact[i]);
    }
    vr_builder_drop_column(builder, index);
    return true;
}

/* A task without a label gets one of its own. */
static bool add_labels(vr_builder *builder, const ordering *graph) {
    int unused = (int)builder->label_numbers.index.count;
    const int column = builder->column_count;
    if (unused == 0)
        return true;
    if (!vr_builder_add_column(builder, "label",
                               builder->label_heading ? builder->label_heading : "label"))
        return false;
    for (int i = 0; i < builder->count; i++) {
        const int task = task_at(graph, i);
        mpq_set_si(builder->number,
                   builder->labels[task] > 0 ? builder->labels[task] - 1 : unused++, 1);
        if (!vr_builder_set(builder, task, column, builder->lines[task]))
            return false;
    }
    return true;
}

/* Where there are too many columns, those that a model is likely to read stay. */
static bool limit_columns(vr_builder *builder) {
    int room = VR_MAX_COLUMNS;
    for (int pass = 0; pass < 2; pass++)
        for (int i = 0; i < builder->column_count; i++) {
            const vr_builder_column *column = &builder->columns[i];
            const bool likely = column->chosen || column->values.meaning != VR_MEANS_NOTHING;
            if (column->values.exact && likely == (pass == 0) && room-- <= 0 &&
                !vr_builder_pass_over(builder, i))
                return false;
        }
    return true;
}

static bool move_columns(vr_builder *builder, const ordering *graph) {
    vr_workload *workload = builder->workload;
    if (!add_labels(builder, graph) || !limit_columns(builder))
        return false;
    workload->unreadable =
        vr_arena_alloc(&workload->arena, (size_t)builder->column_count, sizeof(vr_column));
    if (!workload->unreadable)
        return vr_out_of_memory(builder->error);
    for (int i = 0; i < builder->column_count; i++)
        if (builder->columns[i].values.why_not)
            workload->unreadable[workload->unreadable_count++] = builder->columns[i].values;
        else if (vr_builder_cells(builder, i) && !move_column(builder, graph, i))
            return false;
    return true;
}

static bool copy_tasks(vr_builder *builder, const ordering *graph) {
    vr_workload *workload = builder->workload;
    vr_arena *arena = &workload->arena;
    const size_t count = (size_t)builder->count;
    workload->source = vr_arena_text(arena, builder->text->name, strlen(builder->text->name));
    workload->tasks = builder->count;
    workload->names = builder->names ? vr_arena_alloc(arena, count, sizeof(char *)) : NULL;
    workload->lines = vr_arena_alloc(arena, count, sizeof(int));
    workload->edges = vr_arena_alloc(arena, builder->edge_count, sizeof(vr_edge));
    if (!workload->source || (builder->names && !workload->names) || !workload->lines ||
        !workload->edges)
        return vr_out_of_memory(builder->error);
    for (int i = 0; i < builder->count; i++) {
        if (builder->names)
            workload->names[i] = builder->names[task_at(graph, i)];
        workload->lines[i] = builder->lines[task_at(graph, i)];
    }
    if (graph->first)
        copy_edges(workload, graph);
    return move_columns(builder, graph);
}

vr_workload *vr_builder_finish(vr_builder *builder) {
    if (builder->count == 0) {
        vr_builder_fail(builder, 0, "there are no tasks%s",
                        builder->workload->skipped > 0 ? " with a known run time" : "");
        return NULL;
    }
    ordering graph = {0};
    vr_name_index_clear(&builder->positions);
    if (!vr_builder_settle_columns(builder) || !order_tasks(builder, &graph) ||
        !copy_tasks(builder, &graph))
        return NULL;
    vr_workload *workload = builder->workload;
    builder->workload = NULL;
    return workload;
}
