/* Any table, or a list with one key on each line. This file finds its separator and its headings.
 */
#include "sim/input/table.h"

#include "sim/input/clock.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { FIRST_LINES = 8, NO_SEPARATOR = 0x1F };

/* A heading with a meaning, or one that --column gives. */
static bool is_known(const vr_builder *builder, const char *heading) {
    for (int i = 0; i < builder->reading.column_count && !isdigit((unsigned char)*heading); i++)
        if (strcasecmp(vr_builder_wish(builder, i).heading, heading) == 0)
            return true;
    return vr_heading_meaning(heading) != VR_MEANS_NOTHING;
}

static bool has_known_word(const vr_builder *builder, const char *line, char separator) {
    for (const char ends[] = {'\n', separator, '\0'};; line++) {
        char word[VR_STEM];
        const size_t length = strcspn(line, ends);
        snprintf(word, sizeof word, "%.*s", (int)length, line);
        if (is_known(builder, vr_trim(word)))
            return true;
        line += length;
        if (!*line || *line == '\n')
            return false;
    }
}

/* Finds the first lines that are neither blank nor comments. */
static int find_first_lines(const char *text, const char *lines[FIRST_LINES]) {
    int count = 0;
    for (; count < FIRST_LINES && *text; text = strchrnul(text, '\n')) {
        text += strspn(text, " \t\n");
        if (*text && *text != '#')
            lines[count++] = text;
    }
    return count;
}

static bool is_aligned_by_spaces(const vr_builder *builder, const char *const *lines, int count) {
    const int words = vr_count_words(lines[0]);
    if (words < 2 || count < 2 || vr_count_words(lines[1]) < 2)
        return false;
    return has_known_word(builder, lines[0], ' ') || builder->reading.column_count > 0 ||
           vr_count_numbers(lines[1]) == vr_count_words(lines[1]);
}

/* A key may hold a comma, and a title may hold none, so no one line decides. NUL leaves the choice
 * to the CSV reader. */
static char unusual_separator(const vr_builder *builder) {
    const char *lines[FIRST_LINES];
    const int count = find_first_lines(builder->text->bytes, lines);
    int separated = 0;
    for (int i = 0; i < count; i++) {
        const char separator = vr_csv_separator(lines[i]);
        if (separator && has_known_word(builder, lines[i], separator))
            return '\0';
        if (i == 0 && !separator && has_known_word(builder, lines[0], '\n'))
            return NO_SEPARATOR;
        separated += separator != '\0';
    }
    if (count == 0 || (separated > count / 2 && vr_csv_separator(lines[count - 1])))
        return '\0';
    return is_aligned_by_spaces(builder, lines, count) ? ' ' : NO_SEPARATOR;
}

/* Some programs write the headings as a comment, directly above the first row. */
static void uncover_headings(const vr_builder *builder) {
    const char *lines[FIRST_LINES];
    char *text = builder->text->bytes;
    if (find_first_lines(text, lines) == 0 || lines[0] - text < 2 || lines[0][-1] != '\n')
        return;
    char *above = memrchr(text, '\n', (size_t)(lines[0] - text - 1));
    above = above ? above + 1 : text;
    const char separator = vr_csv_separator(lines[0]);
    if (*above != '#' || !separator || has_known_word(builder, lines[0], separator) ||
        strcspn(lines[0], "0123456789\n") == strcspn(lines[0], "\n"))
        return;
    int surplus = 0;
    for (const char *letter = above; *letter && (letter < lines[0] || *letter != '\n'); letter++)
        surplus += *letter != separator ? 0 : letter < lines[0] ? 1 : -1;
    if (surplus == 0 && has_known_word(builder, above + 1, separator))
        *above = ' ';
}

/* A line of dashes under the headings, as in Markdown. */
static bool is_rule(const vr_csv *csv) {
    for (int i = 0; i < csv->count; i++)
        if (csv->fields[i][strspn(csv->fields[i], "-:+ ")])
            return false;
    return strstr(csv->fields[csv->count - 1], "--") != NULL;
}

