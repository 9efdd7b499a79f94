/* The best schedule of a few jobs, by branch and bound. */
#ifndef VR_SIM_OPTIMUM_H
#define VR_SIM_OPTIMUM_H

#include "virelay/jobs.h"

/* The search is complete up to VR_OPTIMUM_JOBS jobs. Beyond, it returns the best that it finds. */
enum { VR_OPTIMUM_JOBS = 8, VR_SEARCH_JOBS = 24 };

/* Every job's dependencies have lower numbers. */
typedef struct vr_job_table {
    int jobs, stages, cpus;
    vr_cost cost;
    uint32_t parents[VR_SEARCH_JOBS]; /* as bits */
    double length[VR_SEARCH_JOBS], block[VR_SEARCH_JOBS], arrival[VR_SEARCH_JOBS];
    double switch_cost[VR_SEARCH_JOBS + 1][VR_SEARCH_JOBS]; /* [previous + 1][job] */
} vr_job_table;

/* Jobs start in this order, each as early as it can. */
typedef struct vr_sequence {
    int job[VR_SEARCH_JOBS], cpu[VR_SEARCH_JOBS];
} vr_sequence;

/* Returns the sequence's cost. */
double vr_best_sequence(const vr_job_table *table, vr_sequence *best);

#endif
