/* Makes a witness easier to read: first smaller, with the solver, then rounder, by trying changes
 * in the exact engine. Whatever is kept is a run that the exact engine made, and meets the target.
 */
#include "verify/witness.h"

#include "sim/run.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Limits in work rather than time, so that a result does not depend on the machine. */
enum { SHRINK_EFFORT = 1000000, VALUES_RECOMPUTED = 1000000, FEWEST_TRIALS = 100, MOST_PASSES = 4 };

static bool find_smaller(vr_session *session, const vr_formula *formula, vr_target target) {
    vr_valuation solution = {.terms = formula->terms};
    const vr_lit goal = vr_goal_of(formula, target);
    vr_solver *solver = vr_session_solver(session, formula, VR_COMPLETE, 0);
    const bool found =
        vr_session_solve(session, solver, &goal, 1, SHRINK_EFFORT, &solution) == VR_SAT &&
        vr_keep_witness(session, formula, &solution);
    vr_solver_free(solver);
    vr_valuation_clear(&solution);
    return found;
}

/* A model may refuse a smaller size, which is then simply not used. */
static bool shrink_once(vr_session *session, int row, vr_target target) {
    const vr_problem *current = session->result->witness_problem;
    char smaller[16];
    snprintf(smaller, sizeof smaller, "%d", current->settings[row].whole - 1);
    vr_error refusal;
    vr_problem *problem = vr_problem_copy(current, &refusal);
    vr_formula *formula = NULL;
    if (problem && vr_problem_set(problem, problem->model->params[row].name, smaller, &refusal))
        formula = vr_lift(problem, session->options->disabled, session->options->stop, &refusal);
    const bool shrunk = formula && find_smaller(session, formula, target);
    vr_formula_free(formula);
    vr_problem_free(problem);
    return shrunk;
}

static void shrink(vr_session *session, vr_target target) {
    const vr_problem *problem = session->problem;
    for (int row = 0;
         row < problem->param_count && !problem->workload && problem->condition_count == 0; row++) {
        const vr_param *param = &problem->model->params[row];
        bool shrinks = param->shrinks && param->kind == VR_INTEGER && problem->settings[row].is_set;
        while (shrinks)
            shrinks = shrink_once(session, row, target);
    }
}

typedef struct rounder {
    vr_session *session;
    const vr_formula *formula;
    vr_target target;
    vr_runner *runner;
    vr_record choices; /* the witness's, without the plan's start times */
    double clutter;
    long trials_left;
    mpq_t value;
} rounder;

static bool is_plan(const rounder *r, const vr_place *place) {
    return r->formula->has_schedule && place->side == VR_SIDE_RIVAL &&
           r->session->problem->rival_param == VR_NONE;
}

/* About how many bits a reader has to take in. */
static double clutter_of(const rounder *r, const vr_record *run) {
    double bits = 0;
    for (size_t i = 0; i < run->count; i++) {
        const vr_entry *entry = &run->entries[i];
        if (entry->place.role == VR_CHOICE && !is_plan(r, &entry->place))
            bits += log2(fabs(mpz_get_d(mpq_numref(entry->value))) + 1) +
                    2 * log2(mpz_get_d(mpq_denref(entry->value)));
    }
    return bits;
}

static bool meets_target(rounder *r, const vr_record *run) {
    mpq_srcptr answer = vr_record_answer(run);
    if (!r->target.least)
        return mpq_sgn(answer) == 0;
    (r->session->problem->query->goal == VR_LEAST ? mpq_neg : mpq_set)(r->value, answer);
    return mpq_cmp(r->value, r->target.least) >= (r->target.strictly ? 1 : 0);
}

/* Without start times the ideal runs each job as early as it can. */
static bool copy_choices(rounder *r) {
    const vr_record *witness = &r->session->result->witness;
    vr_record_clear(&r->choices);
    bool ok = true;
    for (size_t i = 0; ok && i < witness->count; i++) {
        const vr_entry *entry = &witness->entries[i];
        if (entry->place.role == VR_CHOICE &&
            !(is_plan(r, &entry->place) && strcmp(entry->place.name, "planned-start") == 0))
            ok = vr_record_put(&r->choices, &entry->place, entry->value);
    }
    return ok;
}

