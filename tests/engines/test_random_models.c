/* The verifier against enumeration in the exact engine, on seeded random models.
 *
 *     engines_test_random_models [FIRST COUNT [STRIDE]]
 *
 * The seed decides the model, the query, any rival, workload file, condition or bound, and which
 * reductions are off. Every twelfth is a job schedule, and as many more are ones that break their
 * promises. */
#include "shared/condition/condition.h"
#include "sim/input/fit.h"
#include "tests/support/agreement.h"
#include "tests/support/enumerate.h"
#include "tests/support/restrict.h"
#include "tests/support/seeds.h"
#include "tests/support/support.h"
#include "verify/evidence/requirements.h"
#include "verify/evidence/witness.h"
#include "verify/sat/merge.h"
#include "verify/search/prover.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { QUICK_MODELS = 160, QUICK_SCHEDULES = 20, QUICK_BROKEN = 10 };
enum { JOBS_EVERY = 12, FIRST_BROKEN = 6, REPORT_EVERY = 1000 };
enum { RUNS_IF_FINITE = 4000, RUNS_IF_REAL = 150, QUICK_SHARE = 8 };
/* The quick tests enumerate a smaller share of those runs. A flaw's runs come last, so need more.
 */
static long thrift = 1;
static const double patience = 60; /* seconds; an unknown verdict is counted, and proves nothing */

typedef struct trial {
    uint32_t seed;
    bool jobs, broken, reals;
    vr_problem *problem;
    vr_workload *workload;
    vr_verify_options options;
    test_census census;
    bool exhaustive;
    int sign;         /* 1 if greater is worse, -1 if less is */
    mpq_srcptr worst; /* of the runs that were enumerated */
    mpq_t bound, gap;
    vr_result result;
    vr_error error;
} trial;

static struct {
    int models, jobs, broken, files, misfits, conditions, exhaustive, faulty, approached, failed;
    int narrowed, boolean, merged; /* verdicts that rest on `ranges`, and on `cadical` */
    int stranded;                  /* refused, since the rival lacks a run on some workload */
    int verdicts[VR_VACUOUS + 1];
} totals;

static uint32_t draw(const trial *t, uint32_t purpose, uint32_t count) {
    return test_mix(t->seed ^ 0x5EED0000U, purpose) % count;
}

static void pose(trial *t) {
    t->broken = t->seed % JOBS_EVERY == FIRST_BROKEN;
    t->jobs = t->seed % JOBS_EVERY == 0 || t->broken;
    t->reals = !t->broken && draw(t, 'r', 4) == 0;
    const vr_builds *builds = test_model(t->broken ? "random-promises"
                                         : t->jobs ? "random-jobs"
                                                   : "random-steps");
    uint32_t queries = 1;
    while (builds->symbolic->queries[queries].name)
        queries++;
    const vr_query *query = &builds->symbolic->queries[draw(t, 'q', queries)];
    char settings[64];
    snprintf(settings, sizeof settings, "seed=%u reals=%s", t->seed, t->reals ? "yes" : "no");
    t->problem = vr_problem_new(builds, query->name, &t->error);
    assert_ok(t->problem && vr_problem_set_all(t->problem, settings, &t->error), &t->error);
    if ((query->compare || strcmp(query->name, "positive") == 0) && draw(t, 'a', 3) == 0)
        assert_ok(vr_problem_against(t->problem, "second", &t->error), &t->error);
    if (!t->jobs && draw(t, 'w', 8) == 0)
        assert_ok(vr_problem_switch(t->problem, "random", false, &t->error), &t->error);
    t->sign = query->goal == VR_GREATEST ? 1 : -1; /* a claim that fails is 0 */
}

static void take_census(trial *t) {
    test_enumerate(t->problem,
                   (t->reals ? RUNS_IF_REAL : RUNS_IF_FINITE) /
                       (t->broken && thrift > 1 ? 3 : thrift),
                   &t->census);
    t->exhaustive = !t->reals && !t->census.cut && !t->census.faulty;
}

