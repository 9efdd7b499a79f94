#include "cli/show/series.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { HEAD_ROWS = 24, TAIL_ROWS = 12, LEAST_LEAP = 5, MOST_ENTRIES = 24, PLAIN_DENOMINATOR = 100 };

static bool belongs(const cli_series *series, const vr_place *place) {
    const vr_place *own = &series->first->place;
    return own->role == place->role && own->side == place->side &&
           (own->step == VR_NONE) == (place->step == VR_NONE) &&
           strcmp(own->name, place->name) == 0;
}

static void include(cli_series *series, const vr_entry *entry) {
    const vr_place *place = &entry->place;
    for (int i = 0; i < VR_MAX_INDICES && place->index[i] != VR_NONE; i++) {
        if (series->indices <= i)
            series->indices = i + 1;
        if (series->extent[i] <= place->index[i] && place->index[i] < INT32_MAX)
            series->extent[i] = place->index[i] + 1;
    }
    if (place->step < series->first_step)
        series->first_step = place->step;
    if (place->step > series->last_step)
        series->last_step = place->step;
    series->uniform = series->uniform && mpq_equal(entry->value, series->first->value);
    const double value = mpq_get_d(entry->value);
    if (series->count++ == 0 || value > series->greatest)
        series->greatest = value;
}

static int workload_size(const cli_run *run, const char *name) {
    const vr_place place = vr_place_at(VR_SHOWN, VR_SIDE_WORKLOAD, VR_NONE, name, VR_NONE);
    return cli_whole_value(vr_record_get(run->record, &place));
}

bool cli_group_run(cli_run *run) {
    for (size_t e = 0; e < run->record->count; e++) {
        const vr_entry *entry = &run->record->entries[e];
        size_t i = 0;
        while (i < run->count && !belongs(&run->series[i], &entry->place))
            i++;
        if (i == run->count) {
            if (!vr_grow(&run->series, &run->capacity, run->count, sizeof *run->series))
                return false;
            run->series[run->count++] = (cli_series){.first = entry,
                                                     .extent = {1, 1, 1},
                                                     .first_step = entry->place.step,
                                                     .last_step = entry->place.step,
                                                     .uniform = true};
        }
        include(&run->series[i], entry);
        if (!run->full && entry->place.role != VR_METRIC &&
            mpz_cmp_ui(mpq_denref(entry->value), PLAIN_DENOMINATOR) > 0)
            run->decimal = true;
    }
    const cli_series *lengths = cli_find_series(run, VR_SIDE_WORKLOAD, false, "run");
    if (lengths && workload_size(run, "cpus") > 0 && workload_size(run, "stages") > 0) {
        run->cpus = workload_size(run, "cpus");
        run->stages = workload_size(run, "stages");
        run->jobs = lengths->extent[0];
    }
    return true;
}

const cli_series *cli_find_series(const cli_run *run, vr_side side, bool per_step,
                                  const char *name) {
    const cli_series *choice = NULL;
    for (size_t i = 0; i < run->count; i++) {
        const vr_place *place = &run->series[i].first->place;
        if (place->side != side || (place->step != VR_NONE) != per_step ||
            strcmp(place->name, name) != 0)
            continue;
        if (place->role == VR_SHOWN)
            return &run->series[i];
        if (place->role == VR_CHOICE)
            choice = &run->series[i];
    }
    return choice;
}

mpq_srcptr cli_series_at(const cli_run *run, const cli_series *series, int step, int i, int j) {
    if (!series)
        return NULL;
    vr_place place = series->first->place;
    place.step = step;
    place.index[0] = series->indices > 0 ? i : VR_NONE;
    place.index[1] = series->indices > 1 ? j : VR_NONE;
    return vr_record_get(run->record, &place);
}

static bool is_among(const char *name, const char *const *names) {
    while (*names && strcmp(*names, name) != 0)
        names++;
    return *names != NULL;
}

bool cli_is_schedule_series(const cli_run *run, const cli_series *series) {
    static const char *const of_workload[] = {"cpus", "stages", "run", "blocked",
                                              "held", "due",    NULL};
    static const char *const of_side[] = {"cpu",         "start",     "switch",
                                          "end",         "slice-job", "slice-cpu",
                                          "slice-start", "slice-end", NULL};
    static const char *const of_step[] = {"time", "started", NULL};
    const vr_place *place = &series->first->place;
    if (run->jobs == 0 || place->role == VR_METRIC || place->side == VR_SIDE_QUERY)
        return false;
    if (place->role == VR_CHOICE)
        return place->side != VR_SIDE_WORKLOAD; /* the schedule shows where they led */
    return is_among(place->name, place->side == VR_SIDE_WORKLOAD ? of_workload
                                 : place->step == VR_NONE        ? of_side
                                                                 : of_step);
}