/* Runs the choices, and keeps the run if it meets the target with less clutter than `limit`. */
static bool try_choices(rounder *r, double limit) {
    vr_result *result = r->session->result;
    vr_record run = {0};
    const vr_run_options options = {.given = &r->choices, .skip_optimum = true, .record = &run};
    vr_outcome outcome;
    vr_error rejection;
    const bool better =
        r->trials_left-- > 0 && vr_keep_going(r->session) &&
        vr_exact_run(r->runner, result->witness_problem, &options, &outcome, &rejection) &&
        meets_target(r, &run) && clutter_of(r, &run) < limit;
    vr_record_clear(better ? &result->witness : &run);
    if (better) {
        result->witness = run;
        r->clutter = clutter_of(r, &run);
        if (!copy_choices(r))
            r->trials_left = 0;
    }
    return better;
}

/* The candidates are 0, 1, the neighbours on ever finer grids, and for a whole number less. */
static bool candidate(mpq_srcptr old, int which, mpq_ptr value) {
    static const unsigned long grids[] = {1, 2, 10, 100, 1000};
    enum { GRIDS = sizeof grids / sizeof *grids, FIRST_GRID = 2 };
    if (which < FIRST_GRID) {
        mpq_set_si(value, which, 1);
        return true;
    }
    const int grid = (which - FIRST_GRID) / 2;
    if (mpz_cmp_ui(mpq_denref(old), 1) == 0) {
        mpq_set(value, old);
        (which % 2 ? mpz_sub_ui : mpz_tdiv_q_2exp)(mpq_numref(value), mpq_numref(old), 1);
        return grid == 0;
    }
    if (grid >= GRIDS)
        return false;
    mpz_mul_ui(mpq_numref(value), mpq_numref(old), grids[grid]);
    (which % 2 ? mpz_cdiv_q : mpz_fdiv_q)(mpq_numref(value), mpq_numref(value), mpq_denref(old));
    mpz_set_ui(mpq_denref(value), grids[grid]);
    mpq_canonicalize(value);
    return true;
}

static bool round_choice(rounder *r, size_t position) {
    const vr_entry entry = r->choices.entries[position];
    if (mpq_sgn(entry.value) == 0 || is_plan(r, &entry.place))
        return false;
    for (int which = 0; r->trials_left > 0 && candidate(entry.value, which, r->value); which++)
        if (!mpq_equal(r->value, entry.value) &&
            vr_record_put(&r->choices, &entry.place, r->value) && try_choices(r, r->clutter))
            return true;
    r->choices.entries[position].value = entry.value;
    return false;
}

static bool is_real(const rounder *r, const vr_place *place) {
    const vr_log *log = &r->formula->log;
    const long found = vr_index_find(&log->index, log->entries, sizeof(vr_logged), place);
    return found >= 0 && log->entries[found].value.kind == VR_KIND_NUM;
}

/* Where only ratios matter, the unit of time can be chosen to make every number whole. */
static void change_unit(rounder *r) {
    mpq_t unit;
    mpq_init(unit);
    for (size_t i = 0; i < r->choices.count; i++)
        if (is_real(r, &r->choices.entries[i].place)) {
            mpz_gcd(mpq_numref(unit), mpq_numref(unit), mpq_numref(r->choices.entries[i].value));
            mpz_lcm(mpq_denref(unit), mpq_denref(unit), mpq_denref(r->choices.entries[i].value));
        }
    bool ok = mpq_sgn(unit) != 0;
    for (size_t i = 0; ok && i < r->choices.count; i++) {
        const vr_entry entry = r->choices.entries[i];
        mpq_div(r->value, entry.value, unit);
        ok = !is_real(r, &entry.place) || vr_record_put(&r->choices, &entry.place, r->value);
    }
    mpq_clear(unit);
    if (!(ok && try_choices(r, r->clutter)) && !copy_choices(r))
        r->trials_left = 0;
}

static void round_all(rounder *r) {
    try_choices(r, INFINITY);
    bool changed = true;
    for (int pass = 0; changed && pass < MOST_PASSES; pass++) {
        change_unit(r);
        changed = false;
        for (size_t position = 0; position < r->choices.count; position++)
            changed |= round_choice(r, position);
    }
}

void vr_simplify_witness(vr_session *session, const vr_formula *formula, vr_target target) {
    if (session->options->raw_witness)
        return;
    session->activity = "simplifying the counterexample";
    if (!formula->problem->from_any_state) /* a smaller size may break a requirement there */
        shrink(session, target);
    const vr_record *witness = &session->result->witness;
    vr_error error;
    rounder r = {session, formula, target, .runner = vr_runner_new(&error)};
    r.clutter = clutter_of(&r, witness);
    r.trials_left = FEWEST_TRIALS + VALUES_RECOMPUTED / (long)(witness->count + 1);
    mpq_init(r.value);
    if (r.runner && copy_choices(&r))
        round_all(&r);
    mpq_clear(r.value);
    vr_record_clear(&r.choices);
    vr_runner_free(r.runner);
}
