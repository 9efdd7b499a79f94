/* Closes in on the worst value of a numeric invariant: from below with ever longer runs, and from
 * above with a lemma whose bound on the value starts at the worst of those. */
#include "sim/run.h"
#include "verify/evidence/requirements.h"
#include "verify/invariants/induction.h"
#include "verify/search/known_bounds.h"
#include "verify/search/strategies.h"

#include <stdlib.h>

enum { LONGEST_RUN = 32 };
/* For the worst run of one length, which can only tighten the interval. */
static const double seconds_per_length = 4;

typedef struct interval {
    vr_induction *induction;
    vr_verification *verification;
    /* Signed so that more is worse. */
    mpq_t reached, proved, tried, scratch;
    bool has_reached, has_proved, has_tried, unbounded;
    int proof_steps;
} interval;

static bool improves(const interval *known, mpq_srcptr value, bool attained) {
    const int order = known->has_reached ? mpq_cmp(value, known->reached) : 1;
    return order > 0 || (order == 0 && attained && !known->verification->result->attained);
}

static void reach(interval *known, mpq_srcptr value, bool attained) {
    mpq_set(known->reached, value);
    known->has_reached = true;
    known->verification->result->attained = attained;
    vr_set_bounds(known->verification, value, NULL);
}

static bool is_settled(interval *known) {
    if (known->verification->result->verdict == VR_UNKNOWN)
        vr_judge_bounds(known->verification, known->unbounded);
    return known->verification->result->verdict != VR_UNKNOWN ||
           !vr_keep_going(known->verification);
}

static void pass_on_progress(const vr_result *so_far, const char *activity, void *context) {
    (void)so_far;
    vr_verification *verification = context;
    verification->activity = activity;
    vr_keep_going(verification);
}

static void take_result(interval *known, vr_result *found) {
    const bool least = known->verification->problem->query->goal == VR_LEAST;
    known->verification->result->checks += found->checks;
    if (!found->witness_problem)
        return;
    const bool exact = found->verdict == VR_EXACT_WORST;
    (least ? mpq_neg : mpq_set)(known->scratch,
                                exact ? found->lower : vr_record_answer(&found->witness));
    known->unbounded |= found->verdict == VR_UNBOUNDED;
    if ((known->unbounded || improves(known, known->scratch, !exact || found->attained)) &&
        vr_keep_run(known->verification, found->witness_problem, &found->witness))
        reach(known, known->scratch, !exact || found->attained);
}

/* Whether the worst of the runs with that many steps was found, within `seconds` unless that is 0.
 */
static bool search_length(interval *known, int steps, double seconds) {
    vr_verification *verification = known->verification;
    const double left = verification->options->timeout - (vr_clock() - verification->began);
    vr_verify_options options = *verification->options;
    options.at_most = options.at_least = NULL;
    options.smt2_path = NULL;
    options.timeout = options.timeout > 0 && (seconds == 0 || left < seconds) ? left : seconds;
    options.progress = pass_on_progress;
    options.context = verification;
    if (!vr_keep_going(verification))
        return false;
    vr_result found = {0};
    mpq_inits(found.lower, found.upper, NULL);
    vr_verification own = {verification->problem, &options, &found,
                           verification->error,   "",       .began = vr_clock()};
    vr_unrolled *run = vr_unroll(&own, verification->problem, steps, false, own.error);
    const bool too_short = run && run->too_short;
    if (vr_verification_check(&own, run != NULL) && run && !too_short &&
        vr_obligations_hold(&own, run->formula))
        vr_search_worst(&own, run->formula);
    /* Past the step bound, a model need not work. */
    if (own.failed && (steps <= known->induction->bound || own.error->status != VR_MODEL_FAULT))
        vr_verification_check(verification, false);
    if (!own.failed)
        take_result(known, &found);
    const bool ended = too_short || (!own.failed && found.verdict != VR_UNKNOWN);
    vr_result_clear(&found);
    vr_unrolled_free(run);
    return ended;
}

/* Whether the assumptions allow a run as long as the step bound. */
static bool is_real(interval *known) {
    vr_result *result = known->verification->result;
    const vr_verdict verdict = vr_judge_induction(known->induction);
    if (verdict == VR_VACUOUS) {
        result->verdict = VR_VACUOUS;
        result->scope = VR_FIRST_STEPS;
        result->has_lower = result->has_upper = false;
        vr_drop_witness(result);
    }
    return verdict == VR_PROVED;
}

