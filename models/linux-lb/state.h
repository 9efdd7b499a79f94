/* Tasks and run queues: the starting state, and how it changes with time. */
#ifndef LINUX_LB_STATE_H
#define LINUX_LB_STATE_H

#include "versions.h"

#include <math.h>
#include <virelay.h>

enum { CAPACITY = 1024, MOST_CPUS = 64, MOST_TASKS = 1024 };
/* Where a failure counter stops growing. In the kernel's integers, 11 halvings leave no load. */
enum { MOST_FAILURES = 15 };

enum { ROUND_CLOCK, KERNEL_CLOCK };

struct vr_state {
    int version, clock, rounds, tasks, cpus;
    bool active_balance, escalates;
    struct level level[LEVELS];
    double now; /* in ms, as all times are */
    struct {
        int *cpu;
        double *util, *load; /* at nice 0, load is also the runnable average */
        double *time;        /* on a CPU, so far */
    } task;
    /* By CPU, and derived from the tasks. */
    struct {
        int *nr_running;
        double *util, *load;
    } rq;
    /* By level and CPU. The last two are for the kernel clock. */
    struct {
        int *nr_balance_failed;
        bool *backed_off;
        int *waited;
    } sd[LEVELS];
    /* What the queries and metrics look at. The balancer reads none of it. */
    struct {
        bool lone_source;
        bool *turned_away; /* by CPU: the idle-count test ended its last upper attempt */
        double idle_time, migrations;
    } seen;
};

static inline int min_int(int a, int b) {
    return a <= b ? a : b;
}

static inline int max_int(int a, int b) {
    return a <= b ? b : a;
}

/* This version's entry in the table of differences. */
static int kernel(const vr_state *s, enum difference row) {
    return differences[row][s->version];
}

static int span_of(const struct level *level) {
    return level->groups * level->group_cpus;
}

/* The sum of `values` over those of the first `tasks` tasks that are on a CPU. */
static double sum_on(const vr_state *s, int cpu, const double *values, int tasks) {
    double sum = 0;
    for (int task = 0; task < tasks; task++)
        sum += s->task.cpu[task] == cpu ? values[task] : 0;
    return sum;
}

static void update_rq(vr_state *s, int cpu) {
    s->rq.util[cpu] = fmin(CAPACITY, sum_on(s, cpu, s->task.util, s->tasks));
    s->rq.load[cpu] = sum_on(s, cpu, s->task.load, s->tasks);
}

static void update_rqs(vr_state *s) {
    for (int cpu = 0; cpu < s->cpus; cpu++)
        update_rq(s, cpu);
}

static bool is_idle(const vr_state *s, int cpu) {
    return s->rq.nr_running[cpu] == 0;
}

/* The CPUs that are idle while a task waits for them. */
static int wasted_cpus(const vr_state *s) {
    int idle = 0;
    for (int cpu = 0; cpu < s->cpus; cpu++)
        idle += is_idle(s, cpu);
    return max_int(0, idle - (s->tasks < s->cpus ? s->cpus - s->tasks : 0));
}

/* Runs the tasks for 1 or 2 ms, sharing each CPU evenly. PELT's half-life of 32.768 ms leaves
 * 47/48 of an average after 1 ms, and 23/24 after 2. */
static void run_tasks(vr_state *s, int ms) {
    const double gain = ms / 48.0;
    const double decay = 1 - gain;
    s->now += ms;
    s->seen.idle_time += ms * wasted_cpus(s);
    for (int task = 0; task < s->tasks; task++) {
        const int sharers = s->rq.nr_running[s->task.cpu[task]];
        const double share = 1.0 / max_int(1, sharers);
        s->task.time[task] += ms * share;
        s->task.util[task] = decay * s->task.util[task] + gain * CAPACITY * share;
        s->task.load[task] = decay * s->task.load[task] + gain * CAPACITY;
    }
    update_rqs(s);
}

