/* One attempt to balance: what the policy is given and returns, and the account of it in a trace.
 */
#ifndef LINUX_LB_ATTEMPT_H
#define LINUX_LB_ATTEMPT_H

#include "state.h"

/* Who tries to pull, and from where. */
struct attempt {
    int level, first_cpu; /* the domain */
    const struct level *sd;
    int sweep, turn; /* its place in the round, which names its choices */
    vr_int cpu;
    vr_bool idle;
    vr_int failures;
};

enum kind { KIND_TASK, KIND_UTIL, KIND_LOAD, KINDS };

/* How much to pull: `tasks` for the kind TASK, otherwise `amount`. */
struct imbalance {
    vr_int kind, tasks;
    vr_num amount;
};

/* Those before PULLED are the reasons for finding the domain balanced. */
enum outcome {
    NOT_ITS_TURN,
    NO_OTHER_TASKS,
    LOCAL_RANKS_HIGHER,
    LOCAL_OVERLOADED,
    NO_NEED_WHILE_BUSY,
    IDLE_COUNTS_CLOSE,
    BUSIEST_HAS_ONE_TASK,
    NO_IMBALANCE,
    NO_SOURCE,
    PULLED,
    FORCED,
    FAILED,
};

/* The imbalance and the source mean something from PULLED on. */
struct result {
    vr_int outcome;
    struct imbalance imbalance;
    vr_int source;
    vr_bool lone_source;  /* it had one task */
    vr_bool task_waiting; /* in the busiest group */
};

/* The tasks that go from the source to the acting CPU. Counts are kept in step with the tasks, not
 * recounted, which lets a proof follow queue lengths without asking which task is where. */
struct moves {
    vr_bool task[MOST_TASKS];
    vr_int count;
};

/* The policy. It fills in `moves`, and changes no state. */
static struct result load_balance(const vr_state *s, const struct attempt *env,
                                  struct moves *moves);

static const char *const level_names[LEVELS] = {"lower", "upper"};
static const char *const kind_names[KINDS] = {"TASK", "UTIL", "LOAD"};
static const char *const reasons[PULLED] = {
    [NOT_ITS_TURN] = "another CPU acts for its group",
    [NO_OTHER_TASKS] = "no other group has a task",
    [LOCAL_RANKS_HIGHER] = "its own group is of a busier type",
    [LOCAL_OVERLOADED] = "its own group is overloaded, and not light enough to pull",
    [NO_NEED_WHILE_BUSY] = "it is busy, and the busiest group is not overloaded",
    [IDLE_COUNTS_CLOSE] = "the busiest group is not overloaded, and idle counts are within one",
    [BUSIEST_HAS_ONE_TASK] = "the busiest group has one task",
    [NO_IMBALANCE] = "the imbalance is 0",
    [NO_SOURCE] = "no CPU of the busiest group can be the source",
};

#define NOTE_ATTEMPT(s, env, format, ...)                                                          \
    vr_note("%s ms, %s level, CPU%s: " format, vr_text((s)->now), level_names[(env)->level],       \
            vr_text((env)->cpu), __VA_ARGS__)

static void note_pull(const vr_state *s, const struct attempt *env, const struct result *result,
                      const char *ending) {
    const struct imbalance *imbalance = &result->imbalance;
    vr_split (kind, imbalance->kind, KINDS) {
        NOTE_ATTEMPT(s, env, "imbalance %s of kind %s, source CPU%s %s",
                     kind == KIND_TASK ? vr_text(imbalance->tasks) : vr_text(imbalance->amount),
                     kind_names[kind], vr_text(result->source), ending);
    }
}

static void explain(const vr_state *s, const struct attempt *env, const struct result *result,
                    const struct moves *moves) {
    for (int reason = 0; reason < PULLED; reason++)
        vr_when (vr_eq(result->outcome, reason)) {
            NOTE_ATTEMPT(s, env, "balanced, as %s", reasons[reason]);
        }
    vr_when (vr_eq(result->outcome, PULLED)) {
        note_pull(s, env, result, "gives up work");
    }
    vr_when (vr_eq(result->outcome, FORCED)) {
        note_pull(s, env, result, "yields nothing once too often, and a migration is forced");
    }
    vr_when (vr_and(vr_eq(result->outcome, FAILED), result->lone_source)) {
        note_pull(s, env, result, "has one task, nothing moves");
    }
    vr_when (vr_and(vr_eq(result->outcome, FAILED), vr_not(result->lone_source))) {
        note_pull(s, env, result, "has no waiting task small enough, nothing moves");
    }
    for (int task = 0; task < s->tasks; task++)
        vr_when (moves->task[task]) {
            NOTE_ATTEMPT(s, env, "takes task %d from CPU%s", task, vr_text(result->source));
        }
}

/* Keeps what the queries ask about. */
static void observe(vr_state *s, const struct attempt *env, const struct result *result) {
    vr_set(s->seen.lone_source,
           vr_or(s->seen.lone_source,
                 vr_and(vr_ge(result->outcome, PULLED), vr_eq(result->imbalance.kind, KIND_UTIL),
                        result->lone_source)));
    if (env->level == LOWER) {
        vr_assume("settled",
                  vr_and(vr_ne(result->outcome, PULLED), vr_ne(result->outcome, FORCED)));
        return;
    }
    vr_split (cpu, env->cpu, s->cpus) {
        vr_set(s->seen.turned_away[cpu],
               vr_and(vr_eq(result->outcome, IDLE_COUNTS_CLOSE), result->task_waiting));
    }
}

static void migrate(vr_state *s, const struct attempt *env, vr_int source,
                    const struct moves *moves) {
    for (int task = 0; task < s->tasks; task++)
        vr_set(s->task.cpu[task], vr_ite(moves->task[task], env->cpu, s->task.cpu[task]));
    vr_increase(s->seen.migrations, moves->count);
    for (int cpu = env->first_cpu; cpu < env->first_cpu + span_of(env->sd); cpu++) {
        const vr_int before = s->rq.nr_running[cpu];
        const vr_int more = vr_min(vr_add(before, moves->count), s->tasks);
        const vr_int fewer = vr_max(vr_sub(before, moves->count), 0);
        vr_set(s->rq.nr_running[cpu],
               vr_ite(vr_eq(env->cpu, cpu), more, vr_ite(vr_eq(source, cpu), fewer, before)));
        update_rq(s, cpu);
    }
}

/* Lets `cpu` try the domain that begins at `first_cpu`, and returns the outcome. */
static vr_int try_level(vr_state *s, int level, int first_cpu, vr_int cpu, int sweep, int turn) {
    vr_int *failures = s->sd[level].nr_balance_failed;
    const struct attempt env = {
        .level = level,
        .first_cpu = first_cpu,
        .sd = &s->level[level],
        .sweep = sweep,
        .turn = turn,
        .cpu = cpu,
        .idle = vr_eq(vr_at(s->rq.nr_running, s->cpus, cpu), 0),
        .failures = vr_at(failures, s->cpus, cpu),
    };
    struct moves moves = {0};
    const struct result result = load_balance(s, &env, &moves);
    if (vr_tracing())
        explain(s, &env, &result, &moves);
    observe(s, &env, &result);
    migrate(s, &env, result.source, &moves);
    vr_split (acting, cpu, s->cpus) {
        vr_set(failures[acting], vr_ite(vr_eq(result.outcome, FAILED),
                                        vr_min(vr_add(failures[acting], 1), MOST_FAILURES), 0));
    }
    return result.outcome;
}

#endif
