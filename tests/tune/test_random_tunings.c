/* On random models, `tune` must say of every candidate what a sweep of them all implies.
 * Arguments: [FIRST COUNT [STRIDE]]. */
#include "tests/models/genes.h"
#include "tests/support/seeds.h"
#include "tests/support/support.h"
#include "tune/tune.h"

enum { CANDIDATES = 6, USUAL_SEEDS = 5 };

static test_seeds seeds = {1, USUAL_SEEDS, 1};

/* What sweeps say of one candidate. */
typedef struct truth {
    bool qualifies;
    mpq_srcptr worst; /* if it is sought */
} truth;

static vr_question ask(uint32_t seed, const char *query, mpq_srcptr at_most, mpq_srcptr at_least) {
    vr_error error;
    vr_problem *problem = vr_problem_new(test_model("knobs"), query, &error);
    assert_ok(problem && vr_problem_set(problem, "seed", test_format("%u", seed), &error), &error);
    return (vr_question){problem, at_most, at_least};
}

static int compare(const vr_question *goal, mpq_srcptr a, mpq_srcptr b) {
    return goal->problem->query->goal == VR_GREATEST ? mpq_cmp(a, b) : mpq_cmp(b, a);
}

/* Bounds are judged here, from exact worst cases. */
static truth judge(const vr_question *goal, const vr_point *points, int count) {
    truth found = {0};
    bool violated = false;
    for (const vr_point *point = points; point < points + count; point++) {
        assert_int_equal(point->state, VR_FINISHED);
        assert_true(point->verdict != VR_UNKNOWN && point->verdict != VR_UNBOUNDED);
        found.qualifies |= point->verdict != VR_VACUOUS;
        violated |= point->verdict == VR_VIOLATED;
        if (point->verdict == VR_EXACT_WORST &&
            (!found.worst || compare(goal, point->lower, found.worst) > 0))
            found.worst = point->lower;
    }
    found.qualifies = found.qualifies && !violated &&
                      (!goal->at_most || mpq_cmp(found.worst, goal->at_most) <= 0) &&
                      (!goal->at_least || mpq_cmp(found.worst, goal->at_least) >= 0);
    return found;
}

static vr_sweep *sweep_goal(const vr_tune_options *options, int goal, truth truths[CANDIDATES]) {
    const char *const settings[] = {options->settings[0], options->settings[1],
                                    options->environment[0]};
    vr_sweep_options asked = options->sweep;
    asked.folder = test_path("swept");
    asked.timeout = 100;
    asked.raw_witness = true;
    vr_error error;
    vr_sweep *sweep = vr_sweep_new(options->goals[goal].problem, settings, 3, &asked, &error);
    assert_ok(sweep && vr_sweep_run(sweep, &error), &error);
    const int each = sweep->count / CANDIDATES;
    for (int i = 0; i < CANDIDATES; i++) {
        const truth found =
            judge(&options->goals[goal], &sweep->points[(size_t)i * (size_t)each], each);
        truths[i].qualifies = found.qualifies && (goal == 0 || truths[i].qualifies);
        truths[i].worst = goal == 0 ? found.worst : truths[i].worst;
    }
    return sweep;
}

/* Returns whether there was a winner. */
static bool check(const vr_tuning *tuning, const truth truths[CANDIDATES]) {
    const vr_question *goal = tuning->options.goals;
    const truth *best = NULL;
    for (const truth *one = truths; one < truths + CANDIDATES; one++)
        if (one->qualifies &&
            (!best || (vr_seeks_best(tuning) && compare(goal, one->worst, best->worst) < 0)))
            best = one;
    assert_int_not_equal(vr_tuning_verdict(tuning), VR_UNKNOWN);
    assert_int_equal(tuning->best != VR_NONE, best != NULL);
    for (int i = 0; i < CANDIDATES; i++) {
        const vr_candidate *one = &tuning->candidates[i];
        const bool deserves = best && truths[i].qualifies &&
                              (!vr_seeks_best(tuning) || mpq_equal(truths[i].worst, best->worst));
        if (tuning->options.all || vr_is_winner(tuning, i) || i == tuning->best)
            assert_int_equal(vr_is_winner(tuning, i), deserves);
        if (one->reached)
            assert_true(compare(goal, one->reached, truths[i].worst) <= 0);
        if (i == tuning->best && vr_seeks_best(tuning))
            assert_true(deserves && mpq_equal(one->reached, truths[i].worst));
    }
    return best != NULL;
}

static bool agrees(uint32_t seed, mpq_srcptr bound, mpq_srcptr limit) {
    static const char *const queries[] = {"cost", "served", "cost", "served", "drains"};
    const char *query = queries[draw(seed, 0, 5)];
    const int bounded = *query == 'd' ? 0 : draw(seed, 1, 5);
    const vr_question goals[] = {
        ask(seed, query, bounded == 1 ? bound : NULL, bounded == 2 ? bound : NULL),
        draw(seed, 2, 2) ? ask(seed, "peak", limit, NULL) : ask(seed, "drains", NULL, NULL)};
    const char *const settings[] = {"x=0..3/2:3/4", "y=0,1"};
    const char *const environment[] = {draw(seed, 3, 3) ? "load=1" : "load=1/2,1"};
    const vr_tune_options options = {
        goals,
        draw(seed, 4, 3) ? 1 : 2,
        settings,
        environment,
        2,
        1,
        draw(seed, 5, 2),
        .sweep = {test_path("tuned"), "test", .seed = seed, .jobs = 1 + draw(seed, 6, 2)}};
    truth truths[CANDIDATES];
    vr_sweep *sweeps[2] = {NULL};
    for (int goal = 0; goal < options.goal_count; goal++)
        sweeps[goal] = sweep_goal(&options, goal, truths);
    bool won = false;
    for (int attempt = 0; attempt < 2; attempt++) { /* the second resumes from the first */
        vr_error error;
        vr_tuning *tuning = vr_tuning_new(&options, &error);
        assert_ok(tuning && vr_tune(tuning, &error), &error);
        won = check(tuning, truths);
        vr_tuning_free(tuning);
    }
    for (int goal = 0; goal < 2; goal++) {
        vr_sweep_free(sweeps[goal]);
        vr_problem_free((vr_problem *)goals[goal].problem);
    }
    return won;
}

static void tunings_agree_with_sweeps(void **state) {
    (void)state;
    mpq_t bound;
    mpq_t limit;
    mpq_inits(bound, limit, NULL);
    uint32_t won = 0;
    for (uint32_t i = 0; i < seeds.count; i++) {
        const uint32_t seed = seeds.first + i * seeds.stride;
        mpq_set_ui(bound, 1 + 2 * (unsigned)draw(seed, 7, 3), 2);
        mpq_set_ui(limit, 2 + (unsigned)draw(seed, 8, 3), 1);
        print_message("%u ", seed);
        won += agrees(seed, bound, limit);
    }
    print_message("\n%u of %u had a winner\n", won, seeds.count);
    assert_true(seeds.count < USUAL_SEEDS || won > 0);
    mpq_clears(bound, limit, NULL);
}

int main(int argc, char **argv) {
    if (argc > 1)
        seeds = test_seeds_asked(argc, argv);
    const struct CMUnitTest tests[] = {cmocka_unit_test(tunings_agree_with_sweeps)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
