/* Reads the workload that a trace holds, checking all that vr_workload promises. */
#include "shared/trace/trace_format.h"
#include "shared/util/rational.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

static void read_columns(vr_json *json, vr_workload *workload) {
    for (vr_json_enter(json, '['); vr_json_item(json);) {
        const char *name = vr_trace_string(json, &workload->arena);
        if (workload->column_count == VR_MAX_COLUMNS)
            vr_json_fail(json, "the workload has more than %d columns", VR_MAX_COLUMNS);
        else if (vr_workload_column(workload, name, strlen(name)))
            vr_json_fail(json, "the column '%.60s' is repeated", name);
        else if (!vr_workload_add_column(workload, name))
            vr_json_out_of_memory(json);
    }
}

static void read_task(vr_json *json, vr_workload *workload, int task, mpq_ptr value) {
    vr_json_enter(json, '[');
    workload->names[task] = vr_trace_string(vr_trace_cell(json), &workload->arena);
    workload->lines[task] = vr_json_integer(vr_trace_cell(json), 0, INT_MAX);
    for (int i = 0; i < workload->column_count; i++) {
        vr_column *column = &workload->columns[i];
        vr_trace_number(vr_trace_cell(json), value);
        const char *objection = vr_column_objection(column->name, value);
        if (objection)
            vr_json_fail(json, "the %.60s of task '%.60s' %s", column->name, workload->names[task],
                         objection);
        column->exact[task] = vr_arena_rational(&workload->arena, value);
        if (!column->exact[task])
            vr_json_out_of_memory(json);
        column->nearest[task] = vr_rational_double(value);
    }
    vr_trace_end_row(json);
}

static void read_tasks(vr_json *json, vr_workload *workload) {
    const size_t count = (size_t)workload->tasks;
    workload->names = vr_json_array(json, &workload->arena, count, sizeof(char *));
    workload->lines = vr_json_array(json, &workload->arena, count, sizeof(int));
    mpq_t value;
    mpq_init(value);
    vr_json_enter(json, '[');
    for (int task = 0; vr_json_item(json); task++)
        read_task(json, workload, task, value);
    mpq_clear(value);
    int unnamed = 0;
    while (!json->failed && unnamed < workload->tasks && !*workload->names[unnamed])
        unnamed++;
    if (unnamed == workload->tasks)
        workload->names = NULL;
}

static int compare_edges(const void *left, const void *right) {
    const vr_edge *a = left;
    const vr_edge *b = right;
    return a->child != b->child ? a->child - b->child : a->parent - b->parent;
}

static void refuse_repeated_edges(vr_json *json, const vr_workload *workload) {
    const size_t count = workload->edge_count;
    vr_edge *sorted = calloc(count + 1, sizeof *sorted);
    if (!sorted) {
        vr_json_out_of_memory(json);
        return;
    }
    memcpy(sorted, workload->edges, count * sizeof *sorted);
    qsort(sorted, count, sizeof *sorted, compare_edges);
    for (size_t i = 1; i < count; i++)
        if (compare_edges(&sorted[i - 1], &sorted[i]) == 0)
            vr_json_fail(json, "the edge [%d, %d] is repeated", sorted[i].parent, sorted[i].child);
    free(sorted);
}

static void read_edges(vr_json *json, vr_workload *workload) {
    workload->edges = vr_json_array(json, &workload->arena, workload->edge_count, sizeof(vr_edge));
    vr_json_enter(json, '[');
    for (vr_edge *edge = workload->edges; vr_json_item(json); edge++) {
        vr_json_enter(json, '[');
        edge->parent = vr_json_integer(vr_trace_cell(json), 0, workload->tasks - 1);
        edge->child = vr_json_integer(vr_trace_cell(json), 0, workload->tasks - 1);
        vr_trace_end_row(json);
        if (edge->parent >= edge->child)
            vr_json_fail(json, "in the edge [%d, %d] the parent does not come first", edge->parent,
                         edge->child);
    }
    if (!json->failed)
        refuse_repeated_edges(json, workload);
}

void vr_trace_read_workload(vr_json *json, vr_workload *workload) {
    enum { SOURCE, SKIPPED, COLUMNS, TASKS, EDGES, KEYS };
    static const char *const keys[] = {"source", "skipped", "columns", "tasks", "edges", NULL};
    vr_json_shape shape = {keys, .required = ~0U, .strict = true};
    /* Keys come in any order, but each of the arrays depends on another. */
    vr_json_position places[KEYS] = {0};
    size_t sizes[KEYS] = {0};
    vr_json_enter(json, '{');
    for (int key = 0; vr_json_member(json, &shape, &key);) {
        places[key] = json->at;
        if (key == SOURCE)
            workload->source = vr_trace_string(json, &workload->arena);
        else if (key == SKIPPED)
            workload->skipped = vr_json_integer(json, 0, INT_MAX);
        else
            sizes[key] = vr_json_skip(json);
    }
    if (sizes[TASKS] < 1 || sizes[TASKS] > VR_MAX_WORKLOAD_TASKS)
        vr_json_fail(json, "a workload has from 1 to %d tasks", VR_MAX_WORKLOAD_TASKS);
    if (json->failed)
        return;
    workload->tasks = (int)sizes[TASKS];
    workload->edge_count = sizes[EDGES];
    const vr_json_position after = json->at;
    json->at = places[COLUMNS];
    read_columns(json, workload);
    json->at = places[TASKS];
    read_tasks(json, workload);
    json->at = places[EDGES];
    read_edges(json, workload);
    json->at = after;
}
