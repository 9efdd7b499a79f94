/* What happens to a builder's columns whatever the format: --column, --ignore, and one clock. */
#include "shared/util/rational.h"
#include "sim/input/builder.h"

#include <string.h>
#include <strings.h>

enum { LONGEST_LIST = 400 };

vr_wish vr_builder_wish(const vr_builder *builder, int which) {
    const char *text = builder->reading.columns[which];
    const char *sign = strchrnul(text, '=');
    vr_wish wish = {.heading = *sign ? sign + 1 : ""};
    snprintf(wish.name, sizeof wish.name, "%.*s", (int)(sign - text), text);
    return wish;
}

const char *vr_builder_wanted(const vr_builder *builder, const char *name) {
    for (int i = 0; i < builder->reading.column_count; i++) {
        const vr_wish wish = vr_builder_wish(builder, i);
        if (strcmp(wish.name, name) == 0)
            return wish.heading;
    }
    return NULL;
}

static bool is_present(const vr_column *column) {
    return column->exact || column->why_not;
}

static bool goes_by(const vr_column *column, const char *word) {
    return is_present(column) &&
           (strcasecmp(column->name, word) == 0 || strcasecmp(column->heading, word) == 0);
}

static bool no_such_column(vr_builder *builder, const char *option, const char *word) {
    char list[LONGEST_LIST] = "";
    for (int i = 0; i < builder->column_count; i++)
        if (is_present(&builder->columns[i].values) && !builder->columns[i].values.by_name_only)
            snprintf(list + strlen(list), sizeof list - strlen(list), "%s%.40s", *list ? ", " : "",
                     builder->columns[i].values.heading);
    return vr_builder_fail(builder, 0, "%s: there is no column '%.60s'; it has %s", option, word,
                           *list ? list : "none");
}

/* Appends a column with the values of another, each times the factor unless that is NULL. */
static bool add_copy(vr_builder *builder, int source, const char *name, mpq_srcptr factor) {
    const int copy = builder->column_count;
    if (!vr_builder_add_column(builder, name, builder->columns[source].values.heading))
        return false;
    builder->columns[copy].unit = builder->columns[source].unit;
    builder->columns[copy].has_dates = builder->columns[source].has_dates;
    for (int task = 0; task < builder->count; task++) {
        if (!vr_builder_cells(builder, source)[task])
            return vr_builder_no_value(builder, task, source);
        mpq_set(builder->number, vr_builder_cells(builder, source)[task]);
        if (factor)
            mpq_mul(builder->number, builder->number, factor);
        if (!vr_builder_set(builder, task, copy, builder->lines[task]))
            return false;
    }
    return true;
}

static bool grant(vr_builder *builder, const vr_wish *wish, int file_columns) {
    int source = 0;
    while (source < file_columns && !goes_by(&builder->columns[source].values, wish->heading))
        source++;
    if (source == file_columns)
        return no_such_column(builder, "--column", wish->heading);
    if (builder->columns[source].values.why_not)
        return vr_fail(builder->error, VR_BAD_INPUT, "%s", builder->columns[source].values.why_not);
    if (!add_copy(builder, source, wish->name, NULL))
        return false;
    builder->columns[builder->column_count - 1].chosen = true;
    return true;
}

/* A column whose name --column gives to another can no longer be read, but is still reported. */
static void displace_namesakes(vr_builder *builder) {
    for (int i = 0; i < builder->column_count; i++) {
        vr_column *column = &builder->columns[i].values;
        if (!builder->columns[i].chosen && is_present(column) &&
            vr_builder_wanted(builder, column->name)) {
            vr_builder_drop_column(builder, i);
            *column = (vr_column){"", .heading = column->heading, .by_name_only = true,
                                  .why_not = "--column names another"};
        }
    }
    if (vr_builder_find_column(builder, "label") != VR_NO_COLUMN)
        vr_numbering_clear(&builder->label_numbers);
}

static bool is_for_edges(const vr_builder *builder, const char *word) {
    return strcmp(word, "edges") == 0 || strcmp(word, "parents") == 0 ||
           strcmp(word, "dependencies") == 0 ||
           (builder->edges_heading && strcasecmp(word, builder->edges_heading) == 0);
}

bool vr_builder_ignores_edges(const vr_builder *builder) {
    for (int i = 0; i < builder->reading.ignored_count; i++)
        if (is_for_edges(builder, builder->reading.ignored[i]))
            return true;
    return false;
}

