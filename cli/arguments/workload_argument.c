#include "cli/arguments/workload_argument.h"

#include "cli/arguments/problem_arguments.h"
#include "cli/process/signals.h"
#include "cli/report/output.h"
#include "shared/problem/binding.h"
#include "sim/input/fit.h"
#include "sim/input/read.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_LIST = 2048 };

static int collect(const cli_arguments *arguments, cli_option_id option, const char **values) {
    int count = 0;
    for (int i = 0; i < arguments->given_count; i++)
        if (arguments->given[i].option == option)
            values[count++] = arguments->given[i].value;
    return count;
}

bool cli_read_workload(vr_problem *problem, const cli_arguments *arguments, vr_error *error) {
    const char *path = cli_value(arguments, OPT_WORKLOAD);
    if (!path)
        return (!cli_has(arguments, OPT_COLUMN) && !cli_has(arguments, OPT_IGNORE)) ||
               vr_fail(error, VR_BAD_INPUT, "--column and --ignore need --workload");
    const char **values = calloc((size_t)arguments->given_count, sizeof *values);
    if (!values)
        return vr_out_of_memory(error);
    const int columns = collect(arguments, OPT_COLUMN, values);
    const vr_reading reading = {values, columns, values + columns,
                                collect(arguments, OPT_IGNORE, values + columns)};
    cli_stop_at_once(true);
    problem->workload = vr_workload_read_with(path, &reading, error);
    cli_stop_at_once(false);
    free(values);
    return problem->workload != NULL;
}

static bool is_tasks(const vr_problem *problem, int param) {
    return strcmp(problem->model->params[param].name, "tasks") == 0;
}

static bool is_typed(const cli_arguments *arguments, const char *name) {
    for (int i = 0; i < arguments->setting_count; i++)
        if (strcspn(arguments->settings[i], "=") == strlen(name) &&
            strncmp(arguments->settings[i], name, strlen(name)) == 0)
            return true;
    return false;
}

/* A file takes the place of `tasks`, but a sweep would go on to use the value that was typed. */
static bool check_typed_sizes(const vr_problem *problem, const vr_problem *before,
                              const cli_arguments *arguments, bool is_point, vr_error *error) {
    vr_workload *workload = (vr_workload *)problem->workload;
    for (int row = 0; row < problem->param_count; row++) {
        const char *name = problem->model->params[row].name;
        const int typed = before->settings[row].whole;
        const int size = problem->settings[row].whole;
        if (!vr_workload_sets(workload, row) || typed == size || !is_typed(arguments, name))
            continue;
        const bool is_read = workload->binding->trial.params >> row & 1;
        if (is_read && (is_point || !is_tasks(problem, row)))
            return vr_fail(error, VR_BAD_INPUT,
                           "%s=%d, but %s is of the size %s=%d; leave the setting out, or keep it "
                           "with --ignore rows",
                           name, typed, workload->source, name, size);
        if (!vr_workload_note(workload, "its %d rows take the place of %s=%d", size, name, typed))
            return vr_out_of_memory(error);
    }
    return true;
}

/* A --column for a name that the model never asks for is most likely a slip. */
static bool check_wishes(const vr_problem *problem, const cli_arguments *arguments,
                         vr_error *error) {
    const vr_workload *workload = problem->workload;
    for (int i = 0; i < arguments->given_count; i++) {
        const char *wish = arguments->given[i].value;
        const vr_column *column = arguments->given[i].option == OPT_COLUMN
                                      ? vr_workload_column(workload, wish, strcspn(wish, "="))
                                      : NULL;
        if (!column || vr_column_is_read(workload, (int)(column - workload->columns)))
            continue;
        vr_speller speller = {.typed = column->name};
        for (int drawn = 0; vr_drawn_input(workload, drawn); drawn++) {
            char name[VR_STEM];
            const char *input = vr_drawn_input(workload, drawn);
            snprintf(name, sizeof name, "%.*s", (int)strcspn(input, "["), input);
            vr_speller_offer(&speller, name);
        }
        if (*vr_suggestion(&speller))
            return vr_fail(error, VR_BAD_INPUT, "--column: %s has no input '%s'%s",
                           problem->model->name, column->name, vr_suggestion(&speller));
    }
    return true;
}

static bool fit(vr_problem *problem, const cli_arguments *arguments, bool is_point,
                vr_error *error) {
    if (!problem->workload)
        return true;
    vr_problem *before = vr_problem_copy(problem, error);
    cli_stop_at_once(true);
    const bool ok = before && vr_workload_fit(problem, (vr_workload *)problem->workload, error) &&
                    check_typed_sizes(problem, before, arguments, is_point, error) &&
                    check_wishes(problem, arguments, error);
    cli_stop_at_once(false);
    vr_problem_free(before);
    return ok;
}

bool cli_fit_workload(vr_problem *problem, const cli_arguments *arguments, vr_error *error) {
    return fit(problem, arguments, false, error);
}

