/* The Standard Workload Format of the Parallel Workloads Archive: a job per line. */
#include "shared/rational.h"
#include "sim/input/formats.h"

#include <stdlib.h>
#include <string.h>

enum { ID = 0, SUBMIT_TIME = 1, RUN_TIME = 3, ALLOCATED = 4, STATUS = 10 }; /* fields */
enum { ARRIVAL, LENGTH, PROCESSORS };                                       /* columns */

/* A log may follow a checkpointed job's line with one for each of its parts. */
static bool is_part_of_a_job(const vr_draft *draft, const char *const *fields) {
    const char *status = fields[STATUS];
    return strchr("234", status[0]) && !status[1] && vr_draft_find(draft, fields[ID]) != VR_NO_TASK;
}

static bool is_unknown(vr_draft *draft, const char *field) {
    return field[0] == '-' && vr_rational_parse(draft->number, field, draft->error) &&
           mpq_cmp_si(draft->number, -1, 1) == 0;
}

static bool read_job(vr_draft *draft, char *row, int line) {
    const char *fields[VR_SWF_FIELDS];
    for (int i = 0; i < VR_SWF_FIELDS; i++) {
        fields[i] = vr_next_word(&row);
        if (!fields[i])
            return vr_draft_fail(draft, line, "a job has %d fields, but this line has %d",
                                 VR_SWF_FIELDS, i);
    }
    if (is_part_of_a_job(draft, fields))
        return true;
    if (is_unknown(draft, fields[RUN_TIME])) {
        draft->workload->skipped++;
        return true;
    }
    const int job = draft->count;
    return vr_draft_add(draft, fields[ID], line) &&
           vr_draft_parse(draft, job, ARRIVAL, fields[SUBMIT_TIME], line) &&
           vr_draft_parse(draft, job, LENGTH, fields[RUN_TIME], line) &&
           vr_draft_parse(draft, job, PROCESSORS, fields[ALLOCATED], line);
}

static int by_arrival(const void *left, const void *right) {
    const vr_draft_task *a = left;
    const vr_draft_task *b = right;
    const int order = mpq_cmp(a->values[ARRIVAL], b->values[ARRIVAL]);
    return order != 0 ? order : a->line - b->line;
}

bool vr_read_swf(vr_draft *draft) {
    if (!vr_draft_column(draft, "arrival", 0) || !vr_draft_column(draft, "length", 0) ||
        !vr_draft_column(draft, "processors", 0))
        return false;
    vr_lines lines = {draft->text->bytes, 0};
    for (char *row = vr_next_line(&lines); row; row = vr_next_line(&lines))
        if (!read_job(draft, row, lines.line))
            return false;
    /* There are no edges, so nothing refers to a job's position. */
    if (draft->count > 0)
        qsort(draft->tasks, (size_t)draft->count, sizeof *draft->tasks, by_arrival);
    return true;
}
