/* Which cell of a workload file answers a model's input, and the record of what was asked.
 *
 * vr_workload_fit gives a workload its binding, and fills it by trial runs. During a trial a column
 * may take the name under which the model asks for it, and a missing row is merely noted.
 * Afterwards runs on any thread add only to `read` and `drawn`, and a missing row is an error. A
 * workload without a binding, as in a trace, answers by exact names and leaves the rest open. */
#ifndef VR_SHARED_PROBLEM_BINDING_H
#define VR_SHARED_PROBLEM_BINDING_H

#include "shared/problem/workload.h"
#include "shared/util/error.h"
#include "virelay/choices.h"

#include <stdatomic.h>

enum { VR_MAX_DRAWN = 64 };

/* How far one index of the inputs goes. */
typedef struct vr_extent {
    int asked, given;   /* by the model and by the file; 0 if no column has that index */
    char word[VR_STEM]; /* what it counts: "task" */
} vr_extent;

/* What one trial run saw. */
typedef struct vr_trial {
    vr_workload *workload; /* NULL outside a trial */
    bool waives_assumptions;
    vr_extent extents[VR_MAX_INDICES];
    int rows_read[VR_MAX_COLUMNS]; /* by column: one more than the last row read */
    bool *visited;                 /* by row, if columns give the indices; else NULL */
    uint64_t params;               /* a bit for each integer parameter that was read */
    const vr_column *step_choice;  /* one that is named like a choice within a step, or NULL */
    bool reads_edges, reads_in_steps;
    bool renamed_back; /* a synonym was a mistake, so the trial must be repeated */
    vr_error missing;  /* the first cell that the file lacks, if the status says so */
} vr_trial;

typedef struct vr_binding {
    vr_trial trial;
    uint64_t sized; /* a bit for each parameter that the file set */
    /* By column. */
    const char *former_name[VR_MAX_COLUMNS]; /* or NULL */
    bool asked_by_name[VR_MAX_COLUMNS];
    atomic_bool read[VR_MAX_COLUMNS];
    /* The inputs that the file does not give, as "cost[task][task]". */
    char drawn[VR_MAX_DRAWN][VR_STEM];
    atomic_int drawn_count;
} vr_binding;

/* A column of NULL stands for a value that the file leaves open. */
typedef struct vr_cell_place {
    const vr_column *column;
    int row;
} vr_cell_place;

/* The trial that is running, or NULL. */
static inline vr_trial *vr_trial_of(const vr_workload *workload) {
    return workload && workload->binding && workload->binding->trial.workload
               ? &workload->binding->trial
               : NULL;
}

/* Finds the column for the first `length` bytes of a name, or NULL. Fails if it is unreadable, or
 * if two columns could be meant. */
bool vr_bind_column(const vr_workload *workload, const char *name, size_t length,
                    const vr_column **column, vr_error *error);
/* Notes that the model takes values from a column, up to that row. */
void vr_note_read(const vr_workload *workload, const vr_column *column, int row);

/* Finds an input's cell, and notes that it was read or must be drawn. */
bool vr_bind_input(const vr_workload *workload, const vr_key *key, vr_cell_place *cell,
                   vr_error *error);

#endif
