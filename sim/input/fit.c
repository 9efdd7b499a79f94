#include "sim/input/fit.h"

#include "shared/problem/binding.h"
#include "shared/util/text.h"
#include "sim/input/read.h"
#include "sim/run.h"

#include <string.h>

enum { MOST_PARAMS = 64, LONGEST_LIST = 300 };

typedef struct fitting {
    vr_problem *problem;
    vr_workload *workload;
    vr_trial *trial;
    vr_runner *runner;
    vr_error failure; /* of the last trial, unless its status is VR_OK */
} fitting;

bool vr_workload_sets(const vr_workload *workload, int param) {
    return workload && workload->binding && param < MOST_PARAMS &&
           workload->binding->sized >> param & 1;
}

bool vr_column_is_read(const vr_workload *workload, int column) {
    return workload->binding && workload->binding->read[column];
}

static const vr_column *any_column(const vr_workload *workload, int i) {
    return i < workload->column_count ? &workload->columns[i]
                                      : &workload->unreadable[i - workload->column_count];
}

static const char *heading_of(const vr_column *column) {
    return column->heading ? column->heading : column->name;
}

/* One column of the file may be several of the workload's. */
const char *vr_next_unread(const vr_workload *workload, int *cursor) {
    while (workload->binding && *cursor < workload->column_count + workload->unreadable_count) {
        const int own = (*cursor)++;
        const char *heading = heading_of(any_column(workload, own));
        bool told = false;
        for (int i = 0; i < workload->column_count; i++)
            told = told || ((i < own || vr_column_is_read(workload, i)) &&
                            strcmp(heading_of(&workload->columns[i]), heading) == 0);
        if (!told)
            return heading;
    }
    return NULL;
}

const char *vr_drawn_input(const vr_workload *workload, int which) {
    const vr_binding *binding = workload->binding;
    return binding && which < binding->drawn_count ? binding->drawn[which] : NULL;
}

/* A condition or a rival might end the run before it has read everything. */
static void run_once(fitting *fit, bool waives_assumptions) {
    vr_binding *binding = fit->workload->binding;
    vr_problem alone = *fit->problem;
    alone.condition_count = 0;
    alone.rival_param = VR_NONE;
    *fit->trial = (vr_trial){fit->workload, .waives_assumptions = waives_assumptions};
    binding->drawn_count = 0;
    for (int i = 0; i < VR_MAX_COLUMNS; i++)
        binding->read[i] = false;
    const vr_run_options options = {.seed = 1, .skip_optimum = true};
    vr_outcome outcome;
    if (vr_fast_run(fit->runner, &alone, &options, &outcome, &fit->failure) ||
        fit->failure.status == VR_INTERRUPTED)
        fit->failure.status = VR_OK;
    fit->trial->workload = NULL;
}

static void run_trial(fitting *fit) {
    do {
        run_once(fit, false);
        if (fit->failure.status == VR_REJECTED && !fit->trial->renamed_back)
            run_once(fit, true);
    } while (fit->trial->renamed_back);
}

/* The first index whose extent differs between the model and the file, or VR_NONE. */
static int first_mismatch(const fitting *fit) {
    for (int i = 0; i < VR_MAX_INDICES; i++)
        if (fit->trial->extents[i].asked != fit->trial->extents[i].given)
            return i;
    return VR_NONE;
}

static bool is_refused(const fitting *fit) {
    return fit->failure.status == VR_BAD_INPUT || fit->failure.status == VR_SYSTEM;
}

static bool was_read(const vr_trial *trial, int param) {
    return param < MOST_PARAMS && trial->params >> param & 1;
}

/* `items` counts the inputs named size[item], and `tasks` counts any. */
static bool is_named_for(const vr_param *param, const char *word) {
    const size_t length = strlen(word);
    return length > 0 && strncmp(param->name, word, length) == 0 &&
           (strcmp(param->name + length, "s") == 0 || strcmp(param->name + length, "es") == 0);
}

/* How likely a parameter is to count an index, from 0 for not at all. Only a trial settles it. */
static int promise_of(const fitting *fit, const vr_trial *seen, int row, int index) {
    const vr_param *param = &fit->problem->model->params[row];
    const vr_setting *setting = &fit->problem->settings[row];
    if (param->kind != VR_INTEGER || !was_read(seen, row) || vr_workload_sets(fit->workload, row))
        return 0;
    if (is_named_for(param, seen->extents[index].word))
        return 3;
    if (index == 0 && (strcmp(param->name, "tasks") == 0 || param->shrinks))
        return 2;
    return setting->whole == seen->extents[index].asked && setting->whole > 0;
}

