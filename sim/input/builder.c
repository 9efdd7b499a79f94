#include "sim/input/builder.h"

#include "shared/util/rational.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_EDGES = 200000000, MOST_SUGGESTIONS = 10000, MOST_RECENT = 1 << 16 };

/* The parts are repeated here, since following the pointer would miss the processor's cache. */
typedef struct vr_recent_value {
    unsigned long numerator, denominator;
    mpq_srcptr value;
} recent_value;

bool vr_builder_start(vr_builder *builder, vr_text *text, const vr_reading *reading,
                      vr_error *error) {
    *builder = (vr_builder){.text = text,
                            .reading = reading ? *reading : (vr_reading){0},
                            .error = error,
                            .workload = calloc(1, sizeof(vr_workload)),
                            .recent_count = 1};
    while (builder->recent_count < MOST_RECENT && builder->recent_count < text->size / 4)
        builder->recent_count *= 2;
    builder->recent = calloc(builder->recent_count, sizeof(recent_value));
    mpq_init(builder->number);
    return (builder->workload && builder->recent) || vr_out_of_memory(error);
}

void vr_builder_clear(vr_builder *builder) {
    vr_workload_free(builder->workload);
    for (int column = 0; column < builder->column_count; column++)
        vr_builder_drop_column(builder, column);
    free(builder->columns);
    free(builder->names);
    free(builder->lines);
    free(builder->edges);
    free(builder->labels);
    free(builder->recent);
    vr_name_index_clear(&builder->positions);
    vr_numbering_clear(&builder->label_numbers);
    mpq_clear(builder->number);
    vr_arena_free(&builder->scratch);
}

static const char *keep(vr_builder *builder, const char *text) {
    return vr_arena_text(&builder->workload->arena, text, strlen(text));
}

int vr_builder_find(const vr_builder *builder, const char *name) {
    return vr_name_find(&builder->positions, builder->names, name);
}

const char *vr_builder_row_name(char text[VR_ROW_NAME], const vr_builder *builder, int task) {
    return vr_row_name(text, &(vr_workload){.names = builder->names}, task);
}

static bool check_name(vr_builder *builder, const char *name, int line) {
    if (!*name)
        return vr_builder_fail(builder, line, "a task has no name");
    if (strlen(name) > VR_MAX_TASK_NAME)
        return vr_builder_fail(builder, line, "the name '%.60s...' is longer than %d bytes", name,
                               VR_MAX_TASK_NAME);
    for (const char *next = name; *next; next += vr_utf8_length(next))
        if (!vr_utf8_length(next))
            return vr_builder_fail(builder, line,
                                   "byte 0x%02X is not UTF-8; save the file in the UTF-8 encoding",
                                   (unsigned char)*next);
    return vr_is_printable(name) ||
           vr_builder_fail(builder, line, "the name '%.60s' has a control character", name);
}

/* Makes room for another row in every array that has one per task. */
static bool make_room(vr_builder *builder, bool named) {
    const size_t count = (size_t)builder->count;
    if (count < builder->capacity)
        return true;
    bool ok = (!named || vr_grow(&builder->names, &(size_t){0}, count, sizeof(char *))) &&
              (!builder->labels || vr_grow(&builder->labels, &(size_t){0}, count, sizeof(int)));
    for (int column = 0; ok && column < builder->column_count; column++)
        ok = !vr_builder_cells(builder, column) || vr_grow(&builder->columns[column].values.exact,
                                                           &(size_t){0}, count, sizeof(mpq_srcptr));
    return ok && vr_grow(&builder->lines, &builder->capacity, count, sizeof(int));
}

bool vr_builder_add_row(vr_builder *builder, const char *name, int line) {
    const int task = builder->count;
    if (task == VR_MAX_WORKLOAD_TASKS)
        return vr_builder_fail(builder, line, "there are more than %d tasks",
                               VR_MAX_WORKLOAD_TASKS);
    if (name && !check_name(builder, name, line))
        return false;
    const char *kept = name ? keep(builder, name) : NULL;
    if ((name && !kept) || !make_room(builder, name != NULL))
        return vr_out_of_memory(builder->error);
    if (name)
        builder->names[task] = kept;
    if (builder->labels)
        builder->labels[task] = 0;
    for (int column = 0; column < builder->column_count; column++)
        if (vr_builder_cells(builder, column))
            vr_builder_cells(builder, column)[task] = NULL;
    builder->lines[builder->count++] = line;
    return true;
}

