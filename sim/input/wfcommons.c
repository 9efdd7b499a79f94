/* WfCommons' WfFormat. Up to version 1.4 it has one list of tasks (or jobs), which refer to each
 * other by name. From 1.5 it has a specification, whose tasks refer to each other by id, and an
 * execution with their run times. */
#include "shared/util/json.h"
#include "sim/input/formats.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

enum { LENGTH, AMBIGUOUS = -2 };

/* An element of any of the lists. Positions of absent members have no `next`. */
typedef struct item {
    const char *id, *name;
    int line;
    vr_json_position parents, children, runtime, program, category;
} item;

typedef struct workflow {
    vr_builder *builder;
    vr_json json;
    vr_json_position tasks, specification, execution;
    item *items;
    size_t count, capacity;
    json_t *references; /* by a name or an id, a task's position or AMBIGUOUS */
} workflow;

/* Passes on the outcome of a call on the builder. */
static void check(workflow *file, bool ok) {
    file->json.failed = file->json.failed || !ok;
}

static vr_json_position mark(vr_json *json) {
    if (vr_json_null(json))
        return (vr_json_position){0};
    const vr_json_position position = json->at;
    vr_json_skip(json);
    return position;
}

static bool go_to(vr_json *json, vr_json_position position) {
    if (position.next)
        json->at = position;
    return position.next && !json->failed;
}

/* Consumes a value, and marks its one member of interest. */
static vr_json_position mark_member(vr_json *json, const char *name) {
    const char *const keys[] = {name, NULL};
    vr_json_shape shape = {.keys = keys};
    vr_json_position position = {0};
    if (vr_json_peek(json) != '{') {
        vr_json_skip(json);
        return position;
    }
    vr_json_enter(json, '{');
    for (int key = 0; vr_json_member(json, &shape, &key);)
        position = mark(json);
    return position;
}

static item read_item(workflow *file) {
    enum { ID, NAME, PARENTS, CHILDREN, RUNTIME, CATEGORY, COMMAND, OLD_RUNTIME };
    static const char *const keys[] = {
        "id",       "name",    "parents", "children", "runtimeInSeconds",
        "category", "command", "runtime", NULL};
    vr_json *json = &file->json;
    vr_json_shape shape = {.keys = keys};
    item task = {.line = json->at.line};
    vr_json_position *const marks[] = {[PARENTS] = &task.parents,
                                       [CHILDREN] = &task.children,
                                       [RUNTIME] = &task.runtime,
                                       [CATEGORY] = &task.category,
                                       [OLD_RUNTIME] = &task.runtime};
    vr_json_enter(json, '{');
    for (int key = 0; vr_json_member(json, &shape, &key);) {
        if (key == COMMAND)
            task.program = mark_member(json, "program");
        else if (key == OLD_RUNTIME && task.runtime.next)
            vr_json_skip(json);
        else if (key != ID && key != NAME)
            *marks[key] = mark(json);
        else if (!vr_json_null(json))
            *(key == ID ? &task.id : &task.name) =
                vr_json_keep(json, &file->builder->scratch, vr_json_scalar(json));
    }
    if (!task.id && !task.name)
        vr_json_fail(json, "a task has neither an id nor a name");
    task.id = task.id ? task.id : task.name;
    task.name = task.name ? task.name : task.id;
    return task;
}

static void read_items(workflow *file) {
    vr_json *json = &file->json;
    for (vr_json_enter(json, '['); vr_json_item(json);)
        if (file->count == VR_MAX_WORKLOAD_TASKS)
            vr_json_fail(json, "there are more than %d tasks", VR_MAX_WORKLOAD_TASKS);
        else if (vr_grow(&file->items, &file->capacity, file->count, sizeof(item)))
            file->items[file->count++] = read_item(file);
        else
            vr_json_out_of_memory(json);
}

static void read_costs(workflow *file, const item *from, int task) {
    vr_json *json = &file->json;
    const vr_json_position after = json->at;
    if (go_to(json, from->runtime)) {
        const char *digits = vr_json_scalar(json);
        check(file, !json->failed &&
                        vr_builder_parse(file->builder, task, LENGTH, digits, json->at.line));
    }
    if (go_to(json, from->program) || go_to(json, from->category)) {
        const char *label = vr_json_scalar(json);
        check(file, !json->failed && vr_builder_label(file->builder, task, label));
    }
    json->at = after;
}

static void read_execution(workflow *file) {
    vr_json *json = &file->json;
    for (vr_json_enter(json, '['); vr_json_item(json);) {
        const item run = read_item(file);
        if (json->failed)
            return;
        const int task = vr_builder_find(file->builder, run.id);
        if (task == VR_NO_TASK || vr_builder_cells(file->builder, LENGTH)[task])
            check(file, vr_builder_fail(file->builder, run.line, "task '%.100s' %s", run.id,
                                        task == VR_NO_TASK ? "is executed but not specified"
                                                           : "has a second run time"));
        else
            read_costs(file, &run, task);
    }
}

