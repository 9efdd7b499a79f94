/* Checks that the three engines agree on a problem, whatever its model. */
#ifndef VR_TESTS_SUPPORT_AGREEMENT_H
#define VR_TESTS_SUPPORT_AGREEMENT_H

#include "shared/problem/problem.h"

/* How many runs passed each check. */
typedef struct test_tally {
    int pinned;     /* the formula has the run, and from its choices no other */
    int renumbered; /* the formula with symmetry has it too */
    int replayed;   /* the exact engine reproduced a run of the solver's */
    int fast;       /* the fast engine gave the same metrics */
} test_tally;

/* Adds `runs` sampled runs to the tally, less those that break an assumption. A disagreement fails
 * with VR_MISMATCH or VR_INTERNAL; any other status is the model's own complaint. */
bool test_engines_agree(const vr_problem *problem, unsigned disabled, uint64_t seed, int runs,
                        test_tally *tally, vr_error *error);

/* Unrelated bits for each pair of numbers. */
static inline uint32_t test_mix(uint32_t seed, uint32_t salt) {
    uint64_t bits = ((uint64_t)seed << 32 | salt) + 0x9E3779B97F4A7C15U;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return (uint32_t)(bits >> 32);
}

#endif
