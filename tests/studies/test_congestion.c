/* The congestion model's verdicts, as docs/models/congestion.md gives them. */
#include "tests/support/agreement.h"
#include "tests/support/support.h"
#include "tests/support/verdict.h"

#include <stdlib.h>

/* The verifier replays every witness, and checks every proof for vacuity. */
static const char *verdict(const char *query, const char *settings) {
    vr_problem *problem = test_problem("congestion", query, settings);
    const char *words = test_verdict(problem, (vr_verify_options){.jobs = 1}, NULL);
    vr_problem_free(problem);
    return words;
}

#define assert_verdict(query, settings, words) assert_string_equal(verdict(query, settings), words)
#define VERIFY(...) VIRELAY("verify", __VA_ARGS__, "--jobs", "1", "--json")

static void the_examples_have_ccacs_verdicts(void **state) {
    (void)state;
    assert_verdict("bbr-never-starves", "", "violated");
    assert_verdict("copa-never-starves", "", "proved");
    assert_verdict("copa-never-starves", "compose=yes", "violated");
    assert_verdict("aimd-never-bursts", "", "violated");
    assert_verdict("served", "sender=copa compose=no periodic=2", "approached 5");
}

static void the_quick_lemmas_hold(void **state) {
    (void)state;
    assert_verdict("aimd-window-falls", "", "proved");
    assert_verdict("aimd-not-always-early", "buffer=1.9", "proved");
    assert_verdict("aimd-never-loses-early", "buffer=1.9 steps=6", "proved");
    assert_verdict("copa-window-falls", "", "proved");
    assert_verdict("copa-queue-drains", "", "proved");
    assert_verdict("copa-steady", "", "proved");
}

static void two_copa_lemmas_fail_once_the_window_may_stand_still(void **state) {
    (void)state;
    assert_verdict("copa-window-falls", "rules=repaired", "violated");
    assert_verdict("copa-steady", "rules=repaired", "violated");
}

static void ccac_discards_a_legal_run_by_its_delays(void **state) {
    (void)state;
    for (int repaired = 0; repaired <= 1; repaired++)
        assert_status(VERIFY("congestion", "served", "sender=copa", "start=empty", "steps=3",
                             repaired ? "rules=repaired" : "rules=ccac", "--assume", "sent[1] == 2",
                             "--assume", "served[1] == 1", "--assume", "served[2] == 2"),
                      repaired ? 0 : 4);
}

static void aimd_is_steady_from_time_six_for_ever(void **state) {
    (void)state;
    assert_verdict("aimd-steady", "steps=6", "violated");
    /* Too short a memory lets a loss go undetected, and too short an induction proves nothing. */
    assert_verdict("aimd-steady-forever", "lookback=4", "violated");
    assert_verdict("aimd-steady-forever", "steps=4", "unknown");
    const test_result result = VERIFY("congestion", "aimd-steady-forever");
    assert_status(result, 0);
    assert_string_equal(test_string(test_json(result.out), "scope"), "any-length");
}

/* These values agree with a direct SMT-LIB statement of CCAC's constraints. */
static void worst_cases_away_from_the_defaults(void **state) {
    (void)state;
    const char *jittery = "sender=const steps=6 jitter=2 buffer=1/2 window=3 start=empty";
    assert_contains(verdict("served", jittery), " 1/2");
    assert_contains(verdict("queue", jittery), " 5/2");
    assert_contains(verdict("loss", jittery), " 25/2");
    assert_contains(verdict("loss", "steps=6 buffer=1 segment=1/4 window=3 start=empty"), " 35/8");
    assert_contains(verdict("loss", "sender=bbr steps=6 buffer=1 window=2 start=empty"), " 41/10");
    assert_contains(verdict("loss", "sender=copa steps=7 rtt=2 buffer=2 compose=no segment=1/2 "
                                    "window=3 start=lossless"),
                    " 9/4");
}

static void a_condition_can_bound_the_first_window(void **state) {
    (void)state;
    const test_result result = VERIFY("congestion", "queue", "start=empty", "steps=5",
                                      "segment=1/4", "--assume", "window[0] <= 1");
    assert_status(result, 0);
    assert_string_equal(test_string(test_json(result.out), "worst"), "11/6");
}

