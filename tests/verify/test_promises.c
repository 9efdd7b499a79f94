/* A verdict rests on no promise of the modeller's: symmetry is checked, a schedule's functions stay
 * as they are, and both sides of a comparison face one workload. */
#include "shared/condition/condition.h"
#include "tests/support/support.h"
#include "tests/support/verdict.h"
#include "verify/formula.h"

#include <string.h>

static const char *answer(const vr_problem *problem, unsigned disabled) {
    return test_verdict(problem, (vr_verify_options){.disabled = disabled, .raw_witness = true},
                        NULL);
}

/* "[tasks]" and "[cpus]" where they may be renumbered, and then why not the others. */
static const char *symmetry_of(const vr_problem *problem) {
    vr_error error;
    vr_formula *formula = vr_lift(problem, 0, NULL, &error);
    assert_ok(formula, &error);
    const vr_symmetry *found = &formula->symmetry;
    const char *words = test_format("%s%s%s%s", found->renumbers[VR_TASKS] ? "[tasks]" : "",
                                    found->renumbers[VR_CPUS] ? "[cpus]" : "",
                                    found->why_not[VR_TASKS], found->why_not[VR_CPUS]);
    vr_formula_free(formula);
    return words;
}

static vr_problem *against(vr_problem *problem, const char *rival) {
    vr_error error;
    assert_ok(vr_problem_against(problem, rival, &error), &error);
    return problem;
}

static void the_built_in_schedules_keep_their_symmetry(void **state) {
    (void)state;
    vr_problem *problems[] = {
        test_problem("work-stealing", "makespan", "cpus=2 tasks=8 k=9"),
        test_problem("work-stealing", "makespan", "cpus=3 tasks=5 k=9 c=2"),
        test_problem("work-stealing", "makespan", "cpus=4 tasks=4 policy=greedy"),
        against(test_problem("work-stealing", "makespan", "cpus=4 tasks=4 k=1"), "lifo"),
        test_problem("srpt", "completion", "tasks=4 alpha=2"),
        test_problem("srpt", "deadline", "tasks=4 alpha=2"),
    };
    for (size_t i = 0; i < sizeof problems / sizeof(vr_problem *); i++) {
        assert_string_equal(symmetry_of(problems[i]), "[tasks][cpus]");
        vr_problem_free(problems[i]);
    }
}

/* A tie that goes to the lowest number agrees with numbering by first use. */
static void harmless_uses_of_numbers_keep_symmetry(void **state) {
    (void)state;
    static const char *const twists[] = {"pairs",      "edges",     "homes",
                                         "first-task", "first-cpu", "scan"};
    for (size_t i = 0; i < sizeof twists / sizeof *twists; i++) {
        vr_problem *problem =
            test_problem("numbering", "stretch", test_format("twist=%s", twists[i]));
        assert_string_equal(symmetry_of(problem), "[tasks][cpus]");
        assert_string_equal(answer(problem, 0), answer(problem, VR_SYMMETRY));
        vr_problem_free(problem);
    }
}

/* Takes over the problem. */
static void assert_loses(vr_problem *problem, const char *kept, const char *why,
                         const char *expected) {
    const char *found = symmetry_of(problem);
    assert_true(strncmp(found, kept, strlen(kept)) == 0 && found[strlen(kept)] != '[');
    assert_contains(found, why);
    assert_string_equal(answer(problem, 0), expected);
    assert_string_equal(answer(problem, VR_SYMMETRY), expected);
    vr_problem_free(problem);
}

static void the_line_that_breaks_symmetry_is_named(void **state) {
    (void)state;
    assert_loses(test_problem("numbering", "prompt", ""), "[cpus]",
                 test_marked_line("numbering", "prompt"), "violated");
    assert_loses(test_problem("numbering", "makespan", "twist=uneven"), "[cpus]",
                 test_marked_line("numbering", "uneven"), "exact 3/2");
    assert_loses(test_problem("numbering", "makespan", "twist=last-task"), "[cpus]",
                 test_marked_line("numbering", "last-task"), "exact 1");
    assert_loses(test_problem("numbering", "makespan", "twist=last-cpu"), "[tasks]",
                 test_marked_line("numbering", "last-cpu"), "exact 3/2");
}

static void a_condition_on_an_input_for_each_pair_is_checked(void **state) {
    (void)state;
    vr_problem *problem = test_problem("numbering", "makespan", "twist=pairs cpus=1");
    vr_error error;
    const char *condition = "pair[a][b] <= length[a]/4";
    assert_ok(vr_problem_assume(problem, condition, &error), &error);
    assert_loses(problem, "[cpus]", condition, "exact 29/24");
}

