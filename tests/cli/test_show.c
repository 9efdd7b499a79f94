/* How runs and verdicts read. */
#include "shared/util/bignum.h"
#include "tests/support/support.h"

#include <stdlib.h>
#include <string.h>

static const char *walkers;

static int use_own_cache(void **state) {
    (void)state;
    walkers = test_source("tests/models/walkers.c");
    return setenv("XDG_CACHE_HOME", test_folder("cache"), 1);
}

/* What `replay` prints of the run that a simulation with these arguments saves. */
#define SHOWN(option, model, ...)                                                                  \
    shown(                                                                                         \
        VIRELAY("simulate", model, "--runs", "1", "--trace", test_path("run.json"), __VA_ARGS__),  \
        model, option)

static const char *shown(test_result simulated, const char *model, const char *option) {
    assert_status(simulated, 0);
    const test_result result = VIRELAY("replay", test_path("run.json"), "--model", model, option);
    assert_status(result, 0);
    return result.out;
}

static void a_schedule_is_drawn_to_scale(void **state) {
    (void)state;
    const char *file =
        test_write("chain.csv", "task,length,parents\nfetch,3,\nbuild,9/2,fetch\ntest,10,build\n");
    const char *text =
        SHOWN(NULL, "work-stealing", "cpus=1", "switch-cost=1/2", "--workload", file);
    assert_contains(text, "  task  name   length  label  after\n"
                          "     0  fetch       3      0\n"
                          "     1  build     9/2      1  0\n");
    static const char bars[] =
        "  cpu 0    ~~[0=========]~~[1===============]~~[2=====================================]\n";
    assert_contains(text, test_format("Heuristic\n%s\nIdeal\n%s", bars, bars));
    assert_contains(text, "  time     0       2       4       6       8       10      12");
    assert_contains(text, "~~ switching");
    assert_contains(text, "     1  |    0    7/2     1/2  17/2  |    0    7/2     1/2  17/2\n");
}

static void a_tiny_task_still_has_a_bar(void **state) {
    (void)state;
    const char *file = test_write("tiny.csv", "task,length,parents\na,0,\nb,1,a\nc,10000,b\n");
    assert_contains(SHOWN(NULL, "work-stealing", "cpus=1", "--workload", file),
                    "cpu 0    0]1][2===");
}

static void blocking_is_drawn_off_the_cpu(void **state) {
    (void)state;
    const char *text = SHOWN(NULL, "srpt", "tasks=2", "alpha=20");
    assert_contains(text, "task  length by step  block by step\n");
    assert_contains(text, "\n  blocked  ");
    assert_contains(text, "(0.0..");
    assert_contains(text, "[task.stage==] runs   (..) blocked");
}

static void long_runs_are_abbreviated(void **state) {
    (void)state;
    const char *text = SHOWN(NULL, "work-stealing", "cpus=20", "tasks=500");
    assert_contains(text, "... 464 more (--full prints them)\n   488 ");
    assert_contains(text, "... 4 more CPUs");
    assert_contains(text, "Numbers are rounded");
    assert_true(strlen(text) < 10000);
    const char *full = SHOWN("--full", "work-stealing", "cpus=20", "tasks=500");
    assert_contains(full, "\n   250 ");
    assert_contains(full, "\n  cpu 19");
    assert_null(strstr(full, "Numbers are rounded"));
}

static void steps_are_a_table_of_the_views(void **state) {
    (void)state;
    const test_result result = VIRELAY("verify", walkers, "most");
    assert_status(result, 0);
    assert_contains(result.out, "the worst case is exactly 3, attained");
    assert_contains(result.out, "runs of 3 steps");
    assert_contains(result.out, "without     small");
    assert_contains(result.out, "Workload: draw=1\n");
    assert_contains(result.out, "  step  total  cpu (a is task 0)  mood\n"
                                "     0      1  (a b | | c |)      calm\n"
                                "     1      2  (b | a | c |)      busy\n"
                                "     2      3  (b | | a c |)      calm\n");
    assert_contains(result.out, "  step 1  task 0 goes to cpu 1\n");
}

static void an_induction_shows_its_starting_state(void **state) {
    (void)state;
    const char *text =
        VIRELAY("verify", test_source("tests/models/counter.c"), "limited", "limit=1000").out;
    assert_contains(text, "possibly unreachable");
    assert_contains(text, "\nStarting state: count=");
    assert_contains(text, "  Query      the claim fails\n");
}

