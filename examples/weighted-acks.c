/* A family of congestion controllers, for `tune` to choose from: the window is a constant plus a
 * weighted sum of what was acknowledged in each of the last four round trips.
 *
 *     virelay tune examples/weighted-acks.c utilisation --require 'queue<=5/2' \
 *         a1=-1..1:1/4 a2=-1..1:1/4 a3=-1..1:1/4 a4=-1..1:1/4 base=0..1/2:1/16 */
#include <virelay/models/congestion/system.h>

#include <math.h>

enum { WEIGHTS = 4 };

static void weigh_acks(vr_state *s) {
    static const char *const weights[WEIGHTS] = {"a1", "a2", "a3", "a4"};
    double window = vr_param_num("base");
    for (int age = 1; age <= WEIGHTS; age++) {
        const double acknowledged = ago(s, age)->served - ago(s, age + 1)->served;
        window += vr_param_num(weights[age - 1]) * acknowledged;
    }
    now(s)->window = fmax(window, s->segment);
    now(s)->rate = UNPACED;
}

static void start(vr_state *s) {
    open_flow(s, (sender){.step = weigh_acks});
}

static vr_answer utilisation(const vr_state *s) {
    const int half = s->duration / 2;
    return vr_ratio(now(s)->served - at_time(s, half)->served, s->duration - half);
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
