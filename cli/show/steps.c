/* One side of a run as a table with a row per step and the columns that the model's views name. */
#include "cli/show/show.h"

#include "cli/report/output.h"

#include <string.h>

enum {
    MOST_SPREAD = 6, /* indices that get a column each; more share one */
    WIDEST_LIST = 60,
    MOST_PICKS = 4,
    MOST_LANES = 256,
    MOST_COLUMNS = 256,
    ALL = -1,
};

typedef struct column {
    const cli_series *series;
    const vr_view *view; /* or NULL */
    int index;           /* among all of the series' cells, or ALL */
} column;

typedef struct step_table {
    const cli_run *run;
    column columns[MOST_COLUMNS];
    int count;
    bool timed; /* the first column is the time, and every table repeats it */
    int first_step, steps;
} step_table;

static bool is_view(const column *at, vr_view_kind kind) {
    return at->view && at->view->kind == kind;
}

static long cells_of(const cli_series *series) {
    return (long)series->extent[0] * series->extent[1];
}

static void add_series(step_table *page, const cli_series *series, const vr_view *view) {
    for (int i = 0; i < page->count; i++)
        if (page->columns[i].series == series)
            return;
    if (!series || series->indices > 2)
        return;
    const column whole = {series, view, ALL};
    const bool spreads = !is_view(&whole, VR_LANES) && cells_of(series) <= MOST_SPREAD;
    for (int i = 0; i < (spreads ? cells_of(series) : 1) && page->count < MOST_COLUMNS; i++)
        page->columns[page->count++] = (column){series, view, spreads ? i : ALL};
    const int end = page->first_step + page->steps;
    if (page->steps == 0 || series->first_step < page->first_step)
        page->first_step = series->first_step;
    page->steps = (series->last_step < end ? end : series->last_step + 1) - page->first_step;
}

static void add_named(step_table *page, vr_side side, const char *names, const vr_view *view) {
    while (names && *names) {
        const size_t length = strcspn(names, " ");
        char name[VR_PLACE_TEXT];
        snprintf(name, sizeof name, "%.*s", (int)length, names);
        const cli_series *series = cli_find_series(page->run, side, true, name);
        if (!series && page->count > 0)
            series = cli_find_series(page->run, VR_SIDE_WORKLOAD, true, name);
        add_series(page, series, view);
        names += length + (names[length] == ' ');
    }
}

/* A few whole numbers that a side chooses in a step, such as the job that it picks. */
static bool is_pick(const cli_run *run, const cli_series *series) {
    const vr_place *place = &series->first->place;
    return place->role == VR_CHOICE && !series->first->is_real && cells_of(series) <= MOST_PICKS &&
           cli_find_series(run, place->side, true, place->name) == series;
}

/* What the views name and the side's picks; and if the views name nothing, or with --full,
 * everything else too. */
static void choose_columns(step_table *page, vr_side side) {
    const cli_run *run = page->run;
    const vr_view *views = run->problem->model->views;
    for (const vr_view *view = views; view && view->title; view++)
        add_named(page, side, view->time, NULL);
    page->timed = page->count > 0;
    for (const vr_view *view = views; view && view->title; view++)
        add_named(page, side, view->series, view);
    const bool everything = page->count == 0 || run->full;
    for (const cli_series *series = run->series; series < run->series + run->count; series++)
        if (series->first->place.side == side && series->first_step != VR_NONE &&
            !cli_is_schedule_series(run, series) && (everything || is_pick(run, series)))
            add_series(page, series, NULL);
}

static const char *item_name(char name[CLI_WORD], const cli_series *series, int item) {
    if (series->extent[0] <= CLI_LETTERS)
        snprintf(name, CLI_WORD, "%c", 'a' + item);
    else
        snprintf(name, CLI_WORD, "%d", item);
    return name;
}

/* Lanes that nothing ever enters count too, if a parameter says that there are more CPUs. */
static int lane_count(const cli_run *run, const cli_series *series) {
    const int row = vr_problem_param(run->problem, "cpus");
    const double declared = row == VR_NONE ? 0 : run->problem->settings[row].nearest;
    const double lanes = series->greatest + 1 > declared ? series->greatest + 1 : declared;
    return lanes < MOST_LANES ? (int)lanes : MOST_LANES;
}

/* "(a b | | c)"; or, for a crowd, how many are in each lane. */
static void write_lanes(cli_words *words, const cli_run *run, const cli_series *series, int step) {
    const int lanes = lane_count(run, series);
    const bool crowd = series->extent[0] > CLI_LETTERS && !run->full;
    cli_words inside = {.limit = words->limit};
    for (int lane = 0; lane < lanes && !inside.cut; lane++) {
        int members = 0;
        char name[CLI_WORD];
        if (lane > 0)
            cli_add_word(&inside, "|");
        for (int item = 0; item < series->extent[0]; item++) {
            if (cli_whole_value(cli_series_at(run, series, step, item, 0)) != lane)
                continue;
            members++;
            if (!crowd)
                cli_add_word(&inside, "%s", item_name(name, series, item));
        }
        if (crowd)
            cli_add_word(&inside, "%d", members);
    }
    snprintf(words->text, sizeof words->text, "(%.990s)", inside.text);
}

static bool has_legend(const column *at) {
    return is_view(at, VR_PHASES) || is_view(at, VR_STATES);
}

