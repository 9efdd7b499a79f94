/* A job schedule: a chart for each side on one time scale, and the exact times. */
#include "cli/show/show.h"

#include "cli/report/output.h"
#include "plots/bars.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    COLUMNS = 80,     /* that the longer schedule may span */
    LINE = 256,       /* with room for bars that were widened */
    FEW_JOBS = 40,    /* up to which every job gets a bar, however short */
    MOST_CPUS = 16,   /* unless --full */
    MOST_BLOCKED = 8, /* rows of blocked jobs */
    TICK_GAP = 8,
};

typedef struct side_series {
    const cli_series *cpu, *start, *cost, *end;
} side_series;

typedef struct chart {
    const cli_run *run;
    double scale; /* columns per unit of time */
    double horizon;
} chart;

static side_series series_of(const cli_run *run, vr_side side) {
    return (side_series){
        cli_find_series(run, side, false, "cpu"), cli_find_series(run, side, false, "start"),
        cli_find_series(run, side, false, "switch"), cli_find_series(run, side, false, "end")};
}

static bool has_schedule(const cli_run *run, vr_side side) {
    return run->jobs > 0 && series_of(run, side).end;
}

static mpq_srcptr of_job(const cli_run *run, const cli_series *series, int job) {
    return cli_series_at(run, series, VR_NONE, job, 0);
}

static int by_start(const void *left, const void *right) {
    const vr_bar *a = left;
    const vr_bar *b = right;
    if (a->start != b->start)
        return a->start < b->start ? -1 : 1;
    return a->end != b->end ? (a->end < b->end ? -1 : 1) : a->job - b->job;
}

static int by_end(const void *left, const void *right) {
    const vr_bar *a = left;
    const vr_bar *b = right;
    return a->end != b->end ? (a->end < b->end ? -1 : 1) : a->job - b->job;
}

/* The least of 1, 2, 5, 10, 20... and their tenths that is not below `least`. */
static double round_step(double least) {
    const double power = pow(10, floor(log10(least)));
    return power * (power >= least ? 1 : 2 * power >= least ? 2 : 5 * power >= least ? 5 : 10);
}

/* A whole number of columns per unit where that is possible, so that equal lengths look equal. */
static double choose_scale(double horizon) {
    const double most = COLUMNS / horizon;
    return most >= 1 ? floor(most) : most;
}

static int column_at(const chart *picture, double time) {
    return (int)fmin(fmax(round(time * picture->scale), 0), COLUMNS);
}

/* A row of a chart. In a small chart, a bar too short to see is widened and pushes on the next. */
typedef struct row {
    char text[LINE];
    int used;
} row;

/* `style` holds the opening mark, the filler and the closing mark. */
static void draw(const chart *picture, row *line, double from, double to, const char *style,
                 const char *label) {
    int left = column_at(picture, from);
    int right = column_at(picture, to);
    const int length = (int)strlen(label);
    if (left < line->used)
        left = line->used;
    if (picture->run->jobs <= FEW_JOBS && right <= left + length)
        right = left + length + 1;
    if (right <= left || right >= LINE)
        return;
    const int width = right - left;
    memset(line->text + line->used, ' ', (size_t)(left - line->used));
    memset(line->text + left, style[1], (size_t)width);
    line->used = right;
    const bool narrow = width < length + 2;
    if (narrow && picture->run->jobs > FEW_JOBS)
        return;
    line->text[left] = style[0];
    line->text[right - 1] = style[2];
    memcpy(line->text + left + !narrow, label, (size_t)length);
}

static void print_row(const char *heading, const row *line) {
    cli_print("  %-9s%.*s\n", heading, line->used, line->text);
}

/* However little of the bar is past its deadline, at least its last column says so. */
static void mark_lateness(const chart *picture, row *line, int left, double due) {
    if (line->used == left)
        return;
    for (int column = line->used - 2; column > left && column >= column_at(picture, due); column--)
        if (line->text[column] == '=' || line->text[column] == '.')
            line->text[column] = '!';
    if (!isdigit((unsigned char)line->text[line->used - 1]) && line->text[line->used - 1] != '>')
        line->text[line->used - 1] = '!';
}

static void draw_run(const chart *picture, row *line, const vr_bar *bar) {
    if (bar->begin > bar->start)
        draw(picture, line, bar->start, bar->begin, "~~~", "");
    const char style[] = {bar->resumes ? '>' : '[', '=', bar->is_preempted ? '>' : ']'};
    const int left = line->used;
    char name[CLI_WORD];
    draw(picture, line, bar->begin, bar->end, style, cli_job_name(name, picture->run, bar->job));
    if (bar->due < bar->end || (bar->due == bar->end && !bar->is_preempted))
        mark_lateness(picture, line, left, bar->due);
}

static void print_cpus(const chart *picture, const vr_bars *bars) {
    qsort(bars->items, bars->count, sizeof(vr_bar), by_start);
    const int shown = picture->run->full || bars->cpus <= MOST_CPUS ? bars->cpus : MOST_CPUS;
    for (int cpu = 0; cpu < shown; cpu++) {
        row line = {0};
        char name[CLI_WORD];
        for (const vr_bar *next = bars->items; next < bars->items + bars->count; next++)
            if (next->cpu <= cpu && cpu < next->cpu + next->width)
                draw_run(picture, &line, next);
        snprintf(name, sizeof name, "cpu %d", cpu);
        if (line.used == 0)
            cli_print("  %s\n", name);
        else
            print_row(name, &line);
    }
    if (shown < bars->cpus)
        cli_print("  ... %d more CPUs (--full prints them)\n", bars->cpus - shown);
}

