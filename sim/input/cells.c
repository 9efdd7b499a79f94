/* Keeps a table's cells, and turns them into columns of numbers. */
#include "sim/input/clock.h"
#include "sim/input/table.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

void vr_table_clear(vr_table *table) {
    vr_csv_clear(&table->csv);
    free(table->cells);
    free(table->first);
    free(table->lines);
}

bool vr_table_keep_row(vr_table *table) {
    const vr_csv *csv = &table->csv;
    const size_t row = (size_t)table->count;
    if (row > VR_MAX_WORKLOAD_TASKS + 100) /* titles and headings are rows too */
        return vr_builder_fail(table->builder, csv->line, "there are more than %d tasks",
                               VR_MAX_WORKLOAD_TASKS);
    if (!vr_grow(&table->first, &table->first_capacity, row + 1, sizeof(uint32_t)) ||
        !vr_grow(&table->lines, &table->line_capacity, row, sizeof(int)) ||
        !vr_grow(&table->cells, &table->cell_capacity, table->cell_count + (size_t)csv->count,
                 sizeof(uint32_t)))
        return vr_out_of_memory(table->builder->error);
    table->first[row] = (uint32_t)table->cell_count;
    for (int i = 0; i < csv->count; i++)
        table->cells[table->cell_count++] =
            (uint32_t)(csv->fields[i] - table->builder->text->bytes);
    table->first[row + 1] = (uint32_t)table->cell_count;
    table->lines[table->count++] = csv->line;
    return true;
}

int vr_table_row_width(const vr_table *table, int row) {
    return (int)(table->first[row + 1] - table->first[row]);
}

char *vr_table_cell(const vr_table *table, int row, int position) {
    const vr_text *text = table->builder->text;
    const bool there = position >= 0 && position < vr_table_row_width(table, row);
    return text->bytes + (there ? table->cells[table->first[row] + (size_t)position] : text->size);
}

bool vr_table_start_headings(vr_table *table, int width, int line) {
    vr_arena *arena = &table->builder->scratch;
    table->headings = vr_arena_alloc(arena, (size_t)width, sizeof(char *));
    table->taken = vr_arena_alloc(arena, (size_t)width, sizeof(bool));
    if (!table->headings || !table->taken)
        return vr_out_of_memory(table->builder->error);
    for (int i = 0; i < width; i++)
        table->headings[i] = "";
    table->width = width;
    table->heading_line = line;
    return true;
}

bool vr_table_at_headings(const vr_table *table) {
    int same = 0;
    while (same < table->width && !strcmp(vr_csv_field(&table->csv, same), table->headings[same]))
        same++;
    return same == table->width && same > 1;
}

int vr_table_find(const vr_table *table, const char *heading) {
    for (int i = 0; i < table->width; i++)
        if (*heading && strcasecmp(table->headings[i], heading) == 0)
            return i;
    return VR_ABSENT;
}

bool vr_table_need(vr_table *table, const char *heading, int *position) {
    *position = vr_table_find(table, heading);
    char *end = NULL;
    const long number = strtol(heading, &end, 10);
    if (*position == VR_ABSENT && !*end && number >= 1 && number <= table->width)
        *position = (int)number - 1;
    if (*position != VR_ABSENT)
        return true;
    char list[400] = "";
    for (int i = 0; i < table->width; i++)
        snprintf(list + strlen(list), sizeof list - strlen(list), "%s%.40s", i > 0 ? ", " : "",
                 table->headings[i]);
    return vr_builder_fail(table->builder, table->heading_line,
                           "--column: there is no column '%.60s'; it has %s", heading, list);
}

/* How a cell writes its number. A column keeps to one way, since their units differ. */
typedef enum notation { UNREADABLE, PLAIN, DURATION, DATE, EITHER } notation;

static bool read_truth(mpq_ptr value, const char *cell) {
    const bool yes = strcasecmp(cell, "yes") == 0 || strcasecmp(cell, "true") == 0;
    mpq_set_ui(value, yes, 1);
    return yes || strcasecmp(cell, "no") == 0 || strcasecmp(cell, "false") == 0;
}

