/* Notes what each step made, for the searches that follow a run step by step. */
#include "shared/engine/cells.h"
#include "shared/engine/stepwise.h"
#include "verify/lift/symbolic.h"

#include <stdlib.h>

enum { MOST_CELLS = 2000, MOST_STEPS = 2000 /* later ones are left out */ };

/* Elements of one array, which need not be neighbours in memory, then come together. */
static int by_name(const void *left, const void *right) {
    const vr_real_cell *a = left;
    const vr_real_cell *b = right;
    const int order = strcmp(a->name, b->name);
    return order != 0 ? order : a->position - b->position;
}

/* A cell without a value counts as 0: whatever is said of these terms is proved before it is used.
 */
static void list_reals(const vr_state *s, vr_step_terms *made) {
    const vr_cells *cells = vr_cells_so_far(s);
    if (cells->count > MOST_CELLS)
        return;
    vr_real_cell *reals = vr_scratch((size_t)cells->count, sizeof *reals);
    for (int i = 0; i < cells->count; i++) {
        const vr_state_cell *cell = &cells->cell[i];
        vr_any value;
        if (cell->kind == VR_KIND_NUM && cell->key.index[0] != VR_NONE)
            reals[made->real_count++] = (vr_real_cell){
                cell->key.name, i, vr_cell_get(cell, &value) ? value.num.term : VR_ZERO};
    }
    qsort(reals, made->real_count, sizeof *reals, by_name);
    made->reals = reals;
}

void vr_note_step_terms(vr_observer *observer, const vr_state *s) {
    (void)observer;
    const vr_run *run = vr_current;
    vr_formula *formula = run->engine->formula;
    const size_t count = formula->step_term_count;
    if (count == MOST_STEPS)
        return;
    vr_step_terms made = {run->side, run->step, count > 0 ? formula->step_terms[count - 1].end : 0,
                          .end = formula->terms->count};
    if (!run->schedule && !vr_is_stepwise(run->problem->query) && vr_enabled(VR_TOTALS))
        list_reals(s, &made);
    if (!vr_grow(&formula->step_terms, &formula->step_term_capacity, count, sizeof made))
        vr_abandon(VR_SYSTEM, "out of memory");
    formula->step_terms[formula->step_term_count++] = made;
}
