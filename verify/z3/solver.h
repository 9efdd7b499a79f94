/* The bridge to Z3. A check runs on a thread of its own, so the caller can keep time. */
#ifndef VR_VERIFY_Z3_SOLVER_H
#define VR_VERIFY_Z3_SOLVER_H

#include "shared/util/error.h"
#include "verify/terms/valuation.h"

typedef enum vr_check { VR_RUNNING, VR_SAT, VR_UNSAT, VR_GAVE_UP } vr_check;

typedef struct vr_solver vr_solver;

/* Solvers of different `style` search differently, so that one may be lucky where another is not.
 */
vr_solver *vr_solver_new(const vr_terms *terms, unsigned style, bool use_polarity, vr_error *error);
/* Before any fact is added: lets CaDiCaL answer for as long as nothing has a real unknown. */
void vr_solver_allow_sat(vr_solver *solver);
/* Whether CaDiCaL made the last check. */
bool vr_solver_uses_sat(const vr_solver *solver);
/* Before any check: has Z3 give up after so many conflicts in one. `effort` charges heavily for
 * long numbers, and so cannot tell an easy check with such numbers from a hard one. */
void vr_solver_limit_conflicts(vr_solver *solver, unsigned most);
/* Cancels any check. */
void vr_solver_free(vr_solver *solver);

/* Adds a fact. A hint leaves the intermediate values that it mentions undefined. */
bool vr_solver_add(vr_solver *solver, vr_lit fact, bool hint, vr_error *error);

/* Starts to check the facts together with `assumed`. A non-zero `effort` limits the work, in a way
 * that does not depend on the machine. */
bool vr_solver_start(vr_solver *solver, const vr_lit *assumed, size_t count, unsigned effort,
                     vr_error *error);
vr_check vr_solver_poll(vr_solver *solver);
/* Ends a running check. If Z3 does not respond within two seconds the solver is left to its thread,
 * and every later call fails. */
void vr_solver_cancel(vr_solver *solver);

/* After VR_GAVE_UP: Z3's words. */
const char *vr_solver_reason(const vr_solver *solver);
/* After VR_SAT: sets the variables that the solver knows, and updates the rest. */
bool vr_solver_read(vr_solver *solver, vr_valuation *valuation, vr_error *error);

#endif
