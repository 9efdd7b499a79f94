/* The periodic load balancer of Linux's fair scheduler: one attempt, by one CPU, at one level.
 *
 * Functions are named after the kernel's that play the same part. To try a patch, copy this folder
 * and change a rule here, or a cell of the table in versions.h. */
#include "system.h"

enum { MOST_GROUPS = MOST_CPUS / 2 }; /* each level has two groups or more */

enum group_type { HAS_SPARE, FULLY_BUSY, SMT_BALANCE, OVERLOADED };

/* Groups are of one size, so their loads compare as averages do. */
struct sg_lb_stats {
    int group;
    enum group_type type;
    int nr_running, idle_cpus;
    double util, load;
};

struct sd_lb_stats {
    struct sg_lb_stats local, busiest;
    double avg_load; /* of a group */
};

static int first_cpu_of(const struct attempt *env, int group) {
    return env->first_cpu + group * env->sd->group_cpus;
}

static int local_group(const struct attempt *env) {
    return (env->cpu - env->first_cpu) / env->sd->group_cpus;
}

/* A group's first idle CPU acts for it or, if none is idle, its first CPU. */
static int group_balance_cpu(const vr_state *s, const struct attempt *env, int group) {
    for (int cpu = first_cpu_of(env, group); cpu < first_cpu_of(env, group + 1); cpu++)
        if (is_idle(s, cpu))
            return cpu;
    return first_cpu_of(env, group);
}

static bool should_we_balance(const vr_state *s, const struct attempt *env) {
    if (env->sd->group_cpus == 1)
        return true;
    for (int group = 0; group < env->sd->groups; group++)
        if (env->cpu == group_balance_cpu(s, env, group))
            return true;
    return false;
}

static enum group_type group_classify(const vr_state *s, const struct attempt *env,
                                      const struct sg_lb_stats *sgs) {
    const struct level *sd = env->sd;
    const double capacity = CAPACITY * sd->group_cpus;
    const double nearly_full = capacity * 100 / sd->imbalance_pct;
    const bool crowded =
        kernel(s, RUNNABLE_OVERLOADS) && sgs->load > capacity * sd->imbalance_pct / 100;

    if (sgs->nr_running > sd->group_cpus && (sgs->util > nearly_full || crowded))
        return OVERLOADED;
    if (kernel(s, SMT_GROUP_TYPE) && sd->groups_are_cores && env->idle &&
        sgs->group != local_group(env) && sgs->nr_running > 1)
        return SMT_BALANCE;
    if (sgs->nr_running < sd->group_cpus || (sgs->util < nearly_full && !crowded))
        return HAS_SPARE;
    return FULLY_BUSY;
}

static void update_sg_lb_stats(const vr_state *s, const struct attempt *env, int group,
                               struct sg_lb_stats *sgs) {
    *sgs = (struct sg_lb_stats){.group = group};
    for (int cpu = first_cpu_of(env, group); cpu < first_cpu_of(env, group + 1); cpu++) {
        sgs->nr_running += s->rq.nr_running[cpu];
        sgs->idle_cpus += is_idle(s, cpu);
        sgs->util += s->rq.util[cpu];
        sgs->load += s->rq.load[cpu];
    }
    /* This changes nothing, but spares a proof the larger counts. */
    sgs->nr_running = min_int(sgs->nr_running, s->tasks);
    sgs->type = group_classify(s, env, sgs);
}

/* Whether a group that comes later in the scan takes the place of the busiest so far. */
static bool update_sd_pick_busiest(const vr_state *s, const struct sg_lb_stats *sgs,
                                   const struct sg_lb_stats *busiest) {
    if (!sgs->nr_running)
        return false;
    if (!busiest->nr_running)
        return true;
    if (sgs->type != busiest->type)
        return sgs->type > busiest->type;

    switch (sgs->type) {
    case OVERLOADED:
        return sgs->load > busiest->load;
    case FULLY_BUSY:
        return kernel(s, LAST_FULL_GROUP_WINS) && !s->level[UPPER].groups_are_cores;
    case SMT_BALANCE:
        if (!sgs->idle_cpus && !busiest->idle_cpus)
            return false;
        break;
    case HAS_SPARE:
        break;
    }
    if (sgs->idle_cpus != busiest->idle_cpus)
        return sgs->idle_cpus < busiest->idle_cpus;
    return kernel(s, MORE_TASKS_BREAK_TIES) && sgs->nr_running > busiest->nr_running;
}

