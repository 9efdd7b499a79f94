#include "cli/report/aligned.h"

#include "cli/report/output.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { GAP = 2, NOTE = -1, LONGEST_CELL = 1024 };

struct cli_cell {
    const char *text;
    int column; /* or NOTE */
};

__attribute__((format(printf, 3, 0))) static void add(cli_table *table, int column,
                                                      const char *format, va_list arguments) {
    char text[LONGEST_CELL];
    vsnprintf(text, sizeof text, format, arguments);
    cli_make_printable(text, true);
    const struct cli_cell cell = {vr_arena_text(&table->arena, text, strlen(text)), column};
    if (cell.text && vr_grow(&table->cells, &table->capacity, table->count, sizeof cell))
        table->cells[table->count++] = cell;
    else
        table->failed = true;
}

void cli_cell(cli_table *table, const char *format, ...) {
    if (table->column == CLI_MAX_COLUMNS)
        return;
    va_list arguments;
    va_start(arguments, format);
    add(table, table->column++, format, arguments);
    va_end(arguments);
}

void cli_end_row(cli_table *table) {
    table->column = 0;
}

void cli_table_note(cli_table *table, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add(table, NOTE, format, arguments);
    va_end(arguments);
    cli_end_row(table);
}

/* Prints the row that begins with cell `first`, and returns where the next one begins. */
static size_t print_row(const cli_table *table, size_t first, const int *widths) {
    int edge = 0;
    int printed = 0;
    for (size_t i = first;; i++) {
        const struct cli_cell *cell = &table->cells[i];
        const bool last = i + 1 == table->count || table->cells[i + 1].column <= 0;
        const int width = cli_text_width(cell->text);
        const int room = cell->column == NOTE ? width : widths[cell->column];
        const bool right = cell->column != NOTE && (table->right_aligned >> cell->column & 1);
        const int start = edge + GAP + (right ? room - width : 0);
        if (last && table->wraps && width > 0) {
            cli_print("%*s", start - printed, "");
            cli_print_wrapped(start, start, "%s", cell->text);
            return i + 1;
        }
        if (width > 0) {
            cli_print("%*s%s", start - printed, "", cell->text);
            printed = start + width;
        }
        if (last) {
            cli_print("\n");
            return i + 1;
        }
        edge += room > 0 ? GAP + room : 0;
    }
}

void cli_table_print(cli_table *table) {
    int widths[CLI_MAX_COLUMNS] = {0};
    for (size_t i = 0; i < table->count; i++) {
        const struct cli_cell *cell = &table->cells[i];
        if (cell->column != NOTE && cli_text_width(cell->text) > widths[cell->column])
            widths[cell->column] = cli_text_width(cell->text);
    }
    if (table->failed)
        cli_warn("a table is left out: out of memory");
    for (size_t first = 0; first < table->count && !table->failed;)
        first = print_row(table, first, widths);
    free(table->cells);
    vr_arena_free(&table->arena);
    *table = (cli_table){0};
}
