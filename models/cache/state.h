/* A cache's state, and the queues that a policy keeps its pages in. Every operation takes constant
 * time, and a page that is in no queue leaves no trace, so that equal caches are equal states. */
#ifndef CACHE_STATE_H
#define CACHE_STATE_H

#include <virelay.h>

/* A policy may define these before it includes the system, as further fields that start at 0. */
#ifndef CACHE_PAGE_FIELDS
#define CACHE_PAGE_FIELDS
#endif
#ifndef CACHE_FIELDS
#define CACHE_FIELDS
#endif

enum { QUEUES = 4 };

/* Pages are numbered from 0, and VR_NONE is no page or no queue. */
typedef struct page {
    bool cached; /* the system keeps this */
    int queue, older, newer;
    int uses; /* for the policy; 0 when the page comes in */
    CACHE_PAGE_FIELDS
} page;

typedef struct queue {
    int oldest, newest, length;
} queue;

struct vr_state {
    int policy; /* the position of its word */
    int frames, ideal_frames, pages, requests;
    page *page;
    int used; /* frames */
    /* For the policy. */
    queue queue[QUEUES];
    int hand;
    /* What the last request did. */
    int requested, evicted;
    bool missed;
    int misses;
    CACHE_FIELDS
};

/* Takes the page out of its queue, if it is in one. */
static inline void dequeue(vr_state *s, int p) {
    const page old = s->page[p];
    if (old.queue == VR_NONE)
        return;
    if (old.older == VR_NONE)
        s->queue[old.queue].oldest = old.newer;
    else
        s->page[old.older].newer = old.newer;
    if (old.newer == VR_NONE)
        s->queue[old.queue].newest = old.older;
    else
        s->page[old.newer].older = old.older;
    s->queue[old.queue].length--;
    s->page[p].queue = s->page[p].older = s->page[p].newer = VR_NONE;
}

/* Makes the page the newest of that queue, wherever it was. */
static inline void enqueue(vr_state *s, int q, int p) {
    dequeue(s, p);
    const int last = s->queue[q].newest;
    if (last == VR_NONE)
        s->queue[q].oldest = p;
    else
        s->page[last].newer = p;
    s->page[p].queue = q;
    s->page[p].older = last;
    s->queue[q].newest = p;
    s->queue[q].length++;
}

#endif
