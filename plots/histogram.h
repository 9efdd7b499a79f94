/* Histograms of the file that `simulate --samples` writes. */
#ifndef VR_PLOTS_HISTOGRAM_H
#define VR_PLOTS_HISTOGRAM_H

#include "plots/figure.h"
#include "shared/util/text.h"

/* Draws a panel for each metric, or for the one named by `only`. Reading overwrites the text. */
bool vr_draw_samples(vr_figure *figure, vr_text *text, const char *only, vr_error *error);

#endif
