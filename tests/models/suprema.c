/* Functions of two choices whose suprema are known, and awkward in different ways. */
#include <virelay.h>

enum { PIECES = 8 };

struct vr_state {
    vr_num x, far; /* from 0 to PIECES, and from 1 up */
};

static void start(vr_state *s) {
    vr_set(s->x, vr_choose(vr_name("x"), 0, PIECES));
    vr_set(s->far, vr_choose_from(vr_name("far"), 1, VR_EXPONENTIAL, 1));
}

static int steps(const vr_state *s) {
    (void)s;
    return 0;
}

/* A sawtooth, each of whose teeth comes as near to 1 as one likes. */
static vr_num teeth(const vr_state *s) {
    vr_num height = s->x;
    for (int piece = 1; piece <= PIECES; piece++)
        vr_set(height, vr_ite(vr_ge(s->x, piece), vr_sub(s->x, piece), height));
    return height;
}

static vr_answer open_edge(const vr_state *s) {
    return vr_value(teeth(s));
}

static vr_answer one_point(const vr_state *s) {
    return vr_value(vr_ite(vr_eq(vr_mul(7, s->x), 24), 1, teeth(s)));
}

static vr_answer ridge(const vr_state *s) {
    return vr_value(vr_min(vr_mul(2, s->x), vr_sub(PIECES, s->x)));
}

static vr_answer at_infinity(const vr_state *s) {
    return vr_ratio(vr_mul(3, s->far), vr_add(vr_add(s->far, s->x), 1));
}

static vr_answer near_zero(const vr_state *s) {
    vr_assume("positive", vr_gt(s->x, 0));
    return vr_ratio(1, s->x);
}

/* An input that some runs read in one place, and some in another. */
static vr_answer read_twice(const vr_state *s) {
    vr_num total = vr_as_num(0);
    for (int piece = 0; piece < 2; piece++)
        vr_when (vr_eq(s->x, piece)) {
            vr_increase(total, vr_choose(vr_input("size[item]", 0), 0, 2));
        }
    return vr_value(total);
}

static const vr_assumption assumptions[] = {{"positive", .help = "x is above 0"}, {0}};

static const vr_query queries[] = {
    {"open-edge", VR_GREATEST, "1, approached", .ask = open_edge},
    {"one-point", VR_GREATEST, "1, approached often and attained once", .ask = one_point},
    {"ridge", VR_GREATEST, "16/3, where two lines cross", .ask = ridge},
    {"at-infinity", VR_GREATEST, "3, approached", .ask = at_infinity},
    {"near-zero", VR_GREATEST, "unbounded", .ask = near_zero},
    {"read-twice", VR_GREATEST, "2, or a file's size", .ask = read_twice},
    {"least", VR_LEAST, "3/10", .ask = at_infinity},
    {0},
};

VR_MODEL(.name = "suprema", .summary = "Known suprema", .assumptions = assumptions,
         .queries = queries, .start = start, .steps = steps);
