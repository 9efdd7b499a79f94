/* A family of congestion controllers, for `tune` to choose from: the window is a constant plus a
 * weighted sum of what was acknowledged in each of the last four round trips.
 *
 *     virelay tune examples/weighted-acks.c utilisation --require 'queue<=5/2' \
 *         a1=-1..1:1/4 a2=-1..1:1/4 a3=-1..1:1/4 a4=-1..1:1/4 base=0..1/2:1/16 */
#include <virelay/models/congestion/system.h>

enum { WEIGHTS = 4 };

static void weigh_acks(vr_state *s) {
    static const char *const names[WEIGHTS] = {"a1", "a2", "a3", "a4"};
    vr_num window = vr_param_num("base");
    for (int i = 0; i < WEIGHTS; i++) {
        const vr_num acknowledged = vr_sub(ago(s, 1 + i)->served, ago(s, 2 + i)->served);
        vr_increase(window, vr_mul(vr_param_num(names[i]), acknowledged));
    }
    vr_set(now(s)->window, vr_max(window, s->segment));
    vr_set(now(s)->rate, UNPACED);
}

static void start(vr_state *s) {
    open_flow(s, (sender){.step = weigh_acks});
}

static vr_answer utilisation(const vr_state *s) {
    const int half = s->duration / 2;
    return vr_ratio(vr_sub(now(s)->served, at_time(s, half)->served), s->duration - half);
}

static const vr_param params[] = {
    CONGESTION_PARAMS,
    {"a1", VR_NUMBER, "1", .help = "the weight of the latest acknowledgements"},
    {"a2", VR_NUMBER, "1", .help = "of those a step older"},
    {"a3", VR_NUMBER, "0", .help = "two steps older"},
    {"a4", VR_NUMBER, "0", .help = "three steps older"},
    {"base", VR_NUMBER, "1", .help = "the constant"},
    {0},
};

#define FROM_REST "start=empty segment=1/10 steps=13"

static const vr_query queries[] = {
    {"utilisation", VR_LEAST, "the share of the link used in the second half", .ask = utilisation,
     .settings = FROM_REST},
    {"queue", VR_GREATEST, "the longest queue at any step", .ask = longest_queue,
     .settings = FROM_REST},
    {0},
};

VR_MODEL(.name = "weighted-acks", .summary = "A window that weighs recent acknowledgements",
         .params = params, .queries = queries, .start = start, CONGESTION_SYSTEM);
