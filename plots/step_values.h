/* The values that a view follows from step to step, for one side of a trace. */
#ifndef VR_PLOTS_STEP_VALUES_H
#define VR_PLOTS_STEP_VALUES_H

#include "plots/drawing.h"

enum {
    VR_MOST_TRACKS = 256,
    VR_MARKED_STEPS = 30, /* up to which each step is marked */
    VR_TALLEST_PANEL = 520,
};

/* One series at one index: a value for each step, NAN where there is none. */
typedef struct vr_track {
    const vr_entry *first;
    double *values;
} vr_track;

typedef struct vr_step_values {
    const vr_drawing *drawing;
    vr_side side;
    int steps;
    double *x; /* one more than the steps: where the last one ends */
    vr_track tracks[VR_MOST_TRACKS];
    int count;
    const char *excerpt; /* which part of the run this is, if not all; or NULL */
    int skipped;         /* steps before that part */
    /* The other side, whose scales and colours it shares; or NULL. */
    const struct vr_step_values *twin;
} vr_step_values;

/* "queue 2" for length[queue] at 2, after the series' name if the view has several. */
const char *vr_track_name(const vr_step_values *page, int track);
/* The number of a track's colour, which is that of its namesake on the other side. */
int vr_track_colour(const vr_step_values *page, int track);
/* Begins a panel. Its x axis takes in the whole last step if values are `held` until the next. */
void vr_begin_step_values(const vr_step_values *page, const char *y_label, int height, int keys,
                          bool held);
/* The view's own, or else the names of its series. */
const char *vr_step_values_y_label(const vr_step_values *page);
/* Names a row of the panel after each track. */
void vr_name_tracks(const vr_step_values *page);
/* The first step after `step` at which the track has another value, or the end. */
int vr_next_change(const vr_step_values *page, int track, int step);

void vr_draw_lines(const vr_step_values *page, bool stairs);
void vr_draw_lanes(const vr_step_values *page);
void vr_draw_phases(const vr_step_values *page);

#endif
