/* Queues of equal-sized packets.
 *
 * A `queue` only counts its packets. A `tagged_queue` also keeps a small integer for each, in
 * order. Neither knows about time: enqueue before dequeuing and a packet can pass in one step, or
 * after and it waits for the next. */
#ifndef PACKETS_QUEUE_H
#define PACKETS_QUEUE_H

#include <virelay.h>

static inline int min_int(int a, int b) {
    return a <= b ? a : b;
}

static inline int max_int(int a, int b) {
    return a <= b ? b : a;
}

typedef struct queue {
    int capacity;
    int length;
} queue;

static inline queue *new_queues(int count, int capacity) {
    queue *queues = vr_array(queue, count);
    for (int i = 0; i < count; i++)
        queues[i].capacity = capacity;
    return queues;
}

static inline bool has_packets(const queue *q) {
    return q->length > 0;
}

/* How many of `count` new packets would fit. */
static inline int room_for(const queue *q, int count) {
    return min_int(count, q->capacity - q->length);
}

/* Those that do not fit are dropped. */
static inline void enqueue(queue *q, int count) {
    q->length = min_int(q->length + count, q->capacity);
}

/* Removes up to `most` packets, and returns how many. */
static inline int dequeue(queue *q, int most) {
    const int taken = min_int(q->length, most);
    q->length = max_int(q->length - most, 0);
    return taken;
}

/* Removes a packet if one is wanted and there is one, and says whether it did. */
static inline bool dequeue_if(queue *q, bool wanted) {
    return dequeue(q, wanted) > 0;
}

typedef struct tagged_queue {
    queue packets;
    int *tags; /* oldest first; those past the length mean nothing */
} tagged_queue;

static inline tagged_queue *new_tagged_queues(int count, int capacity) {
    tagged_queue *queues = vr_array(tagged_queue, count);
    for (int i = 0; i < count; i++) {
        queues[i].packets.capacity = capacity;
        queues[i].tags = vr_array(int, capacity);
    }
    return queues;
}

static inline int head_tag(const tagged_queue *q) {
    return q->tags[0];
}

/* Adds `count` packets with one tag. Every free place gets the tag, so that no place depends on
 * the count. */
static inline void push(tagged_queue *q, int tag, int count) {
    for (int place = 0; place < q->packets.capacity; place++)
        if (place >= q->packets.length)
            q->tags[place] = tag;
    enqueue(&q->packets, count);
}

/* As dequeue_if. Read head_tag first. */
static inline bool pop_if(tagged_queue *q, bool wanted) {
    if (wanted)
        for (int place = 0; place + 1 < q->packets.capacity; place++)
            q->tags[place] = q->tags[place + 1];
    return dequeue_if(&q->packets, wanted);
}

#endif