/* The scan goes once round the domain, from the local group on. */
static void update_sd_lb_stats(const vr_state *s, const struct attempt *env,
                               struct sd_lb_stats *sds) {
    const int groups = env->sd->groups;
    struct sg_lb_stats stats[MOST_GROUPS] = {0};
    for (int group = 0; group < groups; group++)
        update_sg_lb_stats(s, env, group, &stats[group]);

    sds->local = stats[local_group(env)];
    double total_load = sds->local.load;
    for (int i = 1; i < groups; i++) {
        const struct sg_lb_stats *sgs = &stats[(local_group(env) + i) % groups];
        if (i == 1 || update_sd_pick_busiest(s, sgs, &sds->busiest))
            sds->busiest = *sgs;
        total_load += sgs->load;
    }
    sds->avg_load = total_load / groups;
}

static int sibling_imbalance(const vr_state *s, const struct attempt *env,
                             const struct sd_lb_stats *sds) {
    if (!env->idle && kernel(s, ONLY_IDLE_EVENS_TASKS))
        return 0;
    return max_int(0, sds->busiest.nr_running - sds->local.nr_running);
}

/* The reason for leaving the groups as they are, or VR_NONE if the busiest should give up work. */
static int why_balanced(const vr_state *s, const struct attempt *env,
                        const struct sd_lb_stats *sds) {
    const struct sg_lb_stats *local = &sds->local;
    const struct sg_lb_stats *busiest = &sds->busiest;

    if (!should_we_balance(s, env))
        return NOT_ITS_TURN;
    if (!busiest->nr_running)
        return NO_OTHER_TASKS;
    if (local->type > busiest->type)
        return LOCAL_RANKS_HIGHER;
    if (local->type == OVERLOADED &&
        (local->load >= busiest->load || local->load >= sds->avg_load ||
         100 * busiest->load <= env->sd->imbalance_pct * local->load))
        return LOCAL_OVERLOADED;
    if (env->sd->prefers_sibling && local->type == HAS_SPARE && sibling_imbalance(s, env, sds) > 1)
        return VR_NONE;
    if (busiest->type != OVERLOADED) {
        if (!env->idle)
            return NO_NEED_WHILE_BUSY;
        if (env->sd->group_cpus > 1 && local->idle_cpus <= busiest->idle_cpus + 1)
            return IDLE_COUNTS_CLOSE;
        if (busiest->nr_running == 1)
            return BUSIEST_HAS_ONE_TASK;
    }
    return VR_NONE;
}

/* The kernel subtracts unsigned numbers here and below, so a negative difference is no limit. */
static int tasks_to_even_out(const vr_state *s, const struct attempt *env,
                             const struct sd_lb_stats *sds) {
    if (env->sd->group_cpus == 1 || env->sd->prefers_sibling)
        return sibling_imbalance(s, env, sds) / 2;
    const int more_idle = sds->local.idle_cpus - sds->busiest.idle_cpus;
    return more_idle < 0 ? s->tasks : more_idle / 2;
}

static double load_to_even_out(const vr_state *s, const struct sd_lb_stats *sds) {
    const struct sg_lb_stats *local = &sds->local;
    if (local->type == FULLY_BUSY) {
        if (kernel(s, FULL_YIELDS_TO_BUSIEST) && local->load >= sds->busiest.load)
            return 0;
        if (kernel(s, FULL_YIELDS_TO_AVERAGE) && local->load >= sds->avg_load)
            return 0;
    }
    const double excess = sds->busiest.load - sds->avg_load;
    const double room = sds->avg_load - local->load;
    const double everything = CAPACITY * s->tasks;
    return fmin(excess < 0 ? everything : excess, room < 0 ? everything : room);
}

