/* The search for the exact worst case, on functions whose suprema are known. */
#include "sim/input/read.h"
#include "tests/support/support.h"
#include "tests/support/verdict.h"
#include "verify/search/cubes.h"
#include "verify/search/prover.h"

static void assert_answer(const char *query, const char *at_most, const char *expected) {
    vr_problem *problem = test_problem("suprema", query, "");
    const unsigned variants[] = {0, VR_SEEDING, VR_SEEDING | VR_VALUE_SETS | VR_POLARITY};
    for (size_t i = 0; i < sizeof variants / sizeof *variants; i++) {
        const vr_verify_options options = {.disabled = variants[i], .timeout = 60};
        assert_string_equal(test_verdict(problem, options, at_most), expected);
    }
    vr_problem_free(problem);
}

static void suprema_are_exact_and_say_whether_a_run_attains_them(void **state) {
    (void)state;
    assert_answer("open-edge", NULL, "approached 1");
    assert_answer("one-point", NULL, "exact 1");
    assert_answer("ridge", NULL, "exact 16/3");
    assert_answer("at-infinity", NULL, "approached 3");
    assert_answer("near-zero", NULL, "unbounded");
    assert_answer("least", NULL, "exact 3/10");
}

static void bounds_are_decided_to_the_last_digit(void **state) {
    (void)state;
    assert_answer("open-edge", "1", "proved");
    assert_answer("open-edge", "0.999999999999999999999", "violated");
    assert_answer("ridge", "16/3", "proved");
    assert_answer("ridge", "5.333333333333333333333", "violated");
    assert_answer("near-zero", "1e30", "violated");
    assert_answer("least", "3/10", "proved");
    assert_answer("least", "0.299999999999999999999", "violated");
}

static void an_input_has_the_files_value_wherever_it_is_read(void **state) {
    (void)state;
    assert_answer("read-twice", NULL, "exact 2");
    vr_error error;
    vr_workload *workload = vr_workload_read(test_write("w.csv", "task,size\na,1/2\n"), &error);
    assert_ok(workload, &error);
    vr_problem *problem = test_problem("suprema", "read-twice", "");
    problem->workload = workload;
    assert_string_equal(test_verdict(problem, (vr_verify_options){0}, NULL), "exact 1/2");
    vr_problem_free(problem);
    vr_workload_free(workload);
}

/* A formula that no model stands behind, for the paths that only hard questions take. */
static vr_check seek(vr_formula *formula, vr_lit goal, int jobs, bool briefly) {
    const vr_verify_options options = {.jobs = jobs};
    vr_result result = {0};
    vr_error error;
    vr_verification verification = {.options = &options, .result = &result, .error = &error};
    vr_prover prover = {&verification, .formula = formula};
    vr_valuation solution = {.terms = formula->terms};
    const vr_check outcome =
        vr_prover_seek(&prover, goal, briefly ? VR_BRIEFLY : VR_TO_THE_END, &solution);
    assert_ok(!verification.failed, &error);
    vr_valuation_clear(&solution);
    vr_prover_clear(&prover);
    return outcome;
}

static void a_solution_of_the_relaxation_alone_is_no_run(void **state) {
    (void)state;
    vr_terms *terms = vr_terms_new(true);
    const vr_lit goal = vr_lit_variable(terms, "goal");
    vr_clause detail = {VR_DETAIL, .holds = vr_lit_not(goal)};
    vr_formula formula = {
        .terms = terms, .clauses = &detail, .clause_count = 1, .has_details = true};
    assert_int_equal(seek(&formula, goal, 1, false), VR_UNSAT);
    vr_terms_free(terms);
}

static vr_lit differ(vr_terms *terms, vr_lit a, vr_lit b) {
    return vr_lit_ite(terms, a, vr_lit_not(b), b);
}