static bool is_ignored_as(const vr_column *column, const char *word) {
    return goes_by(column, word) || (is_present(column) && vr_has_synonyms(column->meaning) &&
                                     strcmp(word, vr_meaning_name(column->meaning)) == 0);
}

static bool is_for_labels(const vr_builder *builder, const char *word) {
    return strcmp(word, "label") == 0 ||
           (builder->label_heading && strcasecmp(word, builder->label_heading) == 0);
}

static bool check_ignored(vr_builder *builder, const char *word) {
    bool known =
        is_for_edges(builder, word) || is_for_labels(builder, word) || !strcmp(word, "rows");
    for (int i = 0; i < builder->column_count; i++)
        known = known || is_ignored_as(&builder->columns[i].values, word);
    return known || no_such_column(builder, "--ignore takes edges, rows or a column", word);
}

static bool ignore(vr_builder *builder, const char *word) {
    vr_workload *workload = builder->workload;
    if (!workload->ignored)
        workload->ignored =
            vr_arena_alloc(&workload->arena, (size_t)builder->reading.ignored_count, sizeof word);
    const char *kept = vr_arena_text(&workload->arena, word, strlen(word));
    if (!workload->ignored || !kept)
        return vr_out_of_memory(builder->error);
    workload->ignored[workload->ignored_count++] = kept;
    if (is_for_edges(builder, word))
        builder->edge_count = 0;
    if (is_for_labels(builder, word))
        vr_numbering_clear(&builder->label_numbers);
    if (strcmp(word, "rows") == 0)
        workload->any_size = true;
    for (int i = 0; i < builder->column_count; i++) {
        if (!is_ignored_as(&builder->columns[i].values, word))
            continue;
        const char *heading = builder->columns[i].values.heading;
        for (int twin = 0; twin < builder->column_count; twin++)
            if (strcmp(builder->columns[twin].values.heading, heading) == 0)
                vr_builder_drop_column(builder, twin);
    }
    return true;
}

static bool check_complete(vr_builder *builder, int column) {
    for (int task = 0; vr_builder_cells(builder, column) && task < builder->count; task++)
        if (!vr_builder_cells(builder, column)[task])
            return vr_builder_no_value(builder, task, column);
    return true;
}

static bool is_time(const vr_builder_column *column) {
    return column->values.exact && !column->values.by_name_only &&
           vr_is_time(column->values.meaning);
}

/* The original stays for a model that asks for it by its heading, unit and all. */
static bool convert_to_seconds(vr_builder *builder, int column) {
    char name[2 * VR_STEM];
    const vr_builder_column before = builder->columns[column];
    snprintf(name, sizeof name, before.chosen ? "%s" : "%.60s in s", before.values.name);
    mpq_t factor;
    mpq_init(factor);
    mpq_set_si(factor, before.unit, VR_SECOND);
    mpq_canonicalize(factor);
    const bool ok = add_copy(builder, column, name, factor);
    mpq_clear(factor);
    if (!ok)
        return false;
    vr_builder_column *copy = &builder->columns[builder->column_count - 1];
    copy->values.meaning = before.values.meaning;
    copy->unit = VR_SECOND;
    builder->columns[column].values.by_name_only = true;
    if (before.chosen)
        vr_builder_drop_column(builder, column);
    return vr_builder_note(builder,
                           "'%.60s' is converted to seconds, since the times differ in unit",
                           before.values.heading);
}

static bool agree_on_a_unit(vr_builder *builder) {
    const int columns = builder->column_count;
    int64_t unit = 0;
    bool differ = false;
    for (int i = 0; i < columns; i++)
        if (is_time(&builder->columns[i]) && builder->columns[i].unit != 0) {
            differ = differ || (unit != 0 && unit != builder->columns[i].unit);
            unit = builder->columns[i].unit;
        }
    for (int i = 0; differ && i < columns; i++) {
        const vr_builder_column *column = &builder->columns[i];
        if (is_time(column) && column->unit != 0 && column->unit != VR_SECOND &&
            !convert_to_seconds(builder, i))
            return false;
    }
    return true;
}

static mpq_srcptr least_of(const vr_builder *builder, int column) {
    mpq_srcptr *cells = vr_builder_cells(builder, column);
    mpq_srcptr least = cells[0];
    for (int task = 1; task < builder->count; task++)
        if (mpq_cmp(cells[task], least) < 0)
            least = cells[task];
    return least;
}

