/* A random controller with two knobs, x and y, for testing `tune`. Its `seed` decides how it
 * serves, how its ranges follow the knobs and the `load`, and which settings have no runs. */
#include "genes.h"

#include <math.h>

struct vr_state {
    gene genes;
    double x, y, load, queue, served, cost, peak;
};

static void start(vr_state *s) {
    s->genes = part((gene)vr_param_int("seed"), 0);
    s->x = vr_param_num("x");
    s->y = vr_param_int("y");
    s->load = vr_param_num("load");
}

static int steps(const vr_state *s) {
    return 1 + draw(s->genes, 0, 3);
}

/* A small whole number, plus each knob times -1, 0 or 1. */
static double setting(const vr_state *s, int purpose) {
    const gene own = part(s->genes, purpose);
    return draw(own, 0, 3) + (draw(own, 1, 3) - 1) * s->x + (draw(own, 2, 3) - 1) * s->y;
}

static double arrivals(const vr_state *s) {
    const double most = s->load + (draw(s->genes, 1, 2) ? fmax(setting(s, 2), 0) : s->load);
    if (draw(s->genes, 3, 3) == 0)
        return most / 2 * vr_choose_int(vr_name("burst"), 0, 2);
    return vr_choose(vr_name("arrive"), draw(s->genes, 4, 2) * most / 2, most);
}

static void control(vr_state *s) {
    s->queue += arrivals(s);
    if (draw(s->genes, 5, 4) == 0)
        vr_assume("busy", s->queue >= setting(s, 6));
    s->peak = fmax(s->peak, s->queue);
    if (draw(s->genes, 7, 2) ? s->queue > setting(s, 8) : s->queue >= setting(s, 8)) {
        const double rate = fmax(setting(s, 9), 1.0 / 3);
        s->served += fmin(s->queue, rate);
        s->queue -= fmin(s->queue, rate);
        s->cost += draw(s->genes, 10, 3) * rate;
    }
    s->cost += s->queue;
}

static vr_answer cost(const vr_state *s) {
    return vr_ratio(s->cost, s->served + 1);
}

static vr_answer served(const vr_state *s) {
    return vr_value(s->served);
}

static vr_answer peak(const vr_state *s) {
    return vr_value(s->peak);
}

static vr_answer drains(const vr_state *s) {
    return vr_claim(s->queue <= 2);
}

static const vr_param params[] = {
    {"seed", VR_INTEGER, "1", .help = "which controller"},
    {"x", VR_NUMBER, "0", .help = "a knob"},
    {"y", VR_INTEGER, "0", .help = "another"},
    {"load", VR_NUMBER, "1", "how much may arrive", .least = "0"},
    {0},
};

static const vr_assumption assumptions[] = {{"busy", .help = "the queue is never short"}, {0}};

static const vr_query queries[] = {
    {"cost", VR_GREATEST, "the cost of what is served", .ask = cost},
    {"served", VR_LEAST, "what is served", .ask = served},
    {"peak", VR_GREATEST, "the longest queue", .ask = peak},
    {"drains", VR_HOLDS, "the queue ends short", .ask = drains},
    {0},
};

VR_MODEL(.name = "knobs", .summary = "A random controller", .params = params,
         .assumptions = assumptions, .queries = queries, .start = start, .steps = steps,
         .algorithm = control);
