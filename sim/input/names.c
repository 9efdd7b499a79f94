#include "sim/input/names.h"

#include "shared/util/arena.h"

#include <stdlib.h>
#include <string.h>

static uint32_t hash_of(const char *text) {
    uint64_t hash = 0;
    for (; *text; text++)
        hash = ((hash ^ hash >> 29) + (unsigned char)*text) * 0x9E3779B97F4A7C15U;
    return (uint32_t)(hash >> 32);
}

int vr_name_find(const vr_name_index *index, const char *const *texts, const char *text) {
    const uint32_t hash = hash_of(text);
    const size_t mask = index->capacity - 1;
    for (size_t i = hash & mask; index->slots && index->slots[i]; i = (i + 1) & mask) {
        const int position = (int)(uint32_t)index->slots[i] - 1;
        if (index->slots[i] >> 32 == hash && strcmp(texts[position], text) == 0)
            return position;
    }
    return -1;
}

static void put(uint64_t *slots, size_t capacity, uint64_t entry) {
    size_t i = entry >> 32 & (capacity - 1);
    while (slots[i])
        i = (i + 1) & (capacity - 1);
    slots[i] = entry;
}

bool vr_name_enter(vr_name_index *index, const char *text, int position) {
    if (3 * index->count >= 2 * index->capacity) {
        const size_t capacity = index->capacity ? 2 * index->capacity : 64;
        uint64_t *slots = calloc(capacity, sizeof *slots);
        if (!slots)
            return false;
        for (size_t i = 0; i < index->capacity; i++)
            if (index->slots[i])
                put(slots, capacity, index->slots[i]);
        free(index->slots);
        *index = (vr_name_index){slots, capacity, index->count};
    }
    put(index->slots, index->capacity, (uint64_t)hash_of(text) << 32 | (uint32_t)(position + 1));
    index->count++;
    return true;
}

void vr_name_index_clear(vr_name_index *index) {
    free(index->slots);
    *index = (vr_name_index){0};
}

int vr_number_of(vr_numbering *numbering, const char *text) {
    const int known = vr_name_find(&numbering->index, numbering->texts, text);
    if (known >= 0)
        return known;
    const size_t next = numbering->index.count;
    if (!vr_grow(&numbering->texts, &numbering->capacity, next, sizeof text) ||
        !vr_name_enter(&numbering->index, text, (int)next))
        return -1;
    numbering->texts[next] = text;
    return (int)next;
}

void vr_numbering_clear(vr_numbering *numbering) {
    vr_name_index_clear(&numbering->index);
    free(numbering->texts);
    *numbering = (vr_numbering){0};
}
