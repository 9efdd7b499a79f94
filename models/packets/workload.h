/* The arrivals, and the base workloads that narrow them. */
#ifndef PACKETS_WORKLOAD_H
#define PACKETS_WORKLOAD_H

#include "arrivals.h"
#include "state.h"

enum { PERIOD = 5, QUOTA = 4 };

static const vr_assumption assumptions[] = {
    {"backlog", "by each step t, every queue but the watched one has received t + 1 packets", true},
    {"eager", "so has the watched queue", true},
    {"quota", "by the end of each 5 steps, every queue has received 4 packets for each 5", true},
    {"outsent", "in all, the watched queue receives fewer packets than the one before it", true},
    {"supply", "the watched queue has received 3 packets by step 2, and 6 by step 3", true},
    {"batch-order", .help = "of the queues that join FQ-CoDel's new list in one step, queue i is "
                            "among the first i + 1"},
    {0},
};

/* An assumption that so many packets have reached a queue. */
typedef struct demand {
    const char *assumption;
    int packets;
} demand;

static void choose_meeting(vr_state *s, traffic shape, int step, int q) {
    const bool watched = q == s->watched;
    const demand demands[] = {
        {watched ? "eager" : "backlog", step + 1},
        {"quota", (step + 1) % PERIOD == 0 ? (step + 1) / PERIOD * QUOTA : 0},
        {"supply", watched && (step == 2 || step == 3) ? 3 * (step - 1) : 0},
    };
    enum { DEMANDS = sizeof demands / sizeof *demands };
    int due = 0;
    for (int i = 0; i < DEMANDS; i++)
        if (demands[i].packets > due && vr_assuming(demands[i].assumption))
            due = demands[i].packets;
    const int earlier = tally_at(s, step - 1, q)->arrived;
    const int least = min_int(max_int(due - earlier, 0), shape.inflow);
    tally *now = tally_at(s, step, q);
    now->arrivals = choose_arrivals(shape, step, q, least, shape.inflow);
    now->arrived = earlier + now->arrivals;
    for (int i = 0; i < DEMANDS; i++)
        if (demands[i].packets > 0)
            vr_assume(demands[i].assumption, now->arrived >= demands[i].packets);
}

static void choose_workload(vr_state *s) {
    const traffic shape = traffic_for(s->queues);
    for (int step = 0; step < s->steps; step++)
        for (int q = 0; q < s->queues; q++)
            choose_meeting(s, shape, step, q);
    if (vr_assuming("outsent"))
        vr_assume("outsent", tally_at(s, s->steps - 1, s->watched)->arrived <
                                 tally_at(s, s->steps - 1, neighbour(s))->arrived);
}

#endif
