/* Full disks, closed pipes and signals. */
#include "tests/cli/signalling.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Runs a script in which "$0" is the program. */
#define SHELL(...) TEST_RUN("bash", "-c", __VA_ARGS__)

/* Far too hard to finish during a test. Its worst case is above 2. */
#define HARD_PROOF "verify", "work-stealing", "makespan", "cpus=3", "tasks=11", "k=9"

static void lost_output_is_never_a_verdict(void **state) {
    (void)state;
    static const char *const commands[] = {
        "--help", "models --json", "simulate work-stealing --runs 2",
        "verify work-stealing makespan tasks=3 --at-most 1 --json"};
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        const test_result full = SHELL("\"$0\" $1 >/dev/full", test_program(), commands[i]);
        assert_status(full, 2);
        assert_contains(full.err, "No space left on device");

        int ends[2];
        assert_int_equal(pipe(ends), 0);
        close(ends[0]);
        const test_result closed =
            SHELL("\"$0\" $1 >&$2", test_program(), commands[i], test_format("%d", ends[1]));
        close(ends[1]);
        assert_status(closed, 2);
        assert_string_equal(closed.err, "");
    }
}

/* A limit on file size fails a write halfway, as a full disk does. */
static void a_failed_write_keeps_the_old_file_and_the_result(void **state) {
    (void)state;
    const char *folder = test_folder("full");
    const char *old = test_write("full/old", "precious");
    static const char *const options[] = {"--trace", "--samples"};
    for (int i = 0; i < 2; i++) {
        const test_result result =
            SHELL("ulimit -f 2; \"$0\" simulate work-stealing tasks=50 --runs 200 $1 \"$2\"",
                  test_program(), options[i], old);
        assert_status(result, 2);
        assert_contains(result.err, test_format("cannot write %s", old));
        assert_contains(result.out, "makespan");
        assert_null(strstr(result.out, "Saved"));
        assert_string_equal(test_read(old), "precious");
        assert_int_equal(test_count_files(folder), 1);
    }
    for (int i = 0; i < 2; i++) {
        const test_result verdict = VIRELAY("verify", "work-stealing", "makespan", "tasks=3",
                                            i ? "--smt2" : "--trace", "/dev/full");
        assert_status(verdict, 2);
        assert_contains(verdict.out, "exactly 3/2");
        assert_contains(verdict.err, "cannot write /dev/full");
    }
    assert_status(SHELL("ulimit -f 1; \"$0\" new \"$1\"/mine", test_program(), folder), 2);
    assert_int_equal(test_count_files(folder), 1);
}

static void an_unwritable_folder_is_found_before_the_work(void **state) {
    (void)state;
    const char *locked = test_folder("locked");
    chmod(locked, 0500);
    const char *paths[] = {test_path("absent/x"), locked, test_path("locked/x")};
    for (int i = 0; i < (geteuid() == 0 ? 2 : 3); i++) {
        assert_contains(VIRELAY(HARD_PROOF, "--trace", paths[i]).err, "cannot write");
        const char *script = paths[i] == locked ? test_path("absent/folder/") : paths[i];
        assert_status(VIRELAY(HARD_PROOF, "--smt2", script), 2);
    }
}

static void check_unknown(test_result result, int status, const char *trace) {
    assert_status(result, status);
    const json_t *report = test_json(result.out);
    assert_string_equal(test_string(report, "verdict"), "unknown");
    assert_null(json_object_get(report, "worst"));
    assert_int_equal(test_exists(trace), json_is_true(test_member(report, "replayed")));
    if (!test_exists(trace))
        return;
    const json_t *replayed = test_json(VIRELAY("replay", trace, "--json").out);
    assert_string_equal(test_string(replayed, "metrics.answer"),
                        test_string(report, "witness.metrics.answer"));
    unlink(trace);
}

static void a_stopped_search_keeps_what_it_found(void **state) {
    (void)state;
    const char *trace = test_path("best.json");
    check_unknown(VIRELAY(HARD_PROOF, "--json", "--trace", trace, "--timeout", "0.3"), 3, trace);
    for (int i = 0; i < 2; i++) {
        const test_process search = START(HARD_PROOF, "--json", "--trace", trace);
        await_work(search, i ? 0.8 : 0.3);
        check_unknown(interrupt(search, i ? SIGINT : SIGTERM), 130, trace);
    }
}