/* A window of 3/2 takes 3/200 to send, may be served at time 5/2, and is acknowledged 1 later. */
static void events_give_the_exact_round_trip(void **state) {
    (void)state;
    assert_verdict("delay", "sender=const window=3/2 start=empty steps=5", "exact 4");
    assert_verdict("delay", "sender=const window=3/2 start=empty steps=4 time=events",
                   "approached 697/200");
    const test_result aligned =
        VERIFY("congestion", "delay", "sender=const", "window=3/2", "start=empty", "steps=4",
               "time=events", "events=2", "--with", "aligned");
    assert_string_equal(test_string(test_json(aligned.out), "worst"), "3");
}

static void the_engines_agree_on_every_sender(void **state) {
    (void)state;
    static const char *const settings[] = {
        "sender=const paced=yes rtt=2 jitter=2 buffer=1",
        "sender=aimd buffer=1/2 timeouts=undetected compose=no",
        "sender=aimd buffer=1 lookback=2 rules=repaired",
        "sender=aimd buffer=1 time=events events=2",
        "sender=bbr rtt=2 jitter=0",
        "sender=copa rules=repaired",
    };
    for (size_t i = 0; i < sizeof settings / sizeof *settings; i++) {
        vr_problem *problem =
            test_problem("congestion", "queue", test_format("steps=6 %s", settings[i]));
        test_tally tally = {0};
        vr_error error;
        assert_ok(test_engines_agree(problem, 0, i, 8, &tally, &error), &error);
        assert_true(tally.pinned > 0);
        vr_problem_free(problem);
    }
}

static void long_runs_are_sampled_and_keep_to_the_path(void **state) {
    (void)state;
    static const char *const senders[] = {"const", "aimd", "bbr", "copa"};
    for (size_t i = 0; i < sizeof senders / sizeof *senders; i++) {
        const test_result result =
            VIRELAY("simulate", "congestion", test_format("sender=%s", senders[i]), "steps=100",
                    "buffer=1", "start=empty", "rules=repaired", "--runs", "20", "--json");
        assert_status(result, 0);
        const json_t *report = test_json(result.out);
        assert_true(test_number(report, "runs") == 20 && test_number(report, "rejected") < 100);
        assert_true(test_number(report, "metrics.queue.max") <= 2 + 1e-9);
        assert_true(test_number(report, "metrics.served.max") <= 100 + 1e-9);
        assert_true(test_number(report, "metrics.served.min") > 0);
    }
}

static void settings_that_make_no_sense_are_refused(void **state) {
    (void)state;
    assert_contains(verdict("served", "sender=bbr time=events"), "use time=grid");
    assert_contains(verdict("served", "sender=copa time=events"), "needs time=grid");
    assert_contains(verdict("served", "paced=yes time=events"), "use time=grid");
    assert_contains(verdict("served", "sender=copa jitter=2"), "jitter=1");
    assert_contains(verdict("served", "overflow=1"), "needs a buffer");
    assert_contains(verdict("served", "periodic=10"), "less than steps");
    assert_contains(verdict("aimd-steady", "buffer=inf"), "needs a buffer");
    assert_contains(verdict("aimd-steady", "lookback=3"), "lookback=all");
    assert_contains(verdict("aimd-steady-forever", "lookback=all"), "set lookback");
    assert_contains(verdict("aimd-steady-forever", "sender=bbr"), "sender=aimd");
}

static void a_users_sender_reuses_the_path_and_queries(void **state) {
    (void)state;
    assert_int_equal(setenv("XDG_CACHE_HOME", test_folder("cache"), 1), 0);
    const char *example = test_source("examples/delivery-window.c");
    assert_status(VERIFY(example, "never-starves"), 0);
    assert_status(VERIFY(example, "never-starves", "span=1"), 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_examples_have_ccacs_verdicts),
        cmocka_unit_test(the_quick_lemmas_hold),
        cmocka_unit_test(two_copa_lemmas_fail_once_the_window_may_stand_still),
        cmocka_unit_test(ccac_discards_a_legal_run_by_its_delays),
        cmocka_unit_test(aimd_is_steady_from_time_six_for_ever),
        cmocka_unit_test(worst_cases_away_from_the_defaults),
        cmocka_unit_test(a_condition_can_bound_the_first_window),
        cmocka_unit_test(events_give_the_exact_round_trip),
        cmocka_unit_test(the_engines_agree_on_every_sender),
        cmocka_unit_test(long_runs_are_sampled_and_keep_to_the_path),
        cmocka_unit_test(settings_that_make_no_sense_are_refused),
        cmocka_unit_test(a_users_sender_reuses_the_path_and_queries),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
