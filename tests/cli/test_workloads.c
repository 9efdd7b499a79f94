/* What becomes of a --workload file: the answer is about all of it, or says what it left out. */
#include "tests/support/support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Runs a command line, in which LIST and INPUTS are models, on a file with these contents. */
static test_result run_on(const char *contents, const char *line) {
    const char *words[24] = {test_program()};
    int count = 1;
    for (char *word = strtok(test_format("%s", line), " "); word; word = strtok(NULL, " "))
        words[count++] = strcmp(word, "LIST") == 0     ? test_source("examples/list-scheduling.c")
                         : strcmp(word, "INPUTS") == 0 ? test_path("inputs.c")
                                                       : word;
    words[count++] = "--workload";
    words[count] = test_write("file", contents);
    return test_run(words, NULL);
}

static json_t *report_on(const char *contents, const char *line) {
    const test_result result = run_on(contents, test_format("%s --json -j 1", line));
    assert_status(result, 0);
    return test_json(result.out);
}

static void expect_mean(const char *contents, const char *line, const char *metric, double mean) {
    const json_t *report = report_on(contents, test_format("simulate %s --runs 2", line));
    assert_float_equal(test_number(report, test_format("metrics.%s.mean", metric)), mean, 0);
}

static void expect_refusal(const char *contents, const char *line, const char *cause) {
    const test_result result = run_on(contents, line);
    assert_status(result, 2);
    assert_contains(result.err, cause);
}

static void expect_list(const json_t *report, const char *key, const char *expected) {
    char *text = json_dumps(test_member(report, test_format("workload.%s", key)), JSON_COMPACT);
    assert_string_equal(text, expected);
    free(text);
}

static void the_rows_set_the_size(void **state) {
    (void)state;
    const char *seven = "length\n2\n2\n2\n2\n2\n2\n40\n";
    const json_t *proof =
        report_on(seven, test_format("verify LIST makespan --trace %s", test_path("t.json")));
    assert_string_equal(test_string(proof, "worst"), "11/10");
    assert_status(VIRELAY("replay", test_path("t.json"), "--model",
                          test_source("examples/list-scheduling.c")),
                  0);
    expect_mean("length\n3\n4\n", "LIST", "work", 7);
    expect_mean(seven, "INPUTS", "sum", 52);
    const json_t *sized = report_on(seven, "simulate INPUTS");
    assert_string_equal(test_string(sized, "parameters.n"), "7");
    assert_string_equal(test_string(sized, "parameters.spare"), "4");
    assert_contains(run_on(seven, "simulate LIST tasks=3").out, "take the place of tasks=3");
    expect_refusal(seven, "simulate INPUTS n=3", "n=3, but");
    expect_mean(seven, "INPUTS n=3 --ignore rows", "sum", 6);
    /* No sample gets as far as the rows. */
    assert_string_equal(test_string(report_on(seven, "verify INPUTS sum shape=picky"), "worst"),
                        "52");
}

static void rows_are_neither_dropped_nor_invented(void **state) {
    (void)state;
    const char *two = "length\n1\n2\n";
    expect_refusal("length\n1\n2\n3\n4\n", "simulate INPUTS shape=fixed", "only 3 of the 4 rows");
    expect_refusal(two, "verify INPUTS sum shape=fixed", "reads length[2]");
    const json_t *report = report_on(two, "verify INPUTS sum shape=fixed --ignore rows");
    assert_string_equal(test_string(report, "worst"), "53");
    expect_list(report, "drawn", "[\"length[item]\"]");
    expect_refusal(two, "verify INPUTS sum --against n=3", "reads length[2]");
}

static void edges_are_not_dropped(void **state) {
    (void)state;
    const char *chain = "job,runtime,Depends on\nx,5,\ny,6,x\n";
    expect_mean(chain, "work-stealing", "makespan", 11);
    expect_refusal(chain, "simulate LIST", "1 dependency, and list-scheduling has none");
    expect_refusal(chain, "hunt srpt completion", "--ignore edges");
    expect_mean(chain, "LIST --ignore edges", "makespan", 6);
    expect_mean("job,runtime,deps\nx,5,gone\n", "LIST --ignore deps", "makespan", 5);
}

