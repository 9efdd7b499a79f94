/* Loops and recursion that depend on what varies. They are unrolled until no run can go on. Often
 * the terms fold to show that; otherwise the solver is asked, and its answer is only a hint: the
 * path ends with a requirement, which is proved like any other before a verdict is given. */
#include "interpret/paths.h"

#include "verify/lift/symbolic.h"
#include "verify/z3/solver.h"

#include <poll.h>
#include <sched.h>

enum { MOST_PASSES = 1024, COUNTED_PASSES = 48, EFFORT = 20000000, BUSY_POLLS = 2000 };

static bool catch_up(vr_formula *formula, vr_error *error) {
    if (!formula->prober) {
        formula->prober = vr_solver_new(formula->terms, 0, false, error);
        formula->probed = 0;
        if (formula->prober && vr_enabled(VR_CADICAL))
            vr_solver_allow_sat(formula->prober);
    }
    bool ok = formula->prober != NULL;
    for (; ok && formula->probed < formula->clause_count; formula->probed++) {
        const vr_clause *clause = &formula->clauses[formula->probed];
        if (vr_is_rule(clause))
            ok = vr_solver_add(formula->prober, clause->holds, false, error);
    }
    return ok;
}

static bool may_hold(vr_formula *formula, vr_lit goal) {
    vr_error error;
    if (!catch_up(formula, &error) || !vr_solver_start(formula->prober, &goal, 1, EFFORT, &error))
        vr_abandon(error.status, "%s", error.message);
    vr_check outcome;
    for (int polls = 0; (outcome = vr_solver_poll(formula->prober)) == VR_RUNNING; polls++) {
        vr_check_stop();
        (void)(polls < BUSY_POLLS ? sched_yield() : poll(NULL, 0, 1));
    }
    if (outcome == VR_GAVE_UP) { /* such a solver is not to be trusted again */
        vr_solver_free(formula->prober);
        formula->prober = NULL;
    }
    return outcome != VR_UNSAT;
}

bool vr_is_possible(vr_machine *m, vr_bool condition) {
    vr_formula *formula = vr_current->engine->formula;
    const vr_lit goal = vr_and(vr_guard(), vr_given_path(m, condition)).term;
    if (goal <= VR_TRUE || formula->terms->failure)
        return goal != VR_FALSE;
    return may_hold(formula, goal);
}

bool vr_some_run_is_left(void) {
    vr_formula *formula = vr_current->engine->formula;
    return formula->terms->failure || may_hold(formula, VR_TRUE);
}

void vr_bound_repetition(vr_machine *m, const vr_op *op, int passes) {
    const bool is_loop = op->code == VR_OP_LOOP;
    if (!m->reachable_passes)
        m->reachable_passes = vr_scratch((size_t)m->program->op_count, sizeof(int));
    int *reachable = &m->reachable_passes[op - m->program->ops];
    if (passes < MOST_PASSES &&
        (passes <= *reachable || passes < (op->flags & VR_COUNTED ? COUNTED_PASSES : 2)))
        return;
    m->at = op;
    if (!vr_is_possible(m, vr_known(true))) {
        vr_violate(m, is_loop ? "the loop goes on in a run that seemed impossible"
                              : "the recursion goes on in a run that seemed impossible");
        return;
    }
    *reachable = passes + passes / 4;
    if (passes >= MOST_PASSES)
        vr_fault(vr_here(m),
                 "an unbounded loop or recursion: this %s does not provably end within %d %s; "
                 "bound it with a counter, or bound the choices that it depends on",
                 is_loop ? "loop" : "function", MOST_PASSES, is_loop ? "passes" : "calls");
}