/* A condition may avert a fault in one run that the verifier, judging all at once, still reports.
 * So only a model without faults gets one. */
static void restrict_and_enumerate(trial *t) {
    if (draw(t, 'F', 6) == 0)
        t->problem->workload = t->workload = test_random_workload(t->problem, t->seed);
    take_census(t);
    if (t->census.faulty || draw(t, 'C', t->jobs ? 2 : 4) > 0 ||
        !test_assume_at_random(t->problem, t->seed))
        return;
    const bool known_faultless = t->exhaustive;
    test_census_clear(&t->census);
    take_census(t);
    t->exhaustive &= known_faultless;
}

static bool is_numeric(const trial *t) {
    return t->problem->query->goal == VR_GREATEST || t->problem->query->goal == VR_LEAST;
}

/* Bisection takes many checks, so cells are seldom off. A bound is at the worst case or near it. */
static void choose_options(trial *t) {
    t->options = (vr_verify_options){.timeout = patience, .raw_witness = draw(t, 's', 8) > 0};
    if (draw(t, 'd', 3) > 0)
        t->options.disabled = test_mix(t->seed, 'D') & ~(draw(t, 'c', 16) ? VR_CELLS : 0U);
    t->options.jobs = draw(t, 'J', 16) == 0 ? 2 : 1;
    if (!is_numeric(t) || draw(t, 'b', 3) > 0)
        return;
    mpq_set_si(t->bound, (long)draw(t, 'o', 3) - 1, 7);
    mpq_canonicalize(t->bound);
    mpq_add(t->bound, t->bound, t->worst);
    *(draw(t, 'm', 2) ? &t->options.at_most : &t->options.at_least) = t->bound;
}

static int worse(const trial *t, mpq_srcptr a, mpq_srcptr b) {
    const int order = mpq_cmp(a, b);
    return t->sign * ((order > 0) - (order < 0));
}

/* These return what is wrong, or NULL. */

static const char *judge_interval(const trial *t) {
    const vr_result *r = &t->result;
    if (t->census.runs > 0 && (t->sign > 0 ? r->has_upper : r->has_lower) &&
        worse(t, t->worst, t->sign > 0 ? r->upper : r->lower) > 0)
        return "a run is worse than the verifier allows";
    if (t->exhaustive && (t->sign > 0 ? r->has_lower : r->has_upper) &&
        worse(t, t->sign > 0 ? r->lower : r->upper, t->worst) > 0)
        return "no run is as bad as the verifier says";
    return NULL;
}

static const char *judge_exact(trial *t) {
    const vr_result *r = &t->result;
    mpq_srcptr witness = vr_record_answer(&r->witness);
    if (!r->has_lower || !r->has_upper || !mpq_equal(r->lower, r->upper) || !witness)
        return "an exact worst case lacks its value or its witness";
    if (r->attained)
        return mpq_equal(witness, r->lower) ? NULL : "the witness misses the worst case";
    totals.approached++;
    if (t->census.runs > 0 && mpq_equal(t->worst, r->lower))
        return "a run attains what is said to be only approached";
    mpq_sub(t->gap, r->lower, witness);
    mpq_abs(t->gap, t->gap);
    const bool near = worse(t, r->lower, witness) > 0 && mpq_cmp_ui(t->gap, 1, 1000) <= 0;
    return near ? NULL : "the witness is not just short of the worst case";
}

static const char *judge_unbounded(trial *t) {
    mpq_set_si(t->gap, 1000L * t->sign, 1);
    return t->reals && worse(t, vr_record_answer(&t->result.witness), t->gap) >= 0
               ? NULL
               : "nothing shows that the answer is unbounded";
}

