#include "verify/evidence/polish.h"

#include "shared/util/rational.h"
#include "sim/run.h"
#include "verify/evidence/audit.h"

#include <math.h>
#include <stdlib.h>

/* Limits in work rather than time, so that the result does not depend on the machine. */
enum {
    EFFORT = 60000000,
    EFFORT_AT_THE_WORST = 1000000,
    MOST_CONFLICTS = 1000,
    MOST_CHECKS = 400,
    MOST_GIVE_UPS = 2
};
enum { PLAIN_NUMERATOR = 12, PLAIN_DENOMINATOR = 4, MOST_REALS = 200, MOST_TERMS = 20000 };

typedef struct polisher {
    vr_verification *verification;
    vr_formula *formula;
    vr_terms *terms;
    vr_solver *solver;
    vr_valuation run;
    vr_lit goal;
    unsigned effort; /* of each check */
    int checks_left, give_ups_left;
} polisher;

static bool can_go_on(const polisher *p) {
    return p->checks_left > 0 && p->give_ups_left > 0;
}

static bool insist(polisher *p, vr_lit fact) {
    vr_error *error = p->verification->error;
    const bool ok =
        vr_verification_check(p->verification, vr_solver_add(p->solver, fact, false, error));
    p->checks_left = ok ? p->checks_left : 0;
    return ok;
}

/* Moves to a run that grants the wish, if there is one, and holds all later runs to it. */
static bool grant(polisher *p, vr_lit wish) {
    if (wish == VR_FALSE || !can_go_on(p) || p->terms->failure || !vr_valuation_update(&p->run))
        return false;
    if (!vr_holds(&p->run, wish)) {
        p->checks_left--;
        const vr_check outcome =
            vr_verification_solve(p->verification, p->solver, &wish, 1, p->effort, &p->run);
        p->give_ups_left -= outcome == VR_GAVE_UP;
        if (outcome != VR_SAT)
            return false;
    }
    return insist(p, wish);
}

/* Pins those of the witness's choices that `is_fixed` selects. */
static bool pin(polisher *p, bool (*is_fixed)(const vr_entry *), vr_pins *pins) {
    const vr_record *witness = &p->verification->result->witness;
    vr_record choices = {0};
    bool ok = true;
    for (const vr_entry *entry = witness->entries; entry < witness->entries + witness->count;
         entry++)
        if (entry->place.role == VR_CHOICE && is_fixed(entry))
            ok = ok && vr_record_put(&choices, &entry->place, entry->value);
    vr_error ignored;
    ok = ok && vr_pin_run(p->formula, &choices, pins, &ignored);
    vr_record_clear(&choices);
    return ok;
}

static bool is_any(const vr_entry *entry) {
    (void)entry;
    return true;
}

/* The witness itself is the last resort, since its long numbers slow every later check. */
static bool find_first_run(polisher *p) {
    if (vr_verification_solve(p->verification, p->solver, NULL, 0, p->effort, &p->run) == VR_SAT)
        return true;
    vr_pins pins = {0};
    const bool found =
        pin(p, is_any, &pins) && vr_verification_solve(p->verification, p->solver, pins.lits,
                                                       pins.inputs, p->effort, &p->run) == VR_SAT;
    free(pins.lits);
    return found;
}

/* Lifts the witness's problem as it is numbered, and finds a run with the fixed choices. */
static bool begin(polisher *p, vr_target target, bool (*is_fixed)(const vr_entry *)) {
    vr_verification *verification = p->verification;
    const vr_lifting lifting = {.disabled = verification->options->disabled | VR_SYMMETRY |
                                            VR_LEMMAS | VR_RANGES};
    vr_error ignored;
    if (vr_keep_going(verification))
        p->formula = vr_lift_as(verification->result->witness_problem, lifting,
                                verification->options->stop, NULL, &ignored);
    if (!p->formula || p->formula->terms->count > MOST_TERMS)
        return false;
    p->run.terms = p->terms = p->formula->terms;
    /* Few runs reach an exact worst case, and to look among them costs about as much as its proof.
     */
    p->effort = target.least && !target.strictly ? EFFORT_AT_THE_WORST : EFFORT;
    p->checks_left = MOST_CHECKS;
    p->give_ups_left = MOST_GIVE_UPS;
    p->goal = vr_goal_of(p->formula, target);
    p->solver =
        vr_verification_solver(verification, p->formula, VR_COMPLETE | 1 << VR_OBLIGATION, 0);
    if (p->solver)
        vr_solver_limit_conflicts(p->solver, MOST_CONFLICTS);
    vr_pins pins = {0};
    bool ok = p->solver && insist(p, p->goal) && pin(p, is_fixed, &pins);
    for (size_t i = 0; ok && i < pins.inputs; i++)
        ok = insist(p, pins.lits[i]);
    free(pins.lits);
    return ok && find_first_run(p);
}

