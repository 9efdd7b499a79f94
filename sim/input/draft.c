#include "sim/input/draft.h"

#include "shared/rational.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_EDGES = 200000000, MOST_SUGGESTIONS = 10000, MOST_RECENT = 1 << 16 };

/* The parts are repeated here, since following the pointer would miss the processor's cache. */
typedef struct vr_recent_value {
    unsigned long numerator, denominator;
    mpq_srcptr value;
} recent_value;

bool vr_draft_start(vr_draft *draft, vr_text *text, const vr_reading *reading, vr_error *error) {
    *draft = (vr_draft){.text = text,
                        .reading = reading ? *reading : (vr_reading){0},
                        .error = error,
                        .workload = calloc(1, sizeof(vr_workload)),
                        .recent_count = 1};
    while (draft->recent_count < MOST_RECENT && draft->recent_count < text->size / 4)
        draft->recent_count *= 2;
    draft->recent = calloc(draft->recent_count, sizeof(recent_value));
    mpq_init(draft->number);
    return (draft->workload && draft->recent) || vr_out_of_memory(error);
}

void vr_draft_clear(vr_draft *draft) {
    vr_workload_free(draft->workload);
    for (int column = 0; column < draft->column_count; column++)
        vr_draft_drop_column(draft, column);
    free(draft->columns);
    free(draft->names);
    free(draft->lines);
    free(draft->edges);
    free(draft->labels);
    free(draft->recent);
    vr_name_index_clear(&draft->positions);
    vr_numbering_clear(&draft->label_numbers);
    mpq_clear(draft->number);
    vr_arena_free(&draft->scratch);
}

static const char *keep(vr_draft *draft, const char *text) {
    return vr_arena_text(&draft->workload->arena, text, strlen(text));
}

int vr_draft_find(const vr_draft *draft, const char *name) {
    return vr_name_find(&draft->positions, draft->names, name);
}

const char *vr_draft_row_name(char text[VR_ROW_NAME], const vr_draft *draft, int task) {
    return vr_row_name(text, &(vr_workload){.names = draft->names}, task);
}

static bool check_name(vr_draft *draft, const char *name, int line) {
    if (!*name)
        return vr_draft_fail(draft, line, "a task has no name");
    if (strlen(name) > VR_MAX_TASK_NAME)
        return vr_draft_fail(draft, line, "the name '%.60s...' is longer than %d bytes", name,
                             VR_MAX_TASK_NAME);
    for (const char *next = name; *next; next += vr_utf8_length(next))
        if (!vr_utf8_length(next))
            return vr_draft_fail(draft, line,
                                 "byte 0x%02X is not UTF-8; save the file in the UTF-8 encoding",
                                 (unsigned char)*next);
    return vr_is_printable(name) ||
           vr_draft_fail(draft, line, "the name '%.60s' has a control character", name);
}

/* Makes room for another row in every array that has one per task. */
static bool make_room(vr_draft *draft, bool named) {
    const size_t count = (size_t)draft->count;
    if (count < draft->capacity)
        return true;
    bool ok = (!named || vr_grow(&draft->names, &(size_t){0}, count, sizeof(char *))) &&
              (!draft->labels || vr_grow(&draft->labels, &(size_t){0}, count, sizeof(int)));
    for (int column = 0; ok && column < draft->column_count; column++)
        ok = !vr_draft_cells(draft, column) ||
             vr_grow(&draft->columns[column].values.exact, &(size_t){0}, count, sizeof(mpq_srcptr));
    return ok && vr_grow(&draft->lines, &draft->capacity, count, sizeof(int));
}

bool vr_draft_add_row(vr_draft *draft, const char *name, int line) {
    const int task = draft->count;
    if (task == VR_MAX_WORKLOAD_TASKS)
        return vr_draft_fail(draft, line, "there are more than %d tasks", VR_MAX_WORKLOAD_TASKS);
    if (name && !check_name(draft, name, line))
        return false;
    const char *kept = name ? keep(draft, name) : NULL;
    if ((name && !kept) || !make_room(draft, name != NULL))
        return vr_out_of_memory(draft->error);
    if (name)
        draft->names[task] = kept;
    if (draft->labels)
        draft->labels[task] = 0;
    for (int column = 0; column < draft->column_count; column++)
        if (vr_draft_cells(draft, column))
            vr_draft_cells(draft, column)[task] = NULL;
    draft->lines[draft->count++] = line;
    return true;
}