/* Returns whether every task has a name of its own. */
static bool index_names(workflow *file) {
    file->references = json_object();
    bool unique = true;
    for (size_t task = 0; task < file->count && !file->json.failed; task++) {
        const char *name = file->items[task].name;
        const bool repeated = json_object_get(file->references, name) != NULL;
        unique = unique && !repeated;
        if (json_object_set_new_nocheck(file->references, name,
                                        json_integer(repeated ? AMBIGUOUS : (json_int_t)task)) != 0)
            vr_json_out_of_memory(&file->json);
    }
    return unique;
}

static void read_relatives(workflow *file, int task, bool parents) {
    vr_json *json = &file->json;
    vr_builder *builder = file->builder;
    for (vr_json_enter(json, '['); vr_json_item(json);) {
        const char *name = vr_json_scalar(json);
        if (json->failed)
            return;
        const json_t *named = json_object_get(file->references, name);
        const int other = named ? (int)json_integer_value(named) : vr_builder_find(builder, name);
        if (other >= 0)
            check(file, vr_builder_edge(builder, parents ? other : task, parents ? task : other));
        else if (other == AMBIGUOUS)
            vr_json_fail(json, "task '%.100s' refers to '%.100s', which names several tasks",
                         builder->names[task], name);
        else if (parents)
            check(file, vr_builder_parent(builder, task, name, json->at.line));
        else
            vr_json_fail(json, "task '%.100s' has the unknown child '%.100s'", builder->names[task],
                         name);
    }
}

static void read_graph(workflow *file) {
    vr_json *json = &file->json;
    read_items(file);
    const bool by_name = !file->specification.next && index_names(file);
    for (int task = 0; (size_t)task < file->count && !json->failed; task++) {
        const item *each = &file->items[task];
        check(file, vr_builder_add(file->builder, by_name ? each->name : each->id, each->line));
        read_costs(file, each, task);
    }
    for (int task = 0; (size_t)task < file->count; task++) {
        if (go_to(json, file->items[task].parents))
            read_relatives(file, task, true);
        if (go_to(json, file->items[task].children))
            read_relatives(file, task, false);
    }
}

static void find_lists(workflow *file) {
    enum { TASKS, JOBS, SPECIFICATION, EXECUTION };
    static const char *const keys[] = {"tasks", "jobs", "specification", "execution", NULL};
    vr_json *json = &file->json;
    vr_json_shape shape = {.keys = keys};
    vr_json_enter(json, '{');
    for (int key = 0; vr_json_member(json, &shape, &key);)
        if (key == TASKS || key == JOBS)
            file->tasks = mark(json);
        else
            *(key == EXECUTION ? &file->execution : &file->specification) =
                mark_member(json, "tasks");
}

static void read_version(workflow *file) {
    enum { NEWEST = 6 };
    const char *version = vr_json_scalar(&file->json);
    char *rest = NULL;
    const long major = strtol(version, &rest, 10);
    const long minor = *rest == '.' ? strtol(rest + 1, NULL, 10) : 0;
    if (major != 1)
        vr_json_fail(&file->json, "this is WfFormat %.20s; versions 1.0 to 1.%d are read", version,
                     NEWEST);
    else if (minor > NEWEST)
        check(file,
              vr_builder_note(file->builder,
                              "warning: WfFormat 1.%ld is newer than 1.%d, and is read as that",
                              minor, NEWEST));
}

/* Says what the file is instead. */
static const char *other_json(unsigned has_entries) {
    return has_entries ? "this looks like a trace, not a workload; `virelay replay` reads it"
                       : "this JSON is neither WfFormat, which has workflow.specification.tasks or "
                         "workflow.tasks, nor Batsim's, which has jobs and profiles";
}

/* Returns whether the file is Batsim's instead. */
static bool read_outline(workflow *file) {
    enum { WORKFLOW, VERSION, ENTRIES, PROFILES };
    static const char *const keys[] = {"workflow", "schemaVersion", "entries", "profiles", NULL};
    vr_json *json = &file->json;
    vr_json_shape shape = {.keys = keys};
    if (vr_json_peek(json) == '[')
        vr_json_fail(json, "a JSON array is not read; save its rows as CSV");
    vr_json_enter(json, '{');
    for (int key = 0; vr_json_member(json, &shape, &key);) {
        if (key == WORKFLOW)
            find_lists(file);
        else if (key == VERSION)
            read_version(file);
        else if (key == PROFILES && !(shape.seen & 1U << WORKFLOW))
            return true;
        else
            vr_json_skip(json);
    }
    if (vr_json_peek(json) == '{')
        vr_json_fail(json, "JSON Lines is not read; save its rows as CSV");
    vr_json_end(json);
    if (!json->failed && !file->tasks.next && !file->specification.next)
        check(file,
              vr_builder_fail(file->builder, 0, "%s", other_json(shape.seen & 1U << ENTRIES)));
    return false;
}

bool vr_read_wfcommons(vr_builder *builder) {
    workflow file = {builder, .json = vr_json_start(builder->text, builder->error)};
    if (read_outline(&file))
        return vr_json_finish(&file.json) && vr_read_batsim(builder);
    builder->workload->format = "WfFormat";
    check(&file, file.json.failed || vr_builder_add_column(builder, "length", "length"));
    if (go_to(&file.json, file.specification) || go_to(&file.json, file.tasks))
        read_graph(&file);
    if (go_to(&file.json, file.execution))
        read_execution(&file);
    free(file.items);
    json_decref(file.references);
    return vr_json_finish(&file.json);
}
