#include "verify/z3/solver.h"

#include "verify/sat/sat.h"
#include "verify/z3/context.h"
#include "verify/z3/lower.h"

#include <limits.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { STACK_BYTES = 64 << 20, CANCEL_TRIES = 4000, CANCEL_PAUSE_NS = 500000 };

struct vr_solver {
    vr_context context; /* taken when Z3 is first needed */
    vr_sat *sat;        /* answers in its place while every fact can be said in clauses */
    size_t said;        /* how many of the pending facts that has */
    vr_lowering lowering;
    unsigned style;
    Z3_solver solver; /* made at the first check */
    vr_lit *pending;  /* facts not yet given to it */
    size_t pending_count, pending_capacity;
    size_t given; /* how many of the lowering's assertions it has */
    unsigned effort, sat_effort, most_conflicts;
    Z3_ast *assumed;
    unsigned assumed_count;
    pthread_t thread;
    bool running, abandoned;
    /* A check that is cut short can leave Z3's simplex inconsistent, so that it later finds
     * solutions that are none. Such a Z3_solver is replaced. */
    bool spoilt;
    _Atomic vr_check outcome;
    char reason[128];
};

static bool z3_ok(const vr_solver *solver, vr_error *error) {
    if (solver->abandoned)
        return vr_fail(error, VR_SYSTEM, "Z3 does not respond");
    Z3_context context = solver->lowering.context;
    const Z3_error_code code = Z3_get_error_code(context);
    if (code == Z3_MEMOUT_FAIL || solver->lowering.failed)
        return vr_out_of_memory(error);
    return code == Z3_OK || vr_fail(error, VR_INTERNAL, "Z3: %s", Z3_get_error_msg(context, code));
}

vr_solver *vr_solver_new(const vr_terms *terms, unsigned style, bool use_polarity,
                         vr_error *error) {
    vr_solver *solver = calloc(1, sizeof *solver);
    if (!solver) {
        vr_out_of_memory(error);
        return NULL;
    }
    solver->lowering = (vr_lowering){terms, .use_polarity = use_polarity};
    solver->style = style;
    return solver;
}

void vr_solver_allow_sat(vr_solver *solver) {
    solver->sat = vr_sat_new(solver->lowering.terms, solver->style);
}

bool vr_solver_uses_sat(const vr_solver *solver) {
    return solver->sat != NULL;
}

void vr_solver_free(vr_solver *solver) {
    if (!solver)
        return;
    vr_solver_cancel(solver);
    if (solver->abandoned)
        return;
    if (solver->solver)
        Z3_solver_dec_ref(solver->lowering.context, solver->solver);
    solver->context.load += solver->lowering.count + 1;
    vr_sat_free(solver->sat);
    if (solver->context.z3)
        vr_context_return(solver->context, !solver->spoilt && !solver->lowering.failed);
    vr_lowering_clear(&solver->lowering);
    free(solver->pending);
    free(solver->assumed);
    free(solver);
}

void vr_solver_limit_conflicts(vr_solver *solver, unsigned most) {
    solver->most_conflicts = most;
}

bool vr_solver_add(vr_solver *solver, vr_lit fact, bool hint, vr_error *error) {
    if (!vr_grow(&solver->pending, &solver->pending_capacity, solver->pending_count, sizeof fact))
        return vr_out_of_memory(error);
    solver->pending[solver->pending_count++] = fact;
    vr_lower_need(&solver->lowering, fact, hint);
    return !solver->lowering.failed || vr_out_of_memory(error);
}

/* The SMT core with these settings measured fastest, also on formulas without numbers. */
static void configure(const vr_solver *solver, unsigned effort) {
    enum { OLDER_SIMPLEX = 2, INNER_OUTER = 1, LUBY = 2, CACHED_PHASE = 3, THEORY_PHASE = 7 };
    const bool varies = solver->style % 2 == 1; /* so that a race is between different searches */
    Z3_context context = solver->lowering.context;
    Z3_params params = Z3_mk_params(context);
    if (!params)
        return;
    Z3_params_inc_ref(context, params);
    /* Z3's own SIGINT handler would hide Ctrl-C from the program. */
    static const char *const switched_off[] = {"ctrl_c", "auto_config", "arith.propagate_eqs"};
    const struct {
        const char *name;
        unsigned value;
    } numbers[] = {{"rlimit", effort},
                   {"max_conflicts", solver->most_conflicts ? solver->most_conflicts : UINT_MAX},
                   {"random_seed", solver->style},
                   {"arith.solver", OLDER_SIMPLEX},
                   {"restart_strategy", varies ? INNER_OUTER : LUBY},
                   {"phase_selection", varies ? CACHED_PHASE : THEORY_PHASE},
                   {"relevancy", 0}};
    for (size_t i = 0; i < sizeof switched_off / sizeof *switched_off; i++)
        Z3_params_set_bool(context, params, Z3_mk_string_symbol(context, switched_off[i]), false);
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++)
        Z3_params_set_uint(context, params, Z3_mk_string_symbol(context, numbers[i].name),
                           numbers[i].value);
    Z3_solver_set_params(context, solver->solver, params);
    Z3_params_dec_ref(context, params);
}