static void each_verdict_has_its_words_and_status(void **state) {
    (void)state;
    const struct {
        test_result result;
        int status;
        const char *words;
    } cases[] = {
        {VIRELAY("verify", walkers, "least"), 0, "exactly 1/4 (0.25), attained"},
        {VIRELAY("verify", walkers, "least", "--at-least", "1/5"), 0, "is never below 1/5"},
        {VIRELAY("verify", walkers, "least", "--at-most", "1/2"), 0, "worst case is at most 1/2"},
        {VIRELAY("verify", walkers, "modest"), 0, "proved: the claim holds"},
        {VIRELAY("verify", walkers, "modest", "--without", "small"), 1, "the claim fails"},
        {VIRELAY("verify", walkers, "below-two", "--with", "small"), 0, "assuming    small"},
        {VIRELAY("verify", walkers, "modest", "keep=-1"), 4, "vacuous: no run meets"},
        {VIRELAY("verify", walkers, "short-of-one"), 0, "exactly 1, approached, not attained"},
        {VIRELAY("verify", walkers, "endless"), 0, "unbounded: the value can be as high"},
        {VIRELAY("simulate", walkers, "--query", "modest"), 0, "samples, which broke 'small'"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_status(cases[i].result, cases[i].status);
        assert_contains(cases[i].result.out, cases[i].words);
    }
    assert_contains(VIRELAY("verify", walkers, "modest", "--at-most", "1").err, "takes no bound");
    const test_result none = VIRELAY("simulate", walkers, "--with", "small", "keep=-1");
    assert_status(none, 4);
    assert_contains(none.err, "broke 'small'");
}

static void a_counterexample_leads_with_what_went_wrong(void **state) {
    (void)state;
    const char *text =
        VIRELAY("verify", test_source("tests/models/counter.c"), "limited", "limit=2").out;
    assert_contains(text, "counter.c:");
    assert_contains(text, " fails after step 2.\n  Heuristic  count=3\n");
    text = VIRELAY("verify", "preemptive", "deadlines", "policy=srpt").out;
    assert_contains(text, "missed=1 max-lateness=1\n  Ideal");
    assert_contains(text, "The two schedules first differ at time ");
    assert_contains(text, "\n  Ideal      starts task ");
}

static void the_ideal_follows_the_heuristic_for_as_long_as_it_can(void **state) {
    (void)state;
    const char *text =
        VIRELAY("verify", test_source("examples/bin-packing.c"), "bins", "items=4").out;
    assert_contains(text, "gives 3 over 2 at the end");
    /* The first item can go into the heuristic's bin, and the second must not join it. */
    assert_contains(text, "first differ in step ");
    assert_null(strstr(text, "first differ in step 0"));
    assert_contains(text, "Ideal: after each step\n  step  bin");
}

static void a_witness_is_round_and_fails_clearly(void **state) {
    (void)state;
    const char *trace = test_path("bbr.json");
    const json_t *report = test_json(
        VIRELAY("verify", "congestion", "bbr-never-starves", "--json", "--trace", trace).out);
    mpq_t served;
    mpq_init(served);
    mpq_set_str(served, test_string(report, "witness.metrics.served"), 10);
    assert_true(mpq_cmp_ui(served, 3, 4) <= 0); /* the claim is that it reaches 1 */
    assert_true(mpz_cmp_ui(mpq_denref(served), 10000) <= 0);
    mpq_clear(served);
}

static void routine_remarks_are_folded(void **state) {
    (void)state;
    const char *trace = test_path("linux.json");
    assert_status(VIRELAY("simulate", "linux-lb", "--runs", "1", "--trace", trace), 0);
    const char *text = VIRELAY("replay", trace).out;
    assert_null(strstr(text, "balanced"));
    assert_contains(text, "routine lines are left out");
    assert_contains(VIRELAY("replay", trace, "--full").out, "balanced, as");
}

static void a_verdict_lists_the_parameters_that_matter(void **state) {
    (void)state;
    assert_contains(VIRELAY("verify", "work-stealing", "makespan", "tasks=2").out,
                    "parameters  cpus=2 tasks=2 policy=fifo k=0 c=1 switch-cost=any\n");
    assert_contains(VIRELAY("verify", "work-stealing", "makespan", "tasks=2", "--full").out,
                    "graph=layered");
    assert_null(strstr(VIRELAY("verify", "congestion", "aimd-loss-drains").out, "events="));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_schedule_is_drawn_to_scale),
        cmocka_unit_test(a_tiny_task_still_has_a_bar),
        cmocka_unit_test(blocking_is_drawn_off_the_cpu),
        cmocka_unit_test(long_runs_are_abbreviated),
        cmocka_unit_test(steps_are_a_table_of_the_views),
        cmocka_unit_test(an_induction_shows_its_starting_state),
        cmocka_unit_test(each_verdict_has_its_words_and_status),
        cmocka_unit_test(a_counterexample_leads_with_what_went_wrong),
        cmocka_unit_test(the_ideal_follows_the_heuristic_for_as_long_as_it_can),
        cmocka_unit_test(a_witness_is_round_and_fails_clearly),
        cmocka_unit_test(routine_remarks_are_folded),
        cmocka_unit_test(a_verdict_lists_the_parameters_that_matter),
    };
    return cmocka_run_group_tests(tests, use_own_cache, NULL);
}