static void read_parameters(vr_state *s) {
    const int topology = vr_param_int("topology");
    const int groups = vr_param_int("groups");
    const int group_cpus = vr_param_int("cpus-per-group");
    s->version = vr_param_int("version");
    s->clock = vr_param_int("clock");
    s->rounds = vr_param_int("rounds");
    s->tasks = vr_workload_rows() > 0 ? vr_workload_rows() : vr_param_int("tasks");
    s->cpus = groups * group_cpus;
    s->active_balance = vr_param_yes("active-balance");
    s->escalates = vr_param_yes("escalate");
    s->level[LOWER] = lower_level(topology, group_cpus);
    s->level[UPPER] = upper_level(s->version, topology, groups, group_cpus);
    s->level[UPPER].prefers_sibling = vr_param_yes("prefer-sibling");
    if (s->cpus > MOST_CPUS)
        vr_refuse("%d groups of %d make %d CPUs, and the most is %d", groups, group_cpus, s->cpus,
                  MOST_CPUS);
    if (s->tasks > MOST_TASKS)
        vr_refuse("the workload has %d tasks, and the most is %d", s->tasks, MOST_TASKS);
    if (vr_workload_rows() > 0 && !vr_workload_has("cpu") && !vr_workload_has("util") &&
        !vr_workload_has("load"))
        vr_refuse("the workload has none of the columns `cpu`, `util` and `load`");
}

static void allocate(vr_state *s) {
    s->task.cpu = vr_array(int, s->tasks);
    s->task.util = vr_array(double, s->tasks);
    s->task.load = vr_array(double, s->tasks);
    s->task.time = vr_array(double, s->tasks);
    s->rq.nr_running = vr_array(int, s->cpus);
    s->rq.util = vr_array(double, s->cpus);
    s->rq.load = vr_array(double, s->cpus);
    s->seen.turned_away = vr_array(bool, s->cpus);
    for (int level = 0; level < LEVELS; level++) {
        s->sd[level].nr_balance_failed = vr_array(int, s->cpus);
        s->sd[level].backed_off = vr_array(bool, s->cpus);
        s->sd[level].waited = vr_array(int, s->cpus);
    }
}

/* With `victim`, the last task never runs while another could, and is the first to be forced away.
 */
static bool is_victim(const vr_state *s, int task) {
    return task == s->tasks - 1 && vr_assuming("victim");
}

/* No rule looks at a task's number, so numbering the tasks by CPU, and within one by load, loses
 * no behaviour. A file's tasks and the victim are not interchangeable, and keep their numbers. */
static bool follows_previous(const vr_state *s, int task) {
    return task > 0 && vr_assuming("sorted") && vr_workload_rows() == 0 && !is_victim(s, task);
}

static void choose_task(vr_state *s, int task) {
    const bool follows = follows_previous(s, task);
    const int first_cpu = follows ? s->task.cpu[task - 1] : 0;
    s->task.cpu[task] =
        vr_choose_int_near(vr_name("cpu[task]", task), first_cpu, s->cpus - 1,
                           task * s->cpus / s->tasks, vr_assuming("sorted") ? 0.7 : 0);
    const double most_load =
        follows && s->task.cpu[task] == first_cpu ? s->task.load[task - 1] : CAPACITY;
    const vr_key *util = vr_name("util[task]", task);
    const vr_key *load = vr_name("load[task]", task);
    /* What a file gives comes first, and bounds what it leaves open. */
    if (vr_workload_has("util") && !vr_workload_has("load")) {
        s->task.util[task] = vr_choose(util, 0, CAPACITY);
        s->task.load[task] = vr_choose(load, s->task.util[task], CAPACITY);
    } else {
        s->task.load[task] = vr_choose_near(load, 0, most_load, CAPACITY, 0.25);
        s->task.util[task] = vr_choose_near(util, 0, s->task.load[task], CAPACITY, 0.25);
    }
}

static void choose_failures(vr_state *s) {
    const bool always_forces = s->active_balance && !kernel(s, FORCES_ONLY_TASK);
    for (int level = 0; level < LEVELS; level++) {
        const int most = always_forces ? s->level[level].cache_nice_tries + 2 : MOST_FAILURES;
        for (int cpu = 0; cpu < s->cpus; cpu++)
            s->sd[level].nr_balance_failed[cpu] =
                vr_choose_int_near(vr_name("failed[level][cpu]", level, cpu), 0, most, 0, 0.5);
    }
}

static void start(vr_state *s) {
    read_parameters(s);
    allocate(s);
    for (int task = 0; task < s->tasks; task++)
        choose_task(s, task);
    for (int cpu = 0; cpu < s->cpus; cpu++)
        for (int task = 0; task < s->tasks; task++)
            s->rq.nr_running[cpu] += s->task.cpu[task] == cpu;
    vr_assume("busy-start", wasted_cpus(s) == 0);
    if (!vr_assuming("no-past-failures"))
        choose_failures(s);
    update_rqs(s);
}

#endif
