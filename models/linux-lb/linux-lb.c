/* The periodic load balancer of Linux's fair scheduler: one attempt, by one CPU, at one level.
 *
 * Functions are named after the kernel's that play the same part. To try a patch, copy this folder
 * and change a rule here, or a cell of the table in versions.h. */
#include "system.h"

enum group_type { HAS_SPARE, FULLY_BUSY, SMT_BALANCE, OVERLOADED };

struct group {
    vr_int type, nr_running, idle_cpus;
    vr_num util, load;
};

/* The same, for each group of a domain. */
struct groups {
    vr_int type[MOST_CPUS], nr_running[MOST_CPUS], idle_cpus[MOST_CPUS];
    vr_num util[MOST_CPUS], load[MOST_CPUS];
};

/* What an attempt is decided on. Groups are of one size, so their loads compare as averages do. */
struct domain {
    struct group local, busiest;
    vr_int busiest_index;
    vr_num average_load; /* of a group */
};

/* The source's run queue. */
struct queue {
    vr_int nr_running;
    vr_bool waiting[MOST_TASKS];
};

static int first_of_group(const struct attempt *env, int group) {
    return env->first_cpu + group * env->sd->group_cpus;
}

static vr_int local_group(const struct attempt *env) {
    vr_int local = vr_as_int(0);
    for (int group = 1; group < env->sd->groups; group++)
        vr_set(local, vr_ite(vr_ge(env->cpu, first_of_group(env, group)), group, local));
    return local;
}

/* A group's first idle CPU acts for it or, if none is idle, its first CPU. */
static vr_bool should_we_balance(const vr_state *s, const struct attempt *env) {
    vr_bool chosen = vr_as_bool(env->sd->group_cpus == 1);
    for (int group = 0; group < env->sd->groups; group++) {
        const int first = first_of_group(env, group);
        vr_int actor = vr_as_int(first);
        for (int cpu = first + env->sd->group_cpus - 1; cpu >= first; cpu--)
            vr_set(actor, vr_ite(is_idle(s, cpu), cpu, actor));
        vr_set(chosen, vr_or(chosen, vr_eq(env->cpu, actor)));
    }
    return chosen;
}

static vr_int group_classify(const vr_state *s, const struct attempt *env, const struct groups *all,
                             int group) {
    const struct level *sd = env->sd;
    const int capacity = CAPACITY * sd->group_cpus;
    const vr_int tasks = all->nr_running[group];
    const vr_num nearly_full = vr_div(100 * capacity, sd->imbalance_pct);
    const vr_bool crowded =
        vr_and(kernel(s, RUNNABLE_OVERLOADS),
               vr_gt(all->load[group], vr_div(sd->imbalance_pct * capacity, 100)));
    const vr_bool overloaded =
        vr_and(vr_gt(tasks, sd->group_cpus), vr_or(vr_gt(all->util[group], nearly_full), crowded));
    const vr_bool smt = vr_and(kernel(s, SMT_GROUP_TYPE) && sd->groups_are_cores, env->idle,
                               vr_ne(local_group(env), group), vr_gt(tasks, 1));
    const vr_bool spare = vr_or(vr_lt(tasks, sd->group_cpus),
                                vr_and(vr_lt(all->util[group], nearly_full), vr_not(crowded)));
    return vr_ite(overloaded, OVERLOADED,
                  vr_ite(smt, SMT_BALANCE, vr_ite(spare, HAS_SPARE, FULLY_BUSY)));
}

static void update_group_stats(const vr_state *s, const struct attempt *env, struct groups *all,
                               int group) {
    for (int cpu = first_of_group(env, group); cpu < first_of_group(env, group + 1); cpu++) {
        vr_increase(all->nr_running[group], s->rq.nr_running[cpu]);
        vr_increase(all->idle_cpus[group], vr_count(is_idle(s, cpu)));
        vr_increase(all->util[group], s->rq.util[cpu]);
        vr_increase(all->load[group], s->rq.load[cpu]);
    }
    vr_set(all->nr_running[group], vr_min(all->nr_running[group], s->tasks));
    vr_set(all->type[group], group_classify(s, env, all, group));
}

static struct group group_at(const struct attempt *env, const struct groups *all, vr_int index) {
    const int count = env->sd->groups;
    return (struct group){vr_at(all->type, count, index), vr_at(all->nr_running, count, index),
                          vr_at(all->idle_cpus, count, index), vr_at(all->util, count, index),
                          vr_at(all->load, count, index)};
}

