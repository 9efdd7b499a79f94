/* Conditions mean what docs/assumptions.md says, in every engine and with every speed-up. */
#include "shared/condition/condition.h"
#include "sim/simulate.h"
#include "tests/support/agreement.h"
#include "tests/support/support.h"
#include "tests/support/verdict.h"
#include "verify/formula.h"

#include <string.h>

typedef struct example {
    const char *condition, *expected;
} example;

static vr_problem *assuming(const char *model, const char *query, const char *settings,
                            const char *condition) {
    vr_problem *problem = test_problem(model, query, settings);
    vr_error error;
    assert_ok(vr_problem_assume(problem, condition, &error), &error);
    return problem;
}

static void assert_verdicts(const char *model, const char *query, const char *settings,
                            unsigned disabled, const example *examples) {
    for (; examples->condition; examples++) {
        vr_problem *problem = assuming(model, query, settings, examples->condition);
        const vr_verify_options options = {.disabled = disabled, .raw_witness = true};
        assert_string_equal(
            test_format("%s: %s", examples->condition, test_verdict(problem, options, NULL)),
            test_format("%s: %s", examples->condition, examples->expected));
        vr_problem_free(problem);
    }
}

static const char *repeated(const char *text, int times) {
    return times == 0 ? "" : test_format("%s%s", text, repeated(text, times - 1));
}

static void a_mistake_in_the_text_gets_its_column(void **state) {
    (void)state;
    const example examples[] = {
        {"", "column 1: expected a number or a name"},
        {"x <=", "column 5: expected a number or a name\n    x <=\n        ^"},
        {"x + 1", "column 6: expected a comparison"},
        {"x[0] * y <= 1", "column 6: a condition is linear"},
        {"1 / x <= 1", "column 3: a condition is linear"},
        {"x / (2 - 2) <= 1", "column 3: this divides by zero"},
        {"x[1.5] <= 1", "column 4: expected ]"},
        {"x[-1] <= 1", "column 3: expected an index"},
        {"x[3..2] <= 1", "column 3: this range is empty"},
        {"x[t=0..1] <= y[t=0..2]", "column 16: this index has a range already"},
        {"x[9999999999] <= 1", "this index is too large"},
        {"x <= 1e300 * 1e300", "this number is too large"},
        {"x[0][0][0][0][0]", "no value has so many indices"},
        {"x[a][b][c][d] or y[e]", "at most 4 named indices"},
        {"sum(x[0..t]) <= 1", "'t' ends a range"},
        {"(x <= 1) + 1 <= 2", "column 1: expected a number"},
        {"(x <= 1", "column 8: expected )"},
        {"x <= 1 & y", "column 8: expected an operator"},
        {"!x < 2", "column 4: expected an operator"},
        {"x <= 1,5", "column 7: a number has no commas"},
        {"x \u2264 \u00bd", "column 6: this character is not ASCII"},
        {"x <= 1\033[2J", "x <= 1?[2J"},
        {"1 <= 2", "names no value"},
        {test_format("%sx", repeated("(", 40)), "nested too deeply"},
        {test_format("%sx", repeated("not ", 40)), "nested too deeply"},
        {test_format("%2001s", "x"), "at most 2000 characters"},
    };
    vr_arena arena = {0};
    for (size_t i = 0; i < sizeof examples / sizeof *examples; i++) {
        vr_error error;
        assert_null(vr_condition_parse(examples[i].condition, &arena, &error));
        assert_int_equal(error.status, VR_BAD_INPUT);
        assert_contains(error.message, examples[i].expected);
    }
    vr_arena_free(&arena);
}

