/* Two tenants share several cores and one NIC. Every core is fair to them, but the NIC is fair to
 * cores, so the tenant that uses more cores gets more of the link. A packet can pass through all
 * four stages in the step in which it arrives. */
#include "../packets/arbiters.h"
#include "../packets/arrivals.h"
#include "../packets/queue.h"

enum { TENANTS = 2, PRIORITIES = 2, BATCH = 4 };
/* A core's inputs. A packet's tag is the input by which it came. */
enum { FIRST_BULK, SECOND_BULK, SECOND_URGENT, INPUTS };

typedef struct core {
    queue *input;
    tagged_queue *tenant; /* one for each */
    vr_int last_tenant;
    tagged_queue *to_nic;
} core;

struct vr_state {
    int cores, steps;
    traffic shape;
    core *core;
    tagged_queue *nic; /* urgent, then bulk */
    vr_int *arrived;   /* by input queue */
    vr_int offered[TENANTS], served[TENANTS];
    vr_int *lead; /* by step: the second tenant's packets served less the first's */
};

static void start(vr_state *s) {
    const int capacity = vr_param_int("capacity");
    s->cores = vr_param_int("cores");
    s->steps = vr_param_int("steps");
    s->shape = traffic_for(s->cores * (vr_assuming("bulk-only") ? INPUTS - 1 : INPUTS));
    s->core = vr_array(core, s->cores);
    for (core *c = s->core; c < s->core + s->cores; c++) {
        c->input = new_queues(INPUTS, capacity);
        c->tenant = new_tagged_queues(TENANTS, capacity);
        c->to_nic = new_tagged_queues(1, capacity);
        vr_set(c->last_tenant, TENANTS - 1);
    }
    s->nic = new_tagged_queues(PRIORITIES, capacity);
    s->arrived = vr_array(vr_int, (long)s->cores * INPUTS);
    s->lead = vr_array(vr_int, s->steps);
}

static void receive(vr_state *s) {
    for (int q = 0; q < s->cores * INPUTS; q++) {
        const int input = q % INPUTS;
        const bool silent = input == SECOND_URGENT && vr_assuming("bulk-only");
        const vr_int count = choose_arrivals(s->shape, vr_step(), q, vr_as_int(0),
                                             vr_as_int(silent ? 0 : s->shape.inflow));
        enqueue(&s->core[q / INPUTS].input[input], count);
        vr_increase(s->arrived[q], count);
        /* `backlog` asks no more than `steps`, and a capped count keeps the proof small. */
        vr_int *offered = &s->offered[input != FIRST_BULK];
        vr_set(*offered, vr_min(vr_add(*offered, count), s->steps));
    }
    for (int tenant = 0; tenant < TENANTS; tenant++)
        vr_assume("backlog", vr_gt(s->offered[tenant], vr_step()));
}

/* Moves a batch for each tenant; the second's is taken from its two inputs in turn. */
static void sort_by_tenant(core *c) {
    push(&c->tenant[0], vr_as_int(FIRST_BULK), dequeue(&c->input[FIRST_BULK], vr_as_int(BATCH)));
    queue *bulk = &c->input[SECOND_BULK];
    queue *urgent = &c->input[SECOND_URGENT];
    vr_int last = vr_as_int(1);
    for (int turn = 0; turn < BATCH; turn++) {
        const vr_bool waiting[] = {has_packets(bulk), has_packets(urgent)};
        const vr_int chosen = round_robin(&last, waiting, 2);
        const vr_bool is_urgent = dequeue_if(urgent, vr_eq(chosen, 1));
        const vr_bool found = vr_or(is_urgent, dequeue_if(bulk, vr_not(is_urgent)));
        push(&c->tenant[1], vr_ite(is_urgent, SECOND_URGENT, SECOND_BULK), vr_count(found));
    }
}

/* Pops the head of one of two queues, or neither, and returns its tag or VR_NONE. */
static vr_int take_from(tagged_queue *pair, vr_int chosen) {
    const vr_int tag = vr_ite(vr_eq(chosen, 0), head_tag(&pair[0]), head_tag(&pair[1]));
    for (int i = 0; i < 2; i++)
        pop_if(&pair[i], vr_eq(chosen, i));
    return vr_ite(vr_eq(chosen, VR_NONE), VR_NONE, tag);
}

static void share_core(core *c) {
    const vr_bool waiting[] = {has_packets(&c->tenant[0].packets),
                               has_packets(&c->tenant[1].packets)};
    const vr_int tag = take_from(c->tenant, round_robin(&c->last_tenant, waiting, TENANTS));
    push(c->to_nic, vr_max(tag, 0), vr_count(vr_ne(tag, VR_NONE)));
}

