/* A random job schedule. The parameter `seed` decides its size, which features of virelay/jobs.h
 * it has, and its policy. Half of them are interchangeable; in the others, times and decisions
 * depend on the numbers of jobs and CPUs. */
#include "genes.h"

enum { MOST_JOBS = 4 };
enum { LENGTH, BLOCK, ARRIVAL, RANK, FIELDS };
enum { ANY_CPU, OWN_QUEUE_FIRST, OWN_PICK, LOWEST_CPU, POLICIES };

struct vr_state {
    gene seed, policy;
    bool reals, symmetric;
    vr_jobs rules;
    vr_num times[FIELDS][MOST_JOBS];
    vr_int home[MOST_JOBS];
    const vr_labels *labels;
    vr_schedule *schedule;
};

static bool has(const vr_state *s, int feature, int one_in) {
    return draw(s->seed, feature, one_in) == 0;
}

/* Chosen, or fixed: for all alike, or for each job. Times that are zero are common. */
static vr_num choose_time(const vr_state *s, int field, int job) {
    const gene g = part(s->seed, field);
    const int stage = job % s->rules.stages;
    /* A --workload file can supply a choice with one index. */
    static const char *const columns[] = {"length[task]", "block[task]", "arrival[task]"};
    const vr_key *key = s->rules.stages == 1 ? vr_name(columns[field], job)
                                             : vr_name("time[field][task][stage]", field,
                                                       job / s->rules.stages, stage);
    const int least = field == LENGTH ? draw(g, 'z', 2) : 0;
    if (draw(g, 'f', 3) < (field == LENGTH ? 1 : 2) - s->symmetric)
        return vr_as_num(least + draw(part(g, s->symmetric ? stage : job), 'v', 4));
    if (!s->reals)
        return vr_as_num(vr_ite(vr_choose_bool(key, 0.5), least + 1 + draw(g, 'v', 2), least));
    return draw(g, 'u', 2) ? vr_choose(key, least, 2) : vr_choose_from(key, least, VR_UNIFORM, 1);
}

#define FIELD(name, field)                                                                         \
    static vr_num name(const vr_state *s, int job) {                                               \
        return s->times[field][job];                                                               \
    }
FIELD(length, LENGTH)
FIELD(block, BLOCK)
FIELD(arrival, ARRIVAL)

static vr_num rank(const vr_state *s, int job) {
    return vr_sub(s->times[BLOCK][job], vr_mul(has(s, 'r', 2) ? 1 : -1, length(s, job)));
}

static vr_num switch_cost(const vr_state *s, int previous, int job) {
    if (previous == VR_NONE)
        return vr_as_num(draw(s->seed, '1', 2));
    if (s->labels)
        return vr_as_num(vr_ite(
            vr_same_label(s->labels, previous / s->rules.stages, job / s->rules.stages), 0, 2));
    if (!s->symmetric)
        return vr_as_num(draw(part(s->seed, previous * MOST_JOBS + job), 's', 3));
    return has(s, 'i', 2) ? length(s, previous)
                          : vr_as_num(vr_choose_int(vr_input("switching"), 0, 1));
}

static vr_int queue(const vr_state *s, int job, vr_int enabler) {
    return vr_ite(vr_eq(enabler, VR_NONE), s->home[job], enabler);
}

static void choose_features(vr_state *s) {
    vr_jobs *rules = &s->rules;
    rules->stages = has(s, 'S', 4) ? 2 : 1;
    rules->tasks = rules->stages == 2 ? 2 : s->symmetric || !has(s, 'T', 3) ? 3 : MOST_JOBS;
    rules->cpus = has(s, 'C', 8) ? 3 : has(s, 'c', 3) ? 1 : 2;
    rules->cost = has(s, 'M', 3) ? VR_MEAN_COMPLETION : VR_MAKESPAN;
    rules->interchangeable = s->symmetric;
    rules->length = length;
    rules->rank = rank;
    rules->block = has(s, 'B', 4) ? block : NULL;
    rules->arrival = has(s, 'A', 4) ? arrival : NULL;
    rules->switch_cost = has(s, 'W', 3) ? switch_cost : NULL;
    rules->queue = has(s, 'Q', 2) ? queue : NULL;
    if (rules->stages == 1 && rules->tasks < MOST_JOBS && has(s, 'G', 2))
        rules->graph = vr_choose_graph(rules->tasks, VR_RANDOM_GRAPH);
    if (rules->switch_cost && has(s, 'L', 2))
        s->labels = vr_choose_labels(rules->tasks, 2);
    vr_show(vr_name("linked-tasks"), rules->graph ? rules->tasks : 0);
}

