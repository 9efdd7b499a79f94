/* Runs of the Linux load balancer from given starting states, in the exact engine. */
#include "sim/input/read.h"
#include "sim/run.h"
#include "tests/support/support.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LOWER, UPPER, ROUND_MS = 4, SWEEPS = 3, CPUS = 4 };

static const char *const versions[] = {"5.5", "5.7", "5.10", "6.8"};
enum { VERSIONS = sizeof versions / sizeof *versions };

/* The choices that the next run must make, and the last run. */
static vr_record given, run;

static int forget(void **state) {
    (void)state;
    vr_record_clear(&given);
    vr_record_clear(&run);
    return 0;
}

static void give(int step, const char *name, int first, int second, int value) {
    const vr_side side = step == VR_NONE ? VR_SIDE_WORKLOAD : VR_SIDE_HEURISTIC;
    mpq_t exact;
    mpq_init(exact);
    mpq_set_si(exact, value, 1);
    assert_true(vr_record_put(
        &given, &(vr_place){VR_CHOICE, side, step, name, {first, second, VR_NONE}}, exact));
    mpq_clear(exact);
}

/* Every CPU acts in numerical order, but for the upper level in this round. */
static void give_order(int round, const int upper[CPUS]) {
    for (int sweep = 0; sweep < SWEEPS; sweep++)
        for (int turn = 0; turn < CPUS; turn++)
            give(round - 1, "actor", sweep, turn, sweep == SWEEPS - 1 ? upper[turn] : turn);
}

/* `start` names a file in the model's folder, or is rows of task,cpu,util,load. */
static const char *start_file(const char *start) {
    return strchr(start, ',')
               ? test_write("start.csv", test_format("task,cpu,util,load\n%s", start))
               : test_source(test_format("models/linux-lb/starts/%s.csv", start));
}

/* `assumptions` are names separated by spaces; a `-` switches one off. */
static void play_with(const char *start, const char *settings, const char *assumptions) {
    vr_error error;
    vr_workload *workload = vr_workload_read(start_file(start), &error);
    assert_ok(workload != NULL, &error);
    vr_problem *problem = vr_problem_new(test_model("linux-lb"), "fairness", &error);
    assert_ok(problem && vr_problem_set_all(problem, settings, &error), &error);
    problem->workload = workload;
    for (char *rest = test_format("%s", assumptions), *name; (name = strsep(&rest, " "));)
        assert_ok(vr_problem_switch(problem, name + (*name == '-'), *name != '-', &error), &error);
    vr_runner *runner = vr_runner_new(&error);
    vr_outcome outcome;
    vr_record_clear(&run);
    const vr_run_options options = {.seed = 1, .given = &given, .record = &run};
    assert_ok(runner && vr_exact_run(runner, problem, &options, &outcome, &error), &error);
    vr_runner_free(runner);
    vr_problem_free(problem);
    vr_workload_free(workload);
}

static void play(const char *start, const char *settings) {
    play_with(start, settings, "in-order");
}

static mpq_srcptr shown(int round, const char *name, int first, int second) {
    return vr_record_get(
        &run, &(vr_place){VR_SHOWN, VR_SIDE_HEURISTIC, round - 1, name, {first, second, VR_NONE}});
}

static int whole(int round, const char *name, int first, int second) {
    assert_non_null(shown(round, name, first, second));
    return (int)mpq_get_d(shown(round, name, first, second));
}

/* The tasks per CPU after a round, as in "3,1|0,1". */
static const char *queues(int round) {
    const char *text = "";
    for (int cpu = 0; shown(round, "queue", cpu, VR_NONE); cpu++)
        text = test_format("%s%s%d", text,
                           cpu == 0  ? ""
                           : cpu % 2 ? ","
                                     : "|",
                           whole(round, "queue", cpu, VR_NONE));
    return text;
}

/* The time of the first note with those words in it, or VR_NONE. */
static int first_time(const char *words) {
    for (size_t i = 0; i < run.remark_count; i++)
        if (strstr(run.remarks[i].text, words))
            return (int)strtol(run.remarks[i].text + (run.remarks[i].text[0] == '('), NULL, 10);
    return VR_NONE;
}