/* No sample has its tasks in order, so the audit must take its runs from the solver. */
static void an_assumption_that_no_sample_meets_is_checked_and_audited(void **state) {
    (void)state;
    vr_problem *problem = test_problem("numbering", "makespan", "tasks=4");
    vr_error error;
    assert_ok(vr_problem_switch(problem, "sorted", true, &error), &error);
    assert_ok(vr_problem_assume(problem, "sum(length[*]) == 121/7", &error), &error);
    vr_result result;
    assert_ok(vr_verify(problem, &(vr_verify_options){.raw_witness = true}, &result, &error),
              &error);
    assert_int_equal(result.basis.sampled_runs, 0);
    assert_true(result.basis.solver_runs > 1);
    vr_result_clear(&result);
    assert_loses(problem, "[cpus]", test_marked_line("numbering", "sorted"), "exact 3/2");
}

/* A chain of three takes three times its longest job only if the edge that it implies is absent. */
static void a_model_may_read_its_edges(void **state) {
    (void)state;
    vr_problem *problem = test_problem("numbering", "stretch", "twist=edges");
    vr_error error;
    assert_ok(vr_problem_assume(problem, "length[*] <= 2", &error), &error);
    assert_string_equal(answer(problem, 0), "exact 3");
    vr_problem_free(problem);
}

static void assert_refused(vr_problem *problem, const char *comment, const char *words) {
    const char *said = answer(problem, 0);
    assert_contains(said, test_marked_line(problem->model->name, comment));
    assert_contains(said, words);
    vr_problem_free(problem);
}

static void mistakes_that_few_runs_show_are_found(void **state) {
    (void)state;
    assert_refused(test_problem("numbering", "stretch", "twist=late-fault"), "late-fault",
                   "task 2 is first (at step 0); in a run with length[0] = ");
    assert_refused(test_problem("numbering", "stretch", "twist=ageing"), "schedule",
                   "`rank` changes during the run");
    assert_refused(test_problem("numbering", "stretch", "twist=moving-queues"), "schedule",
                   "`queue` changes while a job waits");
    assert_refused(test_problem("numbering", "stretch", "twist=two-peeks"), "two-peeks",
                   "vr_next_job at most once");
}

static vr_problem *queue_with(const char *arrivals) {
    return test_problem("sides", "gap", test_format("arrivals=%s", arrivals));
}

static void sides_that_share_the_workload_are_compared(void **state) {
    (void)state;
    vr_problem *problems[] = {queue_with("shared"), queue_with("capped"),
                              against(queue_with("shared"), "burst=3")};
    for (size_t i = 0; i < sizeof problems / sizeof(vr_problem *); i++) {
        assert_string_equal(answer(problems[i], 0), "exact 0");
        vr_problem_free(problems[i]);
    }
}

static void no_side_chooses_its_own_workload(void **state) {
    (void)state;
    assert_refused(queue_with("own"), "own", "the ideal would choose 'in' for itself");
    assert_refused(queue_with("timed"), "timed", "the ideal would choose 'gap' for itself");
    assert_refused(queue_with("in-helper"), "in-helper", "the ideal would choose 'early'");
    assert_refused(against(queue_with("own"), "rate=2"), "own", "(--against rate=2) would choose");
    assert_refused(against(test_problem("sides", "backlog", ""), "rate=2"), "backlog",
                   "would choose 'scale'");
}

static void no_side_narrows_the_workload(void **state) {
    (void)state;
    const char *const range = "leaves out values that it has for the heuristic";
    assert_refused(against(queue_with("shared"), "burst=1"), "waiting", range);
    assert_refused(queue_with("fitting"), "own", range);
    assert_refused(against(test_problem("sides", "gap", "arrivals=picked rate=0"), "rate=1"),
                   "picked", range);
    assert_refused(against(queue_with("assumed"), "burst=1"), "assumed", "the assumption 'small'");
    assert_refused(against(queue_with("capped"), "rate=0"), "capped", "the assumption 'small'");
    assert_refused(queue_with("wished"), "wished", "'small' rules out for the ideal");
    assert_refused(queue_with("twice"), "twice", "give it the same range each time");
}

static vr_problem *coins(const char *query, const char *limit, const char *rival) {
    return against(test_problem("coins", query, test_format("limit=%s", limit)), rival);
}

/* Without the workloads that it strands the slower rival on, the gap would be 3 and not 4. */
static void a_choice_of_the_rivals_does_not_hide_a_narrowing(void **state) {
    (void)state;
    const char *const words = "a workload that it allows the heuristic, whatever the rival chooses";
    assert_refused(coins("gap", "short", "rate=1"), "short", words);
    assert_refused(coins("gap", "short", "rate=1"), "short", "in[2] = 2");
    assert_refused(coins("near", "short", "rate=1"), "short", words);
    assert_refused(coins("gap", "beyond", "rate=1"), "beyond", "'limit' rules out");
    assert_refused(coins("gap", "many", "rate=1"), "many", "may rule out");
}

