/* What went wrong in a run: where the query gave its answer, what it read there, and the first
 * point at which the two sides part. */
#include "cli/show/show.h"

#include "cli/report/output.h"
#include "plots/bars.h"
#include "shared/engine/stepwise.h"
#include "sim/cause.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_OF_ONE_NAME = 8, LONGEST_ROW = 270 };

static void add_row(cli_table *table, const cli_run *run, vr_side side, const cli_words *words) {
    char title[CLI_WORD];
    if (!words->text[0])
        return;
    cli_cell(table, "%s", cli_side_title(title, run, side));
    cli_cell(table, "%s", words->text);
    cli_end_row(table);
}

/* The answer. */

static void print_answer(const cli_run *run, const vr_cause *cause) {
    char when[3 * CLI_WORD] = "at the end of the run";
    if (vr_is_stepwise(run->problem->query) && cause->step == VR_NONE)
        snprintf(when, sizeof when, "in the starting state");
    else if (vr_is_stepwise(run->problem->query))
        snprintf(when, sizeof when, "after step %d", cause->step);
    else if (cause->settled != VR_NONE && run->jobs == 0)
        snprintf(when, sizeof when, "at the end, on values set by step %d", cause->settled);
    char top[VR_SHORT_TEXT];
    char bottom[VR_SHORT_TEXT];
    if (!cause->top)
        cli_print_wrapped(0, 0, "The claim at %s fails %s.", cause->where, when);
    else if (mpq_cmp_ui(cause->bottom, 1, 1) == 0)
        cli_print_wrapped(0, 0, "The query at %s gives %s %s.", cause->where,
                          cli_number(top, run, cause->top), when);
    else
        cli_print_wrapped(0, 0, "The query at %s gives %s over %s %s.", cause->where,
                          cli_number(top, run, cause->top), cli_number(bottom, run, cause->bottom),
                          when);
}

/* What the query read. */

static bool repeats_the_heuristic(const vr_cause *cause, const vr_cell_reading *reading) {
    for (const vr_cell_reading *other = cause->readings; other->side < reading->side; other++)
        if (strcmp(other->text, reading->text) == 0)
            return mpq_equal(other->value, reading->value);
    return false;
}

/* A query that stops early was decided by the last elements that it read, so those are kept. */
static bool is_worth_showing(const vr_cause *cause, const vr_cell_reading *reading) {
    int later = 0;
    for (const vr_cell_reading *other = reading + 1;
         other < cause->readings + cause->count && later < MOST_OF_ONE_NAME; other++)
        later += other->side == reading->side && strcmp(other->name, reading->name) == 0;
    return !reading->is_setting && later < MOST_OF_ONE_NAME &&
           !repeats_the_heuristic(cause, reading);
}

static void add_readings(cli_table *table, const cli_run *run, const vr_cause *cause,
                         vr_side side) {
    cli_words words = {.limit = run->full ? 0 : LONGEST_ROW};
    char number[VR_SHORT_TEXT];
    for (size_t i = 0; i < cause->count && !words.cut; i++) {
        const vr_cell_reading *reading = &cause->readings[i];
        if (reading->side == side && is_worth_showing(cause, reading))
            cli_add_word(&words, "%s=%s", reading->text,
                         !reading->is_truth        ? cli_number(number, run, reading->value)
                         : mpq_sgn(reading->value) ? "true"
                                                   : "false");
    }
    add_row(table, run, side, &words);
}

/* One side's values at a step, or its metrics, where the other side has others. */
static cli_words differences(const cli_run *run, vr_side side, vr_role role, int step) {
    cli_words words = {.limit = run->full ? 0 : LONGEST_ROW};
    char name[VR_PLACE_TEXT];
    char number[VR_SHORT_TEXT];
    for (size_t i = 0; i < run->record->count; i++) {
        const vr_entry *entry = &run->record->entries[i];
        if (entry->place.side != side || entry->place.role != role || entry->place.step != step)
            continue;
        vr_place opposite = entry->place;
        opposite.side = side == VR_SIDE_RIVAL ? VR_SIDE_HEURISTIC : VR_SIDE_RIVAL;
        mpq_srcptr other = vr_record_get(run->record, &opposite);
        if (other && !mpq_equal(other, entry->value))
            cli_add_word(&words, "%s=%s", vr_place_text(name, &entry->place, false),
                         cli_number(number, run, entry->value));
    }
    return words;
}

