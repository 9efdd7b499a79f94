/* A model's own ideal is optimised, and a run with nothing to draw is made once. */
#include "shared/util/rational.h"
#include "sim/hunt.h"
#include "sim/replay.h"
#include "sim/sampler.h"
#include "sim/simulate.h"
#include "tests/support/support.h"

#include <string.h>

enum { MOST_REQUESTS = 200 };

static vr_problem *pose(const char *query, const char *settings) {
    vr_error error;
    vr_problem *problem = vr_problem_new(test_model("evictions"), query, &error);
    assert_ok(problem && vr_problem_set_all(problem, settings, &error), &error);
    return problem;
}

static int whole_at(const vr_record *run, vr_role role, vr_side side, const char *name, int index) {
    const vr_place place = vr_place_at(role, side, VR_NONE, name, index);
    mpq_srcptr value = vr_record_get(run, &place);
    int whole = VR_NONE;
    assert_true(!value || vr_rational_int(value, &whole));
    return whole;
}

static int next_use(const int *pages, int count, int from, int page) {
    while (from < count && pages[from] != page)
        from++;
    return from;
}

/* Evicts the page that is needed last. */
static int fewest_faults(const int *pages, int count, int frames) {
    int held[8];
    int faults = 0;
    memset(held, VR_NONE, sizeof held);
    for (int now = 0; now < count; now++) {
        if (next_use(held, frames, 0, pages[now]) < frames)
            continue;
        int victim = 0;
        for (int frame = 1; frame < frames; frame++)
            if (next_use(pages, count, now, held[frame]) >
                next_use(pages, count, now, held[victim]))
                victim = frame;
        held[victim] = pages[now];
        faults++;
    }
    return faults;
}

/* How many more faults than the fewest a side of the run had. */
static int excess(const vr_record *run, vr_side side, int frames) {
    int pages[MOST_REQUESTS];
    int count = 0;
    while (count < MOST_REQUESTS &&
           (pages[count] = whole_at(run, VR_CHOICE, VR_SIDE_WORKLOAD, "page", count)) != VR_NONE)
        count++;
    return whole_at(run, VR_METRIC, side, "faults", VR_NONE) - fewest_faults(pages, count, frames);
}

static vr_ideal_quality play(const vr_problem *problem, uint64_t number, double effort,
                             vr_record *run) {
    vr_error error;
    vr_outcome outcome;
    vr_record again = {0};
    vr_runner *runner = vr_runner_new(&error);
    const vr_run_options options = {.number = number, .record = run, .ideal_effort = effort};
    assert_ok(vr_exact_run(runner, problem, &options, &outcome, &error), &error);
    assert_ok(vr_replay(problem, run, &again, &error), &error);
    vr_record_clear(&again);
    vr_runner_free(runner);
    return outcome.ideal;
}

static void small_runs_reach_the_optimum_for_every_goal(void **state) {
    (void)state;
    static const char *const queries[] = {"extra", "saved", "optimal"};
    int beaten = 0;
    for (uint64_t number = 0; number < 60; number++) {
        vr_problem *problem = pose(queries[number % 3], "");
        vr_record run = {0};
        assert_int_equal(play(problem, number, 1e6, &run), VR_IDEAL_OPTIMAL);
        const int ours = excess(&run, VR_SIDE_HEURISTIC, 3);
        const int expected[] = {ours, -ours, ours == 0};
        assert_rational(vr_record_answer(&run), test_format("%d", expected[number % 3]));
        beaten += ours > 0;
        vr_record_clear(&run);
        vr_problem_free(problem);
    }
    assert_between(beaten, 20, 59);
}

/* Whatever the effort, the label tells the truth, and the ideal is no worse than the heuristic. */
static void a_search_that_was_cut_short_says_so(void **state) {
    (void)state;
    vr_problem *problem = pose("extra", "steps=40 pages=7");
    int optimal = 0;
    int missed = 0;
    for (int number = 0; number < 24; number++) {
        vr_record run = {0};
        const vr_ideal_quality quality = play(problem, (uint64_t)number, 1000 << number % 12, &run);
        const int theirs = excess(&run, VR_SIDE_RIVAL, 3);
        assert_true(quality == VR_IDEAL_BEST_FOUND || theirs == 0);
        assert_between(theirs, 0, excess(&run, VR_SIDE_HEURISTIC, 3));
        optimal += quality == VR_IDEAL_OPTIMAL;
        missed += theirs > 0;
        vr_record_clear(&run);
    }
    assert_true(optimal > 0 && missed > 0);
    vr_problem_free(problem);
}