static const char *judge_yes_or_no(const trial *t) {
    const bool proved = t->result.verdict == VR_PROVED;
    const bool caps = !is_numeric(t) || (t->options.at_most != NULL) == (t->sign > 0);
    const int order = is_numeric(t) ? worse(t, t->worst, t->bound) : mpq_sgn(t->worst) == 0;
    /* Whether an enumerated run settles it; if none does, only an exhaustive search can. */
    const bool settled = t->census.runs > 0 && (caps ? order > 0 : order >= 0);
    if (settled || t->exhaustive)
        return proved == (settled != caps) ? NULL : "the verdict is the wrong way round";
    mpq_srcptr witness = vr_record_answer(&t->result.witness);
    if (!caps || proved)
        return NULL;
    return witness && (is_numeric(t) ? worse(t, witness, t->bound) > 0 : mpq_sgn(witness) == 0)
               ? NULL
               : "the counterexample is none";
}

/* Whether the enumeration has a run of that many steps that breaks the invariant, or might have. */
static bool may_break_in(const trial *t, int steps) {
    vr_error error;
    vr_problem *part = vr_problem_copy(t->problem, &error);
    assert_ok(part, &error);
    part->steps = steps;
    test_census census;
    test_enumerate(part, RUNS_IF_FINITE, &census);
    const bool breaks = (census.runs > 0 && mpq_sgn(census.least) == 0) || census.cut || t->reals;
    test_census_clear(&census);
    vr_problem_free(part);
    return breaks;
}

/* A condition that a longer run would break does not undo a violation either. */
static bool is_short_violation(const trial *t) {
    return t->result.verdict == VR_VIOLATED && t->problem->query->goal == VR_INVARIANT &&
           t->problem->condition_count > 0 && t->result.witness_problem->steps != 0 &&
           may_break_in(t, t->result.witness_problem->steps);
}

static const char *judge_verdict(trial *t) {
    const vr_verdict verdict = t->result.verdict;
    if (is_short_violation(t))
        return mpq_sgn(vr_record_answer(&t->result.witness)) == 0 ? NULL
                                                                  : "the counterexample is none";
    if (verdict == VR_UNKNOWN && strstr(t->result.reason, "all that --assume names")) {
        const int steps = (int)strtol(t->result.reason + strlen("a run of"), NULL, 10);
        return may_break_in(t, steps == 0 ? VR_NO_STEPS : steps) ? NULL : "no short run breaks it";
    }
    if (verdict == VR_VACUOUS)
        return t->census.runs > 0 ? "there are runs" : NULL;
    if (t->exhaustive && t->census.runs == 0)
        return "there are no runs";
    if (is_numeric(t) && judge_interval(t))
        return judge_interval(t);
    if (verdict == VR_UNKNOWN)
        return (t->options.disabled & VR_CELLS) || strcmp(t->result.reason, "timeout") == 0
                   ? NULL
                   : t->result.reason;
    if (verdict == VR_UNBOUNDED)
        return judge_unbounded(t);
    return verdict == VR_EXACT_WORST ? judge_exact(t) : judge_yes_or_no(t);
}

static const char *judge_coverage(const trial *t, bool answered) {
    const bool refused = !answered && strstr(t->error.message, "whatever the rival chooses");
    totals.stranded += refused;
    if (!t->exhaustive || t->jobs)
        return NULL;
    if (answered && t->census.strands_rival)
        return "a workload on which the rival has no run is left out";
    return refused && !t->census.strands_rival ? t->error.message : NULL;
}

