/* A record, grouped by name: what the printers of a run work from. */
#ifndef VR_CLI_SHOW_SERIES_H
#define VR_CLI_SHOW_SERIES_H

#include "cli/report/aligned.h"
#include "shared/problem/problem.h"
#include "shared/trace/record.h"
#include "shared/util/rational.h"

/* The entries that differ only in step and indices. */
typedef struct cli_series {
    const vr_entry *first;
    size_t count;
    int indices;
    int extent[VR_MAX_INDICES]; /* one more than the greatest index; 1 where unused */
    int first_step, last_step;  /* VR_NONE outside the loop */
    bool uniform;               /* all values are equal */
    double greatest;
} cli_series;

typedef struct cli_run {
    const vr_problem *problem;
    const vr_record *record;
    bool full;    /* abbreviate nothing */
    bool decimal; /* its fractions would be hard to read */
    cli_series *series;
    size_t count, capacity;
    int cpus, stages, jobs; /* of a job schedule; 0 without one */
} cli_run;

/* Groups the record of a run whose first three fields are set. False when memory runs out. Free
 * `series` either way. */
bool cli_group_run(cli_run *run);

/* NULL if there is none. */
const cli_series *cli_find_series(const cli_run *run, vr_side side, bool per_step,
                                  const char *name);
/* The value at a step and at most two indices, or NULL. The series may be NULL. */
mpq_srcptr cli_series_at(const cli_run *run, const cli_series *series, int step, int i, int j);
/* Whether the job schedule keeps this series, rather than the model. */
bool cli_is_schedule_series(const cli_run *run, const cli_series *series);

/* "" for NULL. */
const char *cli_number(char text[VR_SHORT_TEXT], const cli_run *run, mpq_srcptr value);
/* VR_NONE unless the value is a whole number. */
int cli_whole_value(mpq_srcptr value);

enum { CLI_WORD = 40, CLI_LETTERS = 26 };
/* What an index counts, such as "task". */
const char *cli_index_word(char word[CLI_WORD], const cli_series *series, int index);
/* "2", or "2.1" for a stage of a task. */
const char *cli_job_name(char name[CLI_WORD], const cli_run *run, int job);
/* "Heuristic" and "Ideal", or the two settings that --against compares. */
const char *cli_side_title(char title[CLI_WORD], const cli_run *run, vr_side side);

/* The row after `row`, of `count`. In a long table it leaps over the middle. */
int cli_next_row(const cli_run *run, int row, int count);
/* The same, noting any leap in the table. */
int cli_next_table_row(const cli_run *run, cli_table *table, int row, int count);

/* Words separated by spaces, ending in "..." once they pass `limit` bytes. Zero it to begin. */
typedef struct cli_words {
    char text[1000];
    size_t limit; /* 0 for as many as fit */
    bool cut;
} cli_words;
void cli_add_word(cli_words *words, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Adds "name[i]=value" for each of the series' entries, or once if they are many and equal. */
void cli_add_entries(cli_words *words, const cli_run *run, const cli_series *series);

#endif