const char *cli_number(char text[VR_SHORT_TEXT], const cli_run *run, mpq_srcptr value) {
    if (!value)
        return "";
    if (run->full && gmp_snprintf(text, VR_SHORT_TEXT, "%Qd", value) < VR_SHORT_TEXT)
        return text;
    if (!run->decimal)
        return vr_rational_short(text, value);
    const double nearest = vr_rational_double(value);
    snprintf(text, VR_SHORT_TEXT, fabs(nearest) >= 1e5 && fabs(nearest) < 1e15 ? "%.0f" : "%.5g",
             nearest);
    return text;
}

int cli_whole_value(mpq_srcptr value) {
    int whole = VR_NONE;
    return value && vr_rational_int(value, &whole) ? whole : VR_NONE;
}

const char *cli_index_word(char word[CLI_WORD], const cli_series *series, int index) {
    const char *bracket = strchr(series->first->pattern, '[');
    for (int i = 0; i < index && bracket; i++)
        bracket = strchr(bracket + 1, '[');
    const size_t length = bracket ? strcspn(bracket + 1, "]") : 0;
    snprintf(word, CLI_WORD, "%.*s", length ? (int)length : 1, length ? bracket + 1 : "#");
    return word;
}

const char *cli_job_name(char name[CLI_WORD], const cli_run *run, int job) {
    if (run->stages == 1)
        snprintf(name, CLI_WORD, "%d", job);
    else
        snprintf(name, CLI_WORD, "%d.%d", job / run->stages, job % run->stages);
    return name;
}

const char *cli_side_title(char title[CLI_WORD], const cli_run *run, vr_side side) {
    const vr_problem *problem = run->problem;
    const int row = problem->rival_param;
    if (row == VR_NONE)
        return side == VR_SIDE_RIVAL ? "Ideal" : "Heuristic";
    snprintf(title, CLI_WORD, "%s=%s", problem->model->params[row].name,
             side == VR_SIDE_RIVAL ? problem->rival_setting.text : problem->settings[row].text);
    return title;
}

int cli_next_row(const cli_run *run, int row, int count) {
    const bool leaps =
        !run->full && row + 1 == HEAD_ROWS && count >= HEAD_ROWS + LEAST_LEAP + TAIL_ROWS;
    return leaps ? count - TAIL_ROWS : row + 1;
}

int cli_next_table_row(const cli_run *run, cli_table *table, int row, int count) {
    const int next = cli_next_row(run, row, count);
    if (next > row + 1)
        cli_table_note(table, "... %d more (--full prints them)", next - row - 1);
    return next;
}

void cli_add_word(cli_words *words, const char *format, ...) {
    if (words->cut)
        return;
    char word[sizeof words->text / 4];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(word, sizeof word, format, arguments);
    va_end(arguments);
    const size_t used = strlen(words->text);
    const size_t limit = words->limit ? words->limit : sizeof words->text - sizeof word;
    words->cut = used > 0 && used + strlen(word) > limit;
    snprintf(words->text + used, sizeof words->text - used, "%s%s", used ? " " : "",
             words->cut ? "..." : word);
}

void cli_add_entries(cli_words *words, const cli_run *run, const cli_series *series) {
    char name[VR_PLACE_TEXT];
    char number[VR_SHORT_TEXT];
    if (series->uniform && series->count > 2) {
        cli_add_word(words, "%s=%s throughout", series->first->pattern,
                     cli_number(number, run, series->first->value));
        return;
    }
    size_t added = 0;
    for (const vr_entry *entry = series->first; added < series->count; entry++) {
        if (!belongs(series, &entry->place))
            continue;
        if (added++ == MOST_ENTRIES && !run->full) {
            cli_add_word(words, "and %zu more", series->count - MOST_ENTRIES);
            return;
        }
        cli_add_word(words, "%s=%s", vr_place_text(name, &entry->place, false),
                     cli_number(number, run, entry->value));
    }
}
