#include "shared/util/arena.h"

#include <stdalign.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
enum { GAP = 16 }; /* poisoned between pieces, so that an overrun is seen */
#else
#define ASAN_POISON_MEMORY_REGION(address, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(address, size) ((void)0)
enum { GAP = 0 };
#endif

enum { SMALLEST_BLOCK = 1 << 14, LARGEST_SHARED_BLOCK = 1 << 22 };

typedef struct vr_arena_block {
    struct vr_arena_block *next;
    size_t size, used;
    size_t zero_from; /* nothing from there on has been given out, or otherwise written */
    alignas(max_align_t) unsigned char bytes[];
} block;

static block *add_block(vr_arena *arena, size_t needed) {
    size_t size = arena->blocks ? 2 * arena->blocks->size : SMALLEST_BLOCK;
    if (size > LARGEST_SHARED_BLOCK)
        size = LARGEST_SHARED_BLOCK;
    if (size < needed)
        size = needed;
    /* The system's fresh pages are zero, and take no memory until they are written. */
    const bool large = needed >= LARGEST_SHARED_BLOCK / 4;
    block *fresh = large ? calloc(1, sizeof *fresh + size) : malloc(sizeof *fresh + size);
    if (!fresh)
        return NULL;
    fresh->next = arena->blocks;
    fresh->size = size;
    fresh->used = 0;
    fresh->zero_from = large ? 0 : size;
    ASAN_POISON_MEMORY_REGION(fresh->bytes, size);
    arena->blocks = fresh;
    return fresh;
}

void *vr_arena_alloc(vr_arena *arena, size_t count, size_t size) {
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 4)
        return NULL;
    const size_t unit = alignof(max_align_t);
    const size_t padded = (bytes + GAP + unit - 1) / unit * unit;
    block *current = arena->blocks;
    if (!current || current->size - current->used < padded)
        current = add_block(arena, padded);
    if (!current)
        return NULL;
    void *piece = current->bytes + current->used;
    const bool is_zero = current->used >= current->zero_from;
    current->used += padded;
    if (current->zero_from < current->used)
        current->zero_from = current->used;
    ASAN_UNPOISON_MEMORY_REGION(piece, bytes);
    return is_zero ? piece : memset(piece, 0, bytes);
}

char *vr_arena_text(vr_arena *arena, const char *text, size_t length) {
    char *copy = vr_arena_alloc(arena, length + 1, 1);
    if (copy && length > 0)
        memcpy(copy, text, length);
    return copy;
}

static void copy_integer(mpz_ptr copy, mp_limb_t *limbs, mpz_srcptr value) {
    const size_t size = mpz_size(value);
    memcpy(limbs, mpz_limbs_read(value), size * sizeof *limbs);
    mpz_roinit_n(copy, limbs, (mp_size_t)size * mpz_sgn(value));
}

mpq_srcptr vr_arena_rational(vr_arena *arena, mpq_srcptr value) {
    const size_t above = mpz_size(mpq_numref(value));
    const size_t below = mpz_size(mpq_denref(value));
    struct {
        mpq_t value;
        mp_limb_t limbs[];
    } *copy = vr_arena_alloc(arena, 1, sizeof *copy + (above + below) * sizeof(mp_limb_t));
    if (!copy)
        return NULL;
    copy_integer(mpq_numref(copy->value), copy->limbs, mpq_numref(value));
    copy_integer(mpq_denref(copy->value), copy->limbs + above, mpq_denref(value));
    return copy->value;
}

void vr_arena_reset(vr_arena *arena) {
    if (arena->blocks && !arena->blocks->next) {
        arena->blocks->used = 0;
        ASAN_POISON_MEMORY_REGION(arena->blocks->bytes, arena->blocks->size);
        return;
    }
    size_t total = 0;
    for (const block *each = arena->blocks; each; each = each->next)
        total += each->used;
    vr_arena_free(arena);
    if (total > 0)
        add_block(arena, total); /* on failure the next allocation tries again */
}

void vr_arena_free(vr_arena *arena) {
    while (arena->blocks) {
        block *next = arena->blocks->next;
        free(arena->blocks);
        arena->blocks = next;
    }
}

size_t vr_arena_size(const vr_arena *arena) {
    size_t total = 0;
    for (const block *each = arena->blocks; each; each = each->next)
        total += each->size;
    return total;
}

bool vr_grow(void *array, size_t *capacity, size_t count, size_t size) {
    if (count < *capacity)
        return true;
    if (count > SIZE_MAX / 4 / size)
        return false;
    const size_t wanted = count < 8 ? 16 : 2 * count;
    void *items = NULL;
    memcpy(&items, array, sizeof items);
    items = realloc(items, wanted * size);
    if (!items)
        return false;
    memcpy(array, &items, sizeof items);
    *capacity = wanted;
    return true;
}
