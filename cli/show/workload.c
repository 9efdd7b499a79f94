/* A run's inputs: scalars on a line, and a table for each thing that indices count. */
#include "cli/show/show.h"

#include "cli/report/output.h"

#include <stdlib.h>
#include <string.h>

enum { WIDEST_LIST = 36, MOST_IN_A_CELL = 16, LONGEST_NAME = 32 };

static bool is_input(const cli_run *run, const cli_series *series) {
    const vr_place *place = &series->first->place;
    return place->side == VR_SIDE_WORKLOAD && place->role != VR_METRIC && place->step == VR_NONE &&
           !cli_is_schedule_series(run, series);
}

static bool is_edge(const cli_series *series) {
    return series->indices == 2 && series->first->place.role == VR_CHOICE &&
           strcmp(series->first->place.name, "edge") == 0;
}

/* One index makes a column. So do two, with a list in each cell, if that is short and full. */
static bool is_column(const cli_series *series) {
    const size_t cells = (size_t)series->extent[0] * (size_t)series->extent[1];
    return series->indices == 1 || (series->indices == 2 && !is_edge(series) &&
                                    series->extent[1] <= MOST_IN_A_CELL && series->count == cells);
}

static bool is_column_of(const cli_run *run, const cli_series *series, const char *word) {
    char own[CLI_WORD];
    return is_input(run, series) && is_column(series) &&
           strcmp(cli_index_word(own, series, 0), word) == 0;
}

static void add_value(cli_table *table, const cli_run *run, const cli_series *series, int row) {
    cli_words words = {0};
    char number[VR_SHORT_TEXT];
    for (int j = 0; j < series->extent[1]; j++)
        cli_add_word(&words, "%s",
                     cli_number(number, run, cli_series_at(run, series, VR_NONE, row, j)));
    cli_cell(table, "%s", words.text);
}

/* The dependencies among tasks, from the file or else from the record. */
typedef struct graph {
    vr_edge *chosen;
    const vr_edge *edges;
    size_t count, capacity;
} graph;

static void add_parents(cli_table *table, const cli_run *run, const graph *dependencies, int task) {
    cli_words words = {.limit = run->full ? 0 : WIDEST_LIST};
    for (size_t i = 0; i < dependencies->count; i++)
        if (dependencies->edges[i].child == task)
            cli_add_word(&words, "%d", dependencies->edges[i].parent);
    cli_cell(table, "%s", words.text);
}

static graph find_graph(const cli_run *run) {
    const vr_workload *file = run->problem->workload;
    if (file && file->edge_count > 0)
        return (graph){.edges = file->edges, .count = file->edge_count};
    graph found = {0};
    for (size_t i = 0; i < run->record->count; i++) {
        const vr_entry *entry = &run->record->entries[i];
        const vr_place *place = &entry->place;
        if (place->side == VR_SIDE_WORKLOAD && place->role == VR_CHOICE &&
            place->index[1] != VR_NONE && strcmp(place->name, "edge") == 0 &&
            mpq_sgn(entry->value) != 0 &&
            vr_grow(&found.chosen, &found.capacity, found.count, sizeof(vr_edge)))
            found.chosen[found.count++] = (vr_edge){place->index[0], place->index[1]};
    }
    found.edges = found.chosen;
    return found;
}

typedef struct layout {
    const char *word;
    int rows;
    bool lettered;
    const vr_workload *file; /* NULL unless the rows are its tasks */
    graph dependencies;
} layout;

static bool is_unrecorded(const cli_run *run, const vr_column *column) {
    return !cli_find_series(run, VR_SIDE_WORKLOAD, false, column->name);
}

/* Whether some view draws queues, in which the first tasks go by letters. */
static bool has_lanes(const cli_run *run) {
    const vr_view *view = run->problem->model->views;
    while (view && view->title && view->kind != VR_LANES)
        view++;
    return view && view->title;
}

