#include "shared/util/rational.h"
#include "sim/simulate.h"
#include "tests/support/support.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static vr_problem *pose(const char *model, const char *query, const char *settings) {
    vr_error error;
    vr_problem *problem = vr_problem_new(test_model(model), query, &error);
    assert_ok(problem && vr_problem_set_all(problem, settings, &error), &error);
    return problem;
}

static vr_summary simulate(const char *query, const char *settings, vr_simulate_options options) {
    vr_problem *problem = pose("walkers", query, settings);
    vr_summary summary;
    vr_error error;
    assert_ok(vr_simulate(problem, &options, &summary, &error), &error);
    vr_problem_free(problem);
    return summary;
}

static vr_error failure(const char *query, const char *settings, vr_simulate_options options) {
    vr_problem *problem = pose("walkers", query, settings);
    vr_summary summary;
    vr_error error;
    assert_false(vr_simulate(problem, &options, &summary, &error));
    vr_summary_clear(&summary);
    vr_problem_free(problem);
    return error;
}

static void statistics_are_those_of_a_uniform_draw(void **state) {
    (void)state;
    vr_summary summary = simulate(NULL, "", (vr_simulate_options){.runs = 20000, .jobs = 2});
    const vr_statistics *draw = vr_summary_metric(&summary, "draw");
    assert_int_equal(draw->count, 20000);
    assert_true(fabs(draw->mean - 0.5) < 0.01 && fabs(draw->p50 - 0.5) < 0.015);
    assert_true(fabs(draw->p99 - 0.99) < 0.005 && draw->min < 0.002 && draw->max > 0.998);
    assert_true(fabs(draw->ci95 - 1.96 * sqrt(1.0 / 12 / 20000)) < 1e-4);
    assert_true(draw->samples[summary.worst_run] == draw->max);

    const vr_statistics *low = vr_summary_metric(&summary, "low-draw");
    assert_between(low->count, 9500, 10500);
    assert_true(low->max <= 0.5 && isnan(low->samples[summary.worst_run]));
    assert_null(vr_summary_metric(&summary, "dra"));
    vr_summary_clear(&summary);
}

static void two_runs_use_students_t(void **state) {
    (void)state;
    vr_summary summary = simulate(NULL, "", (vr_simulate_options){.runs = 2});
    const vr_statistics *draw = vr_summary_metric(&summary, "draw");
    assert_true(fabs(draw->ci95 - 12.7062 * (draw->max - draw->min) / 2) < 1e-4);
    vr_summary_clear(&summary);
}

static void rejections_are_replaced_alike_on_any_threads(void **state) {
    (void)state;
    vr_summary one = simulate("modest", "", (vr_simulate_options){.runs = 6000, .seed = 7});
    vr_summary many =
        simulate("modest", "", (vr_simulate_options){.runs = 6000, .seed = 7, .jobs = 5});
    assert_int_equal(many.runs, 6000);
    assert_between(many.rejected, 17000, 19000);
    assert_int_equal(many.rejected, one.rejected);
    assert_int_equal(many.rejected + many.runs, many.numbers[5999] + 1);
    assert_string_equal(many.rejections[0].assumption, "small");
    assert_int_equal(many.rejections[0].count, many.rejected);
    assert_memory_equal(one.numbers, many.numbers, 6000 * sizeof *one.numbers);
    assert_memory_equal(one.metrics[0].samples, many.metrics[0].samples, 6000 * sizeof(double));
    assert_true(many.metrics[0].max <= 0.25);
    vr_summary_clear(&one);
    vr_summary_clear(&many);
}

static void a_thin_assumption_gives_fewer_runs_or_none(void **state) {
    (void)state;
    vr_summary few = simulate("modest", "keep=1/1000", (vr_simulate_options){.runs = 100});
    assert_between(few.runs, 1, 30);
    assert_int_equal(few.runs + few.rejected, 10000);
    vr_summary_clear(&few);
    const vr_error error = failure("modest", "keep=-1", (vr_simulate_options){.runs = 1});
    assert_int_equal(error.status, VR_REJECTED);
    assert_contains(error.message, "10000 broke 'small'");
}

