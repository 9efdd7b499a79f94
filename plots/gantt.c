/* A job schedule: a chart for each side, on one time scale. */
#include "plots/drawing.h"

#include <gsl/gsl_sort.h>
#include <math.h>
#include <string.h>

enum {
    ROW_HEIGHT = 30,
    TERMINAL_ROW_HEIGHT = 52,
    TALLEST = 420,
    NAMED_ROWS = 16,
    FEW_JOBS = 60,     /* up to which the scale may be uneven */
    OUTLINED = 400,    /* jobs, beyond which outlines would hide the bars */
    MOST_BLOCKED = 12, /* tasks that get a row for their blocks */
    CROWDED = 120,     /* typical gaps in the horizon, beyond which bars become too thin */
    LONGEST_GAP = 5,   /* typical gaps, on an uneven scale */
    TIMES_PER_JOB = 4,
    SWITCH_COLOUR = 0x666666,
};

/* A job pays from `start`, runs from `begin`, and blocks from `end` until `done`. */
typedef struct bar {
    int cpu;
    double start, begin, end, done;
} bar;

typedef struct chart {
    const vr_drawing *drawing;
    bar *bars[2]; /* the heuristic's and the rival's; NULL if absent */
    int cpus;
    bool switches, blocks;
    double horizon;
    /* On an uneven scale, the times at which something happens and where each is drawn. */
    double *times, *places;
    size_t knots;
} chart;

static double or_zero(double value) {
    return isfinite(value) ? value : 0;
}

static bar *collect(chart *picture, vr_side side) {
    const vr_drawing *drawing = picture->drawing;
    if (isnan(vr_traced(drawing, side, "end", 0)))
        return NULL;
    bar *bars = vr_figure_array(drawing->figure, (size_t)drawing->jobs, sizeof *bars);
    for (int job = 0; bars && job < drawing->jobs; job++) {
        bar *next = &bars[job];
        next->cpu = vr_whole_part(vr_traced(drawing, side, "cpu", job));
        next->start = or_zero(vr_traced(drawing, side, "start", job));
        next->begin = next->start + or_zero(vr_traced(drawing, side, "switch", job));
        next->end = or_zero(vr_traced(drawing, side, "end", job));
        next->done = next->end + or_zero(vr_traced(drawing, VR_SIDE_WORKLOAD, "blocked", job));
        picture->horizon = fmax(picture->horizon, next->done);
        picture->switches = picture->switches || next->begin > next->start;
        picture->blocks = picture->blocks || next->done > next->end;
    }
    return bars;
}

static size_t list_times(const chart *picture, double *times) {
    size_t count = 1; /* time 0 */
    for (int side = 0; side < 2; side++)
        for (int job = 0; picture->bars[side] && job < picture->drawing->jobs; job++) {
            const bar *one = &picture->bars[side][job];
            const double own[TIMES_PER_JOB] = {one->start, one->begin, one->end, one->done};
            memcpy(times + count, own, sizeof own);
            count += TIMES_PER_JOB;
        }
    gsl_sort(times, 1, count);
    size_t distinct = 1;
    for (size_t i = 1; i < count; i++)
        if (times[i] > times[distinct - 1] + 1e-12 * picture->horizon)
            times[distinct++] = times[i];
    return distinct;
}

/* A worst case often has one job far longer than the rest, which an even scale would hide. */
static void choose_scale(chart *picture) {
    const vr_drawing *drawing = picture->drawing;
    enum { MOST = 2 * TIMES_PER_JOB * FEW_JOBS + 1 };
    double *times = vr_figure_array(drawing->figure, 2 * MOST, sizeof *times);
    if (!times || drawing->jobs > FEW_JOBS || !picture->bars[0])
        return;
    double lengths[FEW_JOBS];
    for (int job = 0; job < drawing->jobs; job++)
        lengths[job] = picture->bars[0][job].end - picture->bars[0][job].begin;
    gsl_sort(lengths, 1, (size_t)drawing->jobs);
    const double typical = lengths[(drawing->jobs - 1) / 2];
    if (typical <= 0 || picture->horizon < CROWDED * typical || drawing->trace->workload)
        return;
    picture->times = times;
    picture->places = times + MOST;
    picture->knots = list_times(picture, times);
    for (size_t i = 1; i < picture->knots; i++)
        picture->places[i] =
            picture->places[i - 1] + fmin(times[i] - times[i - 1], LONGEST_GAP * typical);
}

static double place_of(const chart *picture, double time) {
    for (size_t i = 0; i < picture->knots; i++)
        if (picture->times[i] + 1e-12 * picture->horizon >= time)
            return picture->places[i];
    return time;
}

static double pixels_per_unit(const chart *picture) {
    return VR_PANEL_WIDTH / place_of(picture, picture->horizon);
}

static void draw_time_axis(const chart *picture) {
    vr_figure *figure = picture->drawing->figure;
    vr_say(figure, "set xrange [0:%.10g]\nset grid noytics\n", place_of(picture, picture->horizon));
    double free_from = -INFINITY;
    for (size_t i = 0; i < picture->knots; i++) {
        const char *text = vr_words(figure, "%.6g", round(picture->times[i] * 100) / 100);
        const double half = (double)(strlen(text) + 1) * VR_LETTER_WIDTH / 2;
        const double at = picture->places[i] * pixels_per_unit(picture);
        if (at - half < free_from)
            continue;
        vr_tick(figure, 'x', i == 0, picture->places[i], text);
        free_from = at + half;
    }
}