static void start(vr_state *s) {
    s->seed = (gene)vr_param_int("seed");
    s->policy = part(s->seed, 'P' + vr_param_int("variant"));
    s->reals = vr_param_yes("reals");
    s->symmetric = has(s, 'Y', 2);
    choose_features(s);
    const vr_jobs *rules = &s->rules;
    const bool wanted[] = {true, rules->block != NULL, rules->arrival != NULL};
    for (int job = 0; job < rules->tasks * rules->stages; job++) {
        for (int field = LENGTH; field <= ARRIVAL; field++)
            if (wanted[field])
                vr_set(s->times[field][job], choose_time(s, field, job));
        if (!rules->queue || !s->symmetric)
            vr_set(s->home[job], draw(s->seed, job, rules->cpus));
        else if (job == 0 || has(s, 'H', 3))
            vr_set(s->home[job], vr_choose_cpu(has(s, 'H', 3) ? vr_name("home[job]", job)
                                                              : vr_name("common-home"),
                                               rules->cpus));
        else
            vr_set(s->home[job], s->home[0]);
    }
    /* A rival may be the only one to look at numbers. */
    s->rules.interchangeable = s->symmetric && draw(s->policy, 'p', POLICIES) != LOWEST_CPU;
    s->schedule = vr_schedule_jobs(s, rules);
}

static vr_int pick_cpu(const vr_state *s, int policy) {
    vr_pick best = vr_pick_begin(vr_name("cpu"));
    for (int cpu = 0; cpu < s->rules.cpus; cpu++)
        vr_offer(&best, cpu, vr_is_idle(s->schedule, cpu),
                 policy == LOWEST_CPU ? vr_as_int(cpu)
                                      : vr_count(vr_not(vr_has_work(s->schedule, cpu))));
    return vr_picked(&best);
}

static vr_int pick_job(const vr_state *s, int policy) {
    vr_pick best = vr_pick_begin(vr_name("own-job"));
    for (int job = 0; job < s->rules.tasks * s->rules.stages; job++)
        vr_offer(&best, job, vr_is_ready(s->schedule, job),
                 policy == LOWEST_CPU ? vr_as_num(-job)
                                      : vr_min(rank(s, job), vr_now(s->schedule)));
    return vr_picked(&best);
}

static void algorithm(vr_state *s) {
    const int policy = draw(s->policy, 'p', POLICIES);
    const bool by_queue = s->rules.queue && policy != OWN_PICK;
    const vr_order order = (vr_order)draw(s->policy, 'o', VR_WHICHEVER + 1);
    const vr_int cpu = policy == LOWEST_CPU || (policy == OWN_QUEUE_FIRST && by_queue)
                           ? pick_cpu(s, policy)
                           : vr_idle_cpu(s->schedule);
    vr_when (by_queue ? vr_has_work(s->schedule, cpu) : vr_as_bool(false)) {
        vr_start(s->schedule, vr_next_job(s->schedule, cpu, order), cpu);
    }
    vr_otherwise {
        const vr_order other = (vr_order)draw(s->policy, 'O', VR_WHICHEVER + 1);
        vr_start(s->schedule,
                 policy >= OWN_PICK ? pick_job(s, policy)
                                    : vr_next_job(s->schedule, VR_ANY_QUEUE, other),
                 cpu);
    }
}

/* Positive, so that it can divide. */
static vr_num cost(const vr_state *s) {
    return vr_add(1, s->rules.cost == VR_MAKESPAN ? vr_makespan(s->schedule)
                                                  : vr_mean_completion(s->schedule));
}

static void measure(const vr_state *s) {
    vr_metric("cost", cost(s));
}

static vr_answer positive(const vr_state *s) {
    vr_num first = vr_completion(s->schedule, 0);
    for (int task = 1; task < s->rules.tasks && s->symmetric; task++)
        vr_set(first, vr_min(first, vr_completion(s->schedule, task)));
    return vr_value(vr_add(cost(s), first));
}

/* Both are worst when the ideal is at its best, which is the ideal that the simulator plays. */
static vr_answer loss(const vr_state *s, const vr_state *other) {
    return vr_ratio(cost(s), cost(other));
}

static vr_answer efficiency(const vr_state *s, const vr_state *other) {
    return vr_ratio(cost(other), cost(s));
}

static const vr_param params[] = {
    {"seed", VR_INTEGER, "1", .help = "the system and its policies"},
    {"variant", VR_WORD, "first", "which of two policies runs", .words = "first|second"},
    {"reals", VR_YES_NO, "no", .help = "times are chosen among the reals"},
    {0},
};

static const vr_query queries[] = {
    {"positive", VR_GREATEST, "a value that a rival's can divide", .ask = positive},
    {"least", VR_LEAST, "the same", .ask = positive},
    {"greatest-versus", VR_GREATEST, "the cost over the ideal's or a rival's", .compare = loss},
    {"least-versus", VR_LEAST, "its inverse", .compare = efficiency},
    {0},
};

VR_MODEL(.name = "random-jobs", .summary = "A random job schedule", .params = params,
         .queries = queries, .start = start, .algorithm = algorithm, .measure = measure);
