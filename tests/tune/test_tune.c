/* The `tune` command, end to end. */
#include "tests/cli/signalling.h"
#include "tests/sweep/cells.h"

#include <stdlib.h>

/* Keeping a disk spinning costs 1 a second, and waking it 3. The best timeout is 3, at twice the
 * cost of foresight. */
static const char DISK[] =
    "#include <virelay.h>\n"
    "struct vr_state { double idle, after, wake, cost; };\n"
    "static void start(vr_state *s) {\n"
    "    s->after = vr_param_num(\"after\");\n"
    "    s->wake = vr_param_num(\"wake\");\n"
    "    if (s->wake == 0) vr_refuse(\"waking is never free\");\n"
    "    vr_require(s->wake != 13, \"thirteen\");\n"
    "    s->idle = vr_choose_from(vr_name(\"idle\"), 0.1, VR_EXPONENTIAL, 2);\n"
    "}\n"
    "static int steps(const vr_state *s) { (void)s; return 1; }\n"
    "static void doze(vr_state *s) {\n"
    "    s->cost = s->idle < s->after ? s->idle : s->after + s->wake;\n"
    "}\n"
    "static void foresee(vr_state *s) { s->cost = s->idle < s->wake ? s->idle : s->wake; }\n"
    "static vr_answer ratio(const vr_state *s, const vr_state *best) {\n"
    "    return vr_ratio(s->cost, best->cost);\n"
    "}\n"
    "static vr_answer cost(const vr_state *s) { return vr_value(s->cost); }\n"
    "static vr_answer idle(const vr_state *s) { return vr_value(s->idle); }\n"
    "static vr_answer cheap(const vr_state *s) { return vr_claim(s->cost <= 4); }\n"
    "static const vr_param params[] = {{\"after\", VR_NUMBER, \"1\", \"the timeout\"},\n"
    "    {\"wake\", VR_INTEGER, \"3\", \"the cost of waking\"}, {0}};\n"
    "static const vr_query queries[] = {{\"ratio\", VR_GREATEST, \"ratio\", .compare = ratio},\n"
    "    {\"cost\", VR_GREATEST, \"cost\", .ask = cost}, {\"idle\", VR_GREATEST, \"idle\", .ask = "
    "idle},\n"
    "    {\"cheap\", VR_HOLDS, \"cheap\", .ask = cheap}, {0}};\n"
    "VR_MODEL(.name = \"disk\", .params = params, .queries = queries, .start = start,\n"
    "         .steps = steps, .algorithm = doze, .ideal = foresee);\n";

static const char *disk;

#define TUNE(...) VIRELAY("tune", disk, __VA_ARGS__, "--json", "-j2")

static int write_model(void **state) {
    (void)state;
    disk = test_write("disk.c", DISK);
    setenv("TMPDIR", test_folder("temporary"), 1);
    return setenv("XDG_CACHE_HOME", test_path("cache"), 1);
}

static json_t *answer(test_result result, int status, const char *verdict) {
    assert_status(result, status);
    json_t *report = test_json(result.out);
    assert_string_equal(test_string(report, "verdict"), verdict);
    return report;
}

static void finds_the_best_with_few_proofs_and_draws_it(void **state) {
    (void)state;
    const char *csv = test_path("disk.csv");
    const char *trace = test_path("worst.json");
    const json_t *report =
        answer(TUNE("ratio", "after=0..8:1/20", "-o", csv, "--trace", trace), 0, "exact");
    assert_string_equal(test_string(report, "best.after"), "3");
    assert_string_equal(test_string(report, "worst"), "2");
    assert_int_equal(test_number(report, "candidates"), 161);
    assert_between(test_number(report, "proofs"), 1, 10);
    assert_status(VIRELAY("replay", trace, "--model", disk), 0);
    assert_contains(column_of(csv, "tuning"), "dismissed|best|dismissed");
    const test_result script = VIRELAY("plot", csv, "--script", "-");
    assert_status(script, 0);
    assert_contains(script.out, "best: 2");
    assert_contains(script.out, "best: after=3");
    assert_status(VIRELAY("plot", csv, "-o", test_path("disk.svg")), 0);
}

static void keeps_requirements_and_takes_the_worst_environment(void **state) {
    (void)state;
    const json_t *report =
        answer(TUNE("ratio", "after=1..4", "--require", "cost <= 5"), 0, "exact");
    assert_string_equal(test_string(report, "best.after"), "2");
    assert_string_equal(test_string(report, "worst"), "5/2");
    report = answer(TUNE("ratio", "after=1..4", "--over", "wake=2,4"), 0, "exact");
    assert_string_equal(test_string(report, "best.after"), "3");
    assert_string_equal(test_string(report, "worst"), "5/2");
    assert_string_equal(test_string(report, "worst_at.wake"), "2");
    report = answer(TUNE("ratio", "after=2..4", "--require", "cheap"), 1, "violated");
    assert_true(json_is_null(test_member(report, "best")));
    assert_int_equal(test_count_files(test_path("temporary")), 0);
}