static const char *judge(trial *t, bool answered) {
    if (t->census.faulty && t->census.fault.status != VR_MODEL_FAULT)
        return t->census.fault.message;
    if (t->census.unfair)
        return "the sides face different workloads";
    const char *narrowing = judge_coverage(t, answered);
    if (narrowing)
        return narrowing;
    /* The shortest run that breaks an invariant may end before any fault. */
    if (answered && t->census.faulty && t->result.verdict == VR_VIOLATED &&
        t->problem->query->goal == VR_INVARIANT)
        return mpq_sgn(vr_record_answer(&t->result.witness)) == 0 ? NULL
                                                                  : "the counterexample is none";
    if (answered)
        return t->census.faulty ? t->census.fault.message : judge_verdict(t);
    /* Only the verifier can tell that no choice of the other side's would have met it. */
    const bool narrows = t->census.rejected > 0 && strstr(t->error.message, "but the assumption");
    const bool is_empty = t->census.runs == 0 && strstr(t->error.message, "no run meets");
    if (t->error.status != VR_MODEL_FAULT || (t->exhaustive && !narrows && !is_empty) ||
        strstr(t->error.message, "interchangeable"))
        return t->error.message;
    totals.faulty++;
    return NULL;
}

/* The schedules have a fixed size, so no fit can make up for a file's. */
static const char *offer_misfit(trial *t) {
    const test_misfit how = (test_misfit)draw(t, 'M', TEST_MISFITS);
    vr_workload *misfit = test_misfit_workload(t->problem, t->seed, how);
    vr_problem *problem = vr_problem_copy(t->problem, &t->error);
    assert_ok(problem, &t->error);
    const bool taken = misfit && vr_workload_fit(problem, misfit, &t->error);
    totals.misfits += misfit != NULL;
    vr_problem_free(problem);
    vr_workload_free(misfit);
    return taken ? "a file that describes another workload is taken" : NULL;
}

static const char *compare_engines(trial *t) {
    test_tally tally = {0};
    return test_engines_agree(t->problem, t->options.disabled, t->seed, 3, &tally, &t->error)
               ? NULL
               : t->error.message;
}

/* VR_GAVE_UP if the formula has a real unknown. Takes over the merger. */
static vr_check merge(vr_merger *merger, vr_valuation *solution) {
    vr_check outcome = merger ? VR_RUNNING : VR_GAVE_UP;
    while (outcome == VR_RUNNING)
        outcome = vr_merger_advance(merger);
    totals.merged += outcome != VR_GAVE_UP;
    assert_true(outcome != VR_SAT || vr_merger_read(merger, solution));
    vr_merger_free(merger);
    return outcome;
}

/* In a race the solver may answer first, so merging is tried alone. */
static const char *try_merging(const trial *t, const vr_formula *formula, vr_lit as_bad,
                               vr_lit beyond, vr_valuation *solution) {
    const vr_check any = merge(vr_merger_new(formula, VR_TRUE), solution);
    if (any == VR_GAVE_UP)
        return NULL;
    if (any != VR_SAT || !vr_holds(solution, as_bad))
        return "merging states misses the worst run";
    if (t->exhaustive && merge(vr_merger_new(formula, beyond), solution) == VR_SAT)
        return "merging states adds a worse run";
    return NULL;
}

/* Models this small are answered before the verifier turns to its relaxations and its hunt, so
 * those are called here, on the question whether a run is as bad as the worst that was seen. */
static const char *try_slow_paths(trial *t) {
    vr_result scratch = {0};
    vr_verification verification = {t->problem, &t->options, &scratch, &t->error,
                                    .began = vr_clock()};
    vr_formula *formula = vr_verification_lift(&verification, t->problem);
    assert_ok(formula, &t->error);
    (t->sign < 0 ? mpq_neg : mpq_set)(t->gap, t->worst);
    const vr_lit as_bad = vr_goal_of(formula, (vr_target){t->gap, false});
    const vr_lit beyond = vr_goal_of(formula, (vr_target){t->gap, true});
    vr_prover prover = {&verification, .formula = formula};
    vr_valuation solution = {.terms = formula->terms};
    const char *wrong = NULL;
    if (vr_skeleton_refutes(&verification, formula, as_bad) ||
        vr_prover_seek(&prover, as_bad, VR_TO_THE_END, &solution) != VR_SAT)
        wrong = "a relaxation rules out the worst run";
    else if (t->exhaustive && vr_prover_seek(&prover, beyond, VR_TO_THE_END, &solution) != VR_UNSAT)
        wrong = "a relaxation adds a worse run";
    else if (draw(t, 'h', 8) == 0 && vr_seed(&verification, formula, false, &solution) &&
             t->exhaustive && vr_holds(&solution, beyond))
        wrong = "the hunt finds a worse run";
    else if (!formula->has_schedule)
        wrong = try_merging(t, formula, as_bad, beyond, &solution);
    vr_valuation_clear(&solution);
    vr_prover_clear(&prover);
    vr_formula_free(formula);
    return verification.failed ? t->error.message : wrong;
}

