/* A concrete preemptive schedule. */
#ifndef VR_SIM_ENGINE_PREEMPTIVE_H
#define VR_SIM_ENGINE_PREEMPTIVE_H

#include "sim/engine/plans.h"

/* A stretch of time for which a job has a CPU. */
typedef struct vr_slice {
    int job, cpu;
    vr_num start, end;
} vr_slice;

/* Zero it to begin. The memory is the run's. */
typedef struct vr_slices {
    vr_slice *items;
    size_t count, capacity;
} vr_slices;

/* Returns its index. */
size_t vr_add_slice(vr_slices *slices, vr_slice slice) VR_LINK(add_slice);

/* Adds the slices of a schedule in which every job is complete by its time in `ends`. False, with
 * none added, if there is no such schedule. */
bool vr_meet_ends(const vr_timetable *table, const vr_num *ends, vr_slices *slices)
    VR_LINK(meet_ends);

#endif