static void a_stopped_simulation_reports_its_runs_and_writes_nothing(void **state) {
    (void)state;
    const char *folder = test_folder("stopped");
    const test_process runs = START("simulate", "work-stealing", "tasks=100", "--runs", "1e6",
                                    "--json", "--samples", test_path("stopped/samples.csv"));
    await_work(runs, 0.4);
    const test_result result = interrupt(runs, SIGINT);
    assert_status(result, 130);
    assert_true(json_is_true(test_member(test_json(result.out), "interrupted")));
    assert_int_equal(test_count_files(folder), 0);
}

/* Whatever the moment, so the machine's speed only changes which ones are tried. */
static void a_signal_at_any_moment_leaves_a_true_verdict_and_whole_files(void **state) {
    (void)state;
    for (int round = 0; round < 16; round++) {
        const char *folder = test_folder(test_format("moment-%d", round));
        const char *trace = test_format("%s/run.json", folder);
        const char *query = test_format("%s/query.smt2", folder);
        const int number = round % 2 ? SIGINT : SIGTERM;
        const test_process search = START("verify", "work-stealing", "makespan", "tasks=4", "k=9",
                                          "--json", "--trace", trace, "--smt2", query);
        poll(NULL, 0, 3 * round * round);
        const test_result result = interrupt(search, number);
        const bool not_yet_running = result.status == 128 + number && !*result.out;
        assert_true(not_yet_running || result.status == 130 || result.status == 0);
        if (*result.out && strcmp(test_string(test_json(result.out), "verdict"), "unknown") != 0)
            assert_string_equal(test_string(test_json(result.out), "worst"), "30/11");
        assert_int_equal(test_count_files(folder), test_exists(trace) + test_exists(query));
        if (test_exists(trace))
            assert_status(VIRELAY("replay", trace), 0);
        if (test_exists(query))
            assert_contains(test_read(query), "(check-sat)");
    }
}

static void a_signal_ends_a_wait_for_input(void **state) {
    (void)state;
    const char *queue = test_path("queue");
    assert_int_equal(mkfifo(queue, 0600), 0);
    for (int i = 0; i < 2; i++) {
        const test_process reader =
            i ? START("replay", queue) : START("simulate", "work-stealing", "--workload", queue);
        const int writer = open(queue, O_WRONLY | O_CLOEXEC); /* returns once it is reading */
        assert_status(interrupt(reader, SIGTERM), 130);
        close(writer);
    }
}

/* The search waits for ever to export its query, as a solver that overran its timeout would. */
static void a_search_that_ignores_its_timeout_is_cut_off(void **state) {
    (void)state;
    const char *unread = test_path("unread");
    assert_int_equal(mkfifo(unread, 0600), 0);
    const test_result result = VIRELAY("verify", "work-stealing", "makespan", "tasks=2", "--smt2",
                                       unread, "--timeout", "1", "--json");
    check_unknown(result, 3, test_path("no-trace"));
}

static void progress_appears_only_on_a_terminal(void **state) {
    (void)state;
    const char *command = test_format(
        "'%s' verify work-stealing makespan cpus=3 tasks=11 k=9 --timeout 1", test_program());
    const test_result terminal =
        TEST_RUN("env", "TERM=xterm", "script", "-qec", command, "/dev/null");
    assert_status(terminal, 3);
    assert_contains(terminal.out, " s] ");
    assert_contains(terminal.out, "\r\033[Kwork-stealing makespan: unknown");
    assert_string_equal(VIRELAY(HARD_PROOF, "--timeout", "0.5").err, "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lost_output_is_never_a_verdict),
        cmocka_unit_test(a_failed_write_keeps_the_old_file_and_the_result),
        cmocka_unit_test(an_unwritable_folder_is_found_before_the_work),
        cmocka_unit_test(a_stopped_search_keeps_what_it_found),
        cmocka_unit_test(a_stopped_simulation_reports_its_runs_and_writes_nothing),
        cmocka_unit_test(a_signal_at_any_moment_leaves_a_true_verdict_and_whole_files),
        cmocka_unit_test(a_signal_ends_a_wait_for_input),
        cmocka_unit_test(a_search_that_ignores_its_timeout_is_cut_off),
        cmocka_unit_test(progress_appears_only_on_a_terminal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