static int blocked_rows(const chart *picture) {
    return picture->blocks && picture->drawing->tasks <= MOST_BLOCKED ? picture->drawing->tasks : 0;
}

static void name_rows(const chart *picture) {
    const vr_drawing *drawing = picture->drawing;
    const int rows = picture->cpus + blocked_rows(picture);
    const char **names = vr_figure_array(drawing->figure, (size_t)rows, sizeof *names);
    if (!names)
        return;
    for (int cpu = 0; cpu < picture->cpus; cpu += (picture->cpus - 1) / NAMED_ROWS + 1)
        names[cpu] = vr_words(drawing->figure, "CPU %d", cpu);
    for (int task = 0; task < blocked_rows(picture); task++)
        names[picture->cpus + task] =
            vr_words(drawing->figure, "%.5s blocked", vr_task_name(drawing, task));
    vr_name_rows(drawing->figure, names, rows);
}

static void draw_bars(const chart *picture, const bar *bars) {
    const vr_drawing *drawing = picture->drawing;
    vr_figure *figure = drawing->figure;
    vr_begin_boxes(figure);
    for (int job = 0; job < drawing->jobs; job++) {
        const bar *one = &bars[job];
        const int task = job / drawing->stages;
        const double begin = place_of(picture, one->begin);
        const double end = place_of(picture, one->end);
        const unsigned colour = vr_task_colour(drawing, task);
        if (one->begin > one->start)
            vr_box(figure, place_of(picture, one->start), begin, one->cpu - 0.14, one->cpu + 0.14,
                   SWITCH_COLOUR);
        vr_box(figure, begin, end, one->cpu - 0.38, one->cpu + 0.38, colour);
        if (one->done > one->end && task < blocked_rows(picture))
            vr_box(figure, end, place_of(picture, one->done), picture->cpus + task - 0.2,
                   picture->cpus + task + 0.2, colour);
    }
    vr_end_data(figure);
}

static void name_bars(const chart *picture, const bar *bars) {
    const vr_drawing *drawing = picture->drawing;
    for (int job = 0; job < drawing->jobs && picture->cpus <= 2 * NAMED_ROWS; job++) {
        const double begin = place_of(picture, bars[job].begin);
        const double end = place_of(picture, bars[job].end);
        const double room = (end - begin) * pixels_per_unit(picture) / VR_LETTER_WIDTH;
        if (room < 1)
            continue;
        const char *name = vr_task_name(drawing, job / drawing->stages);
        if ((double)strlen(name) <= room)
            vr_label(drawing->figure, (begin + end) / 2, bars[job].cpu, name, VR_INK);
    }
}

static void draw_side(const chart *picture, const bar *bars, vr_side side) {
    const vr_drawing *drawing = picture->drawing;
    vr_figure *figure = drawing->figure;
    double finish = 0;
    for (int job = 0; job < drawing->jobs; job++)
        finish = fmax(finish, bars[job].done);
    const char *unit = drawing->view->x_label ? drawing->view->x_label : "time";
    const int height = (picture->cpus + blocked_rows(picture)) *
                       (figure->format == VR_TERMINAL ? TERMINAL_ROW_HEIGHT : ROW_HEIGHT);
    vr_begin_panel(
        figure,
        (vr_panel){
            .title = vr_words(figure, "%s (ends at %.6g)", vr_side_heading(drawing, side), finish),
            .x_label = picture->knots ? vr_words(figure, "%s (long gaps shortened)", unit) : unit,
            .height = height < TALLEST ? height : TALLEST});
    draw_time_axis(picture);
    name_rows(picture);
    draw_bars(picture, bars);
    name_bars(picture, bars);
    vr_say(figure, "plot %s", vr_boxes(figure, drawing->jobs <= OUTLINED));
    if (picture->switches)
        vr_box_key(figure, SWITCH_COLOUR, "switching (thin bars)");
    vr_say(figure, "\n");
}

void vr_draw_gantt(const vr_drawing *drawing) {
    enum { MOST_CPUS = 1 << 16 };
    chart picture = {.drawing = drawing};
    picture.cpus = vr_whole_part(vr_traced(drawing, VR_SIDE_WORKLOAD, "cpus", VR_NONE));
    if (drawing->jobs == 0 || picture.cpus < 1 || picture.cpus > MOST_CPUS)
        return;
    for (int side = 0; side < 2; side++)
        picture.bars[side] = collect(&picture, side ? VR_SIDE_RIVAL : VR_SIDE_HEURISTIC);
    for (int job = 0; picture.bars[1] && job < drawing->jobs; job++) /* --against cpus=N */
        if (picture.bars[1][job].cpu >= picture.cpus && picture.bars[1][job].cpu < MOST_CPUS)
            picture.cpus = picture.bars[1][job].cpu + 1;
    if (picture.horizon <= 0)
        picture.horizon = 1;
    choose_scale(&picture);
    for (int side = 0; side < 2; side++)
        if (picture.bars[side])
            draw_side(&picture, picture.bars[side], side ? VR_SIDE_RIVAL : VR_SIDE_HEURISTIC);
}
