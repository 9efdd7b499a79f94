/* The `hunt` command. */
#include "tests/support/support.h"

#include <gmp.h>
#include <stdlib.h>

static double lower_of(const json_t *report) {
    mpq_t lower;
    mpq_init(lower);
    assert_int_equal(mpq_set_str(lower, test_string(report, "lower"), 10), 0);
    const double nearest = mpq_get_d(lower);
    mpq_clear(lower);
    return nearest;
}

static void finds_a_known_worst_case_whatever_the_jobs(void **state) {
    (void)state;
    const char *paths[] = {test_path("one.json"), test_path("three.json")};
    for (int i = 0; i < 2; i++) {
        const test_result run =
            VIRELAY("hunt", "work-stealing", "makespan", "tasks=5", "k=9", "--runs", "20000",
                    i == 0 ? "--jobs=1" : "-j3", "--trace", paths[i], "--json");
        assert_status(run, 0);
        assert_string_equal(test_string(test_json(run.out), "lower"), "10/3");
        assert_string_equal(test_string(test_json(run.out), "verdict"), "unknown");
    }
    assert_string_equal(test_read(paths[0]), test_read(paths[1]));
}

static void a_large_result_is_a_lower_bound_that_replays(void **state) {
    (void)state;
    const char *path = test_path("large.json");
    const test_result run = VIRELAY("hunt", "work-stealing", "makespan", "tasks=30", "k=9",
                                    "--runs", "8000", "--raw", "--trace", path);
    assert_status(run, 0);
    assert_contains(run.out, "the worst case is at least");
    assert_contains(run.out, "no proof");
    assert_status(VIRELAY("replay", path), 0);
}

/* One huge task gives Graham's 3/2, and no single change leads from there to dear switching. */
static void a_large_hunt_does_as_well_as_a_small_proof(void **state) {
    (void)state;
    const test_result run = VIRELAY("hunt", "work-stealing", "makespan", "tasks=60", "k=9",
                                    "--runs", "30000", "--raw", "--json");
    assert_status(run, 0);
    assert_true(lower_of(test_json(run.out)) >= 10.0 / 3 - 1e-9);
}

static void impossible_assumptions_are_reported(void **state) {
    (void)state;
    const test_result run =
        VIRELAY("hunt", "srpt", "deadline", "tasks=2", "finished=3", "--runs", "500");
    assert_status(run, 4);
    assert_contains(run.err, "met the assumptions");
}

static void a_short_hunt_meets_a_narrow_assumption(void **state) {
    (void)state;
    assert_status(VIRELAY("hunt", "srpt", "deadline", "tasks=6", "alpha=3", "--runs", "400"), 0);
}

static void a_timeout_keeps_the_best_so_far(void **state) {
    (void)state;
    const test_result run = VIRELAY("hunt", "srpt", "completion", "tasks=8", "--runs", "1e12",
                                    "--timeout", "1", "--json");
    assert_status(run, 0);
    assert_non_null(test_string(test_json(run.out), "lower"));
}

static const char CHAIN[] =
    "#include <virelay.h>\n"
    "struct vr_state { double least; };\n"
    "static void start(vr_state *s) {\n"
    "    s->least = 1;\n"
    "    for (int i = 0; i < 30; i++) {\n"
    "        const double size = vr_choose(vr_name(\"size[item]\", i), 0, 1);\n"
    "        vr_assume(\"falling\", size < s->least);\n"
    "        s->least = size;\n"
    "    }\n"
    "}\n"
    "static int steps(const vr_state *s) { (void)s; return 1; }\n"
    "static void idle(vr_state *s) { (void)s; }\n"
    "static vr_answer least(const vr_state *s) { return vr_value(s->least); }\n"
    "static const vr_assumption assumptions[] = {{\"falling\", \"sorted\"}, {0}};\n"
    "static const vr_query queries[] = {{\"least\", VR_GREATEST, \"it\", .ask = least}, {0}};\n"
    "VR_MODEL(.name = \"chain\", .assumptions = assumptions, .queries = queries,\n"
    "         .start = start, .steps = steps, .algorithm = idle);\n";

