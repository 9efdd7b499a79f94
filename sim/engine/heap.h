/* A binary heap of jobs, least key first, in memory that its owner provides. */
#ifndef VR_SIM_ENGINE_HEAP_H
#define VR_SIM_ENGINE_HEAP_H

#include "virelay/values.h"

typedef struct vr_heap_item {
    vr_num key;
    uint32_t tie;
    int job;
} vr_heap_item;

typedef struct vr_heap {
    vr_heap_item *items;
    size_t count;
} vr_heap;

static inline bool vr_heap_before(const vr_heap_item *a, const vr_heap_item *b) {
    return vr_lt(a->key, b->key).raw | (vr_le(a->key, b->key).raw & (a->tie < b->tie));
}

static inline void vr_heap_push(vr_heap *heap, vr_heap_item item) {
    size_t at = heap->count++;
    for (; at > 0 && vr_heap_before(&item, &heap->items[(at - 1) / 2]); at = (at - 1) / 2)
        heap->items[at] = heap->items[(at - 1) / 2];
    heap->items[at] = item;
}

static inline vr_heap_item vr_heap_pop(vr_heap *heap) {
    vr_heap_item *items = heap->items;
    const vr_heap_item least = items[0];
    const vr_heap_item last = items[--heap->count];
    size_t at = 0;
    for (size_t child = 1; child < heap->count; child = 2 * at + 1) {
        /* Without a branch, which would be mispredicted half the time. A missing sibling's place
         * holds `last`, which then ends the loop. */
        child += vr_heap_before(&items[child + 1], &items[child]);
        if (!vr_heap_before(&items[child], &last))
            break;
        items[at] = items[child];
        at = child;
    }
    items[at] = last;
    return least;
}

#endif