/* The new Z3_solver has been given nothing. */
static bool renew(vr_solver *solver, vr_error *error) {
    Z3_context context = solver->lowering.context;
    if (solver->solver)
        Z3_solver_dec_ref(context, solver->solver);
    solver->solver = Z3_mk_simple_solver(context);
    if (!solver->solver)
        return vr_out_of_memory(error);
    Z3_solver_inc_ref(context, solver->solver);
    solver->spoilt = false;
    solver->given = solver->effort = 0;
    configure(solver, 0);
    return z3_ok(solver, error);
}

static bool take_context(vr_solver *solver, vr_error *error) {
    if (!solver->context.z3)
        solver->context = vr_context_take();
    solver->lowering.context = solver->context.z3;
    return solver->context.z3 || vr_out_of_memory(error);
}

static bool flush(vr_solver *solver, vr_error *error) {
    vr_lowering *lowering = &solver->lowering;
    if (solver->abandoned)
        return z3_ok(solver, error);
    vr_lower_needed(lowering);
    for (size_t i = 0; i < solver->pending_count && !lowering->failed; i++)
        vr_lower_assert(lowering, vr_lowered_lit(lowering, solver->pending[i]));
    solver->pending_count = 0;
    bool ok = z3_ok(solver, error) && ((solver->solver && !solver->spoilt) || renew(solver, error));
    for (; ok && solver->given < lowering->assertion_count; solver->given++) {
        Z3_solver_assert(lowering->context, solver->solver, lowering->assertions[solver->given]);
        ok = z3_ok(solver, error);
    }
    return ok;
}

/* In the units of `effort`, by all of the context's solvers. */
static double work_done(const vr_solver *solver) {
    Z3_context context = solver->lowering.context;
    Z3_stats statistics = Z3_solver_get_statistics(context, solver->solver);
    if (!statistics)
        return 0;
    Z3_stats_inc_ref(context, statistics);
    double work = 0;
    for (unsigned i = 0; i < Z3_stats_size(context, statistics); i++)
        if (strcmp(Z3_stats_get_key(context, statistics, i), "rlimit count") == 0)
            work = Z3_stats_is_uint(context, statistics, i)
                       ? Z3_stats_get_uint_value(context, statistics, i)
                       : Z3_stats_get_double_value(context, statistics, i);
    Z3_stats_dec_ref(context, statistics);
    return work;
}

static void *run_check(void *argument) {
    vr_solver *solver = argument;
    Z3_context context = solver->lowering.context;
    const double work_before = solver->effort ? work_done(solver) : 0;
    const Z3_lbool answer = Z3_solver_check_assumptions(context, solver->solver,
                                                        solver->assumed_count, solver->assumed);
    const Z3_error_code code = Z3_get_error_code(context);
    const bool decided = code == Z3_OK && answer != Z3_L_UNDEF &&
                         (!solver->effort || work_done(solver) - work_before < solver->effort);
    if (!decided) {
        const char *reason = code == Z3_OK ? Z3_solver_get_reason_unknown(context, solver->solver)
                                           : Z3_get_error_msg(context, code);
        snprintf(solver->reason, sizeof solver->reason, "%s", reason ? reason : "unknown");
    }
    solver->outcome = !decided ? VR_GAVE_UP : answer == Z3_L_TRUE ? VR_SAT : VR_UNSAT;
    return NULL;
}

static void *run_sat_check(void *argument) {
    vr_solver *solver = argument;
    solver->outcome = vr_sat_check(solver->sat, solver->sat_effort);
    return NULL;
}

/* The facts stay pending, so that Z3 can take over at any check. */
static bool prepare_sat(vr_solver *solver, const vr_lit *assumed, size_t count) {
    const size_t unsaid = solver->pending_count - solver->said;
    if (solver->sat && !vr_sat_prepare(solver->sat, unsaid ? solver->pending + solver->said : NULL,
                                       unsaid, assumed, count)) {
        vr_sat_free(solver->sat);
        solver->sat = NULL;
    }
    solver->said = solver->sat ? solver->pending_count : 0;
    return solver->sat != NULL;
}