static bool is_value(const vr_table *table, const char *cell) {
    mpq_ptr number = table->builder->number;
    vr_error ignored;
    return vr_csv_number(&table->csv, cell, number, &ignored) || vr_parse_date(number, cell) ||
           vr_parse_duration(number, cell, true);
}

static int count_known(const vr_table *table, int row) {
    int known = 0;
    for (int i = 0; i < vr_table_row_width(table, row); i++)
        known += is_known(table->builder, vr_table_cell(table, row, i));
    return known;
}

/* Whether a row has words above values, or else nothing but words. */
static bool looks_like_headings(const vr_table *table, int row) {
    bool has_value = false;
    for (int i = 0; i < vr_table_row_width(table, row); i++) {
        const bool value = is_value(table, vr_table_cell(table, row, i));
        if (!value && row + 1 < table->count && is_value(table, vr_table_cell(table, row + 1, i)))
            return true;
        has_value = has_value || value;
    }
    return !has_value;
}

/* Keys may be any text, so words are a heading only if they are known, or if all below are numbers.
 * Only a known heading above numbers can have titles. Returns the row of the first key. */
static int find_first_key(const vr_table *table) {
    int words = 0;
    while (words < table->count && words < FIRST_LINES &&
           !is_value(table, vr_table_cell(table, words, 0)))
        words++;
    int row = words;
    while (words > 0 && row < table->count && is_value(table, vr_table_cell(table, row, 0)))
        row++;
    if (row == table->count && row > words && (words == 1 || count_known(table, words - 1) > 0))
        return words;
    return count_known(table, 0) > 0;
}

/* Titles may stand above the headings. Returns VR_ABSENT if there are none, and sets `top`. */
static int find_heading_row(vr_table *table) {
    if (table->csv.separator == NO_SEPARATOR) {
        table->top = find_first_key(table);
        return table->top - 1;
    }
    int row = 0;
    while (row + 1 < table->count && vr_table_row_width(table, row) == 1 &&
           !count_known(table, row))
        row++;
    for (int later = row + 1; later < table->count && later < FIRST_LINES; later++)
        if (count_known(table, row) < 2 && count_known(table, later) >= 2)
            row = later;
    const bool headed = count_known(table, row) > 0 || looks_like_headings(table, row);
    table->top = row + headed;
    return headed ? row : VR_ABSENT;
}

static bool number_the_columns(vr_table *table) {
    vr_builder *builder = table->builder;
    if (table->csv.separator == NO_SEPARATOR) {
        builder->workload->format = VR_LIST_OF_KEYS;
        table->headings[0] = "key";
        return true;
    }
    for (int i = 0; i < table->width; i++) {
        char number[16];
        const int length = snprintf(number, sizeof number, "%d", i + 1);
        table->headings[i] = vr_arena_text(&builder->scratch, number, (size_t)length);
        if (!table->headings[i])
            return vr_out_of_memory(builder->error);
    }
    return vr_builder_note(builder, "it has no headings, so its columns go by number, from 1");
}

static bool read_headings(vr_table *table) {
    const int row = find_heading_row(table);
    const int widest = row == VR_ABSENT ? table->top : row;
    if (!vr_table_start_headings(table, vr_table_row_width(table, widest), table->lines[widest]))
        return false;
    if (row == VR_ABSENT)
        return number_the_columns(table);
    for (int i = 0; i < table->width; i++)
        table->headings[i] = vr_table_cell(table, row, i);
    return true;
}

static bool keep_rows(vr_table *table, int most) {
    while (table->count < most && vr_csv_next(&table->csv, table->builder->error)) {
        if (!table->headings && vr_is_sacct_header(&table->csv)) {
            table->from_slurm = true;
            return true;
        }
        const bool skipped = table->headings ? vr_table_at_headings(table) : is_rule(&table->csv);
        if (!skipped && !vr_table_keep_row(table))
            return false;
    }
    return !table->csv.failed;
}