static void add_differences(cli_table *table, const cli_run *run, vr_role role, int step) {
    for (vr_side side = VR_SIDE_HEURISTIC; side <= VR_SIDE_RIVAL; side++) {
        const cli_words words = differences(run, side, role, step);
        add_row(table, run, side, &words);
    }
}

/* A job schedule keeps its results outside the state, so its metrics stand in for readings. */
static void print_values(const cli_run *run, const vr_cause *cause) {
    cli_table table = {.wraps = true};
    if (run->jobs > 0)
        add_differences(&table, run, VR_METRIC, VR_NONE);
    for (vr_side side = VR_SIDE_HEURISTIC; run->jobs == 0 && side <= VR_SIDE_RIVAL; side++)
        add_readings(&table, run, cause, side);
    cli_table_print(&table);
}

/* Where the sides part. */

static void print_first_different_step(const cli_run *run) {
    int steps = 0;
    for (const cli_series *series = run->series; series < run->series + run->count; series++)
        if (series->first->place.side == VR_SIDE_RIVAL && series->last_step >= steps)
            steps = series->last_step + 1;
    for (int step = 0; step < steps; step++) {
        if (!differences(run, VR_SIDE_RIVAL, VR_SHOWN, step).text[0])
            continue;
        cli_print("The two sides first differ in step %d, after which they have:\n", step);
        cli_table table = {.wraps = true};
        add_differences(&table, run, VR_SHOWN, step);
        cli_table_print(&table);
        return;
    }
}

static bool starts(const vr_bars *bars, int job, double time) {
    for (size_t i = 0; i < bars->count; i++)
        if (bars->items[i].job == job && bars->items[i].start == time)
            return true;
    return false;
}

static double first_start_alone(const vr_bars *bars, const vr_bars *others) {
    double first = INFINITY;
    for (const vr_bar *bar = bars->items; bar < bars->items + bars->count; bar++)
        if (bar->start < first && !starts(others, bar->job, bar->start))
            first = bar->start;
    return first;
}

static void add_starts(cli_table *table, const cli_run *run, vr_side side, const vr_bars *bars,
                       double time) {
    cli_words jobs = {.limit = LONGEST_ROW};
    char name[CLI_WORD];
    int count = 0;
    for (int job = 0; job < run->jobs; job++)
        if (starts(bars, job, time) && ++count)
            cli_add_word(&jobs, "%s", cli_job_name(name, run, job));
    cli_words words = {0};
    cli_add_word(&words, "starts %s", count == 0 ? "nothing" : count == 1 ? "task" : "tasks");
    if (count > 0)
        cli_add_word(&words, "%s", jobs.text);
    add_row(table, run, side, &words);
}

static void print_first_different_start(const cli_run *run) {
    vr_bars ours = {0};
    vr_bars theirs = {0};
    const bool ok =
        vr_collect_bars(run->record, VR_SIDE_HEURISTIC, run->jobs, run->stages, &ours) &&
        vr_collect_bars(run->record, VR_SIDE_RIVAL, run->jobs, run->stages, &theirs);
    const double time =
        ok && ours.count > 0 && theirs.count > 0
            ? fmin(first_start_alone(&ours, &theirs), first_start_alone(&theirs, &ours))
            : INFINITY;
    if (isfinite(time)) {
        cli_print("The two schedules first differ at time %.5g:\n", time);
        cli_table table = {.wraps = true};
        add_starts(&table, run, VR_SIDE_HEURISTIC, &ours, time);
        add_starts(&table, run, VR_SIDE_RIVAL, &theirs, time);
        cli_table_print(&table);
    }
    free(ours.items);
    free(theirs.items);
}

void cli_show_cause(const cli_run *run, const vr_record *original) {
    const vr_query *query = run->problem->query;
    mpq_srcptr answer = vr_record_answer(original);
    if (!query || !answer || (query->goal >= VR_HOLDS && mpq_sgn(answer) != 0))
        return;
    vr_cause cause = {0};
    vr_find_cause(run->problem, original, &cause);
    if (cause.where) {
        cli_print("\n");
        if (query->compare || run->problem->rival_param == VR_NONE) { /* else it is asked twice */
            print_answer(run, &cause);
            print_values(run, &cause);
        }
        (run->jobs > 0 ? print_first_different_start : print_first_different_step)(run);
    }
    vr_cause_clear(&cause);
}
