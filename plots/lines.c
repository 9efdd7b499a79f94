/* Curves and stairs. */
#include "plots/step_values.h"

#include <math.h>
#include <string.h>

enum { CURVE_HEIGHT = 170, STRIP_HEIGHT = 34, MOST_STAIRS = 3 };

/* It includes 0, and is never empty. */
typedef struct range {
    double low, high;
    bool whole;
} range;

static range widen(range values, const vr_step_values *page) {
    for (const vr_track *one = page->tracks; one < page->tracks + page->count; one++)
        for (int step = 0; step < page->steps; step++)
            if (isfinite(one->values[step]))
                values = (range){fmin(values.low, one->values[step]),
                                 fmax(values.high, one->values[step]),
                                 values.whole && one->values[step] == floor(one->values[step])};
    return values;
}

/* Later lines are thinner, so that equal ones all stay in sight. */
static void draw_lines(const vr_step_values *page, range values, bool stairs) {
    vr_figure *figure = page->drawing->figure;
    const int rows = page->steps + stairs;
    vr_begin_step_values(page, vr_step_values_y_label(page), CURVE_HEIGHT, page->count, stairs);
    const double span = values.high - values.low;
    vr_say(figure, "set yrange [%.10g:%.10g]\n%s", values.low - span / 25, values.high + span / 16,
           values.whole && span <= 8 ? "set ytics 1\n" : "");
    vr_say(figure, "$steps%d << END\n", figure->panels);
    for (int row = 0; row < rows; row++) {
        vr_say(figure, "%.10g", page->x[row]);
        for (int i = 0; i < page->count; i++)
            vr_say(figure, " %.10g", page->tracks[i].values[row - (row == page->steps)]);
        vr_say(figure, "\n");
    }
    vr_end_data(figure);
    const char *style = stairs ? "steps" : page->steps <= VR_MARKED_STEPS ? "linespoints" : "lines";
    for (int i = 0; i < page->count; i++) {
        const int number = vr_track_colour(page, i);
        const double thinning = page->count > 1 ? (double)i / (page->count - 1) : 0.7;
        vr_say(figure, "%s $steps%d using 1:%d with %s lc rgb '#%06x' lw %.2f dt %d",
               i ? ", \\\n" : "plot", figure->panels, i + 2, style, vr_colour(number),
               1.6 + (stairs ? 2.2 : 1.6) * (1 - thinning), 1 + number / VR_COLOURS % 4);
        if (strcmp(style, "linespoints") == 0)
            vr_say(figure, " pt %d ps 0.55", 5 + 2 * (number % 5));
        vr_say(figure, " title %s", vr_key_text(figure, vr_track_name(page, i)));
    }
    vr_say(figure, "\n");
}

/* Draws the boxes of a strip, or else their values. */
static void fill_strip(const vr_step_values *page, int row, double high, bool texts) {
    vr_figure *figure = page->drawing->figure;
    const double letter = (page->x[page->steps] - page->x[0]) * VR_LETTER_WIDTH / VR_PANEL_WIDTH;
    for (int step = 0, next = 0; step < page->steps; step = next) {
        next = vr_next_change(page, row, step);
        const double value = page->tracks[row].values[step];
        const double width = page->x[next] - page->x[step];
        if (!(value > 0 && width > 0))
            continue;
        const char *text = texts ? vr_words(figure, "%.4g", value) : NULL;
        if (!text)
            vr_box(figure, page->x[step], page->x[next], row + 0.5 - 0.88 * value / high, row + 0.5,
                   vr_tint(vr_colour(vr_track_colour(page, row) % (VR_COLOURS - 1))));
        else if (width > letter * (double)(strlen(text) + 1))
            vr_label(figure, page->x[step] + width / 2, row + 0.2, text, VR_INK);
    }
}

/* Many stairs would hide each other, so each gets a strip, all on one scale. */
static void draw_strips(const vr_step_values *page, range values) {
    vr_figure *figure = page->drawing->figure;
    vr_begin_step_values(page, NULL, page->count * STRIP_HEIGHT, 0, true);
    vr_name_tracks(page);
    vr_say(figure, "set label %s at graph 1.03, graph 1 offset 0,-0.6 tc rgb '#555555'\n",
           vr_key_text(figure, vr_words(figure, "%s: 0 to %.4g", vr_step_values_y_label(page),
                                        values.high)));
    vr_begin_boxes(figure);
    for (int row = 0; row < page->count; row++)
        fill_strip(page, row, values.high, false);
    vr_end_data(figure);
    for (int row = 0; page->count * STRIP_HEIGHT <= 3 * VR_TALLEST_PANEL / 2 && row < page->count;
         row++) {
        fill_strip(page, row, values.high, true);
        vr_rule(figure, row + 0.5);
    }
    vr_say(figure, "plot %s\n", vr_boxes(figure, false));
}

void vr_draw_lines(const vr_step_values *page, bool stairs) {
    const vr_step_values *twin = page->twin ? page->twin : page;
    range values = widen(widen((range){0, 0, true}, page), twin);
    values.high += values.high == values.low;
    if (stairs && (page->count > MOST_STAIRS || twin->count > MOST_STAIRS) && values.low == 0)
        draw_strips(page, values);
    else
        draw_lines(page, values, stairs);
}
