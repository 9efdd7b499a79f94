#include "plots/chart.h"

#include <math.h>
#include <string.h>

enum {
    HEIGHT = 300,
    ROW_HEIGHT = 30,
    MOST_TEXTS = 14,  /* marks, up to which exact values are written out */
    MOST_ARROWS = 40, /* marks of a tuning, up to which bounds have arrows */
    MOST_TICKS = 40,  /* columns, beyond which gnuplot picks round numbers for the axis */
    MOST_HALVINGS = 12,
    UNEVEN = 30, /* the span over the smallest gap, beyond which columns are spaced evenly */
};

typedef struct canvas {
    vr_figure *figure;
    const vr_chart *chart;
    bool even;
    double left, right, low, high;
    bool has_exact, has_interval, has_unbounded, has_samples, has_published;
} canvas;

static double x_of(const canvas *page, int column) {
    return page->even ? column : page->chart->positions[column];
}

static bool is_exact(const vr_mark *mark) {
    return isfinite(mark->lower) && mark->lower == mark->upper;
}

static bool is_unbounded(const vr_mark *mark) {
    return isinf(mark->lower) && mark->lower == mark->upper;
}

/* Values such as 0.01, 0.1, 1, 10 would pile up at the left. */
static bool needs_even_spacing(const vr_chart *chart) {
    if (!chart->positions || chart->verdicts || chart->column_count == 1)
        return true;
    const double span = chart->positions[chart->column_count - 1] - chart->positions[0];
    double smallest = span;
    for (int i = 1; i < chart->column_count; i++)
        smallest = fmin(smallest, chart->positions[i] - chart->positions[i - 1]);
    return !(span < fmax(UNEVEN, 2 * chart->column_count) * smallest);
}

/* A few hopeless candidates would flatten the rest, so the axis ends where nine in ten have been
 * shown. It leaves room for the winner's label. */
static void close_in_on_winner(canvas *page) {
    const vr_chart *chart = page->chart;
    double *far = chart->least ? &page->low : &page->high;
    double *near = chart->least ? &page->high : &page->low;
    for (int halving = 0; halving < MOST_HALVINGS; halving++) {
        const double middle = (*far + *near) / 2;
        size_t bounded = 0;
        size_t beyond = 0;
        for (const vr_mark *mark = chart->marks; mark < chart->marks + chart->mark_count; mark++) {
            const double value = chart->least ? mark->upper : mark->lower;
            bounded += isfinite(value) != 0;
            beyond += isfinite(value) && (chart->least ? value < middle : value > middle);
        }
        if (beyond > bounded / 10 || chart->mark_count <= MOST_ARROWS)
            break;
        *far = middle;
    }
    *near -= (*far - *near) / 12;
}

static void measure_ranges(canvas *page) {
    const vr_chart *chart = page->chart;
    page->low = INFINITY;
    page->high = -INFINITY;
    for (const vr_mark *mark = chart->marks; mark < chart->marks + chart->mark_count; mark++) {
        const double values[] = {mark->lower, mark->upper,   mark->median,
                                 mark->p99,   mark->extreme, mark->published};
        for (size_t i = 0; i < sizeof values / sizeof *values; i++)
            if (isfinite(values[i])) {
                page->low = fmin(page->low, values[i]);
                page->high = fmax(page->high, values[i]);
            }
        page->has_exact |= is_exact(mark);
        page->has_unbounded |= is_unbounded(mark);
        page->has_interval |= !is_exact(mark) && (isfinite(mark->lower) || isfinite(mark->upper));
        page->has_samples |= isfinite(mark->median);
        page->has_published |= isfinite(mark->published);
    }
    if (page->low > page->high)
        page->low = page->high = 1;
    if (chart->tuning)
        close_in_on_winner(page);
    const double span = fmax(page->high - page->low, fmax(fabs(page->high), 1e-6) / 5);
    const double open = page->has_interval || page->has_unbounded ? 0.12 : 0;
    page->low -= span * (0.09 + (chart->least ? open : 0));
    page->high += span * (0.1 + (chart->least ? 0 : open));
}

