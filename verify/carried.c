#include "verify/carried.h"

#include <stdlib.h>

/* One step from any state of the table so far shows what the table lacks. */
bool vr_infer_carried(vr_verification *verification, vr_problem *problem,
                      vr_carried_cells *carried) {
    const int steps = problem->steps;
    const bool from_any_state = problem->from_any_state;
    verification->activity = "finding what a step changes";
    problem->steps = 1;
    problem->from_any_state = true;
    problem->carried = carried->learning = carried;
    bool ok = true;
    for (carried->grew = true; ok && carried->grew;) {
        carried->grew = false;
        vr_formula *formula = vr_verification_lift(verification, problem);
        ok = formula && !*carried->obstacle && vr_keep_going(verification);
        vr_formula_free(formula);
    }
    carried->learning = NULL;
    problem->steps = steps;
    problem->from_any_state = from_any_state;
    return ok;
}

void vr_carried_clear(vr_carried_cells *carried) {
    free(carried->cells);
    *carried = (vr_carried_cells){0};
}
