/* What the files that draw a trace share. A view whose values the trace lacks adds no panel. */
#ifndef VR_PLOTS_DRAWING_H
#define VR_PLOTS_DRAWING_H

#include "plots/figure.h"
#include "shared/trace/trace.h"

typedef struct vr_drawing {
    vr_figure *figure;
    const vr_trace *trace;
    const vr_view *view;
    int jobs, stages, tasks; /* of a job schedule; 0 jobs without one */
} vr_drawing;

void vr_draw_gantt(const vr_drawing *drawing);
void vr_draw_dependencies(const vr_drawing *drawing);
/* The four kinds of view that follow values from step to step. */
void vr_draw_steps(const vr_drawing *drawing);

/* A value outside the loop, shown or chosen; NAN if there is none. */
double vr_traced(const vr_drawing *drawing, vr_side side, const char *name, int index);
/* The whole part of a value, within what an int holds; 0 for NAN. */
int vr_whole_part(double value);
const char *vr_task_name(const vr_drawing *drawing, int task);
/* The task's thread label, or VR_NONE if the trace has none. */
int vr_task_label(const vr_drawing *drawing, int task);
/* By its label if it has one, and otherwise its own. */
unsigned vr_task_colour(const vr_drawing *drawing, int task);
/* The view's title, and whose run the panel shows. */
const char *vr_side_heading(const vr_drawing *drawing, vr_side side);

#endif
