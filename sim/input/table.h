/* A table whose cells are still text: the parts of the readers of CSV and of Slurm's history. */
#ifndef VR_SIM_INPUT_TABLE_H
#define VR_SIM_INPUT_TABLE_H

#include "shared/util/csv.h"
#include "sim/input/formats.h"

enum { VR_ABSENT = -1 };

typedef struct vr_table {
    vr_builder *builder;
    vr_csv csv;
    const char **headings;
    int width, heading_line;
    bool *taken; /* by position: it gives names, edges or the like, and is no column of values */
    int parents, children; /* positions, or VR_ABSENT */
    bool from_slurm;

    /* A cell is an offset in the text. Row r has those from first[r] up to before first[r + 1]. */
    uint32_t *cells, *first;
    int *lines;
    int top, count; /* the rows from `top` on are the builder's tasks */
    size_t cell_count, cell_capacity, first_capacity, line_capacity;
} vr_table;

void vr_table_clear(vr_table *table);

/* Keeps the reader's current row. */
bool vr_table_keep_row(vr_table *table);
/* "" for a position that is VR_ABSENT or past the row's end. */
char *vr_table_cell(const vr_table *table, int row, int position);
int vr_table_row_width(const vr_table *table, int row);

/* Makes `width` headings, all empty. */
bool vr_table_start_headings(vr_table *table, int width, int line);
/* Whether the reader's current row repeats the headings, as in files that were joined. */
bool vr_table_at_headings(const vr_table *table);
/* The position of a heading in any case, or VR_ABSENT. */
int vr_table_find(const vr_table *table, const char *heading);
/* The same for one that --column gives, which must be there, and may be a position from 1. */
bool vr_table_need(vr_table *table, const char *heading, int *position);

/* Adds a column of the builder from a position. It is left unreadable if a cell is no number. */
bool vr_table_read_column(vr_table *table, int position, const char *name);
/* Adds those that --column asks for, and one for each position that is not `taken`. */
bool vr_table_read_columns(vr_table *table);

/* Slurm's history, in sacct.c. Both take the reader at the row of headings. */
bool vr_is_sacct_header(const vr_csv *csv);
bool vr_read_sacct(vr_table *table);

/* Add the builder's tasks with their names, and then its edges; in dependencies.c. */
bool vr_table_read_tasks(vr_table *table);
bool vr_table_read_dependencies(vr_table *table);

#endif
