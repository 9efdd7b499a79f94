/* A set of positions, walked in order: a tree of 64-bit words, in which a bit of each higher level
 * says that a word below is not empty. Every operation takes a few instructions at any size. */
#ifndef VR_SIM_ENGINE_POSITIONS_H
#define VR_SIM_ENGINE_POSITIONS_H

#include "shared/engine/run.h"

enum { VR_WORD_BITS = 64, VR_MOST_LEVELS = 6 };

typedef struct vr_positions {
    uint64_t *words[VR_MOST_LEVELS];
    int levels;
} vr_positions;

/* An empty set, for positions below `count`. A spare word lets a search begin just past the end. */
static inline vr_positions vr_positions_new(int count) {
    vr_positions set = {0};
    size_t bits = (size_t)count;
    do {
        bits = (bits + VR_WORD_BITS - 1) / VR_WORD_BITS;
        set.words[set.levels++] = vr_scratch(bits + 1, sizeof(uint64_t));
    } while (bits > 1);
    return set;
}

static inline uint64_t vr_bit_of(unsigned at) {
    return (uint64_t)1 << at % VR_WORD_BITS;
}

static inline bool vr_positions_have(const vr_positions *set, int position) {
    return set->words[0][position / VR_WORD_BITS] & vr_bit_of((unsigned)position);
}

static inline void vr_positions_add(vr_positions *set, int position) {
    unsigned at = (unsigned)position;
    for (int level = 0; level < set->levels; level++, at /= VR_WORD_BITS)
        set->words[level][at / VR_WORD_BITS] |= vr_bit_of(at);
}

static inline void vr_positions_remove(vr_positions *set, int position) {
    unsigned at = (unsigned)position;
    for (int level = 0; level < set->levels; level++, at /= VR_WORD_BITS)
        if ((set->words[level][at / VR_WORD_BITS] &= ~vr_bit_of(at)) != 0)
            return;
}

/* The least member from `position` up, which is at most the count; VR_NONE if there is none. */
static inline int vr_positions_from(const vr_positions *set, int position) {
    unsigned at = (unsigned)position;
    for (int level = 0; level < set->levels; level++, at = at / VR_WORD_BITS + 1) {
        const uint64_t rest = set->words[level][at / VR_WORD_BITS] >> at % VR_WORD_BITS;
        if (rest == 0)
            continue;
        at += (unsigned)__builtin_ctzll(rest);
        while (level-- > 0)
            at = at * VR_WORD_BITS + (unsigned)__builtin_ctzll(set->words[level][at]);
        return (int)at;
    }
    return VR_NONE;
}

#endif