static void try_lemma(interval *known) {
    vr_induction *induction = known->induction;
    if (!known->has_reached || (known->has_tried && mpq_equal(known->tried, known->reached)))
        return;
    known->has_tried = true;
    mpq_set(known->tried, known->reached);
    vr_evidence *evidence = &known->verification->result->evidence;
    char *best = evidence->lemma;
    evidence->lemma = NULL;
    for (int steps = 1;
         steps <= 2 && !(known->has_proved && mpq_equal(known->proved, known->reached)); steps++) {
        mpq_set(known->scratch, known->reached);
        induction->limit = known->scratch;
        if (!vr_prove_with_lemma(induction, steps, true) ||
            (known->has_proved && mpq_cmp(known->scratch, known->proved) >= 0) ||
            (!known->has_proved && !is_real(known)))
            continue;
        mpq_set(known->proved, known->scratch);
        known->has_proved = true;
        known->proof_steps = steps;
        vr_set_bounds(known->verification, NULL, known->proved);
        free(best);
        best = evidence->lemma;
        evidence->lemma = NULL;
    }
    free(evidence->lemma);
    evidence->lemma = best;
}

/* A lemma is tried once longer runs have stopped getting worse, and at the end. */
static void close_in(interval *known) {
    vr_induction *induction = known->induction;
    const vr_sample *worst =
        vr_need_samples(induction) ? vr_worst_sample(&induction->samples, NULL) : NULL;
    if (worst && improves(known, worst->value, true) && vr_keep_sample(known->verification, worst))
        reach(known, worst->value, true);
    mpq_t before;
    mpq_init(before);
    bool ended = true;
    for (int steps = 0; ended && steps <= LONGEST_RUN && !is_settled(known);
         steps = steps == 0 ? 1 : 2 * steps) {
        mpq_set(before, known->reached);
        ended = search_length(known, steps, seconds_per_length);
        if (!is_settled(known) &&
            (!ended || steps == LONGEST_RUN || (steps > 0 && mpq_equal(before, known->reached))))
            try_lemma(known);
    }
    mpq_clear(before);
}

/* Without induction, the worst case is known only if every run ends. */
static void search_whole_runs(interval *known) {
    vr_induction *induction = known->induction;
    bool ended = true;
    for (int steps = induction->assumes ? 0 : induction->bound;
         ended && steps <= induction->bound && !is_settled(known); steps++)
        ended = search_length(known, steps, 0);
    if (!ended || is_settled(known))
        return;
    known->verification->result->steps = induction->bound;
    if (vr_runs_are_whole(induction) && is_real(known) &&
        vr_short_runs_are_covered(induction, known->reached)) {
        known->verification->result->scope = VR_WHOLE_RUNS;
        vr_set_bounds(known->verification, NULL, known->reached);
    }
}

/* Cuts the witness off where it is at its worst. */
static void end_at_worst(vr_verification *verification) {
    const vr_result *result = verification->result;
    vr_error ignored;
    vr_problem *shorter =
        result->witness_problem ? vr_problem_copy(result->witness_problem, &ignored) : NULL;
    vr_runner *runner = shorter ? vr_runner_new(&ignored) : NULL;
    mpq_srcptr worst = vr_record_answer(&result->witness);
    vr_place place = vr_place_at(VR_SHOWN, VR_SIDE_QUERY, VR_NONE, "value", VR_NONE);
    mpq_srcptr value = NULL;
    while (runner && (value = vr_record_get(&result->witness, &place)) && !mpq_equal(value, worst))
        place.step++;
    vr_record played = {0};
    const vr_run_options options = {.given = &result->witness, .complete = true, .record = &played};
    vr_outcome outcome;
    if (value) {
        shorter->steps = place.step == VR_NONE ? VR_NO_STEPS : place.step + 1;
        if (vr_exact_run(runner, shorter, &options, &outcome, &ignored) &&
            mpq_equal(vr_record_answer(&played), worst))
            vr_keep_run(verification, shorter, &played);
    }
    vr_record_clear(&played);
    vr_runner_free(runner);
    vr_problem_free(shorter);
}

void vr_find_tightest(vr_induction *induction) {
    vr_verification *verification = induction->verification;
    vr_result *result = verification->result;
    interval known = {induction, .verification = verification};
    mpq_inits(known.reached, known.proved, known.tried, known.scratch, NULL);
    const bool least = verification->problem->query->goal == VR_LEAST;
    known.has_reached = least ? result->has_upper : result->has_lower; /* by listing some states */
    (least ? mpq_neg : mpq_set)(known.reached, least ? result->upper : result->lower);
    result->scope = VR_ANY_LENGTH;
    if (induction->general)
        close_in(&known);
    if (!is_settled(&known) && (!induction->general || induction->runs_end || !known.has_reached))
        search_whole_runs(&known);
    if (result->scope == VR_ANY_LENGTH)
        result->steps = known.proof_steps;
    if (!is_settled(&known) && (known.has_reached || is_real(&known)))
        vr_verification_explain(verification, "%s%.190s",
                                known.has_proved
                                    ? "neither a worse run nor a tighter lemma was found"
                                : induction->general ? "no lemma was found that bounds the value"
                                                     : "induction fails: ",
                                induction->general ? "" : induction->why.message);
    end_at_worst(verification);
    induction->limit = NULL;
    mpq_clears(known.reached, known.proved, known.tried, known.scratch, NULL);
}
