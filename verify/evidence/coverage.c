/* "For every workload, some choices of the rival's meet its assumptions" has two quantifiers, so
 * two solvers take turns. One looks for a workload on which all choices tried so far fail, and the
 * other for choices that serve that workload. If the first runs out, the claim is proved.
 *
 * It is tried for each step by itself, which has few choices. Where the rival can steer into a dead
 * end, it is tried for the whole run. */
#include "verify/evidence/coverage.h"

#include "verify/evidence/requirements.h"
#include "verify/export/export.h"
#include "verify/terms/projection.h"
#include "verify/terms/substitute.h"

#include <stdlib.h>
#include <string.h>

/* A whole run has exponentially many replies. Each costs 1, and 1 for each of its reals. */
enum { MOST_EFFORT = 400 };

/* Some of the clauses, and the unknowns of the rival's that may be set to meet its own among them.
 */
typedef struct stretch {
    size_t begin, end;
    size_t first_unknown;
} stretch;

typedef struct duel {
    vr_verification *verification;
    const vr_formula *formula;
    vr_terms *terms;
    size_t term_count; /* before the duel */
    bool *is_free;     /* by term: a variable that the rival may set */
    vr_lit *pins;      /* room for one literal for each term */
    vr_lit wanted;     /* the rival's rules in the stretch */
    vr_lit stranded;   /* the other rules hold, and all choices tried so far fail */
    vr_valuation workload, reply;
    int effort;
} duel;

typedef enum ending { COVERED, NARROWED, UNDECIDED, HALTED } ending;

static bool is_rivals_assumption(const vr_clause *clause) {
    return vr_is_rule(clause) && clause->source == VR_FROM_ASSUMPTION &&
           clause->side == VR_SIDE_RIVAL && clause->is_new;
}

static bool is_wanted(const vr_formula *formula, stretch part, size_t at) {
    const vr_clause *clause = &formula->clauses[at];
    return clause->is_encoding ||
           (vr_is_rule(clause) && at >= part.begin && clause->side == VR_SIDE_RIVAL);
}

/* What the query assumes within the stretch may speak of the rival's choices, and is left out. */
static bool is_given(const vr_formula *formula, stretch part, size_t at) {
    const vr_clause *clause = &formula->clauses[at];
    return clause->is_encoding ||
           (vr_is_rule(clause) && (at < part.begin || clause->side == VR_SIDE_HEURISTIC));
}

static vr_lit all_that(const vr_formula *formula, stretch part,
                       bool (*counts)(const vr_formula *, stretch, size_t)) {
    vr_lit all = VR_TRUE;
    for (size_t at = 0; at < part.end; at++)
        if (counts(formula, part, at))
            all = vr_lit_and(formula->terms, all, formula->clauses[at].holds);
    return all;
}

/* That one of the rival's assumptions in the stretch is the first rule to fail. */
static vr_lit some_assumption_fails(const vr_formula *formula, stretch part) {
    vr_lit fails = VR_FALSE;
    for (size_t at = part.end; at-- > 0;) {
        const vr_clause *clause = &formula->clauses[at];
        if (at >= part.begin && is_rivals_assumption(clause))
            fails = vr_lit_or(formula->terms, vr_lit_not(clause->holds), fails);
        else if (vr_is_rule(clause))
            fails = vr_lit_and(formula->terms, clause->holds, fails);
    }
    return fails;
}

static bool is_variable(const duel *d, vr_term term) {
    return d->terms->nodes[term].name != NULL;
}

/* A literal for a Boolean variable, and a constant for a real one. */
static uint32_t value_of(const duel *d, const vr_valuation *valuation, vr_term variable) {
    return d->terms->nodes[variable].kind == VR_BOOL_VARIABLE
               ? (valuation->truths[variable] ? VR_TRUE : VR_FALSE)
               : vr_term_constant(d->terms, vr_number(valuation, variable));
}

/* Whether the solver's facts can be met on the last workload. */
static vr_check seek_reply(duel *d, vr_solver *solver) {
    size_t count = 0;
    for (vr_term term = 0; term < d->term_count; term++) {
        if (!is_variable(d, term) || d->is_free[term])
            continue;
        const uint32_t value = value_of(d, &d->workload, term);
        d->pins[count++] = d->terms->nodes[term].kind == VR_BOOL_VARIABLE
                               ? 2 * term + (value == VR_FALSE)
                               : vr_term_eq(d->terms, term, value);
    }
    return vr_verification_solve(d->verification, solver, d->pins, count, 0, &d->reply);
}

static bool tell(const duel *d, vr_solver *solver, vr_lit fact) {
    return solver && vr_verification_check(d->verification, vr_solver_add(solver, fact, false,
                                                                          d->verification->error));
}

