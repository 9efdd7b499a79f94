#include "shared/util/sort.h"

#include <string.h>

static void sort_positions(const vr_sortable *items, size_t *order, size_t count, size_t *spare) {
    if (count < 2)
        return;
    const size_t half = count / 2;
    sort_positions(items, order, half, spare);
    sort_positions(items, order + half, count - half, spare);
    memcpy(spare, order, half * sizeof *order);
    for (size_t left = 0, right = half, out = 0; left < half; out++)
        order[out] = right < count && items->is_after(items->context, spare[left], order[right])
                         ? order[right++]
                         : spare[left++];
}

void vr_sort(const vr_sortable *items, size_t *room) {
    if (items->count <= VR_SHORT_SORT) {
        for (size_t i = 1; i < items->count; i++)
            for (size_t at = i; at > 0 && items->is_after(items->context, at - 1, at); at--)
                items->swap(items->context, at - 1, at);
        return;
    }
    size_t *order = room;
    for (size_t i = 0; i < items->count; i++)
        order[i] = i;
    sort_positions(items, order, items->count, room + items->count);
    for (size_t first = 0; first < items->count; first++) {
        size_t at = first;
        for (size_t next; (next = order[at]) != first && next != at; at = next) {
            items->swap(items->context, at, next);
            order[at] = at;
        }
        order[at] = at;
    }
}
