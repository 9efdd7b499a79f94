/* A random job schedule that calls itself interchangeable, and mostly is not. Its flaw shows only
 * when the input `rare` is true, which no sample ever makes it. Some read their graph's edges, some
 * have an input for each pair of tasks in one order only, and some give the rival other ranges. */
#include "genes.h"

enum { TASKS = 3, CPUS = 2 };

typedef enum flaw {
    NO_FLAW,
    QUERY_NAMES_A_TASK,
    SORTED_TASKS,
    ONE_TASK_IS_LONGER,
    ONE_RANGE_IS_WIDER,
    TIES_GO_BY_NUMBER,
    ONE_WAY_COSTS,
    STATE_KEEPS_A_TASK,
    STATE_COUNTS_ON_A_CPU,
    FLAWS,
} flaw;

/* How the second variant's workload differs. */
enum { SAME, NARROWER_RANGE, WIDER_RANGE, STRICTER_ASSUMPTION, DIFFERENCES };
/* What it has besides lengths. */
enum { NOTHING, READ_EDGES, PAIR_COSTS, EXTRAS };

struct vr_state {
    gene seed;
    int variant, extra;
    vr_bool rare;
    vr_int size[TASKS], tally;
    vr_num length[TASKS], pair[TASKS][TASKS];
    vr_schedule *schedule;
};

static vr_bool flawed(const vr_state *s, flaw which) {
    return vr_and(draw(s->seed, 'f', FLAWS) == (int)which, s->rare);
}

static bool differs(const vr_state *s, int how) {
    return s->variant == 1 && draw(s->seed, 'd', DIFFERENCES) == how;
}

static int some_task(const vr_state *s) {
    return draw(s->seed, 't', TASKS);
}

static vr_num length(const vr_state *s, int task) {
    return s->length[task];
}

static vr_num rank(const vr_state *s, int task) {
    const int sign = draw(part(s->seed, s->variant), 'r', 2) ? 1 : -1;
    return vr_sub(vr_mul(TASKS * sign, s->length[task]),
                  vr_ite(flawed(s, TIES_GO_BY_NUMBER), task, 0));
}

static vr_num switch_cost(const vr_state *s, int previous, int task) {
    if (previous == VR_NONE)
        return vr_as_num(0);
    if (previous < task)
        return s->pair[previous][task];
    return vr_ite(flawed(s, ONE_WAY_COSTS), 3, s->pair[task][previous]);
}

static void choose_task(vr_state *s, int task) {
    const vr_int most =
        vr_ite(s->rare, 2 - differs(s, NARROWER_RANGE) + differs(s, WIDER_RANGE), 1);
    const vr_bool wider = vr_and(task == some_task(s), flawed(s, ONE_RANGE_IS_WIDER));
    vr_set(s->size[task], vr_choose_int(vr_name("size[task]", task), 1, vr_ite(wider, 3, most)));
    const vr_bool longer = vr_and(task == some_task(s), flawed(s, ONE_TASK_IS_LONGER));
    vr_set(s->length[task], vr_add(s->size[task], vr_ite(longer, 2, 0)));
    if (task > 0)
        vr_assume("sorted",
                  vr_implies(flawed(s, SORTED_TASKS), vr_ge(s->size[task - 1], s->size[task])));
    if (differs(s, STRICTER_ASSUMPTION))
        vr_assume("short", vr_le(s->size[task], 1));
    for (int other = 0; other < task; other++) {
        if (s->extra == READ_EDGES)
            vr_increase(s->length[task],
                        vr_count(vr_choose_bool(vr_input("edge[task][task]", other, task), 0)));
        if (s->extra == PAIR_COSTS)
            vr_set(s->pair[other][task],
                   vr_choose_int(vr_name("pair[task][task]", other, task), 0, vr_count(s->rare)));
    }
}

static void start(vr_state *s) {
    s->seed = (gene)vr_param_int("seed");
    s->variant = vr_param_int("variant");
    s->extra = draw(s->seed, 'e', EXTRAS);
    vr_set(s->rare, vr_choose_bool(vr_name("rare"), 0));
    const vr_graph *graph = s->extra == READ_EDGES ? vr_choose_graph(TASKS, VR_RANDOM_GRAPH) : NULL;
    vr_show(vr_name("linked-tasks"), graph ? TASKS : 0);
    for (int task = 0; task < TASKS; task++)
        choose_task(s, task);
    const bool switches = s->extra == PAIR_COSTS || draw(s->seed, 'f', FLAWS) == ONE_WAY_COSTS;
    const vr_jobs jobs = {.tasks = TASKS,
                          .cpus = s->extra == NOTHING ? CPUS : 1 + draw(s->seed, 'c', CPUS),
                          .graph = graph,
                          .interchangeable = true,
                          .length = length,
                          .switch_cost = switches ? switch_cost : NULL,
                          .rank = rank};
    s->schedule = vr_schedule_jobs(s, &jobs);
}

static void algorithm(vr_state *s) {
    const vr_int cpu = vr_idle_cpu(s->schedule);
    const vr_int task = vr_next_job(s->schedule, VR_ANY_QUEUE, VR_LEAST_RANK);
    vr_when (vr_and(vr_step() == 0, flawed(s, STATE_KEEPS_A_TASK))) {
        vr_set(s->tally, task);
    }
    vr_when (vr_and(vr_eq(cpu, 1), flawed(s, STATE_COUNTS_ON_A_CPU))) {
        vr_increase(s->tally, TASKS - vr_step());
    }
    vr_start(s->schedule, task, cpu);
}

static vr_num cost(const vr_state *s) {
    const vr_num named = vr_completion(s->schedule, some_task(s));
    return vr_add(vr_add(vr_makespan(s->schedule), s->tally),
                  vr_ite(flawed(s, QUERY_NAMES_A_TASK), named, 0));
}

static vr_answer positive(const vr_state *s) {
    return vr_value(cost(s));
}

/* It is greatest where a path implies an edge that is absent. */
static vr_answer stretch(const vr_state *s) {
    return vr_ratio(cost(s), vr_max(s->length[0], vr_max(s->length[1], s->length[2])));
}

static vr_answer loss(const vr_state *s, const vr_state *other) {
    return vr_ratio(cost(s), vr_makespan(other->schedule));
}

static const vr_param params[] = {
    {"seed", VR_INTEGER, "1", .help = "the system and its flaw"},
    {"variant", VR_WORD, "first", "which of two policies runs", .words = "first|second"},
    {"reals", VR_YES_NO, "no", .help = "ignored: every choice is finite"},
    {0},
};

static const vr_assumption assumptions[] = {
    {"sorted", .help = "one flaw"},
    {"short", .help = "one way in which the second variant differs"},
    {0},
};

static const vr_query queries[] = {
    {"positive", VR_GREATEST, "a value that a rival's can divide", .ask = positive},
    {"least", VR_LEAST, "the same", .ask = positive},
    {"stretch", VR_GREATEST, "the same over the greatest length", .ask = stretch},
    {"greatest-versus", VR_GREATEST, "the same over the other side's makespan", .compare = loss},
    {0},
};

VR_MODEL(.name = "random-promises", .summary = "A random job schedule that breaks its promises",
         .params = params, .assumptions = assumptions, .queries = queries, .start = start,
         .algorithm = algorithm);
