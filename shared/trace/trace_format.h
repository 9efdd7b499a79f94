/* What the writer and the reader of traces agree on. */
#ifndef VR_SHARED_TRACE_TRACE_FORMAT_H
#define VR_SHARED_TRACE_TRACE_FORMAT_H

#include "shared/trace/trace.h"
#include "shared/util/json.h"

#define VR_TRACE_FORMAT "virelay-trace"

/* By vr_role, vr_side and vr_view_kind; each ends with NULL. */
extern const char *const vr_trace_roles[], *const vr_trace_sides[], *const vr_trace_view_kinds[];

/* A string that lives in the arena; "" after a failure. */
const char *vr_trace_string(vr_json *json, vr_arena *arena);
/* Reads a number that is written as a string. */
void vr_trace_number(vr_json *json, mpq_ptr value);
/* Steps to the next cell of a row that has a fixed number of them, and out of such a row. */
vr_json *vr_trace_cell(vr_json *json);
void vr_trace_end_row(vr_json *json);

/* Fills a zeroed workload. */
void vr_trace_read_workload(vr_json *json, vr_workload *workload);

#endif
