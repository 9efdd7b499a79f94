/* Five packet schedulers over the same queues. */
#include "fq_codel.h"
#include "system.h"

typedef enum policy { FIFO, PRIORITY, ROUND_ROBIN, FQ_CODEL, TOKEN_BUCKET } policy;
enum { FAULTY_LISTS, RFC_LISTS };

struct scheduler {
    policy policy;
    tagged_queue *order; /* FIFO: the queue of every waiting packet, oldest first */
    int last;            /* round robin: the queue served last */
    fq_lists lists;
    int rate, depth;
    int tokens;
};

/* Packets that arrive in the same step are ordered by queue. */
static void fifo(vr_state *s, tagged_queue *order) {
    const int oldest = head_tag(order);
    serve(s, pop_if(order, true) ? oldest : VR_NONE);
    for (int q = 0; q < s->queues; q++)
        push(order, q, room_for(&s->queue[q], arriving(s, q)));
}

/* Several queues share the bucket, in order of priority. */
static void token_bucket(vr_state *s, struct scheduler *bucket) {
    vr_show(vr_name("tokens"), bucket->tokens);
    for (int q = 0; q < s->queues; q++)
        bucket->tokens = max_int(0, bucket->tokens - send_from(s, q, bucket->tokens));
    bucket->tokens = min_int(bucket->depth, bucket->tokens + bucket->rate);
}

static void schedule(vr_state *s) {
    struct scheduler *own = s->scheduler;
    switch (own->policy) {
    case FIFO:
        fifo(s, own->order);
        break;
    case PRIORITY:
        serve(s, strict_priority(s->waiting, s->queues));
        break;
    case ROUND_ROBIN:
        serve(s, round_robin(&own->last, s->waiting, s->queues));
        break;
    case FQ_CODEL:
        fq_codel(s, &own->lists);
        break;
    case TOKEN_BUCKET:
        token_bucket(s, own);
        break;
    }
}

static void start(vr_state *s) {
    start_system(s);
    struct scheduler *own = s->scheduler = vr_array(struct scheduler, 1);
    own->policy = (policy)vr_param_int("scheduler");
    own->order = new_tagged_queues(1, s->queues * vr_param_int("capacity"));
    own->last = s->queues - 1;
    own->lists = new_fq_lists(s->queues, vr_param_int("lists") == RFC_LISTS);
    own->rate = vr_param_int("rate");
    own->depth = vr_param_int("depth");
}

/* clang-format off */
static const vr_param params[] = {
    {"scheduler", VR_WORD, "fifo", "which packets leave",
     .words = "fifo|priority|round-robin|fq-codel|token-bucket",
     .presets = "queues=4 steps=7|queues=4 steps=7|queues=5 steps=10|queues=5 steps=14|"
                "queues=1 steps=6 inflow=10 outflow=10"},
    PACKET_PARAMS,
    {"lists", VR_WORD, "faulty", "FQ-CoDel: whether a queue that empties skips the old list, or "
     "follows RFC 8290", .words = "faulty|rfc"},
    {"rate", VR_INTEGER, "3", "token bucket: tokens per step", .least = "0", .most = "1000"},
    {"depth", VR_INTEGER, "6", "token bucket: the most tokens saved", .least = "0", .most = "1000"},
    {0},
};

static const vr_query queries[] = {
    PACKET_QUERIES_WITH("scheduler=priority", "scheduler=round-robin load=5", "scheduler=fq-codel",
                        "scheduler=token-bucket"),
    {0},
};
/* clang-format on */

VR_MODEL(.name = "packets", .summary = "Packet schedulers over input queues of bounded size",
         .params = params, .queries = queries, .start = start, .algorithm = schedule,
         PACKET_SYSTEM);
