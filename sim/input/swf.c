/* The Standard Workload Format of the Parallel Workloads Archive: a job per line. */
#include "shared/rational.h"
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
    vr_draft *draft;
    const char *fields[VR_SWF_FIELDS];
    int line;
    bool *in_parts; /* by job: whether only the lines of its parts have been seen */
    follower *followers;
    size_t capacity, follower_count, follower_capacity;
    bool has_think_times;
} job_log;

/* The sign of a field, which leaves its value in the draft's number. Text counts as positive, so
 * that it is parsed again and refused. */
static int sign_of(job_log *log, enum field field) {
    const char *text = log->fields[field];
    if (strcmp(text, "-1") == 0)
        return -1;
    vr_error ignored;
    return vr_rational_parse(log->draft->number, text, &ignored) ? mpq_sgn(log->draft->number) : 1;
}

static bool set(job_log *log, int job, enum column column, enum field field) {
    return vr_draft_parse(log->draft, job, (int)column, log->fields[field], log->line);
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
        return vr_out_of_memory(log->draft->error);
    log->followers[log->follower_count++] = (follower){job, log->fields[PRECEDING_JOB]};
    log->has_think_times = log->has_think_times || sign_of(log, THINK_TIME) > 0;
    return true;
}

static bool add_part(job_log *log, int job) {
    vr_draft *draft = log->draft;
    mpq_srcptr earlier = vr_draft_cells(draft, LENGTH)[job];
    if (!set(log, job, LENGTH, RUN_TIME))
        return false;
    mpq_add(draft->number, draft->number, earlier);
    return vr_draft_set(draft, job, LENGTH, log->line);
}

/* A job that was checkpointed or swapped out has a line for each part, with a status from 2 to 4,
 * and may have one for the whole. */
static bool read_job(job_log *log) {
    vr_draft *draft = log->draft;
    const char *status = log->fields[STATUS];
    const bool is_part = status[0] >= '2' && status[0] <= '4' && !status[1];
    const int known = vr_draft_find(draft, log->fields[ID]);
    const bool in_parts = known != VR_NO_TASK && log->in_parts && log->in_parts[known];
    const int run_time = sign_of(log, RUN_TIME);
    if (known != VR_NO_TASK && (is_part ? !in_parts || run_time < 0 : in_parts && run_time < 0))
        return true;
    if (in_parts) {
        log->in_parts[known] = is_part;
        return is_part ? add_part(log, known) : set_values(log, known);
    }
    if (run_time < 0 || (run_time == 0 && sign_of(log, ALLOCATED) <= 0)) {
        draft->workload->skipped++;
        return true;
    }
    const int job = draft->count;
    if (!vr_grow(&log->in_parts, &log->capacity, (size_t)job, sizeof(bool)))
        return vr_out_of_memory(draft->error);
    log->in_parts[job] = is_part;
    return vr_draft_add(draft, log->fields[ID], log->line) && set_values(log, job) &&
           note_preceding_job(log, job);
}

static bool read_line(job_log *log, char *row, int line) {
    log->line = line;
    for (int i = 0; i < VR_SWF_FIELDS; i++) {
        log->fields[i] = vr_next_word(&row);
        if (!log->fields[i])
            return vr_draft_fail(log->draft, line, "a job has %d fields, but this line has %d",
                                 VR_SWF_FIELDS, i);
    }
    return read_job(log);
}

static bool add_edges(job_log *log) {
    vr_draft *draft = log->draft;
    long absent = 0;
    for (size_t i = 0; i < log->follower_count; i++) {
        const int parent = vr_draft_find(draft, log->followers[i].preceding);
        if (parent == VR_NO_TASK || parent == log->followers[i].job)
            absent++;
        else if (!vr_draft_edge(draft, parent, log->followers[i].job))
            return false;
    }
    return (absent == 0 || vr_draft_note(draft, "%ld preceding job%s skipped or not in the file",
                                         absent, absent == 1 ? " is" : "s are")) &&
           (!log->has_think_times || vr_draft_note(draft, "think times are not read"));
}

bool vr_read_swf(vr_draft *draft) {
    static const char *const columns[] = {"arrival", "length", "processors", "requested"};
    job_log log = {.draft = draft};
    draft->workload->format = "SWF";
    draft->is_log = true;
    bool ok = true;
    for (size_t i = 0; ok && i < sizeof columns / sizeof *columns; i++)
        ok = vr_draft_add_column(draft, columns[i], columns[i]);
    vr_lines lines = {draft->text->bytes, 0};
    char *row = vr_next_line(&lines);
    if (row && !strpbrk(row, "0123456789")) /* a row of headings */
        row = vr_next_line(&lines);
    for (; ok && row; row = vr_next_line(&lines))
        ok = read_line(&log, row, lines.line);
    ok = ok && (vr_draft_ignores_edges(draft) || add_edges(&log)) &&
         vr_draft_fill_requests(draft, REQUESTED, LENGTH);
    free(log.in_parts);
    free(log.followers);
    return ok;
}
