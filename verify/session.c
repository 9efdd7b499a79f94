#include "verify/session.h"

#include <stdarg.h>
#include <stdio.h>
#include <time.h>

static const double seconds_between_reports = 0.1;

double vr_clock(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

void vr_session_explain(vr_session *session, const char *format, ...) {
    vr_result *result = session->result;
    if (result->reason[0])
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(result->reason, sizeof result->reason, format, arguments);
    va_end(arguments);
}

static void expire(vr_session *session, const char *reason) {
    session->expired = true;
    vr_session_explain(session, "%.200s", reason);
}

bool vr_keep_going(void *context) {
    vr_session *session = context;
    const vr_verify_options *options = session->options;
    const double now = vr_clock();
    session->result->seconds = now - session->began;
    if (options->stop && *options->stop) {
        session->result->interrupted = true;
        expire(session, "interrupted");
    }
    if (options->timeout > 0 && session->result->seconds >= options->timeout)
        expire(session, "timeout");
    if (options->progress && now - session->reported >= seconds_between_reports) {
        session->reported = now;
        options->progress(session->result, session->activity, options->context);
    }
    return !session->failed && !session->expired;
}

bool vr_session_check(vr_session *session, bool ok) {
    if (ok || session->failed)
        return ok;
    const vr_status status = session->error->status;
    session->result->interrupted |= status == VR_INTERRUPTED;
    if (status == VR_INTERRUPTED || status == VR_SYSTEM)
        expire(session, session->error->message);
    else
        session->failed = true;
    return false;
}

vr_formula *vr_session_lift(vr_session *session, const vr_problem *problem) {
    if (!vr_keep_going(session))
        return NULL;
    const vr_verify_options *options = session->options;
    vr_formula *formula = vr_lift(problem, options->disabled, options->stop, session->error);
    vr_session_check(session, formula != NULL);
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

vr_solver *vr_session_solver(vr_session *session, const vr_formula *formula, unsigned kinds,
                             unsigned style) {
    if (!vr_keep_going(session))
        return NULL;
    vr_solver *solver =
        vr_solver_new(formula->terms, style, vr_session_uses(session, VR_POLARITY), session->error);
    if (vr_session_check(session, solver && vr_add_clauses(solver, formula, kinds, session->error)))
        return solver;
    vr_solver_free(solver);
    return NULL;
}

bool vr_session_start(vr_session *session, vr_solver *solver, const vr_lit *assumed, size_t count,
                      unsigned effort) {
    if (!solver || !vr_keep_going(session))
        return false;
    session->result->checks++;
    return vr_session_check(session,
                            vr_solver_start(solver, assumed, count, effort, session->error));
}

bool vr_session_pause(vr_session *session, int round) {
    enum { STEP_NS = 20000, LONGEST_ROUND = 250 };
    const long pause = (long)STEP_NS * (round < LONGEST_ROUND ? round + 1 : LONGEST_ROUND);
    nanosleep(&(struct timespec){.tv_nsec = pause}, NULL);
    return vr_keep_going(session);
}

vr_check vr_session_solve(vr_session *session, vr_solver *solver, const vr_lit *assumed,
                          size_t count, unsigned effort, vr_valuation *solution) {
    if (!vr_session_start(session, solver, assumed, count, effort))
        return VR_GAVE_UP;
    for (int round = 0; vr_solver_poll(solver) == VR_RUNNING; round++)
        if (!vr_session_pause(session, round)) {
            vr_solver_cancel(solver);
            return VR_GAVE_UP;
        }
    return vr_session_outcome(session, solver, effort, solution);
}

vr_check vr_session_outcome(vr_session *session, vr_solver *solver, unsigned effort,
                            vr_valuation *solution) {
    const vr_check outcome = vr_solver_poll(solver);
    if (outcome == VR_GAVE_UP && effort == 0)
        vr_session_explain(session, "Z3 gave up: %s", vr_solver_reason(solver));
    if (outcome == VR_SAT && solution &&
        !vr_session_check(session, vr_solver_read(solver, solution, session->error)))
        return VR_GAVE_UP;
    return outcome;
}