/* Makes the run the witness, unless it is more cluttered than `most_clutter`. */
static bool finish(polisher *p, bool found, double most_clutter) {
    vr_verification *verification = p->verification;
    vr_record run = {0};
    const bool keeps =
        found && vr_keep_going(verification) &&
        vr_verification_check(verification,
                              vr_replay_solution(p->formula, &p->run, &run, verification->error)) &&
        vr_clutter_of(&run) <= most_clutter;
    vr_record_clear(keeps ? &verification->result->witness : &run);
    if (keeps)
        verification->result->witness = run;
    vr_solver_free(p->solver);
    vr_valuation_clear(&p->run);
    vr_formula_free(p->formula);
    return keeps;
}

/* Rounding. */

static vr_term fraction(vr_terms *terms, long top, unsigned long bottom) {
    mpq_t value;
    mpq_init(value);
    mpq_set_si(value, top, bottom);
    mpq_canonicalize(value);
    const vr_term term = vr_term_constant(terms, value);
    mpq_clear(value);
    return term;
}

/* That each strict comparison by which the run meets the goal holds by the margin. */
static vr_lit fails_by(const polisher *p, vr_term margin) {
    const vr_term last = vr_lit_term(p->goal);
    bool *relied_on = calloc(last + 1, sizeof *relied_on);
    if (!relied_on)
        return VR_FALSE;
    relied_on[last] = true;
    vr_lit all = VR_TRUE;
    for (vr_term term = last; term > 0; term--) {
        const vr_node node = vr_node_of(p->terms, term);
        const uint32_t *parts = node.operands;
        if (!relied_on[term])
            continue;
        if (node.kind == VR_NOT_POSITIVE && !p->run.truths[term])
            all = vr_lit_and(p->terms, all, vr_term_le(p->terms, margin, parts[0]));
        if (node.kind == VR_IF)
            relied_on[vr_lit_term(parts[vr_holds(&p->run, parts[0]) ? 1 : 2])] = true;
        if (node.kind == VR_AND) {
            relied_on[vr_lit_term(parts[0])] |= p->run.truths[term] || !vr_holds(&p->run, parts[0]);
            relied_on[vr_lit_term(parts[1])] |= vr_holds(&p->run, parts[0]);
        }
    }
    free(relied_on);
    return all;
}

static bool is_real_choice(const polisher *p, const vr_logged *entry) {
    return entry->place.role == VR_CHOICE && entry->value.kind == VR_KIND_NUM &&
           !vr_is_plan(&entry->place) && vr_holds(&p->run, entry->happens.term);
}

static vr_lit all_at_most(const polisher *p, long limit) {
    const vr_log *log = &p->formula->log;
    vr_lit all = VR_TRUE;
    for (const vr_logged *entry = log->entries; entry < log->entries + log->count; entry++)
        if (is_real_choice(p, entry))
            all = vr_lit_and(
                p->terms, all,
                vr_term_le(p->terms, entry->value.num.term, vr_term_whole(p->terms, limit)));
    return all;
}

static vr_lit on_grid(const polisher *p, vr_term value, unsigned long grid, bool upward) {
    mpq_t near;
    mpq_init(near);
    vr_rational_on_grid(near, vr_number(&p->run, value), grid, upward);
    const vr_lit there = vr_term_eq(p->terms, value, vr_term_constant(p->terms, near));
    mpq_clear(near);
    return there;
}

/* Fixes the value on the coarsest grid that has a place for it. */
static void round_value(polisher *p, vr_term value) {
    static const unsigned long grids[] = {1, 2, 10, 100, 1000};
    vr_lit refused[2] = {VR_FALSE, VR_FALSE};
    for (size_t i = 0; i < sizeof grids / sizeof *grids; i++)
        for (int upward = 0; upward < 2; upward++) {
            const vr_lit wish = on_grid(p, value, grids[i], upward);
            if (wish != refused[upward] && grant(p, wish))
                return;
            refused[upward] = wish;
        }
}

