/* Writes random C programs over all that a model may use, many to a model file. */
#ifndef VR_TESTS_TRANSLATE_PROGRAMS_H
#define VR_TESTS_TRANSLATE_PROGRAMS_H

#include <stdint.h>
#include <stdio.h>

/* A model whose parameter `program` selects the one for each of `count` seeds from `first`, by its
 * position. `start` chooses a in 0 to 3, b in -1 to 1, c in 0 to 1, and the real x in 0 to 2. The
 * metrics are the whole state. With x a multiple of 1/2, no double is rounded. */
void write_programs(FILE *out, uint32_t first, int count);

#endif
