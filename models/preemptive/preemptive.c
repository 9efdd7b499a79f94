/* Preemptive priority scheduling on identical CPUs, with arrivals and deadlines. A job may stop and
 * resume on any CPU at no cost. */
#include <virelay.h>

enum { SRPT, EDF, FCFS };

struct vr_state {
    int tasks, cpus, policy;
    bool has_deadlines;
    double *arrival, *length, *deadline;
    vr_schedule *schedule;
};

static const vr_param params[] = {
    {"cpus", VR_INTEGER, "1", "identical CPUs", .least = "1", .most = "4096", .provable = 4},
    {"tasks", VR_INTEGER, "3", "jobs", .least = "1", .most = "1e7", .provable = 9, .shrinks = true},
    {"policy", VR_WORD, "srpt", "which jobs run", .words = "srpt|edf|fcfs"},
    {"shortest", VR_NUMBER, "1", "the shortest job allowed", .least = "0"},
    {"load", VR_NUMBER, "4/5", "the utilisation of simulated Poisson arrivals", .least = "1/1000",
     .samples = true},
    {"lengths", VR_WORD, "exponential", "the distribution of simulated lengths",
     .words = VR_DISTRIBUTIONS, .samples = true},
    {"mean", VR_NUMBER, "5", "the mean simulated length", .least = "1/1000", .samples = true},
    {"slack", VR_NUMBER, "10",
     "how long a simulated job can wait and meet its deadline, on average", .least = "0",
     .samples = true},
    {0},
};

/* The policy: the jobs of least rank run. */
static double rank(const vr_state *s, int job, double left) {
    if (s->policy == SRPT)
        return left;
    return s->policy == EDF ? s->deadline[job] : s->arrival[job];
}

static double arrival(const vr_state *s, int job) {
    return s->arrival[job];
}

static double length(const vr_state *s, int job) {
    return s->length[job];
}

static double deadline(const vr_state *s, int job) {
    return s->deadline[job];
}

/* Jobs are numbered in order of arrival, and the first arrives at time 0. */
static void choose_jobs(vr_state *s) {
    const vr_distribution lengths = (vr_distribution)vr_param_int("lengths");
    const double shortest = vr_param_num("shortest");
    const double mean = vr_param_num("mean");
    const double gap = mean / (vr_param_num("load") * s->cpus);
    if (mean < shortest)
        vr_refuse("the `mean` length is less than the `shortest`");
    s->arrival[0] = vr_choose(vr_name("arrival[task]", 0), 0, 0);
    for (int job = 0; job < s->tasks; job++) {
        if (job > 0)
            s->arrival[job] = vr_choose_from(vr_name("arrival[task]", job), s->arrival[job - 1],
                                             VR_EXPONENTIAL, gap);
        s->length[job] =
            vr_choose_from(vr_name("length[task]", job), shortest, lengths, mean - shortest);
    }
}

/* An input, so that a rival that needs deadlines can have them when the heuristic does not. */
static void choose_deadlines(vr_state *s) {
    const double slack = vr_param_num("slack");
    for (int job = 0; job < s->tasks; job++)
        s->deadline[job] = vr_choose_from(vr_input("deadline[task]", job),
                                          s->arrival[job] + s->length[job], VR_EXPONENTIAL, slack);
}

/* A file's jobs may be in any order, take no time, or have deadlines that nothing could meet. */
static void read_jobs(vr_state *s) {
    if (!vr_workload_has("length"))
        vr_refuse("the workload has no `length` column");
    if (s->has_deadlines && !vr_workload_has("deadline"))
        vr_refuse("the workload has no `deadline` column, which policy=edf and the query "
                  "`deadlines` need");
    const bool has_arrivals = vr_workload_has("arrival");
    for (int job = 0; job < s->tasks; job++) {
        if (has_arrivals)
            s->arrival[job] = vr_choose_from(vr_name("arrival[task]", job), 0, VR_UNIFORM, 0);
        s->length[job] = vr_choose_from(vr_name("length[task]", job), 0, VR_UNIFORM, 0);
        if (s->has_deadlines)
            s->deadline[job] = vr_choose_from(vr_name("deadline[task]", job), 0, VR_UNIFORM, 0);
    }
}

static void start(vr_state *s) {
    const bool from_file = vr_workload_rows() > 0;
    s->tasks = from_file ? vr_workload_rows() : vr_param_int("tasks");
    s->cpus = vr_param_int("cpus");
    s->policy = vr_param_int("policy");
    s->has_deadlines = s->policy == EDF || vr_asking("deadlines") || vr_workload_has("deadline");
    s->arrival = vr_array(double, s->tasks);
    s->length = vr_array(double, s->tasks);
    s->deadline = vr_array(double, s->tasks);
    if (from_file)
        read_jobs(s);
    else
        choose_jobs(s);
    if (!from_file && s->has_deadlines)
        choose_deadlines(s);
    const vr_jobs jobs = {
        .tasks = s->tasks,
        .cpus = s->cpus,
        .cost = vr_asking("deadlines") ? VR_MAX_LATENESS : VR_MEAN_RESPONSE,
        .length = length,
        .arrival = arrival,
        .deadline = s->has_deadlines ? deadline : NULL,
        .preemptive_rank = rank,
    };
    s->schedule = vr_schedule_jobs(s, &jobs);
}

static void measure(const vr_state *s) {
    vr_metric("response", vr_mean_response(s->schedule));
    vr_metric("makespan", vr_makespan(s->schedule));
    if (s->has_deadlines) {
        vr_metric("missed", vr_missed_deadlines(s->schedule));
        vr_metric("max-lateness", vr_max_lateness(s->schedule));
    }
}

static vr_answer response_ratio(const vr_state *s, const vr_state *ideal) {
    return vr_ratio(vr_mean_response(s->schedule), vr_mean_response(ideal->schedule));
}

static vr_answer meets_deadlines(const vr_state *s, const vr_state *ideal) {
    return vr_claim(vr_missed_deadlines(s->schedule) == 0 ||
                    vr_missed_deadlines(ideal->schedule) > 0);
}

static const vr_query queries[] = {
    {"response", VR_GREATEST, "the mean time from arrival to completion, over the ideal's",
     .compare = response_ratio},
    {"deadlines", VR_HOLDS, "every deadline is met if the ideal meets them all",
     .compare = meets_deadlines, .settings = "policy=edf"},
    {0},
};

static const vr_view views[] = {{VR_GANTT, .title = "Schedule", .x_label = "time"}, {0}};

VR_MODEL(.name = "preemptive", .summary = "Preemptive SRPT and EDF, with arrivals and deadlines",
         .params = params, .queries = queries, .views = views, .start = start, .measure = measure);