/* Two unknowns of that many bits, multiplied by long multiplication, give the product. */
static vr_lit has_factors(vr_terms *terms, int bits, uint64_t product) {
    vr_lit first[32] = {VR_FALSE};
    vr_lit sum[64] = {VR_FALSE};
    for (int i = 0; i < bits; i++)
        first[i] = vr_lit_variable(terms, "first");
    for (int shift = 0; shift < bits; shift++) {
        const vr_lit second = vr_lit_variable(terms, "second");
        vr_lit carry = VR_FALSE;
        for (int i = 0; i <= bits; i++) {
            const vr_lit added = vr_lit_and(terms, first[i], second);
            const vr_lit half = differ(terms, sum[shift + i], added);
            sum[shift + i] = differ(terms, half, carry);
            carry = vr_lit_ite(terms, half, carry, added);
        }
    }
    vr_lit equal = VR_TRUE;
    for (int i = 0; i < 2 * bits; i++)
        equal = vr_lit_and(terms, equal, product >> i & 1 ? sum[i] : vr_lit_not(sum[i]));
    return equal;
}

/* The most used variables are all false, so every cube but the last is refuted at once. */
static void a_solution_in_the_last_cube_is_found(void **state) {
    (void)state;
    enum { SPLITS = 12, USES = 200, FIRST_BITS = 10 };
    static const uint64_t products[] = {613 * 857,       1237 * 1783,      2593 * 3469,
                                        5077 * 7013,     10007 * 13729,    20011 * 27449,
                                        40009UL * 54881, 80021UL * 104729, 160001UL * 224737};
    static vr_clause clauses[SPLITS * USES];
    vr_terms *terms = vr_terms_new(true);
    for (int i = 0; i < SPLITS * USES; i++)
        clauses[i] =
            i < SPLITS ? (vr_clause){VR_RULE, .holds = vr_lit_not(vr_lit_variable(terms, "split"))}
                       : clauses[i % SPLITS];
    vr_formula formula = {
        .terms = terms, .clauses = clauses, .clause_count = SPLITS * USES, .has_schedule = true};
    vr_lit hard = VR_FALSE;
    for (size_t i = 0; hard == VR_FALSE && i < sizeof products / sizeof *products; i++) {
        const vr_lit goal = has_factors(terms, FIRST_BITS + (int)i, products[i]);
        hard = seek(&formula, goal, 1, true) == VR_GAVE_UP ? goal : VR_FALSE;
    }
    assert_int_equal(seek(&formula, hard, 2, false), VR_SAT);
    formula.has_schedule = false; /* and so by a race */
    assert_int_equal(seek(&formula, hard, 2, false), VR_SAT);
    vr_terms_free(terms);
}

static void assert_cubes_cover(int splits, int solvers) {
    int covered[1 << VR_MOST_SPLITS] = {0};
    for (vr_cubes cubes = vr_cubes_over(splits, solvers); vr_cubes_left(&cubes) > 0;) {
        bool negated[VR_MOST_SPLITS];
        const int depth = vr_cubes_take(&cubes, negated);
        assert_in_range(depth, 0, splits);
        for (int each = 0; each < 1 << splits; each++) {
            bool inside = true;
            for (int i = 0; i < depth; i++)
                inside &= negated[i] == (each >> i & 1);
            covered[each] += inside;
        }
    }
    for (int each = 0; each < 1 << splits; each++)
        assert_int_equal(covered[each], 1);
}

static void cubes_cover_every_case_once(void **state) {
    (void)state;
    for (int splits = 0; splits <= VR_MOST_SPLITS; splits++)
        for (int solvers = 1; solvers <= 64; solvers += 1 + solvers / 4)
            assert_cubes_cover(splits, solvers);
}

/* The solver gets nowhere in that time. */
static void a_timeout_reports_what_a_hunt_finds(void **state) {
    (void)state;
    vr_problem *problem = test_problem("work-stealing", "makespan", "tasks=16 k=9");
    vr_result result;
    vr_error error;
    assert_ok(vr_verify(problem, &(vr_verify_options){.timeout = 0.3}, &result, &error), &error);
    assert_int_equal(result.verdict, VR_UNKNOWN);
    assert_true(result.has_lower && mpq_equal(result.lower, vr_record_answer(&result.witness)));
    vr_result_clear(&result);
    vr_problem_free(problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_timeout_reports_what_a_hunt_finds),
        cmocka_unit_test(suprema_are_exact_and_say_whether_a_run_attains_them),
        cmocka_unit_test(bounds_are_decided_to_the_last_digit),
        cmocka_unit_test(an_input_has_the_files_value_wherever_it_is_read),
        cmocka_unit_test(a_solution_of_the_relaxation_alone_is_no_run),
        cmocka_unit_test(a_solution_in_the_last_cube_is_found),
        cmocka_unit_test(cubes_cover_every_case_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
