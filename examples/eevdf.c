/* EEVDF: of the tasks that are not ahead of their share, the one with the earliest virtual deadline
 * runs. Every task is always runnable. However long that goes on, none is more than one slice ahead
 * or behind. No lemma is given.
 *
 *     virelay verify eevdf.c lag-bound
 *     virelay verify eevdf.c lag-bound eligibility=no */
#include <math.h>
#include <virelay.h>

typedef struct task {
    int weight;
    double runtime, deadline; /* both virtual */
} task;

struct vr_state {
    int tasks, total_weight;
    bool eligibility;
    double slice;
    task *task;
    double now; /* virtual time */
};

/* In virtual time. */
static double request(const vr_state *s, const vr_key *key, int weight) {
    return vr_choose(key, s->slice / 10, s->slice) / weight;
}

static void start(vr_state *s) {
    s->tasks = vr_param_int("tasks");
    s->eligibility = vr_param_yes("eligibility");
    s->slice = vr_param_num("slice");
    s->task = vr_array(task, s->tasks);
    for (int i = 0; i < s->tasks; i++) {
        task *t = &s->task[i];
        t->weight = vr_choose_int(vr_name("weight[task]", i), 1, vr_param_int("heaviest"));
        t->deadline = request(s, vr_name("first[task]", i), t->weight);
        s->total_weight += t->weight;
    }
}

static int steps(const vr_state *s) {
    (void)s;
    return vr_param_int("steps");
}

/* The task runs until it is interrupted, or its request is served and it makes the next. */
static void algorithm(vr_state *s) {
    vr_pick pick = vr_pick_begin(vr_name("runs"));
    for (int i = 0; i < s->tasks; i++)
        vr_offer(&pick, i, !s->eligibility || s->task[i].runtime <= s->now, s->task[i].deadline);
    const int picked = vr_picked(&pick);
    const double until = vr_choose_near(vr_name("until"), 0, s->slice, s->slice, 0.5);
    const double next = request(s, vr_name("request"), 1);
    for (int i = 0; i < s->tasks; i++) {
        task *t = &s->task[i];
        if (i != picked)
            continue;
        const double left = t->weight * (t->deadline - t->runtime);
        t->runtime += fmin(until, left) / t->weight;
        s->now += fmin(until, left) / s->total_weight;
        if (until >= left)
            t->deadline += next / t->weight;
    }
}

/* The service that the task is owed. */
static double lag(const vr_state *s, int i) {
    return s->task[i].weight * (s->now - s->task[i].runtime);
}

static void show(const vr_state *s) {
    for (int i = 0; i < s->tasks; i++)
        vr_show(vr_name("lag[task]", i), lag(s, i));
}

static vr_answer lag_bound(const vr_state *s) {
    bool within = true;
    for (int i = 0; i < s->tasks; i++)
        within = within && -s->slice <= lag(s, i) && lag(s, i) <= s->slice;
    return vr_claim(within);
}

static const vr_param params[] = {
    {"tasks", VR_INTEGER, "3", "runnable tasks", .least = "1"},
    {"heaviest", VR_INTEGER, "3", "each weight is from 1 to this", .least = "1"},
    {"slice", VR_NUMBER, "1", "the longest request", .least = "1/1000"},
    {"eligibility", VR_YES_NO, "yes", .help = "whether a task that is ahead must wait"},
    {"steps", VR_INTEGER, "4", "steps in a simulation", .least = "1"},
    {0},
};

static const vr_query queries[] = {
    {"lag-bound", VR_INVARIANT, "no task's lag is more than a slice either way", .ask = lag_bound},
    {0},
};

static const vr_view views[] = {{VR_CURVES, .title = "Lag", .series = "lag"}, {0}};

VR_MODEL(.name = "eevdf", .summary = "Earliest eligible virtual deadline first", .params = params,
         .queries = queries, .views = views, .start = start, .steps = steps, .algorithm = algorithm,
         .show = show);
