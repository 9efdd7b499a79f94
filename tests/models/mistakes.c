/* A sound little model, which makes the mistake that the parameter `mistake` names. A comment of
 * that name marks the line that the message should point to. */
#include <virelay.h>

#include <string.h>

enum { CELLS = 3 };

struct vr_state {
    const char *mistake;
    int size;
    vr_num x, y, cells[CELLS];
    vr_int index, ticks;
};

static bool makes(const vr_state *s, const char *mistake) {
    return strcmp(s->mistake, mistake) == 0;
}

/* No sampled run meets this, so only the verifier's own checks can see what it guards. */
static vr_bool rare(const vr_state *s) {
    return vr_eq(vr_mul(7, s->x), 1);
}

static void start(vr_state *s) {
    s->mistake = vr_param_text("mistake");
    s->size = vr_param_int("size");
    vr_set(s->x, makes(s, "unlimited") ? vr_choose_from(vr_name("x"), 0, VR_UNIFORM, 1)
                                       : vr_choose(vr_name("x"), 0, 4));
    vr_set(s->y, vr_choose(vr_name("y"), 0, 1));
    vr_set(s->index, vr_ite(rare(s), CELLS, 0));
    if (makes(s, "contradiction")) {
        vr_assume("small", vr_lt(s->x, 1));
        vr_assume("large", vr_gt(s->x, vr_add(s->y, 1)));
    }
}

static int steps(const vr_state *s) {
    return makes(s, "only-when-smaller") ? s->size : 2;
}

static vr_bool done(const vr_state *s) {
    if (makes(s, "done-for-a-moment") && vr_step() == 0)
        return vr_gt(s->x, 2);
    return vr_ge(s->ticks, vr_ite(vr_and(makes(s, "step-bound"), rare(s)), 3, 2));
}

static void misuse_values(vr_state *s) {
    if (makes(s, "product"))
        vr_set(s->y, vr_mul(s->x, s->y)); /* product */
    if (makes(s, "quotient"))
        vr_set(s->y, vr_div(1, vr_add(s->x, 1))); /* quotient */
    if (makes(s, "zero"))
        vr_set(s->y, vr_div(1, vr_sub(s->index, CELLS))); /* zero */
    if (makes(s, "index"))
        vr_set(s->y, vr_at(s->cells, CELLS, s->index)); /* index */
    if (makes(s, "range"))
        vr_set(s->y, vr_choose(vr_name("z"), s->index, 1)); /* range */
    if (makes(s, "constant-range"))
        vr_set(s->y, vr_choose(vr_name("z"), 2, 1)); /* constant-range */
    if (makes(s, "whole-range"))
        vr_set(s->y, vr_choose_int(vr_name("z"), s->index, 1)); /* whole-range */
    if (makes(s, "requirement"))
        vr_require(vr_not(rare(s)), "x is a seventh"); /* requirement */
    for (int i = 0; i < 2 && makes(s, "twice"); i++)
        vr_when (vr_or(i == 0, rare(s))) {
            vr_set(s->y, vr_choose(vr_name("z"), 0, 1)); /* twice */
        }
    /* A later assumption rules the faulty runs out, which must not hide them. */
    if (makes(s, "hidden")) {
        vr_set(s->y, vr_at(s->cells, CELLS, s->index)); /* hidden */
        vr_assume("small", vr_lt(s->index, CELLS));
    }
}

static void recurse(vr_state *s, int depth) { /* endless */
    vr_when (vr_gt(vr_choose_from(vr_name("more[n]", depth), 0, VR_UNIFORM, 1), 1)) {
        recurse(s, depth + 1);
    }
}

static void misuse_blocks(vr_state *s) {
    if (makes(s, "split"))
        vr_split (i, s->index, CELLS) { /* split */
            vr_increase(s->cells[i], 1);
        }
    if (makes(s, "loop"))
        vr_while (rare(s), 5) { /* loop */
            vr_increase(s->y, 1);
        }
    if (makes(s, "endless"))
        recurse(s, 0);
    if (makes(s, "break"))
        vr_while (rare(s), 5) {
            vr_when (rare(s))
                break; /* break */
        }
}

static void algorithm(vr_state *s) {
    misuse_values(s);
    misuse_blocks(s);
    vr_increase(s->cells[0], vr_choose(vr_name("gain"), 0, vr_param_int("reach")));
}

static vr_num next_event(const vr_state *s) {
    return vr_as_num(vr_ite(vr_and(makes(s, "backwards"), rare(s)), -1, 1));
}

static void update(vr_state *s, vr_num elapsed) {
    (void)elapsed;
    vr_increase(s->ticks, 1);
}

static void show(const vr_state *s) {
    vr_show(vr_name("total"), s->cells[0]);
}

static vr_answer total(const vr_state *s) {
    const vr_int divisor = vr_ite(vr_and(makes(s, "divisor"), rare(s)), -1, 1);
    return vr_ratio(vr_add(s->x, s->cells[0]), divisor); /* divisor */
}

static const vr_param params[] = {
    {"mistake", VR_TEXT, "none", .help = "which to make"},
    {"reach", VR_INTEGER, "1", .help = "the most that a step gains"},
    {"size", VR_INTEGER, "2", "the step bound, for one of them", .least = "1", .shrinks = true},
    {0},
};

static const vr_assumption assumptions[] = {
    {"small", .help = "x is small"},
    {"large", .help = "x is large"},
    {0},
};

static const vr_query queries[] = {{"total", VR_GREATEST, "6, when sound", .ask = total}, {0}};

#define PARTS                                                                                      \
    .name = "mistakes", .summary = "A modeller's mistakes", .params = params,                      \
    .assumptions = assumptions, .queries = queries, .start = start, .steps = steps, .done = done,  \
    .algorithm = algorithm, .next_event = next_event, .update = update, .show = show

VR_MODEL(PARTS); /* model */
