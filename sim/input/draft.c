#include "sim/input/draft.h"

#include "shared/rational.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_EDGES = 200000000, MOST_SUGGESTIONS = 10000 };

bool vr_draft_start(vr_draft *draft, vr_text *text, vr_error *error) {
    *draft = (vr_draft){.text = text,
                        .error = error,
                        .workload = calloc(1, sizeof(vr_workload)),
                        .positions = json_object(),
                        .labels = json_object()};
    mpq_init(draft->number);
    return (draft->workload && draft->positions && draft->labels) || vr_out_of_memory(error);
}

void vr_draft_clear(vr_draft *draft) {
    vr_workload_free(draft->workload);
    free(draft->tasks);
    free(draft->edges);
    json_decref(draft->positions);
    json_decref(draft->labels);
    mpq_clear(draft->number);
    vr_arena_free(&draft->scratch);
}

static const char *keep(vr_draft *draft, const char *text) {
    return vr_arena_text(&draft->workload->arena, text, strlen(text));
}

bool vr_draft_column(vr_draft *draft, const char *name, int line) {
    if (draft->column_count == VR_MAX_COLUMNS - 1) /* the last is for labels */
        return vr_draft_fail(draft, line, "there are more than %d columns of numbers",
                             VR_MAX_COLUMNS - 1);
    if (!vr_is_printable(name))
        return vr_draft_fail(draft, line, "the column '%.60s' has a control character", name);
    draft->columns[draft->column_count] = keep(draft, name);
    return draft->columns[draft->column_count++] || vr_out_of_memory(draft->error);
}

int vr_draft_find(const vr_draft *draft, const char *name) {
    const json_t *position = json_object_get(draft->positions, name);
    return position ? (int)json_integer_value(position) : VR_NO_TASK;
}

static bool check_name(vr_draft *draft, const char *name, int line) {
    if (!*name)
        return vr_draft_fail(draft, line, "a task has no name");
    if (strlen(name) > VR_MAX_TASK_NAME)
        return vr_draft_fail(draft, line, "the name '%.60s...' is longer than %d bytes", name,
                             VR_MAX_TASK_NAME);
    if (!vr_is_printable(name))
        return vr_draft_fail(draft, line, "the name '%.60s' has a control character", name);
    const int earlier = vr_draft_find(draft, name);
    return earlier == VR_NO_TASK ||
           vr_draft_fail(draft, line, "task '%.100s' is repeated; it is also on line %d", name,
                         draft->tasks[earlier].line);
}

bool vr_draft_add(vr_draft *draft, const char *name, int line) {
    if (draft->count == VR_MAX_WORKLOAD_TASKS)
        return vr_draft_fail(draft, line, "there are more than %d tasks", VR_MAX_WORKLOAD_TASKS);
    if (!check_name(draft, name, line))
        return false;
    const vr_draft_task task = {
        .name = keep(draft, name),
        .line = line,
        .values = vr_arena_alloc(&draft->scratch, (size_t)draft->column_count, sizeof(mpq_srcptr)),
    };
    if (!task.name || !task.values ||
        !vr_grow(&draft->tasks, &draft->task_capacity, (size_t)draft->count, sizeof task) ||
        json_object_set_new_nocheck(draft->positions, name, json_integer(draft->count)) != 0)
        return vr_out_of_memory(draft->error);
    draft->tasks[draft->count++] = task;
    return true;
}

bool vr_draft_bad_number(vr_draft *draft, int task, int column, int line) {
    return vr_draft_fail(draft, line, "the %.60s of task '%.100s': %s", draft->columns[column],
                         draft->tasks[task].name, draft->error->message);
}

bool vr_draft_set(vr_draft *draft, int task, int column, int line) {
    const char *objection = vr_column_objection(draft->columns[column], draft->number);
    if (objection)
        return vr_draft_fail(draft, line, "the %.60s of task '%.100s' %s", draft->columns[column],
                             draft->tasks[task].name, objection);
    mpq_srcptr *value = &draft->tasks[task].values[column];
    *value = vr_arena_rational(&draft->workload->arena, draft->number);
    return *value || vr_out_of_memory(draft->error);
}

bool vr_draft_parse(vr_draft *draft, int task, int column, const char *text, int line) {
    return vr_rational_parse(draft->number, text, draft->error)
               ? vr_draft_set(draft, task, column, line)
               : vr_draft_bad_number(draft, task, column, line);
}

bool vr_draft_label(vr_draft *draft, int task, const char *text) {
    if (!*text)
        return true;
    json_t *label = json_object_get(draft->labels, text);
    if (!label) {
        label = json_integer((json_int_t)json_object_size(draft->labels) + 1);
        if (json_object_set_new_nocheck(draft->labels, text, label) != 0)
            return vr_out_of_memory(draft->error);
    }
    draft->tasks[task].label = (int)json_integer_value(label);
    return true;
}

bool vr_draft_edge(vr_draft *draft, int parent, int child) {
    if (draft->edge_count == MOST_EDGES)
        return vr_draft_fail(draft, draft->tasks[child].line, "there are more than %d edges",
                             MOST_EDGES);
    if (!vr_grow(&draft->edges, &draft->edge_capacity, draft->edge_count, sizeof(vr_edge)))
        return vr_out_of_memory(draft->error);
    draft->edges[draft->edge_count++] = (vr_edge){parent, child};
    return true;
}

bool vr_draft_parent(vr_draft *draft, int child, const char *parent, int line) {
    const int found = vr_draft_find(draft, parent);
    if (found != VR_NO_TASK)
        return vr_draft_edge(draft, found, child);
    vr_speller speller = {.typed = parent};
    /* Every short name is near some other. */
    for (int task = 0; strlen(parent) > 2 && task < draft->count && task < MOST_SUGGESTIONS; task++)
        if (task != child)
            vr_speller_offer(&speller, draft->tasks[task].name);
    return vr_draft_fail(draft, line, "task '%.100s' has the unknown parent '%.100s'%s",
                         draft->tasks[child].name, parent, vr_suggestion(&speller));
}
