/* Input queues in front of one output, without the scheduler.
 *
 * In each step the scheduler sends packets with `serve` or `send_from`, and then the step's
 * arrivals join their queues. So a packet leaves in the step after its arrival at the earliest. */
#ifndef PACKETS_SYSTEM_H
#define PACKETS_SYSTEM_H

#include "arbiters.h"
#include "queries.h"
#include "workload.h"

/* clang-format off */
#define PACKET_PARAMS                                                                              \
    {"queues", VR_INTEGER, "5", "input queues", .least = "1", .most = "64", .provable = 8},        \
    {"steps", VR_INTEGER, "10", "time steps", .least = "1", .most = "1e5", .provable = 20},        \
    QUEUE_PARAMS,                                                                                  \
    {"outflow", VR_INTEGER, "1", "the most packets that leave one queue in a step", .least = "1",  \
     .most = "1000"},                                                                              \
    {"watched", VR_INTEGER, "auto", "the queue that queries single out; `auto` is queue 2 for "    \
     "`starvation` and `lead` if there is one, else the last", .least = "0", .unset = "auto"},     \
    LOAD_PARAM("9/10")
/* clang-format on */

/* The packets that will reach a queue once the scheduler has acted in this step. */
static inline int arriving(const vr_state *s, int q) {
    return tally_at(s, vr_step(), q)->arrivals;
}

/* For how many steps a queue has held packets and sent none, before this one. */
static inline int blocked_for(const vr_state *s, int q) {
    return tally_at(s, vr_step() - 1, q)->blocked;
}

/* Sends up to `most` packets, as far as the queue's length and `outflow` allow; returns how many.
 */
static inline int send_from(vr_state *s, int q, int most) {
    tally *now = tally_at(s, vr_step(), q);
    const int allowed = max_int(0, min_int(most, s->outflow - now->sent));
    const int sent = dequeue(&s->queue[q], allowed);
    now->sent = min_int(now->sent + sent, s->outflow);
    s->waiting[q] = has_packets(&s->queue[q]);
    return sent;
}

/* Sends one packet from a queue, if it has one. VR_NONE leaves the output idle. */
static inline void serve(vr_state *s, int chosen) {
    vr_require(chosen >= VR_NONE && chosen < s->queues,
               "the scheduler serves a queue that does not exist");
    for (int q = 0; q < s->queues; q++)
        send_from(s, q, chosen == q);
}

static int watched_queue(int queues) {
    if (!vr_param_is_set("watched"))
        return queues > 2 && (vr_asking("starvation") || vr_asking("lead")) ? 2 : queues - 1;
    const int watched = vr_param_int("watched");
    if (watched >= queues)
        vr_refuse("watched=%d is not among the queues 0 to %d", watched, queues - 1);
    return watched;
}

/* A scheduler with a `start` of its own calls this first. */
static void start_system(vr_state *s) {
    s->queues = vr_param_int("queues");
    s->steps = vr_param_int("steps");
    s->outflow = vr_param_int("outflow");
    s->watched = watched_queue(s->queues);
    s->queue = new_queues(s->queues, vr_param_int("capacity"));
    s->waiting = vr_array(bool, s->queues);
    s->tallies = vr_array(tally, (long)(s->steps + 1) * s->queues);
    choose_workload(s);
}

static int horizon(const vr_state *s) {
    return s->steps;
}

static void end_step(vr_state *s, double elapsed) {
    (void)elapsed;
    for (int q = 0; q < s->queues; q++) {
        const tally *before = tally_at(s, vr_step() - 1, q);
        tally *now = tally_at(s, vr_step(), q);
        const bool passed_over = s->waiting[q] && now->sent == 0;
        now->blocked = passed_over ? before->blocked + 1 : 0;
        now->served = before->served + now->sent;
        enqueue(&s->queue[q], now->arrivals);
        s->waiting[q] = has_packets(&s->queue[q]);
    }
}

static void show_queues(const vr_state *s) {
    for (int q = 0; q < s->queues; q++) {
        const tally *now = tally_at(s, vr_step(), q);
        vr_show(vr_name("length[queue]", q), s->queue[q].length);
        vr_show(vr_name("arrived[queue]", q), now->arrived);
        vr_show(vr_name("sent[queue]", q), now->sent);
        vr_show(vr_name("served[queue]", q), now->served);
        vr_show(vr_name("blocked[queue]", q), now->blocked);
    }
}

static const vr_view views[] = {
    {VR_STAIRS, "Queue occupancy", "length", .x_label = "step", .y_label = "packets"},
    {VR_STAIRS, "Packets served", "served", .x_label = "step", .y_label = "packets"},
    {0},
};

/* Everything in the model but its name, parameters, queries, `start` and `algorithm`. */
#define PACKET_SYSTEM                                                                              \
    .assumptions = assumptions, .views = views, .steps = horizon, .update = end_step,              \
    .show = show_queues, .measure = measure

#endif
