/* A workload under construction: its tasks in the file's order, and edges not yet checked. Each
 * format's reader fills one in. Failures name the file, the line and the task. */
#ifndef VR_SIM_INPUT_BUILDER_H
#define VR_SIM_INPUT_BUILDER_H

#include "sim/input/names.h"
#include "sim/input/read.h"

enum { VR_NO_TASK = -1, VR_NO_COLUMN = -1, VR_MAX_TASK_NAME = 1000 };

/* The workload's column to be. Its `exact` is malloc'd, has NULL for a value not yet set, and is
 * itself NULL once the column is unreadable or left out. It has no `nearest`. */
typedef struct vr_builder_column {
    vr_column values;
    int64_t unit;   /* of a time, in nanoseconds; 0 if unknown */
    bool has_dates; /* as seconds from 1970 */
    bool chosen;    /* by --column */
} vr_builder_column;

typedef struct vr_builder {
    vr_text *text;
    vr_reading reading;
    vr_error *error;
    vr_workload *workload; /* its arena keeps names and values; it takes counts and notes */

    int count;
    size_t capacity;
    const char **names; /* NULL if the rows have none */
    int *lines;
    vr_name_index positions; /* of the tasks that vr_builder_add added */
    vr_builder_column *columns;
    int column_count;
    vr_edge *edges;
    size_t edge_count, column_capacity, edge_capacity;
    bool is_log;               /* its jobs are to be sorted by arrival */
    bool wishes_granted;       /* the reader has applied --column */
    const char *edges_heading; /* or NULL */
    int *labels;               /* by task, from 1, or 0 for none; NULL if no task has one */
    const char *label_heading;
    vr_numbering label_numbers;

    mpq_t number;                   /* scratch */
    struct vr_recent_value *recent; /* kept values by their hash, so that equal cells share one */
    size_t recent_count;
    vr_arena scratch;
} vr_builder;

/* Clear the builder whether or not this succeeds. */
bool vr_builder_start(vr_builder *builder, vr_text *text, const vr_reading *reading,
                      vr_error *error);
void vr_builder_clear(vr_builder *builder);

#define vr_builder_fail(builder, line, ...)                                                        \
    vr_fail_at((builder)->error, (builder)->text->name, line, __VA_ARGS__)
#define vr_builder_note(builder, ...)                                                              \
    (vr_workload_note((builder)->workload, __VA_ARGS__) || vr_out_of_memory((builder)->error))
static inline const char *vr_plural(long count) {
    return count == 1 ? "" : "s";
}

/* Adds a task with a name of its own, whose position is the former `count`. */
bool vr_builder_add(vr_builder *builder, const char *name, int line);
/* Adds one that nothing refers to. Its name may repeat, or be NULL if all are. */
bool vr_builder_add_row(vr_builder *builder, const char *name, int line);
/* The position of a task that vr_builder_add added, or VR_NO_TASK. */
int vr_builder_find(const vr_builder *builder, const char *name);
/* As vr_row_name. */
const char *vr_builder_row_name(char text[VR_ROW_NAME], const vr_builder *builder, int task);

/* Adds a column, whose position is the former `column_count`. */
bool vr_builder_add_column(vr_builder *builder, const char *name, const char *heading);
/* The position of the column with that name, readable or not; or VR_NO_COLUMN. */
int vr_builder_find_column(const vr_builder *builder, const char *name);
void vr_builder_drop_column(vr_builder *builder, int column);
/* Makes the builder's error the reason why a column is unreadable. False if it is of another kind.
 */
bool vr_builder_give_up(vr_builder *builder, int column);
/* Makes it unreadable because there are too many. */
bool vr_builder_pass_over(vr_builder *builder, int column);

static inline mpq_srcptr *vr_builder_cells(const vr_builder *builder, int column) {
    return builder->columns[column].values.exact;
}
/* A lasting copy of the builder's `number`; or NULL, with the error. */
mpq_srcptr vr_builder_keep(vr_builder *builder);
/* Sets a value from text, or from the builder's `number`. */
bool vr_builder_parse(vr_builder *builder, int task, int column, const char *text, int line);
bool vr_builder_set(vr_builder *builder, int task, int column, int line);
/* Puts the line, task and column before the message of a number that could not be read. */
bool vr_builder_bad_number(vr_builder *builder, int task, int column, int line);
/* Fails, saying that the task has no value in that column. */
bool vr_builder_no_value(vr_builder *builder, int task, int column);
/* Tasks with the same text get the same label. Empty text is none. */
bool vr_builder_label(vr_builder *builder, int task, const char *text);
/* A job whose requested time is unknown asks for its run time. If all are, the column goes. */
bool vr_builder_fill_requests(vr_builder *builder, int requested, int length);

bool vr_builder_edge(vr_builder *builder, int parent, int child);
/* An edge from the named parent, which must have been added. */
bool vr_builder_parent(vr_builder *builder, int child, const char *parent, int line);

/* The user's wishes, in columns.c. */

/* One --column, split at its sign. */
typedef struct vr_wish {
    char name[VR_STEM];
    const char *heading;
} vr_wish;
vr_wish vr_builder_wish(const vr_builder *builder, int which);
/* The heading that --column gives for a name, or NULL. */
const char *vr_builder_wanted(const vr_builder *builder, const char *name);
bool vr_builder_ignores_edges(const vr_builder *builder);
/* Applies --column and --ignore, and puts all times on one clock. */
bool vr_builder_settle_columns(vr_builder *builder);

/* Orders the tasks and hands over the workload. */
vr_workload *vr_builder_finish(vr_builder *builder);

#endif
