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
    int last_tenant;
    tagged_queue *to_nic;
} core;

struct vr_state {
    int cores, steps;
    traffic shape;
    core *core;
    tagged_queue *nic; /* urgent, then bulk */
    int *arrived;      /* by input queue */
    int offered[TENANTS], served[TENANTS];
    int *lead; /* by step: the second tenant's packets served less the first's */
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
        c->last_tenant = TENANTS - 1;
    }
    s->nic = new_tagged_queues(PRIORITIES, capacity);
    s->arrived = vr_array(int, (long)s->cores *INPUTS);
    s->lead = vr_array(int, s->steps);
}

static void receive(vr_state *s) {
    for (int q = 0; q < s->cores * INPUTS; q++) {
        const int input = q % INPUTS;
        const bool silent = input == SECOND_URGENT && vr_assuming("bulk-only");
        const int count = choose_arrivals(s->shape, vr_step(), q, 0, silent ? 0 : s->shape.inflow);
        enqueue(&s->core[q / INPUTS].input[input], count);
        s->arrived[q] += count;
        /* `backlog` asks no more than `steps`, and a capped count keeps the proof small. */
        int *offered = &s->offered[input != FIRST_BULK];
        *offered = min_int(*offered + count, s->steps);
    }
    for (int tenant = 0; tenant < TENANTS; tenant++)
        vr_assume("backlog", s->offered[tenant] > vr_step());
}

/* Moves a batch for each tenant; the second's is taken from its two inputs in turn. */
static void sort_by_tenant(core *c) {
    push(&c->tenant[0], FIRST_BULK, dequeue(&c->input[FIRST_BULK], BATCH));
    queue *bulk = &c->input[SECOND_BULK];
    queue *urgent = &c->input[SECOND_URGENT];
    int last = 1;
    for (int turn = 0; turn < BATCH; turn++) {
        const bool waiting[] = {has_packets(bulk), has_packets(urgent)};
        const int chosen = round_robin(&last, waiting, 2);
        const bool is_urgent = dequeue_if(urgent, chosen == 1);
        const bool found = is_urgent || dequeue_if(bulk, !is_urgent);
        push(&c->tenant[1], is_urgent ? SECOND_URGENT : SECOND_BULK, found);
    }
}

/* Pops the head of one of two queues, or neither, and returns its tag or VR_NONE. */
static int take_from(tagged_queue *pair, int chosen) {
    if (chosen == VR_NONE)
        return VR_NONE;
    const int tag = head_tag(&pair[chosen]);
    pop_if(&pair[chosen], true);
    return tag;
}

static void share_core(core *c) {
    const bool waiting[] = {has_packets(&c->tenant[0].packets), has_packets(&c->tenant[1].packets)};
    const int tag = take_from(c->tenant, round_robin(&c->last_tenant, waiting, TENANTS));
    push(c->to_nic, max_int(tag, 0), tag != VR_NONE);
}

static void collect(vr_state *s, core *c) {
    const int tag = head_tag(c->to_nic);
    const bool found = pop_if(c->to_nic, true);
    const bool urgent = tag == SECOND_URGENT;
    push(&s->nic[0], SECOND_URGENT, found && urgent);
    push(&s->nic[1], min_int(tag, SECOND_BULK), found && !urgent);
}

static void transmit(vr_state *s) {
    const bool waiting[] = {has_packets(&s->nic[0].packets), has_packets(&s->nic[1].packets)};
    const int tag = take_from(s->nic, strict_priority(waiting, PRIORITIES));
    s->served[0] += tag == FIRST_BULK;
    s->served[1] += tag > FIRST_BULK;
    s->lead[vr_step()] = s->served[1] - s->served[0];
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
static int lasting_lead(const vr_state *s) {
    int least = s->lead[s->steps - 1];
    for (int step = s->steps * 3 / 5; step < s->steps - 1; step++)
        least = min_int(least, s->lead[step]);
    return least;
}

static void measure(const vr_state *s) {
    vr_metric("lead", lasting_lead(s));
    vr_metric("served-first", s->served[0]);
    vr_metric("served-second", s->served[1]);
}

static vr_answer is_fair(const vr_state *s) {
    return vr_claim(lasting_lead(s) <= vr_param_int("tolerance"));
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
