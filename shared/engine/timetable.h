/* What batch and preemptive schedules share, in every engine: the jobs, read once from the model's
 * description, and when each ran. Their CPUs have no numbers, since only how many are free counts.
 */
#ifndef VR_SHARED_ENGINE_TIMETABLE_H
#define VR_SHARED_ENGINE_TIMETABLE_H

#include "shared/engine/discipline.h"

typedef struct vr_timed_job {
    vr_num arrival, length, requested;
    vr_num start, end; /* a preemptive schedule has no `start` */
    vr_int width;
} vr_timed_job;

/* The first member of each engine's struct for those two kinds. */
typedef struct vr_timetable {
    vr_schedule_head head;
    int count;
    vr_timed_job *jobs;
    vr_num *rank;  /* by job; NULL without that function */
    bool finished; /* every job has its `end` */
} vr_timetable;

static inline const vr_timetable *vr_timetable_of(const vr_schedule *schedule) {
    return (const vr_timetable *)(const void *)schedule;
}

/* Makes the side's schedule: a zeroed struct of `size` bytes whose timetable is filled in. */
void *vr_timetable_begin(size_t size, const char *where, const vr_state *s, const vr_jobs *jobs)
    VR_LINK(timetable_begin);
/* Marks it finished, and shows when each job ran. */
void vr_timetable_finish(vr_timetable *table) VR_LINK(timetable_finish);
vr_num vr_timetable_completion(const vr_schedule *schedule, int task) VR_LINK(timetable_completion);

extern const vr_discipline vr_batch_discipline VR_LINK(batch_discipline);
extern const vr_discipline vr_preemptive_discipline VR_LINK(preemptive_discipline);

/* Mistakes that every engine reports in the same words. */
#define VR_JOB_NOT_WAITING "vr_launch is given a job that is not waiting"
#define VR_JOB_TOO_WIDE "vr_launch is given a job that is wider than the free CPUs"
#define VR_JOB_NOT_RUNNING "vr_expected_end is given a job that is not running"
#define VR_STALLED                                                                                 \
    "`algorithm` leaves a job waiting for ever: none is running, and none is still to arrive"

/* What vr_each_backfill looks for. */
typedef struct vr_gap {
    vr_num now, until;
    vr_int free_cpus, spare;
} vr_gap;

static inline vr_bool vr_gap_admits(const vr_gap *gap, vr_int width, vr_num requested) {
    return vr_and(vr_le(width, gap->free_cpus),
                  vr_or(vr_le(width, gap->spare), vr_le(vr_add(gap->now, requested), gap->until)));
}

/* For the functions that only a batch schedule's algorithm may call. */
static inline void vr_require_deciding(const vr_schedule *schedule, const char *function,
                                       const char *where) {
    vr_require_kind(schedule, VR_BATCH, function, where);
    if (!vr_current->deciding)
        vr_fault(where, "only `algorithm` may use %s", function);
}

/* Each step follows an arrival or an end, and none follows the last end. */
static inline int vr_batch_steps(const vr_schedule *schedule) {
    const vr_timetable *table = vr_timetable_of(schedule);
    return table->head.rules.arrival ? 2 * table->count - 1 : table->count;
}

/* A preemptive schedule runs as it finishes. A model's `algorithm`, which may be there for another
 * kind, is called once before that, so that trying to start a job is an error. */
static inline int vr_preemptive_steps(const vr_schedule *schedule) {
    (void)schedule;
    return vr_current->model->algorithm || vr_current->model->show ? 1 : 0;
}

#endif
