/* Finds what a query read of the state when it gave its answer, by repeating a run. */
#ifndef VR_SIM_CAUSE_H
#define VR_SIM_CAUSE_H

#include "shared/problem/problem.h"
#include "shared/trace/record.h"

/* A scalar of the state. */
typedef struct vr_cell_reading {
    vr_side side;
    const char *name; /* "rq.load[i]" */
    const char *text; /* "rq[2].load" */
    mpq_srcptr value;
    bool is_truth;
    bool is_setting; /* a lone integer or truth value that no step changed */
} vr_cell_reading;

/* A zeroed cause is empty. */
typedef struct vr_cause {
    const char *where; /* the answer's line in the model; NULL if the run was not repeated */
    int step;          /* after which the query was asked; VR_NONE at the end, or before any step */
    int settled;       /* the heuristic's last step that changed a reading; or VR_NONE */
    mpq_srcptr top, bottom; /* of a numeric answer */
    vr_cell_reading *readings;
    size_t count, capacity;
    vr_arena arena;
} vr_cause;

/* Of a query that is asked at every step it takes the first answer that is as bad as the run's.
 * It leaves the cause empty for a long run, a cycle, or if memory runs out. */
void vr_find_cause(const vr_problem *problem, const vr_record *run, vr_cause *cause);
void vr_cause_clear(vr_cause *cause);

#endif
