/* What happens to a draft's columns whatever the format: --column, --ignore, and one clock. */
#include "shared/rational.h"
#include "sim/input/draft.h"

#include <string.h>
#include <strings.h>

enum { LONGEST_LIST = 400 };

vr_wish vr_draft_wish(const vr_draft *draft, int which) {
    const char *text = draft->reading.columns[which];
    const char *sign = strchrnul(text, '=');
    vr_wish wish = {.heading = *sign ? sign + 1 : ""};
    snprintf(wish.name, sizeof wish.name, "%.*s", (int)(sign - text), text);
    return wish;
}

const char *vr_draft_wanted(const vr_draft *draft, const char *name) {
    for (int i = 0; i < draft->reading.column_count; i++) {
        const vr_wish wish = vr_draft_wish(draft, i);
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

static bool no_such_column(vr_draft *draft, const char *option, const char *word) {
    char list[LONGEST_LIST] = "";
    for (int i = 0; i < draft->column_count; i++)
        if (is_present(&draft->columns[i].values) && !draft->columns[i].values.by_name_only)
            snprintf(list + strlen(list), sizeof list - strlen(list), "%s%.40s", *list ? ", " : "",
                     draft->columns[i].values.heading);
    return vr_draft_fail(draft, 0, "%s: there is no column '%.60s'; it has %s", option, word,
                         *list ? list : "none");
}

/* Appends a column with the values of another, each times the factor unless that is NULL. */
static bool add_copy(vr_draft *draft, int source, const char *name, mpq_srcptr factor) {
    const int copy = draft->column_count;
    if (!vr_draft_add_column(draft, name, draft->columns[source].values.heading))
        return false;
    draft->columns[copy].unit = draft->columns[source].unit;
    draft->columns[copy].has_dates = draft->columns[source].has_dates;
    for (int task = 0; task < draft->count; task++) {
        if (!vr_draft_cells(draft, source)[task])
            return vr_draft_no_value(draft, task, source);
        mpq_set(draft->number, vr_draft_cells(draft, source)[task]);
        if (factor)
            mpq_mul(draft->number, draft->number, factor);
        if (!vr_draft_set(draft, task, copy, draft->lines[task]))
            return false;
    }
    return true;
}

static bool grant(vr_draft *draft, const vr_wish *wish, int file_columns) {
    int source = 0;
    while (source < file_columns && !goes_by(&draft->columns[source].values, wish->heading))
        source++;
    if (source == file_columns)
        return no_such_column(draft, "--column", wish->heading);
    if (draft->columns[source].values.why_not)
        return vr_fail(draft->error, VR_BAD_INPUT, "%s", draft->columns[source].values.why_not);
    if (!add_copy(draft, source, wish->name, NULL))
        return false;
    draft->columns[draft->column_count - 1].chosen = true;
    return true;
}

/* A column whose name --column gives to another can no longer be read, but is still reported. */
static void displace_namesakes(vr_draft *draft) {
    for (int i = 0; i < draft->column_count; i++) {
        vr_column *column = &draft->columns[i].values;
        if (!draft->columns[i].chosen && is_present(column) &&
            vr_draft_wanted(draft, column->name)) {
            vr_draft_drop_column(draft, i);
            *column = (vr_column){"", .heading = column->heading, .by_name_only = true,
                                  .why_not = "--column names another"};
        }
    }
    if (vr_draft_find_column(draft, "label") != VR_NO_COLUMN)
        vr_numbering_clear(&draft->label_numbers);
}

static bool is_for_edges(const vr_draft *draft, const char *word) {
    return strcmp(word, "edges") == 0 || strcmp(word, "parents") == 0 ||
           strcmp(word, "dependencies") == 0 ||
           (draft->edges_heading && strcasecmp(word, draft->edges_heading) == 0);
}

bool vr_draft_ignores_edges(const vr_draft *draft) {
    for (int i = 0; i < draft->reading.ignored_count; i++)
        if (is_for_edges(draft, draft->reading.ignored[i]))
            return true;
    return false;
}

static bool is_ignored_as(const vr_column *column, const char *word) {
    return goes_by(column, word) || (is_present(column) && vr_has_synonyms(column->meaning) &&
                                     strcmp(word, vr_meaning_name(column->meaning)) == 0);
}

static bool is_for_labels(const vr_draft *draft, const char *word) {
    return strcmp(word, "label") == 0 ||
           (draft->label_heading && strcasecmp(word, draft->label_heading) == 0);
}

static bool check_ignored(vr_draft *draft, const char *word) {
    bool known = is_for_edges(draft, word) || is_for_labels(draft, word) || !strcmp(word, "rows");
    for (int i = 0; i < draft->column_count; i++)
        known = known || is_ignored_as(&draft->columns[i].values, word);
    return known || no_such_column(draft, "--ignore takes edges, rows or a column", word);
}

static bool ignore(vr_draft *draft, const char *word) {
    vr_workload *workload = draft->workload;
    if (!workload->ignored)
        workload->ignored =
            vr_arena_alloc(&workload->arena, (size_t)draft->reading.ignored_count, sizeof word);
    const char *kept = vr_arena_text(&workload->arena, word, strlen(word));
    if (!workload->ignored || !kept)
        return vr_out_of_memory(draft->error);
    workload->ignored[workload->ignored_count++] = kept;
    if (is_for_edges(draft, word))
        draft->edge_count = 0;
    if (is_for_labels(draft, word))
        vr_numbering_clear(&draft->label_numbers);
    if (strcmp(word, "rows") == 0)
        workload->any_size = true;
    for (int i = 0; i < draft->column_count; i++) {
        if (!is_ignored_as(&draft->columns[i].values, word))
            continue;
        const char *heading = draft->columns[i].values.heading;
        for (int twin = 0; twin < draft->column_count; twin++)
            if (strcmp(draft->columns[twin].values.heading, heading) == 0)
                vr_draft_drop_column(draft, twin);
    }
    return true;
}

static bool check_complete(vr_draft *draft, int column) {
    for (int task = 0; vr_draft_cells(draft, column) && task < draft->count; task++)
        if (!vr_draft_cells(draft, column)[task])
            return vr_draft_no_value(draft, task, column);
    return true;
}

static bool is_time(const vr_draft_column *column) {
    return column->values.exact && !column->values.by_name_only &&
           vr_is_time(column->values.meaning);
}

/* The original stays for a model that asks for it by its heading, unit and all. */
static bool convert_to_seconds(vr_draft *draft, int column) {
    char name[2 * VR_STEM];
    const vr_draft_column before = draft->columns[column];
    snprintf(name, sizeof name, before.chosen ? "%s" : "%.60s in s", before.values.name);
    mpq_t factor;
    mpq_init(factor);
    mpq_set_si(factor, before.unit, VR_SECOND);
    mpq_canonicalize(factor);
    const bool ok = add_copy(draft, column, name, factor);
    mpq_clear(factor);
    if (!ok)
        return false;
    vr_draft_column *copy = &draft->columns[draft->column_count - 1];
    copy->values.meaning = before.values.meaning;
    copy->unit = VR_SECOND;
    draft->columns[column].values.by_name_only = true;
    if (before.chosen)
        vr_draft_drop_column(draft, column);
    return vr_draft_note(draft, "'%.60s' is converted to seconds, since the times differ in unit",
                         before.values.heading);
}

static bool agree_on_a_unit(vr_draft *draft) {
    const int columns = draft->column_count;
    int64_t unit = 0;
    bool differ = false;
    for (int i = 0; i < columns; i++)
        if (is_time(&draft->columns[i]) && draft->columns[i].unit != 0) {
            differ = differ || (unit != 0 && unit != draft->columns[i].unit);
            unit = draft->columns[i].unit;
        }
    for (int i = 0; differ && i < columns; i++) {
        const vr_draft_column *column = &draft->columns[i];
        if (is_time(column) && column->unit != 0 && column->unit != VR_SECOND &&
            !convert_to_seconds(draft, i))
            return false;
    }
    return true;
}

static mpq_srcptr least_of(const vr_draft *draft, int column) {
    mpq_srcptr *cells = vr_draft_cells(draft, column);
    mpq_srcptr least = cells[0];
    for (int task = 1; task < draft->count; task++)
        if (mpq_cmp(cells[task], least) < 0)
            least = cells[task];
    return least;
}

/* The arrivals that a model will get, as far as that can be told. */
static int find_arrivals(const vr_draft *draft) {
    int found = VR_NO_COLUMN;
    for (int i = draft->column_count; i-- > 0;) {
        const vr_draft_column *column = &draft->columns[i];
        if (is_time(column) && column->values.meaning == VR_MEANS_ARRIVAL &&
            (found == VR_NO_COLUMN || strcmp(draft->columns[found].values.name, "arrival") != 0))
            found = i;
    }
    return found;
}

static bool shift(vr_draft *draft, int column, mpq_srcptr origin) {
    for (int task = 0; task < draft->count; task++) {
        mpq_sub(draft->number, vr_draft_cells(draft, column)[task], origin);
        if (!vr_draft_set(draft, task, column, draft->lines[task]))
            return false;
    }
    return true;
}

static bool move_deadlines(vr_draft *draft, int column, mpq_srcptr origin) {
    const char *heading = draft->columns[column].values.heading;
    if (mpq_cmp(least_of(draft, column), origin) < 0)
        return vr_draft_note(
            draft, "'%.60s' has values before the first arrival, and stays as it is", heading);
    return shift(draft, column, origin) &&
           vr_draft_note(draft, "'%.60s' counts from the first arrival too", heading);
}

/* A spreadsheet keeps a date as its days from 1900, and a time of day as a fraction. */
static bool warn_of_serial_dates(vr_draft *draft, int column) {
    enum { YEAR_2000 = 36526, YEAR_2050 = 54789 };
    bool has_fraction = false;
    for (int task = 0; task < draft->count; task++) {
        mpq_srcptr value = vr_draft_cells(draft, column)[task];
        if (mpq_cmp_si(value, YEAR_2000, 1) < 0 || mpq_cmp_si(value, YEAR_2050, 1) > 0)
            return true;
        has_fraction = has_fraction || mpz_cmp_ui(mpq_denref(value), 1) != 0;
    }
    return !has_fraction || vr_draft_note(draft,
                                          "warning: '%.60s' may hold a spreadsheet's dates, which "
                                          "count days; if so, save them as 2026-03-02 09:00:05",
                                          draft->columns[column].values.heading);
}

/* A double has too few digits for both an epoch time and a microsecond. */
static bool count_from_first_arrival(vr_draft *draft) {
    const int arrivals = find_arrivals(draft);
    mpq_srcptr origin = arrivals == VR_NO_COLUMN ? NULL : least_of(draft, arrivals);
    if (!origin || mpq_sgn(origin) == 0)
        return true;
    const bool dated = draft->columns[arrivals].has_dates;
    char first[VR_SHORT_TEXT];
    bool ok = dated ? vr_draft_note(draft, "times are in seconds from the first arrival")
                    : vr_draft_note(draft, "arrivals count from the first, which is at %s",
                                    vr_rational_short(first, origin)) &&
                          warn_of_serial_dates(draft, arrivals);
    for (int i = 0; ok && i < draft->column_count; i++) {
        const vr_draft_column *column = &draft->columns[i];
        if (is_time(column) && column->values.meaning == VR_MEANS_ARRIVAL)
            ok = shift(draft, i, least_of(draft, i));
        else if (is_time(column) && column->values.meaning == VR_MEANS_DEADLINE)
            ok = move_deadlines(draft, i, origin);
        else if (column->values.exact && column->has_dates && dated)
            ok = shift(draft, i, origin);
    }
    return ok;
}

bool vr_draft_settle_columns(vr_draft *draft) {
    const vr_reading *reading = &draft->reading;
    const int file_columns = draft->column_count;
    bool ok = true;
    for (int i = 0; ok && !draft->wishes_granted && i < reading->column_count; i++) {
        const vr_wish wish = vr_draft_wish(draft, i);
        ok = grant(draft, &wish, file_columns);
    }
    displace_namesakes(draft);
    for (int i = 0; ok && i < reading->ignored_count; i++)
        ok = check_ignored(draft, reading->ignored[i]);
    for (int i = 0; ok && i < reading->ignored_count; i++)
        ok = ignore(draft, reading->ignored[i]);
    for (int column = 0; ok && column < draft->column_count; column++)
        ok = check_complete(draft, column);
    return ok && agree_on_a_unit(draft) && count_from_first_arrival(draft);
}