static void collect(vr_state *s, core *c) {
    const vr_int tag = head_tag(c->to_nic);
    const vr_bool found = pop_if(c->to_nic, vr_as_bool(true));
    const vr_bool urgent = vr_eq(tag, SECOND_URGENT);
    push(&s->nic[0], vr_as_int(SECOND_URGENT), vr_count(vr_and(found, urgent)));
    push(&s->nic[1], vr_min(tag, SECOND_BULK), vr_count(vr_and(found, vr_not(urgent))));
}

static void transmit(vr_state *s) {
    const vr_bool waiting[] = {has_packets(&s->nic[0].packets), has_packets(&s->nic[1].packets)};
    const vr_int tag = take_from(s->nic, strict_priority(waiting, PRIORITIES));
    vr_increase(s->served[0], vr_count(vr_eq(tag, FIRST_BULK)));
    vr_increase(s->served[1], vr_count(vr_gt(tag, FIRST_BULK)));
    vr_set(s->lead[vr_step()], vr_sub(s->served[1], s->served[0]));
}

static void forward(vr_state *s) {
    receive(s);
    for (core *c = s->core; c < s->core + s->cores; c++) {
        sort_by_tenant(c);
        share_core(c);
        collect(s, c);
    }
    transmit(s);
}

static int horizon(const vr_state *s) {
    return s->steps;
}

static void show(const vr_state *s) {
    for (int q = 0; q < s->cores * INPUTS; q++)
        vr_show(vr_name("arrived[queue]", q), s->arrived[q]);
    for (int k = 0; k < s->cores; k++) {
        vr_show(vr_name("first[core]", k), s->core[k].tenant[0].packets.length);
        vr_show(vr_name("second[core]", k), s->core[k].tenant[1].packets.length);
    }
    vr_show(vr_name("urgent"), s->nic[0].packets.length);
    vr_show(vr_name("bulk"), s->nic[1].packets.length);
    for (int tenant = 0; tenant < TENANTS; tenant++)
        vr_show(vr_name("served[tenant]", tenant), s->served[tenant]);
}

/* The least lead in the last two fifths of the run. */
static vr_int lasting_lead(const vr_state *s) {
    vr_int least = s->lead[s->steps - 1];
    for (int step = s->steps * 3 / 5; step < s->steps - 1; step++)
        vr_set(least, vr_min(least, s->lead[step]));
    return least;
}

static void measure(const vr_state *s) {
    vr_metric("lead", lasting_lead(s));
    vr_metric("served-first", s->served[0]);
    vr_metric("served-second", s->served[1]);
}

static vr_answer is_fair(const vr_state *s) {
    return vr_claim(vr_le(lasting_lead(s), vr_param_int("tolerance")));
}

static vr_answer lead(const vr_state *s) {
    return vr_value(lasting_lead(s));
}

/* clang-format off */
static const vr_param params[] = {
    {"cores", VR_INTEGER, "4", "cores; core k has the queues 3k (the first tenant's), 3k + 1 (the "
     "second's bulk) and 3k + 2 (its urgent)", .least = "1", .most = "64", .provable = 8},
    {"steps", VR_INTEGER, "10", "time steps", .least = "1", .most = "1e5", .provable = 14},
    QUEUE_PARAMS,
    {"tolerance", VR_INTEGER, "3", "for `fairness`: the lead that still counts as fair",
     .least = "0", .most = "1e5"},
    LOAD_PARAM("6"),
    {0},
};

static const vr_assumption assumptions[] = {
    {"backlog", "by each step t, each tenant has offered t + 1 packets", true},
    {"bulk-only", "no urgent packets arrive", true},
    {0},
};

static const vr_query queries[] = {
    {"fairness", VR_HOLDS, "`lead` is at most `tolerance`", is_fair,
     .assumes = "backlog bulk-only"},
    {"lead", VR_GREATEST, "the lead in packets served that the second tenant keeps over the first, "
     "throughout the last two fifths of the run", lead, .assumes = "backlog bulk-only"},
    {0},
};

static const vr_view views[] = {
    {VR_STAIRS, "Queue occupancy", "first second urgent bulk", .x_label = "step",
     .y_label = "packets"},
    {VR_STAIRS, "Packets served", "served", .x_label = "step", .y_label = "packets"},
    {0},
};
/* clang-format on */

VR_MODEL(.name = "loom", .summary = "Two tenants' packets through per-core round robin and one NIC",
         .params = params, .assumptions = assumptions, .queries = queries, .views = views,
         .start = start, .steps = horizon, .algorithm = forward, .show = show, .measure = measure);
