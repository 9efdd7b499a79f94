/* The exact worst case. Each witness is pushed to the supremum of its cell, and the solver is then
 * asked for more; there are finitely many cells, so one unsat ends the search at an exact fraction.
 *
 * Everything here maximises. A VR_LEAST query is negated on the way in and out. */
#include "shared/util/rational.h"
#include "verify/evidence/audit.h"
#include "verify/search/cell.h"
#include "verify/search/prover.h"
#include "verify/search/strategies.h"

enum { BISECTION_STEPS = 1024, NEAR_ENOUGH = 1000 };

typedef struct search {
    vr_verification *verification;
    const vr_formula *formula;
    vr_objective objective;
    bool negated;
    vr_valuation solution;
    bool found;
    bool approach_suffices; /* the question is only whether the supremum reaches the bound */
    vr_reach reach;
    mpq_t best;  /* the supremum of the best cell so far */
    mpq_t bound; /* the user's */
    mpq_t scratch;
} search;

/* Reports that the worst case is at least, or at most, this bad. */
static void report(const search *s, mpq_srcptr value, bool at_least) {
    vr_result *result = s->verification->result;
    const bool lower = at_least != s->negated;
    (s->negated ? mpq_neg : mpq_set)(lower ? result->lower : result->upper, value);
    *(lower ? &result->has_lower : &result->has_upper) = true;
}

static void ratio_of_solution(const search *s, mpq_ptr ratio) {
    mpq_div(ratio, vr_number(&s->solution, s->objective.numerator),
            vr_number(&s->solution, s->objective.denominator));
}

static bool improves(const search *s, mpq_srcptr supremum, vr_reach reach) {
    const int order = s->found ? mpq_cmp(supremum, s->best) : 1;
    return reach == VR_BEYOND_ALL || order > 0 || (order == 0 && reach == VR_ATTAINED);
}

/* Makes the most of a solution, and keeps it if it is the best so far. False on failure. */
static bool consider(search *s) {
    vr_verification *verification = s->verification;
    vr_reach reach = VR_ATTAINED;
    if (vr_verification_uses(verification, VR_CELLS))
        reach = vr_climb_cell(s->formula, &s->solution, s->objective.numerator,
                              s->objective.denominator, s->scratch, vr_keep_going, verification);
    if (reach != VR_APPROACHED)
        ratio_of_solution(s, s->scratch);
    if (!improves(s, s->scratch, reach))
        return true;
    if (!vr_keep_witness(verification, s->formula, &s->solution))
        return false;
    mpq_set(s->best, s->scratch);
    s->reach = reach;
    s->found = true;
    report(s, s->best, true);
    return true;
}

static vr_check seek(search *s, vr_prover *prover, vr_lit goal, bool briefly) {
    s->verification->activity = "looking for a worse case";
    const vr_check outcome =
        vr_prover_seek(prover, goal, briefly ? VR_BRIEFLY : VR_TO_THE_END, &s->solution);
    return outcome == VR_SAT && !consider(s) ? VR_GAVE_UP : outcome;
}

static bool seed(search *s, bool coarse) {
    return vr_seed(s->verification, s->formula, coarse, &s->solution) && consider(s);
}

static bool reaches_bound(const search *s) {
    return s->approach_suffices && s->found && mpq_cmp(s->best, s->bound) >= 0;
}

static bool climb_seed(void *context) {
    return consider(context) && !reaches_bound(context);
}

/* For one goal alone. */
static vr_check seek_once(search *s, vr_lit goal) {
    s->verification->activity = "looking for a worse case";
    const vr_climber climber = {climb_seed, s};
    const vr_check outcome =
        vr_seek_once(s->verification, s->formula, goal, &climber, &s->solution);
    return outcome == VR_SAT && !consider(s) ? VR_GAVE_UP : outcome;
}

/* A supremum that is only approached may yet be attained in another cell. */
static vr_target better_than_best(const search *s) {
    return (vr_target){s->best, s->reach == VR_ATTAINED};
}

static void simplify(search *s) {
    mpq_set_ui(s->scratch, s->reach == VR_APPROACHED, NEAR_ENOUGH);
    mpq_sub(s->scratch, s->best, s->scratch);
    if (s->reach == VR_BEYOND_ALL)
        mpq_set_ui(s->scratch, NEAR_ENOUGH, 1);
    vr_simplify_witness(s->verification, s->formula, (vr_target){s->scratch, false});
}

static vr_verdict climb(search *s) {
    vr_prover prover = {s->verification, .formula = s->formula};
    vr_check outcome = VR_SAT;
    /* Easy rounds are cheaper than a hunt, but a schedule would need dozens. */
    const int unseeded = s->formula->has_schedule ? 4 : 16;
    for (int round = 0; outcome == VR_SAT && s->reach != VR_BEYOND_ALL; round++) {
        const vr_lit goal = s->found ? vr_goal_of(s->formula, better_than_best(s)) : VR_TRUE;
        const bool briefly = round < unseeded;
        outcome = seek(s, &prover, goal, briefly);
        if (briefly && (outcome == VR_GAVE_UP || (outcome == VR_SAT && round + 1 == unseeded))) {
            /* A hunt drifts to huge values, which only approach what round ones may attain. */
            if (seed(s, false) && s->reach == VR_APPROACHED)
                seed(s, true);
            round = unseeded;
            outcome = VR_SAT;
        }
    }
    vr_prover_clear(&prover);
    vr_verification_used(s->verification, VR_CELLS);
    const vr_target last = better_than_best(s);
    vr_export_target(s->verification, s->formula, s->found ? &last : NULL, outcome);
    if (outcome == VR_GAVE_UP || s->verification->failed)
        return VR_UNKNOWN;
    if (outcome == VR_SAT)
        return VR_UNBOUNDED;
    if (vr_audit(s->verification, s->formula) == VR_NONE)
        return VR_UNKNOWN;
    vr_export_non_vacuity(s->verification, s->formula, s->found ? VR_SAT : VR_UNSAT);
    if (s->found)
        report(s, s->best, false);
    s->verification->result->attained = s->found && s->reach == VR_ATTAINED;
    return s->found ? VR_EXACT_WORST : VR_VACUOUS;
}

