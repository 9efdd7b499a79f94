#include "shared/trace/trace_format.h"

#include "shared/condition/condition.h"
#include "shared/util/rational.h"

#include <stdlib.h>
#include <string.h>

const char *const vr_trace_roles[] = {
    [VR_CHOICE] = "choice", [VR_SHOWN] = "shown", [VR_METRIC] = "metric", NULL};
const char *const vr_trace_sides[] = {[VR_SIDE_WORKLOAD] = "workload",
                                      [VR_SIDE_HEURISTIC] = "heuristic",
                                      [VR_SIDE_RIVAL] = "rival",
                                      [VR_SIDE_QUERY] = "query",
                                      NULL};
const char *const vr_trace_view_kinds[] = {[VR_GANTT] = "gantt",
                                           [VR_GRAPH] = "graph",
                                           [VR_CURVES] = "curves",
                                           [VR_STAIRS] = "stairs",
                                           [VR_LANES] = "lanes",
                                           [VR_PHASES] = "step-phases",
                                           [VR_STATES] =
                                               "phases", /* as the first release drew them */
                                           NULL};

const char *vr_trace_string(vr_json *json, vr_arena *arena) {
    const char *text = vr_json_string(json);
    char *copy = vr_arena_text(arena, text, strlen(text));
    if (!copy) {
        vr_json_out_of_memory(json);
        return "";
    }
    /* A trace from elsewhere gets printed, and must not steer the terminal. */
    for (char *next = copy; *next; next++)
        if (*next != '\n' && *next != '\t')
            memset(next, '?', vr_control_length(next));
    return copy;
}

void vr_trace_number(vr_json *json, mpq_ptr value) {
    const char *text = vr_json_string(json);
    vr_error cause;
    if (!vr_rational_parse(value, text, &cause))
        vr_json_fail(json, "%s", cause.message);
}

vr_json *vr_trace_cell(vr_json *json) {
    if (!vr_json_item(json))
        vr_json_fail(json, "this row is too short");
    return json;
}

void vr_trace_end_row(vr_json *json) {
    if (vr_json_item(json))
        vr_json_fail(json, "this row is too long");
}

void vr_trace_free(vr_trace *trace) {
    if (!trace)
        return;
    vr_workload_free(trace->workload);
    vr_record_clear(&trace->record);
    vr_arena_free(&trace->arena);
    free(trace);
}

static bool restore(vr_problem *problem, const vr_trace *trace, vr_error *error) {
    problem->workload = trace->workload;
    problem->steps = trace->steps;
    problem->cycle = trace->cycle;
    problem->from_any_state = trace->from_any_state;
    for (int i = 0; i < trace->setting_count; i++)
        if (!vr_problem_set(problem, trace->settings[i].name, trace->settings[i].text, error))
            return false;
    for (int i = 0; i < problem->assumption_count; i++)
        problem->assuming[i] = false;
    for (int i = 0; i < trace->assumption_count; i++)
        if (!vr_problem_switch(problem, trace->assumptions[i], true, error))
            return false;
    for (int i = 0; i < trace->condition_count; i++)
        if (!vr_problem_assume(problem, trace->conditions[i], error))
            return false;
    if (trace->cycle > 0 && (!problem->query || problem->query->over != VR_LONG_RUN ||
                             trace->cycle > trace->steps || trace->from_any_state))
        return vr_fail(error, VR_BAD_INPUT,
                       "a cycle needs a long-run query, and a run from the start that is as long");
    return !trace->against || vr_problem_against(problem, trace->against, error);
}

vr_problem *vr_trace_problem(const vr_trace *trace, const vr_builds *builds, vr_error *error) {
    if (strcmp(trace->model, builds->symbolic->name) != 0) {
        vr_fail(error, VR_BAD_INPUT, "the trace is of the model '%.60s', not '%s'", trace->model,
                builds->symbolic->name);
        return NULL;
    }
    vr_problem *problem = vr_problem_new(builds, trace->query, error);
    if (problem && restore(problem, trace, error))
        return problem;
    vr_problem_free(problem);
    if (error->status == VR_BAD_INPUT)
        vr_fail(error, VR_BAD_INPUT, "the trace does not fit the model: %s", error->message);
    return NULL;
}
