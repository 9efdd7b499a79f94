/* The rules of tests/models/random-automata.c, which its test reads too. */
#ifndef VR_TESTS_MODELS_AUTOMATA_H
#define VR_TESTS_MODELS_AUTOMATA_H

#include <stdint.h>

enum { LETTERS = 3, MOST_MOODS = 3, OPTIONS = 2 };

/* A side remembers the last letter, and has a mood. */
typedef struct situation {
    int last, mood;
} situation;

typedef struct reaction {
    situation next;
    int cost;
} reaction;

static inline uint32_t scramble(uint32_t a, int b) {
    const uint64_t bits = ((uint64_t)a * 977 + (uint64_t)b + 1) * 0x9E3779B97F4A7C15U;
    return (uint32_t)((bits ^ bits >> 29) * 0xBF58476D1CE4E5B9U >> 32);
}

/* A third of the seeds treat all letters alike, and a third do but for one situation. */
static inline reaction react(uint32_t seed, int side, situation at, int letter, int option) {
    const int moods = 1 + (int)(scramble(seed, side) % MOST_MOODS);
    const int odd = at.last == 2 && letter == 1 && at.mood == moods - 1;
    const int sight = seed % 3 == 0   ? at.last * LETTERS + letter
                      : seed % 3 == 1 ? at.last == letter
                                      : (at.last == letter) + 2 * (odd && side == (int)(seed % 2));
    const uint32_t gene =
        scramble(scramble(scramble(scramble(seed, side + 2), sight), at.mood), option);
    const int cost =
        (int)(scramble(gene, 1) % 4) + (side == 1 && seed % 5 > 0) - (side == 0 && seed % 7 == 0);
    return (reaction){{letter, (int)(gene % (uint32_t)moods)}, cost};
}

#endif
