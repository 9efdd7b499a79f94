/* Each reduction changes the time that an answer takes, and never the answer. */
#include "tests/support/support.h"
#include "tests/support/verdict.h"

#include <stdio.h>
#include <string.h>

static const char *answer(const vr_problem *problem, unsigned disabled, int jobs) {
    const vr_verify_options options = {.disabled = disabled, .jobs = jobs, .raw_witness = true};
    return test_verdict(problem, options, NULL);
}

static void assert_interval_contains(const char *interval, const char *exact) {
    mpq_t lower, upper, worst;
    mpq_inits(lower, upper, worst, NULL);
    if (gmp_sscanf(interval, "between %Qd and %Qd", lower, upper) != 2)
        fail_msg("not an interval: %s", interval);
    assert_int_equal(gmp_sscanf(exact, "%*s %Qd", worst), 1);
    assert_true(mpq_cmp(lower, worst) <= 0 && mpq_cmp(worst, upper) <= 0);
    mpq_sub(upper, upper, lower);
    assert_true(mpq_cmp_ui(upper, 1, 1024) <= 0);
    mpq_clears(lower, upper, worst, NULL);
}

/* Takes over the problem. With no `expected` answer, it is the one with nothing reduced. */
static void assert_all_agree(vr_problem *problem, const char *expected) {
    unsigned every = 1;
    for (const char *name = strchr(VR_REDUCTIONS, '|'); name; name = strchr(name + 1, '|'))
        every = 2 * every + 1;
    const char *plain = answer(problem, every & ~(unsigned)VR_CELLS, 1);
    assert_string_equal(plain, expected ? expected : plain);
    assert_string_equal(answer(problem, 0, 1), plain);
    assert_string_equal(answer(problem, 0, 2), plain);
    for (unsigned reduction = 1; reduction <= every; reduction *= 2)
        if (reduction == VR_CELLS)
            assert_interval_contains(answer(problem, reduction, 1), plain);
        else
            assert_string_equal(answer(problem, reduction, reduction == VR_CUBES ? 2 : 1), plain);
    vr_problem_free(problem);
}

static vr_problem *against(vr_problem *problem, const char *rival) {
    vr_error error;
    assert_ok(vr_problem_against(problem, rival, &error), &error);
    return problem;
}

static void work_stealing(void **state) {
    (void)state;
    assert_all_agree(test_problem("work-stealing", "makespan", "tasks=3"), "exact 3/2");
    assert_all_agree(test_problem("work-stealing", "makespan", "tasks=3 k=2 c=2 policy=lifo"),
                     NULL);
}

static void srpt(void **state) {
    (void)state;
    assert_all_agree(test_problem("srpt", "completion", "tasks=2 alpha=2"), NULL);
    assert_all_agree(test_problem("srpt", "deadline", "tasks=2 alpha=2"), NULL);
}

/* Renumbered, the last task would always be the longest, and the rival always at its best. */
static void a_rival_that_looks_at_numbers_is_not_renumbered(void **state) {
    (void)state;
    assert_all_agree(against(test_problem("job-mistakes", "least", ""), "last"), "exact 1");
}

/* Only the heuristic's CPUs are renumbered. */
static void a_rival_with_other_cpus_changes_no_answer(void **state) {
    (void)state;
    assert_all_agree(against(test_problem("job-mistakes", "makespan", "cpus=2"), "cpus=3"),
                     "exact 2");
}

static void an_unbounded_ratio_ends_without_cells_too(void **state) {
    (void)state;
    vr_problem *problem = test_problem("mistakes", "total", "mistake=unlimited");
    assert_string_equal(answer(problem, 0, 1), "unbounded");
    assert_string_equal(answer(problem, VR_CELLS, 1), "unknown");
    vr_problem_free(problem);
}

/* Without a hunt, this search has questions that are hard enough to be split into cubes. */
static void a_search_split_over_jobs_misses_nothing(void **state) {
    (void)state;
    vr_problem *problem = test_problem("work-stealing", "makespan", "tasks=5 k=9");
    assert_string_equal(answer(problem, VR_SEEDING, 2), "exact 10/3");
    vr_problem_free(problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(work_stealing),
        cmocka_unit_test(srpt),
        cmocka_unit_test(a_search_split_over_jobs_misses_nothing),
        cmocka_unit_test(a_rival_that_looks_at_numbers_is_not_renumbered),
        cmocka_unit_test(a_rival_with_other_cpus_changes_no_answer),
        cmocka_unit_test(an_unbounded_ratio_ends_without_cells_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
