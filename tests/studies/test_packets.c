/* The packet schedulers and their two compositions. */
#include "tests/support/support.h"

#include "sim/run.h"

#include <stdlib.h>

#define VERIFY(...) VIRELAY("verify", __VA_ARGS__, "--jobs", "1", "--json")
#define SIMULATE(...) VIRELAY("simulate", __VA_ARGS__, "--runs", "100", "--jobs", "1", "--json")

enum { MOST_STEPS = 14, VIOLATED = 1, BAD_INPUT = 2, VACUOUS = 4 };

static json_t *json_of(test_result result, int status) {
    assert_status(result, status);
    return test_json(result.out);
}

static const char *worst(test_result result) {
    const json_t *report = json_of(result, 0);
    assert_string_equal(test_string(report, "verdict"), "exact");
    assert_true(json_is_true(test_member(report, "replayed")));
    return test_string(report, "worst");
}

static void the_four_studies_have_their_worst_cases(void **state) {
    (void)state;
    static const char *const studies[][2] = {
        {"starvation", "6"}, {"lead", "3"}, {"share", "5"}, {"burst", "6"}};
    for (size_t i = 0; i < sizeof studies / sizeof *studies; i++) {
        const char *trace = test_path(test_format("%s.json", studies[i][0]));
        assert_string_equal(worst(VERIFY("packets", studies[i][0], "--trace", trace)),
                            studies[i][1]);
        assert_status(VIRELAY("replay", trace), 0);
    }
}

static void the_rfc_lists_give_no_extra_turns(void **state) {
    (void)state;
    assert_string_equal(worst(VERIFY("packets", "share", "lists=rfc")), "2");
}

static void round_robin_bounds_starvation(void **state) {
    (void)state;
    assert_string_equal(worst(VERIFY("packets", "starvation", "scheduler=round-robin")), "4");
}

static void a_lone_queue_is_the_watched_one(void **state) {
    (void)state;
    assert_string_equal(worst(VERIFY("packets", "starvation", "scheduler=token-bucket", "rate=0")),
                        "5");
}

static void the_compositions_have_counterexamples(void **state) {
    (void)state;
    const char *trace = test_path("composition.json");
    json_of(VERIFY("loom", "fairness", "--trace", trace), VIOLATED);
    const json_t *loom = json_of(VIRELAY("replay", trace, "--json"), 0);
    assert_true(strtol(test_string(loom, "metrics.lead"), NULL, 10) > 3);
    json_of(VERIFY("leaf-spine", "throughput", "--trace", trace), VIOLATED);
    const json_t *network = json_of(VIRELAY("replay", trace, "--json"), 0);
    assert_true(strtol(test_string(network, "metrics.delivered"), NULL, 10) <= 4);
}

/* The tenants alternate, and the first goes first. */
static void one_core_is_fair(void **state) {
    (void)state;
    assert_string_equal(worst(VERIFY("loom", "lead", "cores=1")), "-1");
}

static void a_lone_flow_delivers_all_but_three_steps(void **state) {
    (void)state;
    const json_t *report = json_of(SIMULATE("leaf-spine", "--query", "delivered", "busy=0"), 0);
    assert_true(test_number(report, "metrics.answer.min") == 7);
    assert_true(test_number(report, "metrics.answer.max") == 7);
}

static void a_busy_crossbar_always_finds_a_stable_matching(void **state) {
    (void)state;
    const json_t *report = json_of(SIMULATE("leaf-spine", "busy=1"), 0);
    assert_true(test_number(report, "runs") == 100 && test_number(report, "rejected") == 0);
}

/* Runs `packets` on arrivals written as a digit per step for each queue, and returns the queue
 * served in each step, or '-'. */
static const char *service_order(const char *settings, const char *const *arrivals) {
    vr_error error;
    vr_problem *problem = vr_problem_new(test_model("packets"), NULL, &error);
    assert_ok(problem && vr_problem_set_all(problem, settings, &error), &error);
    vr_record given = {0};
    vr_record run = {0};
    mpq_t count;
    mpq_init(count);
    int queues = 0;
    for (; arrivals[queues]; queues++)
        for (int step = 0; arrivals[queues][step]; step++) {
            vr_place place =
                vr_place_at(VR_CHOICE, VR_SIDE_WORKLOAD, VR_NONE, "arrivals[step][queue]", step);
            place.index[1] = queues;
            mpq_set_si(count, arrivals[queues][step] - '0', 1);
            assert_true(vr_record_put(&given, &place, count));
        }
    vr_runner *runner = vr_runner_new(&error);
    const vr_run_options options = {.given = &given, .record = &run};
    vr_outcome outcome;
    assert_ok(runner && vr_exact_run(runner, problem, &options, &outcome, &error), &error);
    char order[MOST_STEPS + 1] = "";
    for (int step = 0; arrivals[0][step]; step++) {
        order[step] = '-';
        for (int q = 0; q < queues; q++) {
            const vr_place place = vr_place_at(VR_SHOWN, VR_SIDE_HEURISTIC, step, "sent[queue]", q);
            if (mpq_sgn(vr_record_get(&run, &place)) > 0)
                order[step] = (char)('0' + q);
        }
    }
    mpq_clear(count);
    vr_record_clear(&given);
    vr_record_clear(&run);
    vr_runner_free(runner);
    vr_problem_free(problem);
    return test_format("%s", order);
}