static vr_int group_after(const struct attempt *env, vr_int group) {
    const int last = env->sd->groups - 1;
    return vr_ite(vr_ge(group, last), 0, vr_min(vr_add(group, 1), last));
}

/* Whether a group that comes later in the scan takes the place of the busiest so far. */
static vr_bool pick_busiest(const vr_state *s, struct group later, struct group busiest) {
    const bool last_full_wins =
        kernel(s, LAST_FULL_GROUP_WINS) && !s->level[UPPER].groups_are_cores;
    const vr_bool less_idle =
        vr_or(vr_lt(later.idle_cpus, busiest.idle_cpus),
              vr_and(kernel(s, MORE_TASKS_BREAK_TIES), vr_eq(later.idle_cpus, busiest.idle_cpus),
                     vr_gt(later.nr_running, busiest.nr_running)));
    const vr_bool some_idle = vr_or(vr_gt(later.idle_cpus, 0), vr_gt(busiest.idle_cpus, 0));
    const vr_bool wins_tie[] = {
        [HAS_SPARE] = less_idle,
        [FULLY_BUSY] = vr_as_bool(last_full_wins),
        [SMT_BALANCE] = vr_and(some_idle, less_idle),
        [OVERLOADED] = vr_gt(later.load, busiest.load),
    };
    return vr_and(vr_gt(later.nr_running, 0),
                  vr_or(vr_eq(busiest.nr_running, 0), vr_gt(later.type, busiest.type),
                        vr_and(vr_eq(later.type, busiest.type),
                               vr_at(wins_tie, OVERLOADED + 1, later.type))));
}

static struct domain update_domain_stats(const vr_state *s, const struct attempt *env) {
    struct groups all = {0};
    for (int group = 0; group < env->sd->groups; group++)
        update_group_stats(s, env, &all, group);
    const struct group local = group_at(env, &all, local_group(env));
    vr_int scanned = group_after(env, local_group(env));
    vr_int busiest = scanned;
    vr_num total_load = vr_add(local.load, group_at(env, &all, scanned).load);
    for (int seen = 2; seen < env->sd->groups; seen++) {
        vr_set(scanned, group_after(env, scanned));
        const struct group later = group_at(env, &all, scanned);
        vr_increase(total_load, later.load);
        vr_set(busiest,
               vr_ite(pick_busiest(s, later, group_at(env, &all, busiest)), scanned, busiest));
    }
    return (struct domain){local, group_at(env, &all, busiest), busiest,
                           vr_div(total_load, env->sd->groups)};
}

static vr_int sibling_imbalance(const vr_state *s, const struct attempt *env,
                                const struct domain *d) {
    return vr_ite(vr_or(env->idle, !kernel(s, ONLY_IDLE_EVENS_TASKS)),
                  vr_max(0, vr_sub(d->busiest.nr_running, d->local.nr_running)), 0);
}

/* The first reason for leaving the groups as they are, or `otherwise`. */
static vr_int reason_to_stop(const vr_state *s, const struct attempt *env, const struct domain *d,
                             vr_int otherwise) {
    const struct group local = d->local;
    const struct group busiest = d->busiest;
    const vr_bool heavy_enough =
        vr_or(vr_ge(local.load, busiest.load), vr_ge(local.load, d->average_load),
              vr_le(vr_mul(100, busiest.load), vr_mul(env->sd->imbalance_pct, local.load)));
    const vr_bool spreads = vr_and(env->sd->prefers_sibling, vr_eq(local.type, HAS_SPARE),
                                   vr_ge(sibling_imbalance(s, env, d), 2));
    const vr_bool optional = vr_and(vr_not(spreads), vr_ne(busiest.type, OVERLOADED));
    const vr_bool idle_counts_close =
        vr_and(env->sd->group_cpus > 1, vr_le(local.idle_cpus, vr_add(busiest.idle_cpus, 1)));
    /* clang-format off */
    return vr_ite(vr_eq(busiest.nr_running, 0),                        NO_OTHER_TASKS,
           vr_ite(vr_gt(local.type, busiest.type),                     LOCAL_RANKS_HIGHER,
           vr_ite(vr_and(vr_eq(local.type, OVERLOADED), heavy_enough), LOCAL_OVERLOADED,
           vr_ite(vr_and(optional, vr_not(env->idle)),                 NO_NEED_WHILE_BUSY,
           vr_ite(vr_and(optional, idle_counts_close),                 IDLE_COUNTS_CLOSE,
           vr_ite(vr_and(optional, vr_eq(busiest.nr_running, 1)),      BUSIEST_HAS_ONE_TASK,
                  otherwise))))));
    /* clang-format on */
}

