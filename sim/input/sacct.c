/* Slurm's history, as `sacct -P` or `-p` prints it: a row for each job, and for each of its steps.
 */
#include "sim/input/clock.h"
#include "sim/input/table.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define COMMAND "sacct -a -X -P -o JobID,Submit,Elapsed,NCPUS,Timelimit,State"

enum field { ID, SUBMIT, START, END, ELAPSED, CPUS, LIMIT, STATE, FIELDS };
enum column { LENGTH, ARRIVAL, WIDTH, REQUESTED };

/* The headings that give each field, the best first. */
static const char *const headings[FIELDS][7] = {
    [ID] = {"JobID", "JobIDRaw"},
    [SUBMIT] = {"Submit"},
    [START] = {"Start"},
    [END] = {"End"},
    [ELAPSED] = {"Elapsed", "ElapsedRaw"},
    [CPUS] = {"AllocCPUS", "NCPUS", "AllocTRES", "ReqCPUS", "ReqTRES", "NNodes"},
    [LIMIT] = {"Timelimit", "TimelimitRaw"},
    [STATE] = {"State"},
};
/* Those under which users write what they like, bars included. */
static const char *const prose[] = {"JobName",       "Constraints", "Comment", "SubmitLine",
                                    "AdminComment",  "WorkDir",     "Extra",   "StdOut",
                                    "SystemComment", "StdErr",      NULL};

typedef struct history {
    vr_table *table;
    int at[FIELDS]; /* positions, or VR_ABSENT */
    long unfinished;
} history;

static int find_field(const vr_csv *csv, const char *const *names) {
    for (; *names; names++)
        for (int i = 0; i < csv->count; i++)
            if (csv->separator == '|' ? vr_same_stem(csv->fields[i], *names)
                                      : strcasecmp(csv->fields[i], *names) == 0)
                return i;
    return VR_ABSENT;
}

static bool has(const vr_csv *csv, enum field field) {
    return find_field(csv, headings[field]) != VR_ABSENT;
}

/* A table of one's own may have a JobID too, and then has dependencies, units or some other heading
 * for its lengths. */
bool vr_is_sacct_header(const vr_csv *csv) {
    if (!has(csv, ID))
        return false;
    for (int i = 0; i < csv->count; i++)
        if (vr_heading_meaning(csv->fields[i]) == VR_MEANS_PARENTS ||
            vr_heading_unit(csv->fields[i]) > 0)
            return false;
    if (has(csv, ELAPSED))
        return csv->separator == '|' || has(csv, STATE) || has(csv, LIMIT) || has(csv, CPUS);
    for (int i = 0; i < csv->count; i++)
        if (vr_heading_meaning(csv->fields[i]) == VR_MEANS_LENGTH)
            return false;
    return has(csv, STATE) || (csv->separator == '|' && has(csv, END));
}

static bool is_unset(const char *text) {
    static const char *const words[] = {
        "", "None", "Unknown", "INVALID", "UNLIMITED", "Partition_Limit", NULL};
    return vr_is_one_of(text, words);
}

/* With SLURM_TIME_FORMAT=%s, a date is its seconds from 1970. */
static bool parse_instant(const vr_table *table, const char *text, mpq_ptr seconds) {
    vr_error *error = table->builder->error;
    return vr_parse_date(seconds, text) || vr_csv_number(&table->csv, text, seconds, error) ||
           vr_fail(error, VR_BAD_INPUT,
                   "'%.60s' is no date of the form 2026-03-02T09:00:05; unset SLURM_TIME_FORMAT",
                   text);
}

static bool parse_span(const vr_table *table, const char *text, mpq_ptr seconds) {
    return vr_parse_duration(seconds, text, true) ||
           vr_csv_number(&table->csv, text, seconds, table->builder->error);
}

/* 4, 2K or billing=4,cpu=4,mem=8G. */
static bool parse_cpus(const vr_table *table, const char *text, mpq_ptr cpus) {
    const char *listed = strncmp(text, "cpu=", 4) == 0 ? text : strstr(text, ",cpu=");
    char count[VR_STEM];
    if (listed)
        text = strchr(listed, '=') + 1;
    snprintf(count, sizeof count, "%.*s", (int)(listed ? strcspn(text, ",") : VR_STEM - 1), text);
    char *thousands = strchr(count, 'K');
    if (thousands && !thousands[1])
        *thousands = '\0';
    if (!vr_csv_number(&table->csv, count, cpus, table->builder->error))
        return false;
    mpq_mul_2exp(cpus, cpus, thousands ? 10 : 0);
    return true;
}