/* The first column may hold the row numbers that pandas writes. */
static bool check_widths(const vr_table *table) {
    vr_builder *builder = table->builder;
    for (int row = table->top; row < table->count; row++) {
        const int width = vr_table_row_width(table, row);
        bool stray = width > table->width;
        for (int i = 1; i < width && !stray; i++)
            stray = !*table->headings[i] && *vr_table_cell(table, row, i);
        char name[VR_ROW_NAME];
        if (stray)
            return vr_builder_fail(
                builder, table->lines[row],
                "%s has a field with no heading; put spaces between parents, and "
                "quotes around a field that holds the separator",
                vr_builder_row_name(name, builder, row - table->top));
    }
    return true;
}

static bool ends_with_sum(vr_builder *builder, mpq_srcptr *cells) {
    mpq_set_ui(builder->number, 0, 1);
    for (int task = 0; task < builder->count - 1; task++)
        mpq_add(builder->number, builder->number, cells[task]);
    return mpq_equal(builder->number, cells[builder->count - 1]);
}

/* A spreadsheet's row of totals would otherwise pass for a task, and double the work. */
static bool refuse_totals(const vr_table *table) {
    vr_builder *builder = table->builder;
    const int last = builder->count - 1;
    if (last < 2 || table->width == 1)
        return true;
    const char *name =
        builder->names ? builder->names[last] : vr_table_cell(table, table->count - 1, 0);
    bool total = vr_same_stem(name, "total") || vr_same_stem(name, "totals") ||
                 vr_same_stem(name, "grand total") || vr_same_stem(name, "sum") || !*name;
    for (size_t i = 0; total && i < builder->edge_count; i++)
        total = builder->edges[i].child != last;
    for (int column = 0; total && column < builder->column_count; column++) {
        mpq_srcptr *cells = vr_builder_cells(builder, column);
        if (cells && mpq_sgn(cells[last]) != 0 && ends_with_sum(builder, cells))
            return vr_builder_fail(
                builder, builder->lines[last],
                "'%.60s' looks like a row of totals; remove it, or rename it if it is a task",
                name);
    }
    return true;
}

/* In a list, nothing else tells a remark or a gap from a key. */
static bool point_out_odd_lines(const vr_table *table) {
    vr_builder *builder = table->builder;
    const int comments = table->csv.comments;
    if (comments > 0 &&
        !vr_builder_note(builder, "%d line%s with # at the start %s skipped", comments,
                         vr_plural(comments), comments == 1 ? "is" : "are"))
        return false;
    int texts = 0;
    int first = 0;
    for (int row = table->count; row-- > table->top && 2 * texts < builder->count;) {
        const char *cell = vr_table_cell(table, row, 0);
        if (cell[strspn(cell, "0123456789abcdefABCDEFx.,:/+-")]) {
            texts++;
            first = row;
        }
    }
    return texts == 0 || 2 * texts >= builder->count ||
           vr_builder_note(builder,
                           "warning: most lines are numbers, but %d %s not, such as line %d", texts,
                           texts == 1 ? "is" : "are", table->lines[first]);
}

static bool read_table(vr_table *table) {
    const bool is_list = table->csv.separator == NO_SEPARATOR;
    if (!keep_rows(table, is_list ? INT32_MAX : FIRST_LINES + 1))
        return false;
    if (table->from_slurm)
        return vr_read_sacct(table);
    return table->count == 0 ||
           (read_headings(table) && keep_rows(table, INT32_MAX) && vr_table_read_tasks(table) &&
            check_widths(table) && vr_table_read_dependencies(table) &&
            vr_table_read_columns(table) && refuse_totals(table) &&
            (!is_list || point_out_odd_lines(table)));
}

bool vr_read_csv(vr_builder *builder) {
    uncover_headings(builder);
    const char separator = unusual_separator(builder);
    vr_table table = {builder, .csv = vr_csv_start(builder->text)};
    builder->workload->format = "a table";
    if (separator && table.csv.cursor_line == 1) {
        table.csv.separator = separator;
        table.csv.keep_quotes = separator == NO_SEPARATOR && !strstr(builder->text->bytes, "\"\n");
    }
    const bool ok = read_table(&table);
    vr_table_clear(&table);
    return ok;
}