static bool is_free(const duel *d, vr_term term, vr_term_kind kind) {
    return d->is_free[term] && d->terms->nodes[term].kind == kind;
}

/* That the last reply does not serve. Its reals become terms of the workload, so that it serves
 * many: no constant could stand for "all that is in the queue". */
static vr_lit reply_fails(duel *d, vr_substitution *substitution) {
    vr_substitution_reset(substitution);
    for (vr_term term = 0; term < d->term_count; term++)
        if (is_free(d, term, VR_BOOL_VARIABLE))
            vr_substitute(substitution, term, value_of(d, &d->reply, term));
    vr_substitution_apply(substitution);
    vr_lit serves = vr_substituted(substitution, d->wanted);
    for (vr_term term = (vr_term)d->term_count; term-- > 0;) {
        if (!is_free(d, term, VR_REAL_VARIABLE))
            continue;
        d->effort++;
        if (!vr_keep_going(d->verification) ||
            !vr_verification_check(d->verification,
                                   vr_project(d->terms, &d->reply, term, &serves) ||
                                       vr_out_of_memory(d->verification->error)))
            return VR_TRUE;
    }
    return vr_lit_not(serves);
}

static vr_substitution *substitution_of_wanted(const duel *d) {
    vr_substitution *substitution =
        vr_keep_going(d->verification) ? vr_substitution_new(d->terms, &d->wanted, 1) : NULL;
    if (!substitution && vr_keep_going(d->verification))
        vr_verification_check(d->verification, vr_out_of_memory(d->verification->error));
    return substitution;
}

static void pose(duel *d, stretch part) {
    const vr_formula *formula = d->formula;
    d->wanted = all_that(formula, part, is_wanted);
    d->stranded = all_that(formula, part, is_given);
    memset(d->is_free, 0, d->term_count * sizeof *d->is_free);
    for (size_t i = part.first_unknown; i < formula->unknown_count; i++) {
        const vr_unknown *each = &formula->unknowns[i];
        if (each->by_rival && each->clauses <= part.end)
            vr_mark_unknown(d->terms, each, d->is_free);
    }
}

static ending take_turns(duel *d, vr_solver *asker, vr_solver *replier,
                         vr_substitution *substitution) {
    if (!tell(d, asker, d->stranded) || !tell(d, replier, d->wanted))
        return HALTED;
    for (d->effort = 0; d->effort < MOST_EFFORT; d->effort++) {
        const vr_check asked =
            vr_verification_solve(d->verification, asker, NULL, 0, 0, &d->workload);
        if (asked != VR_SAT)
            return asked == VR_UNSAT ? COVERED : HALTED;
        const vr_check replied = seek_reply(d, replier);
        if (replied != VR_SAT)
            return replied == VR_UNSAT ? NARROWED : HALTED;
        const vr_lit fails = reply_fails(d, substitution);
        d->stranded = vr_lit_and(d->terms, d->stranded, fails);
        if (!tell(d, asker, fails))
            return HALTED;
    }
    return UNDECIDED;
}

/* After COVERED, `stranded` is what has been shown impossible. */
static ending fight(duel *d, stretch part) {
    const vr_formula *formula = d->formula;
    d->stranded = some_assumption_fails(formula, part);
    const vr_check bites = vr_verification_decide(d->verification, formula, d->stranded, 0, NULL);
    if (bites != VR_SAT)
        return bites == VR_UNSAT ? COVERED : HALTED;
    pose(d, part);
    vr_solver *asker = vr_verification_solver(d->verification, formula, 0, 0);
    vr_solver *replier = vr_verification_solver(d->verification, formula, 0, 0);
    vr_substitution *substitution = substitution_of_wanted(d);
    const ending end = substitution ? take_turns(d, asker, replier, substitution) : HALTED;
    vr_substitution_free(substitution);
    vr_solver_free(replier);
    vr_solver_free(asker);
    return end;
}

/* From the rival's first choice in the step of that assumption, to the assumption. A schedule has
 * moved its clock by then, which leaves the duel one real fewer. */
static stretch step_up_to(const vr_formula *formula, size_t assumption) {
    const int step = formula->clauses[assumption].step;
    for (size_t i = 0; step != VR_NONE && i < formula->unknown_count; i++) {
        const vr_unknown *each = &formula->unknowns[i];
        if (each->by_rival && each->is_choice && each->step == step && each->clauses <= assumption)
            return (stretch){each->clauses, assumption + 1, i};
    }
    return (stretch){assumption, assumption + 1, formula->unknown_count};
}

