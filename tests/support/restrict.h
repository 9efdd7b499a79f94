/* Random workload files and --assume conditions for any model. They are made from a sampled run,
 * so that they name values that exist, and bounds that cut between runs. */
#ifndef VR_TESTS_SUPPORT_RESTRICT_H
#define VR_TESTS_SUPPORT_RESTRICT_H

#include "shared/problem/problem.h"

/* Fixes some of the run's inputs, and its graph. NULL if no run could be sampled. */
vr_workload *test_random_workload(const vr_problem *problem, uint32_t seed);
/* Adds one condition. False if no run could be sampled. */
bool test_assume_at_random(vr_problem *problem, uint32_t seed);

typedef enum test_misfit {
    TEST_ROW_TOO_MANY,
    TEST_ROW_TOO_FEW,
    TEST_UNREAD_COLUMNS,
    TEST_UNREAD_EDGES,
    TEST_MISFITS,
} test_misfit;
/* A file that a model of fixed size cannot take whole; NULL if no run can be sampled. */
vr_workload *test_misfit_workload(const vr_problem *problem, uint32_t seed, test_misfit how);

#endif
