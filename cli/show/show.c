#include "cli/show/show.h"

#include "cli/report/output.h"
#include "shared/engine/stepwise.h"

#include <stdlib.h>
#include <string.h>

/* A model marks a remark as routine by putting it in parentheses. */
static bool is_routine(const cli_run *run, const vr_remark *remark) {
    const size_t length = strlen(remark->text);
    return !run->full && length > 1 && remark->text[0] == '(' && remark->text[length - 1] == ')';
}

static void show_remarks(const cli_run *run, vr_side side) {
    const vr_record *record = run->record;
    int count = 0;
    int routine = 0;
    for (size_t i = 0; i < record->remark_count; i++)
        if (record->remarks[i].side == side)
            ++*(is_routine(run, &record->remarks[i]) ? &routine : &count);
    cli_table table = {.wraps = true};
    int row = 0;
    int wanted = 0;
    int last_step = VR_NONE;
    for (size_t i = 0; i < record->remark_count; i++) {
        const vr_remark *remark = &record->remarks[i];
        if (remark->side != side || is_routine(run, remark) || row++ != wanted)
            continue;
        if (remark->step == VR_NONE || remark->step == last_step)
            cli_cell(&table, "%s", "");
        else
            cli_cell(&table, "step %d", remark->step);
        last_step = remark->step;
        cli_cell(&table, "%s", remark->text);
        cli_end_row(&table);
        wanted = cli_next_table_row(run, &table, wanted, count);
    }
    if (routine > 0)
        cli_table_note(&table, "%d routine line%s left out (--full prints them)", routine,
                       routine == 1 ? " is" : "s are");
    char title[CLI_WORD];
    if (count + routine > 0 && (side == VR_SIDE_HEURISTIC || side == VR_SIDE_RIVAL))
        cli_print("\n%s: what happens\n", cli_side_title(title, run, side));
    else if (count + routine > 0)
        cli_print("\nAbout the %s\n", vr_side_name(side));
    cli_table_print(&table);
}

/* Whether a value outside the loop is from before it: a part of the arbitrary state that an
 * induction starts in, or the first value of something that is shown at each step. */
static bool is_initial(const cli_run *run, const cli_series *series) {
    const vr_place *place = &series->first->place;
    if (place->step != VR_NONE || place->role == VR_METRIC || cli_is_schedule_series(run, series))
        return false;
    if (place->role == VR_CHOICE)
        return run->problem->from_any_state &&
               (place->side == VR_SIDE_HEURISTIC || place->side == VR_SIDE_RIVAL);
    return cli_find_series(run, place->side, true, place->name) != NULL;
}

static void show_starting_state(const cli_run *run, vr_side side) {
    cli_words words = {0};
    for (const cli_series *series = run->series; series < run->series + run->count; series++)
        if (series->first->place.side == side && is_initial(run, series))
            cli_add_entries(&words, run, series);
    if (!words.text[0])
        return;
    cli_print("\n");
    cli_print_wrapped(0, 2, "Starting state%s: %s",
                      side == VR_SIDE_RIVAL ? " of the other side" : "", words.text);
}

static void show_cycle(const vr_problem *problem) {
    const int first = problem->steps - problem->cycle;
    if (problem->cycle == 1)
        cli_print("\nStep %d is a cycle: it ends as it begins, and can repeat for ever.\n", first);
    else if (problem->cycle > 1)
        cli_print(
            "\nSteps %d to %d are a cycle: they end as they begin, and can repeat for ever.\n",
            first, problem->steps - 1);
}

/* Numbers the inputs of an induction's steps as those steps are. False when memory runs out. */
static bool renumber_inputs(const vr_record *record, vr_record *copy) {
    bool ok = true;
    for (size_t i = 0; ok && i < record->count; i++) {
        vr_place place = record->entries[i].place;
        place.name = record->entries[i].pattern;
        place.index[0] -= place.index[0] >= VR_LATER_STEP ? VR_LATER_STEP : 0;
        ok = vr_record_put(copy, &place, record->entries[i].value);
    }
    for (const vr_remark *each = record->remarks;
         ok && each < record->remarks + record->remark_count; each++)
        ok = vr_record_remark(copy, each->side, each->step, each->text);
    return ok;
}