static stretch run_up_to(const vr_formula *formula, size_t first_assumption, size_t last) {
    for (size_t i = 0; i < formula->unknown_count; i++) {
        const vr_unknown *each = &formula->unknowns[i];
        if (each->by_rival && each->step != VR_NONE && each->clauses <= first_assumption)
            return (stretch){each->clauses, last + 1, i};
    }
    return (stretch){first_assumption, last + 1, formula->unknown_count};
}

static size_t next_assumption(const vr_formula *formula, size_t from) {
    while (from < formula->clause_count && !is_rivals_assumption(&formula->clauses[from]))
        from++;
    return from;
}

/* Each assumption is met along with the earlier ones of its step, unless a later stretch has it. */
static ending fight_by_steps(duel *d) {
    const vr_formula *formula = d->formula;
    vr_lit stranded = VR_FALSE;
    ending end = COVERED;
    for (size_t at = next_assumption(formula, 0); end == COVERED && at < formula->clause_count;) {
        const size_t next = next_assumption(formula, at + 1);
        if (next == formula->clause_count || step_up_to(formula, next).begin > at) {
            end = fight(d, step_up_to(formula, at));
            stranded = vr_lit_or(d->terms, stranded, d->stranded);
        }
        at = next;
    }
    d->stranded = stranded;
    return end;
}

static stretch whole_run(const vr_formula *formula) {
    size_t last = formula->clause_count - 1;
    while (!is_rivals_assumption(&formula->clauses[last]))
        last--;
    return run_up_to(formula, next_assumption(formula, 0), last);
}

/* The assumption at which the rival's last choices run out, on the last workload. */
static const vr_clause *first_unmet(duel *d, stretch part) {
    vr_solver *solver = vr_verification_solver(d->verification, d->formula, 0, 0);
    size_t at = 0;
    for (; at + 1 < part.end; at++) {
        const vr_clause *clause = &d->formula->clauses[at];
        if (is_wanted(d->formula, part, at) && tell(d, solver, clause->holds) &&
            is_rivals_assumption(clause) && seek_reply(d, solver) == VR_UNSAT)
            break;
    }
    vr_solver_free(solver);
    return &d->formula->clauses[at];
}

static void explain(duel *d, ending end, vr_error *broken) {
    const vr_problem *problem = d->formula->problem;
    const stretch part = whole_run(d->formula);
    const vr_clause *clause = end == NARROWED
                                  ? first_unmet(d, part)
                                  : &d->formula->clauses[next_assumption(d->formula, 0)];
    vr_fail(broken, VR_MODEL_FAULT,
            "%s: both sides must face the same workload, but the assumption '%s' %s for the rival "
            "(--against %.40s=%.40s) a workload that it allows the heuristic, whatever the rival "
            "chooses; %s, or switch it off with --without",
            clause->where ? clause->where : problem->model->where, clause->message,
            end == NARROWED ? "rules out" : "may rule out",
            problem->model->params[problem->rival_param].name, problem->rival_setting.text,
            end == NARROWED ? "state it of the workload alone"
                            : "give the choices ranges that meet it");
    if (end == NARROWED)
        vr_describe_choices(d->formula, &d->workload, clause->logged, false, broken);
}

static vr_check settle(duel *d, vr_error *broken) {
    ending end = fight_by_steps(d);
    if (end == NARROWED || end == UNDECIDED)
        end = fight(d, whole_run(d->formula));
    if (end == COVERED)
        vr_export_coverage(d->verification, d->formula, d->stranded);
    if (end == NARROWED || end == UNDECIDED)
        explain(d, end, broken);
    return end == COVERED ? VR_UNSAT : end == HALTED ? VR_GAVE_UP : VR_SAT;
}

vr_check vr_check_coverage(vr_verification *verification, const vr_formula *formula,
                           vr_error *broken) {
    if (formula->problem->rival_param == VR_NONE ||
        next_assumption(formula, 0) == formula->clause_count)
        return VR_UNSAT;
    verification->activity = "checking that the rival has a run on every workload";
    vr_terms *terms = formula->terms;
    duel d = {verification,
              formula,
              terms,
              terms->count,
              calloc(terms->count, sizeof(bool)),
              calloc(terms->count, sizeof(vr_lit)),
              .workload = {.terms = terms},
              .reply = {.terms = terms}};
    const bool ready = vr_verification_check(
        verification, (d.is_free && d.pins) || vr_out_of_memory(verification->error));
    const vr_check outcome = ready && d.is_free && d.pins ? settle(&d, broken) : VR_GAVE_UP;
    vr_valuation_clear(&d.reply);
    vr_valuation_clear(&d.workload);
    free(d.pins);
    free(d.is_free);
    return outcome;
}
