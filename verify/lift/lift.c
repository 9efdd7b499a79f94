/* Starts a symbolic run, and collects its clauses. */
#include "verify/lift/symbolic.h"

#include <stdlib.h>

static void add_clause(vr_clause clause) {
    vr_formula *formula = vr_current->engine->formula;
    clause.step = vr_current->step;
    if (clause.holds == VR_TRUE)
        return;
    if (!vr_grow(&formula->clauses, &formula->clause_capacity, formula->clause_count,
                 sizeof clause))
        vr_abandon(VR_SYSTEM, "out of memory");
    formula->clauses[formula->clause_count++] = clause;
    formula->has_details |= clause.kind == VR_DETAIL;
}

void vr_state_that(vr_clause_kind kind, vr_bool condition) {
    if ((kind == VR_LEMMA || kind == VR_HINT) && !vr_enabled(VR_LEMMAS))
        return;
    if (kind != VR_DOMINANT || vr_enabled(VR_DOMINANCE))
        add_clause((vr_clause){kind, .holds = vr_implies(vr_guard(), condition).term});
}

bool vr_retract_rule(vr_bool condition) {
    vr_formula *formula = vr_current->engine->formula;
    const vr_clause *last =
        formula->clause_count ? &formula->clauses[formula->clause_count - 1] : NULL;
    if (!last || last->kind != VR_RULE || last->holds != vr_implies(vr_guard(), condition).term)
        return false;
    formula->clause_count--;
    return true;
}

void vr_state_always(vr_lit holds) {
    add_clause((vr_clause){VR_RULE, .holds = holds});
}

void vr_require_at(vr_bool condition, const char *message, const char *where) {
    add_clause((vr_clause){VR_OBLIGATION, vr_implies(vr_guard(), condition).term, vr_where(where),
                           .message = message});
}

void vr_keep_only(vr_bool condition, const char *name) {
    (void)name;
    vr_state_that(VR_RULE, condition);
}

bool vr_never(vr_bool condition) {
    return condition.term == VR_FALSE;
}

/* What only a concrete run needs. */

void vr_phase_begins(void) {}

void vr_metric_reported(const char *name, vr_num value) {
    (void)name;
    (void)value;
}

void vr_answered(vr_answer answer) {
    (void)answer;
}

void vr_note_text(const char *format, ...) {
    (void)format;
}

const char *vr_num_text(vr_num value) {
    (void)value;
    return "";
}

static bool play(vr_formula *formula, const volatile sig_atomic_t *stop, vr_error *error) {
    struct vr_engine engine = {.formula = formula};
    engine.frames = vr_arena_alloc(&formula->arena, VR_MAX_NESTING, sizeof *engine.frames);
    if (!engine.frames || !formula->terms)
        return vr_out_of_memory(error);
    engine.frames[0].guard = VR_TRUE;
    vr_run run = {
        .problem = formula->problem,
        .model = formula->problem->builds->symbolic,
        .arena = &formula->arena,
        .error = error,
        .stop = stop,
        .engine = &engine,
        .tracing = true,
    };
    const bool finished = vr_play(&run);
    formula->log = run.log;
    formula->answer = run.answer;
    formula->steps = run.steps;
    formula->schedule_where = run.schedule_where;
    formula->has_schedule = run.schedule != NULL;
    formula->runs_end = run.schedule || run.model->done;
    if (finished && formula->terms->failure)
        return vr_fail(error, vr_failure_status(formula->terms), "%s: %s", run.model->name,
                       formula->terms->failure);
    return finished;
}

vr_formula *vr_lift(const vr_problem *problem, unsigned disabled, const volatile sig_atomic_t *stop,
                    vr_error *error) {
    vr_formula *formula = calloc(1, sizeof *formula);
    if (!formula) {
        vr_out_of_memory(error);
        return NULL;
    }
    formula->problem = problem;
    formula->disabled = disabled;
    formula->terms = vr_terms_new((disabled & VR_VALUE_SETS) == 0);
    if (play(formula, stop, error))
        return formula;
    const bool again = formula->rival_needs_numbers;
    vr_formula_free(formula);
    return again ? vr_lift(problem, disabled | VR_SYMMETRY, stop, error) : NULL;
}

void vr_formula_free(vr_formula *formula) {
    if (!formula)
        return;
    vr_terms_free(formula->terms);
    vr_log_free(&formula->log);
    vr_arena_free(&formula->arena);
    free(formula->clauses);
    free(formula->unknowns);
    free(formula);
}
