/* The optional fields of a job schedule as a modeller meets them: mistakes, examples and charts. */
#include "sim/run.h"
#include "tests/support/support.h"
#include "tests/support/verdict.h"

/* The first error among some simulated runs; empty if there is none. */
static const char *simulated_error(const vr_problem *problem, uint64_t runs) {
    vr_error error = {0};
    vr_runner *runner = vr_runner_new(&error);
    assert_ok(runner, &error);
    vr_outcome outcome;
    uint64_t number = 0;
    while (number < runs &&
           vr_fast_run(runner, problem, &(vr_run_options){.number = number}, &outcome, &error))
        number++;
    vr_runner_free(runner);
    return test_format("%s", number < runs ? error.message : "");
}

static void every_engine_names_the_mistake(void **state) {
    (void)state;
    static const char *const rows[][2] = {
        {"too-wide", "wider than the free CPUs"},
        {"twice", "a job that is not waiting"},
        {"stalls", "leaves a job waiting for ever"},
        {"not-running", "a job that is not running"},
        {"starts", "vr_start cannot be used on a schedule with `width`"},
        {"wider-than-all", "width is not from 1 to the number of CPUs"},
        {"late-walk", "only `algorithm` may"},
        {"no-deadline", "need the function `deadline`"},
        {"wide-speeds", "with `width` cannot also have `speed`"},
        {"wide-preemption", "with `preemptive_rank` cannot also have `width`"},
        {"preemptive-launch", "vr_launch cannot be used on a schedule with `preemptive_rank`"},
    };
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        vr_problem *problem =
            test_problem("timetable-mistakes", "makespan", test_format("mistake=%s", rows[i][0]));
        const char *verdict = test_verdict(problem, (vr_verify_options){0}, "1000");
        assert_contains(verdict, rows[i][1]);
        assert_contains(verdict, "timetable-mistakes.c:");
        assert_contains(simulated_error(problem, 100), rows[i][1]);
        vr_problem_free(problem);
    }
    vr_problem *sound = test_problem("timetable-mistakes", "makespan", "mistake=none");
    assert_string_equal(test_verdict(sound, (vr_verify_options){0}, NULL), "exact 3");
    assert_string_equal(simulated_error(sound, 100), "");
    vr_problem_free(sound);
}

static void a_long_queue_is_searched_as_a_plain_walk_would(void **state) {
    (void)state;
    for (int seed = 0; seed < 3; seed++) {
        vr_problem *problem = test_problem("long-queue", NULL, test_format("seed=%d", seed));
        assert_string_equal(simulated_error(problem, 1), "");
        vr_problem_free(problem);
    }
}

static void expect_example(const char *name, const char *query, const char *size,
                           const char *worst) {
    const test_result run = VIRELAY("verify", test_source(test_format("examples/%s.c", name)),
                                    query, size, "--raw", "--jobs", "1", "--json");
    assert_status(run, 0);
    assert_string_equal(test_string(test_json(run.out), "worst"), worst);
}

static void the_examples_have_their_documented_answers(void **state) {
    (void)state;
    expect_example("widest-first", "makespan", "tasks=5", "5/3");
    expect_example("weighted-srpt", "completion", "tasks=3", "14/13");
    expect_example("fast-and-slow", "makespan", "tasks=3", "4/3");
}

/* Job 3 takes the two CPUs that jobs 0 and 2 leave, which are not adjacent. */
static void a_wide_job_is_drawn_on_each_of_its_cpus(void **state) {
    (void)state;
    const char *path = test_write("wide.csv", "length,width\n1,1\n2,1\n1,1\n1,2\n");
    const char *trace = test_path("wide.json");
    assert_status(VIRELAY("simulate", "batch", "--workload", path, "--trace", trace), 0);
    const test_result run = VIRELAY("replay", trace);
    assert_status(run, 0);
    assert_contains(run.out, "  cpu 0    [0=====================================][3=====");
    assert_contains(run.out, "  cpu 1    [1==============================================");
    assert_contains(run.out, "  cpu 2    [2=====================================][3=====");
    assert_status(VIRELAY("plot", trace, "--script", test_path("wide.gp")), 0);
}

/* Job 1 interrupts job 0, which then ends one unit late. */
static void preemptions_and_missed_deadlines_are_drawn(void **state) {
    (void)state;
    const char *path = test_write("late.csv", "arrival,length,deadline\n0,6,7\n2,2,4\n");
    const char *trace = test_path("late.json");
    assert_status(VIRELAY("simulate", "preemptive", "--workload", path, "--trace", trace), 0);
    const test_result run = VIRELAY("replay", trace);
    assert_status(run, 0);
    assert_contains(
        run.out,
        "[0=================>[1=================]>0============================!!!!!!!!!!\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_engine_names_the_mistake),
        cmocka_unit_test(a_long_queue_is_searched_as_a_plain_walk_would),
        cmocka_unit_test(the_examples_have_their_documented_answers),
        cmocka_unit_test(a_wide_job_is_drawn_on_each_of_its_cpus),
        cmocka_unit_test(preemptions_and_missed_deadlines_are_drawn),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
