/* Text in aligned columns. A zeroed table is empty. */
#ifndef VR_CLI_REPORT_ALIGNED_H
#define VR_CLI_REPORT_ALIGNED_H

#include "shared/util/arena.h"

#include <stdint.h>

enum { CLI_MAX_COLUMNS = 64 };

typedef struct cli_table {
    uint64_t right_aligned; /* a bit for each column */
    bool wraps;             /* the last column is prose, and folds at the edge of the page */
    struct cli_cell *cells;
    size_t count, capacity;
    int column; /* of the next cell */
    bool failed;
    vr_arena arena;
} cli_table;

/* Adds a cell to the current row. */
void cli_cell(cli_table *table, const char *format, ...) __attribute__((format(printf, 2, 3)));
void cli_end_row(cli_table *table);
/* Adds a whole row that takes no part in the alignment. */
void cli_table_note(cli_table *table, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* Prints the table, indented, and leaves it empty. */
void cli_table_print(cli_table *table);

#endif
