/* A queue that serves one packet a step, whose arrivals reach the two sides of a comparison in the
 * way that the parameter `arrivals` names. A comment marks the line that a refusal should name. */
#include <virelay.h>

#include <string.h>

struct vr_state {
    const char *arrivals;
    vr_int queue, served;
};

static bool are(const vr_state *s, const char *way) {
    return strcmp(s->arrivals, way) == 0;
}

static void start(vr_state *s) {
    s->arrivals = vr_param_text("arrivals");
    const int burst = vr_param_int("burst");
    const int most = are(s, "assumed") ? 2 : burst;
    vr_set(s->queue, vr_choose_int(vr_name("waiting"), 0, most)); /* waiting */
    vr_assume("small", vr_le(s->queue, burst));                   /* assumed */
    if (!are(s, "picked"))
        return;
    vr_pick pick = vr_pick_begin(vr_name("port")); /* picked */
    for (int port = 0; port < 2; port++)
        vr_offer(&pick, port, true, port * vr_param_int("rate"));
    vr_picked(&pick);
}

static int steps(const vr_state *s) {
    (void)s;
    return 3;
}

static void serve(vr_state *s, vr_int packets) {
    vr_decrease(s->queue, packets);
    vr_increase(s->served, packets);
    if (are(s, "in-helper"))
        vr_increase(s->queue, vr_choose_int(vr_name("early"), 0, 1)); /* in-helper */
}

static void algorithm(vr_state *s) {
    serve(s, vr_max(0, vr_min(s->queue, vr_param_int("rate"))));
}

static void ideal(vr_state *s) {
    if (are(s, "wished"))
        vr_assume("small", vr_le(s->queue, 1)); /* wished */
    const vr_int packets = vr_choose_int(vr_name("serves"), 0, 1);
    vr_assume("legal", vr_le(packets, s->queue));
    serve(s, packets);
}

static vr_num next_event(const vr_state *s) {
    return are(s, "timed") ? vr_choose(vr_name("gap"), 1, 2) : vr_as_num(1); /* timed */
}

static void update(vr_state *s, vr_num elapsed) {
    (void)elapsed;
    const vr_key *key = are(s, "own") ? vr_name("in") : vr_input("in[step]", vr_step()); /* own */
    const vr_int room = vr_max(0, vr_sub(2, s->queue));
    vr_increase(s->queue, vr_choose_int(key, 0, are(s, "fitting") ? room : vr_as_int(2)));
    if (are(s, "twice"))
        vr_choose_int(vr_input("in[step]", vr_step()), 0, 1); /* twice */
    if (are(s, "capped"))
        vr_assume("small", vr_le(s->queue, 2)); /* capped */
}

static vr_answer gap(const vr_state *s, const vr_state *other) {
    return vr_value(vr_sub(other->served, s->served));
}

static vr_answer backlog(const vr_state *s) {
    const vr_int scale = vr_choose_int(vr_name("scale"), 1, 2); /* backlog */
    return vr_value(vr_mul(scale, vr_add(s->queue, 1)));
}

static const vr_param params[] = {
    {"arrivals", VR_TEXT, "shared", .help = "how they are named"},
    {"burst", VR_INTEGER, "2", "the most that wait at first", .least = "0", .most = "3"},
    {"rate", VR_INTEGER, "1", "packets served in a step", .least = "0", .most = "2"},
    {0},
};

static const vr_assumption assumptions[] = {
    {"small", .help = "the queue is short"},
    {"legal", .help = "the ideal serves only what is there"},
    {0},
};

static const vr_query queries[] = {
    {"gap", VR_GREATEST, "what the other side serves beyond ours", .compare = gap},
    {"backlog", VR_GREATEST, "a multiple of what is left", .ask = backlog},
    {0},
};

VR_MODEL(.name = "sides", .summary = "Ways to share a workload, and to fail to", .params = params,
         .assumptions = assumptions, .queries = queries, .start = start, .steps = steps,
         .algorithm = algorithm, .ideal = ideal, .next_event = next_event, .update = update);
