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
    int cpu;
    bool idle;
    int failures;
};

enum kind { KIND_TASK, KIND_UTIL, KIND_LOAD, KINDS };

/* How much to pull: `tasks` for the kind TASK, otherwise `amount`. */
struct imbalance {
    int kind, tasks;
    double amount;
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
    int outcome;
    struct imbalance imbalance;
    int source;
    bool lone_source;  /* it had one task */
    bool task_waiting; /* in the busiest group */
};

/* The tasks that go from the source to the acting CPU. Counts are kept in step with the tasks, not
 * recounted, which lets a proof follow queue lengths without asking which task is where. */
struct moves {
    bool task[MOST_TASKS];
    int count;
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
    NOTE_ATTEMPT(s, env, "imbalance %s of kind %s, source CPU%s %s",
                 vr_text(imbalance->kind == KIND_TASK ? imbalance->tasks : imbalance->amount),
                 kind_names[imbalance->kind], vr_text(result->source), ending);
}

static void explain(const vr_state *s, const struct attempt *env, const struct result *result,
                    const struct moves *moves) {
    if (result->outcome < PULLED)
        vr_note("(%s ms, %s level, CPU%s: balanced, as %s)", vr_text(s->now),
                level_names[env->level], vr_text(env->cpu), reasons[result->outcome]);
    else if (result->outcome == PULLED)
        note_pull(s, env, result, "gives up work");
    else if (result->outcome == FORCED)
        note_pull(s, env, result, "yields nothing once too often, and a migration is forced");
    else if (result->lone_source)
        note_pull(s, env, result, "has one task, nothing moves");
    else
        note_pull(s, env, result, "has no waiting task small enough, nothing moves");
    for (int task = 0; task < s->tasks; task++)
        if (moves->task[task])
            NOTE_ATTEMPT(s, env, "takes task %d from CPU%s", task, vr_text(result->source));
}

/* Keeps what the queries ask about. */
static void observe(vr_state *s, const struct attempt *env, const struct result *result) {
    if (result->outcome >= PULLED && result->imbalance.kind == KIND_UTIL && result->lone_source)
        s->seen.lone_source = true;
    if (env->level == LOWER)
        vr_assume("settled", result->outcome != PULLED && result->outcome != FORCED);
    else
        s->seen.turned_away[env->cpu] =
            result->outcome == IDLE_COUNTS_CLOSE && result->task_waiting;
}

static void migrate(vr_state *s, const struct attempt *env, int source, const struct moves *moves) {
    for (int task = 0; task < s->tasks; task++)
        if (moves->task[task])
            s->task.cpu[task] = env->cpu;
    s->seen.migrations += moves->count;
    for (int cpu = env->first_cpu; cpu < env->first_cpu + span_of(env->sd); cpu++) {
        int *nr_running = &s->rq.nr_running[cpu];
        if (cpu == env->cpu)
            *nr_running = min_int(*nr_running + moves->count, s->tasks);
        else if (cpu == source)
            *nr_running = max_int(*nr_running - moves->count, 0);
        update_rq(s, cpu);
    }
}

/* Lets `cpu` try the domain that begins at `first_cpu`, and returns the outcome. */
static int try_level(vr_state *s, int level, int first_cpu, int cpu, int sweep, int turn) {
    int *failures = s->sd[level].nr_balance_failed;
    const struct attempt env = {
        .level = level,
        .first_cpu = first_cpu,
        .sd = &s->level[level],
        .sweep = sweep,
        .turn = turn,
        .cpu = cpu,
        .idle = is_idle(s, cpu),
        .failures = failures[cpu],
    };
    struct moves moves = {0};
    const struct result result = load_balance(s, &env, &moves);
    if (vr_tracing())
        explain(s, &env, &result, &moves);
    observe(s, &env, &result);
    migrate(s, &env, result.source, &moves);
    failures[cpu] = result.outcome == FAILED ? min_int(env.failures + 1, MOST_FAILURES) : 0;
    return result.outcome;
}

#endif
