/* A sweep's CSV as read back, for drawing and judging. It is data: reading one loads no model. */
#ifndef VR_SWEEP_RESULTS_H
#define VR_SWEEP_RESULTS_H

#include "plots/figure.h"
#include "shared/trace/trace.h"
#include "sweep/sweep.h"

#define VR_SWEEP_FORMAT "virelay-sweep-1"
#define VR_NO_SETTINGS "defaults"
#define VR_BEST "best"
#define VR_INFEASIBLE "infeasible"
#define VR_OPEN_ROW "open"

enum { VR_MAX_CANDIDATES = 1000000 };

/* The columns besides the parameters, which stand after the first three. */
typedef enum vr_sweep_column {
    VR_COLUMN_NUMBER,
    VR_COLUMN_MODEL,
    VR_COLUMN_QUERY,
    VR_COLUMN_VERDICT,
    VR_COLUMN_WORST,
    VR_COLUMN_DECIMAL,
    VR_COLUMN_ATTAINED,
    VR_COLUMN_LOWER,
    VR_COLUMN_UPPER,
    VR_COLUMN_LOWER_DECIMAL,
    VR_COLUMN_UPPER_DECIMAL,
    VR_COLUMN_SECONDS,
    VR_COLUMN_RUNS,
    VR_COLUMN_MEDIAN,
    VR_COLUMN_P99,
    VR_COLUMN_MIN,
    VR_COLUMN_MAX,
    VR_COLUMN_MEANING,
    VR_COLUMN_GOAL,
    VR_COLUMN_COVERS,
    VR_COLUMN_SETTINGS,
    VR_COLUMN_OPTIONS,
    VR_COLUMN_WITNESS,
    VR_COLUMN_NOTE,
    VR_COLUMN_TUNING, /* only in the table of `tune` */
    VR_SWEEP_COLUMNS
} vr_sweep_column;
extern const char *const vr_sweep_columns[VR_SWEEP_COLUMNS];

/* For writing a table row by row. A row has the column `tuning` unless that text is NULL, and
 * `witness` is a path in the sweep's folder, or NULL. */
void vr_put_sweep_header(FILE *stream, const vr_problem *problem, bool tuning);
typedef struct vr_row_source {
    int number;
    const vr_problem *problem;
    const vr_point *point;
    const char *witness, *tuning;
} vr_row_source;
bool vr_put_sweep_row(FILE *stream, const vr_sweep *sweep, const vr_row_source *row,
                      vr_error *error);

/* Numbers are NAN, and texts empty, where there is none. */
typedef struct vr_row {
    const char *model, *query, *meaning, *options, *verdict, *witness, *note;
    const char *point;       /* the `settings` cell */
    vr_named_text *settings; /* the same, taken apart */
    int setting_count;
    const char *worst;   /* the fraction; empty too if a spreadsheet spoilt it */
    double lower, upper; /* both infinite if the worst case is unbounded */
    bool attained, least;
    double seconds, median, p99, min, max;
    double published;   /* for the caller to fill in */
    const char *tuning; /* what `tune` made of it, such as VR_BEST */
} vr_row;

/* A zeroed table is empty. */
typedef struct vr_sweep_table {
    vr_row *rows;
    size_t count, capacity;
    vr_arena arena;
} vr_sweep_table;

/* Appends a file's rows. Reading overwrites the text. */
bool vr_sweep_table_read(vr_sweep_table *table, vr_text *text, vr_error *error);
void vr_sweep_table_clear(vr_sweep_table *table);

/* `x` names the parameter along the x axis. NULL takes the one with the most values. */
bool vr_draw_sweep(vr_figure *figure, const vr_sweep_table *table, const char *x, vr_error *error);

#endif
