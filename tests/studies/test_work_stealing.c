/* The work-stealing study, through the real program. */
#include "tests/support/support.h"

static void finds_the_known_worst_cases(void **state) {
    (void)state;
    static const char *const rows[][6] = {
        {"cpus=2", "tasks=3", "k=0", "c=1", "policy=fifo", "3/2"},
        {"cpus=3", "tasks=4", "k=0", "c=1", "policy=fifo", "3/2"},
        {"cpus=3", "tasks=5", "k=0", "c=1", "policy=fifo", "5/3"},
        {"cpus=2", "tasks=2", "k=9", "c=1", "policy=fifo", "1"},
        {"cpus=2", "tasks=2", "k=9", "c=1", "policy=greedy", "20/11"},
        {"cpus=2", "tasks=3", "k=9", "c=1", "policy=fifo", "21/11"},
        {"cpus=2", "tasks=4", "k=9", "c=1", "policy=fifo", "30/11"},
        {"cpus=2", "tasks=5", "k=9", "c=1", "policy=fifo", "10/3"},
        {"cpus=3", "tasks=4", "k=9", "c=1", "policy=fifo", "5/2"},
        {"cpus=3", "tasks=5", "k=9", "c=1", "policy=greedy", "40/13"},
        {"cpus=2", "tasks=6", "k=2", "c=1", "policy=fifo", "5/2"},
        {"cpus=2", "tasks=4", "k=9", "c=1.1", "policy=fifo", "159/55"},
        {"cpus=2", "tasks=4", "k=9", "c=8", "policy=fifo", "156/11"},
    };
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        const char *const *row = rows[i];
        const test_result run = VIRELAY("verify", "work-stealing", "makespan", row[0], row[1],
                                        row[2], row[3], row[4], "--json", "--raw");
        assert_status(run, 0);
        const json_t *report = test_json(run.out);
        assert_string_equal(test_string(report, "worst"), row[5]);
        assert_true(json_is_true(test_member(report, "replayed")));
    }
}

static void check_bound(const char *side, const char *bound, int status) {
    assert_status(VIRELAY("verify", "work-stealing", "makespan", "tasks=4", "k=9", side, bound),
                  status);
}

static void bounds_turn_at_the_worst_case(void **state) {
    (void)state;
    check_bound("--at-most", "30/11", 0);
    check_bound("--at-most", "2.7272", 1);
    check_bound("--at-least", "30/11", 0);
    check_bound("--at-least", "2.7273", 1);
}

/* Three tasks already reach 3/2, with lengths 1, 1 and 2 and no edge. */
static void a_counterexample_is_small_and_round(void **state) {
    (void)state;
    const char *path = test_path("small.json");
    assert_status(VIRELAY("verify", "work-stealing", "makespan", "tasks=6", "--trace", path), 0);
    const test_result replay = VIRELAY("replay", path);
    assert_status(replay, 0);
    assert_contains(replay.out, "tasks=3");
    assert_contains(replay.out, "answer=3/2");
}

/* Large enough that the first solver does not settle it alone. */
static void splitting_a_proof_changes_no_answer(void **state) {
    (void)state;
    static const char *const disabled[] = {"seeding", "cubes"};
    for (size_t i = 0; i < sizeof disabled / sizeof *disabled; i++) {
        const test_result run = VIRELAY("verify", "work-stealing", "makespan", "tasks=7", "k=9",
                                        "--jobs", "3", "--disable", disabled[i], "--raw", "--json");
        assert_status(run, 0);
        assert_string_equal(test_string(test_json(run.out), "worst"), "30/7");
    }
}

static void a_file_is_verified_over_its_ties(void **state) {
    (void)state;
    const char *path = test_write("three.csv", "task,length,parents\na,1,\nb,1,\nc,2,\nd,0,c\n");
    const test_result run =
        VIRELAY("verify", "work-stealing", "makespan", "--workload", path, "--json");
    assert_status(run, 0);
    assert_string_equal(test_string(test_json(run.out), "worst"), "3/2");
}

static void no_sample_beats_the_proof(void **state) {
    (void)state;
    static const char *const graphs[] = {"graph=layered", "graph=fork-join", "graph=random"};
    static const char *const lengths[] = {"lengths=exponential", "lengths=lognormal",
                                          "lengths=pareto"};
    for (size_t i = 0; i < sizeof graphs / sizeof *graphs; i++) {
        const test_result run = VIRELAY("simulate", "work-stealing", "tasks=5", "k=9", "mean=2",
                                        graphs[i], lengths[i], "--json");
        assert_status(run, 0);
        const json_t *report = test_json(run.out);
        assert_true(test_number(report, "metrics.ratio-to-optimum.min") >= 1);
        assert_true(test_number(report, "metrics.ratio-to-optimum.max") > 1.3);
        assert_true(test_number(report, "metrics.ratio-to-optimum.max") <= 10.0 / 3);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(finds_the_known_worst_cases),
        cmocka_unit_test(bounds_turn_at_the_worst_case),
        cmocka_unit_test(a_counterexample_is_small_and_round),
        cmocka_unit_test(splitting_a_proof_changes_no_answer),
        cmocka_unit_test(a_file_is_verified_over_its_ties),
        cmocka_unit_test(no_sample_beats_the_proof),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
