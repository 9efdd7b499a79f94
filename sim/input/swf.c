/* The Standard Workload Format of the Parallel Workloads Archive: a job per line. */
#include "shared/util/rational.h"
#include "sim/input/formats.h"

#include <stdlib.h>
#include <string.h>

enum field {
    ID = 0,
    SUBMIT_TIME = 1,
    RUN_TIME = 3,
    ALLOCATED = 4,
    REQUESTED_PROCESSORS = 7,
    REQUESTED_TIME = 8,
    STATUS = 10,
    PRECEDING_JOB = 16,
    THINK_TIME = 17,
};
enum column { ARRIVAL, LENGTH, PROCESSORS, REQUESTED };

typedef struct follower {
    int job;
    const char *preceding;
} follower;

typedef struct job_log {
    vr_builder *builder;
    const char *fields[VR_SWF_FIELDS];
    int line;
    bool *in_parts; /* by job: whether only the lines of its parts have been seen */
    follower *followers;
    size_t capacity, follower_count, follower_capacity;
    bool has_think_times;
} job_log;

/* The sign of a field, which leaves its value in the builder's number. Text counts as positive, so
 * that it is parsed again and refused. */
static int sign_of(job_log *log, enum field field) {
    const char *text = log->fields[field];
    if (strcmp(text, "-1") == 0)
        return -1;
    vr_error ignored;
    return vr_rational_parse(log->builder->number, text, &ignored) ? mpq_sgn(log->builder->number)
                                                                   : 1;
}

static bool set(job_log *log, int job, enum column column, enum field field) {
    return vr_builder_parse(log->builder, job, (int)column, log->fields[field], log->line);
}

static bool set_values(job_log *log, int job) {
    const bool allocated = sign_of(log, ALLOCATED) > 0 || sign_of(log, REQUESTED_PROCESSORS) <= 0;
    return set(log, job, ARRIVAL, SUBMIT_TIME) && set(log, job, LENGTH, RUN_TIME) &&
           set(log, job, PROCESSORS, allocated ? ALLOCATED : REQUESTED_PROCESSORS) &&
           (sign_of(log, REQUESTED_TIME) <= 0 || set(log, job, REQUESTED, REQUESTED_TIME));
}

static bool note_preceding_job(job_log *log, int job) {
    if (sign_of(log, PRECEDING_JOB) <= 0 || !vr_count_numbers(log->fields[PRECEDING_JOB]))
        return true;
    if (!vr_grow(&log->followers, &log->follower_capacity, log->follower_count, sizeof(follower)))
        return vr_out_of_memory(log->builder->error);
    log->followers[log->follower_count++] = (follower){job, log->fields[PRECEDING_JOB]};
    log->has_think_times = log->has_think_times || sign_of(log, THINK_TIME) > 0;
    return true;
}

static bool add_part(job_log *log, int job) {
    vr_builder *builder = log->builder;
    mpq_srcptr earlier = vr_builder_cells(builder, LENGTH)[job];
    if (!set(log, job, LENGTH, RUN_TIME))
        return false;
    mpq_add(builder->number, builder->number, earlier);
    return vr_builder_set(builder, job, LENGTH, log->line);
}

/* A job that was checkpointed or swapped out has a line for each part, with a status from 2 to 4,
 * and may have one for the whole. */
static bool read_job(job_log *log) {
    vr_builder *builder = log->builder;
    const char *status = log->fields[STATUS];
    const bool is_part = status[0] >= '2' && status[0] <= '4' && !status[1];
    const int known = vr_builder_find(builder, log->fields[ID]);
    const bool in_parts = known != VR_NO_TASK && log->in_parts && log->in_parts[known];
    const int run_time = sign_of(log, RUN_TIME);
    if (known != VR_NO_TASK && (is_part ? !in_parts || run_time < 0 : in_parts && run_time < 0))
        return true;
    if (in_parts) {
        log->in_parts[known] = is_part;
        return is_part ? add_part(log, known) : set_values(log, known);
    }
    if (run_time < 0 || (run_time == 0 && sign_of(log, ALLOCATED) <= 0)) {
        builder->workload->skipped++;
        return true;
    }
    const int job = builder->count;
    if (!vr_grow(&log->in_parts, &log->capacity, (size_t)job, sizeof(bool)))
        return vr_out_of_memory(builder->error);
    log->in_parts[job] = is_part;
    return vr_builder_add(builder, log->fields[ID], log->line) && set_values(log, job) &&
           note_preceding_job(log, job);
}

static bool read_line(job_log *log, char *row, int line) {
    log->line = line;
    for (int i = 0; i < VR_SWF_FIELDS; i++) {
        log->fields[i] = vr_next_word(&row);
        if (!log->fields[i])
            return vr_builder_fail(log->builder, line, "a job has %d fields, but this line has %d",
                                   VR_SWF_FIELDS, i);
    }
    return read_job(log);
}

static bool add_edges(job_log *log) {
    vr_builder *builder = log->builder;
    long absent = 0;
    for (size_t i = 0; i < log->follower_count; i++) {
        const int parent = vr_builder_find(builder, log->followers[i].preceding);
        if (parent == VR_NO_TASK || parent == log->followers[i].job)
            absent++;
        else if (!vr_builder_edge(builder, parent, log->followers[i].job))
            return false;
    }
    return (absent == 0 ||
            vr_builder_note(builder, "%ld preceding job%s skipped or not in the file", absent,
                            absent == 1 ? " is" : "s are")) &&
           (!log->has_think_times || vr_builder_note(builder, "think times are not read"));
}

bool vr_read_swf(vr_builder *builder) {
    static const char *const columns[] = {"arrival", "length", "processors", "requested"};
    job_log log = {.builder = builder};
    builder->workload->format = "SWF";
    builder->is_log = true;
    bool ok = true;
    for (size_t i = 0; ok && i < sizeof columns / sizeof *columns; i++)
        ok = vr_builder_add_column(builder, columns[i], columns[i]);
    vr_lines lines = {builder->text->bytes, 0};
    char *row = vr_next_line(&lines);
    if (row && !strpbrk(row, "0123456789")) /* a row of headings */
        row = vr_next_line(&lines);
    for (; ok && row; row = vr_next_line(&lines))
        ok = read_line(&log, row, lines.line);
    ok = ok && (vr_builder_ignores_edges(builder) || add_edges(&log)) &&
         vr_builder_fill_requests(builder, REQUESTED, LENGTH);
    free(log.in_parts);
    free(log.followers);
    return ok;
}
