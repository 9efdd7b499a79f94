/* A job schedule: a chart for each side, on one time scale. */
#include "plots/drawing.h"

#include "plots/bars.h"

#include <gsl/gsl_sort.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    ROW_HEIGHT = 30,
    TERMINAL_ROW_HEIGHT = 52,
    TALLEST = 420,
    NAMED_ROWS = 16,
    FEW_BARS = 60,     /* up to which the scale may be uneven */
    OUTLINED = 400,    /* bars, beyond which outlines would hide the bars */
    MOST_BLOCKED = 12, /* tasks that get a row for their blocks */
    CROWDED = 120,     /* typical gaps in the horizon, beyond which bars become too thin */
    LONGEST_GAP = 5,   /* typical gaps, on an uneven scale */
    TIMES_PER_BAR = 5,
    SWITCH_COLOUR = 0x666666,
    LATE_COLOUR = 0xc00000,
};

typedef struct chart {
    const vr_drawing *drawing;
    vr_bars sides[2]; /* the heuristic's and the rival's, which may be empty */
    int cpus;
    bool blocks;
    double horizon;
    /* On an uneven scale, the times at which something happens and where each is drawn. */
    double *times, *places;
    size_t knots;
} chart;

/* Where the part of a bar that is past its deadline begins; its end if there is none. */
static double late_from(const vr_bar *bar) {
    return fmax(bar->begin, fmin(bar->due, bar->end));
}

static size_t list_times(const chart *picture, double *times) {
    size_t count = 1; /* time 0 */
    for (int side = 0; side < 2; side++)
        for (size_t i = 0; i < picture->sides[side].count; i++) {
            const vr_bar *one = &picture->sides[side].items[i];
            const double own[TIMES_PER_BAR] = {one->start, one->begin, late_from(one), one->end,
                                               one->done};
            memcpy(times + count, own, sizeof own);
            count += TIMES_PER_BAR;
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
    enum { MOST = 2 * TIMES_PER_BAR * FEW_BARS + 1 };
    const vr_bars *own = &picture->sides[0];
    double *times = vr_figure_array(drawing->figure, 2 * MOST, sizeof *times);
    if (!times || own->count == 0 || own->count > FEW_BARS || picture->sides[1].count > FEW_BARS)
        return;
    double lengths[FEW_BARS];
    for (size_t i = 0; i < own->count; i++)
        lengths[i] = own->items[i].end - own->items[i].begin;
    gsl_sort(lengths, 1, own->count);
    const double typical = lengths[(own->count - 1) / 2];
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
    vr_x_range(figure, 0, place_of(picture, picture->horizon));
    vr_say(figure, "set grid noytics\n");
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

static void draw_bar(const chart *picture, const vr_bar *one) {
    const vr_drawing *drawing = picture->drawing;
    vr_figure *figure = drawing->figure;
    const int task = one->job / drawing->stages;
    const double begin = place_of(picture, one->begin);
    const double end = place_of(picture, one->end);
    const double low = one->cpu - 0.38;
    const double high = one->cpu + one->width - 1 + 0.38;
    const unsigned colour = vr_task_colour(drawing, task);
    if (one->begin > one->start)
        vr_box(figure, place_of(picture, one->start), begin, one->cpu - 0.14, one->cpu + 0.14,
               SWITCH_COLOUR);
    vr_box(figure, begin, end, low, high, colour);
    if (one->due <= one->end)
        vr_box(figure, place_of(picture, late_from(one)), end, high - 0.16, high + 0.06,
               LATE_COLOUR);
    if (one->done > one->end && task < blocked_rows(picture))
        vr_box(figure, end, place_of(picture, one->done), picture->cpus + task - 0.2,
               picture->cpus + task + 0.2, one->due < one->done ? LATE_COLOUR : colour);
}

/* A slice that is not its job's last ends in an arrow, if there is room. */
static void name_bar(const chart *picture, const vr_bar *one) {
    const vr_drawing *drawing = picture->drawing;
    const double begin = place_of(picture, one->begin);
    const double end = place_of(picture, one->end);
    const double room = (end - begin) * pixels_per_unit(picture) / VR_LETTER_WIDTH;
    if (room < 1 || picture->cpus > 2 * NAMED_ROWS * one->width)
        return;
    const char *name = vr_task_name(drawing, one->job / drawing->stages);
    if (one->is_preempted && (double)strlen(name) + 2 <= room)
        name = vr_words(drawing->figure, "%s >", name);
    if ((double)strlen(name) <= room)
        vr_label(drawing->figure, (begin + end) / 2, one->cpu + (one->width - 1) / 2.0, name,
                 VR_INK);
}

static void draw_side(const chart *picture, const vr_bars *bars, vr_side side) {
    const vr_drawing *drawing = picture->drawing;
    vr_figure *figure = drawing->figure;
    const char *unit = drawing->view->x_label ? drawing->view->x_label : "time";
    const int height = (picture->cpus + blocked_rows(picture)) *
                       (figure->format == VR_TERMINAL ? TERMINAL_ROW_HEIGHT : ROW_HEIGHT);
    vr_begin_panel(figure,
                   (vr_panel){.title = vr_words(figure, "%s (ends at %.6g)",
                                                vr_side_heading(drawing, side), bars->finish),
                              .x_label = picture->knots
                                             ? vr_words(figure, "%s (long gaps shortened)", unit)
                                             : unit,
                              .height = height < TALLEST ? height : TALLEST});
    draw_time_axis(picture);
    name_rows(picture);
    vr_begin_boxes(figure);
    for (size_t i = 0; i < bars->count; i++)
        draw_bar(picture, &bars->items[i]);
    vr_end_data(figure);
    for (size_t i = 0; i < bars->count; i++)
        name_bar(picture, &bars->items[i]);
    vr_say(figure, "plot %s", vr_boxes(figure, bars->count <= OUTLINED));
    if (picture->sides[0].switches || picture->sides[1].switches)
        vr_box_key(figure, SWITCH_COLOUR, "switching (thin bars)");
    if (bars->misses)
        vr_box_key(figure, LATE_COLOUR, "past its deadline");
    vr_say(figure, "\n");
}

void vr_draw_gantt(const vr_drawing *drawing) {
    const vr_side sides[] = {VR_SIDE_HEURISTIC, VR_SIDE_RIVAL};
    chart picture = {.drawing = drawing};
    for (int i = 0; i < 2; i++) {
        vr_bars *bars = &picture.sides[i];
        if (!vr_collect_bars(&drawing->trace->record, sides[i], drawing->jobs, drawing->stages,
                             bars))
            drawing->figure->exhausted = true;
        picture.cpus = bars->cpus > picture.cpus ? bars->cpus : picture.cpus;
        picture.horizon = fmax(picture.horizon, bars->finish);
        picture.blocks = picture.blocks || bars->blocks;
    }
    if (picture.horizon <= 0)
        picture.horizon = 1;
    choose_scale(&picture);
    for (int i = 0; i < 2; i++) {
        if (picture.sides[i].count > 0)
            draw_side(&picture, &picture.sides[i], sides[i]);
    }
    free(picture.sides[0].items);
    free(picture.sides[1].items);
}
