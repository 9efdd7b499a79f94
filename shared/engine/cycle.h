/* Checks that the last steps of a run can repeat for ever: each cell that they depend on ends as it
 * began. A counter that they only add to need not. The exact engine alone can tell. */
#ifndef VR_SHARED_ENGINE_CYCLE_H
#define VR_SHARED_ENGINE_CYCLE_H

#include "shared/engine/stepwise.h"

typedef struct vr_cycle vr_cycle;

vr_cycle *vr_cycle_begin(const vr_sides *sides) VR_LINK(cycle_begin);
/* Takes note of the cells that were used since it was last called, if that use `counts`. The cycle
 * may be NULL. */
void vr_cycle_note_uses(vr_cycle *cycle, bool counts) VR_LINK(cycle_note_uses);
/* Ends the run with VR_MISMATCH if the cycle does not close, or never began. */
void vr_cycle_end(vr_cycle *cycle) VR_LINK(cycle_end);

#endif
