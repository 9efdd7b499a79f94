/* The trace file: a run with all that is needed to replay and draw it. See docs/traces.md. */
#ifndef VR_SHARED_TRACE_TRACE_H
#define VR_SHARED_TRACE_TRACE_H

#include "shared/problem/problem.h"
#include "shared/trace/record.h"
#include "shared/util/text.h"

/* Only a run that ends in a cycle needs version 2. */
enum { VR_TRACE_VERSION = 2 };

typedef struct vr_named_text {
    const char *name, *text;
} vr_named_text;

/* A trace as read. It is data: reading one loads and runs no model. */
typedef struct vr_trace {
    const char *model;
    const char *digest;
    const char *path;  /* of the user's model file; NULL for a built-in model */
    const char *query; /* or NULL */
    vr_named_text *settings;
    int setting_count;
    const char **assumptions; /* those that were on */
    int assumption_count;
    const char **conditions; /* from --assume */
    int condition_count;
    const char *against; /* "policy=lifo", or NULL */
    int steps;
    bool from_any_state;
    vr_workload *workload; /* or NULL */
    vr_view *views;        /* ends with a row whose title is NULL */
    vr_record record;
    vr_arena arena;
    int cycle; /* how many of the last steps can repeat for ever; or 0 */
} vr_trace;

/* Writes the file whole or not at all. */
bool vr_trace_write(const char *path, const vr_problem *problem, const vr_record *record,
                    vr_error *error);
vr_trace *vr_trace_read(const char *path, vr_error *error);
/* The same for text that was read already. */
vr_trace *vr_trace_parse(const vr_text *text, vr_error *error);
void vr_trace_free(vr_trace *trace);

/* The problem that the trace was made with, which borrows from it. */
vr_problem *vr_trace_problem(const vr_trace *trace, const vr_builds *builds, vr_error *error);

#endif