bool cli_fit_point(vr_problem *base, vr_problem *point, const cli_arguments *arguments,
                   vr_error *error) {
    bool ok = fit(point, arguments, true, error);
    for (int row = 0; ok && row < point->param_count; row++)
        if (vr_workload_sets(point->workload, row))
            ok = vr_problem_set(base, point->model->params[row].name, point->settings[row].text,
                                error);
    return ok;
}

bool cli_workload_replaces(const vr_problem *problem, int param) {
    const vr_workload *workload = problem->workload;
    if (!workload || !is_tasks(problem, param))
        return false;
    return !workload->binding || param >= 64 || !(workload->binding->trial.params >> param & 1) ||
           problem->settings[param].whole == workload->tasks;
}

static json_t *columns_json(const vr_workload *workload) {
    json_t *columns = json_object();
    for (int i = 0; i < workload->column_count; i++) {
        const vr_column *column = &workload->columns[i];
        if (vr_column_is_read(workload, i))
            json_object_set_new(columns, column->name,
                                cli_json_text(column->heading ? column->heading : column->name));
    }
    return columns;
}

static json_t *texts_json(const char *const *texts, int count) {
    json_t *array = json_array();
    for (int i = 0; i < count; i++)
        json_array_append_new(array, cli_json_text(texts[i]));
    return array;
}

json_t *cli_workload_json(const vr_workload *workload) {
    json_t *object = json_pack("{so si sI sI}", "file", cli_json_text(workload->source), "tasks",
                               workload->tasks, "edges", (json_int_t)workload->edge_count,
                               "skipped", (json_int_t)workload->skipped);
    if (!workload->binding)
        return object;
    json_t *unread = json_array();
    json_t *drawn = json_array();
    int cursor = 0;
    for (const char *heading = NULL; (heading = vr_next_unread(workload, &cursor));)
        json_array_append_new(unread, cli_json_text(heading));
    for (int i = 0; vr_drawn_input(workload, i); i++)
        json_array_append_new(drawn, cli_json_text(vr_drawn_input(workload, i)));
    json_object_update_new(
        object,
        json_pack("{sI so so so so so so}", "skipped_steps", (json_int_t)workload->skipped_steps,
                  "format", cli_json_text(workload->format), "columns", columns_json(workload),
                  "unread", unread, "drawn", drawn, "ignored",
                  texts_json(workload->ignored, workload->ignored_count), "notes",
                  texts_json(workload->notes, workload->note_count)));
    return object;
}

static void print_list(const char *label, const json_t *texts, const char *remark) {
    char list[LONGEST_LIST] = "";
    for (size_t i = 0; i < json_array_size(texts); i++)
        snprintf(list + strlen(list), sizeof list - strlen(list), "%s%s", i > 0 ? ", " : "",
                 json_string_value(json_array_get(texts, i)));
    if (*list)
        cli_print_fact(label, "%s%s", list, remark);
}

static void print_columns(const vr_workload *workload) {
    json_t *texts = json_array();
    for (int i = 0; i < workload->column_count; i++) {
        const vr_column *column = &workload->columns[i];
        const bool renamed = column->heading && strcasecmp(column->heading, column->name) != 0;
        if (vr_column_is_read(workload, i))
            json_array_append_new(
                texts, json_sprintf("%s%s%s%s%s", column->name, renamed ? " from '" : "",
                                    renamed ? column->heading : "", renamed ? "'" : "",
                                    column->numbered ? " (numbered from 0 as they appear)" : ""));
    }
    print_list("reading", texts, "");
    json_decref(texts);
}

static const char *plural(long count) {
    return count == 1 ? "" : "s";
}

void cli_print_workload(const vr_workload *workload) {
    const bool only_rows = !workload->names && workload->edge_count == 0;
    if (only_rows)
        cli_print_fact("workload", "%s: %d row%s", workload->source, workload->tasks,
                       plural(workload->tasks));
    else
        cli_print_fact("workload", "%s: %d task%s, %zu dependenc%s", workload->source,
                       workload->tasks, plural(workload->tasks), workload->edge_count,
                       workload->edge_count == 1 ? "y" : "ies");
    if (workload->skipped > 0)
        cli_print_fact("skipped", "%ld job%s whose run time is unknown, or that never ran",
                       workload->skipped, plural(workload->skipped));
    if (workload->skipped_steps > 0)
        cli_print_fact("skipped", "%ld job step%s", workload->skipped_steps,
                       plural(workload->skipped_steps));
    json_t *report = cli_workload_json(workload);
    print_columns(workload);
    print_list("not read", json_object_get(report, "unread"), "");
    print_list("ignoring", json_object_get(report, "ignored"), "");
    print_list("drawn", json_object_get(report, "drawn"), ", which the file does not give");
    json_decref(report);
    for (int i = 0; i < workload->note_count; i++)
        cli_print_fact("note", "%s", workload->notes[i]);
}
