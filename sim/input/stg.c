/* The Standard Task Graph format: a count n, then n + 2 rows of id, cost, number of predecessors
 * and predecessors. The first and last tasks are dummies, which are kept. */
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

static bool read_predecessors(vr_draft *draft, int task, char *row) {
    const int line = draft->tasks[task].line;
    int declared = 0;
    if (!read_count(draft, vr_next_word(&row), "predecessors", line, &declared))
        return false;
    int listed = 0;
    for (const char *parent = vr_next_word(&row); parent; parent = vr_next_word(&row), listed++)
        if (!vr_draft_parent(draft, task, parent, line))
            return false;
    return listed == declared ||
           vr_draft_fail(draft, line, "task '%.100s' should have %d predecessors, but lists %d",
                         draft->tasks[task].name, declared, listed);
}

bool vr_read_stg(vr_draft *draft) {
    vr_lines lines = {draft->text->bytes, 0};
    const char *header = vr_next_line(&lines);
    const int header_line = lines.line;
    int declared = 0;
    bool ok = read_count(draft, header, "tasks", header_line, &declared) &&
              vr_draft_column(draft, "length", 0);
    char **rows = NULL;
    size_t count = 0;
    size_t capacity = 0;
    for (char *row = vr_next_line(&lines); ok && row; row = vr_next_line(&lines)) {
        if (!vr_grow(&rows, &capacity, count, sizeof *rows))
            ok = vr_out_of_memory(draft->error);
        else if ((ok = read_task(draft, &row, lines.line)))
            rows[count++] = row;
    }
    if (ok && draft->count != declared + DUMMIES)
        ok = vr_draft_fail(draft, header_line, "%d tasks and 2 dummies need %d rows, not %d",
                           declared, declared + DUMMIES, draft->count);
    for (size_t task = 0; ok && task < count; task++)
        ok = read_predecessors(draft, (int)task, rows[task]);
    free(rows);
    return ok;
}
