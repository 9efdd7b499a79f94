/* k-induction without the search for a lemma, on tests/models/counter.c. */
#include "shared/condition/condition.h"
#include "tests/support/support.h"
#include "tests/support/verdict.h"
#include "verify/verify.h"

typedef struct attempt {
    vr_problem *problem;
    vr_result result;
    vr_error error;
    bool ok;
} attempt;

static void verify(attempt *a, const char *query, const char *settings, const char *assumption) {
    a->problem = test_problem("counter", query, settings);
    assert_ok(!assumption || vr_problem_switch(a->problem, assumption, true, &a->error), &a->error);
    a->ok =
        vr_verify(a->problem, &(vr_verify_options){.disabled = VR_LEMMAS}, &a->result, &a->error);
}

static void finish(attempt *a) {
    vr_result_clear(&a->result);
    vr_problem_free(a->problem);
}

static void expect(attempt *a, vr_verdict verdict, vr_scope scope, int steps) {
    assert_ok(a->ok, &a->error);
    assert_string_equal(vr_verdict_name(a->result.verdict), vr_verdict_name(verdict));
    assert_int_equal(a->result.scope, scope);
    assert_int_equal(a->result.steps, steps);
}

static void expect_proof(const char *query, int steps) {
    attempt a;
    verify(&a, query, "", NULL);
    expect(&a, VR_PROVED, VR_ANY_LENGTH, steps);
    assert_null(a.result.witness_problem);
    finish(&a);
}

static void an_inductive_invariant_holds_for_any_length(void **state) {
    (void)state;
    expect_proof("positive", 1);
}

static void an_invariant_or_a_requirement_may_need_two_steps(void **state) {
    (void)state;
    expect_proof("left", 2);
    expect_proof("disarmed", 2);
    attempt a;
    verify(&a, "left", "steps=1", NULL);
    expect(&a, VR_UNKNOWN, VR_FIRST_STEPS, 1);
    finish(&a);
}

static void a_lemma_helps_and_is_itself_proved(void **state) {
    (void)state;
    attempt a;
    verify(&a, "helped", "limit=1 steps=1", NULL);
    expect(&a, VR_PROVED, VR_ANY_LENGTH, 1);
    finish(&a);
    verify(&a, "helped", "limit=2 steps=1", NULL);
    expect(&a, VR_UNKNOWN, VR_FIRST_STEPS, 1);
    finish(&a);
    verify(&a, "helped", "limit=1/2", NULL);
    assert_false(a.ok);
    assert_contains(a.error.message, "`lemma` is false");
    finish(&a);
}

static void what_holds_only_for_some_steps_is_not_proved(void **state) {
    (void)state;
    attempt a;
    verify(&a, "limited", "limit=10 steps=10", NULL);
    expect(&a, VR_UNKNOWN, VR_FIRST_STEPS, 10);
    assert_contains(a.result.reason, "holds for 10 steps");
    assert_true(a.result.witness_problem->from_any_state);
    finish(&a);
    verify(&a, "required", "", NULL);
    expect(&a, VR_UNKNOWN, VR_FIRST_STEPS, 5);
    assert_contains(a.result.reason, "too many");
    finish(&a);
    verify(&a, "limited", "steps=0", NULL);
    expect(&a, VR_UNKNOWN, VR_FIRST_STEPS, 0);
    finish(&a);
}

static void verify_without_a_first_rise(attempt *a, const char *settings) {
    a->problem = test_problem("counter", "limited", settings);
    assert_ok(vr_problem_assume(a->problem, "rise[0] == 0", &a->error), &a->error);
    a->ok = vr_verify(a->problem, &(vr_verify_options){0}, &a->result, &a->error);
}

/* Applied to the one step of an induction, the condition would stop the count for ever. */
static void a_condition_limits_the_verdict_to_the_step_bound(void **state) {
    (void)state;
    attempt a;
    verify_without_a_first_rise(&a, "limit=4 steps=5");
    expect(&a, VR_UNKNOWN, VR_FIRST_STEPS, 5);
    assert_contains(a.result.reason, "--assume");
    finish(&a);
    verify_without_a_first_rise(&a, "limit=4 steps=6");
    expect(&a, VR_VIOLATED, VR_FIRST_STEPS, 6);
    finish(&a);
}

static void verify_with_condition(attempt *a, const char *query, const char *assumption,
                                  const char *condition) {
    a->problem = test_problem("counter", query, "limit=1/2");
    assert_ok(!assumption || vr_problem_switch(a->problem, assumption, true, &a->error), &a->error);
    assert_ok(vr_problem_assume(a->problem, condition, &a->error), &a->error);
    a->ok = vr_verify(a->problem, &(vr_verify_options){0}, &a->result, &a->error);
}