/* Adds a row for each side that has metrics, or other values outside the loop. */
static void add_outcome(cli_table *table, const cli_run *run, vr_side side) {
    cli_words words = {0};
    for (size_t i = 0; i < run->count; i++) {
        const cli_series *series = &run->series[i];
        const vr_place *place = &series->first->place;
        if (place->side != side || place->step != VR_NONE || cli_is_schedule_series(run, series) ||
            is_initial(run, series) || (side == VR_SIDE_WORKLOAD && place->role != VR_METRIC))
            continue;
        char number[VR_SHORT_TEXT];
        const vr_query *query = run->problem->query;
        if (query && query->goal >= VR_HOLDS &&
            series->first->value == vr_record_answer(run->record))
            cli_add_word(&words, "the claim %s", series->greatest > 0 ? "holds" : "fails");
        else if (series->first->value == vr_record_answer(run->record))
            cli_add_word(&words, "answer=%s", vr_rational_short(number, series->first->value));
        else
            cli_add_entries(&words, run, series);
    }
    if (!words.text[0])
        return;
    char title[CLI_WORD];
    cli_cell(table, "%s",
             side == VR_SIDE_QUERY      ? (run->problem->cycle > 0 ? "The cycle" : "Query")
             : side == VR_SIDE_WORKLOAD ? "Workload"
                                        : cli_side_title(title, run, side));
    cli_cell(table, "%s", words.text);
    cli_end_row(table);
}

static void show_outcome(const cli_run *run) {
    cli_table table = {.wraps = true};
    for (vr_side side = VR_SIDE_WORKLOAD; side <= VR_SIDE_QUERY; side++)
        add_outcome(&table, run, side);
    if (table.count > 0)
        cli_print("\nOutcome\n");
    cli_table_print(&table);
}

void cli_show_run(const vr_problem *problem, const vr_record *record, bool full) {
    vr_record copy = {0};
    cli_run run = {problem, problem->from_any_state ? &copy : record, .full = full};
    if ((!problem->from_any_state || renumber_inputs(record, &copy)) && cli_group_run(&run)) {
        cli_show_cause(&run, record);
        show_cycle(problem);
        cli_show_workload(&run);
        show_remarks(&run, VR_SIDE_WORKLOAD);
        show_starting_state(&run, VR_SIDE_HEURISTIC);
        show_starting_state(&run, VR_SIDE_RIVAL);
        cli_show_gantt(&run);
        cli_show_schedule(&run);
        for (vr_side side = VR_SIDE_HEURISTIC; side <= VR_SIDE_RIVAL; side++) {
            cli_show_steps(&run, side);
            show_remarks(&run, side);
        }
        show_remarks(&run, VR_SIDE_QUERY);
        show_outcome(&run);
        if (run.decimal)
            cli_print("\nNumbers are rounded here; --full prints them as fractions.\n");
    } else {
        cli_warn("the run is not shown: out of memory");
    }
    free(run.series);
    vr_record_clear(&copy);
}

json_t *cli_metrics_json(const vr_record *record) {
    json_t *metrics = json_object();
    for (size_t i = 0; i < record->count; i++) {
        const vr_entry *entry = &record->entries[i];
        if (entry->place.role != VR_METRIC)
            continue;
        char name[VR_PLACE_TEXT];
        snprintf(name, sizeof name, "%s%s", entry->place.side == VR_SIDE_RIVAL ? "rival-" : "",
                 entry->place.name);
        json_object_set_new(metrics, name, cli_json_rational(entry->value));
    }
    return metrics;
}