static notation read_cell(const vr_table *table, const char *cell, vr_meaning meaning) {
    vr_builder *builder = table->builder;
    const bool any = meaning == VR_MEANS_NOTHING;
    const bool instant = meaning == VR_MEANS_ARRIVAL || meaning == VR_MEANS_DEADLINE;
    if ((any || instant) && vr_parse_date(builder->number, cell))
        return DATE;
    if ((any || vr_is_time(meaning)) && vr_parse_duration(builder->number, cell, table->from_slurm))
        return DURATION;
    if (any && isalpha((unsigned char)*cell) && read_truth(builder->number, cell))
        return PLAIN;
    if (vr_csv_number(&table->csv, cell, builder->number, builder->error))
        return mpq_sgn(builder->number) == 0 ? EITHER : PLAIN;
    if ((any || vr_is_time(meaning)) && vr_parse_duration(builder->number, cell, true))
        vr_fail(builder->error, VR_BAD_INPUT,
                "'%.60s' could be minutes and seconds or hours and minutes; write H:MM:SS", cell);
    else if (instant && strstr(builder->error->message, "looks like a date"))
        vr_fail(builder->error, VR_BAD_INPUT,
                "'%.60s' is no number and no date of the form 2026-03-02 09:00:05", cell);
    return UNREADABLE;
}

static bool read_numbers(vr_table *table, int position, int column) {
    vr_builder *builder = table->builder;
    vr_builder_column *into = &builder->columns[column];
    notation usual = EITHER;
    for (int task = 0; task < builder->count; task++) {
        const char *cell = vr_table_cell(table, table->top + task, position);
        if (!*cell)
            return vr_builder_no_value(builder, task, column);
        const notation own = read_cell(table, cell, into->values.meaning);
        const bool mixed = own == EITHER     ? usual == DATE
                           : usual == EITHER ? own == DATE && task > 0
                                             : own != usual;
        if (own != UNREADABLE && mixed)
            vr_fail(builder->error, VR_BAD_INPUT, "'%.60s' is not written like the values above it",
                    cell);
        if (own == UNREADABLE || mixed)
            return vr_builder_bad_number(builder, task, column, builder->lines[task]);
        if (!vr_builder_set(builder, task, column, builder->lines[task]))
            return false;
        usual = own == EITHER ? usual : own;
    }
    into->has_dates = usual == DATE;
    into->unit =
        usual == DATE || usual == DURATION ? VR_SECOND : vr_heading_unit(into->values.heading);
    return true;
}

/* The numbers 0, 1, 2... as far as they have been needed. */
typedef struct counting {
    mpq_srcptr *numbers;
    size_t count, capacity;
} counting;

static mpq_srcptr number_for(vr_builder *builder, counting *made, int number) {
    if (number >= 0 && (size_t)number < made->count)
        return made->numbers[number];
    if (number < 0 || !vr_grow(&made->numbers, &made->capacity, made->count, sizeof(mpq_srcptr))) {
        vr_out_of_memory(builder->error);
        return NULL;
    }
    mpq_set_si(builder->number, number, 1);
    return made->numbers[made->count++] = vr_builder_keep(builder);
}

static bool number_texts(vr_table *table, int position, int column) {
    vr_builder *builder = table->builder;
    mpq_srcptr *cells = vr_builder_cells(builder, column);
    vr_numbering numbering = {0};
    counting made = {0};
    bool ok = true;
    for (int task = 0; ok && task < builder->count; task++) {
        const char *cell = vr_table_cell(table, table->top + task, position);
        cells[task] = *cell ? number_for(builder, &made, vr_number_of(&numbering, cell)) : NULL;
        ok = *cell ? cells[task] != NULL : vr_builder_no_value(builder, task, column);
    }
    builder->columns[column].values.numbered = ok;
    vr_numbering_clear(&numbering);
    free(made.numbers);
    return ok;
}

