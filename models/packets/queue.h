/* Queues of equal-sized packets.
 *
 * A `queue` only counts its packets. A `tagged_queue` also keeps a small integer for each, in
 * order. Neither knows about time: enqueue before dequeuing and a packet can pass in one step, or
 * after and it waits for the next. */
#ifndef PACKETS_QUEUE_H
#define PACKETS_QUEUE_H

#include <virelay.h>

typedef struct queue {
    int capacity;
    vr_int length;
} queue;

static inline queue *new_queues(int count, int capacity) {
    queue *queues = vr_array(queue, count);
    for (int i = 0; i < count; i++)
        queues[i].capacity = capacity;
    return queues;
}

static inline vr_bool has_packets(const queue *q) {
    return vr_gt(q->length, 0);
}

/* How many of `count` new packets would fit. */
static inline vr_int room_for(const queue *q, vr_int count) {
    return vr_min(count, vr_sub(q->capacity, q->length));
}

/* Those that do not fit are dropped. */
static inline void enqueue(queue *q, vr_int count) {
    vr_set(q->length, vr_min(vr_add(q->length, count), q->capacity));
}

/* Removes up to `most` packets, and returns how many. */
static inline vr_int dequeue(queue *q, vr_int most) {
    const vr_int taken = vr_min(q->length, most);
    vr_set(q->length, vr_max(vr_sub(q->length, most), 0));
    return taken;
}

/* Removes a packet if one is wanted and there is one, and says whether it did. */
static inline vr_bool dequeue_if(queue *q, vr_bool wanted) {
    return vr_gt(dequeue(q, vr_count(wanted)), 0);
}

typedef struct tagged_queue {
    queue packets;
    vr_int *tags; /* oldest first; those past the length mean nothing */
} tagged_queue;

static inline tagged_queue *new_tagged_queues(int count, int capacity) {
    tagged_queue *queues = vr_array(tagged_queue, count);
    for (int i = 0; i < count; i++) {
        queues[i].packets.capacity = capacity;
        queues[i].tags = vr_array(vr_int, capacity);
    }
    return queues;
}

static inline vr_int head_tag(const tagged_queue *q) {
    return q->tags[0];
}

/* Adds `count` packets with one tag. Every free place gets the tag, so that no place depends on
 * the count. */
static inline void push(tagged_queue *q, vr_int tag, vr_int count) {
    for (int place = 0; place < q->packets.capacity; place++)
        vr_set(q->tags[place], vr_ite(vr_gt(q->packets.length, place), q->tags[place], tag));
    enqueue(&q->packets, count);
}

/* As dequeue_if. Read head_tag first. */
static inline vr_bool pop_if(tagged_queue *q, vr_bool wanted) {
    vr_when (wanted) {
        for (int place = 0; place + 1 < q->packets.capacity; place++)
            vr_set(q->tags[place], q->tags[place + 1]);
    }
    return dequeue_if(&q->packets, wanted);
}

#endif