static void draw_x_axis(canvas *page) {
    const vr_chart *chart = page->chart;
    const double first = x_of(page, 0);
    const double last = x_of(page, chart->column_count - 1);
    const double margin = chart->verdicts || last == first ? 0.5 : (last - first) / 14;
    page->left = first - margin;
    page->right = last + margin;
    vr_say(page->figure, "set xrange [%.10g:%.10g]\n", page->left, page->right);
    if (!page->even && chart->column_count > MOST_TICKS)
        return;
    double free_from = -INFINITY;
    for (int i = 0; i < chart->column_count; i++) {
        const double at = x_of(page, i) * VR_PANEL_WIDTH / (page->right - page->left);
        const double half = fmin((double)strlen(chart->columns[i]) + 1, 16) * VR_LETTER_WIDTH / 2;
        if (at - half < free_from)
            continue;
        vr_tick(page->figure, 'x', i == 0, x_of(page, i), chart->columns[i]);
        free_from = at + half;
    }
}

/* Curves' intervals stand side by side. */
static double nudged(const canvas *page, const vr_mark *mark) {
    const int count = page->chart->curve_count;
    return x_of(page, mark->column) +
           (mark->curve - (count - 1) / 2.0) * (page->right - page->left) / fmax(130, 25 * count);
}

static void draw_interval(const canvas *page, const vr_mark *mark) {
    vr_figure *figure = page->figure;
    const double x = nudged(page, mark);
    const unsigned colour = vr_colour(mark->curve);
    const double reach = (page->high - page->low) / 9;
    const double edge = page->chart->least ? page->low + reach / 4 : page->high - reach / 4;
    if (is_unbounded(mark)) {
        vr_label(figure, x, edge, figure->format == VR_TERMINAL ? "inf" : "\u221e", colour);
    } else if (isfinite(mark->lower) && isfinite(mark->upper)) {
        vr_say(figure,
               "set arrow from %.10g,%.10g to %.10g,%.10g heads size screen 0.005,90 front lw 1.5 "
               "lc rgb '#%06x'\n",
               x, mark->lower, x, mark->upper, colour);
    } else if (isfinite(mark->lower) || isfinite(mark->upper)) {
        const double from = isfinite(mark->lower) ? mark->lower : mark->upper;
        vr_say(figure,
               "set arrow from %.10g,%.10g rto 0,%.10g filled size screen 0.009,22 fixed front "
               "lw 1.5 lc rgb '#%06x'\n",
               x, from, isfinite(mark->lower) ? reach : -reach, colour);
    } else {
        vr_label(figure, x, edge, strcmp(mark->verdict, "vacuous") == 0 ? "vacuous" : "?", colour);
    }
}

/* Only a column's highest and lowest values have room for a text: above and below. */
static void write_value(const canvas *page, const vr_mark *mark) {
    const vr_chart *chart = page->chart;
    bool highest = true;
    bool lowest = true;
    for (const vr_mark *other = chart->marks; other < chart->marks + chart->mark_count; other++) {
        if (other->column != mark->column || !is_exact(other))
            continue;
        if (other < mark && other->lower == mark->lower)
            return;
        highest = highest && other->lower <= mark->lower;
        lowest = lowest && other->lower >= mark->lower;
    }
    if (highest || lowest)
        vr_say(page->figure, "set label %s at %.10g,%.10g center offset %s front\n",
               vr_quote(page->figure, mark->text, 12), x_of(page, mark->column), mark->lower,
               highest ? "-1,0.8" : "1.5,-0.8");
}

/* Only the first of several that tie is named. */
static void mark_winner(const canvas *page, const vr_mark *mark) {
    vr_figure *figure = page->figure;
    const vr_mark *first = page->chart->marks;
    while (!first->best)
        first++;
    if (!is_exact(mark)) {
        draw_interval(page, mark);
        return;
    }
    const char *text =
        mark == first ? vr_words(figure, "best: %s", mark->text ? mark->text : "") : "";
    vr_say(figure,
           "set label %s at %.10g,%.10g center offset 0,%s point pt %s ps 2 lw 2 lc rgb '#%06x' "
           "front\n",
           vr_quote(figure, text, 24), x_of(page, mark->column), mark->lower,
           page->chart->least ? "1.1" : "-1.1", figure->format == VR_TERMINAL ? "'*'" : "6",
           vr_colour(3));
}

