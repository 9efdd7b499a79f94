#include "verify/explain/class.h"

#include "shared/engine/stepwise.h"
#include "shared/util/rational.h"
#include "verify/evidence/audit.h"
#include "verify/evidence/witness.h"
#include "verify/explain/decisions.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A limit in work rather than time, so that the class does not depend on the machine. */
enum { EFFORT = 3000000 };
enum { MOST_DIGITS = 4 }; /* of a round number */
/* The rest of a timeout is left for the final proof. */
static const double share_for_loosening = 0.7;

typedef struct finder {
    vr_verification *verification;
    vr_problem *problem; /* with the plan, if there is one */
    vr_formula *formula;
    vr_solver *solver; /* holds the good runs */
    vr_valuation run;  /* a bad one */
    vr_target target;
    vr_fixed_choices decisions;
    vr_arena *arena;
    bool cut_short;
} finder;

static bool enough_memory(const finder *f, bool ok) {
    return vr_verification_check(f->verification, ok || vr_out_of_memory(f->verification->error));
}

static vr_lit is_bad(const finder *f, const vr_formula *formula) {
    const vr_lit legal = vr_lit_and(formula->terms, vr_lit_not(formula->plan_is_illegal),
                                    vr_decisions_are_legal(formula, &f->decisions));
    return vr_lit_and(formula->terms, vr_goal_of(formula, f->target), legal);
}

static vr_solver *solver_for(const finder *f, const vr_formula *formula, vr_lit goal) {
    vr_verification *verification = f->verification;
    vr_solver *solver = vr_solver_with_decisions(verification, formula, &f->decisions);
    if (solver && vr_verification_check(verification,
                                        vr_solver_add(solver, goal, false, verification->error)))
        return solver;
    vr_solver_free(solver);
    return NULL;
}

/* The bad run to start from. */

static bool solve_for_witness(finder *f, vr_solver *solver, const vr_record *witness) {
    vr_record choices = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < witness->count; i++) {
        const vr_entry *entry = &witness->entries[i];
        if (entry->place.side != VR_SIDE_RIVAL || !f->problem->plan)
            ok = vr_record_put(&choices, &entry->place, entry->value);
    }
    vr_pins pins = {0};
    ok = enough_memory(f, ok && vr_pin_run(f->formula, &choices, &pins, f->verification->error)) &&
         vr_verification_solve(f->verification, solver, pins.lits, pins.inputs, 0, &f->run) ==
             VR_SAT;
    free(pins.lits);
    vr_record_clear(&choices);
    return ok;
}

static bool has_real_choices(const vr_log *log) {
    for (size_t i = 0; i < log->count; i++)
        if (log->entries[i].place.role == VR_CHOICE && log->entries[i].value.kind == VR_KIND_NUM)
            return true;
    return false;
}

static vr_lit is_silent(const vr_formula *formula, const vr_logged *entry) {
    vr_lit silent = VR_TRUE;
    for (vr_place place = entry->place; entry && vr_is_series(entry);
         place.index[0]++, entry = vr_entry_at(formula, &place))
        silent = vr_lit_and(formula->terms, silent,
                            vr_small_is(formula->terms, entry->value.whole.term, 0));
    return silent;
}

/* A run with few sources has a short description. Reals stay as they are, since they are round. */
static void silence_sources(finder *f, vr_solver *solver) {
    const vr_log *log = &f->formula->log;
    vr_lit silent = VR_TRUE;
    for (size_t i = has_real_choices(log) ? 0 : log->count; i-- > 0;) {
        const vr_logged *entry = &log->entries[i];
        if (!vr_is_series(entry) || entry->place.index[0] > 0)
            continue;
        const vr_lit more = vr_lit_and(f->formula->terms, silent, is_silent(f->formula, entry));
        if (vr_verification_solve(f->verification, solver, &more, 1, EFFORT, &f->run) == VR_SAT)
            silent = more;
    }
}

