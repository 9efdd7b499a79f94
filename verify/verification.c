#include "verify/verification.h"

#include "verify/symmetry/symmetry.h"

#include <stdarg.h>
#include <stdio.h>
#include <time.h>

static const double seconds_between_reports = 0.1;

double vr_clock(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

void vr_verification_explain(vr_verification *verification, const char *format, ...) {
    vr_result *result = verification->result;
    if (result->reason[0])
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(result->reason, sizeof result->reason, format, arguments);
    va_end(arguments);
}

static void expire(vr_verification *verification, const char *reason) {
    verification->expired = true;
    vr_verification_explain(verification, "%.200s", reason);
}

bool vr_keep_going(void *context) {
    vr_verification *verification = context;
    const vr_verify_options *options = verification->options;
    const double now = vr_clock();
    verification->result->seconds = now - verification->began;
    if (options->stop && *options->stop) {
        verification->result->interrupted = true;
        expire(verification, "interrupted");
    }
    if (options->timeout > 0 && verification->result->seconds >= options->timeout)
        expire(verification, "timeout");
    if (options->progress && now - verification->reported >= seconds_between_reports) {
        verification->reported = now;
        options->progress(verification->result, verification->activity, options->context);
    }
    return !verification->failed && !verification->expired;
}

bool vr_verification_check(vr_verification *verification, bool ok) {
    if (ok || verification->failed)
        return ok;
    const vr_status status = verification->error->status;
    verification->result->interrupted |= status == VR_INTERRUPTED;
    if (status == VR_INTERRUPTED || status == VR_SYSTEM)
        expire(verification, verification->error->message);
    else
        verification->failed = true;
    return false;
}

/* `abstract` is NULL if the model could not be lifted so, for the reason in the error. */
static vr_formula *lift_checked(vr_verification *verification, const vr_problem *problem,
                                vr_formula *abstract) {
    const vr_verify_options *options = verification->options;
    vr_symmetry symmetry = {.abstract = abstract};
    if (!abstract)
        snprintf(symmetry.why_not[VR_TASKS], VR_SYMMETRY_TEXT, "it cannot be checked: %.480s",
                 verification->error->message);
    vr_formula *formula = NULL;
    if (!abstract || vr_check_symmetry(verification, abstract, &symmetry)) {
        const vr_lifting lifting = {options->disabled, .renumbers = {symmetry.renumbers[VR_TASKS],
                                                                     symmetry.renumbers[VR_CPUS]}};
        formula = vr_lift_as(problem, lifting, options->stop, NULL, verification->error);
        vr_verification_check(verification, formula != NULL);
    }
    if (formula)
        formula->symmetry = symmetry;
    else
        vr_formula_free(abstract);
    return formula;
}

vr_formula *vr_verification_lift(vr_verification *verification, const vr_problem *problem) {
    if (!vr_keep_going(verification))
        return NULL;
    const vr_verify_options *options = verification->options;
    const vr_lifting lifting = {options->disabled, .may_abstract = true};
    bool abstracted = false;
    vr_formula *formula =
        vr_lift_as(problem, lifting, options->stop, &abstracted, verification->error);
    if (abstracted)
        return lift_checked(verification, problem, formula);
    vr_verification_check(verification, formula != NULL);
    return formula;
}

vr_formula *vr_lift(const vr_problem *problem, unsigned disabled, const volatile sig_atomic_t *stop,
                    vr_error *error) {
    const vr_verify_options options = {.disabled = disabled, .stop = stop};
    vr_result result = {0};
    vr_verification verification = {problem, &options, &result, error, .began = vr_clock()};
    vr_formula *formula = vr_verification_lift(&verification, problem);
    if (!formula && result.interrupted)
        vr_fail(error, VR_INTERRUPTED, "interrupted");
    return formula;
}

bool vr_add_clauses(vr_solver *solver, const vr_formula *formula, unsigned kinds, vr_error *error) {
    for (size_t i = 0; i < formula->clause_count; i++) {
        const vr_clause *clause = &formula->clauses[i];
        if ((kinds >> clause->kind & 1) &&
            !vr_solver_add(solver, clause->holds, clause->kind == VR_HINT, error))
            return false;
    }
    return true;
}

vr_solver *vr_verification_solver(vr_verification *verification, const vr_formula *formula,
                                  unsigned kinds, unsigned style) {
    if (!vr_keep_going(verification))
        return NULL;
    vr_solver *solver =
        vr_solver_new(formula->terms, style, vr_verification_uses(verification, VR_POLARITY),
                      verification->error);
    if (solver && !formula->has_schedule && vr_verification_uses(verification, VR_CADICAL))
        vr_solver_allow_sat(solver);
    if (vr_verification_check(
            verification, solver && vr_add_clauses(solver, formula, kinds, verification->error)))
        return solver;
    vr_solver_free(solver);
    return NULL;
}

bool vr_verification_start(vr_verification *verification, vr_solver *solver, const vr_lit *assumed,
                           size_t count, unsigned effort) {
    if (!solver || !vr_keep_going(verification))
        return false;
    verification->result->checks++;
    return vr_verification_check(
        verification, vr_solver_start(solver, assumed, count, effort, verification->error));
}

bool vr_verification_pause(vr_verification *verification, int round) {
    enum { STEP_NS = 20000, LONGEST_ROUND = 250 };
    const long pause = (long)STEP_NS * (round < LONGEST_ROUND ? round + 1 : LONGEST_ROUND);
    nanosleep(&(struct timespec){.tv_nsec = pause}, NULL);
    return vr_keep_going(verification);
}

vr_check vr_verification_solve(vr_verification *verification, vr_solver *solver,
                               const vr_lit *assumed, size_t count, unsigned effort,
                               vr_valuation *solution) {
    if (!vr_verification_start(verification, solver, assumed, count, effort))
        return VR_GAVE_UP;
    for (int round = 0; vr_solver_poll(solver) == VR_RUNNING; round++)
        if (!vr_verification_pause(verification, round)) {
            vr_solver_cancel(solver);
            return VR_GAVE_UP;
        }
    return vr_verification_outcome(verification, solver, effort, solution);
}

vr_check vr_verification_outcome(vr_verification *verification, vr_solver *solver, unsigned effort,
                                 vr_valuation *solution) {
    const vr_check outcome = vr_solver_poll(solver);
    if (outcome == VR_GAVE_UP && effort == 0)
        vr_verification_explain(verification, "Z3 gave up: %s", vr_solver_reason(solver));
    if (outcome == VR_UNSAT && vr_solver_uses_sat(solver))
        vr_verification_used(verification, VR_CADICAL);
    if (outcome == VR_SAT && solution &&
        !vr_verification_check(verification, vr_solver_read(solver, solution, verification->error)))
        return VR_GAVE_UP;
    return outcome;
}

vr_check vr_verification_decide(vr_verification *verification, const vr_formula *formula,
                                vr_lit goal, unsigned effort, vr_valuation *solution) {
    vr_solver *solver = vr_verification_solver(verification, formula, 0, 0);
    vr_check outcome = VR_GAVE_UP;
    if (solver && vr_verification_check(verification,
                                        vr_solver_add(solver, goal, false, verification->error)))
        outcome = vr_verification_solve(verification, solver, NULL, 0, effort, solution);
    vr_solver_free(solver);
    return outcome;
}
