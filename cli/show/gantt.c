/* A job schedule: a chart for each side on one time scale, and the exact times. */
#include "cli/show/show.h"

#include "cli/output.h"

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
    const cli_series *blocked;
    double scale; /* columns per unit of time */
    double horizon;
    bool switches, blocks;
} chart;

/* A job's times: it pays from `start`, runs from `begin`, and blocks from `end` until `done`. */
typedef struct bar {
    int job, cpu;
    double start, begin, end, done;
} bar;

static side_series series_of(const cli_run *run, vr_side side) {
    return (side_series){
        cli_find_series(run, side, false, "cpu"), cli_find_series(run, side, false, "start"),
        cli_find_series(run, side, false, "switch"), cli_find_series(run, side, false, "end")};
}

static bool has_schedule(const cli_run *run, vr_side side) {
    const side_series of = series_of(run, side);
    return run->jobs > 0 && of.cpu && of.start && of.end;
}

static mpq_srcptr of_job(const cli_run *run, const cli_series *series, int job) {
    return cli_series_at(run, series, VR_NONE, job, 0);
}

static double time_of(const cli_run *run, const cli_series *series, int job) {
    mpq_srcptr value = of_job(run, series, job);
    return value ? mpq_get_d(value) : 0;
}

static const char *job_name(char name[CLI_WORD], const cli_run *run, int job) {
    if (run->stages == 1)
        snprintf(name, CLI_WORD, "%d", job);
    else
        snprintf(name, CLI_WORD, "%d.%d", job / run->stages, job % run->stages);
    return name;
}

static int by_cpu_and_time(const void *left, const void *right) {
    const bar *a = left;
    const bar *b = right;
    if (a->cpu != b->cpu)
        return a->cpu < b->cpu ? -1 : 1;
    if (a->start != b->start)
        return a->start < b->start ? -1 : 1;
    return a->end != b->end ? (a->end < b->end ? -1 : 1) : a->job - b->job;
}

static int by_end(const void *left, const void *right) {
    const bar *a = left;
    const bar *b = right;
    return a->end != b->end ? (a->end < b->end ? -1 : 1) : a->job - b->job;
}

