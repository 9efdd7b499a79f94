/* The Standard Task Graph format: a count n, then n + 2 rows of id, cost, number of predecessors
 * and predecessors. The first and last tasks are dummies, which are kept. In the variant with
 * communication costs, each predecessor is on a line of its own below, with its cost. */
#include "shared/rational.h"
#include "sim/input/formats.h"

#include <stdlib.h>

enum { LENGTH, DUMMIES = 2 };

static bool read_count(vr_draft *draft, const char *word, const char *what, int line, int *count) {
    if (word && vr_rational_parse(draft->number, word, draft->error) &&
        vr_rational_int(draft->number, count) && *count >= 0 && *count <= VR_MAX_WORKLOAD_TASKS)
        return true;
    return vr_draft_fail(draft, line, "expected the number of %s (up to %d), not '%.60s'", what,
                         VR_MAX_WORKLOAD_TASKS, word ? word : "");
}

/* Leaves the row at its number of predecessors. */
static bool read_task(vr_draft *draft, char **row, int line) {
    const int task = draft->count;
    if (!vr_draft_add(draft, vr_next_word(row), line))
        return false;
    const char *cost = vr_next_word(row);
    return !cost || vr_draft_parse(draft, task, LENGTH, cost, line);
}

typedef struct graph_file {
    vr_draft *draft;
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
        return vr_out_of_memory(file->draft->error);
    file->lists[file->count++] = (struct list){task, words};
    return true;
}

static bool read_predecessors(graph_file *file, int task, char *row) {
    vr_draft *draft = file->draft;
    const int line = file->lines.line;
    int declared = 0;
    if (!read_count(draft, vr_next_word(&row), "predecessors", line, &declared))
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
           vr_draft_fail(draft, line, "task '%.100s' should have %d predecessors, but lists %d",
                         draft->names[task], declared, listed);
}

static bool add_edges(vr_draft *draft, struct list list) {
    for (const char *parent = vr_next_word(&list.words); parent; parent = vr_next_word(&list.words))
        if (!vr_draft_parent(draft, list.task, parent, draft->lines[list.task]))
            return false;
    return true;
}

bool vr_read_stg(vr_draft *draft) {
    graph_file file = {draft, .lines = {draft->text->bytes, 0}};
    draft->workload->format = "STG";
    const char *header = vr_next_line(&file.lines);
    const int header_line = file.lines.line;
    int declared = 0;
    bool ok = read_count(draft, header, "tasks", header_line, &declared) &&
              vr_draft_add_column(draft, "length", "length");
    for (char *row = vr_next_line(&file.lines); ok && row; row = vr_next_line(&file.lines))
        ok = read_task(draft, &row, file.lines.line) &&
             read_predecessors(&file, draft->count - 1, row);
    if (ok && draft->count != declared + DUMMIES)
        ok = vr_draft_fail(draft, header_line, "%d tasks and 2 dummies need %d rows, not %d",
                           declared, declared + DUMMIES, draft->count);
    for (size_t i = 0; ok && i < file.count; i++)
        ok = add_edges(draft, file.lists[i]);
    free(file.lists);
    return ok && (!file.has_costs ||
                  vr_draft_note(draft, "the communication costs are not read: edges cost nothing"));
}