static struct imbalance calculate_imbalance(const vr_state *s, const struct attempt *env,
                                            const struct sd_lb_stats *sds) {
    if (sds->busiest.type == SMT_BALANCE)
        return (struct imbalance){KIND_TASK, .tasks = 1};
    if (sds->local.type != HAS_SPARE)
        return (struct imbalance){KIND_LOAD, .amount = load_to_even_out(s, sds)};

    if (sds->busiest.type == OVERLOADED &&
        (!env->sd->shares_cache || kernel(s, UTIL_IN_SHARED_CACHE))) {
        const double spare_util = CAPACITY * env->sd->group_cpus - sds->local.util;
        if (env->idle && spare_util <= 0)
            return (struct imbalance){KIND_TASK, .tasks = 1};
        return (struct imbalance){KIND_UTIL, .amount = spare_util};
    }
    return (struct imbalance){KIND_TASK, .tasks = tasks_to_even_out(s, env, sds)};
}

static bool any_left(const struct imbalance *imbalance) {
    return imbalance->kind == KIND_TASK ? imbalance->tasks > 0 : imbalance->amount > 0;
}

static double cpu_util(const vr_state *s, int cpu) {
    if (kernel(s, UTIL_SOURCE_BY_RUNNABLE))
        return fmin(CAPACITY, fmax(s->rq.util[cpu], s->rq.load[cpu]));
    return s->rq.util[cpu];
}

/* The busiest CPU of a group that may be the source, the first of equals; or VR_NONE. Time has
 * passed, so a CPU with a task has some load and utilisation. */
static int find_busiest_queue(const vr_state *s, const struct attempt *env, int group,
                              const struct imbalance *imbalance) {
    int busiest = VR_NONE;
    int busiest_nr = 0;
    double busiest_util = 0;
    double busiest_load = 0;

    for (int i = 0; i < env->sd->group_cpus; i++) {
        const int cpu = first_cpu_of(env, group) + i;
        const int nr_running = s->rq.nr_running[cpu];
        const double util = cpu_util(s, cpu);
        const double load = s->rq.load[cpu];
        bool busier;

        if (!nr_running)
            continue;
        switch (imbalance->kind) {
        case KIND_LOAD:
            if (nr_running == 1 && load > imbalance->amount)
                continue;
            busier = load > busiest_load;
            break;
        case KIND_UTIL:
            if (nr_running == 1 && kernel(s, UTIL_SKIPS_LONE_TASK))
                continue;
            busier = util > busiest_util;
            break;
        default:
            busier = nr_running > busiest_nr;
        }
        if (busiest == VR_NONE || busier) {
            busiest = cpu;
            busiest_nr = nr_running;
            busiest_util = util;
            busiest_load = load;
        }
    }
    return busiest;
}

static double task_cost(const vr_state *s, int kind, int task) {
    return kind == KIND_UTIL ? s->task.util[task] : s->task.load[task];
}

/* Whether the task is small enough for what is left of the imbalance. Any other reason to refuse a
 * task belongs here too. */
static bool can_migrate_task(const vr_state *s, const struct attempt *env,
                             const struct imbalance *left, int task) {
    const int failures = s->escalates ? env->failures : 0;
    double leeway = 1;

    switch (left->kind) {
    case KIND_LOAD:
        if (!kernel(s, FAILURES_HALVE_LOAD) && failures > env->sd->cache_nice_tries)
            return true;
        leeway = kernel(s, FAILURES_HALVE_LOAD) ? 1 << failures : 2;
        break;
    case KIND_UTIL:
        if (kernel(s, FAILURES_HALVE_UTIL))
            leeway = 1 << failures;
        break;
    default:
        return true;
    }
    /* As a difference this is one comparison in a proof, and not one for each `leeway`. */
    return task_cost(s, left->kind, task) - leeway * left->amount <= 0;
}

static void detach_task(const vr_state *s, int taken, int nth, struct moves *moves) {
    for (int task = 0; task < s->tasks; task++)
        moves->task[task] |= task == taken;
    moves->count = nth + 1;
}

