/* The `plot` command, with the real gnuplot. */
#include "tests/support/support.h"

#include <string.h>

#define SWEEP_HEADER "virelay-sweep-1,model,verdict,worst,lower,upper,goal,settings\n"

static const char *svg_of(const char *file) {
    assert_status(VIRELAY("plot", file, "-o", test_path("out.svg")), 0);
    return test_read(test_path("out.svg"));
}

static const char *script_of(const char *file) {
    const test_result result = VIRELAY("plot", file, "--script", "-");
    assert_status(result, 0);
    return result.out;
}

static void writes_every_format(void **state) {
    (void)state;
    const char *sweep = test_source("tests/data/sweep-version-1.csv");
    static const char *const formats[][2] = {
        {"a.svg", "<?xml"}, {"a.PNG", "\x89PNG"}, {"a.pdf", "%PDF"}, {"a.txt", "30/11"}};
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        assert_status(VIRELAY("plot", sweep, "-o", test_path(formats[i][0])), 0);
        assert_contains(test_read(test_path(formats[i][0])), formats[i][1]);
    }
    assert_contains(test_read(test_path("a.svg")), "simulated p99");
    assert_string_equal(VIRELAY("plot", sweep).out, test_read(test_path("a.txt")));
    assert_string_equal(TEST_RUN("gnuplot", test_write("a.gp", script_of(sweep))).out,
                        test_read(test_path("a.svg")));
    assert_contains(VIRELAY("plot", sweep, "--x-axis", "k", "--script", "-").out, "set xlabel 'k'");
}

static void draws_each_kind_of_result(void **state) {
    (void)state;
    const char *file = test_write("kinds.csv", SWEEP_HEADER "1,m,exact,3/2,,,greatest,n=1\n"
                                                            "2,m,unknown,,2,3,greatest,n=2\n"
                                                            "3,m,unknown,,5/2,,greatest,n=3\n"
                                                            "4,m,unbounded,,,,greatest,n=inf\n"
                                                            "5,m,vacuous,,,,greatest,n=4\n");
    assert_contains(script_of(file), "set arrow from 1,2 to 1,3 heads");
    assert_contains(script_of(file), "set arrow from 2,2.5 rto");
    const char *svg = svg_of(file);
    assert_contains(svg, "not proved");
    assert_contains(svg, "\u221e");
    assert_contains(svg, "vacuous");
    svg = svg_of(test_write("grid.csv", SWEEP_HEADER "1,m,proved,,,,holds,n=1\n"
                                                     "2,m,violated,,,,holds,n=2\n"));
    assert_contains(svg, "violated");
}

static void draws_a_run_of_every_model(void **state) {
    (void)state;
    const char *trace = test_path("run.json");
    for (const vr_builds *builds = vr_builtin_models; builds->fast; builds++) {
        const vr_model *model = builds->fast;
        assert_status(VIRELAY("simulate", model->name, "--runs", "1", "--trace", trace), 0);
        assert_contains(svg_of(trace), model->views[0].title);
    }
}

static void draws_both_schedules_with_their_costs(void **state) {
    (void)state;
    const char *trace = test_path("worst.json");
    assert_status(
        VIRELAY("verify", "work-stealing", "makespan", "tasks=3", "k=9", "--trace", trace), 0);
    const char *svg = svg_of(trace);
    assert_contains(svg, "Task graph");
    assert_contains(svg, "Schedule: heuristic (ends at 21)");
    assert_contains(svg, "Schedule: ideal (ends at 11)");
    assert_contains(svg, "switching");
    assert_null(strstr(VIRELAY("plot", trace, "--view", "SCHEDULE").out, "Task graph"));
    assert_contains(VIRELAY("plot", trace, "--view", "3").err,
                    "it has 1 'Task graph', 2 'Schedule'");
    assert_status(VIRELAY("verify", "srpt", "completion", "tasks=2", "--trace", trace), 0);
    svg = svg_of(trace);
    assert_contains(svg, "0 blocked");
    assert_contains(svg, "long gaps shortened");
}

/* A trace in which each side shows `x` and `now` at two steps. */
static const char *two_sides(const char *kind, const int ours[4], const int theirs[4]) {
    const char *trace = test_path("sides.json");
    assert_status(VIRELAY("simulate", "packets", "--runs", "1", "--trace", trace), 0);
    json_t *json = test_json(test_read(trace));
    json_t *view = json_array_get(test_member(json, "views"), 0);
    json_object_update_new(
        view, json_pack("{ss ss ss ss}", "kind", kind, "title", "X", "series", "x", "time", "now"));
    json_object_set_new(json, "views", json_pack("[O]", view));
    json_t *entries = test_member(json, "entries");
    json_array_clear(entries);
    for (int i = 0; i < 8; i++)
        json_array_append_new(entries,
                              json_pack("[ss i s [] s]", "shown", i < 4 ? "heuristic" : "rival",
                                        i % 4 / 2, i % 2 ? "now" : "x",
                                        test_format("%d", (i < 4 ? ours : theirs)[i % 4])));
    assert_int_equal(json_dump_file(json, trace, 0), 0);
    return script_of(trace);
}