static void an_unknown_name_or_index_is_an_error_in_every_engine(void **state) {
    (void)state;
    static const example examples[] = {
        {"lenght[0] <= 2", "did you mean 'length'?"},
        {"basecost <= 2", "did you mean 'base-cost'?"},
        {"length <= 2", "takes 1 index; did you mean 'length[*]'?"},
        {"time <= 2", "beginning with the step"},
        {"length[3] <= 2", "is at most 2, not 3"},
        {"length[1..3] <= 2", "is at most 2, not 3"},
        {"length[i=0..2] <= length[i+1]", "column 19: index 1 of 'length' is at most 2, not 3"},
        {"edge[1][1]", "has no value at these indices"},
        {"cost[i][i] <= 1", "has no value at these indices"},
        {"label[0] == 0", "compare two labels"},
        {"label[0] <= label[1]", "compare two labels"},
        {"planned-start[0] <= 1", "there is no value"},
        {"work <= 100", "there is no value"},
    };
    for (size_t i = 0; i < sizeof examples / sizeof *examples; i++) {
        vr_problem *problem = assuming("work-stealing", NULL, "tasks=3", examples[i].condition);
        vr_error error;
        assert_null(vr_lift(problem, 0, NULL, &error));
        assert_contains(error.message, examples[i].expected);
        vr_summary summary;
        assert_false(vr_simulate(problem, &(vr_simulate_options){.runs = 1}, &summary, &error));
        assert_int_equal(error.status, VR_BAD_INPUT);
        assert_contains(error.message, examples[i].expected);
        vr_summary_clear(&summary);
        vr_problem_free(problem);
    }
}

/* The watched queue 2 waits from step 1 for as long as queues 0 and 1 have packets. */
static void indices_sums_and_logic_mean_what_they_say(void **state) {
    (void)state;
    static const example examples[] = {
        {"arrivals[*][0..1] == 0", "exact 0"},
        {"not arrivals[*][0..1]", "exact 0"},
        {"sum(arrivals[*][0..1]) <= 2", "exact 2"},
        {"sum(arrivals[*][0..1]) < 2", "exact 1"},
        {"2 * (arrived[4][0] + arrived[4][1]) / 3 <= 2", "exact 3"},
        {"-arrived[t][0] - arrived[t][1] >= -3", "exact 3"},
        {"sum(arrivals[0..t][0..1]) <= t and sent[t][0] >= 0", "exact 3"},
        {"arrived[t=0..1][0] + arrived[t][1] <= 0", "exact 2"},
        {"0 <= blocked[*][2] <= 1", "exact 1"},
        {"not (blocked[*][2] > 2 or blocked[*][2] < 0)", "exact 2"},
        {"blocked[t][2] <= 1 or t <= 3", "exact 3"},
        {"blocked[*][2] <= 1 or blocked[*][2] >= 2", "exact 1"},
        {"blocked[t+1][2] <= blocked[t][2]", "exact 0"},
        {"blocked != 4", "exact 3"},
        {"!(blocked[*][2] > 2 || blocked[*][2] < 0)", "exact 2"},
        {"!arrivals[*][0] && !arrivals[*][1] || blocked == 1", "exact 1"},
        {"\ufeff# caf\u00e9\r\n\u22122\u00d7blocked\u00a0\u2265 \u20134 # two\r\n\tand blocked "
         "\u2260 2\r\n",
         "exact 1"},
        {"1 < arrivals[0][0] < 2", "vacuous"},
        {0},
    };
    assert_verdicts("packets", "starvation", "steps=5 queues=3", 0, examples);
}

/* Three tasks on two CPUs. With symmetry, task 2 would always start last. */
static void speed_ups_change_no_answer_under_conditions(void **state) {
    (void)state;
    static const example examples[] = {
        {"length[*] <= 3/2", "exact 5/4"},
        {"length[*] <= 1.5 * length[*]", "exact 5/4"},
        {"length[0] >= 2 * length[1..2] and not edge[*][*]", "exact 3/2"},
        {"length[i] >= 2 * length[j] or i > 0 or j == 0", "exact 3/2"},
        {"length[i] >= length[i+1]", "exact 3/2"},
        {"edge[0][1] and edge[1][2] and not edge[0][2]", "exact 1"},
        {"sum(edge[*][*]) == 2 and length[*] == 1", "exact 1"},
        {"first-queue[*] == 1", "exact 3/2"},
        {"started[0] == 2 and cpu[2] == 1", "exact 3/2"},
        {0},
    };
    assert_verdicts("work-stealing", "makespan", "tasks=3", 0, examples);
    assert_verdicts("work-stealing", "makespan", "tasks=3", VR_SYMMETRY, examples);
}