static void each_scheduler_serves_in_its_own_order(void **state) {
    (void)state;
    const char *const arrivals[] = {"01100000", "10000000", "30000000", NULL};
    assert_string_equal(service_order("queues=3 steps=8 scheduler=fifo", arrivals), "-122200-");
    assert_string_equal(service_order("queues=3 steps=8 scheduler=priority", arrivals), "-100222-");
    assert_string_equal(service_order("queues=3 steps=8 scheduler=round-robin", arrivals),
                        "-120202-");
    assert_string_equal(service_order("queues=3 steps=8 capacity=1", arrivals), "-120----");
}

static void sparse_packets_win_turns_under_the_faulty_lists(void **state) {
    (void)state;
    const char *const busy = "11111111111111";
    const char *const arrivals[] = {busy, busy, busy, busy, "00100010101044", NULL};
    assert_string_equal(service_order("scheduler=fq-codel", arrivals), "-0123404142434");
    assert_string_equal(service_order("scheduler=fq-codel lists=rfc", arrivals), "-0123401234012");
}

static void the_rfc_lists_skip_an_empty_queue_without_idling(void **state) {
    (void)state;
    const char *const arrivals[] = {"10001000", "04000000", NULL};
    assert_string_equal(service_order("scheduler=fq-codel lists=rfc queues=2 steps=8", arrivals),
                        "-011101-");
}

static const char *sizes(test_result result) {
    const json_t *set = test_member(json_of(result, 0), "parameters");
    return test_format("%s %s %s", test_string(set, "queues"), test_string(set, "steps"),
                       test_string(set, "inflow"));
}

static void a_scheduler_brings_its_sizes_unless_they_are_given(void **state) {
    (void)state;
    assert_string_equal(sizes(SIMULATE("packets", "scheduler=priority")), "4 7 4");
    assert_string_equal(sizes(SIMULATE("packets", "scheduler=token-bucket")), "1 6 10");
    assert_string_equal(sizes(SIMULATE("packets", "steps=9", "scheduler=fq-codel")), "5 9 4");
    assert_string_equal(sizes(SIMULATE("packets", "--query", "burst", "scheduler=round-robin")),
                        "5 10 4");
}

/* With its own 14 steps, the rival would serve more. */
static void a_rival_runs_at_the_same_sizes(void **state) {
    (void)state;
    const json_t *report = json_of(SIMULATE("packets", "--query", "share", "scheduler=priority",
                                            "queues=1", "--against", "fq-codel"),
                                   0);
    assert_true(test_number(report, "metrics.answer.min") == 1);
    assert_true(test_number(report, "metrics.answer.max") == 1);
}

static void impossible_settings_are_reported(void **state) {
    (void)state;
    const test_result missing = VIRELAY("verify", "packets", "starvation", "queues=2", "watched=2");
    assert_status(missing, BAD_INPUT);
    assert_contains(missing.err, "watched=2 is not among the queues 0 to 1");
    assert_status(VERIFY("packets", "lead", "queues=1"), BAD_INPUT);
    assert_status(VERIFY("packets", "burst", "inflow=1"), VACUOUS);
}

static void a_users_scheduler_reuses_the_queries(void **state) {
    (void)state;
    setenv("XDG_CACHE_HOME", test_folder("cache"), 1);
    const char *example = test_source("examples/longest-queue.c");
    assert_string_equal(worst(VERIFY(example, "starvation", "queues=3", "steps=8")), "4");
    assert_string_equal(worst(VERIFY(example, "starvation", "queues=3", "steps=8", "patience=inf")),
                        "7");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_four_studies_have_their_worst_cases),
        cmocka_unit_test(the_rfc_lists_give_no_extra_turns),
        cmocka_unit_test(round_robin_bounds_starvation),
        cmocka_unit_test(a_lone_queue_is_the_watched_one),
        cmocka_unit_test(the_compositions_have_counterexamples),
        cmocka_unit_test(one_core_is_fair),
        cmocka_unit_test(a_lone_flow_delivers_all_but_three_steps),
        cmocka_unit_test(a_busy_crossbar_always_finds_a_stable_matching),
        cmocka_unit_test(each_scheduler_serves_in_its_own_order),
        cmocka_unit_test(sparse_packets_win_turns_under_the_faulty_lists),
        cmocka_unit_test(the_rfc_lists_skip_an_empty_queue_without_idling),
        cmocka_unit_test(a_scheduler_brings_its_sizes_unless_they_are_given),
        cmocka_unit_test(a_rival_runs_at_the_same_sizes),
        cmocka_unit_test(impossible_settings_are_reported),
        cmocka_unit_test(a_users_scheduler_reuses_the_queries),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
