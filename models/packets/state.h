/* The input queues, and the record of what each has received and sent. */
#ifndef PACKETS_STATE_H
#define PACKETS_STATE_H

#include "queue.h"

/* What happened to one queue in one step. */
typedef struct tally {
    int arrivals, sent;
    int arrived, served; /* their sums, up to and including this step */
    int blocked;         /* the steps in a row in which it held packets and sent none */
} tally;

struct vr_state {
    int queues, steps, outflow;
    int watched; /* the queue that the queries are about */
    queue *queue;
    bool *waiting; /* by queue: whether it holds a packet */
    tally *tallies;
    struct scheduler *scheduler; /* for a scheduler that keeps state to define and allocate */
};

/* Step -1 is all zeros. */
static inline tally *tally_at(const vr_state *s, int step, int q) {
    return &s->tallies[(long)(step + 1) * s->queues + q];
}

/* The queue with which the watched one is compared. */
static int neighbour(const vr_state *s) {
    if (s->queues < 2)
        vr_refuse("comparing two queues needs queues=2 or more");
    return (s->watched + s->queues - 1) % s->queues;
}

#endif
