/* Memory that is given out piece by piece and freed all at once. A zeroed arena is empty. */
#ifndef VR_SHARED_UTIL_ARENA_H
#define VR_SHARED_UTIL_ARENA_H

#include "shared/util/bignum.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct vr_arena {
    struct vr_arena_block *blocks;
} vr_arena;

/* `count` zeroed elements, or NULL when memory runs out. */
void *vr_arena_alloc(vr_arena *arena, size_t count, size_t size);
/* A terminated copy of `length` bytes, or NULL. */
char *vr_arena_text(vr_arena *arena, const char *text, size_t length);
/* A read-only copy of a rational, whose digits live in the arena too; or NULL. */
mpq_srcptr vr_arena_rational(vr_arena *arena, mpq_srcptr value);
/* Takes everything back but keeps the memory, so that a run of like size allocates nothing. */
void vr_arena_reset(vr_arena *arena);
void vr_arena_free(vr_arena *arena);
/* The bytes that it has taken from the system. */
size_t vr_arena_size(const vr_arena *arena);

/* Makes room for element `count` in a malloc'd array, doubling it. `array` is the address of the
 * pointer. False when memory runs out, and the array is then as it was. */
bool vr_grow(void *array, size_t *capacity, size_t count, size_t size);

#endif
