/* The bars of a Gantt chart, from the record of a job schedule of any kind. */
#ifndef VR_PLOTS_BARS_H
#define VR_PLOTS_BARS_H

#include "shared/trace/record.h"

enum { VR_MOST_CHART_CPUS = 1 << 16 };

/* A job holds `width` CPUs from `cpu` up. It pays from `start`, runs from `begin`, and blocks from
 * `end` until `done`. A job that is preempted, or whose CPUs are not adjacent, has several bars. */
typedef struct vr_bar {
    int job, cpu, width;
    double start, begin, end, done;
    double due; /* the deadline if its task misses it, and otherwise infinite */
    bool resumes, is_preempted;
} vr_bar;

typedef struct vr_bars {
    vr_bar *items; /* malloc'd */
    size_t count, capacity;
    int cpus;      /* enough for them all */
    double finish; /* when the last job is complete */
    bool switches, blocks, preempts, misses;
} vr_bars;

/* One side's bars; none if it has no schedule, or too many CPUs. False when memory runs out. Free
 * `items` either way. */
bool vr_collect_bars(const vr_record *record, vr_side side, int jobs, int stages, vr_bars *bars);

#endif