/* Half of a count from 0 to `most`, rounded down. */
static vr_int half(vr_int count, int most) {
    vr_int pairs = vr_as_int(0);
    for (int pair = 1; 2 * pair <= most; pair++)
        vr_set(pairs, vr_ite(vr_ge(count, 2 * pair), pair, pairs));
    return pairs;
}

/* The kernel subtracts unsigned numbers here and below, so a negative difference is no limit. */
static vr_int tasks_to_even_out(const vr_state *s, const struct attempt *env,
                                const struct domain *d) {
    if (env->sd->group_cpus == 1 || env->sd->prefers_sibling)
        return half(sibling_imbalance(s, env, d), s->tasks);
    const vr_int more_idle = vr_sub(d->local.idle_cpus, d->busiest.idle_cpus);
    return vr_ite(vr_lt(more_idle, 0), s->tasks, half(more_idle, env->sd->group_cpus));
}

static vr_num load_to_even_out(const vr_state *s, const struct domain *d) {
    const vr_num excess = vr_sub(d->busiest.load, d->average_load);
    const vr_num room = vr_sub(d->average_load, d->local.load);
    const int everything = CAPACITY * s->tasks;
    return vr_min(vr_ite(vr_lt(excess, 0), everything, excess),
                  vr_ite(vr_lt(room, 0), everything, room));
}

static struct imbalance calculate_imbalance(const vr_state *s, const struct attempt *env,
                                            const struct domain *d) {
    const bool may_use_util = kernel(s, UTIL_IN_SHARED_CACHE) || !env->sd->shares_cache;
    const vr_bool smt = vr_eq(d->busiest.type, SMT_BALANCE);
    const vr_bool spare = vr_eq(d->local.type, HAS_SPARE);
    const vr_bool fills = vr_and(may_use_util, spare, vr_eq(d->busiest.type, OVERLOADED));
    const vr_num spare_util = vr_sub(CAPACITY * env->sd->group_cpus, d->local.util);
    const vr_bool one_task = vr_or(smt, vr_and(fills, env->idle, vr_le(spare_util, 0)));
    const vr_bool yields = vr_and(
        vr_eq(d->local.type, FULLY_BUSY),
        vr_or(vr_and(kernel(s, FULL_YIELDS_TO_BUSIEST), vr_ge(d->local.load, d->busiest.load)),
              vr_and(kernel(s, FULL_YIELDS_TO_AVERAGE), vr_ge(d->local.load, d->average_load))));
    return (struct imbalance){
        .kind = vr_ite(one_task, KIND_TASK,
                       vr_ite(fills, KIND_UTIL, vr_ite(spare, KIND_TASK, KIND_LOAD))),
        .tasks = vr_ite(one_task, 1, tasks_to_even_out(s, env, d)),
        .amount = vr_ite(fills, spare_util, vr_ite(yields, 0, load_to_even_out(s, d))),
    };
}

static vr_bool any_left(const struct imbalance *imbalance) {
    return vr_ite(vr_eq(imbalance->kind, KIND_TASK), vr_gt(imbalance->tasks, 0),
                  vr_gt(imbalance->amount, 0));
}

/* Time has passed, so a CPU with a task has some load and utilisation. */
static vr_bool may_be_source(const vr_state *s, const struct imbalance *imbalance, int cpu) {
    const vr_bool skipped_if_alone[KINDS] = {
        [KIND_TASK] = vr_as_bool(false),
        [KIND_UTIL] = vr_as_bool(kernel(s, UTIL_SKIPS_LONE_TASK)),
        [KIND_LOAD] = vr_gt(s->rq.load[cpu], imbalance->amount),
    };
    return vr_ite(vr_at(skipped_if_alone, KINDS, imbalance->kind), vr_ge(s->rq.nr_running[cpu], 2),
                  vr_ge(s->rq.nr_running[cpu], 1));
}

static vr_num source_util(const vr_state *s, int cpu) {
    return kernel(s, UTIL_SOURCE_BY_RUNNABLE)
               ? vr_min(CAPACITY, vr_max(s->rq.util[cpu], s->rq.load[cpu]))
               : s->rq.util[cpu];
}

