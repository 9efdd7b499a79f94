/* The `hunt` command. */
#include "tests/support/support.h"

#include <gmp.h>

static void finds_a_known_worst_case_whatever_the_jobs(void **state) {
    (void)state;
    const char *paths[] = {test_path("one.json"), test_path("three.json")};
    for (int i = 0; i < 2; i++) {
        const test_result run =
            VIRELAY("hunt", "work-stealing", "makespan", "tasks=5", "k=9", "--runs", "20000",
                    i == 0 ? "--jobs=1" : "-j3", "--trace", paths[i], "--json");
        assert_status(run, 0);
        assert_string_equal(test_string(test_json(run.out), "lower"), "10/3");
        assert_string_equal(test_string(test_json(run.out), "verdict"), "unknown");
    }
    assert_string_equal(test_read(paths[0]), test_read(paths[1]));
}

static void a_large_result_is_a_lower_bound_that_replays(void **state) {
    (void)state;
    const char *path = test_path("large.json");
    const test_result run = VIRELAY("hunt", "work-stealing", "makespan", "tasks=30", "k=9",
                                    "--runs", "8000", "--raw", "--trace", path);
    assert_status(run, 0);
    assert_contains(run.out, "the worst case is at least");
    assert_contains(run.out, "no proof");
    assert_status(VIRELAY("replay", path), 0);
}

/* One huge task gives Graham's 3/2, and no single change leads from there to dear switching. */
static void a_large_hunt_does_as_well_as_a_small_proof(void **state) {
    (void)state;
    const test_result run = VIRELAY("hunt", "work-stealing", "makespan", "tasks=60", "k=9",
                                    "--runs", "30000", "--raw", "--json");
    assert_status(run, 0);
    mpq_t lower;
    mpq_init(lower);
    assert_int_equal(mpq_set_str(lower, test_string(test_json(run.out), "lower"), 10), 0);
    assert_true(mpq_cmp_ui(lower, 10, 3) >= 0);
    mpq_clear(lower);
}

static void impossible_assumptions_are_reported(void **state) {
    (void)state;
    const test_result run =
        VIRELAY("hunt", "srpt", "deadline", "tasks=2", "finished=3", "--runs", "500");
    assert_status(run, 4);
    assert_contains(run.err, "met the assumptions");
}

static void a_short_hunt_meets_a_narrow_assumption(void **state) {
    (void)state;
    assert_status(VIRELAY("hunt", "srpt", "deadline", "tasks=6", "alpha=3", "--runs", "400"), 0);
}

static void a_timeout_keeps_the_best_so_far(void **state) {
    (void)state;
    const test_result run = VIRELAY("hunt", "srpt", "completion", "tasks=8", "--runs", "1e12",
                                    "--timeout", "1", "--json");
    assert_status(run, 0);
    assert_non_null(test_string(test_json(run.out), "lower"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(finds_a_known_worst_case_whatever_the_jobs),
        cmocka_unit_test(a_large_result_is_a_lower_bound_that_replays),
        cmocka_unit_test(a_large_hunt_does_as_well_as_a_small_proof),
        cmocka_unit_test(impossible_assumptions_are_reported),
        cmocka_unit_test(a_short_hunt_meets_a_narrow_assumption),
        cmocka_unit_test(a_timeout_keeps_the_best_so_far),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
