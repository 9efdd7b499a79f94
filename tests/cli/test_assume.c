/* --assume in each command, and --explain. */
#include "tests/support/support.h"

#include <string.h>

#define VERIFY(...) VIRELAY("verify", __VA_ARGS__, "--jobs", "1", "--json")

static void simulation_draws_within_constant_bounds(void **state) {
    (void)state;
    const test_result result =
        VIRELAY("simulate", "work-stealing", "tasks=100", "--runs", "5", "--json", "--assume",
                "3/2 <= length[*] <= 2 and not edge[*][*]", "--assume", "first-queue[*] < 1");
    assert_status(result, 0);
    const json_t *report = test_json(result.out);
    assert_true(test_number(report, "rejected") == 0);
    assert_true(test_number(report, "metrics.work.min") > 150);
    assert_true(test_number(report, "metrics.critical-path.max") <= 2);
    assert_string_equal(test_string(report, "conditions.1"), "first-queue[*] < 1");
}

static void simulation_counts_the_runs_that_a_condition_rejects(void **state) {
    (void)state;
    const test_result result = VIRELAY("simulate", "work-stealing", "--runs", "50", "--json",
                                       "--assume", "makespan <= 12");
    const json_t *report = test_json(result.out);
    assert_true(test_number(report, "metrics.makespan.max") <= 12);
    assert_true(test_number(report, "rejections.makespan <= 12") > 0);
    assert_status(VIRELAY("simulate", "work-stealing", "--runs", "1", "--assume", "length[0] < 1"),
                  4);
}

static void a_workload_file_is_checked_not_narrowed(void **state) {
    (void)state;
    const char *file = test_write("two.dot", "digraph { a [length=1]; b [length=3]; a -> b }");
    assert_status(VERIFY("work-stealing", "makespan", "--workload", file, "--assume", "edge[0][1]"),
                  0);
    assert_status(
        VERIFY("work-stealing", "makespan", "--workload", file, "--assume", "not edge[0][1]"), 4);
    assert_status(VIRELAY("simulate", "work-stealing", "--runs", "1", "--workload", file,
                          "--assume", "length[*] <= 2"),
                  4);
}

static void a_hunt_keeps_to_the_conditions(void **state) {
    (void)state;
    const test_result result = VIRELAY("hunt", "packets", "starvation", "--runs", "2000", "--json",
                                       "--assume", "sum(arrivals[*][0..1]) <= 3");
    assert_string_equal(test_string(test_json(result.out), "lower"), "3");
    assert_status(VIRELAY("hunt", "packets", "starvation", "--assume", "arival[0][0] <= 1"), 2);
}

static void a_trace_keeps_its_conditions_and_is_checked_under_others(void **state) {
    (void)state;
    const char *trace = test_path("short.json");
    const char *condition = "length[*] <= 3/2";
    assert_status(
        VERIFY("work-stealing", "makespan", "tasks=3", "--assume", condition, "--trace", trace), 0);
    assert_contains(VIRELAY("replay", trace).out, condition);
    assert_null(strstr(VIRELAY("replay", trace, "--without", condition).out, condition));
    assert_status(VIRELAY("replay", trace, "--assume", "time[*] <= 100 and cost[*][*] <= 0"), 0);
    const test_result broken = VIRELAY("replay", trace, "--assume", "length[*] == 1");
    assert_status(broken, 1);
    assert_contains(broken.err, "breaks the assumption 'length[*] == 1'");
    assert_status(VIRELAY("replay", trace, "--assume", "length[3] == 1"), 2);
}

static const char *swept(const char *condition) {
    const char *path = test_path("sweep.csv");
    assert_status(VIRELAY("sweep", "work-stealing", "makespan", "tasks=3", "--assume", condition,
                          "--jobs", "1", "-o", path),
                  0);
    return test_read(path);
}

static void a_sweep_does_not_resume_under_other_conditions(void **state) {
    (void)state;
    assert_contains(swept("length[*] <= 1.5"), ",5/4,");
    assert_contains(swept("length[*] <= 1.2"), ",11/10,");
}

static const char *joined(const json_t *report, const char *path) {
    const json_t *items = test_member(report, path);
    const char *text = "";
    for (size_t i = 0; i < json_array_size(items); i++)
        text = test_format("%s%s%s", text, i ? " and " : "",
                           json_string_value(json_array_get(items, i)));
    return text;
}

static void a_proof_names_the_premises_that_it_needs(void **state) {
    (void)state;
    const json_t *report =
        test_json(VERIFY("packets", "starvation", "steps=5", "--at-most", "3", "--explain",
                         "--assume", "arrived[*][0] <= 2", "--assume", "arrived[*][3] <= 1",
                         "--assume", "arrived[*][1] <= 1")
                      .out);
    assert_string_equal(joined(report, "explanation.needed"),
                        "arrived[*][0] <= 2 and arrived[*][1] <= 1");
    assert_string_equal(joined(report, "explanation.not_needed"),
                        "batch-order and arrived[*][3] <= 1");
}