static void write_data(const canvas *page) {
    const vr_chart *chart = page->chart;
    vr_figure *figure = page->figure;
    const vr_mark *const end = chart->marks + chart->mark_count;
    for (const vr_mark *mark = chart->marks; mark < end; mark++) {
        if (mark == chart->marks || mark[-1].curve != mark->curve)
            vr_say(figure,
                   "# x, exact, interval's x, found, median, p99, extreme, published\n"
                   "$curve%d << END\n",
                   mark->curve);
        const double found = chart->least ? mark->upper : mark->lower;
        vr_say(figure, "%.10g %.10g %.10g %.10g %.10g %.10g %.10g %.10g\n",
               x_of(page, mark->column), is_exact(mark) ? mark->lower : NAN, nudged(page, mark),
               !is_exact(mark) && isfinite(found) ? found : NAN, mark->median, mark->p99,
               mark->extreme, mark->published);
        if (mark + 1 == end || mark[1].curve != mark->curve)
            vr_end_data(figure);
    }
    for (const vr_mark *mark = chart->marks; mark < end; mark++)
        if (mark->best)
            mark_winner(page, mark);
        else if (chart->tuning && chart->mark_count > MOST_ARROWS && !is_unbounded(mark))
            continue;
        else if (strcmp(mark->verdict, "infeasible") == 0)
            vr_label(figure, nudged(page, mark), page->low + (page->high - page->low) / 30, "x",
                     VR_GREY);
        else if (!is_exact(mark))
            draw_interval(page, mark);
        else if (mark->text && chart->mark_count <= MOST_TEXTS && !page->has_published)
            write_value(page, mark);
}

static void plot_curve_in_letters(const canvas *page, const char *data, int curve) {
    const char *name = page->chart->curves[curve];
    if (page->has_samples)
        vr_say(page->figure, "%s 1:5 with points pt 'm' notitle%s 1:7 with points pt 'x' notitle",
               data, data);
    if (page->chart->tuning)
        vr_say(page->figure, "%s 3:4 with points pt '.' notitle", data);
    vr_say(page->figure, "%s 1:2 with linespoints lt %d pt '%c' title %s", data, curve + 1,
           'A' + curve % ('Z' - 'A' + 1),
           vr_key_text(page->figure, *name ? name : "exact worst case"));
}

static void plot_curve(const canvas *page, int curve) {
    vr_figure *figure = page->figure;
    const char *data = vr_words(figure, ", \\\n $curve%d using", curve);
    const char *colour = vr_words(figure, "lc rgb '#%06x'", vr_colour(curve));
    const char *name = page->chart->curves[curve];
    const int shape =
        2 * ((curve + 1) % 5); /* gnuplot's open shapes start at 4, filled ones at 5 */
    if (figure->format == VR_TERMINAL) {
        plot_curve_in_letters(page, data, curve);
        return;
    }
    if (page->has_samples)
        vr_say(figure,
               "%s 1:5:7 with filledcurves fs transparent solid 0.14 noborder %s notitle"
               "%s 1:5 with linespoints dt (7,5) lw 1.5 pt 7 ps 0.25 %s notitle"
               "%s 1:6 with linespoints dt 3 lw 1.5 pt 7 ps 0.25 %s notitle",
               data, colour, data, colour, data, colour);
    if (page->has_published)
        vr_say(figure, "%s 1:8 with linespoints dt (3,4) lw 1.4 pt 2 ps 1.1 %s notitle", data,
               colour);
    if (page->has_interval)
        vr_say(figure, "%s 3:4 with points pt %d ps %s %s notitle", data, 4 + shape,
               page->chart->mark_count > MOST_ARROWS && page->chart->tuning ? "0.3" : "0.9 lw 1.5",
               colour);
    vr_say(figure, "%s 1:2 with linespoints lw 2 pt %d ps 0.8 %s title %s", data, 5 + shape, colour,
           vr_key_text(figure, curve >= VR_MOST_KEYS ? ""
                               : *name               ? name
                                                     : "exact worst case"));
}

static void explain(const canvas *page, bool shown, const char *style, const char *text) {
    if (shown)
        vr_say(page->figure, ", \\\n keyentry with %s lc rgb '#%06x' title '%s'", style, VR_GREY,
               text);
}

