/* The loop for a query that is asked at every step. */
#include "shared/engine/run.h"

int vr_index_of_step(void) {
    if (vr_current->step == VR_NONE || vr_current->side == VR_SIDE_QUERY)
        vr_fault(NULL, "vr_step_input belongs in a step");
    return vr_current->step;
}
