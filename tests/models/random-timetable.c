/* A random schedule with widths, requested times, preemption, speeds, deadlines and weights. The
 * seed decides which it has, and the policy. Without `reals`, every choice is from 0 to 3. */
#include "genes.h"

enum { LIST, BATCH, PREEMPTIVE, MOST = 4 };
enum { ANY_COST = VR_MAX_LATENESS + 1 };

struct vr_state {
    gene genes, policy;
    int kind, tasks, cpus;
    vr_cost cost;
    bool reals, has_deadlines;
    vr_num arrival[MOST], length[MOST], requested[MOST], deadline[MOST];
    vr_int width[MOST], weight[MOST];
    vr_schedule *schedule;
};

static vr_num arrival(const vr_state *s, int job) {
    return s->arrival[job];
}
static vr_num length(const vr_state *s, int job) {
    return s->length[job];
}
static vr_num requested(const vr_state *s, int job) {
    return s->requested[job];
}
static vr_num deadline(const vr_state *s, int job) {
    return s->deadline[job];
}
static vr_int width(const vr_state *s, int job) {
    return s->width[job];
}
static vr_num weight(const vr_state *s, int job) {
    return vr_as_num(s->weight[job]);
}
static vr_num speed(const vr_state *s, int cpu) {
    return vr_div(1 << draw(part(s->genes, cpu), 'v', 3), 2);
}

static vr_num rank(const vr_state *s, int job) {
    const vr_num ranks[] = {s->length[job], vr_sub(0, s->length[job]), s->deadline[job],
                            s->arrival[job], vr_as_num(vr_sub(0, s->weight[job]))};
    return ranks[draw(s->policy, 'r', 5)];
}

static vr_num preemptive_rank(const vr_state *s, int job, vr_num left) {
    const vr_num ranks[] = {
        left,         vr_sub(0, left), vr_sub(s->length[job], left), vr_sub(s->deadline[job], left),
        rank(s, job), rank(s, job)};
    return ranks[draw(s->policy, 'p', 6)];
}

/* Few values are choices, so that every run can be enumerated. */
static vr_int some_count(const vr_state *s, const vr_key *key, int purpose, int low, int high) {
    const gene own = part(part(s->genes, purpose), key->index[0]);
    const int least = low + draw(own, 'l', high - low + 1);
    return least < high && draw(own, 'c', 2) ? vr_choose_int(key, least, least + 1)
                                             : vr_as_int(least);
}

static vr_num some_time(const vr_state *s, const vr_key *key, int purpose, int low) {
    return s->reals ? vr_choose(key, low, 3) : vr_as_num(some_count(s, key, purpose, low, 3));
}

static bool has(const vr_state *s, int feature) {
    return draw(s->genes, feature, 2) == 0;
}

static void choose_job(vr_state *s, int job) {
    vr_set(s->length[job],
           some_time(s, vr_name("length[task]", job), 'L', draw(s->genes, 'z', 4) > 0));
    const vr_key *arrives = vr_name("arrival[task]", job);
    if (has(s, 'a') && s->reals && has(s, 's') && job > 0)
        vr_set(s->arrival[job], vr_choose(arrives, s->arrival[job - 1], 3));
    else if (has(s, 'a'))
        vr_set(s->arrival[job], some_time(s, arrives, 'A', 0));
    if (s->kind == BATCH && has(s, 'q'))
        vr_set(s->requested[job], some_time(s, vr_name("requested[task]", job), 'Q', 0));
    if (s->has_deadlines)
        vr_set(s->deadline[job], vr_mul(2, some_time(s, vr_name("deadline[task]", job), 'D', 0)));
    vr_set(s->weight[job],
           has(s, 'w') ? some_count(s, vr_name("weight[task]", job), 'W', 0, 3) : vr_as_int(1));
    const bool wide = s->kind == BATCH && draw(s->genes, 'n', 8) > 0;
    vr_set(s->width[job],
           wide ? some_count(s, vr_name("width[task]", job), 'N', 1, s->cpus) : vr_as_int(1));
}

static void start(vr_state *s) {
    s->genes = part((gene)vr_param_int("seed"), 0);
    s->policy = part(s->genes, 1 + vr_param_int("side"));
    s->reals = vr_param_yes("reals");
    s->kind = vr_param_int("kind");
    s->tasks = s->reals || s->kind == LIST ? 3 : 3 + draw(s->genes, 't', 2);
    s->cpus =
        s->kind == PREEMPTIVE ? 1 + (draw(s->genes, 'm', 3) == 0) : 2 + draw(s->genes, 'm', 2);
    s->cost = vr_asking("deadlines") ? VR_MAX_LATENESS : (vr_cost)draw(s->genes, 'o', ANY_COST);
    s->has_deadlines = s->cost == VR_MAX_LATENESS || draw(s->genes, 'd', 4) == 0;
    for (int job = 0; job < s->tasks; job++)
        choose_job(s, job);
    const bool asks = s->kind == BATCH && has(s, 'q');
    const vr_jobs jobs = {
        .tasks = s->tasks,
        .cpus = s->cpus,
        .cost = s->cost,
        .length = length,
        .arrival = has(s, 'a') ? arrival : NULL,
        .rank = s->kind == LIST || (s->kind == BATCH && draw(s->policy, 'k', 2)) ? rank : NULL,
        .deadline = s->has_deadlines ? deadline : NULL,
        .weight = has(s, 'w') ? weight : NULL,
        .speed = s->kind == LIST && draw(s->genes, 'u', 4) > 0 ? speed : NULL,
        .width = s->kind == BATCH && (!asks || draw(s->genes, 'n', 8) > 0) ? width : NULL,
        .requested = asks ? requested : NULL,
        .preemptive_rank = s->kind == PREEMPTIVE ? preemptive_rank : NULL,
    };
    s->schedule = vr_schedule_jobs(s, &jobs);
    vr_show(vr_name("exact-optimum"), vr_as_bool(s->kind != PREEMPTIVE || s->cpus == 1));
}