static bool find_run(finder *f, const vr_record *witness) {
    vr_solver *solver = solver_for(f, f->formula, is_bad(f, f->formula));
    const bool found = solver && solve_for_witness(f, solver, witness);
    if (found)
        silence_sources(f, solver);
    vr_solver_free(solver);
    return found;
}

/* Loosening. */

static bool all_bad(const vr_lit *lits, size_t count, void *context) {
    finder *f = context;
    const double timeout = f->verification->options->timeout;
    if (timeout > 0 && f->verification->result->seconds > share_for_loosening * timeout) {
        f->cut_short = true;
        return false;
    }
    return vr_verification_solve(f->verification, f->solver, lits, count, EFFORT, NULL) == VR_UNSAT;
}

typedef struct draft {
    vr_bounds bounds;
    vr_bad_class words;
    bool valid;
} draft;

static size_t length_of(const draft *d) {
    return d->words.conditions.count;
}

static bool has_round_numbers(const vr_lines *lines) {
    for (size_t i = 0; i < lines->count; i++)
        for (const char *text = lines->items[i]; *(text += strcspn(text, "123456789"));) {
            const size_t length = strspn(text, "0123456789.");
            size_t digits = length;
            while (strchr("0.", text[digits - 1]))
                digits--;
            if (digits - (memchr(text, '.', digits) != NULL) > MOST_DIGITS &&
                !memmem(text, length, "..", 2))
                return false;
            text += length;
        }
    return true;
}

/* Whether it has a kind of bound that the later styles lack. */
static bool has_own_bounds(const vr_bounds *bounds, vr_bound_style style) {
    const vr_bound_kind least = style == VR_BY_SUMS ? VR_ON_SUM : VR_ON_RATIO;
    return style == VR_BY_VALUES ||
           (bounds->count > 0 && bounds->items[bounds->count - 1].kind >= least);
}

static void write_draft(finder *f, draft *d, vr_bound_style style) {
    d->bounds = (vr_bounds){f->formula, .run = &f->run};
    const vr_lit bad = is_bad(f, f->formula);
    d->valid = enough_memory(f, vr_valuation_update(&f->run) && vr_list_bounds(&d->bounds, style) &&
                                    (style != VR_BY_SUMS || vr_add_sums(&d->bounds, bad))) &&
               has_own_bounds(&d->bounds, style) && vr_loosen_bounds(&d->bounds, all_bad, f) &&
               enough_memory(f, vr_word_bounds(&d->bounds, &d->words, f->arena)) &&
               has_round_numbers(&d->words.conditions);
    /* The two sides take turns, so an illegal decision could spoil such a condition's meaning. */
    if (vr_is_stepwise(f->problem->query) && f->decisions.values.count > 0)
        d->valid &= !d->words.limits_choices;
}

static void clear_draft(draft *d) {
    free(d->bounds.items);
    free(d->words.conditions.items);
}

/* The proof. It reads the conditions back from their text, so it trusts nothing above. */

static vr_check seek(const finder *f, const vr_formula *formula, vr_lit goal,
                     vr_valuation *solution) {
    vr_solver *solver = solver_for(f, formula, goal);
    const vr_check outcome = vr_verification_solve(f->verification, solver, NULL, 0, 0, solution);
    vr_solver_free(solver);
    return outcome;
}

static bool has_another_member(const finder *f, const vr_formula *formula,
                               const vr_valuation *member) {
    const vr_log *log = &formula->log;
    vr_lit same = VR_TRUE;
    for (const vr_logged *entry = log->entries; entry < log->entries + log->count; entry++)
        if (entry->place.role == VR_CHOICE && entry->place.side < VR_SIDE_RIVAL &&
            vr_holds(member, entry->happens.term))
            same = vr_lit_and(formula->terms, same,
                              vr_keeps_value(formula->terms, member, entry->value));
    return seek(f, formula, vr_lit_not(same), NULL) != VR_UNSAT;
}

