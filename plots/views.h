/* Draws the views that a trace declares. It needs no model. */
#ifndef VR_PLOTS_VIEWS_H
#define VR_PLOTS_VIEWS_H

#include "plots/figure.h"
#include "shared/trace/trace.h"

/* `only` is a view's title, in any case, or its number from 1; NULL draws them all. */
bool vr_draw_trace(vr_figure *figure, const vr_trace *trace, const char *only, vr_error *error);

#endif
