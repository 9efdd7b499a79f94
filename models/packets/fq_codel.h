/* FQ-CoDel's two lists of queues, with one packet per turn, no deficits and no CoDel dropping.
 *
 * A queue that wakes joins `fresh` (the RFC's list of new queues), which goes before `old`. */
#ifndef PACKETS_FQ_CODEL_H
#define PACKETS_FQ_CODEL_H

#include "system.h"

typedef struct fq_lists {
    bool as_in_rfc;
    tagged_queue *fresh, *old; /* of queue numbers */
    vr_bool *listed;           /* by queue: whether it is on either */
} fq_lists;

static inline fq_lists new_fq_lists(int queues, bool as_in_rfc) {
    return (fq_lists){as_in_rfc, new_tagged_queues(1, queues), new_tagged_queues(1, queues),
                      vr_array(vr_bool, queues)};
}

static inline void unlist(const vr_state *s, const fq_lists *lists, vr_int chosen, vr_bool leaves) {
    for (int q = 0; q < s->queues; q++)
        vr_set(lists->listed[q],
               vr_and(lists->listed[q], vr_not(vr_and(leaves, vr_eq(chosen, q)))));
}

/* RFC 8290 lets a queue go only when its turn on the old list finds it empty. */
static inline void skip_empty_queues(const vr_state *s, const fq_lists *lists) {
    const vr_bool turn_of_old = vr_not(has_packets(&lists->fresh->packets));
    for (int turn = 0; turn < s->queues; turn++) {
        const vr_int head = head_tag(lists->old);
        const vr_bool empty = vr_not(vr_at(s->waiting, s->queues, head));
        unlist(s, lists, head, pop_if(lists->old, vr_and(turn_of_old, empty)));
    }
}

static inline vr_bool has_more(const vr_state *s, vr_int chosen) {
    vr_bool more = vr_as_bool(false);
    for (int q = 0; q < s->queues; q++)
        vr_set(more, vr_or(more, vr_and(vr_eq(chosen, q),
                                        vr_or(s->waiting[q], vr_gt(arriving(s, q), 0)))));
    return more;
}

/* The fault: a queue that empties skips the old list, so its next packet jumps ahead again. */
static inline void serve_head(vr_state *s, const fq_lists *lists) {
    const vr_int head =
        vr_ite(has_packets(&lists->fresh->packets), head_tag(lists->fresh), head_tag(lists->old));
    const vr_bool from_fresh = pop_if(lists->fresh, vr_as_bool(true));
    const vr_bool found = vr_or(from_fresh, pop_if(lists->old, vr_not(from_fresh)));
    serve(s, vr_ite(found, head, VR_NONE));
    const vr_bool stays = vr_or(lists->as_in_rfc, has_more(s, head));
    push(lists->old, head, vr_count(vr_and(found, stays)));
    unlist(s, lists, head, vr_and(found, vr_not(stays)));
}

/* Queues that wake in the same step join in an order that the environment chooses. */
static inline void list_woken_queues(const vr_state *s, const fq_lists *lists) {
    const bool ordered = vr_assuming("batch-order");
    for (int place = 0; place < s->queues; place++) {
        const vr_bool overdue =
            vr_and(ordered, vr_not(lists->listed[place]), vr_gt(arriving(s, place), 0));
        vr_pick pick = vr_pick_begin(vr_name("joins[place]", place));
        for (int q = ordered ? place : 0; q < s->queues; q++)
            vr_offer(&pick, q,
                     vr_and(vr_not(lists->listed[q]), vr_gt(arriving(s, q), 0),
                            vr_or(q == place, vr_not(overdue))),
                     0);
        const vr_int woken = vr_picked(&pick);
        push(lists->fresh, vr_max(woken, 0), vr_count(vr_ne(woken, VR_NONE)));
        for (int q = 0; q < s->queues; q++)
            vr_set(lists->listed[q], vr_or(lists->listed[q], vr_eq(woken, q)));
    }
}

static inline void fq_codel(vr_state *s, const fq_lists *lists) {
    if (lists->as_in_rfc)
        skip_empty_queues(s, lists);
    serve_head(s, lists);
    list_woken_queues(s, lists);
}

#endif
