/* The Standard Task Graph format: a count n, then n + 2 rows of id, cost, number of predecessors
 * and predecessors. The first and last tasks are dummies, which are kept. In the variant with
 * communication costs, each predecessor is on a line of its own below, with its cost. */
#include "shared/util/rational.h"
#include "sim/input/formats.h"

#include <stdlib.h>

enum { LENGTH, DUMMIES = 2 };

static bool read_count(vr_builder *builder, const char *word, const char *what, int line,
                       int *count) {
    if (word && vr_rational_parse(builder->number, word, builder->error) &&
        vr_rational_int(builder->number, count) && *count >= 0 && *count <= VR_MAX_WORKLOAD_TASKS)
        return true;
    return vr_builder_fail(builder, line, "expected the number of %s (up to %d), not '%.60s'", what,
                           VR_MAX_WORKLOAD_TASKS, word ? word : "");
}

/* Leaves the row at its number of predecessors. */
static bool read_task(vr_builder *builder, char **row, int line) {
    const int task = builder->count;
    if (!vr_builder_add(builder, vr_next_word(row), line))
        return false;
    const char *cost = vr_next_word(row);
    return !cost || vr_builder_parse(builder, task, LENGTH, cost, line);
}

typedef struct graph_file {
    vr_builder *builder;
    vr_lines lines;
    /* Predecessors wait here until every task is known. */
    struct list {
        int task;
        char *words;
    } * lists;
    size_t count, capacity;
    bool has_costs;
} graph_file;

static bool add_list(graph_file *file, int task, char *words) {
    if (!vr_grow(&file->lists, &file->capacity, file->count, sizeof *file->lists))
        return vr_out_of_memory(file->builder->error);
    file->lists[file->count++] = (struct list){task, words};
    return true;
}

static bool read_predecessors(graph_file *file, int task, char *row) {
    vr_builder *builder = file->builder;
    const int line = file->lines.line;
    int declared = 0;
    if (!read_count(builder, vr_next_word(&row), "predecessors", line, &declared))
        return false;
    int listed = vr_count_words(row ? row : "");
    if (listed > 0 && !add_list(file, task, row))
        return false;
    for (const bool below = listed == 0; below && listed < declared; listed++) {
        char *pair = vr_next_line(&file->lines);
        if (!pair || vr_count_words(pair) != 2)
            break;
        file->has_costs = true;
        if (!add_list(file, task, vr_next_word(&pair)))
            return false;
    }
    return listed == declared ||
           vr_builder_fail(builder, line, "task '%.100s' should have %d predecessors, but lists %d",
                           builder->names[task], declared, listed);
}

static bool add_edges(vr_builder *builder, struct list list) {
    for (const char *parent = vr_next_word(&list.words); parent; parent = vr_next_word(&list.words))
        if (!vr_builder_parent(builder, list.task, parent, builder->lines[list.task]))
            return false;
    return true;
}

bool vr_read_stg(vr_builder *builder) {
    graph_file file = {builder, .lines = {builder->text->bytes, 0}};
    builder->workload->format = "STG";
    const char *header = vr_next_line(&file.lines);
    const int header_line = file.lines.line;
    int declared = 0;
    bool ok = read_count(builder, header, "tasks", header_line, &declared) &&
              vr_builder_add_column(builder, "length", "length");
    for (char *row = vr_next_line(&file.lines); ok && row; row = vr_next_line(&file.lines))
        ok = read_task(builder, &row, file.lines.line) &&
             read_predecessors(&file, builder->count - 1, row);
    if (ok && builder->count != declared + DUMMIES)
        ok = vr_builder_fail(builder, header_line, "%d tasks and 2 dummies need %d rows, not %d",
                             declared, declared + DUMMIES, builder->count);
    for (size_t i = 0; ok && i < file.count; i++)
        ok = add_edges(builder, file.lists[i]);
    free(file.lists);
    return ok &&
           (!file.has_costs ||
            vr_builder_note(builder, "the communication costs are not read: edges cost nothing"));
}
