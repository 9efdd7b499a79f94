/* Random schedules with widths, requested times, preemption, speeds, deadlines and weights.
 *
 *     engines_test_random_timetables [FIRST COUNT [STRIDE]]
 *
 * The verifier's plans are checked against the simulator's search for the optimum, in every run of
 * a finite model, and the three engines against each other. */
#include "tests/support/agreement.h"
#include "tests/support/enumerate.h"
#include "tests/support/seeds.h"
#include "tests/support/support.h"
#include "tests/support/verdict.h"

#include <string.h>

enum { QUICK_MODELS = 60, RUNS_IF_FINITE = 1500, RUNS_IF_REAL = 60, RUNS_COMPARED = 4 };

typedef struct trial {
    uint32_t seed;
    bool reals;
    char settings[80];
    vr_problem *problem;
    test_census census;
    vr_result result;
    vr_error error;
} trial;

static uint32_t draw(const trial *t, uint32_t purpose, uint32_t count) {
    return test_mix(t->seed ^ 0x71AB0000U, purpose) % count;
}

static void pose(trial *t) {
    static const char *const kinds[] = {"batch", "preemptive", "batch", "preemptive", "list"};
    static const char *const queries[] = {"ratio", "ratio", "least", "deadlines"};
    const char *query = queries[draw(t, 'q', 4)];
    t->reals = draw(t, 'r', 4) == 0;
    snprintf(t->settings, sizeof t->settings, "seed=%u kind=%s reals=%s", t->seed,
             kinds[t->seed % 5], t->reals ? "yes" : "no");
    t->problem = test_problem("random-timetable", query, t->settings);
    if (strcmp(query, "ratio") == 0 && draw(t, 'a', 5) == 0)
        assert_ok(vr_problem_against(t->problem, "side=second", &t->error), &t->error);
}

/* With preemption on several CPUs, the simulator's ideal may not be the best. */
static bool enumeration_has_the_best_ideal(const trial *t) {
    const vr_place place =
        vr_place_at(VR_SHOWN, VR_SIDE_HEURISTIC, VR_NONE, "exact-optimum", VR_NONE);
    mpq_srcptr exact = vr_record_get(&t->result.witness, &place);
    return !exact || mpq_sgn(exact) != 0 || !t->problem->query->compare ||
           t->problem->rival_param != VR_NONE;
}

/* What is wrong, or NULL. */
static const char *judge(const trial *t, bool exhaustive) {
    const test_census *census = &t->census;
    const vr_result *result = &t->result;
    if (census->faulty)
        return census->fault.message;
    if (t->problem->query->goal == VR_HOLDS) {
        const bool broken = mpq_sgn(census->least) == 0;
        if (result->verdict == VR_PROVED)
            return broken ? "a run breaks what is proved" : NULL;
        return result->verdict == VR_VIOLATED && (broken || !exhaustive)
                   ? NULL
                   : "no run breaks the claim";
    }
    if (result->verdict != VR_EXACT_WORST)
        return vr_verdict_name(result->verdict);
    const int beyond = t->problem->query->goal == VR_GREATEST
                           ? mpq_cmp(result->upper, census->greatest)
                           : mpq_cmp(census->least, result->lower);
    if (beyond < 0)
        return "a run is worse than the verifier allows";
    return beyond > 0 && exhaustive ? "no run is as bad as the verifier says" : NULL;
}

/* Returns whether every run was enumerated. */
static bool try_model(uint32_t seed) {
    trial t = {.seed = seed};
    pose(&t);
    test_enumerate(t.problem, t.reals ? RUNS_IF_REAL : RUNS_IF_FINITE, &t.census);
    const vr_verify_options options = {
        .disabled = draw(&t, 'd', 3) == 0 ? test_mix(seed, 'D') & ~(unsigned)VR_CELLS : 0,
        .raw_witness = draw(&t, 's', 4) > 0};
    test_tally tally = {0};
    const bool ran =
        vr_verify(t.problem, &options, &t.result, &t.error) &&
        test_engines_agree(t.problem, options.disabled, seed, RUNS_COMPARED, &tally, &t.error);
    const bool exhaustive = !t.reals && !t.census.cut && enumeration_has_the_best_ideal(&t);
    const char *wrong = ran ? judge(&t, exhaustive) : t.error.message;
    if (wrong)
        fail_msg("%s %s, disabled %#x: %s", t.problem->query->name, t.settings,
                 options.disabled & 0x3FF, wrong);
    assert_int_equal(tally.pinned, RUNS_COMPARED);
    vr_result_clear(&t.result);
    test_census_clear(&t.census);
    vr_problem_free(t.problem);
    return exhaustive;
}

static void agrees_with_enumeration(void **state) {
    const test_seeds *range = *state;
    uint32_t exhaustive = 0;
    for (uint32_t i = 0; i < range->count; i++)
        exhaustive += try_model(range->first + i * range->stride);
    print_message("%u models, %u enumerated in full\n", range->count, exhaustive);
    assert_true(range->count < QUICK_MODELS || 3 * exhaustive > range->count);
}

int main(int argc, char **argv) {
    test_seeds seeds = argc > 1 ? test_seeds_asked(argc, argv) : (test_seeds){1, QUICK_MODELS, 1};
    const struct CMUnitTest tests[] = {cmocka_unit_test_prestate(agrees_with_enumeration, &seeds)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