/* Merging alone must agree with the solver alone on whether a requirement can fail. */
static const char *compare_requirements(trial *t) {
    vr_formula *formula =
        t->jobs ? NULL : vr_lift(t->problem, t->options.disabled, NULL, &t->error);
    if (!formula)
        return NULL;
    vr_result scratch = {0};
    vr_verification verification = {t->problem, &t->options, &scratch, &t->error,
                                    .began = vr_clock()};
    vr_valuation solution = {.terms = formula->terms};
    const vr_lit failure = vr_some_failure(formula, 0, formula->clause_count);
    const vr_check merged = merge(vr_merger_of_failures(formula), &solution);
    const bool agree = merged == VR_GAVE_UP ||
                       (merged == VR_SAT ? vr_holds(&solution, failure)
                                         : vr_verification_decide(&verification, formula, failure,
                                                                  0, NULL) == VR_UNSAT);
    vr_valuation_clear(&solution);
    vr_formula_free(formula);
    return agree ? NULL : "merging states is wrong about the requirements";
}

static void describe(const trial *t, const char *wrong) {
    const vr_problem *problem = t->problem;
    gmp_printf("seed %u: %s\n  %s %s reals=%d rival=%d file=%d disabled=%#x '%s': %s, %Qd to %Qd; "
               "%ld runs, %Qd to %Qd\n",
               t->seed, wrong, problem->model->name, problem->query->name, t->reals,
               problem->rival_param != VR_NONE, t->workload != NULL, t->options.disabled & 0x3FFF,
               problem->condition_count ? problem->conditions[0]->text : "",
               vr_verdict_name(t->result.verdict), t->result.lower, t->result.upper, t->census.runs,
               t->census.least, t->census.greatest);
    if (t->result.reason[0])
        printf("  because: %s\n", t->result.reason);
}

static void count(const trial *t, bool answered, bool wrong) {
    totals.models++;
    totals.failed += wrong;
    totals.jobs += t->jobs;
    totals.broken += t->broken;
    totals.files += t->workload != NULL;
    totals.conditions += t->problem->condition_count;
    totals.exhaustive += t->exhaustive;
    totals.narrowed += (t->result.basis.reductions & VR_RANGES) != 0;
    totals.boolean += (t->result.basis.reductions & VR_CADICAL) != 0;
    totals.verdicts[t->result.verdict] += answered;
}

static void try_model(uint32_t seed) {
    trial t = {.seed = seed};
    mpq_inits(t.bound, t.gap, NULL);
    pose(&t);
    restrict_and_enumerate(&t);
    t.worst = t.sign > 0 ? t.census.greatest : t.census.least;
    choose_options(&t);
    const bool answered = vr_verify(t.problem, &t.options, &t.result, &t.error);
    const char *wrong = judge(&t, answered);
    if (!wrong && answered && !t.exhaustive && !t.census.faulty && t.result.verdict != VR_UNKNOWN)
        wrong = compare_engines(&t);
    if (!wrong && answered && is_numeric(&t) && t.census.runs > 0 && draw(&t, 'p', 2) == 0)
        wrong = try_slow_paths(&t);
    if (!wrong && (!answered || draw(&t, 'm', 4) == 0))
        wrong = compare_requirements(&t);
    if (!wrong && t.jobs && !t.workload)
        wrong = offer_misfit(&t);
    if (wrong)
        describe(&t, wrong);
    count(&t, answered, wrong != NULL);
    vr_result_clear(&t.result);
    test_census_clear(&t.census);
    vr_problem_free(t.problem);
    vr_workload_free(t.workload);
    mpq_clears(t.bound, t.gap, NULL);
}

