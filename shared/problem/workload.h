/* A workload from a file: tasks, numeric columns and dependencies, all exact. */
#ifndef VR_SHARED_PROBLEM_WORKLOAD_H
#define VR_SHARED_PROBLEM_WORKLOAD_H

#include "shared/problem/headings.h"
#include "shared/util/arena.h"

enum {
    VR_MAX_WORKLOAD_TASKS = 10000000,
    VR_MAX_COLUMNS = 100,
    VR_MAX_NOTES = 16,
    VR_ROW_NAME = 128
};

/* A model's choice `name[task]` takes its values from the column of that name. Task graphs have
 * `length` and maybe `label` (whole numbers, equal within a class); job logs have `arrival` and
 * `length`; a CSV may have any. */
typedef struct vr_column {
    const char *name;
    mpq_srcptr *exact; /* one per task */
    double *nearest;
    const char *heading; /* the file's own word for it, or NULL */
    vr_meaning meaning;
    bool numbered;       /* its texts became 0, 1, 2... in order of first appearance */
    bool by_name_only;   /* another column holds the same in the form that its meaning asks for */
    const char *why_not; /* of an unreadable column, which has no values: the whole message */
} vr_column;

typedef struct vr_edge {
    int parent, child;
} vr_edge;

/* Tasks are in an order in which every parent comes before its children. */
typedef struct vr_workload {
    const char *source; /* the file's name, for messages */
    int tasks;
    const char **names; /* NULL if the rows have none */
    int *lines;         /* where each task stands in the file; 0 if unknown */
    vr_column *columns;
    int column_count;
    vr_edge *edges; /* without repeats */
    size_t edge_count;
    long skipped;   /* jobs left out because their run time is unknown */
    vr_arena arena; /* holds everything here */

    /* The rest is known only of a file, and is not kept in a trace. */
    const char *format;    /* "SWF" */
    vr_column *unreadable; /* columns that hold something other than numbers */
    int unreadable_count;
    long skipped_steps;              /* rows of Slurm's history that are no jobs */
    const char *notes[VR_MAX_NOTES]; /* what the reader did that its user should know */
    int note_count;
    const char **ignored; /* as the user named them */
    int ignored_count;
    bool any_size;              /* its rows need not match the model's size: --ignore rows */
    struct vr_binding *binding; /* what the model reads of it, after vr_workload_fit; or NULL */
} vr_workload;

/* NULL if there is no such column. */
const vr_column *vr_workload_column(const vr_workload *workload, const char *name, size_t length);

/* Adds a column with room for every task, to a workload whose columns, fewer than
 * VR_MAX_COLUMNS, were all added so. It borrows the name. NULL when memory runs out. */
vr_column *vr_workload_add_column(vr_workload *workload, const char *name);

/* For messages: "task 'link'", or "row 7" for a task without a name. */
const char *vr_row_name(char text[VR_ROW_NAME], const vr_workload *workload, int row);

/* The greatest value in one of its columns. */
double vr_column_greatest(const vr_workload *workload, const vr_column *column);

/* Adds a sentence to the notes, unless they have it or are full. False when memory runs out. */
bool vr_workload_note(vr_workload *workload, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* What is wrong with a value in that column, such as "is negative"; NULL if nothing is. */
const char *vr_column_objection(const char *name, mpq_srcptr value);

/* Frees a malloc'd workload, or does nothing with NULL. */
void vr_workload_free(vr_workload *workload);

/* A hash of its contents; 0 for NULL. */
uint64_t vr_workload_digest(const vr_workload *workload);

#endif
