/* `simulate`, `verify` and `replay` on a built-in model. */
#include "tests/support/support.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define SIMULATE(...) VIRELAY("simulate", "work-stealing", __VA_ARGS__)
#define VERIFY(...) VIRELAY("verify", "work-stealing", "makespan", __VA_ARGS__)

static json_t *json_of(test_result result, int status) {
    assert_status(result, status);
    return test_json(result.out);
}

static const char *chain(void) {
    return test_write("chain.csv", "task,length,parents\nfetch,3,\nbuild,1/3,fetch\n");
}

static void simulate_depends_on_the_seed_alone(void **state) {
    (void)state;
    const test_result one = SIMULATE("k=2", "--runs", "2e2", "--jobs", "1", "--json");
    assert_string_equal(one.out, SIMULATE("k=2", "--runs", "200", "--jobs", "3", "--json").out);
    const json_t *report = json_of(one, 0);
    assert_true(test_number(report, "runs") == 200 && test_number(report, "tasks") == 4);
    const json_t *ratio = test_member(report, "metrics.ratio-to-optimum");
    assert_true(1 <= test_number(ratio, "min") && test_number(ratio, "ci95") > 0);
    assert_true(test_number(ratio, "p50") < test_number(ratio, "p99"));
    assert_true(test_number(report, "worst_run.metrics.ratio-to-optimum") ==
                test_number(ratio, "max"));
    const json_t *other = json_of(SIMULATE("k=2", "--runs", "200", "--seed", "2", "--json"), 0);
    assert_true(test_number(other, "metrics.ratio-to-optimum.mean") != test_number(ratio, "mean"));
}

static void ratios_say_what_they_are_to(void **state) {
    (void)state;
    assert_contains(SIMULATE("--runs", "5").out, "is to the true optimum");
    assert_contains(SIMULATE("--runs", "5", "tasks=100").out, "is to a lower bound");
}

static void a_file_is_simulated_exactly(void **state) {
    (void)state;
    const json_t *report = json_of(SIMULATE("--workload", chain(), "--exact", "--json"), 0);
    assert_string_equal(test_string(report, "worst_run.exact.makespan"), "10/3");
    assert_true(test_number(report, "tasks") == 2 && test_number(report, "workload.edges") == 1);
    const char *const piped[] = {
        test_program(), "simulate", "work-stealing", "--exact", "--workload", "-", NULL};
    assert_contains(test_run(piped, chain()).out, "makespan = 10/3");
}

static void skipped_jobs_are_reported(void **state) {
    (void)state;
    const char *log = test_write("log.swf", "1 0 0 5 1 -1 -1 1 5 -1 1 1 1 1 1 1 -1 -1\n"
                                            "2 1 0 -1 1 -1 -1 1 5 -1 1 1 1 1 1 1 -1 -1\n");
    assert_contains(SIMULATE("--workload", log).out, "1 job whose run time is unknown");
}

static void the_worst_simulated_run_is_saved(void **state) {
    (void)state;
    const char *trace = test_path("simulated.json");
    const json_t *report = json_of(SIMULATE("k=3", "--runs", "50", "--trace", trace, "--samples",
                                            test_path("samples.csv"), "--json"),
                                   0);
    const json_t *replayed = json_of(VIRELAY("replay", trace, "--json"), 0);
    assert_true(json_is_true(test_member(replayed, "replayed")));
    assert_true(
        json_equal(test_member(replayed, "metrics"), test_member(report, "worst_run.exact")));
    assert_string_equal(test_read(test_path("samples.csv")),
                        SIMULATE("k=3", "--runs", "50", "--samples", "-").out);
}

static void a_changed_trace_or_source_is_named(void **state) {
    (void)state;
    json_t *trace = json_of(SIMULATE("--runs", "1", "k=1", "--trace", "-"), 0);
    const char *path = test_path("changed.json");
    json_object_set_new(trace, "digest", json_string("0000000000000000"));
    json_dump_file(trace, path, 0);
    test_result result = VIRELAY("replay", path, "--json");
    assert_true(json_is_true(test_member(json_of(result, 0), "source_changed")));
    assert_contains(result.err, "the source of work-stealing has changed");

    json_object_set_new(test_member(trace, "settings"), "k", json_string("0"));
    json_dump_file(trace, path, 0);
    result = VIRELAY("replay", path, "--json");
    assert_true(json_is_false(test_member(json_of(result, 1), "replayed")));
    assert_contains(result.err, "does not replay");
    assert_contains(result.err, "base-cost");
}

static void verify_finds_and_saves_the_worst_case(void **state) {
    (void)state;
    const char *trace = test_path("worst.json");
    const json_t *report = json_of(VERIFY("tasks=3", "--json", "--trace", trace), 0);
    assert_string_equal(test_string(report, "verdict"), "exact");
    assert_string_equal(test_string(report, "worst"), "3/2");
    assert_string_equal(test_string(report, "upper"), "3/2");
    assert_string_equal(test_string(report, "parameters.tasks"), "3");
    assert_string_equal(test_string(report, "scope"), "whole-runs");
    assert_true(json_is_true(test_member(report, "attained")));
    assert_true(json_is_true(test_member(report, "replayed")));
    assert_true(json_is_null(test_member(report, "reason")));
    assert_true(test_number(report, "checks") >= 1 && test_number(report, "steps") == 3);
    const test_result shown = VIRELAY("replay", trace);
    assert_status(shown, 0);
    assert_contains(shown.out, "\nIdeal\n  cpu 0");
    assert_contains(shown.out, "answer=3/2");
}

static void bounds_are_proved_or_refuted(void **state) {
    (void)state;
    const char *trace = test_path("none.json");
    const test_result proved = VERIFY("tasks=3", "--at-most", "1.5", "--trace", trace);
    assert_status(proved, 0);
    assert_contains(proved.out, "proved: the value is never above 3/2");
    assert_contains(proved.out, "cpus=2 tasks=3");
    assert_contains(proved.out, "whole runs (at most 3 steps)");
    const test_result violated = VERIFY("tasks=3", "--at-most", "7/5");
    assert_status(violated, 1);
    assert_contains(violated.out, "which is above 7/5");
    assert_contains(violated.out, "Counterexample, replayed");
    assert_contains(VERIFY("tasks=3", "--at-least", "1.1").out,
                    "proved: the worst case is at least 11/10");
    assert_contains(VERIFY("tasks=3", "--at-least", "2").out,
                    "violated: the worst case is below 2");
}

static void outputs_never_replace_inputs(void **state) {
    (void)state;
    const char *before = test_read(chain());
    assert_int_equal(symlink(chain(), test_path("alias.csv")), 0);
    const test_result result = SIMULATE("--workload", chain(), "--samples", test_path("alias.csv"));
    assert_status(result, 2);
    assert_contains(result.err, "would overwrite an input");
    assert_string_equal(test_read(test_path("chain.csv")), before);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(simulate_depends_on_the_seed_alone),
        cmocka_unit_test(ratios_say_what_they_are_to),
        cmocka_unit_test(a_file_is_simulated_exactly),
        cmocka_unit_test(skipped_jobs_are_reported),
        cmocka_unit_test(the_worst_simulated_run_is_saved),
        cmocka_unit_test(a_changed_trace_or_source_is_named),
        cmocka_unit_test(verify_finds_and_saves_the_worst_case),
        cmocka_unit_test(bounds_are_proved_or_refuted),
        cmocka_unit_test(outputs_never_replace_inputs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