static bool is_nonempty_and_bad(const finder *f, const vr_formula *formula) {
    vr_verification *verification = f->verification;
    vr_terms *terms = formula->terms;
    const vr_lit bad = is_bad(f, formula);
    vr_valuation member = {.terms = terms};
    vr_record run = {0};
    const vr_check some_good = seek(f, formula, vr_lit_not(bad), NULL);
    const vr_check some_bad = seek(f, formula, bad, &member);
    if (some_good == VR_SAT || some_bad == VR_UNSAT)
        vr_verification_check(verification,
                              vr_fail(verification->error, VR_INTERNAL,
                                      "the conditions do not describe the class that was found"));
    const bool proved =
        some_good == VR_UNSAT && some_bad == VR_SAT && has_another_member(f, formula, &member) &&
        vr_verification_check(verification,
                              vr_replay_solution(formula, &member, &run, verification->error));
    vr_record_clear(&run);
    vr_valuation_clear(&member);
    return proved;
}

/* The simulator follows no plan, so the audit is of the formula without one. */
static bool passes_audit(const finder *f, vr_problem *problem) {
    problem->plan = NULL;
    vr_formula *formula = vr_verification_lift(f->verification, problem);
    const bool passes = formula && vr_audit(f->verification, formula) != VR_NONE;
    vr_formula_free(formula);
    return passes;
}

static bool prove(const finder *f, const draft *d) {
    vr_verification *verification = f->verification;
    verification->activity = "proving that every run in the class is bad";
    vr_problem *problem = vr_problem_copy(f->problem, verification->error);
    bool ok = problem != NULL;
    for (size_t i = 0; ok && i < d->words.conditions.count; i++)
        ok = vr_problem_assume(problem, d->words.conditions.items[i], verification->error);
    if (!ok)
        vr_verification_explain(verification, "the class is too long to write as conditions");
    vr_formula *formula = ok ? vr_verification_lift(verification, problem) : NULL;
    ok = formula && is_nonempty_and_bad(f, formula);
    vr_formula_free(formula);
    ok = ok && passes_audit(f, problem);
    vr_problem_free(problem);
    return ok;
}

/* Each style describes wider classes than the next, which must be much shorter to be preferred. */
static bool describe(finder *f, vr_bad_class *bad) {
    enum { SHORT_ENOUGH = 3 };
    vr_record_clear(&f->decisions.values);
    if (!enough_memory(f, vr_read_decisions(f->formula, &f->run, &f->decisions)))
        return false;
    vr_solver_free(f->solver);
    f->solver = solver_for(f, f->formula, vr_lit_not(is_bad(f, f->formula)));
    draft drafts[VR_BOUND_STYLES] = {0};
    draft *best = NULL;
    for (vr_bound_style style = 0;
         style < VR_BOUND_STYLES && (!best || length_of(best) > SHORT_ENOUGH); style++) {
        write_draft(f, &drafts[style], style);
        if (drafts[style].valid && (!best || 2 * length_of(&drafts[style]) < length_of(best)))
            best = &drafts[style];
    }
    const bool proved = best && prove(f, best);
    if (f->cut_short)
        vr_verification_explain(f->verification,
                                "time ran short; with more, the class may be wider");
    if (proved) {
        bad->conditions = best->words.conditions;
        bad->limits_choices = best->words.limits_choices;
        bad->on_choices = best->words.on_choices;
        bad->fixes_decisions = f->decisions.values.count > 0;
        best->words = (vr_bad_class){0};
    }
    for (int style = 0; style < VR_BOUND_STYLES; style++)
        clear_draft(&drafts[style]);
    return proved;
}

/* A class that covers every run of a rival heuristic says more than one that fixes its ties. */
static bool describe_best(finder *f, vr_bad_class *bad) {
    const bool has_rival = f->problem->rival_param != VR_NONE;
    if (has_rival && describe(f, bad))
        return true;
    f->decisions.of_rival = !f->problem->plan;
    return describe(f, bad);
}

/* The plan. */

static mpq_srcptr planned(const vr_record *witness, vr_role role, const char *name, int job) {
    const vr_place place = vr_place_at(role, VR_SIDE_RIVAL, VR_NONE, name, job);
    return vr_record_get(witness, &place);
}

