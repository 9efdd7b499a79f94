#include "shared/util/csv.h"

#include "shared/util/arena.h"
#include "shared/util/rational.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"

/* What a field must not begin with, unless an apostrophe comes first. */
static const char guarded[] = "=+-@#'\t\r";

static const char *after_line(const char *text) {
    const char *end = strchrnul(text, '\n');
    return *end ? end + 1 : end;
}

char vr_csv_separator(const char *line) {
    static const char separators[] = ",;\t|";
    size_t counts[sizeof separators] = {0};
    bool quoted = false;
    for (line += strspn(line, " \t"); *line && *line != '\n'; line++) {
        quoted ^= *line == '"';
        if (!quoted && strchr(separators, *line))
            counts[strchr(separators, *line) - separators]++;
    }
    size_t best = 0;
    for (size_t i = 1; separators[i]; i++)
        if (counts[i] > counts[best])
            best = i;
    return separators[counts[best] > 0 ? best : sizeof separators - 1];
}

/* A title may have a bar, so a bar counts only if the next row has one too. */
static char find_separator(const char *text) {
    bool has_bar = false;
    for (const char *line = text; *line; line = after_line(line)) {
        const char separator = vr_csv_separator(line);
        if (!separator || line[strspn(line, " \t")] == '#')
            continue;
        if (has_bar && memchr(line, '|', strcspn(line, "\n")))
            return '|';
        if (separator != '|')
            return separator;
        has_bar = true;
    }
    if (has_bar)
        return '|';
    return ',';
}

static const char *after_sign(const char *text) {
    return text + (*text == '-' || *text == '+');
}

/* Whether the mark in a number such as 1,234 or 1.234 could separate thousands. */
static bool could_group(const char *number, const char *end) {
    const size_t whole = strspn(number, DIGITS);
    return whole >= 1 && whole <= 3 && number[0] != '0' && number + whole + 4 == end &&
           strspn(number + whole + 1, DIGITS) == 3;
}

static void find_decimal_marks(vr_csv *csv) {
    const char ends[] = {csv->separator, '\n', '\0'};
    for (const char *field = csv->cursor; *field;) {
        const char *next = field + strcspn(field, ends);
        const char *number = after_sign(field + strspn(field, " \""));
        const char *mark = number + strspn(number, DIGITS);
        if (mark > number && (*mark == '.' || *mark == ',') && isdigit((unsigned char)mark[1])) {
            const char *end = mark + 1 + strspn(mark + 1, DIGITS);
            if (end + strspn(end, " \"") == next && !could_group(number, end))
                *(*mark == '.' ? &csv->decimal_points : &csv->decimal_commas) = true;
        }
        field = *next ? next + 1 : next;
    }
}

vr_csv vr_csv_start(vr_text *text) {
    vr_csv csv = {.name = text->name, .cursor = text->bytes, .cursor_line = 1};
    const char *hint = text->bytes; /* Excel's first line "sep=;" */
    if (strncasecmp(hint, "sep=", 4) == 0 && hint[4] && strchr(",;\t|", hint[4]) &&
        hint[5] == '\n') {
        csv.separator = hint[4];
        csv.cursor += 6;
        csv.cursor_line++;
    } else {
        csv.separator = find_separator(text->bytes);
    }
    if (csv.separator != ',')
        find_decimal_marks(&csv);
    return csv;
}

static void skip_spaces(vr_csv *csv) {
    while (*csv->cursor == ' ' || (*csv->cursor == '\t' && csv->separator != '\t'))
        csv->cursor++;
}

/* Moves the quoted text at the cursor over its opening quote. */
static bool unquote(vr_csv *csv, vr_error *error) {
    const int line = csv->cursor_line;
    char *to = csv->cursor++;
    for (; csv->cursor[0] != '"' || csv->cursor[1] == '"'; csv->cursor++) {
        if (!*csv->cursor)
            return vr_fail_at(error, csv->name, line, "a quote (\") is never closed");
        csv->cursor += *csv->cursor == '"';
        csv->cursor_line += *csv->cursor == '\n';
        *to++ = *csv->cursor;
    }
    *to = '\0';
    csv->cursor++;
    if (csv->separator != ' ')
        skip_spaces(csv);
    if (*csv->cursor && *csv->cursor != '\n' && *csv->cursor != csv->separator)
        return vr_fail_at(error, csv->name, csv->cursor_line,
                          "text follows a closing quote; within quotes, write a quote as \"\"");
    return true;
}

/* Appends a field to the row, and gives the character that ended it. */
static bool read_field(vr_csv *csv, char *end, vr_error *error) {
    if (csv->count == VR_MAX_FIELDS)
        return vr_fail_at(error, csv->name, csv->line, "a row has more than %d fields",
                          VR_MAX_FIELDS);
    if (!vr_grow(&csv->fields, &csv->capacity, (size_t)csv->count, sizeof *csv->fields))
        return vr_out_of_memory(error);
    skip_spaces(csv);
    char *field = csv->cursor;
    if (*field == '"' && !csv->keep_quotes && !unquote(csv, error))
        return false;
    while (*csv->cursor && *csv->cursor != '\n' && *csv->cursor != csv->separator)
        csv->cursor++;
    *end = *csv->cursor;
    if (*end)
        *csv->cursor++ = '\0';
    csv->cursor_line += *end == '\n';
    csv->fields[csv->count++] = vr_trim(field);
    return true;
}