/* One per job, or NULL. Widens the chart's horizon to hold them. */
static bar *collect_bars(chart *picture, vr_side side) {
    const cli_run *run = picture->run;
    bar *bars = has_schedule(run, side) ? calloc((size_t)run->jobs, sizeof *bars) : NULL;
    const side_series of = series_of(run, side);
    for (int job = 0; bars && job < run->jobs; job++) {
        bar *next = &bars[job];
        next->job = job;
        next->cpu = cli_whole_value(of_job(run, of.cpu, job));
        next->start = time_of(run, of.start, job);
        next->begin = next->start + time_of(run, of.cost, job);
        next->end = time_of(run, of.end, job);
        next->done = next->end + time_of(run, picture->blocked, job);
        picture->horizon = fmax(picture->horizon, next->done);
        picture->switches = picture->switches || next->begin > next->start;
        picture->blocks = picture->blocks || next->done > next->end;
    }
    return bars;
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

static void print_cpus(const chart *picture, bar *bars) {
    const cli_run *run = picture->run;
    qsort(bars, (size_t)run->jobs, sizeof *bars, by_cpu_and_time);
    const int shown = run->full || run->cpus <= MOST_CPUS ? run->cpus : MOST_CPUS;
    const bar *next = bars;
    for (int cpu = 0; cpu < shown; cpu++) {
        row line = {0};
        char name[CLI_WORD];
        for (; next < bars + run->jobs && next->cpu <= cpu; next++) {
            if (next->cpu == cpu && next->begin > next->start)
                draw(picture, &line, next->start, next->begin, "~~~", "");
            if (next->cpu == cpu)
                draw(picture, &line, next->begin, next->end, "[=]", job_name(name, run, next->job));
        }
        snprintf(name, sizeof name, "cpu %d", cpu);
        if (line.used == 0)
            cli_print("  %s\n", name);
        else
            print_row(name, &line);
    }
    if (shown < run->cpus)
        cli_print("  ... %d more CPUs (--full prints them)\n", run->cpus - shown);
}

/* Packs the blocked jobs into as few rows as will hold them. */
static void print_blocked(const chart *picture, bar *bars) {
    const cli_run *run = picture->run;
    qsort(bars, (size_t)run->jobs, sizeof *bars, by_end);
    row lines[MOST_BLOCKED] = {0};
    bool overflows = false;
    for (const bar *next = bars; next < bars + run->jobs; next++) {
        if (next->done <= next->end)
            continue;
        int i = 0;
        while (i < MOST_BLOCKED && lines[i].used > column_at(picture, next->end))
            i++;
        char name[CLI_WORD];
        if (i < MOST_BLOCKED)
            draw(picture, &lines[i], next->end, next->done, "(.)", job_name(name, run, next->job));
        overflows = overflows || i == MOST_BLOCKED;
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

void cli_show_gantt(const cli_run *run) {
    chart picture = {.run = run,
                     .blocked = cli_find_series(run, VR_SIDE_WORKLOAD, false, "blocked")};
    const vr_side sides[] = {VR_SIDE_HEURISTIC, VR_SIDE_RIVAL};
    bar *bars[] = {collect_bars(&picture, sides[0]), collect_bars(&picture, sides[1])};
    if (picture.horizon > 1e-300 && picture.horizon < 1e300) {
        picture.scale = choose_scale(picture.horizon);
        for (int i = 0; i < 2; i++) {
            char title[CLI_WORD];
            if (!bars[i])
                continue;
            cli_print("\n%s\n", cli_side_title(title, run, sides[i]));
            print_cpus(&picture, bars[i]);
            print_blocked(&picture, bars[i]);
        }
        print_axis(&picture);
        cli_print("  %-9s%s runs%s%s\n", "", run->stages == 1 ? "[task==]" : "[task.stage==]",
                  picture.switches ? "   ~~ switching" : "",
                  picture.blocks ? "   (..) blocked, off the CPU" : "");
    }
    free(bars[0]);
    free(bars[1]);
}

static bool ever_switches(const side_series *of) {
    return of->cost && of->cost->greatest > 0;
}

static void add_times(cli_table *table, const cli_run *run, const side_series *of, int job) {
    char number[VR_SHORT_TEXT];
    cli_cell(table, "%s", "|");
    cli_cell(table, "%s", job < 0 ? "cpu" : cli_number(number, run, of_job(run, of->cpu, job)));
    cli_cell(table, "%s", job < 0 ? "start" : cli_number(number, run, of_job(run, of->start, job)));
    if (ever_switches(of))
        cli_cell(table, "%s",
                 job < 0 ? "switch" : cli_number(number, run, of_job(run, of->cost, job)));
    cli_cell(table, "%s", job < 0 ? "end" : cli_number(number, run, of_job(run, of->end, job)));
}

void cli_show_schedule(const cli_run *run) {
    if (!has_schedule(run, VR_SIDE_HEURISTIC))
        return;
    const side_series of[] = {series_of(run, VR_SIDE_HEURISTIC), series_of(run, VR_SIDE_RIVAL)};
    const int sides = 1 + has_schedule(run, VR_SIDE_RIVAL);
    char name[CLI_WORD];
    cli_print("\nTimes: %s", cli_side_title(name, run, VR_SIDE_HEURISTIC));
    cli_print("%s%s\n", sides > 1 ? " | " : "",
              sides > 1 ? cli_side_title(name, run, VR_SIDE_RIVAL) : "");
    cli_table table = {.right_aligned = UINT64_MAX};
    for (int job = -1; job < run->jobs; job = cli_next_table_row(run, &table, job, run->jobs)) {
        cli_cell(&table, "%s",
                 job >= 0           ? job_name(name, run, job)
                 : run->stages == 1 ? "task"
                                    : "task.stage");
        for (int i = 0; i < sides; i++)
            add_times(&table, run, &of[i], job);
        cli_end_row(&table);
    }
    cli_table_print(&table);
}
