#include "sim/input/read.h"
#include "tests/support/support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* Each task as "name(values)<parents ", or else the error. */
static const char *described(vr_workload *workload, const vr_error *error) {
    if (!workload)
        return test_format("%s", error->message);
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    for (int task = 0; task < workload->tasks; task++) {
        fprintf(stream, "%s(", workload->names ? workload->names[task] : "");
        for (int i = 0; i < workload->column_count; i++) {
            fputs(i > 0 ? "," : "", stream);
            mpq_out_str(stream, 10, workload->columns[i].exact[task]);
        }
        fputc(')', stream);
        for (size_t i = 0; i < workload->edge_count; i++)
            if (workload->edges[i].child == task)
                fprintf(stream, "<%d", workload->edges[i].parent);
        fputc(' ', stream);
    }
    fclose(stream);
    vr_workload_free(workload);
    const char *copy = test_format("%s", text);
    free(text);
    return copy;
}

static const char *read_as(const char *name, const char *contents) {
    vr_text text;
    vr_error error;
    assert_ok(vr_text_decode(&text, name, contents, strlen(contents), &error), &error);
    const char *result = described(vr_workload_parse(&text, &error), &error);
    vr_text_clear(&text);
    return result;
}

static const char *sample(const char *name) {
    return test_read(test_source(test_format("tests/data/%s", name)));
}

#define BUILD "fetch(1/10,2) parse(3,1)<0 emit(1200,1)<0 link(5/2,0)<1<2 "
#define REST " -1 -1 1 1 -1 1 1 1 1 1 1 -1 -1\n"

static const char *const samples[][2] = {
    {"build.csv", BUILD},
    {"build.dot", BUILD},
    {"build-1.4.json", BUILD},
    {"build-1.5.json", BUILD},
    {"build.stg", "0(0) 1(7)<0 2(4)<0 3(0)<1<2 "},
    {"build-1.2.json", BUILD},
    {"history.txt", "71(90,0,4,3600,2) 72_1(86430,60,2,86400,92) 74(0,125,2048,0,125) "},
    {"batsim.json", "b(0,5/2,1,5/2) a(3,10,4,60) "},
    {"jobs.swf", "3(0,30,4,60) 1(10,11/2,2,60) 4(10,0,1,60) "},
};
enum { SAMPLES = sizeof samples / sizeof *samples };

static void reads_each_format_whatever_its_name(void **state) {
    (void)state;
    for (int i = 0; i < SAMPLES; i++) {
        assert_string_equal(read_as(samples[i][0], sample(samples[i][0])), samples[i][1]);
        assert_string_equal(read_as("unnamed", sample(samples[i][0])), samples[i][1]);
        assert_string_equal(read_as("misnamed.CSV", sample(samples[i][0])), samples[i][1]);
    }
}

static void reads_each_format_as_windows_saves_it(void **state) {
    (void)state;
    const char *script = "sed 's/$/\\r/' \"$1\" | iconv -t UTF-16 | gzip > \"$2\"";
    for (int i = 0; i < SAMPLES; i++) {
        const char *path = test_path("SAVED.GZ");
        const char *clean = test_write("clean", sample(samples[i][0]));
        assert_status(TEST_RUN("sh", "-c", script, "sh", clean, path), 0);
        vr_error error;
        assert_string_equal(described(vr_workload_read(path, &error), &error), samples[i][1]);
    }
}

static void counts_skipped_jobs_and_keeps_lines(void **state) {
    (void)state;
    vr_error error;
    vr_workload *workload = vr_workload_read(test_source("tests/data/jobs.swf"), &error);
    assert_ok(workload, &error);
    assert_int_equal(workload->skipped, 1);
    assert_int_equal(workload->lines[0], 4);
    assert_true(vr_workload_column(workload, "length", 6)->nearest[1] == 5.5);
    vr_workload_free(workload);
}

