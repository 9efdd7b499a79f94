/* Guesses which cells an induction must carry, and their ranges. A wrong guess only fails the
 * induction, since interpret/carry.c requires that it is right. */
#ifndef VR_INTERPRET_VARYING_LEARNING_H
#define VR_INTERPRET_VARYING_LEARNING_H

#include "interpret/state.h"
#include "shared/engine/carried.h"

/* Called after a step from any state: adds the cell if it differs from what `start` left there, and
 * widens its range to all that it can now be. */
void vr_learn_cell(vr_carried_cells *learnt, bool of_rival, int position, const vr_state_cell *cell,
                   vr_datum initial);

#endif
