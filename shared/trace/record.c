#include "shared/trace/record.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

vr_place vr_place_at(vr_role role, vr_side side, int step, const char *name, int index) {
    return (vr_place){role, side, step, name, {index, VR_NONE, VR_NONE}};
}

const char *vr_side_name(vr_side side) {
    static const char *const names[] = {"workload", "heuristic", "ideal", "query"};
    return names[side];
}

const char *vr_place_text(char text[VR_PLACE_TEXT], const vr_place *place, bool whole) {
    int used = 0;
    if (whole && place->step != VR_NONE)
        used += snprintf(text, VR_PLACE_TEXT, "step %d of ", place->step);
    if (whole)
        used += snprintf(text + used, (size_t)(VR_PLACE_TEXT - used), "the %s, ",
                         vr_side_name(place->side));
    const int length = (int)strcspn(place->name, "[");
    used += snprintf(text + used, (size_t)(VR_PLACE_TEXT - used), "%.*s", length < 64 ? length : 64,
                     place->name);
    for (int i = 0; i < VR_MAX_INDICES && place->index[i] != VR_NONE; i++)
        used += snprintf(text + used, (size_t)(VR_PLACE_TEXT - used), "[%d]", place->index[i]);
    return text;
}

static uint64_t mix(uint64_t hash, int part) {
    hash = (hash ^ (uint32_t)part) * 0x9E3779B97F4A7C15U;
    return hash ^ (hash >> 29);
}

uint64_t vr_place_hash(const vr_place *place) {
    uint64_t hash = mix((uint64_t)place->role * 4 + (uint64_t)place->side + 1, 0);
    hash = mix(hash, place->step);
    for (const char *letter = place->name; *letter && *letter != '['; letter++)
        hash = mix(hash, *letter);
    for (int i = 0; i < VR_MAX_INDICES; i++)
        hash = mix(hash, place->index[i]);
    return hash;
}

static bool same_place(const vr_place *a, const vr_place *b) {
    if (a->role != b->role || a->side != b->side || a->step != b->step ||
        memcmp(a->index, b->index, sizeof a->index) != 0)
        return false;
    const size_t length = strcspn(a->name, "[");
    return length == strcspn(b->name, "[") && memcmp(a->name, b->name, length) == 0;
}

static const vr_place *place_of(const void *items, size_t stride, size_t position) {
    return (const void *)((const char *)items + position * stride);
}

long vr_index_find(const vr_place_index *index, const void *items, size_t stride,
                   const vr_place *place) {
    if (index->size == 0)
        return -1;
    const size_t mask = index->size - 1;
    for (size_t slot = vr_place_hash(place) & mask; index->slots[slot]; slot = (slot + 1) & mask)
        if (same_place(place, place_of(items, stride, index->slots[slot] - 1)))
            return (long)index->slots[slot] - 1;
    return -1;
}

static void insert(vr_place_index *index, const void *items, size_t stride, size_t position) {
    const size_t mask = index->size - 1;
    size_t slot = vr_place_hash(place_of(items, stride, position)) & mask;
    while (index->slots[slot])
        slot = (slot + 1) & mask;
    index->slots[slot] = (uint32_t)position + 1;
}

bool vr_index_add(vr_place_index *index, const void *items, size_t stride, size_t count) {
    if (2 * count > index->size) {
        const size_t size = index->size ? 2 * index->size : 64;
        uint32_t *slots = calloc(size, sizeof *slots);
        if (!slots)
            return false;
        free(index->slots);
        *index = (vr_place_index){slots, size};
        for (size_t position = 0; position + 1 < count; position++)
            insert(index, items, stride, position);
    }
    insert(index, items, stride, count - 1);
    return true;
}

static bool name_entry(vr_record *record, vr_entry *entry, const char *pattern) {
    /* Runs repeat a few names in turn, so most are found among the last entries. */
    for (size_t back = 1; back <= 8 && back <= record->count; back++) {
        const vr_entry *earlier = &record->entries[record->count - back];
        if (strcmp(earlier->pattern, pattern) == 0) {
            entry->pattern = earlier->pattern;
            entry->place.name = earlier->place.name;
            return true;
        }
    }
    entry->pattern = vr_arena_text(&record->arena, pattern, strlen(pattern));
    entry->place.name = vr_arena_text(&record->arena, pattern, strcspn(pattern, "["));
    return entry->pattern && entry->place.name;
}

bool vr_record_put(vr_record *record, const vr_place *place, mpq_srcptr value) {
    vr_entry entry = {.place = *place, .value = vr_arena_rational(&record->arena, value)};
    if (!entry.value)
        return false;
    const long found = vr_index_find(&record->index, record->entries, sizeof entry, place);
    if (found >= 0) {
        record->entries[found].value = entry.value;
        return true;
    }
    if (!name_entry(record, &entry, place->name) ||
        !vr_grow(&record->entries, &record->capacity, record->count, sizeof entry))
        return false;
    record->entries[record->count] = entry;
    if (!vr_index_add(&record->index, record->entries, sizeof entry, record->count + 1))
        return false;
    record->count++;
    return true;
}

bool vr_record_remark(vr_record *record, vr_side side, int step, const char *text) {
    const vr_remark remark = {side, step, vr_arena_text(&record->arena, text, strlen(text))};
    if (!remark.text ||
        !vr_grow(&record->remarks, &record->remark_capacity, record->remark_count, sizeof remark))
        return false;
    record->remarks[record->remark_count++] = remark;
    return true;
}

mpq_srcptr vr_record_get(const vr_record *record, const vr_place *place) {
    const long found = vr_index_find(&record->index, record->entries, sizeof(vr_entry), place);
    return found < 0 ? NULL : record->entries[found].value;
}

mpq_srcptr vr_record_answer(const vr_record *record) {
    const vr_place place = vr_place_at(VR_METRIC, VR_SIDE_QUERY, VR_NONE, "answer", VR_NONE);
    return vr_record_get(record, &place);
}

void vr_record_clear(vr_record *record) {
    free(record->entries);
    free(record->remarks);
    free(record->index.slots);
    vr_arena_free(&record->arena);
    *record = (vr_record){0};
}
