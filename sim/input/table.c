/* A CSV with a row for each task, under a header such as `task,length,parents`. */
#include "shared/csv.h"
#include "sim/input/formats.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { ABSENT = -1 };

typedef struct table {
    vr_draft *draft;
    vr_csv csv;
    /* Positions among a row's fields. */
    int width, task, parents, label;
    int numbers[VR_MAX_COLUMNS];
    int unnamed;         /* the first one without a heading, other than the row numbers of pandas */
    char **parent_lists; /* by task */
    size_t capacity;
} table;

static bool is_one_of(const char *word, const char *const *words) {
    while (*words && strcasecmp(word, *words) != 0)
        words++;
    return *words != NULL;
}

static int find_task_column(const vr_csv *csv) {
    static const char *const names[] = {"task", "job", "id", "name", NULL};
    for (const char *const *name = names; *name; name++)
        for (int i = 0; i < csv->count; i++)
            if (strcasecmp(csv->fields[i], *name) == 0)
                return i;
    return ABSENT;
}

static bool claim(table *file, int *role, int position) {
    if (*role != ABSENT)
        return vr_draft_fail(file->draft, file->csv.line, "two columns give the parents");
    *role = position;
    return true;
}

static bool read_heading(table *file, int position) {
    static const char *const parents[] = {"parents", "parent", "predecessors", "dependencies",
                                          NULL};
    static const char *const prose[] = {"name",     "note",   "notes",   "description", "comment",
                                        "comments", "remark", "remarks", NULL};
    char *name = file->csv.fields[position];
    for (char *letter = name; *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    for (int i = 0; *name && i < position; i++)
        if (strcmp(file->csv.fields[i], name) == 0)
            return vr_draft_fail(file->draft, file->csv.line, "the column '%.60s' is repeated",
                                 name);
    if (!*name && position > 0 && file->unnamed == ABSENT)
        file->unnamed = position;
    if (!*name || position == file->task || is_one_of(name, prose))
        return true;
    if (is_one_of(name, parents))
        return claim(file, &file->parents, position);
    if (strcmp(name, "label") == 0)
        return claim(file, &file->label, position);
    file->numbers[file->draft->column_count] = position;
    return vr_draft_column(file->draft, name, file->csv.line);
}

static bool read_header(table *file) {
    vr_csv *csv = &file->csv;
    /* A title may stand above it. */
    while (vr_csv_next(csv, file->draft->error) && csv->count == 1 &&
           find_task_column(csv) == ABSENT)
        continue;
    if (csv->failed)
        return false;
    file->task = find_task_column(csv);
    if (file->task == ABSENT)
        return vr_draft_fail(file->draft, csv->count > 0 ? csv->line : 0,
                             "expected a CSV header such as task,length,parents, or a file in "
                             "WfCommons JSON, STG, DOT or SWF");
    file->width = csv->count;
    for (int position = 0; position < file->width; position++)
        if (!read_heading(file, position))
            return false;
    return true;
}

static bool read_number(table *file, int task, int column) {
    vr_draft *draft = file->draft;
    const char *field = vr_csv_field(&file->csv, file->numbers[column]);
    if (vr_csv_number(&file->csv, field, draft->number, draft->error))
        return vr_draft_set(draft, task, column, file->csv.line);
    const char *name = draft->columns[column];
    vr_speller speller = {.typed = name};
    if (strcmp(name, "length") != 0) {
        vr_speller_offer(&speller, "parents");
        vr_speller_offer(&speller, "label");
    }
    if (*vr_suggestion(&speller))
        return vr_draft_fail(draft, file->csv.line, "the column '%s' does not hold numbers%s", name,
                             vr_suggestion(&speller));
    if (!*field)
        return vr_draft_fail(draft, file->csv.line, "task '%.100s' has no %.60s",
                             draft->tasks[task].name, name);
    if (task == 0 && strcmp(name, "length") != 0 && !strpbrk(field, "0123456789"))
        return vr_draft_fail(draft, file->csv.line,
                             "the column '%.60s' holds text; the only such columns are task, "
                             "parents, label and notes",
                             name);
    return vr_draft_bad_number(draft, task, column, file->csv.line);
}

static bool read_row(table *file) {
    vr_draft *draft = file->draft;
    const vr_csv *csv = &file->csv;
    const int task = draft->count;
    if (!vr_draft_add(draft, vr_csv_field(csv, file->task), csv->line))
        return false;
    if (csv->count > file->width || *vr_csv_field(csv, file->unnamed))
        return vr_draft_fail(draft, csv->line,
                             "task '%.100s' has a field with no heading; put spaces between "
                             "parents, and quotes around a field that holds the separator",
                             draft->tasks[task].name);
    if (!vr_grow(&file->parent_lists, &file->capacity, (size_t)task, sizeof(char *)))
        return vr_out_of_memory(draft->error);
    file->parent_lists[task] =
        *vr_csv_field(csv, file->parents) ? csv->fields[file->parents] : NULL;
    for (int column = 0; column < draft->column_count; column++)
        if (!read_number(file, task, column))
            return false;
    return vr_draft_label(draft, task, vr_csv_field(csv, file->label));
}

/* Splits the list at punctuation and then at spaces, but never within a task's name. */
static bool read_parents(vr_draft *draft, int task, char *list, int level) {
    static const char *const separators[] = {",;|\n", " \t", NULL};
    static const char *const nothing[] = {"", "-", "none", NULL};
    const int found = vr_draft_find(draft, list);
    if (found != VR_NO_TASK)
        return vr_draft_edge(draft, found, task);
    if (is_one_of(list, nothing))
        return true;
    if (!separators[level])
        return vr_draft_parent(draft, task, list, draft->tasks[task].line);
    while (list)
        if (!read_parents(draft, task, vr_trim(strsep(&list, separators[level])), level + 1))
            return false;
    return true;
}

/* Whether the last row's value is the sum of the others. */
static bool ends_with_sum(vr_draft *draft, int column) {
    mpq_set_ui(draft->number, 0, 1);
    for (int task = 0; task < draft->count - 1; task++)
        mpq_add(draft->number, draft->number, draft->tasks[task].values[column]);
    return mpq_equal(draft->number, draft->tasks[draft->count - 1].values[column]);
}

/* A spreadsheet's row of totals would otherwise pass for a task, and double the work. */
static bool refuse_totals(table *file) {
    static const char *const totals[] = {"total", "totals", "total:", "grand total", "sum", NULL};
    vr_draft *draft = file->draft;
    const int last = draft->count - 1;
    if (last < 2 || file->parent_lists[last] || !is_one_of(draft->tasks[last].name, totals))
        return true;
    for (int column = 0; column < draft->column_count; column++)
        if (ends_with_sum(draft, column))
            return vr_draft_fail(
                draft, draft->tasks[last].line,
                "'%s' looks like a row of totals; remove it, or rename it if it is a task",
                draft->tasks[last].name);
    return true;
}

bool vr_read_csv(vr_draft *draft) {
    table file = {draft, vr_csv_start(draft->text), .parents = ABSENT, .label = ABSENT,
                  .unnamed = ABSENT};
    bool ok = read_header(&file);
    while (ok && vr_csv_next(&file.csv, draft->error))
        ok = read_row(&file);
    ok = ok && !file.csv.failed && (!file.parent_lists || refuse_totals(&file));
    for (int task = 0; ok && file.parent_lists && task < draft->count; task++)
        ok = !file.parent_lists[task] || read_parents(draft, task, file.parent_lists[task], 0);
    free(file.parent_lists);
    vr_csv_clear(&file.csv);
    return ok;
}
