/* Schedules that call themselves interchangeable, with the twist that the parameter `twist` names.
 * A comment marks the line that a report should name. */
#include <virelay.h>

#include <string.h>

enum { MOST_TASKS = 7 };

struct vr_state {
    const char *twist;
    int tasks, cpus;
    vr_num length[MOST_TASKS], pair[MOST_TASKS][MOST_TASKS];
    vr_num penalty;
    vr_int turn;
    vr_schedule *schedule;
};

static bool has(const vr_state *s, const char *twist) {
    return strcmp(s->twist, twist) == 0;
}

static vr_num length(const vr_state *s, int task) {
    return s->length[task];
}

static vr_num rank(const vr_state *s, int task) {
    return vr_ite(vr_gt(s->length[task], 9), s->penalty, 0);
}

static vr_num switch_cost(const vr_state *s, int previous, int task) {
    if (previous == VR_NONE)
        return vr_as_num(0);
    return previous < task ? s->pair[previous][task] : s->pair[task][previous];
}

static vr_int queue(const vr_state *s, int task, vr_int enabler) {
    (void)enabler;
    if (has(s, "moving-queues"))
        return s->turn;
    return vr_choose_int(vr_input("home[task]", task), 0, s->cpus - 1);
}

static void choose_task(vr_state *s, int task) {
    const int most = has(s, "uneven") && task == 1 ? 11 : 10;
    vr_set(s->length[task], vr_choose(vr_name("length[task]", task), 1, most)); /* uneven */
    if (task > 0)
        vr_assume("sorted", vr_ge(s->length[task - 1], s->length[task])); /* sorted */
    for (int other = 0; other < task; other++) {
        if (has(s, "pairs"))
            vr_set(s->pair[other][task], vr_choose(vr_name("pair[task][task]", other, task), 0, 9));
        if (has(s, "edges"))
            vr_increase(s->length[task],
                        vr_count(vr_choose_bool(vr_input("edge[task][task]", other, task), 0.5)));
    }
}

static void start(vr_state *s) {
    s->twist = vr_param_text("twist");
    s->tasks = vr_param_int("tasks");
    s->cpus = vr_param_int("cpus");
    const vr_graph *graph = has(s, "edges") ? vr_choose_graph(s->tasks, VR_RANDOM_GRAPH) : NULL;
    for (int task = 0; task < s->tasks; task++)
        choose_task(s, task);
    const bool queues = has(s, "homes") || has(s, "moving-queues") || has(s, "two-peeks");
    const vr_jobs jobs = {.tasks = s->tasks,
                          .cpus = s->cpus,
                          .graph = graph,
                          .interchangeable = true,
                          .length = length,
                          .switch_cost = has(s, "pairs") ? switch_cost : NULL,
                          .rank = rank,
                          .queue = queues ? queue : NULL};
    s->schedule = vr_schedule_jobs(s, &jobs); /* schedule */
}

static vr_int longest_task(const vr_state *s, bool last_on_a_tie) {
    vr_int best = vr_as_int(0);
    vr_num most = vr_as_num(0);
    for (int task = 0; task < s->tasks; task++)
        vr_when (vr_and(vr_is_ready(s->schedule, task), last_on_a_tie
                                                            ? vr_ge(s->length[task], most)
                                                            : vr_gt(s->length[task], most))) {
            vr_set(best, task);
            vr_set(most, s->length[task]);
        }
    return best;
}

static vr_int idle_cpu(const vr_state *s) {
    if (has(s, "scan")) {
        int cpu = 0;
        while (!vr_is_idle(s->schedule, cpu))
            cpu++;
        return cpu;
    }
    if (!has(s, "first-cpu") && !has(s, "last-cpu"))
        return vr_idle_cpu(s->schedule);
    vr_pick pick = vr_pick_begin(vr_name("cpu")); /* last-cpu */
    for (int cpu = 0; cpu < s->cpus; cpu++)
        vr_offer(&pick, cpu, vr_is_idle(s->schedule, cpu), has(s, "last-cpu") ? -cpu : cpu);
    return vr_picked(&pick);
}

/* Only a rare workload gets as far as asking twice. */
static void peek_twice(const vr_state *s, vr_int cpu) {
    vr_when (vr_and(vr_eq(s->length[0], vr_div(22, 7)), vr_has_work(s->schedule, 0),
                    vr_has_work(s->schedule, 1))) {
        vr_next_job(s->schedule, 0, VR_OLDEST);
        vr_start(s->schedule, vr_next_job(s->schedule, 1, VR_OLDEST), cpu); /* two-peeks */
    }
    vr_otherwise {
        vr_start(s->schedule, vr_next_job(s->schedule, VR_ANY_QUEUE, VR_OLDEST), cpu);
    }
}

static void algorithm(vr_state *s) {
    vr_schedule *schedule = s->schedule;
    const vr_int cpu = idle_cpu(s);
    if (has(s, "two-peeks")) {
        peek_twice(s, cpu);
    } else if (has(s, "first-task") || has(s, "last-task")) {
        vr_start(schedule, longest_task(s, has(s, "last-task")), cpu); /* last-task */
    } else {
        const vr_int from = has(s, "homes") ? vr_ite(vr_has_work(schedule, cpu), cpu, VR_ANY_QUEUE)
                                            : vr_as_int(VR_ANY_QUEUE);
        const vr_int task = vr_next_job(schedule, from, VR_LEAST_RANK);
        if (has(s, "late-fault"))
            vr_require(vr_or(vr_step() > 0, vr_ne(task, 2)), "task 2 is first"); /* late-fault */
        vr_start(schedule, task, cpu);
    }
    vr_set(s->turn, vr_sub(1, s->turn));
    if (has(s, "ageing"))
        vr_decrease(s->penalty, 1);
}

static vr_answer makespan(const vr_state *s, const vr_state *ideal) {
    return vr_ratio(vr_makespan(s->schedule), vr_makespan(ideal->schedule));
}

static vr_answer stretch(const vr_state *s) {
    vr_num longest = vr_as_num(0);
    for (int task = 0; task < s->tasks; task++)
        vr_set(longest, vr_max(longest, s->length[task]));
    return vr_ratio(vr_makespan(s->schedule), longest);
}

static vr_answer prompt(const vr_state *s) {
    return vr_claim(vr_le(vr_completion(s->schedule, 0), vr_mul(10, s->length[0]))); /* prompt */
}

static const vr_param params[] = {
    {"twist", VR_TEXT, "none", .help = "which to make"},
    {"tasks", VR_INTEGER, "3", "jobs", .least = "1", .most = "7"},
    {"cpus", VR_INTEGER, "2", "processors", .least = "1"},
    {0},
};

static const vr_assumption assumptions[] = {{"sorted", "longest first", .off = true}, {0}};

static const vr_query queries[] = {
    {"makespan", VR_GREATEST, "over the ideal's", .compare = makespan},
    {"stretch", VR_GREATEST, "the makespan over the longest job", .ask = stretch},
    {"prompt", VR_HOLDS, "task 0 ends within ten times its length", .ask = prompt},
    {0},
};

VR_MODEL(.name = "numbering", .summary = "Schedules in which numbers may or may not matter",
         .params = params, .assumptions = assumptions, .queries = queries, .start = start,
         .algorithm = algorithm);