/* The arrivals that a model will get, as far as that can be told. */
static int find_arrivals(const vr_builder *builder) {
    int found = VR_NO_COLUMN;
    for (int i = builder->column_count; i-- > 0;) {
        const vr_builder_column *column = &builder->columns[i];
        if (is_time(column) && column->values.meaning == VR_MEANS_ARRIVAL &&
            (found == VR_NO_COLUMN || strcmp(builder->columns[found].values.name, "arrival") != 0))
            found = i;
    }
    return found;
}

static bool shift(vr_builder *builder, int column, mpq_srcptr origin) {
    for (int task = 0; task < builder->count; task++) {
        mpq_sub(builder->number, vr_builder_cells(builder, column)[task], origin);
        if (!vr_builder_set(builder, task, column, builder->lines[task]))
            return false;
    }
    return true;
}

static bool move_deadlines(vr_builder *builder, int column, mpq_srcptr origin) {
    const char *heading = builder->columns[column].values.heading;
    if (mpq_cmp(least_of(builder, column), origin) < 0)
        return vr_builder_note(
            builder, "'%.60s' has values before the first arrival, and stays as it is", heading);
    return shift(builder, column, origin) &&
           vr_builder_note(builder, "'%.60s' counts from the first arrival too", heading);
}

/* A spreadsheet keeps a date as its days from 1900, and a time of day as a fraction. */
static bool warn_of_serial_dates(vr_builder *builder, int column) {
    enum { YEAR_2000 = 36526, YEAR_2050 = 54789 };
    bool has_fraction = false;
    for (int task = 0; task < builder->count; task++) {
        mpq_srcptr value = vr_builder_cells(builder, column)[task];
        if (mpq_cmp_si(value, YEAR_2000, 1) < 0 || mpq_cmp_si(value, YEAR_2050, 1) > 0)
            return true;
        has_fraction = has_fraction || !vr_rational_is_whole(value);
    }
    return !has_fraction ||
           vr_builder_note(builder,
                           "warning: '%.60s' may hold a spreadsheet's dates, which "
                           "count days; if so, save them as 2026-03-02 09:00:05",
                           builder->columns[column].values.heading);
}

/* A double has too few digits for both an epoch time and a microsecond. */
static bool count_from_first_arrival(vr_builder *builder) {
    const int arrivals = find_arrivals(builder);
    mpq_srcptr origin = arrivals == VR_NO_COLUMN ? NULL : least_of(builder, arrivals);
    if (!origin || mpq_sgn(origin) == 0)
        return true;
    const bool dated = builder->columns[arrivals].has_dates;
    char first[VR_SHORT_TEXT];
    bool ok = dated ? vr_builder_note(builder, "times are in seconds from the first arrival")
                    : vr_builder_note(builder, "arrivals count from the first, which is at %s",
                                      vr_rational_short(first, origin)) &&
                          warn_of_serial_dates(builder, arrivals);
    for (int i = 0; ok && i < builder->column_count; i++) {
        const vr_builder_column *column = &builder->columns[i];
        if (is_time(column) && column->values.meaning == VR_MEANS_ARRIVAL)
            ok = shift(builder, i, least_of(builder, i));
        else if (is_time(column) && column->values.meaning == VR_MEANS_DEADLINE)
            ok = move_deadlines(builder, i, origin);
        else if (column->values.exact && column->has_dates && dated)
            ok = shift(builder, i, origin);
    }
    return ok;
}

bool vr_builder_settle_columns(vr_builder *builder) {
    const vr_reading *reading = &builder->reading;
    const int file_columns = builder->column_count;
    bool ok = true;
    for (int i = 0; ok && !builder->wishes_granted && i < reading->column_count; i++) {
        const vr_wish wish = vr_builder_wish(builder, i);
        ok = grant(builder, &wish, file_columns);
    }
    displace_namesakes(builder);
    for (int i = 0; ok && i < reading->ignored_count; i++)
        ok = check_ignored(builder, reading->ignored[i]);
    for (int i = 0; ok && i < reading->ignored_count; i++)
        ok = ignore(builder, reading->ignored[i]);
    for (int column = 0; ok && column < builder->column_count; column++)
        ok = check_complete(builder, column);
    return ok && agree_on_a_unit(builder) && count_from_first_arrival(builder);
}
