/* Jobs on identical CPUs, without preemption: a ready-made system for scheduling heuristics.
 *
 * The model describes the jobs and writes the algorithm. Time runs on to the next instant at which
 * a CPU is idle and a job is ready; `algorithm` is then called and must vr_start exactly one job.
 * The ideal is derived from the same description: it may use any order and leave CPUs idle.
 *
 * The simulator keeps these containers as heaps and lists and the verifier as Booleans, so the
 * source that proves seven tasks also simulates a million. */
#ifndef VIRELAY_JOBS_H
#define VIRELAY_JOBS_H

#include "virelay/choices.h"
#include "virelay/model.h"

/* Dependencies among tasks. */
typedef struct vr_graph vr_graph;

/* Shapes for the simulator's random graphs. The verifier tries every graph whose edges lead to
 * higher numbers, which for interchangeable tasks is every acyclic graph. */
typedef enum vr_graph_shape { VR_LAYERED, VR_FORK_JOIN, VR_RANDOM_GRAPH } vr_graph_shape;
#define VR_GRAPH_SHAPES "layered|fork-join|random"

/* Chooses the inputs edge[parent][child], or takes the --workload file's edges. */
const vr_graph *vr_choose_graph(int tasks, vr_graph_shape shape) VR_LINK(choose_graph);

/* A division of tasks into classes, such as threads. */
typedef struct vr_labels vr_labels;

/* Chooses the inputs label[task], or takes the file's `label` column; in a file without one, each
 * task is alone. The simulator draws from `classes` labels; the verifier tries every division. */
const vr_labels *vr_choose_labels(int tasks, int classes) VR_LINK(choose_labels);
vr_bool vr_same_label(const vr_labels *labels, int a, int b) VR_LINK(same_label);

/* One of `cpus` CPUs. Unlike vr_choose_int, it follows the CPU when the verifier renumbers them. */
vr_int vr_choose_cpu(const vr_key *key, int cpus) VR_LINK(choose_cpu);

/* What `simulate` and `hunt` minimise when they compare a run with the best schedule. */
typedef enum vr_cost { VR_MAKESPAN, VR_MEAN_COMPLETION } vr_cost;

/* A task is `stages` jobs in sequence; job j is stage j % stages of task j / stages. The functions
 * must depend on the workload alone, and all but `length` may be left out. No time is negative. */
typedef struct vr_jobs {
    int tasks;
    int stages; /* 0 means 1 */
    int cpus;
    const vr_graph *graph; /* only with one stage */
    vr_cost cost;
    /* Promises that nothing depends on the number of a task or a CPU. The verifier then numbers
     * them in order of first use, which makes proofs far faster, and tests the promise on samples.
     */
    bool interchangeable;

    /* How long the job holds its CPU. */
    vr_num (*length)(const vr_state *s, int job);
    /* What the CPU pays first, after running `previous`, which is VR_NONE for its first job. */
    vr_num (*switch_cost)(const vr_state *s, int previous, int job);
    /* How long the job blocks, off the CPU, before it is complete. */
    vr_num (*block)(const vr_state *s, int job);
    /* The earliest time at which it is ready. */
    vr_num (*arrival)(const vr_state *s, int job);
    /* The objective that VR_LEAST_RANK minimises. */
    vr_num (*rank)(const vr_state *s, int job);
    /* The CPU whose queue it joins. `enabler` ran the dependency that completed last (on a tie, the
     * one that started last), and is VR_NONE if there is none. */
    vr_int (*queue)(const vr_state *s, int job, vr_int enabler);
} vr_jobs;

typedef struct vr_schedule vr_schedule;

/* Call it once, at the end of `start`. */
#define vr_schedule_jobs(s, ...) vr_schedule_jobs_at(VR_HERE, s, __VA_ARGS__)

/* For `algorithm`. */

typedef enum vr_order {
    VR_OLDEST,     /* ready for longest */
    VR_NEWEST,     /* ready most recently */
    VR_LEAST_RANK, /* by the `rank` function */
    VR_WHICHEVER,
} vr_order;
enum { VR_ANY_QUEUE = -1 };

vr_num vr_now(const vr_schedule *schedule) VR_LINK(now);
vr_bool vr_is_idle(const vr_schedule *schedule, int cpu) VR_LINK(is_idle);
vr_bool vr_is_ready(const vr_schedule *schedule, int job) VR_LINK(is_ready);
/* Whether a ready job is in this CPU's queue. */
#define vr_has_work(schedule, cpu) vr_queue_has_work(schedule, vr_as_int(cpu), VR_HERE)
/* Some idle CPU; which one is the environment's choice. */
vr_int vr_idle_cpu(vr_schedule *schedule) VR_LINK(idle_cpu);
/* The first ready job in that order, from one CPU's queue, which must hold one, or from
 * VR_ANY_QUEUE. Ties are the environment's choice. A step that calls it does so once, and starts
 * that job. */
#define vr_next_job(schedule, queue, order)                                                        \
    vr_queue_next_job(schedule, vr_as_int(queue), order, VR_HERE)
/* Starts a ready job on an idle CPU, as `algorithm` returns. */
#define vr_start(schedule, job, cpu) vr_start_job(schedule, vr_as_int(job), vr_as_int(cpu), VR_HERE)

/* For `measure` and queries, once every job has run. */

/* When the task's last job completes. */
vr_num vr_completion(const vr_schedule *schedule, int task) VR_LINK(completion);
vr_num vr_makespan(const vr_schedule *schedule) VR_LINK(makespan);
vr_num vr_mean_completion(const vr_schedule *schedule) VR_LINK(mean_completion);

/* The rest of this file implements the above. */

vr_schedule *vr_schedule_jobs_at(const char *where, const vr_state *s, const vr_jobs *jobs)
    VR_LINK(schedule_jobs_at);
vr_bool vr_queue_has_work(const vr_schedule *schedule, vr_int cpu, const char *where)
    VR_LINK(queue_has_work);
vr_int vr_queue_next_job(vr_schedule *schedule, vr_int queue, vr_order order, const char *where)
    VR_LINK(queue_next_job);
void vr_start_job(vr_schedule *schedule, vr_int job, vr_int cpu, const char *where)
    VR_LINK(start_job);

#endif
