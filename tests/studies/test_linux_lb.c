/* Verdicts on the Linux load balancer, and its simulation, through the program. */
#include "tests/support/support.h"

#define VERIFY(...) VIRELAY("verify", "linux-lb", __VA_ARGS__, "--jobs", "1", "--json")
#define SIMULATE(...) VIRELAY("simulate", "linux-lb", __VA_ARGS__, "--jobs", "1", "--json")

static json_t *expect(test_result result, const char *verdict, int status) {
    assert_status(result, status);
    json_t *json = test_json(result.out);
    assert_string_equal(test_string(json, "verdict"), verdict);
    return json;
}

static void expect_counterexample(test_result result) {
    assert_true(json_is_true(test_member(expect(result, "violated", 1), "replayed")));
}

static void v5_5_picks_a_lone_source_and_v5_7_never_does(void **state) {
    (void)state;
    const char *trace = test_path("lone.json");
    expect_counterexample(VERIFY("lone-source", "version=5.5", "tasks=3", "--trace", trace));
    assert_contains(test_read(trace), "has one task, nothing moves");
    assert_status(VIRELAY("replay", trace), 0);
    expect(VERIFY("lone-source", "version=5.7", "tasks=3", "--with", "in-order", "--disable",
                  "seeding"),
           "proved", 0);
}

static void v5_7_is_work_conserving_after_two_rounds_and_no_sooner(void **state) {
    (void)state;
    expect_counterexample(VERIFY("work-conserving", "version=5.7", "rounds=1"));
    expect(VERIFY("work-conserving", "version=5.7", "rounds=2", "--with", "in-order", "--disable",
                  "seeding"),
           "proved", 0);
}

/* A proof that v5.5 were work conserving would show a formula that is too tight. */
static void v5_5_is_not(void **state) {
    (void)state;
    expect_counterexample(VERIFY("work-conserving", "version=5.5", "rounds=2", "--disable",
                                 "seeding", "--workload",
                                 test_source("models/linux-lb/starts/lone-source.csv")));
}

static void the_idle_count_test_strands_a_cpu_without_sibling_preference(void **state) {
    (void)state;
    expect_counterexample(VERIFY("idle-difference", "prefer-sibling=no", "rounds=2"));
}

/* Three tasks on one CPU are spread at once, but two against one stay as they are. */
static void the_least_ratio_in_one_round_is_exact(void **state) {
    (void)state;
    const json_t *json =
        expect(VERIFY("fairness", "rounds=1", "tasks=3", "--with", "in-order"), "exact", 0);
    assert_string_equal(test_string(json, "worst"), "1/2");
}

static void both_clocks_spread_tasks_over_64_cpus(void **state) {
    (void)state;
    const char *const clocks[] = {"clock=round", "clock=kernel"};
    for (int clock = 0; clock < 2; clock++) {
        const test_result result = SIMULATE("groups=8", "cpus-per-group=8", "tasks=100", "rounds=8",
                                            clocks[clock], "--runs", "1");
        assert_status(result, 0);
        const json_t *json = test_json(result.out);
        assert_true(test_number(json, "metrics.migrations.min") > 0);
        assert_true(test_number(json, "metrics.idle-at-end.max") < 8);
    }
}

static void what_does_not_fit_is_refused(void **state) {
    (void)state;
    test_result result = VIRELAY("simulate", "linux-lb", "groups=9", "cpus-per-group=8");
    assert_status(result, 2);
    assert_contains(result.err, "72 CPUs");
    const char *const files[][2] = {
        {"task,cpu,util,load\na,0,1,2\nb,4,1,2\n", "cpu"},
        {"task,cpu,util,load\na,0,1,2\nb,1,3,2\n", "util"},
        {"task,length\na,1\n", "none of the columns"},
    };
    for (int file = 0; file < 3; file++) {
        result = VIRELAY("simulate", "linux-lb", "--workload", test_write("s.csv", files[file][0]));
        assert_status(result, 2);
        assert_contains(result.err, files[file][1]);
    }
}

static void a_file_may_leave_columns_open(void **state) {
    (void)state;
    const test_result result =
        SIMULATE("--workload", test_write("u.csv", "task,util\na,1000\nb,5\n"), "--runs", "50");
    assert_status(result, 0);
    assert_true(test_number(test_json(result.out), "runs") == 50);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(v5_5_picks_a_lone_source_and_v5_7_never_does),
        cmocka_unit_test(v5_7_is_work_conserving_after_two_rounds_and_no_sooner),
        cmocka_unit_test(v5_5_is_not),
        cmocka_unit_test(the_idle_count_test_strands_a_cpu_without_sibling_preference),
        cmocka_unit_test(the_least_ratio_in_one_round_is_exact),
        cmocka_unit_test(both_clocks_spread_tasks_over_64_cpus),
        cmocka_unit_test(what_does_not_fit_is_refused),
        cmocka_unit_test(a_file_may_leave_columns_open),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
