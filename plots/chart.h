/* A chart of worst cases over a parameter, beside simulated and published values. */
#ifndef VR_PLOTS_CHART_H
#define VR_PLOTS_CHART_H

#include "plots/figure.h"

/* Values are NAN where there is none. */
typedef struct vr_mark {
    int curve, column;
    const char *verdict;
    const char *text;    /* the exact value, or NULL */
    double lower, upper; /* equal if the value is exact, and both infinite if it is unbounded */
    double median, p99, extreme; /* of simulated runs */
    double published;
    bool best; /* a winner of a tuning */
} vr_mark;

typedef struct vr_chart {
    const char *x_label, *y_label;
    const char **curves; /* their names, which may be "" */
    int curve_count;
    const char **columns; /* the values along the x axis */
    double *positions;    /* the same as ascending numbers; NULL if some are words */
    int column_count;
    vr_mark *marks; /* by curve, and then by column */
    size_t mark_count;
    bool least;    /* the worst case is a minimum */
    bool verdicts; /* draw a grid of verdicts instead of curves */
    bool tuning;   /* most marks are bounds, at which the candidate was dismissed */
} vr_chart;

void vr_draw_chart(vr_figure *figure, const vr_chart *chart);

#endif
