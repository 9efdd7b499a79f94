/* FQ-CoDel's two lists of queues, with one packet per turn, no deficits and no CoDel dropping.
 *
 * A queue that wakes joins `fresh` (the RFC's list of new queues), which goes before `old`. */
#ifndef PACKETS_FQ_CODEL_H
#define PACKETS_FQ_CODEL_H

#include "system.h"

typedef struct fq_lists {
    bool as_in_rfc;
    tagged_queue *fresh, *old; /* of queue numbers */
    bool *listed;              /* by queue: whether it is on either */
} fq_lists;

static inline fq_lists new_fq_lists(int queues, bool as_in_rfc) {
    return (fq_lists){as_in_rfc, new_tagged_queues(1, queues), new_tagged_queues(1, queues),
                      vr_array(bool, queues)};
}

static inline void unlist(const vr_state *s, const fq_lists *lists, int chosen, bool leaves) {
    for (int q = 0; q < s->queues; q++)
        if (leaves && q == chosen)
            lists->listed[q] = false;
}

/* RFC 8290 lets a queue go only when its turn on the old list finds it empty. */
static inline void skip_empty_queues(const vr_state *s, const fq_lists *lists) {
    const bool turn_of_old = !has_packets(&lists->fresh->packets);
    for (int turn = 0; turn < s->queues; turn++) {
        const int head = head_tag(lists->old);
        const bool empty = !s->waiting[head];
        unlist(s, lists, head, pop_if(lists->old, turn_of_old && empty));
    }
}

static inline bool has_more(const vr_state *s, int chosen) {
    return s->waiting[chosen] || arriving(s, chosen) > 0;
}

/* The fault: a queue that empties skips the old list, so its next packet jumps ahead again. */
static inline void serve_head(vr_state *s, const fq_lists *lists) {
    const int head =
        has_packets(&lists->fresh->packets) ? head_tag(lists->fresh) : head_tag(lists->old);
    const bool found = pop_if(lists->fresh, true) || pop_if(lists->old, true);
    serve(s, found ? head : VR_NONE);
    const bool stays = lists->as_in_rfc || has_more(s, head);
    push(lists->old, head, found && stays);
    unlist(s, lists, head, found && !stays);
}

/* Queues that wake in the same step join in an order that the environment chooses. */
static inline void list_woken_queues(const vr_state *s, const fq_lists *lists) {
    const bool ordered = vr_assuming("batch-order");
    for (int place = 0; place < s->queues; place++) {
        const bool overdue = ordered && !lists->listed[place] && arriving(s, place) > 0;
        vr_pick pick = vr_pick_begin(vr_name("joins[place]", place));
        for (int q = ordered ? place : 0; q < s->queues; q++)
            vr_offer(&pick, q, !lists->listed[q] && arriving(s, q) > 0 && (q == place || !overdue),
                     0);
        const int woken = vr_picked(&pick);
        push(lists->fresh, max_int(woken, 0), woken != VR_NONE);
        if (woken != VR_NONE)
            lists->listed[woken] = true;
    }
}

static inline void fq_codel(vr_state *s, const fq_lists *lists) {
    if (lists->as_in_rfc)
        skip_empty_queues(s, lists);
    serve_head(s, lists);
    list_woken_queues(s, lists);
}

#endif