static void draw_curves(canvas *page) {
    const vr_chart *chart = page->chart;
    vr_figure *figure = page->figure;
    const char *x_label = chart->x_label;
    if (page->even && chart->positions && chart->column_count > 1)
        x_label = vr_words(figure, "%s (values evenly spaced)", x_label);
    measure_ranges(page);
    const int keys = (chart->curve_count < VR_MOST_KEYS ? chart->curve_count : VR_MOST_KEYS) + 6;
    vr_begin_panel(figure, (vr_panel){NULL, x_label, chart->y_label, HEIGHT, keys});
    draw_x_axis(page);
    vr_say(figure, "set yrange [%.10g:%.10g]\n", page->low, page->high);
    write_data(page);
    vr_say(figure, "plot NaN notitle");
    for (int curve = 0; curve < chart->curve_count; curve++)
        plot_curve(page, curve);
    const bool letters = figure->format == VR_TERMINAL;
    const bool band = page->has_samples && !letters;
    explain(page, page->has_samples && letters, "points pt 'x'", "worst simulated");
    explain(page, page->has_samples && letters, "points pt 'm'", "simulated median");
    explain(page, page->has_exact && *chart->curves[0] && !letters, "lines lw 2",
            "exact worst case");
    explain(page, page->has_interval && !letters, "points pt 6 lw 1.5",
            chart->tuning ? "at least this bad" : "worst found; not proved");
    explain(page, page->has_published, "linespoints dt (3,4) lw 1.4 pt 2 ps 1.1", "the paper");
    explain(page, band, "boxes fs transparent solid 0.25 noborder",
            chart->least ? "simulated: median to min" : "simulated: median to max");
    explain(page, band, "lines dt 3 lw 1.5", "simulated p99");
    explain(page, band, "lines dt (7,5) lw 1.5", "simulated median");
    vr_say(figure, "\n");
}

static void draw_verdicts(canvas *page) {
    static const char *const verdicts[] = {"proved", "violated", "vacuous", "unknown"};
    const unsigned colours[] = {vr_tint(vr_colour(0)), vr_tint(vr_colour(3)), vr_tint(vr_colour(4)),
                                0xdddddd};
    enum { OTHER = 3, MOST_WORDS = 9, TALLEST = 900 };
    const vr_chart *chart = page->chart;
    vr_figure *figure = page->figure;
    const int height = (int)fmin(chart->curve_count * (double)ROW_HEIGHT, TALLEST);
    const bool worded = chart->column_count <= MOST_WORDS;
    vr_begin_panel(figure, (vr_panel){NULL, chart->x_label, NULL, height, 0});
    draw_x_axis(page);
    vr_say(figure, "unset grid\nunset ytics\nset yrange [%g:-0.5]\n", chart->curve_count - 0.5);
    for (int curve = 0; curve < chart->curve_count; curve++)
        vr_say(figure, "set label %s at graph 1.02, first %d\n",
               vr_quote(figure, chart->curves[curve], 27), curve);
    const vr_mark *const end = chart->marks + chart->mark_count;
    vr_begin_boxes(figure);
    for (const vr_mark *mark = chart->marks; mark < end; mark++) {
        int kind = 0;
        while (kind < OTHER && strcmp(verdicts[kind], mark->verdict) != 0)
            kind++;
        vr_box(figure, mark->column - 0.47, mark->column + 0.47, mark->curve - 0.42,
               mark->curve + 0.42, colours[kind]);
    }
    vr_end_data(figure);
    for (const vr_mark *mark = chart->marks; mark < end; mark++)
        if (mark->best || !chart->tuning || chart->column_count <= MOST_ARROWS)
            vr_label(figure, mark->column, mark->curve,
                     worded       ? mark->verdict
                     : mark->best ? "*"
                                  : vr_words(figure, "%.2s", mark->verdict),
                     VR_INK);
    vr_say(figure, "plot %s\n", vr_boxes(figure, false));
}

void vr_draw_chart(vr_figure *figure, const vr_chart *chart) {
    canvas page = {.figure = figure, .chart = chart, .even = needs_even_spacing(chart)};
    (chart->verdicts ? draw_verdicts : draw_curves)(&page);
}