static void reads_what_people_type(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"Task;Length;Parents\né;1,5;\nb;2;é\n", "é(3/2) b(2)<0 "},
        {"My plan\n\ntask, length, parents\n# first\na, 3/2, -\nb, 1e3, a a\n",
         "a(3/2) b(1000)<0 "},
        {"task,length,parents\nx y,1,\nz,1,none\nc,1,\"x y, z\"\nd,1,x y\n",
         "x y(1) z(1) c(1)<0<1 d(1)<0 "},
        {"task,length\na,1\nb,1\nsum,3\n", "a(1) b(1) sum(3) "},
        {"digraph { node [size=1]; subgraph s { a -> b; { b -> c } } }", "a(1) b(1)<0 c(1)<1 "},
        {",parents,id,length,notes\n0,,a,1,hi\n1,a,b,2\n", "a(1) b(2)<0 "},
        {"task\tcpu\tutil\tload\nt\t0\t0.25\t-3\n", "t(0,1/4,-3) "},
        {"strict digraph { node [Weight=2]; \"a b\" -> c; \"a b\" -> c }", "a b(2) c(2)<0 "},
        {"{\"workflow\": {\"tasks\": [{\"name\": \"\\u00e9\", \"runtimeInSeconds\": "
         "0.12345678901234567891}]}}",
         "é(12345678901234567891/100000000000000000000) "},
        {"{\"workflow\": {\"tasks\": [{\"name\": \"a\", \"id\": 1, \"runtimeInSeconds\": 1},"
         "{\"name\": \"a\", \"id\": 2, \"runtimeInSeconds\": \"2\"}]}}",
         "1(1) 2(2) "},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_string_equal(read_as("w", cases[i][0]), cases[i][1]);
}

/* What is expected is all the tasks, which end with a space, or else part of an error. */
static void check_cases(const char *const (*cases)[2], size_t count) {
    for (size_t i = 0; i < count; i++)
        if (strrchr(cases[i][1], '\0')[-1] == ' ')
            assert_string_equal(read_as("w", cases[i][0]), cases[i][1]);
        else
            assert_contains(read_as("w", cases[i][0]), cases[i][1]);
}

static void reads_any_table(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"Step|Duration|Depends on\nx|3|\ny|2|x\n", "x(3) y(2)<0 "},
        {"No.,Task,ID,length,Predecessors\n7,Cut,1,3,0\n8,Sew,2,2,1.0\n", "1(7,3) 2(8,2)<0 "},
        {"task,length,successors\na,1,\"['b', 'c']\"\nb,1,[]\nc,1,\n", "a(1) b(1)<0 c(1)<0 "},
        {"| job | length |\n|---|--:|\n| a | 2 |\n", "a(2) "},
        {"Jobs | March\ntask,length\na,2\n", "a(2) "},
        {"Exported, Monday\njob,length\na,2\n", "a(2) "},
        {"job   length  arrival\na     2       0\n\"b c\"  3  1\n", "a(2,0) b c(3,1) "},
        {"Job name,length\n,2\n\x1B[1mx,3\n", "(2) (3) "},
        {"size,owner\n2,Ann\n3,Bo\n", "(2) (3) "},
        {"4,0.5\n6,2\n", "(4,1/2) (6,2) "},
        {"length\n1,5\n2\n", "(3/2) (2) "},
        {"job,length\na,1\na,2\n", "a(1) a(2) "},
        {"user,urgent\nann,yes\nbo,FALSE\nann,no\n", "(0,1) (1,0) (0,0) "},
        {"size,length\n1,2\n1,2\nTotal,4\n", "'Total' looks like a row of totals"},
        {"length,after,parents\n1,2,\n2,1,x\n", "no column has the names that 'parents' refers to"},
    };
    check_cases(cases, sizeof cases / sizeof *cases);
}

static void numbers_keys_in_order_of_first_appearance(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"/a?x=1,2\n/b c\n\"q\n/a?x=1,2\n", "(0) (1) (2) (0) "},
        {"9000000000000000000000\n7\n9000000000000000000000\n", "(0) (1) (0) "},
        {"Last night's run\npage\n7\n3\n", "(7,0) (3,1) "},
        {"# time, object\n5,x\n6,y\n", "(5,0) (6,1) "},
        {"key\nu\nv\nu\n", "(0) (1) (0) "},
        {"page\n7\n3\n7\n", "(7,0) (3,1) (7,0) "},
        {"t,obj_id\n1,ab\n2,12\n3,ab\n", "(1,0) (2,1) (3,0) "},
    };
    check_cases(cases, sizeof cases / sizeof *cases);
}

static void reads_times_onto_one_clock(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"length\n1-02:03:04\n00:00:01.25\n0\n2 days 00:00:01\n", "(93784) (5/4) (0) (172801) "},
        {"submit,due\n2024-02-28T23:59:59Z,2024-03-01\n2024-02-29 01:00:00.5+01:00,2024-03-01\n",
         "(0,86401) (3/2,86401) "},
        {"arrival,deadline\n1700000000.000001,1700000005\n1700000000,1700000001\n",
         "(1/1000000,5) (0,1) "},
        {"arrival,deadline\n100,5\n103,5\n", "(0,5) (3,5) "},
        {"arrival (s),runtime_ms\n0,1500\n", "(0,1500,3/2) "},
        {"arrival_ms,runtime_ms\n0,1500\n", "(0,1500) "},
        {"length\n10:30\n", "could be minutes and seconds or hours and minutes"},
        {"length\n00:10:30\n12\n", ":3: the length of row 2: '12' is not written like"},
        {"length\n2026-02-03\n", "looks like a date"},
        {"length\n00:61:00\n", "the length of row 1"},
    };
    check_cases(cases, sizeof cases / sizeof *cases);
}