static void the_report_says_what_was_read(void **state) {
    (void)state;
    const char *table = "Elapsed,Hours,Remark,Submit Time\n00:00:07,2,caf\xE9,5\n00:00:08,3,,9\n";
    const json_t *report = report_on(table, "simulate LIST");
    expect_list(report, "columns", "{\"length\":\"Elapsed\"}");
    expect_list(report, "unread", "[\"Hours\",\"Submit Time\",\"Remark\"]");
    const char *text = run_on(table, "simulate srpt").out;
    assert_contains(text, "length from 'Elapsed', arrival from 'Submit Time'");
    assert_contains(text, "not read    Hours, Remark");
    expect_mean(table, "LIST --column length=hours", "work", 5);
    expect_mean(table, "LIST --column length=2", "work", 5);
    expect_mean(table, "srpt --ignore arrival", "response", 11);
    expect_mean(table, "srpt", "response", 9);
    const char *graph = "digraph { node [size=1]; a [weight=7]; b [weight=8] }";
    expect_list(report_on(graph, "simulate LIST"), "columns", "{\"length\":\"size\"}");
    expect_mean(graph, "LIST --column length=weight", "work", 15);
    const char *log = "; G\xF6teborg\n1 0 0 4 2 -1 -1 2 9 -1 1 1 1 1 1 1 -1 -1\n";
    expect_list(report_on(log, "simulate LIST"), "unread",
                "[\"arrival\",\"processors\",\"requested\"]");
    expect_mean(log, "LIST --column length=requested", "work", 9);
    const json_t *history =
        report_on(test_read(test_source("tests/data/history.txt")), "simulate srpt");
    assert_int_equal(test_number(history, "workload.skipped"), 2);
    assert_int_equal(test_number(history, "workload.skipped_steps"), 2);
}

static void a_column_is_never_guessed(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"task,hours\na,3\n", "", "reads none of the columns (hours), and would draw length[task]"},
        {"task\na\n", "", "it has only names, so list-scheduling would draw length[task]"},
        {"duration,runtime\n3,4\n", "", "both 'duration' and 'runtime' could be the length"},
        {"job,duration\na,3\nb,soon\n", "", "file:3: the duration of task 'b': 'soon' is not"},
        {"job,length\na,0.5\n", "", "outside the range that the model allows, which is 1 or more"},
        {"hours\n3\n", "--column length=days", "there is no column 'days'; it has hours"},
        {"hours,length\n3,4\n", "--column length", "--column takes NAME=HEADER"},
        {"length\n3\n", "--ignore lenght", "there is no column 'lenght'; it has length"},
        {"job,length\n\xE9,3\n", "", "file:2: byte 0xE9 is not UTF-8"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        expect_refusal(cases[i][0], test_format("simulate LIST %s", cases[i][1]), cases[i][2]);
    const json_t *drawn = report_on("task,hours\na,3\nb,1\n", "simulate LIST --ignore hours");
    assert_int_equal(test_number(drawn, "tasks"), 2);
    expect_list(drawn, "drawn", "[\"length[task]\"]");
    const json_t *both = report_on("duration\n2\n", "verify INPUTS sum shape=two-times");
    assert_string_equal(test_string(both, "worst"), "250");
    expect_list(both, "drawn", "[\"length[item]\"]");
    /* Only the rival reads lengths. */
    expect_mean("page,runtime\n6,3\n", "INPUTS n=1 shape=late --against shape=items", "rival-sum",
                3);
    expect_refusal("duration,x\n2,3\n", "simulate INPUTS shape=two-times --column lenght=x",
                   "has no input 'lenght'; did you mean 'length'?");
}

static void inputs_may_have_two_indices_or_none(void **state) {
    (void)state;
    const char *wide = "arrive_0,arrive[1],Arrive 2\n1,2,3\n4,5,6\n";
    const char *tall = "port,slot,arrive\n2,1,6\n0,0,1\n0,1,4\n1,0,2\n1,1,5\n2,0,3\n";
    expect_mean(wide, "INPUTS shape=matrix", "sum", 286);
    expect_mean(tall, test_format("INPUTS shape=matrix --trace %s", test_path("m.json")), "sum",
                286);
    assert_status(VIRELAY("replay", test_path("m.json"), "--model", test_path("inputs.c")), 0);
    assert_string_equal(test_string(report_on(tall, "verify INPUTS sum shape=matrix"), "worst"),
                        "286");
    const char *line = "simulate INPUTS shape=matrix";
    expect_refusal("slot,port,arrive\n0,0,1\n1,1,1\n", line, "reads arrive[0][1]");
    expect_refusal("slot,port,arrive\n0,0,1\n0,0,2\n", line, "does not read this row");
    expect_refusal("arrive1,arrive2\n1,1\n", line, "reads arrive[0][0], counting from 0");
    expect_mean("wait\n7\n", "INPUTS shape=scalar", "sum", 7);
    expect_refusal("wait\n7\n8\n", "simulate INPUTS shape=scalar", "the rows give several");
}