static void an_assumption_that_the_rival_can_always_meet_is_kept(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"short", "rate=3", "exact 0"},  {"follows", "rate=1", "exact 4"},
        {"most", "rate=1", "exact 4"},   {"half", "rate=1", "exact 4"},
        {"inside", "rate=1", "exact 4"}, {"once", "rate=1", "exact 3"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        vr_problem *problem = coins("gap", cases[i][0], cases[i][1]);
        assert_string_equal(answer(problem, 0), cases[i][2]);
        vr_problem_free(problem);
    }
}

static void the_rivals_coverage_is_exported(void **state) {
    (void)state;
    const char *folder = test_folder("coverage");
    assert_status(VIRELAY("verify", test_source("tests/models/coins.c"), "gap", "limit=follows",
                          "--against", "rate=1", "--smt2", folder),
                  0);
    const char *const solver[] = {"z3", test_format("%s/coverage.smt2", folder), NULL};
    assert_string_equal(test_run(solver, NULL).out, "unsat\n");
}

static void coverage_is_claimed_only_with_a_proof(void **state) {
    (void)state;
    const char *const claim = "on every workload, has a run";
    const char *const model = test_source("tests/models/coins.c");
    const test_result proved = VIRELAY("verify", model, "gap", "limit=most", "--against", "rate=1");
    assert_contains(proved.out, claim);
    const test_result cut_short =
        VIRELAY("verify", model, "gap", "limit=many", "--against", "rate=1", "--timeout", "0.001");
    assert_status(cut_short, 3);
    assert_null(strstr(cut_short.out, claim));
}

static void the_program_refuses_a_rival_with_another_range(void **state) {
    (void)state;
    static const char *const commands[] = {"verify", "hunt"};
    for (int i = 0; i < 4; i++) {
        const test_result result = VIRELAY(commands[i / 2], "work-stealing", "makespan", "tasks=3",
                                           "k=9", "--against", i % 2 ? "switch-cost=0" : "k=0");
        assert_status(result, 2);
        assert_contains(result.err, i % 2 ? "the range of 'cost" : "the range of 'base-cost'");
    }
}

static void a_verdict_lists_what_it_rests_on(void **state) {
    (void)state;
    const test_result text = VIRELAY("verify", "work-stealing", "makespan", "tasks=3", "--assume",
                                     "length[0] <= 2", "--disable", "dominance,polarity");
    assert_status(text, 0);
    assert_contains(text.out, "Graham's bound");
    assert_contains(text.out, "not `interchangeable`");
    assert_null(strstr(text.out, "polarity"));
    const json_t *proof =
        test_json(VIRELAY("verify", "work-stealing", "makespan", "tasks=3", "--json").out);
    assert_string_equal(test_string(proof, "rests_on.reductions.0"), "symmetry");
    assert_string_equal(test_string(proof, "rests_on.symmetry.0"), VR_TASKS_IN_ORDER);
    assert_int_equal(json_array_size(test_member(proof, "rests_on.theorems")), 2);
    assert_true(test_number(proof, "rests_on.audited_runs") == 6);
    assert_true(test_number(proof, "rests_on.compiled_runs") > 0);
    const json_t *refutation = test_json(
        VIRELAY("verify", "work-stealing", "makespan", "tasks=3", "--at-most", "1", "--json").out);
    assert_true(json_is_false(test_member(refutation, "rests_on.unsat")));
    assert_int_equal(json_array_size(test_member(refutation, "rests_on.reductions")), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_built_in_schedules_keep_their_symmetry),
        cmocka_unit_test(harmless_uses_of_numbers_keep_symmetry),
        cmocka_unit_test(the_line_that_breaks_symmetry_is_named),
        cmocka_unit_test(a_condition_on_an_input_for_each_pair_is_checked),
        cmocka_unit_test(an_assumption_that_no_sample_meets_is_checked_and_audited),
        cmocka_unit_test(a_model_may_read_its_edges),
        cmocka_unit_test(mistakes_that_few_runs_show_are_found),
        cmocka_unit_test(sides_that_share_the_workload_are_compared),
        cmocka_unit_test(no_side_chooses_its_own_workload),
        cmocka_unit_test(no_side_narrows_the_workload),
        cmocka_unit_test(a_choice_of_the_rivals_does_not_hide_a_narrowing),
        cmocka_unit_test(an_assumption_that_the_rival_can_always_meet_is_kept),
        cmocka_unit_test(the_rivals_coverage_is_exported),
        cmocka_unit_test(coverage_is_claimed_only_with_a_proof),
        cmocka_unit_test(the_program_refuses_a_rival_with_another_range),
        cmocka_unit_test(a_verdict_lists_what_it_rests_on),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
