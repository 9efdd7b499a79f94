/* Small systems that run for ever, each with a trap for a proof about runs of any length. None has
 * `carry`. */
#include <math.h>
#include <virelay.h>

#define SYSTEMS                                                                                    \
    "timer|bucket|stride|halving|stamps|numbered|ranges|picky|pinned|real|faulty|selfish|late"
enum {
    TIMER,
    BUCKET,
    STRIDE,
    HALVING,
    STAMPS,
    NUMBERED,
    RANGES,
    PICKY,
    PINNED,
    REAL,
    FAULTY,
    SELFISH,
    LATE
};
enum { PERIOD = 50 };

struct vr_state {
    int system, setting;
    int clock, total, cost;
    double level, other;
};

static void start(vr_state *s) {
    s->system = vr_param_int("system");
    s->setting = vr_param_int("setting");
    if (s->system == PINNED)
        vr_assume("quiet", vr_choose(vr_input("load[step]", 0), 0, 1) == 0);
    if (s->system == TIMER)
        s->setting += vr_choose_int(vr_name("extra"), 0, 2) % 2;
}

static int steps(const vr_state *s) {
    (void)s;
    return 4;
}

/* `other` is the tokens, and `level` what a link of the same rate has yet to send. */
static void police(vr_state *s) {
    const double sent = vr_choose(vr_name("sent"), 0, s->other);
    s->other = fmin(s->other - sent + 1, 5);
    s->level = fmax(s->level + sent - 1, 0);
}

static void step(vr_state *s) {
    switch (s->system) {
    case TIMER: /* pays once a period, which is far longer than the step bound */
        s->clock = (s->clock + 1) % PERIOD;
        s->cost = s->clock == 0 ? s->setting : 0;
        s->level = s->clock;
        break;
    case BUCKET:
        police(s);
        break;
    case STRIDE: /* the one that is behind runs */
        if (s->level <= s->other)
            s->level += vr_choose(vr_name("ours"), 0, 3);
        else
            s->other += vr_choose(vr_name("theirs"), 0, 2);
        break;
    case HALVING: /* approaches 2 */
        s->level = s->level / 2 + vr_choose(vr_name("rise"), 0, 1);
        break;
    case STAMPS:
        s->cost = ++s->clock % 7 == 0;
        break;
    case NUMBERED:
        s->cost = vr_step() > 100;
        break;
    case RANGES:
        s->cost = vr_choose_int(vr_step_input("load[step]"), 0, s->setting);
        break;
    case PICKY:
        s->cost = vr_choose_int(vr_step_input("load[step]"), 0, 3);
        vr_assume("quiet", s->cost <= s->setting);
        break;
    case PINNED:
    case REAL:
        s->level += vr_choose(vr_step_input("load[step]"), 0, 1) / 1000000;
        break;
    case FAULTY:
        vr_require(++s->clock < 9, "the clock runs out");
        break;
    case SELFISH: /* each side draws its own load */
        s->cost = vr_choose_int(vr_name("load"), 1, 2);
        break;
    default: /* no run has a third step */
        s->level += vr_choose(vr_name("rise"), 1, 2);
        vr_assume("quiet", s->level < 3);
    }
    s->total += s->cost;
}

static void ideal(vr_state *s) {
    step(s);
    if (s->system == SELFISH)
        s->cost += vr_choose_int(vr_name("waste"), 0, 1);
}

static void measure(const vr_state *s) {
    vr_metric("total", s->total);
}

static vr_answer rate(const vr_state *s) {
    return vr_value(s->cost);
}

static vr_answer costs(const vr_state *s, const vr_state *other) {
    return vr_ratio(s->cost, other->cost);
}

static vr_answer total(const vr_state *s) {
    return vr_value(s->total);
}

static vr_answer level(const vr_state *s) {
    return vr_value(s->system == STRIDE ? s->level - s->other : s->level);
}

static vr_answer low(const vr_state *s) {
    return vr_claim(s->level <= vr_param_num("limit"));
}

static vr_answer close_to(const vr_state *s, const vr_state *rival) {
    return vr_claim(s->level - rival->level <= vr_param_num("limit"));
}

static const vr_param params[] = {
    {"system", VR_WORD, "timer", "which one", .words = SYSTEMS},
    {"setting", VR_INTEGER, "1", .help = "a cost or a range"},
    {"limit", VR_NUMBER, "1", .help = "for the claims"},
    {0},
};

static const vr_assumption assumptions[] = {{"quiet", .help = "little arrives"}, {0}};

static const vr_query queries[] = {
    {"rate", VR_GREATEST, "cost per step", .ask = rate, .over = VR_LONG_RUN},
    {"least-rate", VR_LEAST, "cost per step", .ask = rate, .over = VR_LONG_RUN},
    {"ratio", VR_GREATEST, "cost over the ideal's", .compare = costs, .over = VR_LONG_RUN},
    {"total", VR_GREATEST, "a running total, by mistake", .ask = total, .over = VR_LONG_RUN},
    {"highest", VR_GREATEST, "the level", .ask = level, .over = VR_EVERY_STEP},
    {"lowest", VR_LEAST, "the level", .ask = level, .over = VR_EVERY_STEP},
    {"low", VR_INVARIANT, "the level is within the limit", .ask = low},
    {"close", VR_INVARIANT, "and so is its lead over the other side's", .compare = close_to},
    {0},
};

VR_MODEL(.name = "endless", .summary = "Traps for proofs of any length", .params = params,
         .assumptions = assumptions, .queries = queries, .start = start, .steps = steps,
         .algorithm = step, .ideal = ideal, .measure = measure);
