/* A modeller's mistake, a faulty lifting rule or a tampered trace gets a message, never a proof. */
#include "shared/engine/run.h"
#include "sim/replay.h"
#include "tests/support/agreement.h"
#include "tests/support/support.h"
#include "tests/support/verdict.h"

#include <string.h>

typedef struct mistake {
    const char *name;
    const char *words; /* of the message */
    const char *mark;  /* the comment on the line to blame, if it is not the name */
} mistake;

static const char *verdict_on(const char *model, const char *query, const char *name,
                              unsigned disabled, const char *at_most) {
    vr_problem *problem = test_problem(model, query, test_format("mistake=%s", name));
    const char *verdict = test_verdict(problem, (vr_verify_options){.disabled = disabled}, at_most);
    vr_problem_free(problem);
    return verdict;
}

/* The bound is far above any run, so only the mistake stands in the way of a proof. */
static void assert_reported(const char *model, const char *query, const mistake *list) {
    for (; list->name; list++) {
        const char *message = verdict_on(model, query, list->name, 0, "1000");
        assert_contains(message, list->words);
        assert_contains(message, test_marked_line(model, list->mark ? list->mark : list->name));
    }
}

static void without_a_mistake_the_models_are_sound(void **state) {
    (void)state;
    assert_string_equal(verdict_on("mistakes", "total", "none", 0, NULL), "exact 6");
    assert_string_equal(verdict_on("mistakes", "total", "none", 0, "6"), "proved");
    assert_string_equal(verdict_on("job-mistakes", "makespan", "none", 0, NULL), "exact 4");
}

static void mistakes_with_values_name_their_line(void **state) {
    (void)state;
    static const mistake list[] = {
        {"product", .words = "a non-linear product"},
        {"quotient", .words = "a non-linear quotient"},
        {"zero", .words = "division by zero"},
        {"index", .words = "index out of range"},
        {"hidden", .words = "index out of range"},
        {"range", .words = "the range of the choice 'z' can be empty"},
        {"constant-range", .words = "the range of the choice 'z' can be empty"},
        {"whole-range", .words = "the range of the choice 'z' can be empty"},
        {"requirement", .words = "x is a seventh (at step 0)"},
        {"twice", .words = "'z' is chosen twice"},
        {"divisor", .words = "divides by a number that is not positive"},
        {0},
    };
    assert_reported("mistakes", "total", list);
}

static void mistakes_in_control_flow_name_their_line(void **state) {
    (void)state;
    static const mistake list[] = {
        {"split", .words = "index out of range"},
        {"loop", .words = "the loop does not end within its bound of 5"},
        {"endless", .words = "an unbounded loop or recursion"},
        {"break", .words = "would leave only the vr_when"},
        {"step-bound", "the step bound is too small", "model"},
        {"backwards", "a negative time", "model"},
        {0},
    };
    assert_reported("mistakes", "total", list);
}

static void mistakes_with_jobs_name_their_line(void **state) {
    (void)state;
    static const mistake list[] = {
        {"negative", "length, block or arrival is negative", "schedule"},
        {"no-queue", "is not a CPU", "schedule"},
        {"no-start", "must call vr_start exactly once", "schedule"},
        {"too-late", "only `algorithm` may ask", "schedule"},
        {"empty-queue", .words = "an empty queue"},
        {"not-ready", .words = "a job that is not ready"},
        {"not-idle", .words = "a CPU that is not idle"},
        {0},
    };
    assert_reported("job-mistakes", "makespan", list);
    assert_string_equal(verdict_on("job-mistakes", "makespan", "uneven-ranges", 0, NULL),
                        "exact 5");
}

static void contradictory_assumptions_prove_nothing(void **state) {
    (void)state;
    assert_string_equal(verdict_on("mistakes", "total", "contradiction", 0, NULL), "vacuous");
    assert_string_equal(verdict_on("mistakes", "total", "contradiction", 0, "0"), "vacuous");
    assert_string_equal(verdict_on("mistakes", "total", "contradiction", VR_CELLS, NULL),
                        "vacuous");
}

/* As a faulty lifting rule would, these give the symbolic engine another model than the rest. */
static const vr_builds *sound;

static void with_reach(vr_state *s, int reach) {
    const vr_problem *problem = vr_current->problem;
    vr_setting *setting = &problem->settings[vr_problem_param(problem, "reach")];
    setting->whole = reach;
    sound->symbolic->algorithm(s);
    setting->whole = 1;
}

static void gain_nothing(vr_state *s) {
    with_reach(s, 0);
}

static void gain_more(vr_state *s) {
    with_reach(s, 2);
}

