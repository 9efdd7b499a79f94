/* Facts about totals are used only once they are proved. */
#include "tests/support/support.h"
#include "tests/support/verdict.h"
#include "verify/evidence/witness.h"
#include "verify/search/prover.h"

/* Whether a run's answer exceeds the limit, on the path that hard questions take. */
static vr_check exceeds(const char *query, const char *settings, unsigned long limit,
                        bool *has_facts) {
    vr_problem *problem = test_problem("buckets", query, settings);
    const vr_verify_options options = {0};
    vr_result result = {0};
    vr_error error;
    vr_verification verification = {problem, &options, &result, &error, .began = vr_clock()};
    vr_formula *formula = vr_verification_lift(&verification, problem);
    assert_ok(formula, &error);
    mpq_t bar;
    mpq_init(bar);
    mpq_set_ui(bar, limit, 1);
    vr_prover prover = {&verification, .formula = formula};
    vr_valuation solution = {.terms = formula->terms};
    const vr_check outcome = vr_prover_seek(&prover, vr_goal_of(formula, (vr_target){bar, true}),
                                            VR_TO_THE_END, &solution);
    *has_facts = (result.basis.reductions & VR_TOTALS) != 0;
    mpq_clear(bar);
    vr_valuation_clear(&solution);
    vr_prover_clear(&prover);
    vr_formula_free(formula);
    vr_problem_free(problem);
    return outcome;
}

static void true_facts_are_found(void **state) {
    (void)state;
    bool has_facts = false;
    assert_int_equal(exceeds("excess", "leak=none", 0, &has_facts), VR_UNSAT);
    assert_true(has_facts);
}

static void a_fact_that_one_run_breaks_is_not_used(void **state) {
    (void)state;
    bool has_facts = false;
    assert_int_equal(exceeds("excess", "leak=twice", 0, &has_facts), VR_SAT);
    assert_false(has_facts);
    assert_int_equal(exceeds("first", "leak=over", 1, &has_facts), VR_SAT);
    assert_true(has_facts);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(true_facts_are_found),
        cmocka_unit_test(a_fact_that_one_run_breaks_is_not_used),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