static void satisfies_claims_and_bounds(void **state) {
    (void)state;
    const json_t *report = answer(TUNE("cheap", "after=1..40"), 0, "proved");
    assert_string_equal(test_string(report, "best.after"), "1");
    report = answer(TUNE("ratio", "after=1..9", "--at-most", "5/2", "--all"), 0, "proved");
    assert_int_equal(json_array_size(test_member(report, "all")), 3);
    assert_string_equal(test_string(report, "all.0.after"), "2");
    assert_string_equal(test_string(report, "all.2.after"), "4");
    answer(TUNE("ratio", "after=1..9", "--at-most", "1.99"), 1, "violated");
    answer(TUNE("idle", "after=1,2"), 0, "unbounded");
    answer(TUNE("ratio", "after=1,2", "--assume", "idle < 0"), 4, "vacuous");
    assert_contains(VIRELAY("tune", disk, "cheap", "after=0..2", "--all").out,
                    "proved for 2 of 3 candidates");
}

static void names_what_it_cannot_do(void **state) {
    (void)state;
    const json_t *report = answer(TUNE("cost", "wake=0..2"), 0, "exact");
    assert_int_equal(test_number(report, "refused"), 1);
    assert_string_equal(test_string(report, "best.wake"), "1");
    static const char *const refused[][3] = {
        {"wake=0", "after=1,2", "never free"},
        {"wake=13", "after=2", "at wake=13 after=2: "},
        {"--require=cost", "after=1", "needs a bound"},
        {"--require=cost<3", "after=1", "such as 'queue<=4'"},
        {"--require=cheap<=3", "after=1", "takes no bound"},
        {"--require=cots<=3", "after=1", "did you mean 'cost'"},
        {"--over=after=1,2", "after=3", "cannot both be tuned"},
        {"--slurm", "after=3", "needs -o"},
        {"wake=1..2000", "after=1..2000", "at most 1000000"}};
    for (size_t i = 0; i < sizeof refused / sizeof *refused; i++) {
        const test_result result = TUNE("ratio", refused[i][0], refused[i][1]);
        assert_status(result, 2);
        assert_contains(result.err, refused[i][2]);
    }
}

static void stops_in_time_and_counts_what_is_open(void **state) {
    (void)state;
    const json_t *report = answer(
        TUNE("ratio", "after=1..3000", "--at-most=1e4", "--all", "--timeout=0.5"), 3, "unknown");
    assert_true(test_number(report, "open") > 0);
    assert_string_equal(test_string(report, "reason"), "time ran out");
}

#define LONG_TUNING "tune", disk, "ratio", "after=0..8:1/20", "-j1", "--json", "-o", csv

static void resumes_after_a_kill_and_trusts_no_damaged_journal(void **state) {
    (void)state;
    const char *csv = test_path("killed.csv");
    const char *folder = test_path("killed.points");
    const test_process process = START(LONG_TUNING);
    while (TEST_RUN("sh", "-c", "ls \"$0\"/*.point", folder).status != 0)
        poll(NULL, 0, 1);
    kill(process.pid, SIGKILL);
    test_finish(process);
    const json_t *report = answer(VIRELAY(LONG_TUNING), 0, "exact");
    assert_true(test_number(report, "resumed") > 0);
    assert_string_equal(test_string(report, "best.after"), "3");
    assert_int_equal(test_number(answer(VIRELAY(LONG_TUNING), 0, "exact"), "hunts"), 0);
    assert_status(TEST_RUN("sh", "-c", "sed -i '/^60 /s/ 2$/ 9/' \"$0\"/*.tuning", folder), 0);
    report = answer(VIRELAY(LONG_TUNING), 0, "exact");
    assert_int_equal(test_number(report, "resumed"), 0);
    assert_string_equal(test_string(report, "best.after"), "3");
}

/* A part of the manual's grid, and more parameters than a figure has curves for. */
static void tunes_the_manuals_sender(void **state) {
    (void)state;
    const char *csv = test_path("acks.csv");
    const json_t *report =
        answer(VIRELAY("tune", test_source("examples/weighted-acks.c"), "utilisation",
                       "--require=queue<=5/2", "a1=0..1:1/4", "a2=0..1:1/4", "a3=0..1:1/4",
                       "base=1/4,1/2", "-o", csv, "--json"),
               0, "exact");
    assert_string_equal(test_string(report, "worst"), "717/1216");
    assert_contains(column_of(csv, "tuning"), "infeasible");
    const test_result script = VIRELAY("plot", csv, "--x-axis=a1", "--script", "-");
    assert_contains(script.out, "best: 717/1216");
    assert_null(strstr(script.out, "$curve1"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(finds_the_best_with_few_proofs_and_draws_it),
        cmocka_unit_test(keeps_requirements_and_takes_the_worst_environment),
        cmocka_unit_test(satisfies_claims_and_bounds),
        cmocka_unit_test(names_what_it_cannot_do),
        cmocka_unit_test(stops_in_time_and_counts_what_is_open),
        cmocka_unit_test(resumes_after_a_kill_and_trusts_no_damaged_journal),
        cmocka_unit_test(tunes_the_manuals_sender),
    };
    return cmocka_run_group_tests(tests, write_model, NULL);
}
