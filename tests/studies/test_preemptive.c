/* The preemptive model: the classic theorems, queueing theory, and its ideal's plans. */
#include "sim/replay.h"
#include "sim/run.h"
#include "tests/support/support.h"
#include "tests/support/verdict.h"

#include <gsl/gsl_integration.h>
#include <math.h>

static void expect_verdict(const char *query, const char *settings, const char *expected) {
    vr_problem *problem = test_problem("preemptive", query, settings);
    assert_string_equal(test_verdict(problem, (vr_verify_options){0}, NULL), expected);
    vr_problem_free(problem);
}

static void the_classic_theorems_hold(void **state) {
    (void)state;
    expect_verdict("deadlines", "tasks=5", "proved");
    expect_verdict("response", "tasks=3", "exact 1");
    expect_verdict("response", "tasks=3 policy=fcfs", "approached 3");
    expect_verdict("deadlines", "tasks=2 policy=srpt", "violated");
    expect_verdict("deadlines", "tasks=2 cpus=2", "proved");
    expect_verdict("deadlines", "tasks=3 cpus=2", "violated"); /* Dhall's effect */
}

/* Lengths are exponential with mean 1. */
static const double load = 0.7;

static double load_below(double size) {
    return load * (1 - exp(-size) * (1 + size));
}

/* Schrage and Miller (1966): a job waits for the work that ranks before it, and then runs ever
 * faster as it overtakes more arrivals. Weighted by the density of its size. */
static double response_at(double size, void *unused) {
    (void)unused;
    const double idle = 1 - load_below(size);
    const double residual = load_below(size); /* for this distribution, the two are equal */
    return exp(-size) * (residual / (idle * idle) + 1 / idle);
}

static void expect_mean_response(const char *policy, double expected) {
    const test_result run =
        VIRELAY("simulate", "preemptive", policy, "tasks=40000", "shortest=0", "mean=1",
                test_format("load=%g", load), "--runs", "20", "--json");
    assert_status(run, 0);
    const json_t *report = test_json(run.out);
    const double half_width = test_number(report, "metrics.response.ci95");
    assert_true(half_width < 0.02 * expected);
    assert_true(fabs(test_number(report, "metrics.response.mean") - expected) <= half_width);
}

static void mean_responses_match_queueing_theory(void **state) {
    (void)state;
    const gsl_function integrand = {response_at, NULL};
    double response = 0;
    double error = 0;
    size_t evaluations = 0;
    assert_int_equal(
        gsl_integration_qng(&integrand, 0, 30, 1e-6, 0, &response, &error, &evaluations), 0);
    expect_mean_response("policy=srpt", response);
    expect_mean_response("policy=fcfs", 1 / (1 - load));
}

static void the_simulators_optimum_is_srpts(void **state) {
    (void)state;
    const test_result run =
        VIRELAY("simulate", "preemptive", "tasks=8", "load=2", "--runs", "200", "--json");
    assert_status(run, 0);
    assert_true(test_number(test_json(run.out), "metrics.ratio-to-optimum.min") == 1);
    assert_true(test_number(test_json(run.out), "metrics.ratio-to-optimum.max") == 1);
}

/* Three jobs of length 2 can all end by 3 on two CPUs, but under no order of priority. */
static void the_ideal_shares_cpus_in_ways_that_no_order_does(void **state) {
    (void)state;
    const char *tight = test_write("tight.csv", "length,deadline\n2,3\n2,3\n2,3\n");
    const char *trace = test_path("tight.json");
    const test_result run = VIRELAY("verify", "preemptive", "deadlines", "cpus=2", "--workload",
                                    tight, "--trace", trace);
    assert_status(run, 1);
    assert_contains(run.out, "preempted");
    assert_contains(run.out, "past its deadline");
    assert_status(VIRELAY("replay", trace), 0);
    const test_result plot = VIRELAY("plot", trace, "--script", test_path("tight.gp"));
    assert_status(plot, 0);
    assert_contains(test_read(test_path("tight.gp")), "past its deadline");
    const char *hopeless = test_write("hopeless.csv", "length,deadline\n2,3\n2,3\n2.01,3\n");
    assert_status(VIRELAY("verify", "preemptive", "deadlines", "cpus=2", "--workload", hopeless),
                  0);
}

static void give(vr_record *record, vr_side side, const char *name, int job, const char *value) {
    const vr_place place = vr_place_at(VR_CHOICE, side, VR_NONE, name, job);
    mpq_t number;
    mpq_init(number);
    assert_int_equal(mpq_set_str(number, value, 10), 0);
    assert_true(vr_record_put(record, &place, number));
    mpq_clear(number);
}

/* Whether three jobs of length 2, which arrive at time 0, replay with these ends. */
static bool replays(int cpus, const char *const ends[3]) {
    vr_problem *problem = test_problem("preemptive", "response", test_format("cpus=%d", cpus));
    vr_record claimed = {0};
    vr_record run = {0};
    for (int job = 0; job < 3; job++) {
        give(&claimed, VR_SIDE_WORKLOAD, "arrival", job, "0");
        give(&claimed, VR_SIDE_WORKLOAD, "length", job, "2");
        give(&claimed, VR_SIDE_RIVAL, "planned-end", job, ends[job]);
    }
    vr_error error;
    const bool replayed = vr_replay(problem, &claimed, &run, &error);
    if (!replayed)
        assert_contains(error.message, "no schedule meets");
    vr_record_clear(&claimed);
    vr_record_clear(&run);
    vr_problem_free(problem);
    return replayed;
}

static void replay_rejects_a_plan_that_no_schedule_meets(void **state) {
    (void)state;
    assert_true(replays(1, (const char *[]){"4", "2", "6"}));
    assert_false(replays(1, (const char *[]){"399/100", "2", "6"}));
    assert_true(replays(2, (const char *[]){"3", "3", "3"}));
    assert_false(replays(2, (const char *[]){"2", "299/100", "3"}));
    assert_false(replays(3, (const char *[]){"199/100", "9", "9"})); /* on two CPUs at once */
}

static void a_hunt_finds_what_edf_misses_on_two_cpus(void **state) {
    (void)state;
    const char *trace = test_path("hunted.json");
    assert_status(VIRELAY("hunt", "preemptive", "deadlines", "cpus=2", "tasks=6", "--jobs", "1",
                          "--trace", trace),
                  1);
    assert_status(VIRELAY("replay", trace), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_classic_theorems_hold),
        cmocka_unit_test(mean_responses_match_queueing_theory),
        cmocka_unit_test(the_simulators_optimum_is_srpts),
        cmocka_unit_test(the_ideal_shares_cpus_in_ways_that_no_order_does),
        cmocka_unit_test(replay_rejects_a_plan_that_no_schedule_meets),
        cmocka_unit_test(a_hunt_finds_what_edf_misses_on_two_cpus),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