static void a_trace_of_requests_is_read_step_by_step(void **state) {
    (void)state;
    enum { REQUESTS = 30000 };
    expect_refusal("jitter\n1\n", "simulate INPUTS", "only if it is named with vr_step_input");
    expect_mean("x\ny\nz\ny\n", "INPUTS shape=matrix --column arrive[0]=key", "sum", 12);
    expect_mean("page\n5\n9\n5\n", "INPUTS shape=late", "sum", 19);
    char *keys = test_format("%*s", 2 * REQUESTS, "");
    for (int i = 0; i < REQUESTS; i++)
        snprintf(keys + 2 * i, 3, "%c\n", i % 3 == 0 ? 'x' : 'y');
    expect_mean(keys, "INPUTS shape=late", "sum", 2.0 * REQUESTS / 3);
}

static void a_table_may_have_any_number_of_columns(void **state) {
    (void)state;
    const char *header = "";
    const char *row = "";
    for (int i = 0; i < 2 * VR_MAX_COLUMNS; i++) {
        header = test_format("%sc%d,", header, i);
        row = test_format("%s%d,", row, i);
    }
    const char *table = test_format("%sruntime\n%s9\n", header, row);
    expect_mean(table, "LIST", "work", 9);
    expect_mean(table, "LIST --column length=c150", "work", 150);
}

static void every_point_of_a_sweep_has_all_the_rows(void **state) {
    (void)state;
    const char *table = "length\n2\n2\n2\n2\n2\n2\n40\n";
    const char *output = test_path("points.csv");
    report_on(table, test_format("sweep LIST makespan machines=2,3 -o %s", output));
    assert_contains(test_read(output), "23/20");
    assert_contains(test_read(output), "11/10");
    expect_refusal(table, test_format("sweep LIST makespan tasks=6,7 -o %s", output),
                   "tasks=6, but");
}

static void the_built_in_models_replay_logs(void **state) {
    (void)state;
    const char *log = "1 5 0 7 3 -1 -1 3 9 -1 1 1 1 1 1 1 -1 -1\n"
                      "2 505 0 7 3 -1 -1 3 9 -1 1 1 1 1 1 1 -1 -1\n";
    expect_mean(log, "work-stealing cpus=4", "makespan", 507);
    const json_t *history = report_on(test_read(test_source("tests/data/history.txt")),
                                      "simulate batch policy=easy cpus=2048");
    expect_list(history, "columns",
                "{\"length\":\"Elapsed\",\"arrival\":\"Submit\",\"width\":\"NCPUS\",\"requested\":"
                "\"Timelimit\"}");
    expect_mean("/a\n/b\n/a\n/c\n/b\n", "cache frames=2 policy=lru", "misses", 4);
}

static int write_model(void **state) {
    (void)state;
    test_write("inputs.c", test_read(test_source("tests/data/inputs.c.in")));
    return setenv("XDG_CACHE_HOME", test_folder("cache"), 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_rows_set_the_size),
        cmocka_unit_test(rows_are_neither_dropped_nor_invented),
        cmocka_unit_test(every_point_of_a_sweep_has_all_the_rows),
        cmocka_unit_test(the_built_in_models_replay_logs),
        cmocka_unit_test(edges_are_not_dropped),
        cmocka_unit_test(the_report_says_what_was_read),
        cmocka_unit_test(a_column_is_never_guessed),
        cmocka_unit_test(inputs_may_have_two_indices_or_none),
        cmocka_unit_test(a_trace_of_requests_is_read_step_by_step),
        cmocka_unit_test(a_table_may_have_any_number_of_columns),
    };
    return cmocka_run_group_tests(tests, write_model, NULL);
}