/* Packs the blocked jobs into as few rows as will hold them. */
static void print_blocked(const chart *picture, const vr_bars *bars) {
    qsort(bars->items, bars->count, sizeof(vr_bar), by_end);
    row lines[MOST_BLOCKED] = {0};
    bool overflows = false;
    for (const vr_bar *next = bars->items; next < bars->items + bars->count; next++) {
        if (next->done <= next->end)
            continue;
        int i = 0;
        while (i < MOST_BLOCKED && lines[i].used > column_at(picture, next->end))
            i++;
        overflows = overflows || i == MOST_BLOCKED;
        if (i == MOST_BLOCKED)
            continue;
        const int left = lines[i].used;
        char name[CLI_WORD];
        draw(picture, &lines[i], next->end, next->done, "(.)",
             cli_job_name(name, picture->run, next->job));
        if (next->due < next->done)
            mark_lateness(picture, &lines[i], left, next->due);
    }
    for (int i = 0; i < MOST_BLOCKED && lines[i].used > 0; i++)
        print_row(i == 0 ? "blocked" : "", &lines[i]);
    if (overflows)
        cli_print("  ... and more blocked jobs\n");
}

static void print_axis(const chart *picture) {
    const double step = round_step(TICK_GAP / picture->scale);
    row rule = {.used = column_at(picture, picture->horizon) + 1};
    row labels = {0};
    memset(rule.text, '-', (size_t)rule.used);
    memset(labels.text, ' ', sizeof labels.text);
    for (int tick = 0; tick * step <= picture->horizon * (1 + 1e-9); tick++) {
        const int column = column_at(picture, tick * step);
        char label[CLI_WORD];
        const int length = snprintf(label, sizeof label, "%g", tick * step);
        rule.text[column] = '+';
        if (tick == 0 || column > labels.used) {
            memcpy(labels.text + column, label, (size_t)length);
            labels.used = column + length;
        }
    }
    print_row("", &rule);
    print_row("time", &labels);
}

static void print_key(const cli_run *run, const vr_bars *one, const vr_bars *other) {
    cli_print("  %-9s%s runs%s%s%s%s\n", "", run->stages == 1 ? "[task==]" : "[task.stage==]",
              one->switches || other->switches ? "   ~~ switching" : "",
              one->blocks || other->blocks ? "   (..) blocked, off the CPU" : "",
              one->preempts || other->preempts ? "   > preempted, and resumed" : "",
              one->misses || other->misses ? "   !! past its deadline" : "");
}

void cli_show_gantt(const cli_run *run) {
    const vr_side sides[] = {VR_SIDE_HEURISTIC, VR_SIDE_RIVAL};
    vr_bars bars[2];
    bool whole = true;
    for (int i = 0; i < 2; i++)
        whole = vr_collect_bars(run->record, sides[i], run->jobs, run->stages, &bars[i]) && whole;
    chart picture = {run, .horizon = fmax(bars[0].finish, bars[1].finish)};
    if (!whole)
        cli_warn("the chart is not shown: out of memory");
    if (whole && picture.horizon > 1e-300 && picture.horizon < 1e300) {
        picture.scale = choose_scale(picture.horizon);
        for (int i = 0; i < 2; i++) {
            char title[CLI_WORD];
            if (bars[i].count == 0)
                continue;
            cli_print("\n%s\n", cli_side_title(title, run, sides[i]));
            print_cpus(&picture, &bars[i]);
            print_blocked(&picture, &bars[i]);
        }
        print_axis(&picture);
        print_key(run, &bars[0], &bars[1]);
    }
    free(bars[0].items);
    free(bars[1].items);
}

static bool ever_switches(const side_series *of) {
    return of->cost && of->cost->greatest > 0;
}

/* A column of a series that the schedule has. Row -1 is the heading. */
static void add_value(cli_table *table, const cli_run *run, const cli_series *series, int index) {
    char number[VR_SHORT_TEXT];
    if (series)
        cli_cell(table, "%s",
                 index < 0 ? series->first->place.name
                           : cli_number(number, run, of_job(run, series, index)));
}

static void add_times(cli_table *table, const cli_run *run, const side_series *of, int job) {
    cli_cell(table, "%s", "|");
    add_value(table, run, of->cpu, job);
    add_value(table, run, of->start, job);
    add_value(table, run, ever_switches(of) ? of->cost : NULL, job);
    add_value(table, run, of->end, job);
}

void cli_show_schedule(const cli_run *run) {
    if (!has_schedule(run, VR_SIDE_HEURISTIC))
        return;
    const side_series of[] = {series_of(run, VR_SIDE_HEURISTIC), series_of(run, VR_SIDE_RIVAL)};
    const int sides = 1 + has_schedule(run, VR_SIDE_RIVAL);
    const cli_series *due = cli_find_series(run, VR_SIDE_WORKLOAD, false, "due");
    char name[CLI_WORD];
    cli_print("\nTimes: %s", cli_side_title(name, run, VR_SIDE_HEURISTIC));
    cli_print("%s%s\n", sides > 1 ? " | " : "",
              sides > 1 ? cli_side_title(name, run, VR_SIDE_RIVAL) : "");
    cli_table table = {.right_aligned = UINT64_MAX};
    for (int job = -1; job < run->jobs; job = cli_next_table_row(run, &table, job, run->jobs)) {
        cli_cell(&table, "%s",
                 job >= 0           ? cli_job_name(name, run, job)
                 : run->stages == 1 ? "task"
                                    : "task.stage");
        add_value(&table, run, due, job < 0 ? job : job / run->stages);
        for (int i = 0; i < sides; i++)
            add_times(&table, run, &of[i], job);
        cli_end_row(&table);
    }
    cli_table_print(&table);
}