/* When a task first changes group. */
static int first_upper_move(void) {
    for (size_t i = 0; i < run.remark_count; i++)
        if (strstr(run.remarks[i].text, "upper level") && strstr(run.remarks[i].text, "takes task"))
            return (int)strtol(run.remarks[i].text, NULL, 10);
    return VR_NONE;
}

#define assert_ratio(text) assert_rational(vr_record_answer(&run), text)
#define assert_ratio_near(value)                                                                   \
    assert_true(fabs(mpq_get_d(vr_record_answer(&run)) - (value)) < .005)

static void v5_5_picks_a_lone_source_until_a_migration_is_forced(void **state) {
    (void)state;
    play("lone-source", "version=5.5 rounds=5");
    assert_int_equal(first_time("lower level, CPU1: balanced, as its own group is of a busier"), 2);
    assert_int_equal(first_time("CPU2: imbalance 1024 of kind UTIL, source CPU1 has one task"), 4);
    for (int round = 1; round <= 3; round++) {
        assert_string_equal(queues(round), "3,1|0,1");
        assert_int_equal(whole(round, "failures", UPPER, 2), round);
    }
    assert_int_equal(first_time("forced"), 16);
    assert_string_equal(queues(4), "3,0|1,1");
    assert_int_equal(first_time("lower level, CPU1: takes task"), 18);
    assert_string_equal(queues(5), "2,1|1,1");
    play("lone-source", "version=5.5 rounds=8 active-balance=no");
    assert_int_equal(first_time("CPU2: takes task"), 32);
}

static void v5_7_picks_the_crowded_source(void **state) {
    (void)state;
    /* On the kernel clock no busy CPU acts before CPU2 does. */
    play("lone-source", "version=5.7 rounds=1 clock=kernel");
    assert_int_equal(first_time("CPU2: imbalance 1024 of kind UTIL, source CPU0 gives up work"), 4);
    assert_string_equal(queues(1), "1,1|2,1");
}

static void v5_5_loses_a_tie_at_full_utilisation(void **state) {
    (void)state;
    play("a,0,1024,1024\nb,1,1024/3,1024\nc,1,1024/3,1024\nd,1,1024/3,1024\ne,3,1024,1024\n",
         "version=5.5 rounds=3 clock=kernel");
    assert_int_equal(first_time("kind UTIL, source CPU0 has one task"), 4);
    assert_string_equal(queues(3), "1,3|0,1");
}

static void short_windows_are_unfair_in_every_version(void **state) {
    (void)state;
    play("lone-source", "version=5.5 rounds=4");
    assert_ratio("1/3");
    play("lone-source", "version=5.5 rounds=6");
    assert_ratio("3/8");
    play("lone-source", "version=5.5 rounds=10 clock=kernel");
    assert_ratio_near(0.43);
    play("lone-source", "version=5.5 rounds=40 clock=kernel");
    assert_ratio_near(0.48);
    for (int version = 0; version < VERSIONS; version++) {
        play("light-sharers", test_format("version=%s rounds=4", versions[version]));
        assert_ratio("1/3");
        assert_int_equal(first_time("takes task"), VR_NONE);
    }
}

static void expect_idle_difference(const char *version, int ends) {
    play("idle-difference", test_format("version=%s rounds=1", version));
    assert_int_equal(first_time("CPU2: imbalance 1 of kind TASK"), 4);
    assert_string_equal(queues(1), "1,2|1,1");
    play("idle-difference", test_format("version=%s rounds=6 prefer-sibling=no", version));
    for (int ms = ROUND_MS; ms < ends; ms += ROUND_MS)
        assert_int_equal(
            first_time(test_format("%d ms, upper level, CPU2: balanced, as the busiest "
                                   "group is not overloaded, and idle counts",
                                   ms)),
            ms);
    assert_int_equal(first_time("CPU2: takes task"), ends);
    play("idle-difference-3-groups", test_format("version=%s rounds=6 groups=3", version));
    assert_int_equal(first_time("CPU2: takes task"), ends);
}