static vr_bool is_busier(const vr_state *s, vr_int kind, int cpu, int other) {
    const vr_bool busier[KINDS] = {
        [KIND_TASK] = vr_gt(s->rq.nr_running[cpu], s->rq.nr_running[other]),
        [KIND_UTIL] = vr_gt(source_util(s, cpu), source_util(s, other)),
        [KIND_LOAD] = vr_gt(s->rq.load[cpu], s->rq.load[other]),
    };
    return vr_at(busier, KINDS, kind);
}

/* The busiest CPU of a group that may be the source, the first of equals; or VR_NONE. */
static vr_int find_busiest_queue(const vr_state *s, const struct attempt *env, vr_int busiest_group,
                                 const struct imbalance *imbalance) {
    vr_int source = vr_as_int(VR_NONE);
    vr_split (group, busiest_group, env->sd->groups) {
        const int first = first_of_group(env, group);
        for (int cpu = first; cpu < first_of_group(env, group + 1); cpu++) {
            vr_bool wins = may_be_source(s, imbalance, cpu);
            for (int other = first; other < cpu; other++)
                vr_when (vr_eq(source, other)) {
                    vr_set(wins, vr_and(wins, is_busier(s, imbalance->kind, cpu, other)));
                }
            vr_set(source, vr_ite(wins, cpu, source));
        }
    }
    return source;
}

static vr_num cost_of(const vr_state *s, vr_int kind, int task) {
    return vr_ite(vr_eq(kind, KIND_UTIL), s->task.util[task], s->task.load[task]);
}

static vr_num two_to_the(vr_int exponent, int from) {
    if (from == MOST_FAILURES)
        return vr_as_num(1 << from);
    return vr_ite(vr_le(exponent, from), 1 << from, two_to_the(exponent, from + 1));
}

/* Sets `fits` for the tasks that are small enough for what is left of the imbalance. Any other
 * reason to refuse a task belongs here too. */
static void size_up(const vr_state *s, const struct attempt *env, const struct imbalance *left,
                    vr_bool *fits) {
    const vr_int failures = s->escalates ? env->failures : vr_as_int(0);
    const vr_num doubled = two_to_the(failures, 0);
    const vr_num leeway =
        vr_ite(vr_eq(left->kind, KIND_UTIL), vr_ite(kernel(s, FAILURES_HALVE_UTIL), doubled, 1),
               vr_ite(kernel(s, FAILURES_HALVE_LOAD), doubled, 2));
    const vr_num largest = vr_mul(leeway, left->amount);
    const vr_bool any_size =
        vr_or(vr_eq(left->kind, KIND_TASK),
              vr_and(vr_eq(left->kind, KIND_LOAD), !kernel(s, FAILURES_HALVE_LOAD),
                     vr_gt(failures, env->sd->cache_nice_tries)));
    /* As a difference this is one comparison, and not one for each value of `largest`. */
    for (int task = 0; task < s->tasks; task++)
        vr_set(fits[task],
               vr_or(any_size, vr_le(vr_sub(cost_of(s, left->kind, task), largest), 0)));
}

static struct imbalance after_moving(const vr_state *s, const struct imbalance *left, vr_int task) {
    const vr_num cost = vr_ite(vr_eq(left->kind, KIND_UTIL), vr_at(s->task.util, s->tasks, task),
                               vr_at(s->task.load, s->tasks, task));
    return (struct imbalance){left->kind, vr_sub(left->tasks, 1), vr_sub(left->amount, cost)};
}

static vr_int nr_running_of(const vr_state *s, const struct attempt *env, vr_int source) {
    return vr_at(s->rq.nr_running, s->cpus, vr_max(env->first_cpu, source));
}

static void take(const vr_state *s, vr_int taken, int nth, struct moves *moves) {
    for (int task = 0; task < s->tasks; task++)
        vr_set(moves->task[task], vr_or(moves->task[task], vr_eq(taken, task)));
    vr_set(moves->count, nth + 1);
}

/* Moves waiting tasks until the imbalance is used up. It only shrinks, so a task that does not fit
 * never will: to try each once, in any order, is to keep taking any that fits. */
