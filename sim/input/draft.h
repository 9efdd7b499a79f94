/* A workload under construction: its tasks in the file's order, and edges not yet checked. Each
 * format's reader fills one in. Failures name the file, the line and the task. */
#ifndef VR_SIM_INPUT_DRAFT_H
#define VR_SIM_INPUT_DRAFT_H

#include "shared/text.h"
#include "shared/workload.h"

#include <jansson.h>

enum { VR_NO_TASK = -1, VR_MAX_TASK_NAME = 1000 };

typedef struct vr_draft_task {
    const char *name;
    int line;
    int label;          /* from 1; 0 for none */
    mpq_srcptr *values; /* one per column; NULL until it is set */
} vr_draft_task;

typedef struct vr_draft {
    vr_text *text;
    vr_error *error;
    vr_workload *workload; /* its arena keeps names and values, and it counts what was skipped */
    const char *columns[VR_MAX_COLUMNS];
    int column_count;
    vr_draft_task *tasks;
    int count;
    vr_edge *edges;
    size_t edge_count, task_capacity, edge_capacity;
    json_t *positions, *labels; /* numbers, by name */
    mpq_t number;               /* scratch */
    vr_arena scratch;
} vr_draft;

/* Clear the draft whether or not this succeeds. */
bool vr_draft_start(vr_draft *draft, vr_text *text, vr_error *error);
void vr_draft_clear(vr_draft *draft);

#define vr_draft_fail(draft, line, ...)                                                            \
    vr_fail_at((draft)->error, (draft)->text->name, line, __VA_ARGS__)

/* Add every column before the first task. */
bool vr_draft_column(vr_draft *draft, const char *name, int line);
/* Adds a task, whose position is the former `count`. */
bool vr_draft_add(vr_draft *draft, const char *name, int line);
/* A task's position, or VR_NO_TASK. */
int vr_draft_find(const vr_draft *draft, const char *name);

/* Sets a value from text, or from the draft's `number`. */
bool vr_draft_parse(vr_draft *draft, int task, int column, const char *text, int line);
bool vr_draft_set(vr_draft *draft, int task, int column, int line);
/* Puts the line, task and column before the message of a number that could not be read. */
bool vr_draft_bad_number(vr_draft *draft, int task, int column, int line);
/* Tasks with the same text get the same label. Empty text is none. */
bool vr_draft_label(vr_draft *draft, int task, const char *text);

bool vr_draft_edge(vr_draft *draft, int parent, int child);
/* An edge from the named parent, which must have been added. */
bool vr_draft_parent(vr_draft *draft, int child, const char *parent, int line);

/* Orders the tasks and hands over the workload. */
vr_workload *vr_draft_finish(vr_draft *draft);

#endif