static void a_vacuous_query_names_the_premises_that_clash(void **state) {
    (void)state;
    const test_result result = VERIFY("packets", "starvation", "--explain", "--with", "backlog",
                                      "--with", "eager", "--assume", "arrived[3][2] <= 3");
    assert_status(result, 4);
    assert_string_equal(joined(test_json(result.out), "explanation.needed"),
                        "eager and arrived[3][2] <= 3");
}

static const char *conjunction(const json_t *report) {
    return joined(report, "explanation.class.conditions");
}

static void starvation_needs_a_busy_queue_ahead_and_one_early_packet(void **state) {
    (void)state;
    const json_t *report =
        test_json(VERIFY("packets", "starvation", "--at-most", "5", "--explain").out);
    assert_string_equal(conjunction(report), "arrived[t=0..5][0] >= t + 1 and arrived[0][2] >= 1");
    assert_true(json_is_false(test_member(report, "explanation.class.limits_choices")));
    assert_status(VERIFY("packets", "starvation", "--assume", "arrived[t=0..5][0] >= t + 1",
                         "--assume", "arrived[0][2] >= 1", "--assume", "blocked <= 5"),
                  4);
}

static void a_sparse_sender_wins_extra_turns(void **state) {
    (void)state;
    const json_t *report = test_json(
        VERIFY("packets", "share", "queues=4", "steps=13", "--at-most", "4", "--explain").out);
    assert_contains(conjunction(report), "][3] <= 1/2*t");
    assert_contains(conjunction(report), "][3] >= 1/2*t");
}

/* The simulator finds each workload's true optimum, and knows nothing of the plan. */
static void every_sample_from_a_class_of_schedules_is_bad(void **state) {
    (void)state;
    const json_t *report = test_json(
        VERIFY("work-stealing", "makespan", "tasks=3", "--at-most", "5/4", "--explain").out);
    assert_true(json_is_true(test_member(report, "explanation.class.limits_choices")));
    assert_contains(joined(report, "explanation.class.plan"), "cpu 1 runs");
    assert_string_equal(test_string(report, "explanation.class.relation"), "above");
    const test_result samples = VIRELAY("simulate", "work-stealing", "tasks=3", "--runs", "100",
                                        "--json", "--assume", conjunction(report));
    assert_status(samples, 0);
    assert_true(test_number(test_json(samples.out), "metrics.ratio-to-optimum.min") > 1.25);
}

static void a_class_says_that_it_fixes_the_choices_of_the_query(void **state) {
    (void)state;
    const test_result result = VIRELAY("verify", "srpt", "deadline", "tasks=2", "--at-most", "1",
                                       "--explain", "--jobs", "1");
    assert_status(result, 1);
    assert_contains(result.out, "One list of choices for the query serves them all");
}

static void a_class_of_packings_is_the_comparisons_that_first_fit_makes(void **state) {
    (void)state;
    const char *model = test_source("examples/bin-packing.c");
    const json_t *report = test_json(VERIFY(model, "bins", "items=4", "--explain").out);
    assert_contains(conjunction(report), "] > 1");
    assert_null(strchr(conjunction(report), '*'));
    assert_string_equal(joined(report, "explanation.class.provisos"), "");
    /* The simulator packs each sample at its best, and knows nothing of the fixed decisions. */
    const test_result samples = VIRELAY("simulate", model, "items=4", "--query", "bins", "--runs",
                                        "20", "--json", "--assume", conjunction(report));
    assert_status(samples, 0);
    assert_true(test_number(test_json(samples.out), "metrics.answer.min") >= 1.5);
}

static void a_lone_run_is_no_class(void **state) {
    (void)state;
    const char *sizes = "size[0] == 1/4 and size[1] == 1/2 and size[2] == 3/4 and size[3] == 1/2";
    const char *model = test_source("examples/bin-packing.c");
    const json_t *report =
        test_json(VERIFY(model, "bins", "items=4", "--assume", sizes, "--explain").out);
    assert_string_equal(test_string(report, "explanation.reason"),
                        "no class wider than the witness was found");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(simulation_draws_within_constant_bounds),
        cmocka_unit_test(simulation_counts_the_runs_that_a_condition_rejects),
        cmocka_unit_test(a_workload_file_is_checked_not_narrowed),
        cmocka_unit_test(a_hunt_keeps_to_the_conditions),
        cmocka_unit_test(a_trace_keeps_its_conditions_and_is_checked_under_others),
        cmocka_unit_test(a_sweep_does_not_resume_under_other_conditions),
        cmocka_unit_test(a_proof_names_the_premises_that_it_needs),
        cmocka_unit_test(a_vacuous_query_names_the_premises_that_clash),
        cmocka_unit_test(starvation_needs_a_busy_queue_ahead_and_one_early_packet),
        cmocka_unit_test(a_sparse_sender_wins_extra_turns),
        cmocka_unit_test(every_sample_from_a_class_of_schedules_is_bad),
        cmocka_unit_test(a_class_says_that_it_fixes_the_choices_of_the_query),
        cmocka_unit_test(a_class_of_packings_is_the_comparisons_that_first_fit_makes),
        cmocka_unit_test(a_lone_run_is_no_class),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