/* Leaves no fields for a row that is to be skipped. */
static bool read_row(vr_csv *csv, vr_error *error) {
    csv->line = csv->cursor_line;
    if (!csv->keep_comments && csv->cursor[strspn(csv->cursor, " \t")] == '#') {
        csv->cursor += after_line(csv->cursor) - csv->cursor;
        csv->cursor_line++;
        csv->comments++;
        return true;
    }
    for (char end = csv->separator; end == csv->separator;)
        if (!read_field(csv, &end, error))
            return false;
    csv->full_count = csv->count;
    while (csv->count > 0 && !*csv->fields[csv->count - 1])
        csv->count--;
    /* A spreadsheet may put a comment in quotes. */
    if (!csv->keep_comments && csv->count == 1 && csv->fields[0][0] == '#')
        csv->count = 0;
    for (int i = 0; i < csv->count; i++)
        if (csv->fields[i][0] == '\'' && csv->fields[i][1] && strchr(guarded, csv->fields[i][1]))
            csv->fields[i]++;
    return true;
}

bool vr_csv_next(vr_csv *csv, vr_error *error) {
    csv->count = 0;
    while (!csv->failed && csv->count == 0 && *csv->cursor)
        csv->failed = !read_row(csv, error);
    return !csv->failed && csv->count > 0;
}

void vr_csv_clear(vr_csv *csv) {
    free(csv->fields);
    csv->fields = NULL;
    csv->capacity = 0;
    csv->count = 0;
}

bool vr_csv_find_header(vr_csv *csv, const char *format, int *column, vr_error *error) {
    const size_t stem = (size_t)(strrchr(format, '-') - format) + 1;
    while (vr_csv_next(csv, error))
        for (*column = 0; *column < csv->count; ++*column) {
            const char *field = csv->fields[*column];
            if (strcasecmp(field, format) == 0)
                return true;
            if (strncasecmp(field, format, stem) == 0 && isdigit((unsigned char)field[stem]))
                return vr_fail_at(error, csv->name, csv->line,
                                  "the format is %.40s, and this Virelay reads %s", field, format);
        }
    return !csv->failed && vr_fail_at(error, csv->name, 0, "no column is named %s", format);
}

const char *vr_csv_field(const vr_csv *csv, int column) {
    return column >= 0 && column < csv->count ? csv->fields[column] : "";
}

static bool looks_like_date(const char *field) {
    static const char months[][4] = {"jan", "feb", "mar", "apr", "may", "jun",
                                     "jul", "aug", "sep", "oct", "nov", "dec"};
    for (size_t i = 0; i < sizeof months / sizeof *months; i++)
        if (strcasestr(field, months[i]) && strpbrk(field, DIGITS))
            return true;
    const char *first = field + strspn(field, DIGITS);
    if (first == field || !*first || !strchr("/-.:", *first))
        return false;
    const char *second = first + 1 + strspn(first + 1, DIGITS);
    if (second == first + 1)
        return false;
    return *first == ':' || (*second == *first && (*first != '.' || second - first <= 3));
}

/* What a spreadsheet did to a field that is not a number, or NULL. */
static const char *mangling(const char *field) {
    if (looks_like_date(field))
        return "looks like a date or a time, which spreadsheets make of fractions; format the "
               "column as text, or write a decimal";
    if (strchr(field, '%'))
        return "is a percentage; write a plain number";
    const char *number = after_sign(field);
    if (isdigit((unsigned char)*number) && !number[strspn(number, DIGITS ".,' \u00A0\u202F")])
        return "has its digits in groups; save it without thousands separators";
    return NULL;
}

static bool is_ambiguous(const vr_csv *csv, const char *field) {
    const char *number = after_sign(field);
    if (!could_group(number, number + strlen(number)))
        return false;
    if (strchr(number, ','))
        return csv->decimal_points || (csv->separator != ';' && !csv->decimal_commas);
    return strchr(number, '.') && !csv->decimal_points &&
           (csv->separator == ';' || csv->decimal_commas);
}

bool vr_csv_number(const vr_csv *csv, const char *field, mpq_ptr value, vr_error *error) {
    field += *field == '\''; /* what keeps a spreadsheet from making a date of a fraction */
    if (is_ambiguous(csv, field))
        return vr_fail(error, VR_BAD_INPUT,
                       "'%s' is ambiguous: remove the mark if it separates thousands, or add a 0 "
                       "at the end if it is a decimal mark",
                       field);
    const char *comma = strchr(field, ',');
    char pointed[VR_MAX_DIGITS + 1];
    if (comma && strlen(field) < sizeof pointed) {
        memcpy(pointed, field, strlen(field) + 1);
        pointed[comma - field] = '.';
        if (vr_rational_parse(value, pointed, error))
            return true;
    }
    if (vr_rational_parse(value, field, error))
        return true;
    const char *cause = strlen(field) <= 60 ? mangling(field) : NULL;
    return cause && vr_fail(error, VR_BAD_INPUT, "'%s' %s", field, cause);
}

static bool is_signed_number(const char *field) {
    mpq_t value;
    mpq_init(value);
    vr_error ignored;
    const bool number = vr_rational_parse(value, field, &ignored);
    mpq_clear(value);
    return number;
}

void vr_csv_put(FILE *stream, const char *field, char end) {
    field += strspn(field, " "); /* readers trim it, and might then find a formula */
    const bool quoted = strpbrk(field, ",;\t\"\r\n") != NULL;
    if (quoted)
        fputc('"', stream);
    if (*field && strchr(guarded, *field) && !is_signed_number(field))
        fputc('\'', stream);
    for (; *field; field++) {
        if (*field == '"')
            fputc('"', stream);
        fputc(*field, stream);
    }
    if (quoted)
        fputc('"', stream);
    fputc(end, stream);
}
