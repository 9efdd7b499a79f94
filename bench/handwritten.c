#include "bench/handwritten.h"

#include "sim/sampler.h"

#include <stdlib.h>

enum { MOST_CPUS = 64 };

typedef struct task {
    int waits_for;
    int next_in_queue;
    int queue;
    bool started;
} task;

typedef struct cpu {
    double free_at;
    int running, turn; /* VR_NONE once its task's end has been handled */
    int head, tail;
} cpu;

typedef struct machine {
    const gsl_rng *ties;
    task *tasks;
    int *first_child, *children;
    int *arrived, *batch; /* every task in order of readiness; those of one instant */
    int oldest, ready_end, ready_count;
    cpu cpus[MOST_CPUS];
    int cpu_count;
} machine;

static void index_children(machine *m, const vr_workload *workload) {
    for (size_t i = 0; i < workload->edge_count; i++) {
        m->first_child[workload->edges[i].parent + 2]++;
        m->tasks[workload->edges[i].child].waits_for++;
    }
    for (int t = 0; t < workload->tasks; t++)
        m->first_child[t + 2] += m->first_child[t + 1];
    for (size_t i = 0; i < workload->edge_count; i++)
        m->children[m->first_child[workload->edges[i].parent + 1]++] = workload->edges[i].child;
}

static void enqueue_shuffled(machine *m, uint32_t size) {
    for (; size > 0; size--) {
        const uint32_t drawn = size > 1 ? vr_draw_below(m->ties, size) : 0;
        const int t = m->batch[drawn];
        m->batch[drawn] = m->batch[size - 1];
        cpu *home = &m->cpus[m->tasks[t].queue];
        m->tasks[t].next_in_queue = VR_NONE;
        *(home->head == VR_NONE ? &home->head : &m->tasks[home->tail].next_in_queue) = t;
        home->tail = t;
        m->arrived[m->ready_end++] = t;
        m->ready_count++;
    }
}

/* The CPU whose task ends first, and among those started first; or VR_NONE. */
static int first_to_end(const machine *m) {
    int first = VR_NONE;
    for (int c = 0; c < m->cpu_count; c++) {
        const cpu *each = &m->cpus[c];
        if (each->running != VR_NONE &&
            (first == VR_NONE || each->free_at < m->cpus[first].free_at ||
             (each->free_at == m->cpus[first].free_at && each->turn < m->cpus[first].turn)))
            first = c;
    }
    return first;
}

/* Ends tasks until a CPU is idle and a task is ready, and returns that time. */
static double advance(machine *m, double now, int *busy) {
    int c = first_to_end(m);
    while (c != VR_NONE &&
           (*busy == m->cpu_count || m->ready_count == 0 || m->cpus[c].free_at <= now)) {
        now = m->cpus[c].free_at;
        uint32_t size = 0;
        for (; c != VR_NONE && m->cpus[c].free_at == now; c = first_to_end(m)) {
            const int t = m->cpus[c].running;
            m->cpus[c].running = VR_NONE;
            --*busy;
            for (int i = m->first_child[t]; i < m->first_child[t + 1]; i++)
                if (--m->tasks[m->children[i]].waits_for == 0) {
                    m->tasks[m->children[i]].queue = c;
                    m->batch[size++] = m->children[i];
                }
        }
        enqueue_shuffled(m, size);
    }
    return now;
}

static int idle_cpu_preferring_work(const machine *m) {
    int chosen = VR_NONE;
    uint32_t ties = 0;
    bool has_work = false;
    for (int c = 0; c < m->cpu_count; c++) {
        const bool works = m->cpus[c].head != VR_NONE;
        if (m->cpus[c].running != VR_NONE || (has_work && !works))
            continue;
        ties = works && !has_work ? 1 : ties + 1;
        has_work = works;
        if (ties == 1 || vr_draw_below(m->ties, ties) == 0)
            chosen = c;
    }
    return chosen;
}

/* The oldest task anywhere is at the head of its own queue. */
static int take(machine *m, int c) {
    while (m->tasks[m->arrived[m->oldest]].started)
        m->oldest++;
    const int t = m->cpus[c].head != VR_NONE ? m->cpus[c].head : m->arrived[m->oldest];
    m->cpus[m->tasks[t].queue].head = m->tasks[t].next_in_queue;
    m->tasks[t].started = true;
    m->ready_count--;
    return t;
}

static double simulate(machine *m, int task_count, const double *length) {
    uint32_t roots = 0;
    for (int t = 0; t < task_count; t++)
        if (m->tasks[t].waits_for == 0)
            m->batch[roots++] = t;
    for (int c = 0; c < m->cpu_count; c++)
        m->cpus[c] = (cpu){.running = VR_NONE, .head = VR_NONE};
    enqueue_shuffled(m, roots);
    double now = 0;
    double makespan = 0;
    for (int turn = 0, busy = 0; turn < task_count; turn++, busy++) {
        now = advance(m, now, &busy);
        const int c = idle_cpu_preferring_work(m);
        const int t = take(m, c);
        m->cpus[c].running = t;
        m->cpus[c].turn = turn;
        m->cpus[c].free_at = now + length[t];
        makespan = makespan > now + length[t] ? makespan : now + length[t];
    }
    return makespan;
}

double handwritten_makespan(const vr_workload *workload, const double *length, int cpus,
                            const gsl_rng *ties) {
    const size_t count = (size_t)workload->tasks;
    machine m = {ties,
                 calloc(count, sizeof(task)),
                 calloc(count + 2, sizeof(int)),
                 calloc(workload->edge_count + 1, sizeof(int)),
                 calloc(count, sizeof(int)),
                 calloc(count, sizeof(int)),
                 .cpu_count = cpus};
    double makespan = -1;
    if (m.tasks && m.first_child && m.children && m.arrived && m.batch && cpus >= 1 &&
        cpus <= MOST_CPUS) {
        index_children(&m, workload);
        makespan = simulate(&m, workload->tasks, length);
    }
    free(m.tasks);
    free(m.first_child);
    free(m.children);
    free(m.arrived);
    free(m.batch);
    return makespan;
}
