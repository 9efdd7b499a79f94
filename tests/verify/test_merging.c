/* Merging states, without the solver, on models whose states are many bits wide. */
#include "tests/support/support.h"
#include "tests/support/verdict.h"
#include "verify/evidence/witness.h"
#include "verify/sat/merge.h"

static vr_check merge(const vr_formula *formula, vr_lit goal, vr_valuation *solution) {
    vr_merger *merger = vr_merger_new(formula, goal);
    assert_non_null(merger);
    vr_check outcome = VR_RUNNING;
    while (outcome == VR_RUNNING)
        outcome = vr_merger_advance(merger);
    assert_true(outcome != VR_SAT || vr_merger_read(merger, solution));
    vr_merger_free(merger);
    return outcome;
}

static void assert_worst(const char *model, const char *query, const char *settings,
                         const char *expected) {
    vr_error error;
    vr_problem *problem = test_problem(model, query, settings);
    vr_formula *formula = vr_lift(problem, 0, NULL, &error);
    assert_ok(formula, &error);
    mpq_t worst;
    mpq_init(worst);
    mpq_set_str(worst, expected, 10);
    vr_valuation solution = {.terms = formula->terms};
    vr_record run = {0};
    assert_int_equal(merge(formula, VR_TRUE, &solution), VR_SAT);
    assert_ok(vr_replay_solution(formula, &solution, &run, &error), &error);
    assert_true(mpq_equal(vr_record_answer(&run), worst));
    assert_int_equal(merge(formula, vr_goal_of(formula, (vr_target){worst, true}), &solution),
                     VR_UNSAT);
    vr_record_clear(&run);
    vr_valuation_clear(&solution);
    mpq_clear(worst);
    vr_formula_free(formula);
    vr_problem_free(problem);
}

/* The answers are the SAT solver's. */
static void it_finds_the_worst_run_and_none_worse(void **state) {
    (void)state;
    assert_worst("cache", "misses", "policy=lru", "8/5");
    assert_worst("cache", "misses", "policy=sieve", "7/4");
}

static void a_real_unknown_is_declined(void **state) {
    (void)state;
    vr_error error;
    vr_problem *problem = test_problem("buckets", "first", "");
    vr_formula *formula = vr_lift(problem, 0, NULL, &error);
    assert_ok(formula, &error);
    assert_null(vr_merger_new(formula, VR_TRUE));
    vr_formula_free(formula);
    vr_problem_free(problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_finds_the_worst_run_and_none_worse),
        cmocka_unit_test(a_real_unknown_is_declined),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
