/* A two-level network. Servers hang from leaf switches, every leaf has a link to every spine, and
 * a packet for another leaf goes by the spine that the environment picks for it.
 *
 * A leaf numbers its servers' ports before its spines'. A packet takes a step to leave its server,
 * and a step on each link between switches. The watched flow goes from the first server to the
 * last. */
#include "../packets/arrivals.h"
#include "crossbar.h"

struct vr_state {
    int leaves, spines, per_leaf, servers, steps;
    traffic shape;
    double busy;            /* the chance that a simulated server draws a destination */
    crossbar *leaf, *spine; /* what leaves one for another is on the link between them */
    /* By server: */
    tagged_queue *outbox;
    int *destination; /* of this step's arrivals; the server itself if it has none */
    int *arrived, *delivered;
};

static void start(vr_state *s) {
    const int capacity = vr_param_int("capacity");
    s->leaves = vr_param_int("leaves");
    s->spines = vr_param_int("spines");
    s->per_leaf = vr_param_int("servers");
    s->servers = s->leaves * s->per_leaf;
    s->steps = vr_param_int("steps");
    s->shape = (traffic){vr_param_int("inflow"), .quiet = 0.75};
    s->busy = vr_param_chance("busy");
    s->leaf = vr_array(crossbar, s->leaves);
    s->spine = vr_array(crossbar, s->spines);
    for (int i = 0; i < s->leaves; i++)
        init_crossbar(&s->leaf[i], i, s->per_leaf + s->spines, s->per_leaf, capacity);
    for (int i = 0; i < s->spines; i++)
        init_crossbar(&s->spine[i], s->leaves + i, s->leaves, s->leaves, capacity);
    s->outbox = new_tagged_queues(s->servers, capacity);
    s->destination = vr_array(int, s->servers);
    s->arrived = vr_array(int, s->servers);
    s->delivered = vr_array(int, s->servers);
}

static bool is_on_leaf(const vr_state *s, int server, int leaf) {
    return server >= leaf * s->per_leaf && server < (leaf + 1) * s->per_leaf;
}

static void deliver_locally(vr_state *s, int leaf, int input, packet p) {
    for (int port = 0; port < s->per_leaf; port++) {
        const int server = leaf * s->per_leaf + port;
        admit(&s->leaf[leaf], input, port, p.present && p.destination == server, server);
    }
}

static void leave_server(vr_state *s, int server) {
    const int leaf = server / s->per_leaf;
    const int port = server % s->per_leaf;
    const int destination = head_tag(&s->outbox[server]);
    const bool present = pop_if(&s->outbox[server], true);
    deliver_locally(s, leaf, port, (packet){present, destination});
    const bool remote = present && !is_on_leaf(s, destination, leaf);
    const int path =
        vr_choose_int(vr_input("path[step][queue]", vr_step(), server), 0, s->spines - 1);
    for (int spine = 0; spine < s->spines; spine++)
        admit(&s->leaf[leaf], port, s->per_leaf + spine, remote && path == spine, destination);
}

static void leave_links(vr_state *s, int leaf, int spine) {
    deliver_locally(s, leaf, s->per_leaf + spine, s->spine[spine].leaving[leaf]);
    const packet up = s->leaf[leaf].leaving[s->per_leaf + spine];
    for (int other = 0; other < s->leaves; other++)
        admit(&s->spine[spine], leaf, other, up.present && is_on_leaf(s, up.destination, other),
              up.destination);
}

static void forward(vr_state *s) {
    for (int server = 0; server < s->servers; server++)
        leave_server(s, server);
    for (int leaf = 0; leaf < s->leaves; leaf++)
        for (int spine = 0; spine < s->spines; spine++)
            leave_links(s, leaf, spine);
    for (int spine = 0; spine < s->spines; spine++)
        cross(&s->spine[spine]);
    for (int leaf = 0; leaf < s->leaves; leaf++)
        cross(&s->leaf[leaf]);
    for (int server = 0; server < s->servers; server++) {
        const packet out = s->leaf[server / s->per_leaf].leaving[server % s->per_leaf];
        s->delivered[server] += out.present;
    }
}