static void a_sample_is_repaired_until_it_is_sorted(void **state) {
    (void)state;
    setenv("XDG_CACHE_HOME", test_path("cache"), 1);
    assert_status(VIRELAY("hunt", test_write("chain.c", CHAIN), "least", "--runs", "20000"), 0);
}

/* FIFO can fault more often with four frames than with three, but in no fewer than 12 requests. */
static void the_solver_finds_what_annealing_has_no_slope_to(void **state) {
    (void)state;
    setenv("XDG_CACHE_HOME", test_path("cache"), 1);
    const char *trace = test_path("anomaly.json");
    const char *model = test_source("tests/models/evictions.c");
    const test_result run = VIRELAY("hunt", model, "saved", "frames=4", "--against", "frames=3",
                                    "--raw", "--json", "--trace", trace);
    assert_status(run, 0);
    assert_string_equal(test_string(test_json(run.out), "upper"), "-1");
    assert_status(VIRELAY("replay", trace, "--model", model), 0);
}

static const char OPEN_ENDS[] =
    "#include <virelay.h>\n"
    "struct vr_state { double a, b, c; };\n"
    "static void start(vr_state *s) {\n"
    "    s->a = vr_choose_between(vr_name(\"a\"), 0, 1);\n"
    "    s->b = vr_choose_above(vr_name(\"b[item]\", 0), 0, 1);\n"
    "    s->c = vr_choose_beyond(vr_name(\"c\"), 0, VR_EXPONENTIAL, 1);\n"
    "}\n"
    "static int steps(const vr_state *s) { (void)s; return 1; }\n"
    "static void idle(vr_state *s) { (void)s; }\n"
    "static vr_answer inside(const vr_state *s) {\n"
    "    return vr_claim(s->a > 0 && s->a < 1 && s->b > 0 && s->c > 0);\n"
    "}\n"
    "static vr_answer below(const vr_state *s) { return vr_claim(s->b < 1); }\n"
    "static const vr_query queries[] = {{\"inside\", VR_HOLDS, \"it\", .ask = inside},\n"
    "    {\"below\", VR_HOLDS, \"it\", .ask = below}, {0}};\n"
    "VR_MODEL(.name = \"ends\", .queries = queries, .start = start, .steps = steps,\n"
    "         .algorithm = idle);\n";

/* A hunt makes for the ends of ranges, so it would find one that is wrongly let in. */
static void open_ranges_keep_off_their_ends(void **state) {
    (void)state;
    setenv("XDG_CACHE_HOME", test_path("cache"), 1);
    const char *model = test_write("ends.c", OPEN_ENDS);
    assert_status(VIRELAY("hunt", model, "inside", "--runs", "5000"), 3);
    assert_status(VIRELAY("hunt", model, "below", "--runs", "5000"), 1);
    const test_result run = VIRELAY("simulate", model, "--workload", test_write("b.csv", "b\n0\n"));
    assert_status(run, 2);
    assert_contains(run.err, "outside the range");
}

#define THREE_CPUS "hunt", "work-stealing", "makespan", "cpus=3", "tasks=7", "--raw", "--json"

static void the_worst_run_climbs_to_the_top_of_its_cell(void **state) {
    (void)state;
    const json_t *climbed = test_json(VIRELAY(THREE_CPUS).out);
    const char *runs = test_format("%.0f", test_number(climbed, "runs"));
    assert_true(lower_of(climbed) > 5.0 / 3 - 0.001);
    assert_true(lower_of(climbed) >= lower_of(test_json(VIRELAY(THREE_CPUS, "--runs", runs).out)));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(finds_a_known_worst_case_whatever_the_jobs),
        cmocka_unit_test(a_large_result_is_a_lower_bound_that_replays),
        cmocka_unit_test(a_large_hunt_does_as_well_as_a_small_proof),
        cmocka_unit_test(impossible_assumptions_are_reported),
        cmocka_unit_test(a_short_hunt_meets_a_narrow_assumption),
        cmocka_unit_test(a_timeout_keeps_the_best_so_far),
        cmocka_unit_test(a_sample_is_repaired_until_it_is_sorted),
        cmocka_unit_test(the_solver_finds_what_annealing_has_no_slope_to),
        cmocka_unit_test(open_ranges_keep_off_their_ends),
        cmocka_unit_test(the_worst_run_climbs_to_the_top_of_its_cell),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
