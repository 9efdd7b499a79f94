/* Everything in the model but the policy: parameters, assumptions, queries and what is shown. */
#ifndef LINUX_LB_SYSTEM_H
#define LINUX_LB_SYSTEM_H

#include "clocks.h"

/* clang-format off */
static const vr_param params[] = {
    {"version", VR_WORD, "6.8", "the kernel", .words = VERSION_NAMES},
    {"tasks", VR_INTEGER, "5", "tasks, all always runnable", .least = "1", .most = "1024",
     .provable = 6},
    {"rounds", VR_INTEGER, "4", "rounds of 4 ms", .least = "1", .most = "1e6", .provable = 4},
    {"groups", VR_INTEGER, "2", "groups in the upper domain", .least = "2", .most = "32",
     .provable = 3},
    {"cpus-per-group", VR_INTEGER, "2", "CPUs in each of them", .least = "2", .most = "32",
     .provable = 2},
    {"topology", VR_WORD, "C", "groups are cache clusters (C) or cores of hardware threads (S)",
     .words = TOPOLOGY_NAMES},
    {"prefer-sibling", VR_YES_NO, "yes", .help = "SD_PREFER_SIBLING at the upper level"},
    {"active-balance", VR_YES_NO, "yes", .help = "repeated failures force a migration"},
    {"escalate", VR_YES_NO, "yes", .help = "failures let larger tasks move"},
    {"clock", VR_WORD, "round", "every CPU balances in every round, or at the kernel's intervals",
     .words = "round|kernel"},
    {0},
};
/* clang-format on */

static const vr_assumption assumptions[] = {
    {"no-past-failures", .help = "every failure counter starts at 0"},
    {"sorted", "tasks are numbered by starting CPU and then load, which loses no behaviour",
     .off = true},
    {"settled", "the lower level has settled: it moves no task", .off = true},
    {"busy-start", "at the start, no CPU is idle while a task waits", .off = true},
    {"in-order", "CPUs act in numerical order", .off = true},
    {"victim", "the last task waits whenever it shares a CPU, and is forced to move first",
     .off = true},
    {0},
};

static int steps(const vr_state *s) {
    return s->rounds;
}

static vr_answer time_ratio(const vr_state *s) {
    double least = s->task.time[0];
    double most = s->task.time[0];
    for (int task = 1; task < s->tasks; task++) {
        least = fmin(least, s->task.time[task]);
        most = fmax(most, s->task.time[task]);
    }
    return vr_ratio(least, most);
}

static vr_answer no_cpu_wasted(const vr_state *s) {
    return vr_claim(wasted_cpus(s) == 0);
}

static vr_answer nobody_turned_away(const vr_state *s) {
    for (int cpu = 0; cpu < s->cpus; cpu++)
        if (is_idle(s, cpu) && s->seen.turned_away[cpu])
            return vr_claim(false);
    return vr_claim(true);
}

static vr_answer no_lone_source(const vr_state *s) {
    return vr_claim(!s->seen.lone_source);
}

static const vr_query queries[] = {
    {"work-conserving", VR_HOLDS, "after the last round, no CPU is idle while a task waits",
     no_cpu_wasted, .settings = "rounds=3", .assumes = "sorted"},
    {"fairness", VR_LEAST, "the least CPU time of a task over the greatest", time_ratio,
     .settings = "rounds=1", .assumes = "sorted"},
    {"idle-difference", VR_HOLDS,
     "no CPU ends idle because the idle-count test kept it from a waiting task", nobody_turned_away,
     .settings = "rounds=3", .assumes = "sorted"},
    {"lone-source", VR_INVARIANT, "a CPU with one task is never the source for the kind UTIL",
     no_lone_source, .assumes = "sorted"},
    {0},
};

static void show(const vr_state *s) {
    vr_show(vr_name("ms"), s->now);
    for (int cpu = 0; cpu < s->cpus; cpu++)
        vr_show(vr_name("queue[cpu]", cpu), s->rq.nr_running[cpu]);
    for (int task = 0; task < s->tasks; task++) {
        vr_show(vr_name("on[task]", task), s->task.cpu[task]);
        vr_show(vr_name("time[task]", task), s->task.time[task]);
    }
    for (int level = 0; level < LEVELS; level++)
        for (int cpu = 0; cpu < s->cpus; cpu++)
            vr_show(vr_name("failures[level][cpu]", level, cpu),
                    s->sd[level].nr_balance_failed[cpu]);
}

static void measure(const vr_state *s) {
    const vr_answer times = time_ratio(s);
    vr_metric("idle-at-end", wasted_cpus(s));
    vr_metric("idle-time", s->seen.idle_time);
    vr_metric("migrations", s->seen.migrations);
    vr_metric("least-time", times.numerator);
    vr_metric("most-time", times.denominator);
}

static void carry_domain(vr_state *s, int level, int cpu) {
    vr_carry_int(vr_name("sd-failed[level][cpu]", level, cpu), s->sd[level].nr_balance_failed[cpu],
                 0, MOST_FAILURES);
    if (s->clock == ROUND_CLOCK)
        return;
    vr_carry(vr_name("sd-backed-off[level][cpu]", level, cpu), s->sd[level].backed_off[cpu]);
    vr_carry_int(vr_name("sd-waited[level][cpu]", level, cpu), s->sd[level].waited[cpu], 0,
                 busy_interval(s, 2 * span_of(&s->level[level])) - 1);
}

static void carry(vr_state *s) {
    vr_carry(vr_name("now"), s->now);
    vr_carry(vr_name("lone-source"), s->seen.lone_source);
    vr_carry(vr_name("idle-so-far"), s->seen.idle_time);
    vr_carry(vr_name("migrations-so-far"), s->seen.migrations);
    for (int task = 0; task < s->tasks; task++) {
        vr_carry_int(vr_name("task-cpu[task]", task), s->task.cpu[task], 0, s->cpus - 1);
        vr_carry(vr_name("task-util[task]", task), s->task.util[task]);
        vr_carry(vr_name("task-load[task]", task), s->task.load[task]);
        vr_carry(vr_name("task-time[task]", task), s->task.time[task]);
    }
    for (int cpu = 0; cpu < s->cpus; cpu++) {
        vr_carry_int(vr_name("rq-tasks[cpu]", cpu), s->rq.nr_running[cpu], 0, s->tasks);
        vr_carry(vr_name("rq-util[cpu]", cpu), s->rq.util[cpu]);
        vr_carry(vr_name("rq-load[cpu]", cpu), s->rq.load[cpu]);
        vr_carry(vr_name("turned-away[cpu]", cpu), s->seen.turned_away[cpu]);
        for (int level = 0; level < LEVELS; level++)
            carry_domain(s, level, cpu);
    }
}

static const vr_view views[] = {
    {VR_LANES, "Where each task is", "on", "ms", "time (ms)", .y_label = "CPU"},
    {VR_STAIRS, "Run queues", "queue", "ms", "time (ms)", .y_label = "tasks"},
    {VR_CURVES, "CPU time received", "time", "ms", "time (ms)", .y_label = "ms"},
    {0},
};

/* Everything in the model but its name and summary. */
#define LINUX_LB_SYSTEM                                                                            \
    .params = params, .assumptions = assumptions, .queries = queries, .views = views,              \
    .start = start, .steps = steps, .algorithm = play, .show = show, .measure = measure,           \
    .carry = carry

#endif