bool vr_builder_add(vr_builder *builder, const char *name, int line) {
    const int earlier = vr_builder_find(builder, name);
    if (earlier != VR_NO_TASK)
        return vr_builder_fail(builder, line, "task '%.100s' is repeated; it is also on line %d",
                               name, builder->lines[earlier]);
    return vr_builder_add_row(builder, name, line) &&
           (vr_name_enter(&builder->positions, name, builder->count - 1) ||
            vr_out_of_memory(builder->error));
}

/* A heading may be in any code page, since its column may be of no interest. */
static const char *keep_printable(vr_builder *builder, const char *text) {
    char *copy = (char *)keep(builder, text);
    for (char *next = copy; next && *next; next += vr_utf8_length(next))
        if (vr_control_length(next) || !vr_utf8_length(next))
            *next = '?';
    return copy;
}

bool vr_builder_add_column(vr_builder *builder, const char *name, const char *heading) {
    const vr_builder_column column = {
        {.name = keep_printable(builder, name),
         .exact = calloc(builder->capacity + 1, sizeof(mpq_srcptr)),
         .heading = keep_printable(builder, heading),
         .meaning = vr_heading_meaning(strcasecmp(name, heading) == 0 ? heading : name)},
        .unit = 0};
    if (!column.values.name || !column.values.exact || !column.values.heading ||
        !vr_grow(&builder->columns, &builder->column_capacity, (size_t)builder->column_count,
                 sizeof column)) {
        free(column.values.exact);
        return vr_out_of_memory(builder->error);
    }
    builder->columns[builder->column_count++] = column;
    return true;
}

int vr_builder_find_column(const vr_builder *builder, const char *name) {
    for (int i = 0; i < builder->column_count; i++) {
        const vr_column *column = &builder->columns[i].values;
        if ((column->exact || column->why_not) && strcmp(column->name, name) == 0)
            return i;
    }
    return VR_NO_COLUMN;
}

void vr_builder_drop_column(vr_builder *builder, int column) {
    vr_column *values = &builder->columns[column].values;
    free(values->exact);
    values->exact = NULL;
    values->why_not = NULL;
}

bool vr_builder_give_up(vr_builder *builder, int column) {
    if (builder->error->status != VR_BAD_INPUT)
        return false;
    vr_builder_drop_column(builder, column);
    builder->columns[column].values.why_not = keep(builder, builder->error->message);
    *builder->error = (vr_error){0};
    return builder->columns[column].values.why_not || vr_out_of_memory(builder->error);
}

bool vr_builder_pass_over(vr_builder *builder, int column) {
    const vr_column *values = &builder->columns[column].values;
    vr_builder_fail(builder, 0,
                    "there are more than %d columns of numbers; keep this one with "
                    "--column '%.60s=%.60s'",
                    VR_MAX_COLUMNS, values->name, values->heading);
    return vr_builder_give_up(builder, column);
}

mpq_srcptr vr_builder_keep(vr_builder *builder) {
    mpz_srcptr above = mpq_numref(builder->number);
    mpz_srcptr below = mpq_denref(builder->number);
    recent_value fresh = {mpz_get_ui(above), mpz_get_ui(below), NULL};
    const uint64_t hash =
        (uint64_t)(fresh.numerator + 31 * fresh.denominator) * 0x9E3779B97F4A7C15U;
    recent_value *slot = &builder->recent[hash >> 48 & (builder->recent_count - 1)];
    const bool small = mpz_fits_ulong_p(above) && mpz_fits_ulong_p(below);
    if (small && slot->numerator == fresh.numerator && slot->denominator == fresh.denominator)
        return slot->value;
    fresh.value = vr_arena_rational(&builder->workload->arena, builder->number);
    if (!fresh.value)
        vr_out_of_memory(builder->error);
    else if (small)
        *slot = fresh;
    return fresh.value;
}