static void round_all(polisher *p) {
    static const unsigned long margins[] = {1, 2, 4, 10, 100};
    static const long limits[] = {4, 10, 30, 100, 1000};
    for (size_t i = 0; i < sizeof margins / sizeof *margins; i++)
        if (grant(p, fails_by(p, fraction(p->terms, 1, margins[i]))))
            break;
    for (size_t i = 0; i < sizeof limits / sizeof *limits; i++)
        if (grant(p, all_at_most(p, limits[i])))
            break;
    const vr_log *log = &p->formula->log;
    for (size_t i = 0; i < log->count && can_go_on(p); i++)
        if (is_real_choice(p, &log->entries[i]))
            round_value(p, log->entries[i].value.num.term);
}

static bool needs_rounding(const vr_record *run) {
    int reals = 0;
    bool plain = true;
    for (const vr_entry *entry = run->entries; entry < run->entries + run->count; entry++) {
        if (entry->place.role != VR_CHOICE || !entry->is_real || vr_is_plan(&entry->place))
            continue;
        reals++;
        plain &= mpz_cmpabs_ui(mpq_numref(entry->value), PLAIN_NUMERATOR) <= 0 &&
                 mpz_cmp_ui(mpq_denref(entry->value), PLAIN_DENOMINATOR) <= 0;
    }
    return !plain && reals <= MOST_REALS;
}

static bool is_discrete(const vr_entry *entry) {
    return !entry->is_real;
}

bool vr_round_with_solver(vr_verification *verification, vr_target target) {
    const vr_record *witness = &verification->result->witness;
    if (!needs_rounding(witness))
        return false;
    polisher p = {.verification = verification};
    const bool found = begin(&p, target, is_discrete);
    if (found)
        round_all(&p);
    return finish(&p, found, vr_clutter_of(witness));
}

/* Aligning. */

static bool is_no_decision_of_the_ideal(const vr_entry *entry) {
    return entry->place.side != VR_SIDE_RIVAL || entry->is_real;
}

static vr_lit same_value(vr_terms *terms, vr_any a, vr_any b) {
    if (a.kind != b.kind)
        return VR_TRUE;
    if (a.kind == VR_KIND_BOOL)
        return vr_lit_ite(terms, a.truth.term, b.truth.term, vr_lit_not(b.truth.term));
    return a.kind == VR_KIND_NUM ? vr_term_eq(terms, a.num.term, b.num.term)
                                 : vr_small_eq(terms, a.whole.term, b.whole.term);
}

static vr_lit show_the_same(const polisher *p, int step) {
    const vr_log *log = &p->formula->log;
    vr_lit all = VR_TRUE;
    for (const vr_logged *entry = log->entries; entry < log->entries + log->count; entry++) {
        vr_place place = entry->place;
        if (place.role != VR_SHOWN || place.side != VR_SIDE_RIVAL || place.step != step)
            continue;
        place.side = VR_SIDE_HEURISTIC;
        const vr_logged *ours = vr_entry_at(p->formula, &place);
        if (ours)
            all = vr_lit_and(p->terms, all,
                             vr_lit_implies(p->terms, ours->happens.term,
                                            same_value(p->terms, entry->value, ours->value)));
    }
    return all;
}

void vr_align_sides(vr_verification *verification) {
    const vr_problem *problem = verification->result->witness_problem;
    mpq_srcptr answer = vr_record_answer(&verification->result->witness);
    if (!vr_has_own_ideal(problem) || !answer)
        return;
    mpq_t least;
    mpq_init(least);
    (problem->query->goal == VR_LEAST ? mpq_neg : mpq_set)(least, answer);
    const vr_target as_bad = {problem->query->goal >= VR_HOLDS ? NULL : least, false};
    polisher p = {.verification = verification};
    const bool found = begin(&p, as_bad, is_no_decision_of_the_ideal);
    for (int step = 0; found && step < p.formula->steps && grant(&p, show_the_same(&p, step));)
        step++;
    finish(&p, found, INFINITY);
    mpq_clear(least);
}
