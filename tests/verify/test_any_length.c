/* Queries that are asked at every step, through the real program, on tests/models/endless.c. */
#include "tests/support/support.h"
#include "tests/support/verdict.h"

#include <string.h>

#define ENDLESS test_source("tests/models/endless.c")
#define VERIFY(...) VIRELAY("verify", ENDLESS, __VA_ARGS__)

static const json_t *report(test_result run, int status, const char *verdict, const char *scope) {
    assert_status(run, status);
    const json_t *json = test_json(run.out);
    assert_string_equal(test_string(json, "verdict"), verdict);
    assert_string_equal(test_string(json, "scope"), scope);
    return json;
}

static void expect(const char *query, const char *settings, const char *at_most,
                   const char *words) {
    vr_problem *problem = test_problem("endless", query, settings);
    assert_contains(test_verdict(problem, (vr_verify_options){0}, at_most), words);
    vr_problem_free(problem);
}

static void a_ratio_against_time_is_the_worst_over_all_starts(void **state) {
    (void)state;
    const json_t *json = report(VERIFY("rate", "setting=2", "--json"), 0, "exact", "long-run");
    assert_string_equal(test_string(json, "worst"), "3/50");
    assert_int_equal(test_number(json, "witness.cycle"), 50);
    expect("least-rate", "setting=2", NULL, "exact 1/25");
    expect("rate", "setting=2", "3/50", "proved");
    expect("rate", "setting=2", "1/20", "violated");
}

static void a_rival_is_compared_on_the_same_workload_or_not_at_all(void **state) {
    (void)state;
    const json_t *json = report(VERIFY("rate", "setting=5", "--against", "setting=2", "--json"), 0,
                                "exact", "long-run");
    assert_string_equal(test_string(json, "worst"), "5/2");
    report(VERIFY("rate", "--against", "setting=0", "--json"), 0, "unbounded", "long-run");
    static const char *const narrowing[] = {"system=ranges", "system=picky"};
    for (size_t i = 0; i < 2; i++) {
        const test_result run = VERIFY("rate", narrowing[i], "setting=3", "--against", "setting=1");
        assert_status(run, 2);
        assert_contains(run.err, "same workload");
    }
}

static void a_model_that_cannot_be_listed_is_refused_with_the_cause(void **state) {
    (void)state;
    expect("rate", "system=numbered", NULL, "must not call vr_step");
    assert_contains(VIRELAY("hunt", "cache", "competitive").err, "is about the long run");
    expect("ratio", "system=selfish", NULL, "same workload");
    expect("rate", "system=real", NULL, "is a real number");
    expect("rate", "system=faulty", NULL, "the clock runs out (at step 8)");
    assert_contains(VERIFY("rate", "--assume", "extra == 0").err, "--assume");
}

static void a_state_that_grows_for_ever_gets_no_verdict(void **state) {
    (void)state;
    report(VERIFY("rate", "system=stamps", "--timeout", "0.3", "--json"), 3, "unknown", "long-run");
    report(VERIFY("total", "--timeout", "0.3", "--json"), 3, "unknown", "long-run");
}

static const char *edited(const char *path, const char *from, const char *to) {
    const char *text = test_read(path);
    const char *at = strstr(text, from);
    assert_non_null(at);
    return test_write("edited.json",
                      test_format("%.*s%s%s", (int)(at - text), text, to, at + strlen(from)));
}

static void a_cycle_is_replayed_and_drawn_as_one(void **state) {
    (void)state;
    const char *trace = test_path("cycle.json");
    assert_status(VIRELAY("verify", "cache", "competitive", "frames=2", "--trace", trace), 0);
    const int cycle = (int)test_number(test_json(VIRELAY("replay", trace, "--json").out), "cycle");
    assert_contains(VIRELAY("replay", trace).out, "the cycle:");
    assert_contains(VIRELAY("plot", trace, "-o", "-").out, "a cycle from step");
    const test_result open = VIRELAY("replay", edited(trace, test_format("\"cycle\": %d", cycle),
                                                      test_format("\"cycle\": %d", cycle - 1)));
    assert_status(open, 1);
    assert_contains(open.err, "the cycle does not close");
    assert_status(VIRELAY("replay", edited(trace, "\"cycle\": ", "\"cycle\": 9")), 2);
}

