/* Work stealing without its policy: the workload, the costs, the queues and the query.
 *
 * Tasks form a dependency graph and carry thread labels. A CPU pays to start its first task and to
 * change threads. A task joins the queue of the CPU that enabled it. Time is measured in units of
 * the shortest length allowed. */
#ifndef WORK_STEALING_SYSTEM_H
#define WORK_STEALING_SYSTEM_H

#include <virelay.h>

struct vr_state {
    int tasks, cpus;
    int policy; /* a position among the words of the parameter */
    bool imported;
    double *length, *arrival; /* the arrivals are NULL unless a file gives them */
    int *first_queue;         /* where the task waits if it has no dependencies */
    const vr_labels *threads;
    double base_cost, highest_cost;
    vr_schedule *schedule;
};

/* clang-format off */
/* The parameters, given the words that `policy` takes and the first of them. */
#define WORK_STEALING_PARAMS(policies, first_policy)                                               \
    {"cpus", VR_INTEGER, "2", "processors", .least = "1", .most = "4096", .provable = 6},          \
    {"tasks", VR_INTEGER, "4", "tasks in the graph", .least = "1", .most = "1e8", .provable = 12,  \
     .shrinks = true},                                                                             \
    {"policy", VR_WORD, first_policy, "which task an idle CPU takes", .words = (policies)},        \
    {"k", VR_NUMBER, "0", "the most that the base switching cost can be", .least = "0"},           \
    {"c", VR_NUMBER, "1", "the dearest switch, as a multiple of the base cost", .least = "1"},     \
    {"switch-cost", VR_NUMBER, "any", "fixes the base cost, which for a file is otherwise 0",      \
     .least = "0", .unset = "any"},                                                                \
    {"graph", VR_WORD, "layered", "the shape of simulated graphs", .words = VR_GRAPH_SHAPES, .samples = true},      \
    {"lengths", VR_WORD, "uniform", "the distribution of simulated lengths",                       \
     .words = VR_DISTRIBUTIONS, .samples = true},                                                                   \
    {"mean", VR_NUMBER, "5", "the mean simulated length", .least = "1", .samples = true},                           \
    {"threads", VR_INTEGER, "4", "thread labels in simulated graphs", .least = "1", .samples = true}
/* clang-format on */

static double length(const vr_state *s, int task) {
    return s->length[task];
}

static double file_arrival(const vr_state *s, int task) {
    return s->arrival[task];
}

static double switch_cost(const vr_state *s, int previous, int task) {
    if (previous == VR_NONE)
        return s->base_cost;
    const double cost =
        vr_choose(vr_input("cost[task][task]", previous, task), s->base_cost, s->highest_cost);
    return vr_same_label(s->threads, previous, task) ? 0 : cost;
}

static int home_queue(const vr_state *s, int task, int enabler) {
    return enabler == VR_NONE ? s->first_queue[task] : enabler;
}

static double choose_base_cost(const vr_state *s) {
    if (vr_param_is_set("switch-cost"))
        return vr_param_num("switch-cost");
    return s->imported ? 0 : vr_choose(vr_name("base-cost"), 0, vr_param_num("k"));
}

static void choose_tasks(vr_state *s) {
    const vr_distribution lengths = (vr_distribution)vr_param_int("lengths");
    const double excess = vr_param_num("mean") - 1;
    const int shortest = s->imported ? 0 : 1;
    s->length = vr_array(double, s->tasks);
    s->arrival = vr_workload_has("arrival") ? vr_array(double, s->tasks) : NULL;
    s->first_queue = vr_array(int, s->tasks);
    for (int task = 0; task < s->tasks; task++) {
        s->length[task] = vr_choose_from(vr_name("length[task]", task), shortest, lengths, excess);
        if (s->arrival)
            s->arrival[task] = vr_choose_from(vr_name("arrival[task]", task), 0, VR_UNIFORM, 0);
        if (!s->imported)
            s->first_queue[task] = vr_choose_cpu(vr_name("first-queue[task]", task), s->cpus);
    }
}

static void start(vr_state *s) {
    s->imported = vr_workload_rows() > 0;
    if (s->imported && !vr_workload_has("length"))
        vr_refuse("the workload has no `length` column");
    s->tasks = s->imported ? vr_workload_rows() : vr_param_int("tasks");
    s->cpus = vr_param_int("cpus");
    s->policy = vr_param_int("policy");
    choose_tasks(s);
    s->threads = vr_choose_labels(s->tasks, vr_param_int("threads"));
    s->base_cost = choose_base_cost(s);
    s->highest_cost = vr_param_num("c") * s->base_cost;
    const vr_jobs jobs = {
        .tasks = s->tasks,
        .cpus = s->cpus,
        .graph = vr_choose_graph(s->tasks, (vr_graph_shape)vr_param_int("graph")),
        .interchangeable = true,
        .length = length,
        .arrival = s->arrival ? file_arrival : NULL,
        .switch_cost = s->imported && !vr_param_is_set("switch-cost") ? NULL : switch_cost,
        .queue = home_queue,
    };
    s->schedule = vr_schedule_jobs(s, &jobs);
}

/* For a policy: an idle CPU, and one with work of its own if there is any. */
static inline int idle_cpu_preferring_local_work(const vr_state *s) {
    vr_pick pick = vr_pick_begin(vr_name("cpu"));
    for (int cpu = 0; cpu < s->cpus; cpu++)
        if (vr_is_idle(s->schedule, cpu))
            vr_offer(&pick, cpu, true, vr_has_work(s->schedule, cpu) ? 0 : 1);
    return vr_picked(&pick);
}

static void measure(const vr_state *s) {
    vr_metric("makespan", vr_makespan(s->schedule));
}

static vr_answer makespan_ratio(const vr_state *s, const vr_state *ideal) {
    return vr_ratio(vr_makespan(s->schedule), vr_makespan(ideal->schedule));
}

static const vr_query queries[] = {
    {"makespan", VR_GREATEST, "the heuristic's makespan over the ideal's",
     .compare = makespan_ratio},
    {0},
};

static const vr_view views[] = {
    {VR_GRAPH, .title = "Task graph"},
    {VR_GANTT, .title = "Schedule", .x_label = "time"},
    {0},
};

/* Everything in the model but its name, its parameters and its algorithm. */
#define WORK_STEALING_SYSTEM .queries = queries, .views = views, .start = start, .measure = measure

#endif
