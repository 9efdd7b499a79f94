/* Reads workload files: tables, request traces, Slurm's history, SWF, WfFormat, Batsim's JSON, STG
 * and DOT. See docs/inputs.md. */
#ifndef VR_SIM_INPUT_READ_H
#define VR_SIM_INPUT_READ_H

#include "shared/problem/workload.h"
#include "shared/util/text.h"

/* The `format` of a file with one key on each line. */
#define VR_LIST_OF_KEYS "a list of keys"

/* `-` is standard input. Free the result with vr_workload_free. */
vr_workload *vr_workload_read(const char *path, vr_error *error);
/* The same for text that was read already, which it overwrites. */
vr_workload *vr_workload_parse(vr_text *text, vr_error *error);

/* What the user says of a file's columns. */
typedef struct vr_reading {
    const char *const *columns; /* each "NAME=HEADER", where HEADER may be a position from 1 */
    int column_count;
    const char *const *ignored; /* each a column, "edges" or "rows" */
    int ignored_count;
} vr_reading;

/* Like vr_workload_read, except that a `length` which is no number is an error only for a model
 * that reads it. */
vr_workload *vr_workload_read_with(const char *path, const vr_reading *reading, vr_error *error);

#endif