static void add_heading(cli_table *table, const cli_run *run, layout *shape) {
    cli_cell(table, "%s", shape->word);
    if (shape->file && shape->file->names) {
        table->right_aligned &= ~(uint64_t)2;
        cli_cell(table, "name");
    }
    for (int i = 0; shape->file && i < shape->file->column_count; i++)
        if (is_unrecorded(run, &shape->file->columns[i]))
            cli_cell(table, "%s", shape->file->columns[i].name);
    for (const cli_series *series = run->series; series < run->series + run->count; series++) {
        if (!is_column_of(run, series, shape->word))
            continue;
        char second[CLI_WORD];
        if (series->indices == 2)
            cli_cell(table, "%s by %s", series->first->place.name,
                     cli_index_word(second, series, 1));
        else
            cli_cell(table, "%s", series->first->place.name);
        if (shape->rows < series->extent[0])
            shape->rows = series->extent[0];
    }
    if (shape->dependencies.count > 0 && table->column < CLI_MAX_COLUMNS) {
        table->right_aligned &= ~((uint64_t)1 << table->column);
        cli_cell(table, "after");
    }
    cli_end_row(table);
}

static void add_row(cli_table *table, const cli_run *run, const layout *shape, int row) {
    const vr_workload *file = shape->file;
    const bool listed = file && row < file->tasks;
    if (shape->lettered)
        cli_cell(table, "%d %c", row, 'a' + row);
    else
        cli_cell(table, "%d", row);
    if (file && file->names)
        cli_cell(table, "%.*s", run->full ? 256 : LONGEST_NAME, listed ? file->names[row] : "");
    char number[VR_SHORT_TEXT];
    for (int i = 0; file && i < file->column_count; i++)
        if (is_unrecorded(run, &file->columns[i]))
            cli_cell(table, "%s",
                     cli_number(number, run, listed ? file->columns[i].exact[row] : NULL));
    for (const cli_series *series = run->series; series < run->series + run->count; series++)
        if (is_column_of(run, series, shape->word))
            add_value(table, run, series, row);
    if (shape->dependencies.count > 0)
        add_parents(table, run, &shape->dependencies, row);
    cli_end_row(table);
}

/* Rows without names may be requests or slots, which have tables of their own. */
static bool rows_are_tasks(const cli_run *run) {
    const vr_workload *file = run->problem->workload;
    bool tasks = file && (file->names || run->jobs > 0);
    for (const cli_series *series = run->series; series < run->series + run->count; series++)
        tasks = tasks || (file && is_column_of(run, series, "task"));
    return tasks;
}

static void print_table(const cli_run *run, const char *word, bool of_tasks) {
    layout shape = {.word = word};
    if (of_tasks) {
        shape.file = rows_are_tasks(run) ? run->problem->workload : NULL;
        shape.rows = shape.file ? shape.file->tasks : run->jobs ? run->jobs / run->stages : 0;
        shape.dependencies = find_graph(run);
    }
    cli_table table = {.right_aligned = UINT64_MAX};
    add_heading(&table, run, &shape);
    shape.lettered = of_tasks && shape.rows <= CLI_LETTERS && has_lanes(run);
    if (table.count == 1)
        shape.rows = 0;
    for (int row = 0; row < shape.rows; row = cli_next_table_row(run, &table, row, shape.rows))
        add_row(&table, run, &shape, row);
    if (shape.rows == 0)
        table.count = 0;
    cli_table_print(&table);
    free(shape.dependencies.chosen);
}

static bool opens_table(const cli_run *run, const cli_series *series, const char *word) {
    const cli_series *first = run->series;
    while (first < series && !is_column_of(run, first, word))
        first++;
    return first == series && is_column_of(run, series, word) && strcmp(word, "task") != 0;
}

void cli_show_workload(const cli_run *run) {
    const cli_series *const end = run->series + run->count;
    cli_words scalars = {0};
    bool any = run->problem->workload != NULL;
    for (const cli_series *series = run->series; series < end; series++) {
        any = any || is_input(run, series);
        if (is_input(run, series) && series->indices == 0)
            cli_add_entries(&scalars, run, series);
    }
    if (!any)
        return;
    cli_print("\n");
    cli_print_wrapped(0, 2, "Workload%s %s", scalars.text[0] ? ":" : "", scalars.text);
    print_table(run, "task", true);
    for (const cli_series *series = run->series; series < end; series++) {
        char word[CLI_WORD];
        if (opens_table(run, series, cli_index_word(word, series, 0)))
            print_table(run, word, false);
    }
    for (const cli_series *series = run->series; series < end; series++)
        if (is_input(run, series) && series->indices > 1 && !is_column(series) &&
            !is_edge(series)) {
            cli_words words = {0};
            cli_add_entries(&words, run, series);
            cli_print("  ");
            cli_print_wrapped(2, 2, "%s", words.text);
        }
}