/* The plain method, kept to measure against: double until an unsat, then halve the interval. */
static vr_verdict bisect(search *s) {
    vr_check outcome = seek_once(s, VR_TRUE);
    if (outcome == VR_GAVE_UP)
        vr_export_target(s->verification, s->formula, NULL, outcome);
    if (outcome == VR_UNSAT)
        return vr_judge_proof(s->verification, s->formula);
    if (vr_audit(s->verification, s->formula) == VR_NONE) /* a ceiling is a proof too */
        return VR_UNKNOWN;
    mpq_t ceiling, probe;
    mpq_inits(ceiling, probe, NULL);
    for (bool capped = false; outcome != VR_GAVE_UP;) {
        mpq_sub(s->scratch, ceiling, s->best);
        if (capped && mpq_cmp_ui(s->scratch, 1, BISECTION_STEPS) <= 0)
            break;
        if (!capped && mpq_cmp_ui(s->best, UINT32_MAX, 1) > 0) {
            vr_verification_explain(s->verification,
                                    "without cells, bisection finds no upper bound");
            break;
        }
        if (!capped) {
            mpq_abs(s->scratch, s->best);
            mpz_add(mpq_numref(s->scratch), mpq_numref(s->scratch), mpq_denref(s->scratch));
        } else {
            mpq_div_2exp(s->scratch, s->scratch, 1);
        }
        mpq_add(probe, s->best, s->scratch);
        /* Each probe comes from the last solution, so their digits would pile up. */
        vr_rational_on_grid(probe, probe, 4L * BISECTION_STEPS, false);
        const vr_target beyond = {probe, true};
        outcome = seek_once(s, vr_goal_of(s->formula, beyond));
        if (outcome != VR_SAT)
            vr_export_target(s->verification, s->formula, &beyond, outcome);
        if (outcome == VR_UNSAT) {
            capped = true;
            mpq_set(ceiling, probe);
            report(s, ceiling, false);
        }
    }
    mpq_clears(ceiling, probe, NULL);
    vr_verification_explain(s->verification,
                            "without cells, bisection stops at an interval of 1/1024");
    return VR_UNKNOWN;
}

static vr_verdict find_exact(search *s) {
    const vr_verdict verdict =
        vr_verification_uses(s->verification, VR_CELLS) ? climb(s) : bisect(s);
    if (verdict == VR_EXACT_WORST || verdict == VR_UNBOUNDED)
        simplify(s);
    return verdict;
}

/* No run is worse than the bound. */
static vr_verdict prove_no_worse(search *s) {
    const vr_target target = {s->bound, true};
    const vr_check outcome = seek_once(s, vr_goal_of(s->formula, target));
    vr_export_target(s->verification, s->formula, &target, outcome);
    if (outcome == VR_SAT) {
        vr_simplify_witness(s->verification, s->formula, target);
        return VR_VIOLATED;
    }
    const vr_verdict verdict =
        outcome == VR_UNSAT ? vr_judge_proof(s->verification, s->formula) : VR_UNKNOWN;
    if (verdict == VR_PROVED) {
        /* A seed's witness would make the output depend on how hard the proof was. */
        vr_drop_witness(s->verification->result);
        s->verification->result->has_lower = s->verification->result->has_upper = false;
        report(s, s->bound, false);
    }
    return verdict;
}

/* The worst case is at least as bad as the bound, which it may be without any run reaching it. */
static vr_verdict prove_as_bad(search *s) {
    const vr_target target = {s->bound, false};
    const vr_lit goal = vr_goal_of(s->formula, target);
    s->approach_suffices = !s->verification->options->smt2_path; /* which needs a deciding query */
    const vr_check outcome = seek_once(s, goal);
    if (outcome != VR_UNSAT)
        vr_export_target(s->verification, s->formula, &target, outcome);
    if (outcome == VR_SAT) {
        vr_simplify_witness(s->verification, s->formula, target);
        return VR_PROVED;
    }
    if (reaches_bound(s)) {
        simplify(s);
        return VR_PROVED;
    }
    s->approach_suffices = false;
    const vr_verdict exact = outcome == VR_UNSAT ? find_exact(s) : VR_UNKNOWN;
    if (exact != VR_EXACT_WORST)
        return exact;
    return mpq_cmp(s->best, s->bound) >= 0 ? VR_PROVED : VR_VIOLATED;
}

void vr_search_worst(vr_verification *verification, const vr_formula *formula) {
    const vr_verify_options *options = verification->options;
    search s = {
        .verification = verification,
        .formula = formula,
        .objective = vr_objective_of(formula),
        .negated = formula->problem->query->goal == VR_LEAST,
        .solution = {.terms = formula->terms},
    };
    mpq_inits(s.best, s.bound, s.scratch, NULL);
    mpq_srcptr bound = options->at_most ? options->at_most : options->at_least;
    if (bound)
        (s.negated ? mpq_neg : mpq_set)(s.bound, bound);
    const bool caps_badness = (options->at_most != NULL) != s.negated;
    verification->result->verdict = !bound         ? find_exact(&s)
                                    : caps_badness ? prove_no_worse(&s)
                                                   : prove_as_bad(&s);
    mpq_clears(s.best, s.bound, s.scratch, NULL);
    vr_valuation_clear(&s.solution);
}