static void a_trace_is_run_once_at_beladys_optimum(void **state) {
    (void)state;
    int pages[MOST_REQUESTS];
    const char *rows = "name,page\n";
    for (int i = 0; i < MOST_REQUESTS; i++) {
        pages[i] = (i * i / 7 + i / 3) % 5;
        rows = test_format("%sr%d,%d\n", rows, i, pages[i]);
    }
    const test_result run = VIRELAY("simulate", test_source("tests/models/evictions.c"), "--query",
                                    "extra", "--workload", test_write("pages.csv", rows), "--json");
    assert_status(run, 0);
    const json_t *report = test_json(run.out);
    assert_int_equal(test_number(report, "runs"), 1);
    assert_int_equal(test_number(report, "ideal.optimal"), 1);
    assert_int_equal(test_number(report, "metrics.faults.max") -
                         test_number(report, "metrics.answer.max"),
                     fewest_faults(pages, MOST_REQUESTS, 3));
}

static void runs_that_were_asked_for_are_reported(void **state) {
    (void)state;
    vr_problem *problem = pose("extra", "pages=1");
    vr_summary summary;
    vr_error error;
    assert_ok(vr_simulate(problem, &(vr_simulate_options){.runs = 7, .jobs = 2}, &summary, &error),
              &error);
    assert_true(summary.deterministic);
    assert_int_equal(vr_summary_metric(&summary, "faults")->count, 7);
    vr_summary_clear(&summary);
    assert_ok(vr_problem_set(problem, "pages", "2", &error), &error);
    assert_ok(vr_simulate(problem, &(vr_simulate_options){.runs = 7}, &summary, &error), &error);
    assert_false(summary.deterministic);
    vr_summary_clear(&summary);
    vr_problem_free(problem);
}

static void a_hunt_ends_with_the_best_ideal(void **state) {
    (void)state;
    vr_problem *problem = pose("extra", "steps=30");
    vr_record run = {0};
    vr_error error;
    assert_ok(vr_hunt(problem, &(vr_hunt_options){.runs = 200}, &run, NULL, &error), &error);
    assert_true(excess(&run, VR_SIDE_RIVAL, 3) > 0);
    assert_int_equal(vr_improve_ideal(problem, &run, NULL), VR_IDEAL_OPTIMAL);
    assert_int_equal(excess(&run, VR_SIDE_RIVAL, 3), 0);
    vr_record_clear(&run);
    vr_problem_free(problem);
}

static void a_hunt_can_grow_a_smaller_run(void **state) {
    (void)state;
    vr_problem *small = pose("extra", "steps=10");
    vr_problem *large = pose("extra", "steps=14");
    vr_record seed = {0};
    vr_record grown = {0};
    vr_error error;
    play(small, 3, 1e6, &seed);
    const vr_hunt_options options = {.runs = 400, .given = &seed};
    assert_ok(vr_hunt(large, &options, &grown, NULL, &error), &error);
    for (int i = 0; i < 10; i++)
        assert_int_equal(whole_at(&grown, VR_CHOICE, VR_SIDE_WORKLOAD, "page", i),
                         whole_at(&seed, VR_CHOICE, VR_SIDE_WORKLOAD, "page", i));
    assert_true(mpq_cmp(vr_record_answer(&grown), vr_record_answer(&seed)) > 0);
    vr_record_clear(&seed);
    vr_record_clear(&grown);
    vr_problem_free(small);
    vr_problem_free(large);
}

static void a_timeout_reports_the_runs_that_ended(void **state) {
    (void)state;
    test_result run = VIRELAY("simulate", "work-stealing", "tasks=1000", "--runs", "1e7",
                              "--timeout", "0.3", "--json");
    assert_status(run, 0);
    assert_true(json_is_true(test_member(test_json(run.out), "timed_out")));
    assert_contains(run.err, "time ran out after");
    run = VIRELAY("simulate", "work-stealing", "tasks=1e6", "--timeout", "0.001");
    assert_status(run, 3);
    assert_contains(run.err, "time ran out before the first run");
}

static void gsl_neither_aborts_nor_shares_streams(void **state) {
    (void)state;
    vr_error error;
    vr_runner *runner = vr_runner_new(&error);
    assert_int_equal(gsl_rng_uniform_int(runner->stream, 0), 0);
    const uint32_t inverse = 2783094533U; /* of the multiplier with which GSL spreads a seed */
    assert_int_equal(inverse * 69069U, 1);
    const uint32_t pairs[][2] = {{0, 1}, {inverse, 3 * inverse}};
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++) {
        vr_set_stream(runner->stream, pairs[i][0]);
        vr_set_stream(runner->keyed, pairs[i][1]);
        assert_int_not_equal(gsl_rng_get(runner->stream), gsl_rng_get(runner->keyed));
    }
    vr_runner_free(runner);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_runs_reach_the_optimum_for_every_goal),
        cmocka_unit_test(a_search_that_was_cut_short_says_so),
        cmocka_unit_test(a_trace_is_run_once_at_beladys_optimum),
        cmocka_unit_test(runs_that_were_asked_for_are_reported),
        cmocka_unit_test(a_hunt_ends_with_the_best_ideal),
        cmocka_unit_test(a_hunt_can_grow_a_smaller_run),
        cmocka_unit_test(a_timeout_reports_the_runs_that_ended),
        cmocka_unit_test(gsl_neither_aborts_nor_shares_streams),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
