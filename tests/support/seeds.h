/* The seeds that a test of random models is asked to run: PROGRAM [FIRST COUNT [STRIDE]]. */
#ifndef VR_TESTS_SUPPORT_SEEDS_H
#define VR_TESTS_SUPPORT_SEEDS_H

#include <stdint.h>
#include <stdlib.h>

typedef struct test_seeds {
    uint32_t first, count, stride;
} test_seeds;

static inline test_seeds test_seeds_asked(int argc, char **argv) {
    uint32_t numbers[] = {1, 1, 1};
    for (int i = 1; i < argc && i <= 3; i++)
        numbers[i - 1] = (uint32_t)strtoul(argv[i], NULL, 10);
    return (test_seeds){numbers[0], numbers[1], numbers[2]};
}

#endif
