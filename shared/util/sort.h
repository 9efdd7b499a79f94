/* The sort behind a model's qsort. Every engine makes the same comparisons in the same order, so
 * they agree on ties, and even on a comparison that is no proper order. It is stable. */
#ifndef VR_SHARED_UTIL_SORT_H
#define VR_SHARED_UTIL_SORT_H

#include <stdbool.h>
#include <stddef.h>

/* Up to this many elements, each in turn sinks past those that are after it. */
enum { VR_SHORT_SORT = 64 };

typedef struct vr_sortable {
    size_t count;
    bool (*is_after)(void *context, size_t a, size_t b);
    void (*swap)(void *context, size_t a, size_t b);
    void *context;
} vr_sortable;

/* A longer sort needs `room` for twice `count` positions. */
void vr_sort(const vr_sortable *items, size_t *room);

#endif
