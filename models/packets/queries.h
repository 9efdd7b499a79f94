/* The queries and metrics, which suit any scheduler. */
#ifndef PACKETS_QUERIES_H
#define PACKETS_QUERIES_H

#include "state.h"

static int longest_block(const vr_state *s, int q) {
    int longest = 0;
    for (int step = 0; step < s->steps; step++)
        longest = max_int(longest, tally_at(s, step, q)->blocked);
    return longest;
}

static int largest_burst(const vr_state *s) {
    int largest = 0;
    for (int step = 0; step < s->steps; step++) {
        int sent = 0;
        for (int q = 0; q < s->queues; q++)
            sent += tally_at(s, step, q)->sent;
        largest = max_int(largest, sent);
    }
    return largest;
}

static int lead_at(const vr_state *s, int step) {
    return tally_at(s, step, s->watched)->served - tally_at(s, step, neighbour(s))->served;
}

static inline vr_answer starvation(const vr_state *s) {
    return vr_value(longest_block(s, s->watched));
}

static inline vr_answer lasting_lead(const vr_state *s) {
    int least = lead_at(s, s->steps - 1);
    for (int step = s->steps / 2; step < s->steps - 1; step++)
        least = min_int(least, lead_at(s, step));
    return vr_value(least);
}

static inline vr_answer share(const vr_state *s) {
    return vr_value(tally_at(s, s->steps - 1, s->watched)->served);
}

static inline vr_answer burst(const vr_state *s) {
    return vr_value(largest_burst(s));
}

static void measure(const vr_state *s) {
    const tally *watched = tally_at(s, s->steps - 1, s->watched);
    vr_metric("blocked", longest_block(s, s->watched));
    vr_metric("served", watched->served);
    vr_metric("dropped", watched->arrived - (watched->served + s->queue[s->watched].length));
    vr_metric("burst", largest_burst(s));
}

/* clang-format off */
/* The rows of the table of queries, given the settings of each. */
#define PACKET_QUERIES_WITH(for_starvation, for_lead, for_share, for_burst)                        \
    {"starvation", VR_GREATEST, "the steps in a row in which the watched queue (by default 2) "    \
     "waits unserved", starvation, .settings = (for_starvation)},                                  \
    {"lead", VR_GREATEST, "the lead in packets served that the watched queue (by default 2) "      \
     "keeps over the one before it, throughout the second half of the run",                        \
     lasting_lead, .settings = (for_lead), .assumes = "quota outsent"},                            \
    {"share", VR_GREATEST, "the packets served from the watched queue (by default the last) "      \
     "while all others are busy", share, .settings = (for_share), .assumes = "backlog"},           \
    {"burst", VR_GREATEST, "the packets sent in one step",                                         \
     burst, .settings = (for_burst), .assumes = "supply"}
/* clang-format on */
#define PACKET_QUERIES PACKET_QUERIES_WITH(NULL, NULL, NULL, NULL)

#endif
