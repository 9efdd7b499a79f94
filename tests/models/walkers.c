/* Three tasks, of which the first wanders among CPUs while a total grows. It has every kind of
 * query and per-step view, for the tests of simulation and printing. */
#include <virelay.h>

enum { TASKS = 3 };

struct vr_state {
    vr_num draw, total;
    vr_int cpu[TASKS];
};

static const vr_param params[] = {
    {"steps", VR_INTEGER, "3", .help = "the horizon", .least = "1", .provable = 8},
    {"cpus", VR_INTEGER, "4", .help = "lanes", .least = "4"},
    {"keep", VR_NUMBER, "1/4", .help = "the greatest draw that `small` allows"},
    {"faulty", VR_NUMBER, "2", .help = "draws above this break the model"},
    {0},
};

static const vr_assumption assumptions[] = {
    {"small", "the draw is at most `keep`", .off = true},
    {0},
};

static void start(vr_state *s) {
    vr_set(s->draw, vr_choose(vr_name("draw"), 0, 1));
    vr_assume("small", vr_le(s->draw, vr_param_num("keep")));
    vr_require(vr_le(s->draw, vr_param_num("faulty")), "the draw is too great");
    vr_set(s->cpu[2], 2);
}

static int steps(const vr_state *s) {
    (void)s;
    return vr_param_int("steps");
}

static void move(vr_state *s) {
    vr_set(s->cpu[0], vr_step() % 3);
    vr_note("task 0 goes to cpu %d", vr_step() % 3);
}

static void update(vr_state *s, vr_num elapsed) {
    (void)elapsed;
    vr_increase(s->total, s->draw);
}

static void show(const vr_state *s) {
    vr_show(vr_name("total"), s->total);
    vr_show(vr_name("mood"), vr_step() % 2);
    for (int task = 0; task < TASKS; task++)
        vr_show(vr_name("cpu[task]", task), s->cpu[task]);
}

static void measure(const vr_state *s) {
    vr_metric("draw", s->draw);
    vr_when (vr_le(s->draw, vr_div(1, 2))) {
        vr_metric("low-draw", s->draw);
    }
}

static vr_answer total(const vr_state *s) {
    return vr_value(s->total);
}

static vr_answer below_two(const vr_state *s) {
    return vr_claim(vr_lt(s->total, 2));
}

static vr_answer inverse(const vr_state *s) {
    return vr_ratio(1, vr_add(1, s->total));
}

static vr_answer short_of_one(const vr_state *s) {
    return vr_value(vr_ite(vr_lt(s->draw, 1), s->draw, 0));
}

static vr_answer endless(const vr_state *s) {
    return vr_ratio(1, vr_ite(vr_gt(s->draw, 0), s->draw, 1));
}

static const vr_query queries[] = {
    {"most", VR_GREATEST, "the total", .ask = total},
    {"least", VR_LEAST, "one over one more than the total", .ask = inverse},
    {"short-of-one", VR_GREATEST, "the draw, unless it is 1", .ask = short_of_one},
    {"endless", VR_GREATEST, "one over the draw", .ask = endless},
    {"below-two", VR_HOLDS, "the total stays below 2", .ask = below_two},
    {"modest", VR_HOLDS, "so it does for small draws", .ask = below_two, .settings = "steps=5",
     .assumes = "small"},
    {0},
};

static const vr_view views[] = {
    {VR_CURVES, .title = "Total", .series = "total"},
    {VR_LANES, .title = "Queues", .series = "cpu"},
    {VR_PHASES, .title = "Mood", .series = "mood", .legend = "calm|busy"},
    {0},
};

VR_MODEL(.name = "walkers", .summary = "A model for tests", .params = params,
         .assumptions = assumptions, .queries = queries, .views = views, .start = start,
         .steps = steps, .algorithm = move, .update = update, .show = show, .measure = measure);
