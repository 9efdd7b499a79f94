#include "verify/inquiry.h"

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

void vr_inquiry_explain(vr_inquiry *inquiry, const char *format, ...) {
    vr_result *result = inquiry->result;
    if (result->reason[0])
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(result->reason, sizeof result->reason, format, arguments);
    va_end(arguments);
}

static void expire(vr_inquiry *inquiry, const char *reason) {
    inquiry->expired = true;
    vr_inquiry_explain(inquiry, "%.200s", reason);
}

bool vr_keep_going(void *context) {
    vr_inquiry *inquiry = context;
    const vr_verify_options *options = inquiry->options;
    const double now = vr_clock();
    inquiry->result->seconds = now - inquiry->began;
    if (options->stop && *options->stop) {
        inquiry->result->interrupted = true;
        expire(inquiry, "interrupted");
    }
    if (options->timeout > 0 && inquiry->result->seconds >= options->timeout)
        expire(inquiry, "timeout");
    if (options->progress && now - inquiry->reported >= seconds_between_reports) {
        inquiry->reported = now;
        options->progress(inquiry->result, inquiry->activity, options->context);
    }
    return !inquiry->failed && !inquiry->expired;
}

bool vr_inquiry_check(vr_inquiry *inquiry, bool ok) {
    if (ok || inquiry->failed)
        return ok;
    const vr_status status = inquiry->error->status;
    inquiry->result->interrupted |= status == VR_INTERRUPTED;
    if (status == VR_INTERRUPTED || status == VR_SYSTEM)
        expire(inquiry, inquiry->error->message);
    else
        inquiry->failed = true;
    return false;
}

/* `abstract` is NULL if the model could not be lifted so, for the reason in the error. */
static vr_formula *lift_checked(vr_inquiry *inquiry, const vr_problem *problem,
                                vr_formula *abstract) {
    const vr_verify_options *options = inquiry->options;
    vr_symmetry symmetry = {.abstract = abstract};
    if (!abstract)
        snprintf(symmetry.why_not[VR_TASKS], VR_SYMMETRY_TEXT, "it cannot be checked: %.480s",
                 inquiry->error->message);
    vr_formula *formula = NULL;
    if (!abstract || vr_check_symmetry(inquiry, abstract, &symmetry)) {
        const vr_lifting lifting = {options->disabled, .renumbers = {symmetry.renumbers[VR_TASKS],
                                                                     symmetry.renumbers[VR_CPUS]}};
        formula = vr_lift_as(problem, lifting, options->stop, NULL, inquiry->error);
        vr_inquiry_check(inquiry, formula != NULL);
    }
    if (formula)
        formula->symmetry = symmetry;
    else
        vr_formula_free(abstract);
    return formula;
}

vr_formula *vr_inquiry_lift(vr_inquiry *inquiry, const vr_problem *problem) {
    if (!vr_keep_going(inquiry))
        return NULL;
    const vr_verify_options *options = inquiry->options;
    const vr_lifting lifting = {options->disabled, .may_abstract = true};
    bool abstracted = false;
    vr_formula *formula = vr_lift_as(problem, lifting, options->stop, &abstracted, inquiry->error);
    if (abstracted)
        return lift_checked(inquiry, problem, formula);
    vr_inquiry_check(inquiry, formula != NULL);
    return formula;
}

vr_formula *vr_lift(const vr_problem *problem, unsigned disabled, const volatile sig_atomic_t *stop,
                    vr_error *error) {
    const vr_verify_options options = {.disabled = disabled, .stop = stop};
    vr_result result = {0};
    vr_inquiry inquiry = {problem, &options, &result, error, .began = vr_clock()};
    vr_formula *formula = vr_inquiry_lift(&inquiry, problem);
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

vr_solver *vr_inquiry_solver(vr_inquiry *inquiry, const vr_formula *formula, unsigned kinds,
                             unsigned style) {
    if (!vr_keep_going(inquiry))
        return NULL;
    vr_solver *solver =
        vr_solver_new(formula->terms, style, vr_inquiry_uses(inquiry, VR_POLARITY), inquiry->error);
    if (solver && !formula->has_schedule && vr_inquiry_uses(inquiry, VR_CADICAL))
        vr_solver_allow_sat(solver);
    if (vr_inquiry_check(inquiry, solver && vr_add_clauses(solver, formula, kinds, inquiry->error)))
        return solver;
    vr_solver_free(solver);
    return NULL;
}

bool vr_inquiry_start(vr_inquiry *inquiry, vr_solver *solver, const vr_lit *assumed, size_t count,
                      unsigned effort) {
    if (!solver || !vr_keep_going(inquiry))
        return false;
    inquiry->result->checks++;
    return vr_inquiry_check(inquiry,
                            vr_solver_start(solver, assumed, count, effort, inquiry->error));
}

bool vr_inquiry_pause(vr_inquiry *inquiry, int round) {
    enum { STEP_NS = 20000, LONGEST_ROUND = 250 };
    const long pause = (long)STEP_NS * (round < LONGEST_ROUND ? round + 1 : LONGEST_ROUND);
    nanosleep(&(struct timespec){.tv_nsec = pause}, NULL);
    return vr_keep_going(inquiry);
}

vr_check vr_inquiry_solve(vr_inquiry *inquiry, vr_solver *solver, const vr_lit *assumed,
                          size_t count, unsigned effort, vr_valuation *solution) {
    if (!vr_inquiry_start(inquiry, solver, assumed, count, effort))
        return VR_GAVE_UP;
    for (int round = 0; vr_solver_poll(solver) == VR_RUNNING; round++)
        if (!vr_inquiry_pause(inquiry, round)) {
            vr_solver_cancel(solver);
            return VR_GAVE_UP;
        }
    return vr_inquiry_outcome(inquiry, solver, effort, solution);
}

vr_check vr_inquiry_outcome(vr_inquiry *inquiry, vr_solver *solver, unsigned effort,
                            vr_valuation *solution) {
    const vr_check outcome = vr_solver_poll(solver);
    if (outcome == VR_GAVE_UP && effort == 0)
        vr_inquiry_explain(inquiry, "Z3 gave up: %s", vr_solver_reason(solver));
    if (outcome == VR_UNSAT && vr_solver_uses_sat(solver))
        vr_inquiry_used(inquiry, VR_CADICAL);
    if (outcome == VR_SAT && solution &&
        !vr_inquiry_check(inquiry, vr_solver_read(solver, solution, inquiry->error)))
        return VR_GAVE_UP;
    return outcome;
}

vr_check vr_inquiry_decide(vr_inquiry *inquiry, const vr_formula *formula, vr_lit goal,
                           unsigned effort, vr_valuation *solution) {
    vr_solver *solver = vr_inquiry_solver(inquiry, formula, 0, 0);
    vr_check outcome = VR_GAVE_UP;
    if (solver && vr_inquiry_check(inquiry, vr_solver_add(solver, goal, false, inquiry->error)))
        outcome = vr_inquiry_solve(inquiry, solver, NULL, 0, effort, solution);
    vr_solver_free(solver);
    return outcome;
}
