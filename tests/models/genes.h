/* Pure randomness for the random models: the same gene decodes the same way in every engine,
 * whichever branches a run takes. */
#ifndef VR_TESTS_MODELS_GENES_H
#define VR_TESTS_MODELS_GENES_H

#include <virelay.h>

typedef uint32_t gene;

static inline gene part(gene whole, int which) {
    uint64_t bits = ((uint64_t)whole << 32 | (uint32_t)which) + 0x9E3779B97F4A7C15U;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return (gene)(bits >> 32);
}

/* One of 0 to count - 1. */
static inline int draw(gene from, int purpose, int count) {
    return (int)(part(from, ~purpose) % (gene)count);
}

#endif
