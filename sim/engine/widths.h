/* An index of a long queue, which finds the next job that is narrow and short enough without
 * looking at the rest. Jobs are named by their positions in the queue. */
#ifndef VR_SIM_ENGINE_WIDTHS_H
#define VR_SIM_ENGINE_WIDTHS_H

#include "shared/engine/timetable.h"

typedef struct vr_width_index vr_width_index;

/* queue[position] is a job of the table. At first none is waiting. */
vr_width_index *vr_width_index_new(const vr_timetable *table, const int *queue)
    VR_LINK(width_index_new);
void vr_width_index_set(vr_width_index *index, int position, bool waiting) VR_LINK(width_index_set);
/* The first waiting job after that position which the gap admits; or VR_NONE. */
int vr_width_index_next(const vr_width_index *index, int after, const vr_gap *gap)
    VR_LINK(width_index_next);

#endif