/* No number stands for these values, so they could not be compared if they changed. */
static void what_only_start_sets_does_not_open_a_cycle(void **state) {
    (void)state;
    const char *model = test_write(
        "fixed.c",
        "#include <math.h>\n#include <virelay.h>\n"
        "struct vr_state { int (*next)(int), x; const char *word; double limit; long big; };\n"
        "static int next(int x) { return (x + 1) % 4; }\n"
        "static void start(vr_state *s) { *s = (vr_state){next, 0, \"a\", INFINITY, 1L << 40}; }\n"
        "static int steps(const vr_state *s) { return 4; }\n"
        "static void step(vr_state *s) {\n"
        "  if (*s->word && s->x < s->limit && s->x < s->big) s->x = s->next(s->x); }\n"
        "static vr_answer rate(const vr_state *s) { return vr_value(s->x); }\n"
        "static const vr_query queries[] = {\n"
        "  {\"rate\", VR_GREATEST, .ask = rate, .over = VR_LONG_RUN}, {0}};\n"
        "VR_MODEL(.name = \"fixed\", .queries = queries, .start = start, .steps = steps,\n"
        "  .algorithm = step);\n");
    const json_t *json = report(VIRELAY("verify", model, "rate", "--json"), 0, "exact", "long-run");
    assert_string_equal(test_string(json, "worst"), "3/2");
}

static void a_finite_invariant_is_decided_past_the_step_bound(void **state) {
    (void)state;
    const json_t *json = report(VERIFY("low", "limit=48", "--json"), 1, "violated", "first-steps");
    assert_int_equal(test_number(json, "steps"), 49);
    report(VERIFY("low", "limit=49", "--json"), 0, "proved", "any-length");
    expect("highest", "", NULL, "exact 49");
}

static void what_holds_for_a_million_steps_is_not_proved(void **state) {
    (void)state;
    expect("low", "system=real", NULL, "unknown");
    /* The first input is 0, and the step of an induction is not the first. */
    expect("low", "system=pinned", NULL, "unknown");
    const test_result run = VERIFY("low", "system=real");
    assert_contains(run.out, "Starting state: level=");
}

static void a_lemma_is_found_and_printed(void **state) {
    (void)state;
    const json_t *json =
        report(VERIFY("low", "system=bucket", "limit=4", "--json"), 0, "proved", "any-length");
    assert_contains(test_format("%s", VERIFY("low", "system=bucket", "limit=4").out),
                    "level + other <= 5");
    assert_true(json_array_size(test_member(json, "lemma")) > 0);
    expect("low", "system=bucket limit=3.99", NULL, "violated");
}

static void a_numeric_invariant_gets_its_tightest_bound_or_an_interval(void **state) {
    (void)state;
    expect("highest", "system=bucket", NULL, "exact 4");
    expect("highest", "system=stride", NULL, "exact 3");
    expect("lowest", "system=stride", NULL, "approached -2");
    expect("highest", "system=stride", "3", "proved");
    expect("highest", "system=stride", "2.9", "violated");
    const json_t *json =
        report(VERIFY("highest", "system=halving", "--json"), 3, "unknown", "any-length");
    assert_string_equal(test_string(json, "upper"), "2");
    assert_true(json_is_true(test_member(json, "replayed")));
}

static void an_invariant_may_compare_two_sides(void **state) {
    (void)state;
    expect("close", "system=real limit=0", NULL, "proved");
    expect("close", "system=halving limit=2", NULL, "proved");
    expect("close", "system=halving limit=1.5", NULL, "violated");
}