/* Jobs that take no time can start together on one CPU, or with those that depend on them. */
static bool runs_before(const vr_record *witness, int a, int b) {
    mpq_srcptr turn = planned(witness, VR_CHOICE, "turn", a);
    if (turn && planned(witness, VR_CHOICE, "turn", b))
        return mpq_cmp(turn, planned(witness, VR_CHOICE, "turn", b)) < 0;
    const int order =
        mpq_cmp(planned(witness, VR_SHOWN, "start", a), planned(witness, VR_SHOWN, "start", b));
    return order != 0 ? order < 0
                      : mpq_cmp(planned(witness, VR_SHOWN, "end", a),
                                planned(witness, VR_SHOWN, "end", b)) < 0;
}

static bool read_plan(finder *f, const vr_record *witness, int *count) {
    /* A batch or preemptive plan has turns, and no CPUs. */
    const bool has_cpus = planned(witness, VR_CHOICE, "planned-cpu", 0) != NULL;
    while (f->problem->rival_param == VR_NONE &&
           planned(witness, VR_CHOICE, has_cpus ? "planned-cpu" : "turn", *count))
        ++*count;
    if (*count == 0)
        return true;
    vr_turn *plan = vr_arena_alloc(f->arena, (size_t)*count, sizeof *plan);
    for (int job = 0; plan && job < *count; job++) {
        int position = job;
        for (; position > 0 && runs_before(witness, job, plan[position - 1].job); position--)
            plan[position] = plan[position - 1];
        plan[position] = (vr_turn){.job = job, .cpu = VR_NONE};
        if (has_cpus)
            vr_rational_int(planned(witness, VR_CHOICE, "planned-cpu", job), &plan[position].cpu);
    }
    f->problem->plan = plan;
    return plan != NULL;
}

static bool write_plan(const finder *f, int count, vr_lines *lines) {
    const vr_turn *plan = f->problem->plan;
    const size_t size = 16 * ((size_t)count + 2);
    char *text = vr_arena_alloc(f->arena, size, 1);
    bool ok = text != NULL;
    for (int cpu = VR_NONE, written = 0; ok && written < count; cpu++) {
        const int before = written;
        size_t used = (size_t)(cpu == VR_NONE ? snprintf(text, size, "jobs take turns in the order")
                                              : snprintf(text, size, "cpu %d runs", cpu));
        for (int i = 0; i < count; i++)
            if (plan[i].cpu == cpu)
                used += (size_t)snprintf(text + used, size - used, "%s %d",
                                         written++ > before ? "," : "", plan[i].job);
        ok = written == before || vr_add_line(lines, f->arena, text);
    }
    return ok;
}

bool vr_find_class(vr_verification *verification, const vr_problem *problem,
                   const vr_record *witness, vr_bad_class *bad, vr_arena *arena) {
    verification->activity = "widening the bad run into a class";
    mpq_t least;
    mpq_init(least);
    if (bad->threshold)
        (problem->query->goal == VR_LEAST ? mpq_neg : mpq_set)(least, bad->threshold);
    finder f = {verification, vr_problem_copy(problem, verification->error),
                .target = {bad->threshold ? least : NULL, bad->strictly}, .arena = arena};
    int jobs = 0;
    if (enough_memory(&f, f.problem && read_plan(&f, witness, &jobs)) && f.problem)
        f.formula = vr_verification_lift(verification, f.problem);
    f.run.terms = f.formula ? f.formula->terms : NULL;
    const bool found = f.formula && find_run(&f, witness) && describe_best(&f, bad) &&
                       enough_memory(&f, write_plan(&f, jobs, &bad->plan));
    if (!found)
        vr_verification_explain(verification, "no class wider than the witness was found");
    vr_solver_free(f.solver);
    vr_record_clear(&f.decisions.values);
    vr_valuation_clear(&f.run);
    vr_formula_free(f.formula);
    vr_problem_free(f.problem);
    mpq_clear(least);
    return found;
}