static void a_fault_in_any_run_is_reported(void **state) {
    (void)state;
    const vr_error error = failure(NULL, "faulty=0.99", (vr_simulate_options){.jobs = 3});
    assert_int_equal(error.status, VR_MODEL_FAULT);
    assert_contains(error.message, "the draw is too great");
}

static void the_worst_run_follows_the_goal_and_can_be_recorded(void **state) {
    (void)state;
    static const char *const queries[] = {"most", "least", "below-two"};
    for (int i = 0; i < 3; i++) {
        vr_problem *problem = pose("walkers", queries[i], "");
        const vr_simulate_options options = {.runs = 50, .seed = 3};
        vr_summary summary;
        vr_record record = {0};
        vr_error error;
        assert_ok(vr_simulate(problem, &options, &summary, &error), &error);
        assert_ok(vr_record_worst_run(problem, &options, &summary, &record, &error), &error);
        const vr_statistics *answer = vr_summary_metric(&summary, "answer");
        assert_true(answer->min < answer->max);
        assert_true(fabs(vr_rational_double(vr_record_answer(&record)) -
                         (i == 0 ? answer->max : answer->min)) < 1e-9);
        vr_record_clear(&record);
        vr_summary_clear(&summary);
        vr_problem_free(problem);
    }
}

static void large_runs_are_fewer_by_default(void **state) {
    (void)state;
    vr_summary small = simulate(NULL, "", (vr_simulate_options){0});
    vr_summary large = simulate(NULL, "steps=300000", (vr_simulate_options){0});
    assert_int_equal(small.runs, 1000);
    assert_int_equal(large.runs, 2);
    vr_summary_clear(&small);
    vr_summary_clear(&large);
}

static void stop_after_ten(long done, long wanted, void *stop) {
    (void)wanted;
    *(sig_atomic_t *)stop = done >= 10;
}

static void a_stop_keeps_the_runs_so_far(void **state) {
    (void)state;
    sig_atomic_t stop = 0;
    const vr_simulate_options options = {
        .stop = &stop, .progress = stop_after_ten, .context = &stop};
    vr_summary summary = simulate(NULL, "", options);
    assert_true(summary.interrupted);
    assert_int_equal(summary.runs, 10);
    vr_summary_clear(&summary);
    assert_int_equal(failure(NULL, "", options).status, VR_INTERRUPTED);
}

static void samples_are_saved_without_loss(void **state) {
    (void)state;
    vr_summary summary = simulate(NULL, "", (vr_simulate_options){.runs = 20});
    vr_error error;
    assert_ok(vr_samples_write(test_path("samples.csv"), &summary, &error), &error);
    char *line = strtok(test_read(test_path("samples.csv")), "\n");
    assert_string_equal(line, "virelay-samples-1,draw,low-draw");
    for (long run = 0; run < 20; run++) {
        line = strtok(NULL, "\n");
        assert_int_equal(strtol(line, &line, 10), run);
        const double draw = strtod(line + 1, &line);
        assert_true(draw == summary.metrics[0].samples[run]);
        assert_int_equal(line[1] == '\0', draw > 0.5);
    }
    assert_null(strtok(NULL, "\n"));
    vr_summary_clear(&summary);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(statistics_are_those_of_a_uniform_draw),
        cmocka_unit_test(two_runs_use_students_t),
        cmocka_unit_test(rejections_are_replaced_alike_on_any_threads),
        cmocka_unit_test(a_thin_assumption_gives_fewer_runs_or_none),
        cmocka_unit_test(a_fault_in_any_run_is_reported),
        cmocka_unit_test(the_worst_run_follows_the_goal_and_can_be_recorded),
        cmocka_unit_test(large_runs_are_fewer_by_default),
        cmocka_unit_test(a_stop_keeps_the_runs_so_far),
        cmocka_unit_test(samples_are_saved_without_loss),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
