#define VR_EXACT
#include "shared/load/view_check.h"

#include "virelay/lowered.h"

#include <string.h>

/* The series that the engines show by themselves. */
static const char *const OF_ENGINES[] = {"time",  "started", "invariant",
                                         "value", "to_top",  "to_bottom"};

static bool calls(const vr_program *program, bool (*matches)(const char *function)) {
    for (const vr_op *op = program->ops; op < program->ops + program->op_count; op++)
        if (op->code == VR_OP_NATIVE && matches(program->bridges[op->value].name))
            return true;
    return false;
}

static bool makes_a_schedule(const char *function) {
    return strncmp(function, "vr_schedule_", strlen("vr_schedule_")) == 0;
}

static bool may_build_a_name(const char *function) {
    return strstr(function, "sprintf") || strstr(function, "snprintf") || strstr(function, "cpy") ||
           strstr(function, "cat") || strstr(function, "param_text");
}

static bool is_name(const char *text, const char *name, size_t length) {
    return strncmp(text, name, length) == 0 && (text[length] == '\0' || text[length] == '[');
}

/* The table of views is part of the program too, and its own texts must not count. */
static int mentions_by_views(const vr_view *views, const char *name, size_t length) {
    int count = 0;
    for (const vr_view *view = views; view->title; view++) {
        const char *const texts[] = {view->title,   view->series,  view->time,
                                     view->x_label, view->y_label, view->legend};
        for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
            count += texts[i] && is_name(texts[i], name, length);
    }
    return count;
}

static bool is_named(const vr_model *model, const char *name, size_t length) {
    const vr_program *program = model->lowered;
    for (size_t i = 0; i < sizeof OF_ENGINES / sizeof *OF_ENGINES; i++)
        if (is_name(OF_ENGINES[i], name, length))
            return true;
    int mentions = 0;
    for (const vr_op *op = program->ops; op < program->ops + program->op_count; op++)
        mentions += op->code == VR_OP_TEXT && is_name(program->texts[op->value], name, length);
    return mentions > mentions_by_views(model->views, name, length) ||
           calls(program, may_build_a_name);
}

static bool check_names(const vr_model *model, const vr_view *view, const char *names,
                        vr_error *error) {
    for (size_t length = 0; names && *(names += length, names += strspn(names, " "));) {
        length = strcspn(names, " ");
        if (!is_named(model, names, length))
            return vr_fail(error, VR_MODEL_FAULT,
                           "%s: the view '%s' draws '%.*s', which the model never shows or chooses",
                           model->where, view->title, (int)length, names);
    }
    return true;
}

static bool check_view(const vr_model *model, const vr_view *view, vr_error *error) {
    if (view->kind == VR_GANTT || view->kind == VR_GRAPH)
        return calls(model->lowered, makes_a_schedule) ||
               vr_fail(error, VR_MODEL_FAULT,
                       "%s: the view '%s' draws a job schedule, but the model has none; use "
                       "VR_PHASES or VR_LANES for values that it shows",
                       model->where, view->title);
    if (!view->series)
        return vr_fail(error, VR_MODEL_FAULT, "%s: the view '%s' names no series", model->where,
                       view->title);
    return check_names(model, view, view->series, error) &&
           check_names(model, view, view->time, error);
}

bool vr_check_views(const vr_builds *builds, vr_error *error) {
    for (const vr_view *view = builds->exact->views; view && view->title; view++)
        if (!check_view(builds->exact, view, error))
            return false;
    return true;
}
