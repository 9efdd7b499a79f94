/* Every run of a small problem, found in the exact engine alone. */
#ifndef VR_TESTS_SUPPORT_ENUMERATE_H
#define VR_TESTS_SUPPORT_ENUMERATE_H

#include "shared/problem/problem.h"

typedef struct test_census {
    long runs;   /* that finished */
    bool cut;    /* the budget ran out, so there may be others */
    bool faulty; /* a run ended with `fault`, and the search with it */
    vr_error fault;
    mpq_t least, greatest; /* of the query's answers */
    long rejected;         /* by an assumption or a condition */
    /* The sides faced different workloads: one ruled out the other's, by a range or by the
     * assumption `short`, or the choice `arrives` differed between them. */
    bool unfair;
    /* Under --against, in a model that measures a `score`: no run of the rival's that was tried got
     * as far as that after some run of the heuristic's that did. */
    bool strands_rival;
} test_census;

/* Tries the whole numbers from -1 to 3 for every choice, and one sampled value, which covers a
 * finite choice in that range. A schedule's ideal is the simulator's optimum, and a model with a
 * graph shows its size as `linked-tasks`. Clear the census afterwards. */
void test_enumerate(const vr_problem *problem, long budget, test_census *census);
void test_census_clear(test_census *census);

#endif
