/* The fewest misses on known requests: Belady's rule evicts the page whose next use is farthest. */
#ifndef CACHE_BELADY_H
#define CACHE_BELADY_H

#include <virelay.h>

/* A cached page is stood for by the number of its next request. The numbers of requests that have
 * passed stay in the heap, and are smaller than any that count. */
typedef struct next_uses {
    int *heap, count;
} next_uses;

static void sink(next_uses *uses, int at) {
    const int moving = uses->heap[at];
    for (int child = 2 * at + 1; child < uses->count; child = 2 * at + 1) {
        if (child + 1 < uses->count && uses->heap[child + 1] > uses->heap[child])
            child++;
        if (uses->heap[child] <= moving)
            break;
        uses->heap[at] = uses->heap[child];
        at = child;
    }
    uses->heap[at] = moving;
}

static void push(next_uses *uses, int use) {
    int at = uses->count++;
    for (; at > 0 && uses->heap[(at - 1) / 2] < use; at = (at - 1) / 2)
        uses->heap[at] = uses->heap[(at - 1) / 2];
    uses->heap[at] = use;
}

static int pop_farthest(next_uses *uses) {
    const int farthest = uses->heap[0];
    uses->heap[0] = uses->heap[--uses->count];
    sink(uses, 0);
    return farthest;
}

/* For each request, the number of the next one for its page; `requests` if there is none. */
static const int *next_requests(int requests, int pages) {
    int *next = vr_array(int, requests);
    int *soonest = vr_array(int, pages);
    for (int p = 0; p < pages; p++)
        soonest[p] = requests;
    for (int i = requests - 1; i >= 0; i--) {
        const int p = vr_choose_int(vr_input("key[request]", i), 0, pages - 1);
        next[i] = soonest[p];
        soonest[p] = i;
    }
    return next;
}

static int fewest_misses(int requests, int pages, int frames) {
    const int *next = next_requests(requests, pages);
    bool *will_hit = vr_array(bool, requests + 1L);
    next_uses uses = {vr_array(int, requests), 0};
    int misses = 0;
    for (int i = 0; i < requests; i++) {
        if (!will_hit[i] && misses++ >= frames)
            will_hit[pop_farthest(&uses)] = false;
        will_hit[next[i]] = true;
        push(&uses, next[i]);
    }
    return misses;
}

#endif
