/* The search for the exact worst case, on functions whose suprema are known. */
#include "tests/support/support.h"
#include "tests/support/verdict.h"

static void assert_answer(const char *query, const char *at_most, const char *expected) {
    vr_problem *problem = test_problem("suprema", query, "");
    const unsigned variants[] = {0, VR_SEEDING, VR_SEEDING | VR_VALUE_SETS | VR_POLARITY};
    for (size_t i = 0; i < sizeof variants / sizeof *variants; i++) {
        const vr_verify_options options = {.disabled = variants[i], .timeout = 60};
        assert_string_equal(test_verdict(problem, options, at_most), expected);
    }
    vr_problem_free(problem);
}

static void suprema_are_exact_and_say_whether_a_run_attains_them(void **state) {
    (void)state;
    assert_answer("open-edge", NULL, "approached 1");
    assert_answer("one-point", NULL, "exact 1");
    assert_answer("ridge", NULL, "exact 16/3");
    assert_answer("at-infinity", NULL, "approached 3");
    assert_answer("near-zero", NULL, "unbounded");
    assert_answer("least", NULL, "exact 3/10");
}

static void bounds_are_decided_to_the_last_digit(void **state) {
    (void)state;
    assert_answer("open-edge", "1", "proved");
    assert_answer("open-edge", "0.999999999999999999999", "violated");
    assert_answer("ridge", "16/3", "proved");
    assert_answer("ridge", "5.333333333333333333333", "violated");
    assert_answer("near-zero", "1e30", "violated");
    assert_answer("least", "3/10", "proved");
    assert_answer("least", "0.299999999999999999999", "violated");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(suprema_are_exact_and_say_whether_a_run_attains_them),
        cmocka_unit_test(bounds_are_decided_to_the_last_digit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
