#include "verify/longrun/tuples.h"

#include "shared/util/arena.h"

#include <stdlib.h>
#include <string.h>

static size_t hash_of(const uint32_t *words, size_t length) {
    uint64_t hash = length;
    for (size_t i = 0; i < length; i++) {
        hash = (hash + words[i]) * 0x9E3779B97F4A7C15U;
        hash ^= hash >> 32;
    }
    return (size_t)hash;
}

/* The slot that holds the tuple's number plus one, or the empty one where that belongs. */
static uint32_t *slot_for(const vr_tuples *table, const uint32_t *words, size_t length) {
    const size_t mask = table->slot_count - 1;
    size_t slot = hash_of(words, length) & mask;
    for (; table->slots[slot]; slot = (slot + 1) & mask) {
        const vr_tuple known = vr_tuple_at(table, table->slots[slot] - 1);
        if (known.length == length &&
            (length == 0 || memcmp(known.words, words, length * sizeof *words) == 0))
            break;
    }
    return &table->slots[slot];
}

uint32_t vr_tuple_find(const vr_tuples *table, const uint32_t *words, size_t length) {
    return table->count == 0 ? VR_NO_ID : *slot_for(table, words, length) - 1;
}

static bool rehash(vr_tuples *table) {
    const size_t size = table->slot_count ? 4 * table->slot_count : 64;
    uint32_t *slots = calloc(size, sizeof *slots);
    if (!slots)
        return false;
    free(table->slots);
    table->slots = slots;
    table->slot_count = size;
    for (uint32_t id = 0; id < table->count; id++) {
        const vr_tuple known = vr_tuple_at(table, id);
        size_t slot = hash_of(known.words, known.length) & (size - 1);
        while (slots[slot])
            slot = (slot + 1) & (size - 1);
        slots[slot] = id + 1;
    }
    return true;
}

uint32_t vr_tuple_add(vr_tuples *table, const uint32_t *words, size_t length) {
    if (2 * (size_t)table->count >= table->slot_count && !rehash(table))
        return VR_NO_ID;
    uint32_t *slot = slot_for(table, words, length);
    if (*slot)
        return *slot - 1;
    const size_t begin = table->count == 0 ? 0 : table->ends[table->count - 1];
    if (begin + length >= UINT32_MAX ||
        !vr_grow(&table->ends, &table->end_capacity, table->count, sizeof *table->ends))
        return VR_NO_ID;
    while (table->word_capacity <= begin + length)
        if (!vr_grow(&table->words, &table->word_capacity, table->word_capacity, sizeof *words))
            return VR_NO_ID;
    if (length > 0)
        memcpy(table->words + begin, words, length * sizeof *words);
    table->ends[table->count] = (uint32_t)(begin + length);
    *slot = ++table->count;
    return table->count - 1;
}

size_t vr_tuples_bytes(const vr_tuples *table) {
    return (table->word_capacity + table->end_capacity + table->slot_count) * sizeof(uint32_t);
}

void vr_tuples_clear(vr_tuples *table) {
    free(table->words);
    free(table->ends);
    free(table->slots);
    *table = (vr_tuples){0};
}