static void a_later_assumption_does_not_erase_a_violation(void **state) {
    (void)state;
    const json_t *json =
        report(VERIFY("low", "system=late", "--json"), 1, "violated", "first-steps");
    assert_int_equal(test_number(json, "steps"), 1);
    assert_status(VERIFY("low", "system=late", "--assume", "rise[*] <= 1.5"), 1);
    assert_status(VIRELAY("hunt", ENDLESS, "low", "system=late", "--runs", "50"), 1);
    expect("highest", "system=late", "2.5", "violated");
    expect("low", "system=late limit=3", NULL, "vacuous");
}

static void carry_makes_no_difference_to_that(void **state) {
    (void)state;
    assert_status(VIRELAY("verify", test_shared("cases/wrong/late1.c"), "inv"), 1);
    assert_status(VIRELAY("verify", test_shared("cases/wrong/late2.c"), "inv"), 1);
}

static void an_assumption_in_done_comes_later_too(void **state) {
    (void)state;
    const char *model = test_write(
        "ending.c",
        "#include <virelay.h>\nstruct vr_state { double x; };\n"
        "static void start(vr_state *s) {}\nstatic int steps(const vr_state *s) { return 1; }\n"
        "static void step(vr_state *s) { s->x = vr_choose(vr_name(\"x\"), 1, 1000); }\n"
        "static bool done(const vr_state *s) { vr_assume(\"a\", s->x < 999.9); return s->x; }\n"
        "static vr_answer low(const vr_state *s) { return vr_claim(s->x < 999.9); }\n"
        "static const vr_query queries[] = {{\"low\", VR_INVARIANT, .ask = low}, {0}};\n"
        "static const vr_assumption assumptions[] = {{\"a\"}, {0}};\n"
        "VR_MODEL(.name = \"ending\", .queries = queries, .assumptions = assumptions,\n"
        "  .start = start, .steps = steps, .done = done, .algorithm = step);\n");
    assert_status(VIRELAY("verify", model, "low"), 1);
}

static void a_file_is_refused_whether_or_not_the_states_are_finite(void **state) {
    (void)state;
    const char *file = test_write("load.csv", "load\n0\n1\n0\n1\n");
    assert_contains(VERIFY("low", "system=real", "--workload", file).err, "takes no file");
    assert_contains(VERIFY("low", "system=ranges", "--workload", file).err, "takes no file");
}

static void the_examples_need_no_lemma(void **state) {
    (void)state;
    report(VIRELAY("verify", test_source("examples/deficit-round-robin.c"), "fair", "--json"), 0,
           "proved", "any-length");
    const char *eevdf = test_source("examples/eevdf.c");
    report(VIRELAY("verify", eevdf, "lag-bound", "tasks=2", "--json"), 0, "proved", "any-length");
    const test_result run =
        VIRELAY("verify", eevdf, "lag-bound", "tasks=2", "steps=1", "--disable", "lemmas");
    assert_status(run, 3);
    assert_contains(run.out, "Starting state: ");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_ratio_against_time_is_the_worst_over_all_starts),
        cmocka_unit_test(a_rival_is_compared_on_the_same_workload_or_not_at_all),
        cmocka_unit_test(a_model_that_cannot_be_listed_is_refused_with_the_cause),
        cmocka_unit_test(a_state_that_grows_for_ever_gets_no_verdict),
        cmocka_unit_test(a_cycle_is_replayed_and_drawn_as_one),
        cmocka_unit_test(what_only_start_sets_does_not_open_a_cycle),
        cmocka_unit_test(a_finite_invariant_is_decided_past_the_step_bound),
        cmocka_unit_test(what_holds_for_a_million_steps_is_not_proved),
        cmocka_unit_test(a_lemma_is_found_and_printed),
        cmocka_unit_test(a_numeric_invariant_gets_its_tightest_bound_or_an_interval),
        cmocka_unit_test(an_invariant_may_compare_two_sides),
        cmocka_unit_test(a_later_assumption_does_not_erase_a_violation),
        cmocka_unit_test(carry_makes_no_difference_to_that),
        cmocka_unit_test(an_assumption_in_done_comes_later_too),
        cmocka_unit_test(a_file_is_refused_whether_or_not_the_states_are_finite),
        cmocka_unit_test(the_examples_need_no_lemma),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