static void the_idle_difference_needs_no_sibling_preference_or_three_groups(void **state) {
    (void)state;
    expect_idle_difference("5.7", 24);
    expect_idle_difference("6.8", 20);
}

static void threads_without_sibling_preference_stay_idle(void **state) {
    (void)state;
    play("idle-difference", "version=5.10 rounds=40 topology=S prefer-sibling=no");
    assert_int_equal(first_time("CPU2: takes task"), VR_NONE);
    assert_int_equal(first_time("upper level, CPU2: balanced, as the imbalance is 0"), 20);
    play("idle-difference", "version=6.8 rounds=40 topology=S prefer-sibling=no");
    assert_int_equal(first_time("CPU2: takes task"), VR_NONE);
}

static void a_pull_can_overshoot_late_in_a_round(void **state) {
    (void)state;
    give_order(1, (const int[]){3, 2, 1, 0});
    play_with("a,0,1024/3,1024\nb,0,1024/3,1024\nc,0,1024/3,1024\nd,1,512,1024\ne,1,512,1024\n",
              "version=5.7 rounds=1", "-in-order");
    assert_string_equal(queues(1), "2,1|2,0");
}

static void three_against_two_is_only_a_delay(void **state) {
    (void)state;
    play_with("three-against-two", "version=5.7 rounds=3", "in-order victim");
    assert_int_equal(whole(1, "failures", UPPER, 2), 1);
    assert_int_equal(whole(2, "failures", UPPER, 2), 2);
    assert_int_equal(first_time("upper level, CPU2: takes task 4"), 12);
    assert_ratio("1/2");
    play_with("three-against-two", "version=5.7 rounds=40 escalate=no active-balance=no",
              "in-order victim");
    assert_int_equal(first_upper_move(), VR_NONE);
    assert_ratio("1/2");
    play_with("three-against-two", "version=5.7 rounds=96 clock=kernel", "in-order victim");
    assert_int_equal(first_upper_move(), 384);
    play_with("three-against-two", "version=5.10 rounds=48 clock=kernel", "in-order victim");
    assert_int_equal(first_upper_move(), 189);
}

static void equal_loads_sit_on_the_boundary(void **state) {
    (void)state;
    const char *start = "a,0,512,1024\nb,1,1024,1024\nc,2,1024,1024\nd,3,1024,1024\nw,0,512,1024\n";
    play(start, "version=5.7 rounds=2");
    assert_int_equal(first_upper_move(), 4);
    play(start, "version=5.10 rounds=2");
    assert_int_equal(first_upper_move(), 8);
}

static void five_against_four_lasts_until_v5_10(void **state) {
    (void)state;
    play("five-against-four", "version=5.7 rounds=40");
    assert_int_equal(first_upper_move(), VR_NONE);
    assert_true(mpq_cmp_ui(vr_record_answer(&run), 4, 5) <= 0);
    play("five-against-four", "version=5.10 rounds=2");
    assert_int_equal(first_upper_move(), 8);
}

static void expect_bouncing(const char *settings, int rounds) {
    for (int cpu = 0; cpu < CPUS; cpu++) {
        give(VR_NONE, "failed", LOWER, cpu, 0);
        give(VR_NONE, "failed", UPPER, cpu, cpu == 2);
    }
    for (int round = 1; round <= rounds; round++)
        give_order(round, round % 2 ? (const int[]){2, 3, 0, 1} : (const int[]){0, 1, 2, 3});
    play_with("bouncing", test_format("%s rounds=%d", settings, rounds),
              "victim -no-past-failures");
    for (int round = 1; round <= rounds; round++) {
        assert_int_equal(whole(round, "on", 4, VR_NONE), round % 2 ? 2 : 0);
        assert_int_equal(whole(round, "failures", UPPER, round % 2 ? 0 : 2), 1);
    }
    assert_int_equal(whole(1, "failures", LOWER, 1), 2);
    assert_int_equal(first_time("CPU2: imbalance 512 of kind LOAD, source CPU0 gives up work"), 4);
    const int times[] = {12, 16, 12, 16, 8};
    for (int task = 0; task < 5; task++)
        assert_int_equal(whole(4, "time", task, VR_NONE), times[task]);
    assert_ratio("1/2");
}