/* Z3 assumes only variables, so each other literal is implied by a new one. */
static bool lower_assumptions(vr_solver *solver, const vr_lit *assumed, size_t count,
                              vr_error *error) {
    vr_lowering *lowering = &solver->lowering;
    free(solver->assumed);
    solver->assumed = calloc(count + 1, sizeof(Z3_ast));
    solver->assumed_count = (unsigned)count;
    if (!solver->assumed)
        return vr_out_of_memory(error);
    for (size_t i = 0; i < count; i++)
        vr_lower_need(lowering, assumed[i], false);
    if (!lowering->failed)
        vr_lower_needed(lowering);
    for (size_t i = 0; i < count && !lowering->failed; i++) {
        Z3_context context = lowering->context;
        Z3_ast fact = vr_lowered_lit(lowering, assumed[i]);
        const bool plain = lowering->terms->nodes[vr_lit_term(assumed[i])].kind == VR_BOOL_VARIABLE;
        solver->assumed[i] =
            plain ? fact : Z3_mk_fresh_const(context, "assumed", Z3_mk_bool_sort(context));
        if (!plain)
            vr_lower_assert(lowering, Z3_mk_implies(context, solver->assumed[i], fact));
    }
    return true;
}

static bool launch(vr_solver *solver, vr_error *error) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    solver->outcome = VR_RUNNING;
    solver->running = pthread_create(&solver->thread, &attributes,
                                     solver->sat ? run_sat_check : run_check, solver) == 0;
    pthread_attr_destroy(&attributes);
    return solver->running || vr_fail(error, VR_SYSTEM, "cannot start a thread: out of memory");
}

bool vr_solver_start(vr_solver *solver, const vr_lit *assumed, size_t count, unsigned effort,
                     vr_error *error) {
    if (solver->abandoned)
        return z3_ok(solver, error);
    if (solver->lowering.terms->failure)
        return vr_fail(error, vr_failure_status(solver->lowering.terms), "%s",
                       solver->lowering.terms->failure);
    solver->sat_effort = effort;
    if (prepare_sat(solver, assumed, count))
        return launch(solver, error);
    if (!take_context(solver, error) || !lower_assumptions(solver, assumed, count, error) ||
        !flush(solver, error))
        return false;
    if (effort != solver->effort)
        configure(solver, effort);
    solver->effort = effort;
    return z3_ok(solver, error) && launch(solver, error);
}

vr_check vr_solver_poll(vr_solver *solver) {
    const vr_check outcome = solver->outcome;
    if (outcome != VR_RUNNING && solver->running) {
        pthread_join(solver->thread, NULL);
        solver->running = false;
        solver->spoilt |= outcome == VR_GAVE_UP && !solver->sat;
    }
    return outcome;
}

/* An interrupt that comes before the check has begun is lost, hence the repeats. */
void vr_solver_cancel(vr_solver *solver) {
    for (int tries = 0; solver->running && vr_solver_poll(solver) == VR_RUNNING; tries++) {
        if (tries == CANCEL_TRIES) {
            pthread_detach(solver->thread);
            solver->running = false;
            solver->abandoned = true;
            return;
        }
        solver->spoilt |= !solver->sat;
        if (solver->sat)
            vr_sat_interrupt(solver->sat);
        else
            Z3_solver_interrupt(solver->lowering.context, solver->solver);
        nanosleep(&(struct timespec){.tv_nsec = CANCEL_PAUSE_NS}, NULL);
    }
}

const char *vr_solver_reason(const vr_solver *solver) {
    return solver->reason;
}

static bool read_variable(const vr_solver *solver, Z3_model model, vr_term term,
                          vr_valuation *valuation) {
    Z3_context context = solver->lowering.context;
    Z3_ast value = NULL;
    if (!Z3_model_eval(context, model, solver->lowering.lowered[term].ast, true, &value))
        return false;
    if (valuation->terms->nodes[term].kind == VR_BOOL_VARIABLE) {
        valuation->truths[term] = Z3_get_bool_value(context, value) == Z3_L_TRUE;
        return true;
    }
    if (!Z3_is_numeral_ast(context, value) ||
        mpq_set_str(valuation->numbers[term], Z3_get_numeral_string(context, value), 10) != 0)
        return false;
    mpq_canonicalize(valuation->numbers[term]);
    return true;
}

bool vr_solver_read(vr_solver *solver, vr_valuation *valuation, vr_error *error) {
    const vr_lowering *lowering = &solver->lowering;
    if (!vr_valuation_extend(valuation))
        return vr_out_of_memory(error);
    if (solver->sat) {
        vr_sat_read(solver->sat, valuation);
        return vr_valuation_update(valuation) || vr_out_of_memory(error);
    }
    Z3_model model = Z3_solver_get_model(lowering->context, solver->solver);
    if (!model)
        return z3_ok(solver, error) && vr_fail(error, VR_INTERNAL, "Z3 gave no solution");
    Z3_model_inc_ref(lowering->context, model);
    bool ok = true;
    for (vr_term term = 0; ok && term < lowering->count; term++)
        if (lowering->lowered[term].ast && lowering->terms->nodes[term].name)
            ok = read_variable(solver, model, term, valuation);
    Z3_model_dec_ref(lowering->context, model);
    if (!ok)
        return vr_fail(error, VR_INTERNAL, "Z3's solution has a value that is not a rational");
    return vr_valuation_update(valuation) || vr_out_of_memory(error);
}