static int choose_destination(const vr_state *s, int server) {
    const int step = vr_step();
    const vr_key *key = vr_input("destination[step][queue]", step, server);
    if (server == 0 && step < s->steps - 1 && vr_assuming("flow"))
        return vr_choose_int(key, s->servers - 1, s->servers - 1);
    if (step == 0 || !vr_assuming("steady"))
        return vr_choose_int_near(key, 0, s->servers - 1, server, 1 - s->busy);
    const bool goes_on = step > 1 || vr_choose_bool(vr_input("persists[queue]", server), 0.75);
    const int same = goes_on ? s->destination[server] : server;
    return vr_choose_int(key, same, same);
}

static void receive(vr_state *s, double elapsed) {
    (void)elapsed;
    for (int server = 0; server < s->servers; server++) {
        const int destination = choose_destination(s, server);
        const bool sends = destination != server;
        const int count =
            choose_arrivals(s->shape, vr_step(), server, sends, sends ? s->shape.inflow : 0);
        push(&s->outbox[server], destination, count);
        s->arrived[server] += count;
        s->destination[server] = destination;
        for (int other = 0; other < server; other++)
            vr_assume("distinct", !sends || s->destination[other] == other ||
                                      s->destination[other] != destination);
    }
}

static int horizon(const vr_state *s) {
    return s->steps;
}

static void show(const vr_state *s) {
    for (int server = 0; server < s->servers; server++) {
        vr_show(vr_name("arrived[queue]", server), s->arrived[server]);
        vr_show(vr_name("length[queue]", server), s->outbox[server].packets.length);
        vr_show(vr_name("delivered[server]", server), s->delivered[server]);
    }
    for (int leaf = 0; leaf < s->leaves; leaf++)
        vr_show(vr_name("leaf[leaf]", leaf), packets_in(&s->leaf[leaf]));
    for (int spine = 0; spine < s->spines; spine++)
        vr_show(vr_name("spine[spine]", spine), packets_in(&s->spine[spine]));
}

static void measure(const vr_state *s) {
    vr_metric("delivered", s->delivered[s->servers - 1]);
}

static vr_answer keeps_up(const vr_state *s) {
    return vr_claim(s->delivered[s->servers - 1] >= vr_param_int("expected"));
}

static vr_answer delivered(const vr_state *s) {
    return vr_value(s->delivered[s->servers - 1]);
}

/* clang-format off */
static const vr_param params[] = {
    {"leaves", VR_INTEGER, "3", "leaf switches", .least = "2", .most = "16", .provable = 4},
    {"spines", VR_INTEGER, "2", "spine switches", .least = "1", .most = "8", .provable = 3},
    {"servers", VR_INTEGER, "2", "servers per leaf, each with one input queue", .least = "1",
     .most = "8", .provable = 3},
    {"steps", VR_INTEGER, "10", "time steps", .least = "1", .most = "1e5", .provable = 14},
    QUEUE_PARAMS,
    {"expected", VR_INTEGER, "5", "for `throughput`: the packets that should get through",
     .least = "0", .most = "1e5"},
    {"busy", VR_NUMBER, "1/2", "the chance that a simulated server draws a destination",
     .least = "0", .most = "1", .samples = true},
    {0},
};

static const vr_assumption assumptions[] = {
    {"flow", "in every step before the last, the first server gets packets for the last", true},
    {"steady", "a server gets packets for one destination in every step, or none after step 0",
     true},
    {"distinct", "in no step do two servers get packets for the same destination", true},
    {"ranked", .help = "crossbars follow their round-robin ranks; otherwise they serve any queues "
     "that share no port, or none"},
    {0},
};

static const vr_query queries[] = {
    {"throughput", VR_HOLDS, "at least `expected` packets reach the last server", keeps_up,
     .assumes = "flow steady distinct"},
    {"delivered", VR_LEAST, "the packets that reach the last server", delivered,
     .assumes = "flow steady distinct"},
    {0},
};

static const vr_view views[] = {
    {VR_STAIRS, "Queue occupancy", "leaf spine", .x_label = "step", .y_label = "packets"},
    {VR_STAIRS, "Packets delivered", "delivered", .x_label = "step", .y_label = "packets"},
    {0},
};
/* clang-format on */

VR_MODEL(.name = "leaf-spine", .summary = "Flows across a leaf-spine network of crossbar switches",
         .params = params, .assumptions = assumptions, .queries = queries, .views = views,
         .start = start, .steps = horizon, .algorithm = forward, .update = receive, .show = show,
         .measure = measure);