static void one_task_can_bounce_for_ever(void **state) {
    (void)state;
    expect_bouncing("version=6.8", 100);
    expect_bouncing("version=6.8 topology=S", 4);
    expect_bouncing("version=5.10", 4);
}

static void a_task_that_always_waits_gets_at_most_four_sevenths(void **state) {
    (void)state;
    for (int version = 0; version < VERSIONS; version++) {
        play_with("bouncing", test_format("version=%s rounds=25", versions[version]), "victim");
        assert_true(mpq_cmp_ui(vr_record_answer(&run), 4, 7) <= 0);
    }
}

static void v6_8_takes_one_task_at_a_time_from_a_shared_core(void **state) {
    (void)state;
    const char *start = "a,0,0,0\nb,1,0,0\nc,1,0,0\nd,1,0,0\ne,1,0,0\n";
    play(start, "version=5.10 rounds=1 topology=S");
    assert_int_equal(first_time("upper level, CPU2: imbalance 2 of kind TASK"), 4);
    play(start, "version=6.8 rounds=1 topology=S");
    assert_int_equal(first_time("upper level, CPU2: imbalance 1 of kind TASK"), 4);
}

/* Queue lengths are kept, not recounted, and must agree with where the tasks are. */
static void queue_lengths_follow_the_tasks(void **state) {
    (void)state;
    enum { TASKS = 23, ROUNDS = 12, MANY_CPUS = 12 };
    const char *start = "";
    for (int task = 0; task < TASKS; task++)
        start = test_format("%st%d,%d,%d,%d\n", start, task, task % 2, 10 * task, 40 * task);
    for (int version = 0; version < VERSIONS; version++) {
        play_with(start,
                  test_format("version=%s rounds=%d groups=3 cpus-per-group=4 clock=%s",
                              versions[version], ROUNDS, version % 2 ? "round" : "kernel"),
                  "-in-order");
        assert_int_not_equal(first_upper_move(), VR_NONE);
        for (int round = 1; round <= ROUNDS; round++) {
            int counted[MANY_CPUS] = {0};
            for (int task = 0; task < TASKS; task++)
                counted[whole(round, "on", task, VR_NONE)]++;
            for (int cpu = 0; cpu < MANY_CPUS; cpu++)
                assert_int_equal(whole(round, "queue", cpu, VR_NONE), counted[cpu]);
        }
    }
}

#define TRACE_TEST(name) cmocka_unit_test_teardown(name, forget)

int main(void) {
    const struct CMUnitTest tests[] = {
        TRACE_TEST(v5_5_picks_a_lone_source_until_a_migration_is_forced),
        TRACE_TEST(v5_7_picks_the_crowded_source),
        TRACE_TEST(v5_5_loses_a_tie_at_full_utilisation),
        TRACE_TEST(short_windows_are_unfair_in_every_version),
        TRACE_TEST(the_idle_difference_needs_no_sibling_preference_or_three_groups),
        TRACE_TEST(threads_without_sibling_preference_stay_idle),
        TRACE_TEST(a_pull_can_overshoot_late_in_a_round),
        TRACE_TEST(three_against_two_is_only_a_delay),
        TRACE_TEST(equal_loads_sit_on_the_boundary),
        TRACE_TEST(five_against_four_lasts_until_v5_10),
        TRACE_TEST(one_task_can_bounce_for_ever),
        TRACE_TEST(a_task_that_always_waits_gets_at_most_four_sevenths),
        TRACE_TEST(v6_8_takes_one_task_at_a_time_from_a_shared_core),
        TRACE_TEST(queue_lengths_follow_the_tasks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