/* vr_each_waiting and vr_each_running, in the spelling of the rest of this file. */
#define WALK(at, walk)                                                                             \
    for (int at = vr_walk_next(s->schedule, walk, VR_NONE, VR_HERE); (at) != VR_NONE;              \
         (at) = vr_walk_next(s->schedule, walk, at, VR_HERE))                                      \
        vr_when (vr_walk_holds(s->schedule, walk, at))

/* Depends on the order of the running jobs, and on how wide they are. */
static vr_num horizon(const vr_state *s) {
    vr_num end = vr_add(vr_now(s->schedule), 9);
    vr_int seen = vr_as_int(0);
    WALK(at, VR_RUNNING_JOBS) {
        const vr_int job = vr_walk_job(s->schedule, VR_RUNNING_JOBS, at);
        vr_when (vr_le(seen, draw(s->policy, 'h', 2)))
            vr_set(end, vr_expected_end(s->schedule, job));
        vr_increase(seen, vr_at(s->width, s->tasks, job));
    }
    return end;
}

static vr_bool is_welcome(const vr_state *s, vr_int job, vr_bool passed_over) {
    const vr_num end = vr_add(vr_now(s->schedule), vr_at(s->length, s->tasks, job));
    switch (draw(s->policy, 'b', 5)) {
    case 0:
        return vr_as_bool(true);
    case 1:
        return vr_not(passed_over);
    case 2:
        return vr_or(vr_not(passed_over), vr_le(end, horizon(s)));
    case 3:
        return vr_le(end, horizon(s));
    default: /* which leaves every CPU idle, until job 0 arrives */
        return vr_ge(vr_now(s->schedule), s->arrival[0]);
    }
}

static void algorithm(vr_state *s) {
    if (s->kind == PREEMPTIVE)
        return;
    if (s->kind == LIST) {
        const vr_int cpu = vr_idle_cpu(s->schedule);
        vr_start(s->schedule, vr_next_job(s->schedule, VR_ANY_QUEUE, VR_LEAST_RANK), cpu);
        return;
    }
    vr_bool passed_over = vr_as_bool(false);
    WALK(at, VR_WAITING_JOBS) {
        const vr_int job = vr_walk_job(s->schedule, VR_WAITING_JOBS, at);
        const vr_bool fits = vr_le(vr_at(s->width, s->tasks, job), vr_free_cpus(s->schedule));
        vr_when (vr_and(fits, is_welcome(s, job, passed_over)))
            vr_launch(s->schedule, job);
        vr_otherwise vr_set(passed_over, true);
    }
}

static vr_num cost(const vr_state *s) {
    if (s->cost == VR_MAX_LATENESS)
        return vr_add(vr_max_lateness(s->schedule), 6);
    if (s->cost == VR_MEAN_RESPONSE)
        return s->kind == BATCH && has(s, 'i') ? vr_mean_wait(s->schedule)
                                               : vr_mean_response(s->schedule);
    return s->cost == VR_MAKESPAN ? vr_makespan(s->schedule) : vr_mean_completion(s->schedule);
}

static void measure(const vr_state *s) {
    vr_metric("cost", cost(s));
    if (s->has_deadlines)
        vr_metric("missed", vr_missed_deadlines(s->schedule));
}

static vr_answer ratio(const vr_state *s, const vr_state *ideal) {
    return vr_ratio(vr_add(cost(s), 1), vr_add(cost(ideal), 1));
}

static vr_answer own_cost(const vr_state *s) {
    return vr_value(cost(s));
}

static vr_answer deadlines(const vr_state *s, const vr_state *ideal) {
    return vr_claim(vr_or(vr_gt(vr_missed_deadlines(ideal->schedule), 0),
                          vr_eq(vr_missed_deadlines(s->schedule), 0)));
}

static const vr_param params[] = {
    {"seed", VR_INTEGER, "1", "decides the model", .least = "0"},
    {"kind", VR_WORD, "batch", "of schedule", .words = "list|batch|preemptive"},
    {"side", VR_WORD, "first", "decides the policy", .words = "first|second"},
    {"reals", VR_YES_NO, "no", .help = "times are any numbers from 0 to 3"},
    {0},
};

static const vr_query queries[] = {
    {"ratio", VR_GREATEST, "the cost over the ideal's, each plus 1", .compare = ratio},
    {"least", VR_LEAST, "the cost", .ask = own_cost},
    {"deadlines", VR_HOLDS, "all are met if the ideal meets them", .compare = deadlines},
    {0},
};

VR_MODEL(.name = "random-timetable", .summary = "A random schedule with the optional fields",
         .params = params, .queries = queries, .start = start, .algorithm = algorithm,
         .measure = measure);
