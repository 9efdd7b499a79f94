/* One processor and tasks that block, without the policy.
 *
 * A task is `steps` pairs of a running period, which is never interrupted, and a blocking period.
 * It completes when its last blocking period ends. Time is measured in units of the shortest
 * running period allowed, so `alpha` is the longest block over the shortest run. */
#ifndef SRPT_SYSTEM_H
#define SRPT_SYSTEM_H

#include <virelay.h>

/* A job is one running period: period j % steps of task j / steps. */
struct vr_state {
    int tasks, steps;
    int policy; /* a position among the words of the parameter */
    double *run, *block;
    double *remaining; /* the task's running time from this job on */
    double *arrival;   /* by task */
    vr_schedule *schedule;
};

/* clang-format off */
/* The parameters, given the words that `policy` takes and the first of them. */
#define SRPT_PARAMS(policies, first_policy)                                                        \
    {"tasks", VR_INTEGER, "3", "tasks", .least = "1", .most = "1e7", .provable = 7,                \
     .shrinks = true},                                                                             \
    {"steps", VR_INTEGER, "2", "running periods per task, each followed by a block", .least = "1", \
     .most = "100", .provable = 4},                                                                \
    {"alpha", VR_NUMBER, "1", "the longest block, in shortest runs", .least = "0", .unset = "inf"},\
    {"finished", VR_INTEGER, "1", "for `deadline`: the tasks that the heuristic has finished",     \
     .least = "0"},                                                                                \
    {"policy", VR_WORD, first_policy, "which ready task runs next", .words = (policies)},          \
    {"load", VR_NUMBER, "none", "simulates Poisson arrivals at this utilisation",                  \
     .least = "1/1000", .unset = "none"},                                                          \
    {"lengths", VR_WORD, "exponential", "the distribution of simulated running periods",           \
     .words = VR_DISTRIBUTIONS, .samples = true},                                                                   \
    {"mean", VR_NUMBER, "5", "the mean simulated running period", .least = "1/1000", .samples = true},              \
    {"shortest", VR_NUMBER, "1", "the shortest running period allowed", .least = "0"}
/* clang-format on */

static double run_time(const vr_state *s, int job) {
    return s->run[job];
}

static double block_time(const vr_state *s, int job) {
    return s->block[job];
}

static double arrival_time(const vr_state *s, int job) {
    return s->arrival[job / s->steps];
}

static double remaining_time(const vr_state *s, int job) {
    return s->remaining[job];
}

static void choose_periods(vr_state *s) {
    const vr_distribution lengths = (vr_distribution)vr_param_int("lengths");
    const double shortest = vr_param_num("shortest");
    const double mean = vr_param_num("mean");
    const bool capped = vr_param_is_set("alpha");
    const double alpha = capped ? vr_param_num("alpha") : 0;
    for (int job = 0; job < s->tasks * s->steps; job++) {
        const int task = job / s->steps;
        const int step = job % s->steps;
        s->run[job] = vr_choose_from(vr_name("length[task][step]", task, step), shortest, lengths,
                                     mean - shortest);
        const vr_key *block = vr_name("block[task][step]", task, step);
        const double time =
            capped ? vr_choose(block, 0, alpha) : vr_choose_from(block, 0, lengths, mean);
        if (!capped || alpha > 0)
            s->block[job] = time;
    }
}

/* The columns of a file: a job log has only `length`, for tasks of one period. */
static const char *const run_columns[] = {"length[task]", "length2[task]", "length3[task]",
                                          "length4[task]"};
static const char *const block_columns[] = {"block[task]", "block2[task]", "block3[task]",
                                            "block4[task]"};
enum { MOST_STEPS_IN_FILE = sizeof run_columns / sizeof *run_columns };

static int steps_in_file(void) {
    int steps = 0;
    while (steps < MOST_STEPS_IN_FILE && vr_workload_has(run_columns[steps]))
        steps++;
    if (steps == 0)
        vr_refuse("the workload has no `length` column");
    return steps;
}

static double read_column(const char *column, int task) {
    return vr_workload_has(column) ? vr_choose_from(vr_name(column, task), 0, VR_UNIFORM, 0) : 0;
}