/* The word at that position in "a|b", or else the number. */
static void write_value(cli_words *words, const cli_run *run, const column *at, mpq_srcptr value) {
    const char *word = has_legend(at) ? at->view->legend : NULL;
    int position = cli_whole_value(value);
    for (; word && position > 0; position--) {
        word = strchr(word, '|');
        word += word != NULL;
    }
    char number[VR_SHORT_TEXT];
    if (word && position == 0)
        cli_add_word(words, "%.*s", (int)strcspn(word, "|"), word);
    else
        cli_add_word(words, "%s",
                     value              ? cli_number(number, run, value)
                     : at->index == ALL ? "."
                                        : "");
}

static cli_words cell_text(const cli_run *run, const column *at, int step) {
    const cli_series *series = at->series;
    cli_words words = {.limit = run->full ? 0 : WIDEST_LIST};
    if (is_view(at, VR_LANES)) {
        write_lanes(&words, run, series, step);
        return words;
    }
    const long end = at->index == ALL ? cells_of(series) : at->index + 1;
    for (long cell = at->index == ALL ? 0 : at->index; cell < end && !words.cut; cell++) {
        const int i = (int)(cell / series->extent[1]);
        const int j = (int)(cell % series->extent[1]);
        if (at->index == ALL && series->indices == 2 && i > 0 && j == 0)
            cli_add_word(&words, "|");
        write_value(&words, run, at, cli_series_at(run, series, step, i, j));
    }
    return words;
}

static const char *heading(char text[VR_PLACE_TEXT], const cli_run *run, const column *at) {
    const cli_series *series = at->series;
    char word[CLI_WORD];
    vr_place place = series->first->place;
    if (is_view(at, VR_LANES) && series->extent[0] <= CLI_LETTERS) {
        snprintf(text, VR_PLACE_TEXT, "%s (a is %s 0)", place.name,
                 cli_index_word(word, series, 0));
    } else if (is_view(at, VR_LANES) && !run->full) {
        snprintf(text, VR_PLACE_TEXT, "how many in each %s", place.name);
    } else if (at->index == ALL) {
        snprintf(text, VR_PLACE_TEXT, "%s", series->first->pattern);
    } else {
        place.index[0] = series->indices > 0 ? at->index / series->extent[1] : VR_NONE;
        place.index[1] = series->indices > 1 ? at->index % series->extent[1] : VR_NONE;
        vr_place_text(text, &place, false);
    }
    return text;
}

static int width_of(const step_table *page, const column *at) {
    char text[VR_PLACE_TEXT];
    int width = cli_text_width(heading(text, page->run, at));
    for (int row = 0; row < page->steps; row = cli_next_row(page->run, row, page->steps)) {
        const cli_words cell = cell_text(page->run, at, page->first_step + row);
        if (cli_text_width(cell.text) > width)
            width = cli_text_width(cell.text);
    }
    return width + 2;
}

/* Where the table that begins with column `first` must end to fit the page. It keeps the columns
 * of one series together if it can. */
static int table_end(const step_table *page, int first) {
    int width = (int)strlen("  step") + (page->timed ? width_of(page, &page->columns[0]) : 0);
    int boundary = first;
    for (int i = first; i < page->count; i++) {
        if (i > first && page->columns[i].series != page->columns[i - 1].series)
            boundary = i;
        width += width_of(page, &page->columns[i]);
        if (i > first && width > CLI_PAGE_WIDTH)
            return boundary > first ? boundary : i;
    }
    return page->count;
}

/* Row -1 is the headings. */
static void add_cell(cli_table *table, const step_table *page, const column *at, int row) {
    char text[VR_PLACE_TEXT];
    if (at->index == ALL || has_legend(at))
        table->right_aligned &= ~((uint64_t)1 << table->column % CLI_MAX_COLUMNS);
    if (row < 0) {
        cli_cell(table, "%s", heading(text, page->run, at));
    } else {
        const cli_words cell = cell_text(page->run, at, page->first_step + row);
        cli_cell(table, "%s", cell.text);
    }
}

static void print_table(const step_table *page, int first, int end) {
    cli_table table = {.right_aligned = UINT64_MAX};
    for (int row = -1; row < page->steps;
         row = cli_next_table_row(page->run, &table, row, page->steps)) {
        const vr_problem *problem = page->run->problem;
        if (row >= 0 && problem->cycle > 0 &&
            page->first_step + row == problem->steps - problem->cycle)
            cli_table_note(&table, "the cycle:");
        if (row < 0)
            cli_cell(&table, "step");
        else
            cli_cell(&table, "%d", page->first_step + row);
        if (page->timed)
            add_cell(&table, page, &page->columns[0], row);
        for (int i = first; i < end; i++)
            add_cell(&table, page, &page->columns[i], row);
        cli_end_row(&table);
    }
    cli_table_print(&table);
}

void cli_show_steps(const cli_run *run, vr_side side) {
    step_table page = {.run = run};
    choose_columns(&page, side);
    char title[CLI_WORD];
    for (int first = page.timed; first < page.count;) {
        const int end = table_end(&page, first);
        cli_print("\n%s: %s\n", cli_side_title(title, run, side),
                  first == page.timed ? "after each step" : "continued");
        print_table(&page, first, end);
        first = end;
    }
}
