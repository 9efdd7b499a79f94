/* Reads a sweep's CSV. Each value that a spreadsheet could spoil has a twin that it leaves alone: a
 * fraction has its decimal, and a parameter its part of `settings`. The twin is what is used. */
#include "sweep/results.h"

#include "shared/util/csv.h"
#include "shared/util/rational.h"
#include "sweep/sweep.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Spreadsheets count days from 1900, so these are the years from 1927 to 2173. */
static const double FIRST_DAY = 1e4, LAST_DAY = 1e5;
/* They may also save a number as shown, with two decimals. */
static const double ROUNDING = 0.0051;

typedef struct reader {
    vr_sweep_table *table;
    vr_csv csv;
    char **header;
    int width;
    int columns[VR_SWEEP_COLUMNS]; /* VR_NONE if absent */
    mpq_t number;
    vr_error *error;
    bool failed;
} reader;

static void refuse(reader *in, const char *column, const char *cause) {
    if (!in->failed)
        vr_fail_at(in->error, in->csv.name, in->csv.line, "%s: %s", column, cause);
    in->failed = true;
}

static void *allocate(reader *in, size_t count, size_t size) {
    void *memory = vr_arena_alloc(&in->table->arena, count + 1, size);
    if (!memory)
        in->failed = !vr_out_of_memory(in->error);
    return memory;
}

static const char *cell(const reader *in, vr_sweep_column column) {
    return vr_csv_field(&in->csv, in->columns[column]);
}

static char *copy(reader *in, const char *text) {
    char *kept = allocate(in, strlen(text), 1);
    return kept ? memcpy(kept, text, strlen(text) + 1) : NULL;
}

static const char *text_of(reader *in, vr_sweep_column column) {
    const char *text = copy(in, cell(in, column));
    return text ? text : "";
}

static double number_of(reader *in, vr_sweep_column column) {
    vr_error cause = {0};
    if (!*cell(in, column))
        return NAN;
    if (!vr_csv_number(&in->csv, cell(in, column), in->number, &cause))
        refuse(in, vr_sweep_columns[column], cause.message);
    else if (!(fabs(vr_rational_double(in->number)) < 1e300))
        refuse(in, vr_sweep_columns[column], "the number is too large to draw");
    return vr_rational_double(in->number);
}

/* Whether a cell still says `value`. One that says another number, and is no date, is refused. */
static bool confirms(reader *in, const char *column, const char *field, double value,
                     const char *twin) {
    vr_error cause;
    if (!vr_csv_number(&in->csv, field, in->number, &cause))
        return false;
    const double said = vr_rational_double(in->number);
    if (fabs(said - value) <= ROUNDING * fmax(1, fabs(value)))
        return true;
    if (said != floor(said) || said < FIRST_DAY || said > LAST_DAY) {
        vr_fail(&cause, VR_BAD_INPUT, "'%.40s' disagrees with the column `%s`; make them alike",
                field, twin);
        refuse(in, column, cause.message);
    }
    return false;
}

/* The fraction, which is the more precise, if it is sound; otherwise the decimal. */
static double read_pair(reader *in, vr_sweep_column fraction, vr_sweep_column decimal,
                        bool *sound) {
    vr_error ignored;
    const bool readable = vr_csv_number(&in->csv, cell(in, decimal), in->number, &ignored);
    *sound = !readable && *cell(in, fraction);
    const double value = number_of(in, *sound ? fraction : decimal);
    if (*sound && value == floor(value) && value >= FIRST_DAY && value <= LAST_DAY)
        refuse(in, vr_sweep_columns[fraction], "it may be a date, and has no decimal beside it");
    if (!readable || !confirms(in, vr_sweep_columns[fraction], cell(in, fraction), value,
                               vr_sweep_columns[decimal]))
        return value;
    *sound = true;
    return vr_rational_double(in->number);
}

static void check_parameter(reader *in, const vr_named_text *setting) {
    vr_error ignored;
    const bool numeric = vr_rational_parse(in->number, setting->text, &ignored);
    const double value = numeric ? vr_rational_double(in->number) : NAN;
    if (strpbrk(setting->name, "*`<>\033"))
        refuse(in, "settings", "a name has formatting marks in it");
    for (int i = 0; i < VR_SWEEP_COLUMNS; i++)
        if (strcasecmp(setting->name, vr_sweep_columns[i]) == 0)
            return;
    for (int i = 0; i < in->width; i++)
        if (strcasecmp(in->header[i], setting->name) == 0 &&
            strcmp(vr_csv_field(&in->csv, i), setting->text) != 0)
            confirms(in, setting->name, vr_csv_field(&in->csv, i), value, "settings");
}

/* Word processors and web pages put no-break spaces for spaces. */
static size_t space_length(const char *text) {
    return *text == ' ' || *text == '\t' ? 1 : strncmp(text, "\u00a0", 2) == 0 ? 2 : 0;
}

static void read_settings(reader *in, vr_row *row) {
    char *from = copy(in, strcmp(row->point, VR_NO_SETTINGS) == 0 ? "" : row->point);
    row->settings = allocate(in, strlen(row->point) / 2, sizeof *row->settings);
    while (from && row->settings && *from) {
        char *name = from;
        char *to = from;
        for (; *from && !space_length(from); from++) {
            from += from[0] == '\\' && from[1];
            *to++ = *from;
        }
        while (space_length(from))
            from += space_length(from);
        *to = '\0';
        char *equals = strchr(name, '=');
        if (!equals || equals == name) {
            refuse(in, "settings", "it must be of the form name=value name=value");
            return;
        }
        *equals = '\0';
        row->settings[row->setting_count] = (vr_named_text){name, equals + 1};
        check_parameter(in, &row->settings[row->setting_count++]);
    }
}

