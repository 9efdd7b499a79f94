/* A ring of frames that evicts in turn, against an ideal that may evict any frame. Belady's rule
 * gives that ideal's optimum, by a method that the engines know nothing of. */
#include <virelay.h>

struct vr_state {
    int frames, *held, hand, faults;
};

static void start(vr_state *s) {
    s->frames = vr_param_int("frames");
    s->held = vr_array(int, s->frames);
    for (int frame = 0; frame < s->frames; frame++)
        s->held[frame] = VR_NONE;
}

static int steps(const vr_state *s) {
    (void)s;
    return vr_workload_rows() ? vr_workload_rows() : vr_param_int("steps");
}

static int requested(void) {
    return vr_choose_int(vr_input("page[request]", vr_step()), 0, vr_param_int("pages") - 1);
}

static bool is_missing(const vr_state *s) {
    const int page = requested();
    for (int frame = 0; frame < s->frames; frame++)
        if (s->held[frame] == page)
            return false;
    return true;
}

static void load(vr_state *s, int victim) {
    s->faults++;
    s->held[victim] = requested();
    s->hand = (victim + 1) % s->frames;
}

static void evict_in_turn(vr_state *s) {
    if (is_missing(s))
        load(s, s->hand);
}

static void evict_any(vr_state *s) {
    if (!is_missing(s))
        return;
    vr_pick pick = vr_pick_begin(vr_name("victim"));
    for (int frame = 0; frame < s->frames; frame++)
        vr_offer(&pick, frame, true, 0);
    load(s, vr_picked(&pick));
}

static void measure(const vr_state *s) {
    vr_metric("faults", s->faults);
}

static vr_answer extra(const vr_state *s, const vr_state *ideal) {
    return vr_value(s->faults - ideal->faults);
}

static vr_answer saved(const vr_state *s, const vr_state *ideal) {
    return vr_value(ideal->faults - s->faults);
}

static vr_answer is_optimal(const vr_state *s, const vr_state *ideal) {
    return vr_claim(s->faults <= ideal->faults);
}

static const vr_param params[] = {
    {"frames", VR_INTEGER, "3", "the pages that fit", .least = "1"},
    {"pages", VR_INTEGER, "5", "the pages that there are", .least = "1"},
    {"steps", VR_INTEGER, "12", "the requests", .least = "1"},
    {0},
};

static const vr_query queries[] = {
    {"extra", VR_GREATEST, "faults less the fewest possible", .compare = extra},
    {"saved", VR_LEAST, "the fewest possible faults less ours", .compare = saved},
    {"optimal", VR_HOLDS, "no eviction does better", .compare = is_optimal},
    {0},
};

VR_MODEL(.name = "evictions", .summary = "Eviction in turn", .params = params, .queries = queries,
         .start = start, .steps = steps, .algorithm = evict_in_turn, .ideal = evict_any,
         .measure = measure);
