/* The all-reduce model's verdicts, as docs/models/allreduce.md gives them. */
#include "tests/support/support.h"

#include <math.h>
#include <string.h>

enum { MOST_WORDS = 24 };

static test_result run(const char *command, const char *arguments) {
    const char *argv[MOST_WORDS] = {test_program(), command, "allreduce", "--json", "--jobs", "1"};
    int count = 6;
    char *rest = test_format("%s", arguments);
    for (const char *word = strsep(&rest, " "); word; word = strsep(&rest, " ")) {
        assert_true(count < MOST_WORDS - 1);
        argv[count++] = word;
    }
    return test_run(argv, NULL);
}

static json_t *answer(const char *command, const char *arguments, int status) {
    const test_result result = run(command, arguments);
    assert_status(result, status);
    return test_json(result.out);
}

static void assert_proved(const char *arguments, const char *scope) {
    const json_t *report = answer("verify", arguments, 0);
    assert_string_equal(test_string(report, "verdict"), "proved");
    assert_string_equal(test_string(report, "scope"), scope);
}

static void assert_violated(const char *arguments) {
    const json_t *report = answer("verify", arguments, 1);
    assert_true(json_is_true(test_member(report, "replayed")));
    assert_true(json_is_false(test_member(report, "witness.from_any_state")));
}

static void the_lead_is_kept_only_under_the_unguarded_rule(void **state) {
    (void)state;
    for (const char *topology = "ACD"; *topology; topology++) {
        assert_proved(test_format("lead topology=%c --with contested", *topology), "any-length");
        assert_violated(test_format("lead topology=%c sharing=guarded", *topology));
    }
    assert_violated("lead topology=F sharing=any");
    assert_proved("lead-bounded", "first-steps");
}

static void the_lead_says_little(void **state) {
    (void)state;
    assert_proved("lead sharing=fair", "any-length");
    assert_proved("lead --without oversized", "any-length");
    assert_proved("never-starved", "first-steps");
    assert_proved("never-rolls", "first-steps");
    assert_violated("never-starved sharing=guarded steps=1");
    assert_violated("never-rolls sharing=guarded steps=1");
    assert_violated("lead-grows steps=1");
}

#define NARROW "lead --without oversized --with fits --with one-round "

static void the_guarded_rule_needs_both_nodes_to_offer(void **state) {
    (void)state;
    assert_violated(NARROW "sharing=guarded --with computed");
    assert_proved(NARROW "sharing=guarded --with together", "any-length");
    assert_violated(NARROW "sharing=any --with together");
}

static void overlap_shrinks_on_two_rings_and_needs_every_assumption(void **state) {
    (void)state;
    assert_proved("overlap batches=1", "any-length");
    assert_violated("overlap sharing=fair");
    assert_violated("overlap share=1/2");
    assert_violated("overlap --without fits");
    assert_violated("overlap --without same-period");
    assert_violated("overlap --without similar");
    assert_string_equal(test_string(answer("verify", "ratio share=3/4 steps=5", 0), "worst"),
                        "1/3");
}

static void a_third_job_can_undo_it(void **state) {
    (void)state;
    assert_violated("overlap topology=D");
    assert_violated("overlap topology=E");
    assert_proved("overlap topology=E batches=1 --with undisturbed", "any-length");
}

static double simulated(const char *arguments, const char *figure) {
    return test_number(answer("simulate", test_format("--runs 20 %s", arguments), 0),
                       test_format("metrics.%s", figure));
}

static void simulated_jobs_drift_apart_unless_sharing_is_fair(void **state) {
    (void)state;
    assert_true(simulated("batches=300", "batches.min") == 300);
    assert_true(simulated("batches=300", "first-overlap.mean") > 1);
    assert_true(simulated("batches=300", "last-overlap.max") < 1e-9);
    assert_true(fabs(simulated("sharing=fair", "last-overlap.mean") -
                     simulated("sharing=fair", "first-overlap.mean")) < 1e-6);
    assert_true(simulated("topology=D compute=3 size=1", "last-overlap.min") >= 1);
    assert_true(simulated("--query overlap", "answer.min") == 1);
    assert_true(simulated("--query lead", "answer.min") == 1);
}

/* Ring 1 begins when ring 0 has 3 left to send, at 3/4: they overlap for 4, then 4/3 and 4/9. */
static void a_workload_gives_the_jobs(void **state) {
    (void)state;
    const char *jobs = test_write("jobs.csv", "task,compute,size,offset\na,6,2,0\nb,6,2,1\n");
    const char *arguments = test_format("share=3/4 batches=3 --exact --workload %s", jobs);
    assert_true(simulated(arguments, "first-overlap.max") == 4);
    assert_true(fabs(simulated(arguments, "last-overlap.max") - 4.0 / 9) < 1e-12);
    assert_contains(run("simulate", test_format("topology=E --workload %s", jobs)).err,
                    "each of the 3 rings");
}

static void users_give_their_own_graphs(void **state) {
    (void)state;
    assert_proved("lead topology=2,5,2:0.1-1.4,2.0-1.0 steps=2", "any-length");
    static const char *const mistakes[][2] = {
        {"G", "character 1: expected a ring's nodes"},
        {"3+1:0.0-1.0", "character 3: expected a ring's nodes"},
        {"3+99999999999:0.0-1.0", "character 3: expected a ring's nodes"},
        {"3+3", "character 4: expected ':'"},
        {"3+3:0.0-2.0", "character 9: expected one of the rings"},
        {"3+3:0.3-1.0", "character 7: expected a node"},
        {"3+3:0.0-0.1", "two different rings"},
        {"3+3:0.0-1.0+0.0-1.1", "character 13: this node already shares"},
        {"3+3:0.0-1.0x", "character 12: expected '+'"},
    };
    for (size_t i = 0; i < sizeof mistakes / sizeof *mistakes; i++) {
        const test_result result = run("simulate", test_format("topology=%s", mistakes[i][0]));
        assert_status(result, 2);
        assert_contains(result.err, mistakes[i][1]);
    }
    assert_contains(run("verify", "overlap detail=nodes").err, "needs detail=jobs");
    assert_contains(run("simulate", "size=1").err, "set both");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_lead_is_kept_only_under_the_unguarded_rule),
        cmocka_unit_test(the_lead_says_little),
        cmocka_unit_test(the_guarded_rule_needs_both_nodes_to_offer),
        cmocka_unit_test(overlap_shrinks_on_two_rings_and_needs_every_assumption),
        cmocka_unit_test(a_third_job_can_undo_it),
        cmocka_unit_test(simulated_jobs_drift_apart_unless_sharing_is_fair),
        cmocka_unit_test(a_workload_gives_the_jobs),
        cmocka_unit_test(users_give_their_own_graphs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
