/* Pours amounts into buckets. A leak breaks, in runs that no sample reaches, the facts that the
 * verifier would like to state about their sum or their size. */
#include <virelay.h>

enum { BUCKETS = 3, POURS = 4 };
enum { NONE, TWICE, OVER };

struct vr_state {
    int leak;
    double level[BUCKETS], poured;
};

static void start(vr_state *s) {
    s->leak = vr_param_int("leak");
}

static int steps(const vr_state *s) {
    (void)s;
    return POURS;
}

static void pour(vr_state *s) {
    const double amount = vr_choose(vr_name("amount"), 0, 1);
    const int into = vr_choose_int(vr_name("into"), 0, BUCKETS - 1);
    const bool rare = vr_step() == 2 && 7 * amount == 1;
    for (int bucket = 0; bucket < BUCKETS; bucket++)
        if (bucket == into || (rare && s->leak == TWICE && bucket == 0))
            s->level[bucket] += amount;
    s->poured += amount;
    vr_assume("fits", s->level[into] <= 1 || (rare && s->leak == OVER));
}

static vr_answer excess(const vr_state *s) {
    return vr_value(s->level[0] + s->level[1] + s->level[2] - s->poured);
}

static vr_answer first(const vr_state *s) {
    return vr_value(s->level[0]);
}

static const vr_param params[] = {{"leak", VR_WORD, "none", .words = "none|twice|over"}, {0}};
static const vr_assumption assumptions[] = {{.name = "fits"}, {0}};
static const vr_query queries[] = {
    {"excess", VR_GREATEST, .ask = excess}, {"first", VR_GREATEST, .ask = first}, {0}};

VR_MODEL(.name = "buckets", .params = params, .assumptions = assumptions, .queries = queries,
         .start = start, .steps = steps, .algorithm = pour);