static const char *name_of(const vr_builder *builder, int column) {
    return builder->columns[column].values.name;
}

bool vr_builder_bad_number(vr_builder *builder, int task, int column, int line) {
    char row[VR_ROW_NAME];
    return vr_builder_fail(builder, line, "the %.60s of %s: %s", name_of(builder, column),
                           vr_builder_row_name(row, builder, task), builder->error->message);
}

bool vr_builder_no_value(vr_builder *builder, int task, int column) {
    char row[VR_ROW_NAME];
    return vr_builder_fail(builder, builder->lines[task], "%s has no %.60s",
                           vr_builder_row_name(row, builder, task), name_of(builder, column));
}

bool vr_builder_set(vr_builder *builder, int task, int column, int line) {
    const vr_column *values = &builder->columns[column].values;
    const char *objection = vr_column_objection(vr_meaning_name(values->meaning), builder->number);
    char row[VR_ROW_NAME];
    if (objection)
        return vr_builder_fail(builder, line, "the %.60s of %s %s", values->name,
                               vr_builder_row_name(row, builder, task), objection);
    values->exact[task] = vr_builder_keep(builder);
    return values->exact[task] != NULL;
}

bool vr_builder_parse(vr_builder *builder, int task, int column, const char *text, int line) {
    return vr_rational_parse(builder->number, text, builder->error)
               ? vr_builder_set(builder, task, column, line)
               : vr_builder_bad_number(builder, task, column, line);
}

bool vr_builder_label(vr_builder *builder, int task, const char *text) {
    if (!*text)
        return true;
    vr_numbering *numbers = &builder->label_numbers;
    int label = vr_name_find(&numbers->index, numbers->texts, text);
    const char *kept = label < 0 ? vr_arena_text(&builder->scratch, text, strlen(text)) : NULL;
    if (kept)
        label = vr_number_of(numbers, kept);
    if (!builder->labels)
        builder->labels = calloc(builder->capacity, sizeof(int));
    if (label < 0 || !builder->labels)
        return vr_out_of_memory(builder->error);
    builder->labels[task] = label + 1;
    return true;
}

bool vr_builder_fill_requests(vr_builder *builder, int requested, int length) {
    mpq_srcptr *cells = vr_builder_cells(builder, requested);
    int unknown = 0;
    for (int job = 0; cells && job < builder->count; job++)
        if (!cells[job]) {
            cells[job] = vr_builder_cells(builder, length)[job];
            unknown++;
        }
    if (unknown == builder->count)
        vr_builder_drop_column(builder, requested);
    return unknown == 0 || unknown == builder->count ||
           vr_builder_note(builder,
                           "the run time stands in for the requested time of %d job%s with none",
                           unknown, vr_plural(unknown));
}

bool vr_builder_edge(vr_builder *builder, int parent, int child) {
    if (builder->edge_count == MOST_EDGES)
        return vr_builder_fail(builder, builder->lines[child], "there are more than %d edges",
                               MOST_EDGES);
    if (!vr_grow(&builder->edges, &builder->edge_capacity, builder->edge_count, sizeof(vr_edge)))
        return vr_out_of_memory(builder->error);
    builder->edges[builder->edge_count++] = (vr_edge){parent, child};
    return true;
}

bool vr_builder_parent(vr_builder *builder, int child, const char *parent, int line) {
    const int found = vr_builder_find(builder, parent);
    if (found != VR_NO_TASK)
        return vr_builder_edge(builder, found, child);
    vr_speller speller = {.typed = parent};
    /* Every short name is near some other. */
    for (int task = 0; strlen(parent) > 2 && task < builder->count && task < MOST_SUGGESTIONS;
         task++)
        if (task != child)
            vr_speller_offer(&speller, builder->names[task]);
    return vr_builder_fail(builder, line, "task '%.100s' has the unknown parent '%.100s'%s",
                           builder->names[child], parent, vr_suggestion(&speller));
}