/* The count never falls, so the condition rules out every violation in a run of 5 steps. */
static void a_run_too_short_for_a_condition_is_left_only_to_runs_that_exist(void **state) {
    (void)state;
    attempt a;
    verify_with_condition(&a, "limited", NULL, "count[4] <= 1/2");
    expect(&a, VR_UNKNOWN, VR_FIRST_STEPS, 5);
    assert_contains(a.result.reason, "holds for 5 steps");
    finish(&a);
    verify_with_condition(&a, "limited", "low", "count[4] <= 1/2");
    assert_int_equal(a.result.verdict, VR_UNKNOWN);
    assert_contains(a.result.reason, "a run of 1 step breaks the invariant");
    finish(&a);
    verify_with_condition(&a, "positive", "low", "count[4] <= 1/2");
    expect(&a, VR_UNKNOWN, VR_FIRST_STEPS, 5);
    assert_contains(a.result.reason, "holds for 5 steps");
    finish(&a);
}

static void a_false_invariant_is_violated_by_a_shortest_run(void **state) {
    (void)state;
    attempt a;
    verify(&a, "limited", "limit=5 steps=9", NULL);
    expect(&a, VR_VIOLATED, VR_FIRST_STEPS, 6);
    assert_false(a.result.witness_problem->from_any_state);
    finish(&a);
}

static void a_starting_state_counts_even_if_no_step_can_follow(void **state) {
    (void)state;
    attempt a;
    verify(&a, "first", "", NULL);
    expect(&a, VR_VIOLATED, VR_FIRST_STEPS, 0);
    finish(&a);
}

static void assumptions_that_end_every_run_are_vacuous(void **state) {
    (void)state;
    const char *const queries[] = {"positive", "limited"};
    for (size_t i = 0; i < sizeof queries / sizeof *queries; i++) {
        attempt a;
        verify(&a, queries[i], "", "short");
        expect(&a, VR_VACUOUS, VR_FIRST_STEPS, 5);
        finish(&a);
    }
}

static void every_mistake_in_carrying_is_reported(void **state) {
    (void)state;
    static const char *const mistakes[][2] = {
        {"step", "must not call vr_step"},
        {"guarded", "must not be inside a vr_when"},
        {"writes", "must only name values"},
        {"input", "not a vr_input"},
        {"assumes", "vr_assume in `carry`"},
        {"measure", "vr_assume in `measure`"},
        {"range", "leaves its range"},
        {"local", "neither in the state"},
        {"outside", "belongs in the function `carry`"},
    };
    for (size_t i = 0; i < sizeof mistakes / sizeof *mistakes; i++) {
        attempt a;
        verify(&a, "positive", test_format("mistake=%s", mistakes[i][0]), NULL);
        assert_false(a.ok);
        assert_int_equal(a.error.status, VR_MODEL_FAULT);
        assert_contains(a.error.message, mistakes[i][1]);
        finish(&a);
    }
}

static void what_carry_leaves_out_is_found(void **state) {
    (void)state;
    static const char *const omissions[] = {"omitted", "array", "late"};
    for (size_t i = 0; i < sizeof omissions / sizeof *omissions; i++) {
        attempt a;
        verify(&a, "positive", test_format("mistake=%s", omissions[i]), NULL);
        expect(&a, VR_PROVED, VR_ANY_LENGTH, 1);
        finish(&a);
    }
}

static void counterexamples_are_labelled_and_replay_from_their_traces(void **state) {
    (void)state;
    const char *model = test_source("tests/models/counter.c");
    const char *trace = test_path("run.json");
    test_result run = VIRELAY("verify", model, "limited", "limit=1000", "--trace", trace);
    assert_status(run, 3);
    assert_contains(run.out, "possibly unreachable");
    run = VIRELAY("replay", trace, "--model", model, "--json");
    assert_status(run, 0);
    assert_true(json_is_true(test_member(test_json(run.out), "from_any_state")));

    assert_status(VIRELAY("verify", model, "first", "--trace", trace), 1);
    run = VIRELAY("replay", trace, "--model", model, "--json");
    assert_status(run, 0);
    assert_true(json_is_false(test_member(test_json(run.out), "from_any_state")));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_inductive_invariant_holds_for_any_length),
        cmocka_unit_test(an_invariant_or_a_requirement_may_need_two_steps),
        cmocka_unit_test(a_lemma_helps_and_is_itself_proved),
        cmocka_unit_test(what_holds_only_for_some_steps_is_not_proved),
        cmocka_unit_test(a_condition_limits_the_verdict_to_the_step_bound),
        cmocka_unit_test(a_run_too_short_for_a_condition_is_left_only_to_runs_that_exist),
        cmocka_unit_test(a_false_invariant_is_violated_by_a_shortest_run),
        cmocka_unit_test(a_starting_state_counts_even_if_no_step_can_follow),
        cmocka_unit_test(assumptions_that_end_every_run_are_vacuous),
        cmocka_unit_test(every_mistake_in_carrying_is_reported),
        cmocka_unit_test(what_carry_leaves_out_is_found),
        cmocka_unit_test(counterexamples_are_labelled_and_replay_from_their_traces),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