#define SACCT "JobID|JobName|Elapsed|State"

static void reads_slurms_history(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {SACCT "|\n5|\"a|b|00:01:00|COMPLETED|\n5.0|a|00:01:00|COMPLETED|\n", "5(60) "},
        {"JobName|JobID|Elapsed|Constraints|NCPUS\n#1|5|01:00|a|b|4\nx|y|6|00:02:00||2\n",
         "5(60,4) 6(120,2) "},
        {SACCT "\n5|a|00:00:09|RUNNING\n" SACCT "\n6|a|00:00:00|FAILED\n", "6(0) "},
        {"JobIDRaw|ElapsedRaw|TimelimitRaw|AllocTRES\n5|61|2|billing=9,cpu=3,mem=1G\n",
         "5(61,3,120) "},
        {"JobID|Start|End\n5|2026-01-31T23:59:00|2026-02-01T00:01:00\n", "5(120) "},
        {"JobID,JobName,Elapsed,State\n5,\"a,b\",00:01:00,FAILED\n5.batch,b,00:01:00,FAILED\n",
         "5(60) "},
        {"Job ID|Elapsed|Time limit\n5|60|90\n5.0|60|\n", "5(60,90) "},
        {"JobID|JobName|State\n5|a|FAILED\n", "needs the run times; use sacct -a"},
        {"JobID  Elapsed  State\n------ -------- -----\n5  00:01:00  FAILED\n",
         "layout for people"},
        {SACCT "\n5|a|00:01\n", ":2: the row has 3 of the 4 fields"},
        {"JobID|Elapsed|State\n5|a|00:01:00|FAILED\n", ":2: the row has 1 field too many"},
    };
    check_cases(cases, sizeof cases / sizeof *cases);
}

/* A job of SWF with those first five fields, that status and that preceding job. */
#define JOB(start, status, after) start " -1 -1 8 -1 -1 " status " 1 1 1 1 1 " after " -1\n"

static void reads_what_archives_hold(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {JOB("1 0 0 4 2", "2", "-1") JOB("1 0 9 5 2", "3", "-1"), "1(0,9,2) "},
        {JOB("1 0 0 4 2", "2", "-1") JOB("1 0 0 7 2", "1", "-1"), "1(0,7,2) "},
        {JOB("2 8 0 4 2", "1", "1") JOB("1 9 0 5 -1", "1", "-1") JOB("3 7 0 1 1", "1", "99"),
         "3(0,1,1) 1(2,5,8) 2(1,4,2)<1 "},
        {JOB("1 0 0 -17000 2", "1", "-1") JOB("2 0 0 0 -1", "5", "-1") JOB("3 0 0 1 1", "1", "1"),
         "3(0,1,1) "},
        {"id submit wait run\n" JOB("1 0 0 4 2", "1", "-1 -1 normal"), "1(0,4,2) "},
        {"1\n0 0 0\n1 6 1\n  0 0\n2 0 1\n  1 9\n", "0(0) 1(6)<0 2(0)<1 "},
        {"digraph { root -> x; x [size=6] }", "root(0) x(6)<0 "},
        {"{\"schemaVersion\": \"1.12\", \"workflow\": {\"specification\": {\"tasks\": [{\"id\": "
         "1}]},"
         "\"execution\": {\"tasks\": [{\"id\": 1, \"runtimeInSeconds\": 6}]}}}",
         "1(6) "},
        {"<?xml version='1.0'?>\n<adag name='x'/>", "this is Pegasus's DAX (XML), which is not"},
        {"<tasks>\n<task/>\n</tasks>", "this is XML"},
        {"pegasus: '5.0'\njobs: []\n", "this is YAML"},
        {"[{\"length\": 1}]", "a JSON array is not read"},
        {"{\"length\": 1}\n{\"length\": 2}\n", "JSON Lines is not read"},
    };
    check_cases(cases, sizeof cases / sizeof *cases);
}

