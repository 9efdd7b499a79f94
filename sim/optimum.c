/* The best list schedule. The search lists each candidate once, in order of start time. */
#include "sim/optimum.h"

#include <math.h>

typedef struct search {
    const vr_job_table *table;
    int cpus;
    bool cpus_alike;
    double speed[VR_SEARCH_JOBS], total_speed;
    double cheapest[VR_SEARCH_JOBS];   /* the least that each job can hold a CPU */
    double least_work[VR_SEARCH_JOBS]; /* the same, times that CPU's speed */
    double completion[VR_SEARCH_JOBS];
    double free_at[VR_SEARCH_JOBS];
    int last_job[VR_SEARCH_JOBS];
    uint32_t placed;
    vr_sequence current, *best;
    double best_cost;
    long nodes;
} search;

/* What the job placed last asks of the next one. */
typedef struct frontier {
    double start;
    int least_cpu; /* for a job that starts at the same time */
    int cpus_used;
} frontier;

static double larger(double a, double b) {
    return a > b ? a : b;
}

double vr_table_cost(const vr_job_table *table, const double *completion) {
    const int tasks = table->jobs / table->stages;
    double greatest = -INFINITY;
    double total = 0;
    for (int task = 0; task < tasks; task++) {
        const double time = completion[(task + 1) * table->stages - 1] - table->origin[task];
        greatest = larger(greatest, time);
        total += table->is_weighted ? table->weight[task] * time : time;
    }
    return table->cost == VR_MAKESPAN || table->cost == VR_MAX_LATENESS ? greatest : total / tasks;
}

static double ready_time(const search *s, const double *completion, int job) {
    double ready = s->table->arrival[job];
    for (uint32_t rest = s->table->parents[job]; rest; rest &= rest - 1)
        ready = larger(ready, completion[__builtin_ctz(rest)]);
    return ready;
}

/* No way of finishing costs less. With every job placed, this is the cost. */
static double cost_bound(const search *s, double now) {
    const vr_job_table *table = s->table;
    double first_free = INFINITY;
    double work = 0;
    for (int cpu = 0; cpu < s->cpus; cpu++) {
        first_free = fmin(first_free, larger(now, s->free_at[cpu]));
        work += larger(now, s->free_at[cpu]) * s->speed[cpu];
    }
    double completion[VR_SEARCH_JOBS] = {0};
    for (int job = 0; job < table->jobs; job++) {
        completion[job] = s->completion[job];
        if (!(s->placed >> job & 1)) {
            completion[job] = larger(first_free, ready_time(s, completion, job)) +
                              s->cheapest[job] + table->block[job];
            work += s->least_work[job];
        }
    }
    const double cost = vr_table_cost(table, completion);
    return table->cost == VR_MAKESPAN ? larger(cost, work / s->total_speed) : cost;
}

static void extend(search *s, int depth, frontier at);

static void place(search *s, int depth, frontier at, int job, int cpu) {
    const vr_job_table *table = s->table;
    const double free_at = s->free_at[cpu];
    const int previous = s->last_job[cpu];
    const double start = larger(free_at, ready_time(s, s->completion, job));
    const double duration =
        table->switch_cost[previous + 1][job] + table->length[job] / s->speed[cpu];
    if (start < at.start || (start == at.start && cpu < at.least_cpu))
        return;
    s->current.job[depth] = job;
    s->current.cpu[depth] = cpu;
    s->free_at[cpu] = start + duration;
    s->completion[job] = start + duration + table->block[job];
    s->last_job[cpu] = job;
    s->placed ^= 1U << job;
    extend(s, depth + 1,
           (frontier){start, duration > 0 ? cpu : 0, at.cpus_used + (cpu == at.cpus_used)});
    s->placed ^= 1U << job;
    s->last_job[cpu] = previous;
    s->free_at[cpu] = free_at;
}

static void extend(search *s, int depth, frontier at) {
    const vr_job_table *table = s->table;
    const bool spent = table->jobs > VR_OPTIMUM_JOBS && ++s->nodes > VR_NODES_WHEN_INCOMPLETE;
    const double bound = cost_bound(s, at.start);
    if (spent || bound >= s->best_cost)
        return;
    if (depth == table->jobs) {
        s->best_cost = bound;
        *s->best = s->current;
        return;
    }
    /* Alike, CPUs are first used in order, and a fresh one is the best guess; else the fastest is.
     */
    const int last = s->cpus_alike && at.cpus_used < s->cpus ? at.cpus_used : s->cpus - 1;
    for (int job = 0; job < table->jobs; job++)
        if (!(s->placed >> job & 1) && (table->parents[job] & ~s->placed) == 0)
            for (int i = 0; i <= last; i++)
                place(s, depth, at, job, s->cpus_alike ? last - i : i);
}

double vr_best_sequence(const vr_job_table *table, vr_sequence *best) {
    search s = {.table = table, .best = best, .best_cost = INFINITY};
    s.cpus = table->cpus < table->jobs ? table->cpus : table->jobs;
    s.cpus_alike = table->speed[0] == table->speed[s.cpus - 1];
    for (int cpu = 0; cpu < s.cpus; cpu++) {
        s.speed[cpu] = table->speed[cpu] > 0 ? table->speed[cpu] : 1;
        s.total_speed += s.speed[cpu];
    }
    for (int job = 0; job < table->jobs; job++) {
        double cheapest = table->switch_cost[0][job];
        for (int previous = 0; previous < table->jobs; previous++)
            if (previous != job)
                cheapest = fmin(cheapest, table->switch_cost[previous + 1][job]);
        s.cheapest[job] = cheapest + table->length[job] / s.speed[0];
        s.least_work[job] = cheapest * s.speed[s.cpus - 1] + table->length[job];
        s.last_job[job] = VR_NONE;
        /* Legal, in case the search is cut short before it finds anything. */
        best->job[job] = job;
        best->cpu[job] = job % s.cpus;
    }
    extend(&s, 0, (frontier){0});
    return s.best_cost;
}