bool vr_table_read_column(vr_table *table, int position, const char *name) {
    vr_builder *builder = table->builder;
    const int column = builder->column_count;
    if (!vr_builder_add_column(builder, name, table->headings[position]))
        return false;
    const vr_meaning meaning = builder->columns[column].values.meaning;
    const bool is_key = strcmp(name, "key") == 0;
    if (!is_key && read_numbers(table, position, column))
        return true;
    /* Under a name of the model's own, the heading tells whether texts stand for things. */
    const vr_meaning kind =
        meaning == VR_MEANS_NOTHING ? vr_heading_meaning(table->headings[position]) : meaning;
    const bool of_things = kind == VR_MEANS_KEY || kind == VR_MEANS_OWNER ||
                           (kind == VR_MEANS_NAME && meaning != kind);
    if (is_key || (of_things && builder->error->status == VR_BAD_INPUT)) {
        *builder->error = (vr_error){0};
        if (number_texts(table, position, column))
            return true;
    }
    return vr_builder_give_up(builder, column);
}

static bool read_labels(vr_table *table, int position) {
    vr_builder *builder = table->builder;
    builder->label_heading = table->headings[position];
    for (int task = 0; task < builder->count; task++)
        if (!vr_builder_label(builder, task, vr_table_cell(table, table->top + task, position)))
            return false;
    return true;
}

static bool grant(vr_table *table, const vr_wish *wish) {
    vr_builder *builder = table->builder;
    int position = VR_ABSENT;
    if (!vr_table_need(table, wish->heading, &position))
        return false;
    table->taken[position] = true;
    if (strcmp(wish->name, "label") == 0)
        return read_labels(table, position);
    if (strcmp(wish->name, "task") == 0 || strcmp(wish->name, "parents") == 0)
        return true;
    if (!vr_table_read_column(table, position, wish->name))
        return false;
    vr_builder_column *column = &builder->columns[builder->column_count - 1];
    column->chosen = true;
    return !column->values.why_not ||
           vr_fail(builder->error, VR_BAD_INPUT, "%s", column->values.why_not);
}

/* Its name is its heading in lower case. */
static bool read_own_column(vr_table *table, int position) {
    vr_builder *builder = table->builder;
    const char *heading = table->headings[position];
    char *name = vr_arena_text(&builder->scratch, heading, strlen(heading));
    if (!name)
        return vr_out_of_memory(builder->error);
    for (char *letter = name; *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    if (vr_same_stem(name, "label") && !builder->label_heading)
        return read_labels(table, position);
    const int earlier = vr_builder_find_column(builder, name);
    if (earlier != VR_NO_COLUMN && !builder->columns[earlier].chosen) {
        vr_builder_fail(builder, table->heading_line, "the column '%.60s' is repeated", name);
        return vr_builder_give_up(builder, earlier);
    }
    return vr_table_read_column(table, position, name);
}

/* Page numbers stay as they are under their own heading, and are numbered afresh as `key`. */
static bool add_keys(vr_table *table) {
    vr_builder *builder = table->builder;
    int found = VR_NO_COLUMN;
    for (int i = 0; i < builder->column_count; i++) {
        if (builder->columns[i].values.meaning != VR_MEANS_KEY)
            continue;
        if (found != VR_NO_COLUMN)
            return true;
        found = i;
    }
    vr_column *keys = found == VR_NO_COLUMN ? NULL : &builder->columns[found].values;
    const int position = keys ? vr_table_find(table, keys->heading) : VR_ABSENT;
    if (position == VR_ABSENT || !keys->exact || keys->numbered)
        return true;
    keys->by_name_only = true;
    return vr_table_read_column(table, position, "key");
}

bool vr_table_read_columns(vr_table *table) {
    vr_builder *builder = table->builder;
    builder->wishes_granted = true;
    for (int i = 0; i < builder->reading.column_count; i++) {
        const vr_wish wish = vr_builder_wish(builder, i);
        if (!grant(table, &wish))
            return false;
    }
    for (int position = 0; position < table->width; position++)
        if (!table->taken[position] && *table->headings[position] &&
            !read_own_column(table, position))
            return false;
    return add_keys(table);
}