static bool set_size(fitting *fit, int row, int size, vr_error *error) {
    char text[16];
    snprintf(text, sizeof text, "%d", size);
    return vr_problem_set(fit->problem, fit->problem->model->params[row].name, text, error) ||
           vr_fail_at(error, fit->workload->source, 0, "its size does not suit the model: %s",
                      error->message);
}

/* Keeps the new value if the model then reads just as many as the file gives. */
static bool try_size(fitting *fit, int row, int index, int size) {
    const vr_setting before = fit->problem->settings[row];
    if (set_size(fit, row, size, &fit->failure)) {
        run_trial(fit);
        const vr_extent *extent = &fit->trial->extents[index];
        if (extent->asked == size && extent->given == size) {
            fit->workload->binding->sized |= (uint64_t)1 << row;
            return true;
        }
    }
    fit->problem->settings[row] = before;
    return false;
}

/* A trial at the wrong size may fail before it reads a row. If no parameter serves, the failure
 * that is kept is that of the likeliest. */
static bool resize(fitting *fit, int index) {
    const vr_trial seen = *fit->trial;
    const int size = seen.extents[index].given ? seen.extents[index].given : fit->workload->tasks;
    vr_error failure = fit->failure;
    bool first = true;
    for (int promise = 3; promise > 0; promise--)
        for (int row = 0; row < fit->problem->param_count; row++) {
            if (promise_of(fit, &seen, row, index) != promise ||
                fit->problem->settings[row].whole == size)
                continue;
            if (try_size(fit, row, index, size))
                return true;
            if (first && promise > 1 && is_refused(fit))
                failure = fit->failure;
            first = false;
        }
    if (!first)
        run_trial(fit);
    fit->failure = failure;
    return false;
}

/* A parameter that the model passes over for vr_workload_rows should not be reported as if it
 * held. With no column to go by, the rows count the `tasks`. */
static void size_by_name(fitting *fit) {
    const vr_extent rows = fit->trial->extents[0];
    for (int row = 0; row < fit->problem->param_count && row < MOST_PARAMS; row++) {
        const vr_param *param = &fit->problem->model->params[row];
        const bool is_tasks = strcmp(param->name, "tasks") == 0;
        const bool read = was_read(fit->trial, row);
        const int size = rows.given ? rows.given : fit->workload->tasks;
        vr_error ignored;
        if (param->kind != VR_INTEGER || (!is_tasks && !is_named_for(param, rows.word)) ||
            (read && (!is_tasks || rows.given > 0 || fit->workload->any_size)) ||
            !set_size(fit, row, size, &ignored))
            continue;
        fit->workload->binding->sized |= (uint64_t)1 << row;
        if (read)
            run_trial(fit);
    }
}

/* A rival's policy may read a column that the heuristic's does not, and under another word. */
static void bind_for_rival(fitting *fit) {
    vr_setting *own = &fit->problem->settings[fit->problem->rival_param];
    const vr_setting before = *own;
    *own = fit->problem->rival_setting;
    run_trial(fit);
    *own = before;
    if (!is_refused(fit))
        run_trial(fit);
}

static void find_size(fitting *fit) {
    run_trial(fit);
    if (!fit->workload->any_size) {
        if (fit->failure.status != VR_OK && first_mismatch(fit) == VR_NONE)
            resize(fit, 0);
        for (int i = 0; i < VR_MAX_INDICES && first_mismatch(fit) != VR_NONE; i++)
            if (!resize(fit, first_mismatch(fit)))
                break;
    }
    if (!is_refused(fit))
        size_by_name(fit);
    if (!is_refused(fit) && fit->problem->rival_param != VR_NONE)
        bind_for_rival(fit);
}

static void append(char list[LONGEST_LIST], const char *word) {
    const size_t used = strlen(list);
    snprintf(list + used, LONGEST_LIST - used, "%s%.40s", used ? ", " : "", word);
}

static void list_unread(const vr_workload *workload, char list[LONGEST_LIST]) {
    int cursor = 0;
    for (const char *heading = NULL; (heading = vr_next_unread(workload, &cursor));)
        append(list, heading);
    if (*list && workload->format && strcmp(workload->format, VR_LIST_OF_KEYS) == 0)
        snprintf(list, LONGEST_LIST, "only `key`, being a list without a heading");
}

