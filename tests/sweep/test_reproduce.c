/* How claims are judged, and the `reproduce` command. */
#include "sweep/paper/judge.h"
#include "sweep/sweep.h"
#include "tests/support/support.h"

#include <math.h>
#include <string.h>

static void believes_only_what_the_bounds_show(void **state) {
    (void)state;
    static const struct {
        double lower, upper;
        const char *expected;
        vr_relation relation;
        vr_agreement agreement;
    } cases[] = {
        {1.5, 1.5, "3/2", VR_EQUALS, VR_AGREES},
        {1.5, 1.5, "1.501", VR_EQUALS, VR_DIFFERS},
        {1.5, NAN, "3/2", VR_EQUALS, VR_NOT_REACHED},
        {1.6, NAN, "3/2", VR_EQUALS, VR_DIFFERS},
        {1.5, 1.5, "1.501", VR_PLOTTED, VR_AGREES},
        {1.5, 1.5, "1.51", VR_PLOTTED, VR_DIFFERS},
        {NAN, NAN, "1", VR_PLOTTED, VR_NOT_REACHED},
        {3, NAN, "4", VR_BELOW, VR_NOT_REACHED},
        {3, 3, "4", VR_BELOW, VR_AGREES},
        {INFINITY, INFINITY, "4", VR_BELOW, VR_DIFFERS},
        {6, NAN, "6", VR_AT_LEAST, VR_AGREES},
        {5, 5, "6", VR_AT_LEAST, VR_DIFFERS},
        {3, NAN, "", VR_RISES, VR_AGREES},
        {2, 2, "", VR_RISES, VR_DIFFERS},
        {2, NAN, "", VR_RISES, VR_NOT_REACHED},
        {2, 2, "", VR_CONSTANT, VR_AGREES},
        {3, NAN, "", VR_CONSTANT, VR_DIFFERS},
        {2, NAN, "", VR_CONSTANT, VR_NOT_REACHED},
    };
    const vr_row previous = {.verdict = "exact", .lower = 2, .upper = 2};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const vr_row row = {.verdict = "unknown", .lower = cases[i].lower, .upper = cases[i].upper};
        assert_int_equal(vr_judge(cases[i].relation, cases[i].expected, &row, &previous),
                         cases[i].agreement);
    }
    static const char *const verdicts[] = {
        [VR_AGREES] = "proved", [VR_NOT_REACHED] = "vacuous", [VR_DIFFERS] = "violated"};
    for (vr_agreement agreement = VR_AGREES; agreement <= VR_DIFFERS; agreement++)
        assert_int_equal(
            vr_judge(VR_HAS_VERDICT, "proved", &(vr_row){.verdict = verdicts[agreement]}, NULL),
            agreement);
}

#define SOME_CLAIMS "reproduce", "--quick", "--only=unbounded-blocking", "--only=lead-grows"

static void writes_a_page_that_stands_alone(void **state) {
    (void)state;
    const char *folder = test_path("paper");
    const test_result result = VIRELAY(SOME_CLAIMS, "--timeout", "300", "-o", folder, "--json");
    assert_status(result, 0);
    const json_t *json = test_json(result.out);
    assert_string_equal(test_string(json, "claims.0.outcome"), "agrees");
    assert_string_equal(test_string(json, "claims.0.result"), "2, approached; 3, approached");
    assert_string_equal(test_string(json, "claims.1.outcome"), "differs");
    const char *page = test_read(test_string(json, "page"));
    assert_contains(page, "virelay sweep srpt completion alpha=inf tasks=2,3 -o ");
    assert_contains(page, "src=\"data:image/svg+xml");
    assert_null(strstr(page, "src=\"http"));
    assert_null(strstr(page, "<script"));
    assert_contains(test_read(test_string(json, "table")), "| agrees on the sizes run |");

    const test_result plain =
        TEST_RUN("env", "PATH=/nonexistent", test_program(), SOME_CLAIMS, "-o", folder);
    assert_status(plain, 0);
    assert_contains(plain.err, "gnuplot");
    assert_null(strstr(test_read(test_string(json, "page")), "<img"));
    assert_status(VIRELAY("reproduce", "--only", "astrology", "-o", folder), 2);
}

static void does_not_reach_a_claim_that_times_out(void **state) {
    (void)state;
    const test_result result = VIRELAY("reproduce", "--quick", "--only=aimd-lemmas",
                                       "--timeout=1e-9", "-o", test_path("hurried"), "--json");
    assert_status(result, 0);
    assert_string_equal(test_string(test_json(result.out), "claims.0.outcome"), "not reached");
}

/* A model's query or parameter could be renamed without its claims. */
static void every_claim_names_what_exists(void **state) {
    (void)state;
    for (const vr_paper_claim *claim = vr_paper_claims; claim->name; claim++)
        for (int i = 0; i < VR_MAX_TESTS && claim->tests[i].command; i++) {
            const vr_test *test = &claim->tests[i];
            char *rest = test_format("%s", test->command);
            const vr_builds *builds = test_model(strsep(&rest, " "));
            vr_error error = {0};
            vr_problem *problem = vr_problem_new(builds, strsep(&rest, " "), &error);
            assert_ok(problem != NULL, &error);
            const char *settings[16];
            int count = 0;
            while (rest && *rest != '-')
                settings[count++] = strsep(&rest, " ");
            vr_sweep *sweep =
                vr_sweep_new(problem, settings, count, &(vr_sweep_options){0}, &error);
            assert_ok(sweep != NULL, &error);
            int values = 1;
            for (const char *letter = test->expected; letter && *letter; letter++)
                values += *letter == ' ';
            assert_true(values == 1 || (sweep && values == sweep->count));
            vr_sweep_free(sweep);
            vr_problem_free(problem);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(believes_only_what_the_bounds_show),
        cmocka_unit_test(every_claim_names_what_exists),
        cmocka_unit_test(writes_a_page_that_stands_alone),
        cmocka_unit_test(does_not_reach_a_claim_that_times_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