static void read_periods(vr_state *s) {
    for (int job = 0; job < s->tasks * s->steps; job++) {
        s->run[job] = read_column(run_columns[job % s->steps], job / s->steps);
        s->block[job] = read_column(block_columns[job % s->steps], job / s->steps);
    }
    for (int task = 0; task < s->tasks; task++)
        s->arrival[task] = read_column("arrival[task]", task);
}

static void choose_arrivals(vr_state *s) {
    const double mean_gap = s->steps * vr_param_num("mean") / vr_param_num("load");
    for (int task = 1; task < s->tasks; task++)
        s->arrival[task] = s->arrival[task - 1] +
                           vr_choose_from(vr_name("gap[task]", task), 0, VR_EXPONENTIAL, mean_gap);
}

static void add_up_remaining(vr_state *s) {
    for (int job = s->tasks * s->steps - 1; job >= 0; job--) {
        const bool is_last = job % s->steps == s->steps - 1;
        s->remaining[job] = is_last ? s->run[job] : s->run[job] + s->remaining[job + 1];
    }
}

static void start(vr_state *s) {
    const bool imported = vr_workload_rows() > 0;
    const bool arrive = imported ? vr_workload_has("arrival") : vr_param_is_set("load");
    s->tasks = imported ? vr_workload_rows() : vr_param_int("tasks");
    s->steps = imported ? steps_in_file() : vr_param_int("steps");
    s->policy = vr_param_int("policy");
    const long job_count = (long)s->tasks * s->steps;
    s->run = vr_array(double, job_count);
    s->block = vr_array(double, job_count);
    s->remaining = s->steps == 1 ? s->run : vr_array(double, job_count);
    s->arrival = vr_array(double, s->tasks);
    (imported ? read_periods : choose_periods)(s);
    if (arrive && !imported)
        choose_arrivals(s);
    add_up_remaining(s);
    const vr_jobs jobs = {
        .tasks = s->tasks,
        .stages = s->steps,
        .cpus = 1,
        .cost = VR_MEAN_COMPLETION,
        .interchangeable = !arrive,
        .length = run_time,
        .block = block_time,
        .arrival = arrive ? arrival_time : NULL,
        .rank = remaining_time,
    };
    s->schedule = vr_schedule_jobs(s, &jobs);
}

static double mean_response(const vr_state *s) {
    double arrivals = 0;
    for (int task = 0; task < s->tasks; task++)
        arrivals += s->arrival[task];
    return vr_mean_completion(s->schedule) - arrivals / s->tasks;
}

static void measure(const vr_state *s) {
    vr_metric("completion", vr_mean_completion(s->schedule));
    vr_metric("response", mean_response(s));
    vr_metric("makespan", vr_makespan(s->schedule));
}

static vr_answer completion_ratio(const vr_state *s, const vr_state *ideal) {
    return vr_ratio(mean_response(s), mean_response(ideal));
}

static int finished_by(const vr_state *s, double deadline) {
    int count = 0;
    for (int task = 0; task < s->tasks; task++)
        count += vr_completion(s->schedule, task) <= deadline;
    return count;
}

static vr_answer finished_by_ideal(const vr_state *s, const vr_state *ideal) {
    const double deadline = vr_choose(vr_name("deadline"), 0, vr_makespan(s->schedule));
    vr_assume("finished", finished_by(s, deadline) == vr_param_int("finished"));
    return vr_value(finished_by(ideal, deadline));
}

static const vr_assumption assumptions[] = {
    {"finished", .help = "by the deadline, the heuristic has finished exactly `finished` tasks"},
    {0},
};

static const vr_query queries[] = {
    {"completion", VR_GREATEST,
     "the heuristic's mean time from arrival to completion over the ideal's",
     .compare = completion_ratio},
    {"deadline", VR_GREATEST, "the tasks that the ideal finishes by a deadline",
     .compare = finished_by_ideal},
    {0},
};

static const vr_view views[] = {
    {VR_GANTT, .title = "Schedule", .x_label = "time"},
    {0},
};

/* Everything in the model but its name, its parameters and its algorithm. */
#define SRPT_SYSTEM                                                                                \
    .assumptions = assumptions, .queries = queries, .views = views, .start = start,                \
    .measure = measure

#endif