bool vr_draft_add(vr_draft *draft, const char *name, int line) {
    const int earlier = vr_draft_find(draft, name);
    if (earlier != VR_NO_TASK)
        return vr_draft_fail(draft, line, "task '%.100s' is repeated; it is also on line %d", name,
                             draft->lines[earlier]);
    return vr_draft_add_row(draft, name, line) &&
           (vr_name_enter(&draft->positions, name, draft->count - 1) ||
            vr_out_of_memory(draft->error));
}

/* A heading may be in any code page, since its column may be of no interest. */
static const char *keep_printable(vr_draft *draft, const char *text) {
    char *copy = (char *)keep(draft, text);
    for (char *next = copy; next && *next; next += vr_utf8_length(next))
        if (vr_control_length(next) || !vr_utf8_length(next))
            *next = '?';
    return copy;
}

bool vr_draft_add_column(vr_draft *draft, const char *name, const char *heading) {
    const vr_draft_column column = {
        {.name = keep_printable(draft, name),
         .exact = calloc(draft->capacity + 1, sizeof(mpq_srcptr)),
         .heading = keep_printable(draft, heading),
         .meaning = vr_heading_meaning(strcasecmp(name, heading) == 0 ? heading : name)},
        .unit = 0};
    if (!column.values.name || !column.values.exact || !column.values.heading ||
        !vr_grow(&draft->columns, &draft->column_capacity, (size_t)draft->column_count,
                 sizeof column)) {
        free(column.values.exact);
        return vr_out_of_memory(draft->error);
    }
    draft->columns[draft->column_count++] = column;
    return true;
}

int vr_draft_find_column(const vr_draft *draft, const char *name) {
    for (int i = 0; i < draft->column_count; i++) {
        const vr_column *column = &draft->columns[i].values;
        if ((column->exact || column->why_not) && strcmp(column->name, name) == 0)
            return i;
    }
    return VR_NO_COLUMN;
}

void vr_draft_drop_column(vr_draft *draft, int column) {
    vr_column *values = &draft->columns[column].values;
    free(values->exact);
    values->exact = NULL;
    values->why_not = NULL;
}

bool vr_draft_give_up(vr_draft *draft, int column) {
    if (draft->error->status != VR_BAD_INPUT)
        return false;
    vr_draft_drop_column(draft, column);
    draft->columns[column].values.why_not = keep(draft, draft->error->message);
    *draft->error = (vr_error){0};
    return draft->columns[column].values.why_not || vr_out_of_memory(draft->error);
}

bool vr_draft_pass_over(vr_draft *draft, int column) {
    const vr_column *values = &draft->columns[column].values;
    vr_draft_fail(draft, 0,
                  "there are more than %d columns of numbers; keep this one with "
                  "--column '%.60s=%.60s'",
                  VR_MAX_COLUMNS, values->name, values->heading);
    return vr_draft_give_up(draft, column);
}

mpq_srcptr vr_draft_keep(vr_draft *draft) {
    mpz_srcptr above = mpq_numref(draft->number);
    mpz_srcptr below = mpq_denref(draft->number);
    recent_value fresh = {mpz_get_ui(above), mpz_get_ui(below), NULL};
    const uint64_t hash =
        (uint64_t)(fresh.numerator + 31 * fresh.denominator) * 0x9E3779B97F4A7C15U;
    recent_value *slot = &draft->recent[hash >> 48 & (draft->recent_count - 1)];
    const bool small = mpz_fits_ulong_p(above) && mpz_fits_ulong_p(below);
    if (small && slot->numerator == fresh.numerator && slot->denominator == fresh.denominator)
        return slot->value;
    fresh.value = vr_arena_rational(&draft->workload->arena, draft->number);
    if (!fresh.value)
        vr_out_of_memory(draft->error);
    else if (small)
        *slot = fresh;
    return fresh.value;
}