static void report(void) {
    printf("%d models (%d job schedules, of which %d break promises; %d with a file, %d offered a "
           "misfit, %d with a condition, %d enumerated in full), %d wrong: %d refused or faulty",
           totals.models, totals.jobs, totals.broken, totals.files, totals.misfits,
           totals.conditions, totals.exhaustive, totals.failed, totals.faulty);
    for (vr_verdict verdict = VR_UNKNOWN; verdict <= VR_VACUOUS; verdict++)
        printf(", %d %s", totals.verdicts[verdict], vr_verdict_name(verdict));
    printf("; %d only approached, %d narrowed, %d by CaDiCaL, %d merges, %d strand the rival\n",
           totals.approached, totals.narrowed, totals.boolean, totals.merged, totals.stranded);
    fflush(stdout);
}

static void agrees_with_enumeration(void **state) {
    const test_seeds *range = *state;
    memset(&totals, 0, sizeof totals);
    for (uint32_t i = 1; i <= range->count && !(range->count <= QUICK_MODELS && totals.failed);
         i++) {
        try_model(range->first + (i - 1) * range->stride);
        if (i % REPORT_EVERY == 0 || i == range->count)
            report();
    }
    assert_int_equal(totals.failed, 0);
    assert_true(totals.models - totals.jobs < QUICK_MODELS ||
                (totals.narrowed > 0 && totals.boolean > 0 && totals.merged > 0));
    assert_true(range->count < QUICK_MODELS || (5 * totals.exhaustive > totals.models &&
                                                totals.files > 0 && totals.conditions > 0));
}

int main(int argc, char **argv) {
    test_seeds asked = test_seeds_asked(argc, argv);
    test_seeds steps = {1, QUICK_MODELS, 2};
    test_seeds schedules = {0, QUICK_SCHEDULES, JOBS_EVERY};
    test_seeds broken = {FIRST_BROKEN, QUICK_BROKEN, JOBS_EVERY};
    test_seeds rounded = {90936, 1, 1}; /* in doubles, its 1 + 11/3 is below 14/3 */
    /* These break an invariant, and then a condition or an assumption. */
    test_seeds cut_short = {2165, 2, 10057 - 2165};
    test_seeds absorbed = {4735, 1, 1}; /* a choice's range stands for its only assumption */
    /* The assumptions of these leave no run to reach their faults. */
    test_seeds unreached = {968, 2, 2613 - 968};
    test_seeds unreached_in_start = {8603, 1, 1};
    const struct CMUnitTest chosen[] = {cmocka_unit_test_prestate(agrees_with_enumeration, &asked)};
    const struct CMUnitTest quick[] = {
        {"models_of_steps", agrees_with_enumeration, .initial_state = &steps},
        {"job_schedules", agrees_with_enumeration, .initial_state = &schedules},
        {"broken_promises", agrees_with_enumeration, .initial_state = &broken},
        {"a_condition_on_a_rounded_metric", agrees_with_enumeration, .initial_state = &rounded},
        {"a_condition_on_a_run_cut_short", agrees_with_enumeration, .initial_state = &cut_short},
        {"an_assumption_in_a_range", agrees_with_enumeration, .initial_state = &absorbed},
        {"a_fault_that_no_run_reaches", agrees_with_enumeration, .initial_state = &unreached},
        {"the_same_in_start", agrees_with_enumeration, .initial_state = &unreached_in_start},
    };
    thrift = argc > 1 ? 1 : QUICK_SHARE;
    return argc > 1 ? cmocka_run_group_tests(chosen, NULL, NULL)
                    : cmocka_run_group_tests(quick, NULL, NULL);
}