/* Text is rarely an input, so beside edges that are read it is no sign of a mistake. */
static bool check_columns(const fitting *fit, vr_error *error) {
    const vr_workload *workload = fit->workload;
    char has[LONGEST_LIST] = "";
    char wants[LONGEST_LIST] = "";
    for (int i = 0; i < workload->column_count; i++)
        if (vr_column_is_read(workload, i))
            return true;
    list_unread(workload, has);
    for (int i = 0; vr_drawn_input(workload, i); i++)
        append(wants, vr_drawn_input(workload, i));
    if (!*has && *wants && workload->edge_count == 0 && workload->ignored_count == 0)
        return vr_fail_at(error, workload->source, 0,
                          "it has only names, so %s would draw %s; add a column, or read the names "
                          "with --column NAME=1",
                          fit->problem->model->name, wants);
    if (!*has || (workload->column_count == 0 && workload->edge_count > 0))
        return true;
    if (fit->trial->step_choice)
        return vr_fail_at(error, workload->source, 0,
                          "%s reads none of the columns (%s): its choice '%s' is made within a "
                          "step, and comes from a file only if it is named with vr_step_input",
                          fit->problem->model->name, has, fit->trial->step_choice->name);
    if (!*wants)
        return vr_fail_at(error, workload->source, 0,
                          "%s reads none of the columns (%s), since it has no inputs: those are "
                          "the choices in `start`, and those named with vr_input or vr_step_input",
                          fit->problem->model->name, has);
    return vr_fail_at(error, workload->source, 0,
                      "%s reads none of the columns (%s), and would draw %s instead; say which is "
                      "which with --column NAME=HEADER, or leave a column out with --ignore NAME",
                      fit->problem->model->name, has, wants);
}

static bool check_rows(const fitting *fit, vr_error *error) {
    const vr_workload *workload = fit->workload;
    const vr_trial *trial = fit->trial;
    const char *model = fit->problem->model->name;
    const vr_extent *rows = &trial->extents[0];
    if (workload->any_size)
        return true;
    if (trial->missing.status != VR_OK) {
        *error = trial->missing;
        return false;
    }
    for (int row = 0; trial->visited && row < workload->tasks; row++)
        if (!trial->visited[row])
            return vr_fail_at(error, workload->source, workload->lines ? workload->lines[row] : 0,
                              "%s does not read this row, whose indices are repeated or beyond "
                              "its size; --ignore rows allows that",
                              model);
    return rows->asked == rows->given ||
           vr_fail_at(error, workload->source, 0,
                      "%s reads only %d of the %d rows, and no one parameter sets that number; set "
                      "its size to match, or drop the rest with --ignore rows",
                      model, rows->asked, rows->given);
}

static bool check_edges(const fitting *fit, vr_error *error) {
    const size_t edges = fit->workload->edge_count;
    return edges == 0 || fit->trial->reads_edges ||
           vr_fail_at(error, fit->workload->source, 0,
                      "it has %zu dependenc%s, and %s has none, since it does not call "
                      "vr_choose_graph; --ignore edges treats the tasks as independent",
                      edges, edges == 1 ? "y" : "ies", fit->problem->model->name);
}

static bool note_short_reads(const fitting *fit, vr_error *error) {
    vr_workload *workload = fit->workload;
    for (int i = 0; i < workload->column_count; i++) {
        const int read = fit->trial->rows_read[i];
        if (read > 0 && read < workload->tasks && !fit->trial->reads_in_steps &&
            !vr_workload_note(workload, "only the first %d of the %d rows of '%.60s' are read",
                              read, workload->tasks, heading_of(&workload->columns[i])))
            return vr_out_of_memory(error);
    }
    return true;
}

/* A model's own refusal is mostly for want of a column, so this says what there is. */
static bool pass_on_refusal(const fitting *fit, vr_error *error) {
    const vr_workload *workload = fit->workload;
    char has[LONGEST_LIST] = "";
    *error = fit->failure;
    list_unread(workload, has);
    if (*has && strstr(error->message, "column") && !strstr(error->message, "--"))
        vr_fail_at(error, workload->source, 0,
                   "%s; the file has %s, and --column NAME=HEADER says which is which",
                   error->message, has);
    return false;
}

bool vr_workload_fit(vr_problem *problem, vr_workload *workload, vr_error *error) {
    if (!workload->binding)
        workload->binding = vr_arena_alloc(&workload->arena, 1, sizeof(vr_binding));
    if (!workload->binding)
        return vr_out_of_memory(error);
    problem->workload = workload;
    workload->binding->sized = 0;
    fitting fit = {problem, workload, &workload->binding->trial, .runner = vr_runner_new(error)};
    if (!fit.runner)
        return false;
    find_size(&fit);
    vr_runner_free(fit.runner);
    if (is_refused(&fit))
        return pass_on_refusal(&fit, error);
    if (fit.failure.status == VR_MODEL_FAULT) {
        *error = fit.failure;
        return false;
    }
    return check_edges(&fit, error) && check_columns(&fit, error) && check_rows(&fit, error) &&
           note_short_reads(&fit, error);
}
