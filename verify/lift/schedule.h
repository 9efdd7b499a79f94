/* A symbolic job schedule: a slot for each start, in which the job and the CPU are unknowns.
 *
 * Times belong to slots and are written once. When interchangeable tasks are numbered in the order
 * in which they start, and in a plan, slot k holds job k and the unknown folds away. */
#ifndef VR_VERIFY_LIFT_SCHEDULE_H
#define VR_VERIFY_LIFT_SCHEDULE_H

#include "shared/engine/discipline.h"
#include "verify/lift/symbolic.h"

typedef struct vr_slot {
    vr_int job, cpu;
    vr_num start, cost, length;
    vr_num end, completion; /* off the CPU, and done blocking */
} vr_slot;

typedef struct vr_job {
    vr_num length, block, arrival, rank;
    vr_bool started;
    /* As far as the dependencies that have started go: */
    vr_num enabled_at;
    vr_int enabler;
    /* At this step: */
    vr_bool ready;
    vr_int queue, given_queue; /* the latter as the model gave it */
} vr_job;

struct vr_schedule {
    const vr_state *state;
    vr_jobs rules;
    int job_count, filled;
    bool renumbers[VR_AXES]; /* in order of first use */
    bool is_ideal;
    vr_job *jobs;
    vr_slot *slots;
    vr_num *switch_costs; /* [(previous + 1) * job_count + job] */
    vr_num now;
    vr_bool *idle;    /* by CPU, at this step */
    vr_int *last_job; /* by CPU */
    /* What this step's algorithm has done so far. */
    bool deciding, has_next_job, has_chosen;
    vr_bool asked, chose; /* called vr_next_job, and vr_start */
    vr_int next_job, chosen_job, chosen_cpu;
    const char *start_where;
};

vr_bool vr_depends(const vr_schedule *schedule, int parent, int child);
/* Whether the job in a slot is one that `job` depends on. */
vr_bool vr_slot_enables(const vr_schedule *schedule, int slot, int job);
/* What the CPU pays to go from one job, or VR_NONE, to another. */
vr_num vr_switch_cost_of(const vr_schedule *schedule, int previous, int job);
/* At `now`, or with `earlier`, already some time before it. */
vr_bool vr_job_is_ready(const vr_schedule *schedule, int job, bool earlier);
vr_bool vr_cpu_is_idle(const vr_schedule *schedule, int cpu, bool earlier);
/* Sets `ready` and `idle` for the time in `now`. */
void vr_observe_now(vr_schedule *schedule);
/* An unknown job among those that are ready, and an unknown CPU among those that are idle. */
vr_int vr_some_ready_job(vr_schedule *schedule, const vr_key *key);
vr_int vr_some_idle_cpu(vr_schedule *schedule, const vr_key *key);
/* Starts a job at `now`, in the next slot. */
void vr_fill_slot(vr_schedule *schedule, vr_int job, vr_int cpu);
/* Shows where and when each job ran, and for the ideal logs that as its plan. */
typedef enum vr_filling { VR_BY_HEURISTIC, VR_AS_PLAN, VR_AS_STEPS } vr_filling;
void vr_show_slots(const vr_schedule *schedule, vr_filling filling);
/* Says that CPUs are first used in order of number, as far as this slot goes. */
void vr_use_cpus_in_order(const vr_schedule *schedule, int slot, vr_int cpu);

/* Whether symmetry breaking may rule a value out as an unknown is made, and so fold it away. */
static inline bool vr_folds_symmetry(void) {
    return !vr_current->engine->formula->lifting.spells_out;
}

/* The schedule as unknowns, while vr_is_abstract: its description, what is ready and idle at a
 * step, a start, and the times of every job. */
void vr_abstract_begin(const vr_schedule *schedule);
void vr_abstract_observe(vr_schedule *schedule);
void vr_abstract_start(vr_schedule *schedule, vr_int job, vr_int cpu);
void vr_abstract_finish(vr_schedule *schedule);

/* Facts that hold of every work-conserving schedule, and of every schedule at all. */
void vr_add_slot_lemmas(const vr_schedule *schedule);
/* follows[a * job_count + b]: job b runs after job a on the same CPU. NULL if it is unrolled. */
void vr_add_plan_lemmas(const vr_schedule *plan, const vr_bool *follows);

#endif
