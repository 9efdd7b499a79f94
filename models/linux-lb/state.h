/* Tasks and run queues: the starting state, and how it changes with time. */
#ifndef LINUX_LB_STATE_H
#define LINUX_LB_STATE_H

#include "versions.h"

#include <virelay.h>

enum { CAPACITY = 1024, MOST_CPUS = 64, MOST_TASKS = 1024 };
/* Where a failure counter stops growing. In the kernel's integers, 11 halvings leave no load. */
enum { MOST_FAILURES = 15 };

enum { ROUND_CLOCK, KERNEL_CLOCK };

struct vr_state {
    int version, clock, rounds, tasks, cpus;
    bool active_balance, escalates;
    struct level level[LEVELS];
    vr_num now; /* in ms, as all times are */
    struct {
        vr_int *cpu;
        vr_num *util, *load; /* at nice 0, load is also the runnable average */
        vr_num *time;        /* on a CPU, so far */
    } task;
    /* By CPU, and derived from the tasks. */
    struct {
        vr_int *nr_running;
        vr_num *util, *load;
    } rq;
    /* By level and CPU. The last two are for the kernel clock. */
    struct {
        vr_int *nr_balance_failed;
        vr_bool *backed_off;
        vr_int *waited;
    } sd[LEVELS];
    /* What the queries and metrics look at. The balancer reads none of it. */
    struct {
        vr_bool lone_source;
        vr_bool *turned_away; /* by CPU: the idle-count test ended its last upper attempt */
        vr_num idle_time, migrations;
    } seen;
};

/* This version's entry in the table of differences. */
static int kernel(const vr_state *s, enum difference row) {
    return differences[row][s->version];
}

static int span_of(const struct level *level) {
    return level->groups * level->group_cpus;
}

/* The sum of `values` over those of the first `tasks` tasks that are on a CPU. */
static vr_num sum_on(const vr_state *s, int cpu, const vr_num *values, int tasks) {
    if (tasks == 0)
        return vr_as_num(0);
    return vr_add(sum_on(s, cpu, values, tasks - 1),
                  vr_ite(vr_eq(s->task.cpu[tasks - 1], cpu), values[tasks - 1], 0));
}

static void update_rq(vr_state *s, int cpu) {
    vr_set(s->rq.util[cpu], vr_min(CAPACITY, sum_on(s, cpu, s->task.util, s->tasks)));
    vr_set(s->rq.load[cpu], sum_on(s, cpu, s->task.load, s->tasks));
}

static void update_rqs(vr_state *s) {
    for (int cpu = 0; cpu < s->cpus; cpu++)
        update_rq(s, cpu);
}

static vr_bool is_idle(const vr_state *s, int cpu) {
    return vr_eq(s->rq.nr_running[cpu], 0);
}

/* The CPUs that are idle while a task waits for them. */
static vr_int wasted_cpus(const vr_state *s) {
    vr_int idle = vr_as_int(0);
    for (int cpu = 0; cpu < s->cpus; cpu++)
        vr_increase(idle, vr_count(is_idle(s, cpu)));
    return vr_max(0, vr_sub(idle, s->tasks < s->cpus ? s->cpus - s->tasks : 0));
}

/* Runs the tasks for 1 or 2 ms, sharing each CPU evenly. PELT's half-life of 32.768 ms leaves
 * 47/48 of an average after 1 ms, and 23/24 after 2. */
static void run_tasks(vr_state *s, int ms) {
    const vr_num gain = vr_div(ms, 48);
    const vr_num decay = vr_sub(1, gain);
    vr_increase(s->now, ms);
    vr_increase(s->seen.idle_time, vr_mul(ms, wasted_cpus(s)));
    for (int task = 0; task < s->tasks; task++) {
        const vr_int sharers = vr_at(s->rq.nr_running, s->cpus, s->task.cpu[task]);
        const vr_num share = vr_div(1, vr_max(1, sharers));
        vr_increase(s->task.time[task], vr_mul(ms, share));
        vr_set(s->task.util[task],
               vr_add(vr_mul(decay, s->task.util[task]), vr_mul(vr_mul(gain, CAPACITY), share)));
        vr_set(s->task.load[task],
               vr_add(vr_mul(decay, s->task.load[task]), vr_mul(gain, CAPACITY)));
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
    s->task.cpu = vr_array(vr_int, s->tasks);
    s->task.util = vr_array(vr_num, s->tasks);
    s->task.load = vr_array(vr_num, s->tasks);
    s->task.time = vr_array(vr_num, s->tasks);
    s->rq.nr_running = vr_array(vr_int, s->cpus);
    s->rq.util = vr_array(vr_num, s->cpus);
    s->rq.load = vr_array(vr_num, s->cpus);
    s->seen.turned_away = vr_array(vr_bool, s->cpus);
    for (int level = 0; level < LEVELS; level++) {
        s->sd[level].nr_balance_failed = vr_array(vr_int, s->cpus);
        s->sd[level].backed_off = vr_array(vr_bool, s->cpus);
        s->sd[level].waited = vr_array(vr_int, s->cpus);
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
    const vr_int first_cpu = follows ? s->task.cpu[task - 1] : vr_as_int(0);
    vr_set(s->task.cpu[task],
           vr_choose_int_near(vr_name("cpu[task]", task), first_cpu, s->cpus - 1,
                              task * s->cpus / s->tasks, vr_assuming("sorted") ? 0.7 : 0));
    const vr_num most_load =
        follows ? vr_ite(vr_eq(s->task.cpu[task], first_cpu), s->task.load[task - 1], CAPACITY)
                : vr_as_num(CAPACITY);
    const vr_key *util = vr_name("util[task]", task);
    const vr_key *load = vr_name("load[task]", task);
    /* What a file gives comes first, and bounds what it leaves open. */
    if (vr_workload_has("util") && !vr_workload_has("load")) {
        vr_set(s->task.util[task], vr_choose(util, 0, CAPACITY));
        vr_set(s->task.load[task], vr_choose(load, s->task.util[task], CAPACITY));
    } else {
        vr_set(s->task.load[task], vr_choose_near(load, 0, most_load, CAPACITY, 0.25));
        vr_set(s->task.util[task], vr_choose_near(util, 0, s->task.load[task], CAPACITY, 0.25));
    }
}

static void choose_failures(vr_state *s) {
    const bool always_forces = s->active_balance && !kernel(s, FORCES_ONLY_TASK);
    for (int level = 0; level < LEVELS; level++) {
        const int most = always_forces ? s->level[level].cache_nice_tries + 2 : MOST_FAILURES;
        for (int cpu = 0; cpu < s->cpus; cpu++)
            vr_set(s->sd[level].nr_balance_failed[cpu],
                   vr_choose_int_near(vr_name("failed[level][cpu]", level, cpu), 0, most, 0, 0.5));
    }
}

static void start(vr_state *s) {
    read_parameters(s);
    allocate(s);
    for (int task = 0; task < s->tasks; task++)
        choose_task(s, task);
    for (int cpu = 0; cpu < s->cpus; cpu++)
        for (int task = 0; task < s->tasks; task++)
            vr_increase(s->rq.nr_running[cpu], vr_count(vr_eq(s->task.cpu[task], cpu)));
    vr_assume("busy-start", vr_eq(wasted_cpus(s), 0));
    if (!vr_assuming("no-past-failures"))
        choose_failures(s);
    update_rqs(s);
}

#endif