static void detach_tasks(const vr_state *s, const struct attempt *env, const struct queue *source,
                         const struct imbalance *left, int nth, struct moves *moves) {
    vr_when (vr_and(any_left(left), vr_gt(source->nr_running, nth + 1))) {
        vr_pick pick =
            vr_pick_begin(vr_name("pulled[sweep][turn][nth]", env->sweep, env->turn, nth));
        vr_bool fits[MOST_TASKS] = {0};
        size_up(s, env, left, fits);
        vr_bool all_fit = vr_as_bool(true);
        for (int task = 0; task < s->tasks; task++)
            vr_when (vr_and(source->waiting[task], vr_not(moves->task[task]))) {
                vr_offer(&pick, task, fits[task], 0);
                vr_set(all_fit, vr_and(all_fit, fits[task]));
            }
        const vr_int pulled = vr_picked(&pick);
        /* The first implies the second, but spares a proof from finding a task to name. */
        vr_when (vr_or(all_fit, vr_ne(pulled, VR_NONE))) {
            const struct imbalance rest = after_moving(s, left, vr_max(0, pulled));
            take(s, pulled, nth, moves);
            detach_tasks(s, env, source, &rest, nth + 1, moves);
        }
    }
}

/* Any task of the source may be the running one, which stays. */
static void pull(const vr_state *s, const struct attempt *env, const struct result *plan,
                 struct moves *moves) {
    struct queue source = {nr_running_of(s, env, plan->source), {{0}}};
    vr_pick pick = vr_pick_begin(vr_name("running[sweep][turn]", env->sweep, env->turn));
    for (int task = 0; task < s->tasks; task++)
        vr_offer(&pick, task,
                 vr_and(vr_eq(s->task.cpu[task], plan->source),
                        vr_or(!is_victim(s, task), plan->lone_source)),
                 0);
    const vr_int running = vr_picked(&pick);
    for (int task = 0; task < s->tasks; task++)
        vr_set(source.waiting[task],
               vr_and(vr_eq(s->task.cpu[task], plan->source), vr_ne(running, task)));
    detach_tasks(s, env, &source, &plan->imbalance, 0, moves);
}

/* Asked after a failure, which is not yet counted. */
static vr_bool need_active_balance(const vr_state *s, const struct attempt *env, vr_int kind) {
    return vr_and(s->active_balance, vr_gt(vr_add(env->failures, 1), env->sd->cache_nice_tries + 2),
                  vr_or(vr_eq(kind, KIND_TASK), !kernel(s, FORCES_ONLY_TASK)));
}

/* Takes any one task of the source, even its running or only one. */
static void active_balance(const vr_state *s, const struct attempt *env, vr_int source,
                           struct moves *moves) {
    vr_pick pick = vr_pick_begin(vr_name("forced[sweep][turn]", env->sweep, env->turn));
    for (int task = 0; task < s->tasks; task++)
        vr_offer(&pick, task, vr_eq(s->task.cpu[task], source), !is_victim(s, task));
    take(s, vr_picked(&pick), 0, moves);
}

static struct result load_balance(const vr_state *s, const struct attempt *env,
                                  struct moves *moves) {
    const struct domain d = update_domain_stats(s, env);
    const struct imbalance imbalance = calculate_imbalance(s, env, &d);
    const vr_int source = find_busiest_queue(s, env, d.busiest_index, &imbalance);
    const vr_int prospect = vr_ite(any_left(&imbalance),
                                   vr_ite(vr_eq(source, VR_NONE), NO_SOURCE, FAILED), NO_IMBALANCE);
    struct result result = {
        .outcome =
            vr_ite(should_we_balance(s, env), reason_to_stop(s, env, &d, prospect), NOT_ITS_TURN),
        .imbalance = imbalance,
        .source = source,
        .lone_source = vr_eq(nr_running_of(s, env, source), 1),
        .task_waiting =
            vr_gt(vr_add(d.busiest.nr_running, d.busiest.idle_cpus), env->sd->group_cpus),
    };
    vr_when (vr_eq(result.outcome, FAILED)) {
        pull(s, env, &result, moves);
        vr_when (vr_gt(moves->count, 0)) {
            vr_set(result.outcome, PULLED);
        }
        vr_otherwise vr_when (need_active_balance(s, env, imbalance.kind)) {
            active_balance(s, env, source, moves);
            vr_set(result.outcome, FORCED);
        }
    }
    return result;
}

VR_MODEL(.name = "linux-lb", .summary = "The periodic load balancer of Linux, from 5.5 to 6.8",
         LINUX_LB_SYSTEM);
