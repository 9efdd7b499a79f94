/* A concrete job schedule: an event heap, and the ready jobs in order of readiness. */
#ifndef VR_SIM_ENGINE_SCHEDULE_H
#define VR_SIM_ENGINE_SCHEDULE_H

#include "shared/engine/discipline.h"
#include "sim/engine/concrete.h"
#include "sim/engine/heap.h"

typedef struct vr_list {
    int oldest, newest;
} vr_list;

typedef struct vr_links {
    int older, newer;
} vr_links;

typedef enum vr_job_phase { VR_JOB_WAITING, VR_JOB_READY, VR_JOB_STARTED } vr_job_phase;

typedef struct vr_job {
    vr_num time; /* when it became ready; once started, when it completes */
    /* Among all ready jobs. Before it arrives, `newer` is the job that is next put on the heap. */
    vr_links links;
    int waits_for; /* dependencies that are not complete */
    int16_t cpu;   /* its enabler, then its queue, then where it runs */
    uint8_t phase; /* a vr_job_phase */
} vr_job;

typedef struct vr_cpu {
    vr_num free_at;
    int last_job;
    vr_list queue;
} vr_cpu;

struct vr_schedule {
    const vr_state *state;
    vr_jobs rules;
    int job_count, started;
    vr_job *jobs;
    vr_links *queue_links; /* by job, within its own queue; NULL without queues */
    vr_cpu *cpus;
    vr_num now;
    vr_heap events;   /* completions of started jobs, and arrivals of waiting ones */
    int last_awaited; /* the end of the latest chain of arrivals, or VR_NONE */
    int *batch;       /* jobs that become ready at one instant */

    vr_list ready;
    int ready_count;
    /* Made when a policy first needs them. Both may still hold jobs that have started. */
    vr_heap by_rank;
    int *pool;
    uint32_t pool_size;

    int chosen_job, chosen_cpu; /* by this step's vr_start; the job is VR_NONE until then */
    vr_num makespan, total_completion;
    double best_cost; /* that the search for the optimum found, if it ran */
};

static inline bool vr_has_dependencies(const vr_schedule *schedule) {
    return schedule->rules.graph || schedule->rules.stages > 1;
}

/* The jobs that depend on `job` are (*children)[0] up to before the count returned. */
static inline uint32_t vr_children(const vr_schedule *schedule, int job, const int **children,
                                   int *next_stage) {
    const vr_graph *graph = schedule->rules.graph;
    if (graph) {
        *children = graph->children + graph->first[job];
        return graph->first[job + 1] - graph->first[job];
    }
    *next_stage = job + 1;
    *children = next_stage;
    return schedule->rules.stages > 1 && *next_stage % schedule->rules.stages != 0;
}

void vr_ready_add(vr_schedule *schedule, int job) VR_LINK(ready_add);
void vr_ready_remove(vr_schedule *schedule, int job) VR_LINK(ready_remove);
/* Runs a job from `start`: the one rule by which heuristic and ideal both pay and finish. */
void vr_run_job(vr_schedule *schedule, int job, int cpu, vr_num start) VR_LINK(run_job);

#endif