static vr_problem *lifted_wrongly(void (*algorithm)(vr_state *)) {
    static vr_model model;
    static vr_builds builds;
    vr_problem *problem = test_problem("mistakes", "total", "");
    sound = problem->builds;
    model = *sound->symbolic;
    model.algorithm = algorithm;
    builds = *sound;
    builds.symbolic = &model;
    problem->builds = &builds;
    return problem;
}

static const char *wrong_verdict(vr_problem *problem, unsigned disabled, const char *at_most) {
    return test_verdict(problem, (vr_verify_options){.disabled = disabled}, at_most);
}

/* The formula alone would prove that the total is at most 4. */
static void a_formula_with_too_few_runs_is_caught(void **state) {
    (void)state;
    const char *const words = "rules out a run";
    vr_problem *problem = lifted_wrongly(gain_nothing);
    assert_contains(wrong_verdict(problem, 0, "4"), words);
    assert_contains(wrong_verdict(problem, 0, NULL), words);
    assert_contains(wrong_verdict(problem, VR_CELLS, NULL), words);
    test_tally tally = {0};
    vr_error error;
    assert_false(test_engines_agree(problem, 0, 1, 40, &tally, &error));
    assert_contains(error.message, words);
    vr_problem_free(problem);
}

static void a_formula_with_too_many_runs_is_caught(void **state) {
    (void)state;
    vr_problem *problem = lifted_wrongly(gain_more);
    assert_contains(wrong_verdict(problem, 0, "7"),
                    "does not replay: step 0 of the heuristic, gain");
    assert_contains(wrong_verdict(problem, 0, NULL), "not replay");
    vr_problem_free(problem);
}

static void a_fault_at_a_smaller_size_does_not_spoil_the_witness(void **state) {
    (void)state;
    vr_problem *problem = test_problem("mistakes", "total", "mistake=only-when-smaller");
    assert_string_equal(test_verdict(problem, (vr_verify_options){0}, "1"), "violated");
    vr_problem_free(problem);
}

static void a_run_that_is_done_stays_done(void **state) {
    (void)state;
    assert_string_equal(verdict_on("mistakes", "total", "done-for-a-moment", 0, NULL), "exact 4");
}

static void assert_tampering_found(const vr_result *result, size_t position) {
    vr_record tampered = {0};
    vr_record recomputed = {0};
    const vr_entry *entries = result->witness.entries;
    mpq_t value;
    mpq_init(value);
    mpq_set_si(value, 1000, 7);
    for (size_t i = 0; i < result->witness.count; i++) {
        /* Whatever follows is wrong as well, and must not be what is blamed. */
        const bool change = i == position || (i > position && entries[i].place.role != VR_CHOICE);
        assert_true(vr_record_put(&tampered, &entries[i].place, change ? value : entries[i].value));
    }
    vr_error error;
    char place[VR_PLACE_TEXT];
    assert_false(vr_replay(result->witness_problem, &tampered, &recomputed, &error));
    assert_int_equal(error.status, VR_MISMATCH);
    assert_contains(error.message, vr_place_text(place, &entries[position].place, true));
    mpq_clear(value);
    vr_record_clear(&tampered);
    vr_record_clear(&recomputed);
}

static void tampering_names_the_first_step_and_variable(void **state) {
    (void)state;
    const char *const questions[][2] = {{"mistakes", "total"}, {"job-mistakes", "makespan"}};
    for (size_t i = 0; i < 2; i++) {
        vr_problem *problem = test_problem(questions[i][0], questions[i][1], "");
        vr_result result;
        vr_error error;
        assert_ok(vr_verify(problem, &(vr_verify_options){0}, &result, &error), &error);
        assert_true(result.witness.count > 5);
        for (size_t position = 0; position < result.witness.count; position++)
            assert_tampering_found(&result, position);
        vr_result_clear(&result);
        vr_problem_free(problem);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(without_a_mistake_the_models_are_sound),
        cmocka_unit_test(mistakes_with_values_name_their_line),
        cmocka_unit_test(mistakes_in_control_flow_name_their_line),
        cmocka_unit_test(mistakes_with_jobs_name_their_line),
        cmocka_unit_test(contradictory_assumptions_prove_nothing),
        cmocka_unit_test(a_formula_with_too_few_runs_is_caught),
        cmocka_unit_test(a_formula_with_too_many_runs_is_caught),
        cmocka_unit_test(a_fault_at_a_smaller_size_does_not_spoil_the_witness),
        cmocka_unit_test(a_run_that_is_done_stays_done),
        cmocka_unit_test(tampering_names_the_first_step_and_variable),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
