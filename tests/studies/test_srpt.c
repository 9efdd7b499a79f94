/* The SRPT study, through the real program. */
#include "tests/support/support.h"

#include <gsl/gsl_integration.h>
#include <math.h>

static const json_t *verify(const char *query, int tasks, const char *alpha, int finished) {
    const test_result run = VIRELAY("verify", "srpt", query, test_format("tasks=%d", tasks),
                                    test_format("alpha=%s", alpha),
                                    test_format("finished=%d", finished), "--raw", "--json");
    assert_status(run, 0);
    return test_json(run.out);
}

static void expect_worst(const json_t *report, int tasks, int law) {
    assert_string_equal(test_string(report, "worst"), test_format("%d", law < tasks ? law : tasks));
}

static void both_queries_follow_the_ceiling_of_alpha(void **state) {
    (void)state;
    static const struct {
        int tasks;
        const char *alpha;
        int ceiling;
    } rows[] = {{2, "0", 0},   {2, "1/2", 1},  {3, "0", 0}, {3, "1", 1},
                {3, "3/2", 2}, {3, "inf", 99}, {4, "1", 1}};
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        const int tasks = rows[i].tasks;
        expect_worst(verify("completion", tasks, rows[i].alpha, 1), tasks, rows[i].ceiling + 1);
        expect_worst(verify("deadline", tasks, rows[i].alpha, 1), tasks, rows[i].ceiling + 1);
        expect_worst(verify("deadline", tasks, rows[i].alpha, 0), tasks, rows[i].ceiling);
    }
}

static void a_supremum_is_approached_within_a_thousandth(void **state) {
    (void)state;
    const char *path = test_path("limit.json");
    const test_result run =
        VIRELAY("verify", "srpt", "completion", "tasks=3", "alpha=2", "--trace", path);
    assert_status(run, 0);
    assert_contains(run.out, "approached, not attained");
    const test_result replay = VIRELAY("replay", path, "--json");
    assert_status(replay, 0);
    mpq_t answer;
    mpq_init(answer);
    assert_int_equal(mpq_set_str(answer, test_string(test_json(replay.out), "metrics.answer"), 10),
                     0);
    assert_true(mpq_cmp_ui(answer, 2999, 1000) >= 0 && mpq_cmp_ui(answer, 3, 1) < 0);
    mpq_clear(answer);
}

/* No run reaches 5, and proving that takes minutes; the question does not need it. */
static void a_bound_is_reached_by_approaching_it(void **state) {
    (void)state;
    const test_result run = VIRELAY("verify", "srpt", "completion", "tasks=5", "alpha=inf",
                                    "--at-least", "5", "--raw", "--json");
    assert_status(run, 0);
    assert_string_equal(test_string(test_json(run.out), "lower"), "5");
}

static void the_papers_example_is_twice_the_optimum(void **state) {
    (void)state;
    const test_result run =
        VIRELAY("simulate", "srpt", "--workload", test_source("examples/srpt-three-tasks.csv"),
                "--exact", "--runs", "1", "--json");
    assert_status(run, 0);
    const json_t *report = test_json(run.out);
    assert_string_equal(test_string(report, "worst_run.exact.completion"), "41/2");
    assert_string_equal(test_string(report, "worst_run.exact.optimum"), "121/12");
}

/* Service times are exponential with mean 1. */
static const double load = 0.5;

static void check_mean_response(const char *policy, double expected) {
    const test_result run =
        VIRELAY("simulate", "srpt", policy, "tasks=20000", "steps=1", "alpha=0", "shortest=0",
                "mean=1", test_format("load=%g", load), "--runs", "30", "--json");
    assert_status(run, 0);
    const json_t *report = test_json(run.out);
    const double half_width = test_number(report, "metrics.response.ci95");
    assert_true(half_width < 0.02 * expected);
    assert_true(fabs(test_number(report, "metrics.response.mean") - expected) <= half_width);
}

static void fifo_is_an_mm1_queue(void **state) {
    (void)state;
    check_mean_response("policy=fifo", 1 / (1 - load));
}

/* Phipps (1956): a job of size x waits for the residual work over (1 - the load of shorter jobs)^2.
 */
static double weighted_wait(double size, void *unused) {
    (void)unused;
    const double shorter = load * (1 - exp(-size) * (1 + size));
    return exp(-size) * load / ((1 - shorter) * (1 - shorter));
}

static void srpt_is_shortest_job_first(void **state) {
    (void)state;
    const gsl_function integrand = {weighted_wait, NULL};
    double wait = 0;
    double error = 0;
    size_t evaluations = 0;
    assert_int_equal(gsl_integration_qng(&integrand, 0, 30, 1e-6, 0, &wait, &error, &evaluations),
                     0);
    check_mean_response("policy=srpt", 1 + wait);
}

static void a_job_log_waits_for_arrivals(void **state) {
    (void)state;
    const char *path = test_write("log.swf", "1 0 -1 4 1 -1 -1 -1 -1 -1 -1 -1 -1 -1 -1 -1 -1 -1\n"
                                             "2 1 -1 3 1 -1 -1 -1 -1 -1 -1 -1 -1 -1 -1 -1 -1 -1\n"
                                             "3 2 -1 -1 1 -1 -1 -1 -1 -1 -1 -1 -1 -1 -1 -1 -1 -1\n"
                                             "4 3 -1 1 1 -1 -1 -1 -1 -1 -1 -1 -1 -1 -1 -1 -1 -1\n");
    /* Responses are 4, 7 and 2 under SRPT, and 4, 6 and 5 in order of arrival. */
    const test_result srpt =
        VIRELAY("simulate", "srpt", "--workload", path, "--exact", "--runs", "1");
    assert_contains(srpt.out, "response = 13/3");
    assert_contains(srpt.out, "skipped");
    assert_contains(
        VIRELAY("simulate", "srpt", "policy=fifo", "--workload", path, "--exact", "--runs", "1")
            .out,
        "response = 5\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_queries_follow_the_ceiling_of_alpha),
        cmocka_unit_test(a_supremum_is_approached_within_a_thousandth),
        cmocka_unit_test(a_bound_is_reached_by_approaching_it),
        cmocka_unit_test(the_papers_example_is_twice_the_optimum),
        cmocka_unit_test(fifo_is_an_mm1_queue),
        cmocka_unit_test(srpt_is_shortest_job_first),
        cmocka_unit_test(a_job_log_waits_for_arrivals),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