/* A field of the current row, if the prose at `split` has `extra` bars in it. */
static const char *field_with(const history *log, enum field field, int split, int extra) {
    const int at = log->at[field];
    return vr_csv_field(&log->table->csv, at == VR_ABSENT || at <= split ? at : at + extra);
}

static bool is_sound_with(const history *log, int split, int extra) {
    const vr_table *table = log->table;
    mpq_ptr number = table->builder->number;
    bool sound = true;
    for (enum field field = ID; sound && field < FIELDS; field++) {
        const char *text = field_with(log, field, split, extra);
        if (is_unset(text))
            continue;
        sound = field == ID      ? strspn(text, "0123456789") > 0
                : field == STATE ? strspn(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ_") >= strlen("FAILED")
                : field == CPUS  ? parse_cpus(table, text, number)
                : field <= END   ? parse_instant(table, text, number)
                                 : parse_span(table, text, number);
    }
    return sound;
}

static bool reads_alike(const history *log, int split, int other, int extra) {
    for (enum field field = ID; field < FIELDS; field++)
        if (strcmp(field_with(log, field, split, extra), field_with(log, field, other, extra)) != 0)
            return false;
    return true;
}

/* sacct does not quote, so a bar in a job's name makes extra fields. They belong to the column of
 * prose that leaves the other fields well formed. */
static bool rejoin_prose(history *log, int extra) {
    vr_csv *csv = &log->table->csv;
    int split = VR_ABSENT;
    bool certain = true;
    for (const char *const *heading = prose; *heading; heading++) {
        const int at = vr_table_find(log->table, *heading);
        if (at == VR_ABSENT || !is_sound_with(log, at, extra))
            continue;
        certain = certain && (split == VR_ABSENT || reads_alike(log, split, at, extra));
        split = split == VR_ABSENT ? at : split;
    }
    if (split == VR_ABSENT || !certain)
        return vr_builder_fail(
            log->table->builder, csv->line,
            "the row has %d field%s too many, and it is unclear which hold a '%c'; "
            "print fewer with " COMMAND,
            extra, vr_plural(extra), csv->separator);
    for (char *letter = csv->fields[split]; letter < csv->fields[split + extra]; letter++)
        if (!*letter)
            *letter = csv->separator;
    csv->count = csv->full_count - extra;
    memmove(&csv->fields[split + 1], &csv->fields[split + 1 + extra],
            (size_t)(csv->count - split - 1) * sizeof *csv->fields);
    return true;
}

static const char *field_of(const history *log, enum field field) {
    return vr_csv_field(&log->table->csv, log->at[field]);
}

static bool state_is(const history *log, const char *state) {
    return strncasecmp(field_of(log, STATE), state, strlen(state)) == 0;
}

static bool is_running(const history *log) {
    return state_is(log, "RUNNING") || state_is(log, "SUSPENDED") ||
           (log->at[END] != VR_ABSENT && is_unset(field_of(log, END)));
}

static bool never_ran(const history *log) {
    const char *elapsed = field_of(log, ELAPSED);
    const bool no_time = log->at[ELAPSED] != VR_ABSENT && !elapsed[strspn(elapsed, "0:")];
    if (state_is(log, "PENDING") || strchr(field_of(log, ID), '[') ||
        (log->at[START] != VR_ABSENT && is_unset(field_of(log, START))) ||
        (log->at[ELAPSED] != VR_ABSENT && is_unset(elapsed)))
        return true;
    return no_time &&
           (state_is(log, "CANCELLED") || state_is(log, "DEADLINE") ||
            (log->at[CPUS] != VR_ABSENT && !field_of(log, CPUS)[strspn(field_of(log, CPUS), "0")]));
}

static bool keep_jobs(history *log, int fields) {
    vr_table *table = log->table;
    vr_builder *builder = table->builder;
    vr_csv *csv = &table->csv;
    while (vr_csv_next(csv, builder->error)) {
        if (vr_table_at_headings(table) || (csv->full_count == 1 && csv->fields[0][0] == '#'))
            continue;
        if (csv->full_count < table->width)
            return vr_builder_fail(builder, csv->line, "the row has %d of the %d fields",
                                   csv->full_count, table->width);
        if (csv->full_count > fields && csv->keep_quotes &&
            !rejoin_prose(log, csv->full_count - fields))
            return false;
        if (csv->count > table->width && !csv->keep_quotes)
            return vr_builder_fail(
                builder, csv->line,
                "the row has more fields than headings; put quotes around a field "
                "that holds the separator");
        const char *id = field_of(log, ID);
        const bool is_step = id[strspn(id, "0123456789_+")] == '.';
        const bool is_left_out = !is_step && (never_ran(log) || is_running(log));
        builder->workload->skipped_steps += is_step;
        builder->workload->skipped += is_left_out;
        log->unfinished += is_left_out && !never_ran(log);
        if (!is_step && !is_left_out &&
            (!vr_builder_add_row(builder, id, csv->line) || !vr_table_keep_row(table)))
            return false;
    }
    return !csv->failed;
}

static bool parse_length(const history *log, int job, mpq_ptr length) {
    const vr_table *table = log->table;
    if (log->at[ELAPSED] != VR_ABSENT)
        return parse_span(table, vr_table_cell(table, job, log->at[ELAPSED]), length);
    mpq_t start;
    mpq_init(start);
    const bool ok = parse_instant(table, vr_table_cell(table, job, log->at[START]), start) &&
                    parse_instant(table, vr_table_cell(table, job, log->at[END]), length);
    mpq_sub(length, length, start);
    mpq_clear(start);
    return ok;
}

static bool parse_value(const history *log, int job, enum column column, int position) {
    const vr_table *table = log->table;
    const char *cell = vr_table_cell(table, job, position);
    mpq_ptr number = table->builder->number;
    const bool ok = column == LENGTH    ? parse_length(log, job, number)
                    : column == ARRIVAL ? parse_instant(table, cell, number)
                    : column == WIDTH   ? parse_cpus(table, cell, number)
                                        : parse_span(table, cell, number);
    if (ok && column == REQUESTED && vr_same_stem(table->headings[position], "TimelimitRaw")) {
        /* It alone is in minutes. */ mpz_mul_ui(mpq_numref(number), mpq_numref(number), 60);
        mpq_canonicalize(number);
    }
    return ok;
}

static bool read_column(const history *log, enum column column) {
    static const char *const names[] = {"length", "arrival", "width", "requested"};
    static const enum field fields[] = {ELAPSED, SUBMIT, CPUS, LIMIT};
    vr_table *table = log->table;
    vr_builder *builder = table->builder;
    const int position = log->at[fields[column]];
    if (position == VR_ABSENT && column != LENGTH)
        return true;
    const int index = builder->column_count;
    if (!vr_builder_add_column(builder, names[column],
                               position == VR_ABSENT ? "End - Start" : table->headings[position]))
        return false;
    builder->columns[index].has_dates = column == ARRIVAL;
    builder->columns[index].unit = column == WIDTH ? 0 : VR_SECOND;
    for (int job = 0; job < builder->count; job++) {
        if (column == REQUESTED && is_unset(vr_table_cell(table, job, position)))
            continue;
        const bool ok = parse_value(log, job, column, position)
                            ? vr_builder_set(builder, job, index, builder->lines[job])
                            : vr_builder_bad_number(builder, job, index, builder->lines[job]);
        if (!ok)
            return column != LENGTH && vr_builder_give_up(builder, index);
    }
    return column != REQUESTED || vr_builder_fill_requests(builder, index, LENGTH);
}

bool vr_read_sacct(vr_table *table) {
    vr_builder *builder = table->builder;
    vr_csv *csv = &table->csv;
    history log = {.table = table};
    builder->workload->format = "Slurm's history";
    builder->is_log = true;
    table->count = 0;
    if (!vr_table_start_headings(table, csv->count, csv->line))
        return false;
    memcpy(table->headings, csv->fields, (size_t)csv->count * sizeof *csv->fields);
    for (enum field field = ID; field < FIELDS; field++)
        log.at[field] = find_field(csv, headings[field]);
    if (csv->separator == ' ')
        return vr_builder_fail(
            builder, csv->line,
            "this is sacct's layout for people, which cuts fields short; use " COMMAND);
    if (log.at[ELAPSED] == VR_ABSENT && (log.at[START] == VR_ABSENT || log.at[END] == VR_ABSENT))
        return vr_builder_fail(builder, csv->line,
                               "Slurm's history needs the run times; use " COMMAND);
    /* Any other separator is the work of a program that quotes, as is a quoted heading. */
    csv->keep_quotes = csv->keep_comments = csv->separator == '|' && *csv->cursor != '"';
    if (!keep_jobs(&log, csv->full_count))
        return false;
    for (enum field field = ID; field < FIELDS; field++)
        if (log.at[field] != VR_ABSENT &&
            (log.at[ELAPSED] == VR_ABSENT || (field != START && field != END)))
            table->taken[log.at[field]] = true;
    for (enum column column = LENGTH; column <= REQUESTED; column++)
        if (!read_column(&log, column))
            return false;
    return vr_table_read_columns(table) &&
           (log.unfinished == 0 ||
            vr_builder_note(builder, "%ld of the skipped jobs had yet to end", log.unfinished));
}