static const char *name_of(const vr_draft *draft, int column) {
    return draft->columns[column].values.name;
}

bool vr_draft_bad_number(vr_draft *draft, int task, int column, int line) {
    char row[VR_ROW_NAME];
    return vr_draft_fail(draft, line, "the %.60s of %s: %s", name_of(draft, column),
                         vr_draft_row_name(row, draft, task), draft->error->message);
}

bool vr_draft_no_value(vr_draft *draft, int task, int column) {
    char row[VR_ROW_NAME];
    return vr_draft_fail(draft, draft->lines[task], "%s has no %.60s",
                         vr_draft_row_name(row, draft, task), name_of(draft, column));
}

bool vr_draft_set(vr_draft *draft, int task, int column, int line) {
    const vr_column *values = &draft->columns[column].values;
    const char *objection = vr_column_objection(vr_meaning_name(values->meaning), draft->number);
    char row[VR_ROW_NAME];
    if (objection)
        return vr_draft_fail(draft, line, "the %.60s of %s %s", values->name,
                             vr_draft_row_name(row, draft, task), objection);
    values->exact[task] = vr_draft_keep(draft);
    return values->exact[task] != NULL;
}

bool vr_draft_parse(vr_draft *draft, int task, int column, const char *text, int line) {
    return vr_rational_parse(draft->number, text, draft->error)
               ? vr_draft_set(draft, task, column, line)
               : vr_draft_bad_number(draft, task, column, line);
}

bool vr_draft_label(vr_draft *draft, int task, const char *text) {
    if (!*text)
        return true;
    vr_numbering *numbers = &draft->label_numbers;
    int label = vr_name_find(&numbers->index, numbers->texts, text);
    const char *kept = label < 0 ? vr_arena_text(&draft->scratch, text, strlen(text)) : NULL;
    if (kept)
        label = vr_number_of(numbers, kept);
    if (!draft->labels)
        draft->labels = calloc(draft->capacity, sizeof(int));
    if (label < 0 || !draft->labels)
        return vr_out_of_memory(draft->error);
    draft->labels[task] = label + 1;
    return true;
}

bool vr_draft_fill_requests(vr_draft *draft, int requested, int length) {
    mpq_srcptr *cells = vr_draft_cells(draft, requested);
    int unknown = 0;
    for (int job = 0; cells && job < draft->count; job++)
        if (!cells[job]) {
            cells[job] = vr_draft_cells(draft, length)[job];
            unknown++;
        }
    if (unknown == draft->count)
        vr_draft_drop_column(draft, requested);
    return unknown == 0 || unknown == draft->count ||
           vr_draft_note(draft,
                         "the run time stands in for the requested time of %d job%s with none",
                         unknown, vr_plural(unknown));
}

bool vr_draft_edge(vr_draft *draft, int parent, int child) {
    if (draft->edge_count == MOST_EDGES)
        return vr_draft_fail(draft, draft->lines[child], "there are more than %d edges",
                             MOST_EDGES);
    if (!vr_grow(&draft->edges, &draft->edge_capacity, draft->edge_count, sizeof(vr_edge)))
        return vr_out_of_memory(draft->error);
    draft->edges[draft->edge_count++] = (vr_edge){parent, child};
    return true;
}

bool vr_draft_parent(vr_draft *draft, int child, const char *parent, int line) {
    const int found = vr_draft_find(draft, parent);
    if (found != VR_NO_TASK)
        return vr_draft_edge(draft, found, child);
    vr_speller speller = {.typed = parent};
    /* Every short name is near some other. */
    for (int task = 0; strlen(parent) > 2 && task < draft->count && task < MOST_SUGGESTIONS; task++)
        if (task != child)
            vr_speller_offer(&speller, draft->names[task]);
    return vr_draft_fail(draft, line, "task '%.100s' has the unknown parent '%.100s'%s",
                         draft->names[child], parent, vr_suggestion(&speller));
}
