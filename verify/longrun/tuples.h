/* Numbers lists of words in order of first appearance, so that equal lists have equal numbers. */
#ifndef VR_VERIFY_LONGRUN_TUPLES_H
#define VR_VERIFY_LONGRUN_TUPLES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define VR_NO_ID UINT32_MAX

/* A zeroed table is empty. */
typedef struct vr_tuples {
    uint32_t count;
    uint32_t *words, *ends, *slots;
    size_t word_capacity, end_capacity, slot_count;
} vr_tuples;

/* Valid until the table next grows. */
typedef struct vr_tuple {
    const uint32_t *words;
    size_t length;
} vr_tuple;

/* VR_NO_ID if the table does not have it. */
uint32_t vr_tuple_find(const vr_tuples *table, const uint32_t *words, size_t length);
/* Adds it if it is new. VR_NO_ID when memory runs out. */
uint32_t vr_tuple_add(vr_tuples *table, const uint32_t *words, size_t length);

static inline vr_tuple vr_tuple_at(const vr_tuples *table, uint32_t id) {
    const uint32_t begin = id == 0 ? 0 : table->ends[id - 1];
    return (vr_tuple){table->words + begin, table->ends[id] - begin};
}

size_t vr_tuples_bytes(const vr_tuples *table);
/* Leaves the table empty. */
void vr_tuples_clear(vr_tuples *table);

#endif