/* Any task of the source may be the running one. */
static int running_task(const vr_state *s, const struct attempt *env, const struct result *plan) {
    vr_pick pick = vr_pick_begin(vr_name("running[sweep][turn]", env->sweep, env->turn));
    for (int task = 0; task < s->tasks; task++)
        vr_offer(&pick, task,
                 s->task.cpu[task] == plan->source && (!is_victim(s, task) || plan->lone_source),
                 0);
    return vr_picked(&pick);
}

/* Moves waiting tasks until the imbalance is used up. It only shrinks, so a task that does not fit
 * never will: to try each once, in any order, is to keep taking any that fits. */
static void detach_tasks(const vr_state *s, const struct attempt *env, const struct result *plan,
                         struct moves *moves) {
    const int running = running_task(s, env, plan);
    const int waiting = s->rq.nr_running[plan->source] - 1;
    struct imbalance left = plan->imbalance;

    for (int nth = 0; nth < waiting && any_left(&left); nth++) {
        vr_pick pick =
            vr_pick_begin(vr_name("pulled[sweep][turn][nth]", env->sweep, env->turn, nth));
        bool all_fit = true;
        for (int task = 0; task < s->tasks; task++) {
            if (s->task.cpu[task] != plan->source || task == running || moves->task[task])
                continue;
            const bool fits = can_migrate_task(s, env, &left, task);
            vr_offer(&pick, task, fits, 0);
            all_fit &= fits;
        }
        const int pulled = vr_picked(&pick);
        /* The second implies the first, which spares a proof from finding a task to name. */
        if (!all_fit && pulled == VR_NONE)
            break;
        detach_task(s, pulled, nth, moves);
        left.tasks--;
        left.amount -= task_cost(s, left.kind, max_int(0, pulled));
    }
}

/* Asked after a failure, which is not yet counted. */
static bool need_active_balance(const vr_state *s, const struct attempt *env, int kind) {
    if (!s->active_balance || (kind != KIND_TASK && kernel(s, FORCES_ONLY_TASK)))
        return false;
    return env->failures + 1 > env->sd->cache_nice_tries + 2;
}

/* Takes any one task of the source, even its running or only one. */
static void active_load_balance(const vr_state *s, const struct attempt *env, int source,
                                struct moves *moves) {
    vr_pick pick = vr_pick_begin(vr_name("forced[sweep][turn]", env->sweep, env->turn));
    for (int task = 0; task < s->tasks; task++)
        vr_offer(&pick, task, s->task.cpu[task] == source, !is_victim(s, task));
    detach_task(s, vr_picked(&pick), 0, moves);
}

static struct result load_balance(const vr_state *s, const struct attempt *env,
                                  struct moves *moves) {
    struct sd_lb_stats sds = {0};
    update_sd_lb_stats(s, env, &sds);
    struct result result = {
        .outcome = why_balanced(s, env, &sds),
        .imbalance = calculate_imbalance(s, env, &sds),
        .task_waiting = sds.busiest.nr_running + sds.busiest.idle_cpus > env->sd->group_cpus,
    };
    if (result.outcome != VR_NONE)
        return result;
    if (!any_left(&result.imbalance))
        return (struct result){.outcome = NO_IMBALANCE};

    result.source = find_busiest_queue(s, env, sds.busiest.group, &result.imbalance);
    if (result.source == VR_NONE)
        return (struct result){.outcome = NO_SOURCE};
    result.lone_source = s->rq.nr_running[result.source] == 1;

    detach_tasks(s, env, &result, moves);
    result.outcome = moves->count > 0 ? PULLED : FAILED;
    if (result.outcome == FAILED && need_active_balance(s, env, result.imbalance.kind)) {
        active_load_balance(s, env, result.source, moves);
        result.outcome = FORCED;
    }
    return result;
}

VR_MODEL(.name = "linux-lb", .summary = "The periodic load balancer of Linux, from 5.5 to 6.8",
         LINUX_LB_SYSTEM);