static const char *read_verdict(reader *in) {
    for (vr_verdict verdict = VR_UNKNOWN; verdict <= VR_VACUOUS; verdict++)
        if (strcasecmp(cell(in, VR_COLUMN_VERDICT), vr_verdict_name(verdict)) == 0)
            return vr_verdict_name(verdict);
    if (strcasecmp(cell(in, VR_COLUMN_VERDICT), "error") != 0)
        refuse(in, "verdict",
               "it must be exact, unbounded, proved, violated, unknown, vacuous or error");
    return "error";
}

static void read_worst_case(reader *in, vr_row *row) {
    bool sound = false;
    row->worst = "";
    if (strcmp(row->verdict, "exact") == 0) {
        row->lower = row->upper = read_pair(in, VR_COLUMN_WORST, VR_COLUMN_DECIMAL, &sound);
        if (isnan(row->lower))
            refuse(in, "worst", "it is empty, though the verdict is exact");
        char *fraction = sound ? vr_rational_text(in->number) : NULL;
        const char *kept = fraction ? copy(in, fraction) : NULL;
        row->worst = kept ? kept : "";
        free(fraction);
    } else if (strcmp(row->verdict, "unbounded") == 0) {
        row->lower = row->upper = row->least ? -INFINITY : INFINITY;
    } else {
        row->lower = read_pair(in, VR_COLUMN_LOWER, VR_COLUMN_LOWER_DECIMAL, &sound);
        row->upper = read_pair(in, VR_COLUMN_UPPER, VR_COLUMN_UPPER_DECIMAL, &sound);
    }
}

static void read_row(reader *in) {
    vr_sweep_table *table = in->table;
    if (in->csv.count > in->width)
        refuse(in, "the row", "it has more cells than the header");
    if (table->count >= (*cell(in, VR_COLUMN_TUNING) ? VR_MAX_CANDIDATES : VR_MAX_POINTS))
        refuse(in, "the file", "it has more points than a sweep may have");
    vr_row row = {.model = text_of(in, VR_COLUMN_MODEL),
                  .query = text_of(in, VR_COLUMN_QUERY),
                  .meaning = text_of(in, VR_COLUMN_MEANING),
                  .options = text_of(in, VR_COLUMN_OPTIONS),
                  .witness = text_of(in, VR_COLUMN_WITNESS),
                  .note = text_of(in, VR_COLUMN_NOTE),
                  .point = text_of(in, VR_COLUMN_SETTINGS),
                  .verdict = read_verdict(in),
                  .attained = strcasecmp(cell(in, VR_COLUMN_ATTAINED), "no") != 0,
                  .least = strcasecmp(cell(in, VR_COLUMN_GOAL), "least") == 0,
                  .published = NAN,
                  .tuning = text_of(in, VR_COLUMN_TUNING)};
    if (!*row.point)
        refuse(in, "settings", "it is empty; was the row cut short?");
    read_settings(in, &row);
    read_worst_case(in, &row);
    double *const numbers[] = {&row.median, &row.p99, &row.min, &row.max};
    for (int i = 0; i < 4; i++)
        *numbers[i] = number_of(in, (vr_sweep_column)(VR_COLUMN_MEDIAN + i));
    row.seconds = number_of(in, VR_COLUMN_SECONDS);
    if (!vr_grow(&table->rows, &table->capacity, table->count, sizeof row))
        in->failed = !vr_out_of_memory(in->error);
    else if (!in->failed)
        table->rows[table->count++] = row;
}

/* A header may be spelt `Lower decimal`. */
static bool is_named(const char *field, const char *name) {
    while (*name && (strncasecmp(field, name, 1) == 0 || (*name == '_' && *field == ' '))) {
        field++;
        name++;
    }
    return !*field && !*name;
}

static void read_header(reader *in) {
    static const vr_sweep_column needed[] = {VR_COLUMN_VERDICT, VR_COLUMN_GOAL, VR_COLUMN_SETTINGS};
    in->width = in->csv.count;
    in->header = allocate(in, (size_t)in->width, sizeof *in->header);
    if (in->header)
        memcpy(in->header, in->csv.fields, (size_t)in->width * sizeof *in->header);
    for (int column = 0; column < VR_SWEEP_COLUMNS; column++) {
        in->columns[column] = VR_NONE;
        for (int i = 0; i < in->width; i++) {
            if (!is_named(in->csv.fields[i], vr_sweep_columns[column]))
                continue;
            if (in->columns[column] != VR_NONE)
                refuse(in, vr_sweep_columns[column], "two columns have this name");
            in->columns[column] = i;
        }
    }
    for (size_t i = 0; i < sizeof needed / sizeof *needed; i++)
        if (in->columns[needed[i]] == VR_NONE)
            refuse(in, vr_sweep_columns[needed[i]], "this column is missing");
}

bool vr_sweep_table_read(vr_sweep_table *table, vr_text *text, vr_error *error) {
    reader in = {.table = table, .csv = vr_csv_start(text), .error = error};
    mpq_init(in.number);
    int column = 0;
    in.failed = !vr_csv_find_header(&in.csv, VR_SWEEP_FORMAT, &column, error);
    if (!in.failed)
        read_header(&in);
    /* Files that were joined have a header each. */
    while (!in.failed && vr_csv_next(&in.csv, error))
        (strcasecmp(cell(&in, VR_COLUMN_NUMBER), VR_SWEEP_FORMAT) == 0 ? read_header
                                                                       : read_row)(&in);
    const bool ok = !in.failed && !in.csv.failed;
    mpq_clear(in.number);
    vr_csv_clear(&in.csv);
    return ok;
}

void vr_sweep_table_clear(vr_sweep_table *table) {
    free(table->rows);
    vr_arena_free(&table->arena);
    *table = (vr_sweep_table){0};
}