static bool keeps_symmetry(const char *condition) {
    vr_problem *problem = assuming("work-stealing", "makespan", "tasks=3 k=1 c=2", condition);
    vr_error error;
    vr_formula *formula = vr_lift(problem, 0, NULL, &error);
    assert_non_null(formula);
    const bool renumbered =
        formula->symmetry.renumbers[VR_TASKS] && formula->symmetry.renumbers[VR_CPUS];
    vr_formula_free(formula);
    vr_problem_free(problem);
    return renumbered;
}

static void only_symmetric_conditions_keep_symmetry(void **state) {
    (void)state;
    assert_true(keeps_symmetry("length[*] <= 2 and base-cost >= 1/2"));
    assert_true(keeps_symmetry("cost[a][b] == cost[b][a] or label[a] != label[b]"));
    assert_true(keeps_symmetry("sum(edge[*][*]) <= 1"));
    assert_false(keeps_symmetry("length[0..1] <= 2"));
    assert_false(keeps_symmetry("length[i=0..1] <= 2"));
    assert_false(keeps_symmetry("length[i] <= i + 1"));
    assert_false(keeps_symmetry("sum(cost[0..i][i]) <= 1"));
    assert_false(keeps_symmetry("edge[a][b] or length[a] <= length[b]"));
    assert_false(keeps_symmetry("first-queue[*] == 0"));
    assert_false(keeps_symmetry("cpu[*] == 0"));
    assert_true(keeps_symmetry("start[*] <= 2"));
}

static void assert_engines_agree(const char *model, const char *query, const char *settings,
                                 const char *condition) {
    vr_problem *problem = assuming(model, query, settings, condition);
    test_tally tally = {0};
    vr_error error;
    assert_ok(test_engines_agree(problem, 0, 5, 16, &tally, &error), &error);
    assert_true(tally.pinned > 0 && tally.replayed > 0);
    vr_problem_free(problem);
}

/* Each names values that a concrete run would not otherwise have. */
static void the_engines_agree_on_what_a_run_does_not_use(void **state) {
    (void)state;
    const char *const sizes = "tasks=3 k=2 c=3";
    assert_engines_agree("work-stealing", "makespan", sizes, "sum(cost[*][*]) >= 8");
    assert_engines_agree("work-stealing", "makespan", sizes, "cost[2][0] >= 2*base-cost");
    assert_engines_agree("work-stealing", "makespan", sizes, "edge[0][2] or edge[1][2]");
    assert_engines_agree("work-stealing", "makespan", sizes, "label[0] != label[2]");
    assert_engines_agree("walkers", "most", "", "low-draw >= 1/4");
    assert_engines_agree("walkers", "most", "", "not low-draw >= 1/4 or total[1] >= 9");
}

static void a_condition_on_the_workload_comes_before_later_requirements(void **state) {
    (void)state;
    vr_problem *plain = test_problem("mistakes", "total", "mistake=requirement");
    assert_contains(test_verdict(plain, (vr_verify_options){0}, "1000"), "x is a seventh");
    vr_problem_free(plain);
    vr_problem *narrowed = assuming("mistakes", "total", "mistake=requirement", "x >= 1/2");
    assert_string_equal(test_verdict(narrowed, (vr_verify_options){0}, "1000"), "proved");
    vr_problem_free(narrowed);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_mistake_in_the_text_gets_its_column),
        cmocka_unit_test(an_unknown_name_or_index_is_an_error_in_every_engine),
        cmocka_unit_test(indices_sums_and_logic_mean_what_they_say),
        cmocka_unit_test(speed_ups_change_no_answer_under_conditions),
        cmocka_unit_test(only_symmetric_conditions_keep_symmetry),
        cmocka_unit_test(the_engines_agree_on_what_a_run_does_not_use),
        cmocka_unit_test(a_condition_on_the_workload_comes_before_later_requirements),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