static int occurrences(const char *text, const char *part) {
    int count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

static void both_sides_share_their_scales(void **state) {
    (void)state;
    const int tall[] = {1, 3, 50, 5};
    const char *script = two_sides("curves", tall, (const int[]){2, 2, 1, 9});
    assert_int_equal(occurrences(script, "set xrange [2:9]"), 2);
    assert_int_equal(occurrences(script, "set yrange [-2:53.125]"), 2);
    script = two_sides("curves", tall, (const int[]){0, 2, 0, 9});
    assert_contains(script, "(0 throughout)");
    assert_int_equal(occurrences(script, "set yrange"), 1);
}

static void a_phase_lasts_as_long_as_its_step(void **state) {
    (void)state;
    const int run[] = {1, 3, 0, 5};
    assert_contains(two_sides("step-phases", run, run), "\n1.5 0 0 3 -0.4 0.4 15113984\n4 0 3 5 ");
    assert_contains(two_sides("phases", run, run), "\n4 0 3 5 -0.4 0.4 15113984\n");
}

static void draws_histograms(void **state) {
    (void)state;
    const char *file = test_write("samples.csv", "virelay-samples-1,wait,flat,none\n"
                                                 "0,1,0.25,\n1,1,0.25,\n2,4,0.25,\n");
    /* Two runs in the bin around 1, and one in that around 4. */
    assert_contains(script_of(file), "\n1 1 0.5 1.5 0 2 ");
    assert_contains(script_of(file), "\n4 0.5 3.5 4.5 0 1 ");
    assert_contains(svg_of(file), "median 0.25");
    assert_contains(script_of(test_write("wide.csv", "virelay-samples-1,t\n0,0.5\n1,900000\n")),
                    "set xtics 500000\n");
    assert_contains(VIRELAY("plot", file, "--view", "wat").err, "did you mean 'wait'");
    assert_status(VIRELAY("simulate", "srpt", "--runs", "20", "--samples", file), 0);
    assert_contains(svg_of(file), "20 simulated runs");
}

static void draws_text_as_text(void **state) {
    (void)state;
    const char *marker = test_path("ran");
    const char *const texts[][2] = {
        {"a'b\"c_d^e@f", "a'b\"c_d^e@f"},
        {"'''a''", "'''a''"},
        {test_format("'; system \"touch %s\" #", marker), "'; system"},
        {"<script>&", "&lt;script>&amp;"},
        {"%n%s\\", "%n%s\\"},
        {"`echo x`$(y)", "`echo x`$(y)"},
        {"caf\u00e9", "caf\u00e9"},
        {test_format("'`touch %s`'", marker), "'`touch"},
        {test_format("'\nsystem 'touch %s'\n#", marker), "'?system"},
    };
    const char *trace = test_path("named.json");
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        const char *cell = "";
        const char *escaped = "";
        for (const char *letter = texts[i][0]; *letter; letter++) {
            cell = test_format("%s%s%c", cell, *letter == '"' ? "\"" : "", *letter);
            escaped = test_format("%s%s%c", escaped,
                                  strchr(" \\", *letter) ? "\\"
                                  : *letter == '"'       ? "\""
                                                         : "",
                                  *letter);
        }
        /* As a tick, and then as a legend's entry. */
        const char *sweep = test_write(
            "text.csv",
            test_format(SWEEP_HEADER
                        "1,m,exact,1,,,greatest,\"p=%s n=1\"\n2,m,exact,2,,,greatest,p=q n=2\n",
                        escaped));
        for (int axis = 0; axis < 2; axis++) {
            assert_status(
                VIRELAY("plot", sweep, "--x-axis", axis ? "n" : "p", "-o", test_path("out.svg")),
                0);
            assert_contains(test_read(test_path("out.svg")), texts[i][1]);
            assert_null(strstr(test_read(test_path("out.svg")), "<script"));
        }
        assert_contains(VIRELAY("plot", sweep, "--title", texts[i][0]).out,
                        strchr(texts[i][0], '<') ? texts[i][0] : texts[i][1]);
        if (strchr(cell, '\n')) /* which no workload may have in a name */
            continue;
        const char *tasks = test_write("tasks.csv", test_format("task,length\n\"x%s\",1\n", cell));
        assert_status(VIRELAY("simulate", "work-stealing", "--workload", tasks, "--runs", "1",
                              "--trace", trace),
                      0);
        assert_contains(svg_of(trace), texts[i][1]);
    }
    assert_false(test_exists(marker));
}

static void fails_clearly_and_keeps_the_old_picture(void **state) {
    (void)state;
    const char *sweep = test_source("tests/data/sweep-version-1.csv");
    const char *old = test_write("old.svg", "old");
    const test_result result = TEST_RUN("env", "PATH=/nonexistent", test_program(), "plot", sweep,
                                        "-o", old, "--script", test_path("kept.gp"));
    assert_status(result, 2);
    assert_contains(result.err, "cannot run gnuplot");
    assert_contains(test_read(test_path("kept.gp")), "$curve0");
    assert_contains(VIRELAY("plot", test_write("x.csv", "a,b\n"), "-o", old).err, "not a trace");
    assert_contains(VIRELAY("plot", test_write("x.csv", SWEEP_HEADER), "-o", old).err,
                    "no finished points");
    assert_contains(VIRELAY("plot", sweep, "-o", test_path("a.gif")).err, "must end in");
    assert_string_equal(test_read(old), "old");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(writes_every_format),
        cmocka_unit_test(draws_each_kind_of_result),
        cmocka_unit_test(draws_a_run_of_every_model),
        cmocka_unit_test(draws_both_schedules_with_their_costs),
        cmocka_unit_test(both_sides_share_their_scales),
        cmocka_unit_test(a_phase_lasts_as_long_as_its_step),
        cmocka_unit_test(draws_histograms),
        cmocka_unit_test(draws_text_as_text),
        cmocka_unit_test(fails_clearly_and_keeps_the_old_picture),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
