/* A workload from a file: named tasks, numeric columns and dependencies, all exact. */
#ifndef VR_SHARED_WORKLOAD_H
#define VR_SHARED_WORKLOAD_H

#include "shared/arena.h"

enum { VR_MAX_WORKLOAD_TASKS = 10000000, VR_MAX_COLUMNS = 100 };

/* A model's choice `name[task]` takes its values from the column of that name. Task graphs have
 * `length` and maybe `label` (whole numbers, equal within a class); job logs have `arrival` and
 * `length`; a CSV may have any. */
typedef struct vr_column {
    const char *name;
    mpq_srcptr *exact; /* one per task */
    double *nearest;
} vr_column;

typedef struct vr_edge {
    int parent, child;
} vr_edge;

/* Tasks are in an order in which every parent comes before its children. */
typedef struct vr_workload {
    const char *source; /* the file's name, for messages */
    int tasks;
    const char **names;
    int *lines; /* where each task stands in the file; 0 if unknown */
    vr_column *columns;
    int column_count;
    vr_edge *edges; /* without repeats */
    size_t edge_count;
    long skipped;   /* jobs left out because their run time is unknown */
    vr_arena arena; /* holds all of the above */
} vr_workload;

/* NULL if there is no such column. */
const vr_column *vr_workload_column(const vr_workload *workload, const char *name, size_t length);

/* Adds a column with room for every task, to a workload whose columns, fewer than
 * VR_MAX_COLUMNS, were all added so. It borrows the name. NULL when memory runs out. */
vr_column *vr_workload_add_column(vr_workload *workload, const char *name);

/* What is wrong with a value in that column, such as "is negative"; NULL if nothing is. */
const char *vr_column_objection(const char *name, mpq_srcptr value);

/* Frees a malloc'd workload, or does nothing with NULL. */
void vr_workload_free(vr_workload *workload);

#endif