static void errors_name_the_file_line_and_task(void **state) {
    (void)state;
    static const char *const cases[][4] = {
        {"build.csv", "0.1,,", "0.1,link,",
         ":2: task 'link' is on a cycle: link -> fetch -> parse -> link"},
        {"build.csv", "0.1,,", "0.1,fetch,", ":3: task 'fetch' is on a cycle: fetch -> fetch"},
        {"build.csv", "3,fetch", "3,fecth",
         ":4: task 'parse' has the unknown parent 'fecth'; did you mean 'fetch'?"},
        {"build.csv", "emit,1", "parse,1", ":5: task 'parse' is repeated; it is also on line 4"},
        {"build.csv", "0.1", "-0.1", ":3: the length of task 'fetch' is negative"},
        {"build.csv", "0.1", "", ":3: task 'fetch' has no length"},
        {"build.csv", "0.1", "1e200", ":3: the length of task 'fetch' is outside the range"},
        {"build.csv", "1200", "\"1,200\"", ":5: the length of task 'emit': '1,200' is ambiguous"},
        {"build.csv", "parse emit", "parse,emit", ":2: task 'link' has a field with no heading"},
        {"build.csv", "parents", "parnets",
         ":1: no column is known as 'parnets'; did you mean 'parents'?"},
        {"build.csv", "1200,fetch,cc", "1200,fetch,cc\nTotal,1205.6,,",
         ":6: 'Total' looks like a row of totals"},
        {"build.csv", "label", "Length", ":1: the column 'length' is repeated"},
        {"build.csv", "link", "li\x1Bnk", ":2: the name 'li?nk' has a control character"},
        {"build.dot", "size=3", "size=-3", ":6: the length of task 'parse' is negative"},
        {"build.dot", "}\n", "link -> fetch }", ":3: task 'link' is on a cycle"},
        {"build.dot", "{parse emit}", "{parse emitt}", ":4: task 'emitt' has no length"},
        {"build.dot", "size=3,", "size=,", ":6: bad DOT: syntax error"},
        {"build.dot", "size=3,", "size=3e1=2,", "put it in quotes"},
        {"build.dot", "e+3\"", "e+3", ":7: a name, string or comment does not end"},
        {"build.dot", "}\n", "} digraph {}", ": expected one DOT graph, not 2"},
        {"build.dot", "}\n", "", "bad DOT: syntax error"},
        {"build.stg", "2 1 2", "2 1 9", ":5: task '3' has the unknown parent '9'"},
        {"build.stg", "2 1 2", "2 1", ":5: task '3' should have 2 predecessors, but lists 1"},
        {"build.stg", "7 1 0", "7 1 3", ":3: task '1' is on a cycle"},
        {"build.stg", "7 1 0", "-7 1 0", ":3: the length of task '1' is negative"},
        {"build.stg", " 3 0 2 1 2\n", "", ":1: 2 tasks and 2 dummies need 4 rows, not 3"},
        {"jobs.swf", "5.5", "x", ":2: the length of task '1': 'x' is not a number"},
        {"jobs.swf", "4 10", "1 10", ":6: task '1' is repeated"},
        {"jobs.swf", "4 10 0 0 1", "4 10 0", ":6: a job has 18 fields, but this line has 16"},
        {"build-1.4.json", "2.5", "-2.5", ":2: the length of task 'link' is negative"},
        {"build-1.4.json", "[\"fetch\"]", "[\"x\"]", ":4: task 'parse' has the unknown parent 'x'"},
        {"build-1.4.json", "[\"emit\"]", "[\"x\"]", ":3: task 'fetch' has the unknown child 'x'"},
        {"build-1.4.json", "[]", "[\"link\"]", ":2: task 'link' is on a cycle"},
        {"build-1.4.json", "\"fetch\", \"id", "\"parse\", \"id",
         ":2: task '4' refers to 'parse', which names several"},
        {"build-1.4.json", "1.4", "2.0", ":1: this is WfFormat 2.0"},
        {"build-1.5.json", "\"id\": \"emit\"", "\"id\": \"link\"", ":6: task 'link' is repeated"},
        {"build-1.5.json", "\"emit\", \"run", "\"x\", \"run",
         ":9: task 'x' is executed but not specified"},
        {"build-1.5.json", "\"emit\", \"run", "\"link\", \"run",
         ":9: task 'link' has a second run time"},
        {"build-1.5.json", "0.1", "null", ":4: task 'fetch' has no length"},
        {"build-1.5.json", "0.1", "NaN", ":11: expected a value, not 'NaN"},
        {"batsim.json", "\"delay\",", "\"parallel\",",
         ":5: Batsim's profile 'long' is of the type 'parallel'"},
        {"batsim.json", "\"short\"}", "\"shirt\"}", ":4: job 'b' has the unknown profile 'shirt'"},
        {"trace-version-1.json", "", "", "looks like a trace"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const char *name = cases[i][0];
        const char *text = sample(name);
        const char *found = strstr(text, cases[i][1]);
        assert_non_null(found);
        const char *message = read_as(name, test_format("%.*s%s%s", (int)(found - text), text,
                                                        cases[i][2], found + strlen(cases[i][1])));
        assert_contains(message, name);
        assert_contains(message, cases[i][3]);
        assert_string_equal(read_as("after an error", sample("build.dot")), BUILD);
    }
    assert_string_equal(read_as("w", " \n"), "w: it is empty");
    assert_string_equal(read_as("w", "task,length\n"), "w: there are no tasks");
    assert_contains(read_as("w", "1 0 0 -1 1" REST), "no tasks with a known run time");
    assert_contains(read_as("w", "digraph { { a -> b } -> ; }"), "syntax error");
    assert_contains(read_as("w", "graph { a -- b }"), "undirected");
}

/* cgraph cannot be used again once it has been stopped. */
static void refuse_in_a_process_of_its_own(const char *text, const char *cause) {
    const char *path = test_write("large.dot", text);
    const pid_t child = fork();
    if (child == 0) {
        vr_error error;
        const bool refused = !vr_workload_read(path, &error) && strstr(error.message, cause);
        _exit(refused && !vr_workload_read(test_source("tests/data/build.dot"), &error) ? 0 : 1);
    }
    int status = -1;
    waitpid(child, &status, 0);
    assert_int_equal(status, 0);
}

static void refuses_what_is_past_a_limit(void **state) {
    (void)state;
    const char *braces = memset(test_format("%50000s", ""), '{', 50000);
    const char *digits = memset(test_format("%50000s", ""), '7', 50000);
    assert_contains(read_as("w", test_format("digraph %s", braces)), "nested more than 100 deep");
    assert_contains(read_as("w", test_format("digraph { %s }", digits)), "within 16000 bytes");
    assert_contains(read_as("w", test_format("task,length\na,%s", digits)), "10000 digits");
    assert_contains(read_as("w", test_format("task,length\n%s,1", digits)), "than 1000 bytes");
    const char *attributes = "";
    for (int i = 0; i < 200; i++)
        attributes = test_format("%s a%d=1", attributes, i);
    const char *nodes = "";
    for (int i = 0; i < 400; i++)
        nodes = test_format("%s %d", nodes, i);
    refuse_in_a_process_of_its_own(
        test_format("strict digraph { node [%s]; {%s} -> {%s} }", attributes, nodes, nodes),
        "expand past the limit on memory");
}

static void survives_a_chain_that_overwhelms_cgraph(void **state) {
    (void)state;
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    fputs("digraph { node [size=1]; a", stream);
    for (int node = 0; node < 20000; node++)
        fprintf(stream, " -> %d", node);
    fputs("}", stream);
    fclose(stream);
    refuse_in_a_process_of_its_own(text, "split the chain");
    free(text);
}

static void orders_a_long_chain_that_is_listed_backwards(void **state) {
    (void)state;
    enum { TASKS = 100000 };
    const char *path = test_path("chain.csv");
    FILE *stream = fopen(path, "w");
    fputs("task,length,parents\n", stream);
    for (int task = TASKS - 1; task > 0; task--)
        fprintf(stream, "%d,1,%d\n", task, task - 1);
    fputs("0,1,\n", stream);
    fclose(stream);
    vr_error error;
    vr_workload *workload = vr_workload_read(path, &error);
    assert_ok(workload, &error);
    for (int task = 0; task < TASKS; task++)
        assert_int_equal(strtol(workload->names[task], NULL, 10), task);
    vr_workload_free(workload);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_each_format_whatever_its_name),
        cmocka_unit_test(reads_each_format_as_windows_saves_it),
        cmocka_unit_test(counts_skipped_jobs_and_keeps_lines),
        cmocka_unit_test(reads_what_people_type),
        cmocka_unit_test(reads_any_table),
        cmocka_unit_test(numbers_keys_in_order_of_first_appearance),
        cmocka_unit_test(reads_times_onto_one_clock),
        cmocka_unit_test(reads_slurms_history),
        cmocka_unit_test(reads_what_archives_hold),
        cmocka_unit_test(errors_name_the_file_line_and_task),
        cmocka_unit_test(refuses_what_is_past_a_limit),
        cmocka_unit_test(survives_a_chain_that_overwhelms_cgraph),
        cmocka_unit_test(orders_a_long_chain_that_is_listed_backwards),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
