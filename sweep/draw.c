/* Arranges a sweep's rows as a chart: one parameter along x, and a curve for each rest. */
#include "sweep/results.h"

#include "plots/chart.h"
#include "shared/util/rational.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_FACTORS = 64, MOST_VALUES = 2000, MOST_CURVES = 200, LONGEST_Y_LABEL = 50 };
enum { MOST_TUNING_CURVES = 6 };

typedef struct value {
    const char *text;
    double number; /* NAN for a word */
} value;

/* Something in which rows can differ: the model, the query, the options or a parameter. */
typedef struct factor {
    const char *name; /* NULL unless it is a parameter */
    value *values;
    int count;
    bool numeric;
} factor;

enum { MODEL, QUERY, OPTIONS, FIRST_PARAMETER };

typedef struct plan {
    vr_figure *figure;
    const vr_sweep_table *table;
    factor factors[MOST_FACTORS];
    int count;
    const factor *x;
    bool sliced;         /* a tuning with too many curves has only one, which goes through */
    const vr_row *pivot; /* its winner, or else its most promising row */
} plan;

static bool is_best(const vr_row *row) {
    return strcasecmp(row->tuning, VR_BEST) == 0;
}

static const char *value_in(const plan *layout, const factor *which, const vr_row *row) {
    for (int i = 0; which->name && i < row->setting_count; i++)
        if (strcmp(row->settings[i].name, which->name) == 0)
            return row->settings[i].text;
    const long place = which - layout->factors;
    return place == MODEL     ? row->model
           : place == QUERY   ? row->query
           : place == OPTIONS ? row->options
                              : "default";
}

static int position_of(const factor *which, const char *text) {
    int position = 0;
    while (position < which->count && strcmp(which->values[position].text, text) != 0)
        position++;
    return position;
}

static bool find_parameters(plan *layout, vr_error *error) {
    const vr_sweep_table *table = layout->table;
    for (const vr_row *row = table->rows; row < table->rows + table->count; row++)
        for (int i = 0; i < row->setting_count; i++) {
            int known = FIRST_PARAMETER;
            while (known < layout->count &&
                   strcmp(layout->factors[known].name, row->settings[i].name) != 0)
                known++;
            if (known == MOST_FACTORS)
                return vr_fail(error, VR_BAD_INPUT, "there are too many parameters to draw");
            if (known == layout->count)
                layout->factors[layout->count++].name = row->settings[i].name;
        }
    return true;
}

/* Numbers ascend, and words such as `inf` follow in the order met. */
static void insert_value(factor *which, const char *text, mpq_ptr scratch) {
    vr_error ignored;
    value next = {text,
                  vr_rational_parse(scratch, text, &ignored) ? vr_rational_double(scratch) : NAN};
    int at = which->count++;
    for (; at > 0 && !isnan(next.number) && !(which->values[at - 1].number <= next.number); at--)
        which->values[at] = which->values[at - 1];
    which->values[at] = next;
    which->numeric = (which->numeric || which->count == 1) && isfinite(next.number);
}

static bool find_values(const plan *layout, factor *which, vr_error *error) {
    const vr_sweep_table *table = layout->table;
    which->values = vr_figure_array(layout->figure, MOST_VALUES, sizeof(value));
    if (!which->values)
        return vr_out_of_memory(error);
    mpq_t scratch;
    mpq_init(scratch);
    for (size_t i = 0; i < table->count && which->count <= MOST_VALUES; i++) {
        const char *text = value_in(layout, which, &table->rows[i]);
        if (position_of(which, text) == which->count)
            insert_value(which, text, scratch);
    }
    mpq_clear(scratch);
    return which->count <= MOST_VALUES ||
           vr_fail(error, VR_BAD_INPUT, "a parameter has more than %d values to draw", MOST_VALUES);
}

static int merit(const factor *which) {
    return which->count + (which->count > 1 && !isnan(which->values[0].number) ? MOST_VALUES : 0);
}

static bool choose_x(plan *layout, const char *name, vr_error *error) {
    vr_speller speller = {.typed = name ? name : ""};
    layout->x = name ? NULL : &layout->factors[QUERY];
    for (const factor *one = layout->factors + FIRST_PARAMETER;
         one < layout->factors + layout->count; one++) {
        vr_speller_offer(&speller, one->name);
        if (name ? strcmp(name, one->name) == 0 : merit(one) >= merit(layout->x))
            layout->x = one;
    }
    return layout->x || vr_fail(error, VR_BAD_INPUT, "the sweep does not set '%.60s'%s", name,
                                vr_suggestion(&speller));
}

/* 1/100 reads better as 0.01 on an axis. */
static const char *shown(vr_figure *figure, const value *one) {
    const double scaled = one->number * 1e4;
    return fabs(scaled - round(scaled)) < 1e-7 && fabs(one->number) >= 1e-4
               ? vr_words(figure, "%.10g", one->number)
               : one->text;
}

/* The row's values of the factors that vary, or else of those that do not. */
static const char *describe(const plan *layout, const vr_row *row, bool varying) {
    const char *text = "";
    for (int i = varying ? MODEL : OPTIONS; i < layout->count; i++) {
        const factor *one = &layout->factors[i];
        const value *own = &one->values[position_of(one, value_in(layout, one, row))];
        if (one != layout->x && (one->count > 1) == varying && (*own->text || one->name))
            text = vr_words(layout->figure, "%s%s%s%s%s", text, *text ? " " : "",
                            one->name ? one->name : "", one->name ? "=" : "",
                            shown(layout->figure, own));
    }
    return text;
}

static int by_curve_and_column(const void *left, const void *right) {
    const vr_mark *a = left;
    const vr_mark *b = right;
    return a->curve != b->curve ? a->curve - b->curve : a->column - b->column;
}

static bool add_mark(const plan *layout, vr_chart *chart, const vr_row *row, vr_error *error) {
    const char *name = describe(layout, row, true);
    const bool infeasible = strcasecmp(row->tuning, VR_INFEASIBLE) == 0;
    int curve = 0;
    while (curve < chart->curve_count && strcmp(chart->curves[curve], name) != 0)
        curve++;
    if (curve == MOST_CURVES)
        return vr_fail(error, VR_BAD_INPUT, "there are more than %d curves to draw", MOST_CURVES);
    if (curve == chart->curve_count)
        chart->curves[chart->curve_count++] = name;
    chart->marks[chart->mark_count++] =
        (vr_mark){.curve = curve,
                  .column = position_of(layout->x, value_in(layout, layout->x, row)),
                  .verdict = infeasible ? VR_INFEASIBLE : row->verdict,
                  .text = *row->worst ? row->worst : NULL,
                  .lower = infeasible ? NAN : row->lower,
                  .upper = infeasible ? NAN : row->upper,
                  .median = row->median,
                  .p99 = row->p99,
                  .extreme = row->least ? row->min : row->max,
                  .published = row->published,
                  .best = is_best(row)};
    return true;
}

/* Less is better. A bound is as good as its row could be, and one without a bound comes last. */
static double demerit(const vr_row *row, bool verdicts) {
    const double bound = row->least ? -row->upper : row->lower;
    if (is_best(row))
        return -INFINITY;
    if (strcasecmp(row->tuning, VR_INFEASIBLE) == 0)
        return INFINITY;
    if (verdicts)
        return strcasecmp(row->tuning, VR_OPEN_ROW) == 0 ? 0 : 1;
    return isnan(bound) ? DBL_MAX : bound;
}

static const vr_row *find_pivot(const vr_sweep_table *table, bool verdicts) {
    const vr_row *pivot = table->rows;
    for (const vr_row *row = table->rows; row < table->rows + table->count; row++)
        pivot = demerit(row, verdicts) < demerit(pivot, verdicts) ? row : pivot;
    return pivot;
}

static bool is_drawn(const plan *layout, const vr_row *row) {
    for (int i = 0; layout->sliced && i < layout->count; i++) {
        const factor *one = &layout->factors[i];
        if (one != layout->x &&
            strcmp(value_in(layout, one, row), value_in(layout, one, layout->pivot)) != 0)
            return false;
    }
    return true;
}

static bool needs_slice(const plan *layout) {
    double curves = 1;
    for (const factor *one = layout->factors; one < layout->factors + layout->count; one++)
        curves *= one == layout->x ? 1 : one->count;
    return *layout->table->rows->tuning && curves > MOST_TUNING_CURVES;
}

/* What a tuning's figure leaves unsaid: the winner's other parameters. */
static const char *subtitle(const plan *layout) {
    const vr_row *row = layout->pivot;
    if (!is_best(row))
        return describe(layout, layout->table->rows, false);
    return vr_words(layout->figure, "best: %s%s%s", row->point, *row->options ? "; " : "",
                    row->options);
}

static bool wants_verdicts(const vr_sweep_table *table) {
    bool has_numbers = false;
    for (const vr_row *row = table->rows; row < table->rows + table->count; row++) {
        if (strcmp(row->verdict, "proved") == 0 || strcmp(row->verdict, "violated") == 0)
            return true;
        has_numbers |= !isnan(row->lower) || !isnan(row->upper) || !isnan(row->published);
    }
    return !has_numbers;
}

static bool draw(const plan *layout, vr_error *error) {
    vr_figure *figure = layout->figure;
    const vr_row *first = layout->table->rows;
    const factor *x = layout->x;
    const bool one_query = layout->factors[QUERY].count == 1;
    const bool explained = *first->meaning && strlen(first->meaning) <= LONGEST_Y_LABEL;
    vr_chart chart = {
        .x_label = x->name ? x->name : "query",
        .y_label = one_query && explained
                       ? first->meaning
                       : vr_words(figure, "%s (%s is worse)", one_query ? first->query : "answer",
                                  first->least ? "lower" : "higher"),
        .curves = vr_figure_array(figure, MOST_CURVES, sizeof(char *)),
        .columns = vr_figure_array(figure, (size_t)x->count, sizeof(char *)),
        .positions = x->numeric ? vr_figure_array(figure, (size_t)x->count, sizeof(double)) : NULL,
        .column_count = x->count,
        .marks = vr_figure_array(figure, layout->table->count, sizeof(vr_mark)),
        .least = first->least,
        .verdicts = wants_verdicts(layout->table),
        .tuning = *first->tuning != '\0'};
    if (!chart.curves || !chart.columns || !chart.marks)
        return vr_out_of_memory(error);
    for (int i = 0; i < x->count; i++) {
        chart.columns[i] = shown(figure, &x->values[i]);
        if (chart.positions)
            chart.positions[i] = x->values[i].number;
    }
    for (size_t i = 0; i < layout->table->count; i++)
        if (is_drawn(layout, &first[i]) && !add_mark(layout, &chart, &first[i], error))
            return false;
    qsort(chart.marks, chart.mark_count, sizeof *chart.marks, by_curve_and_column);
    vr_heading(figure,
               vr_words(figure, "%s%s%s",
                        layout->factors[MODEL].count == 1 ? first->model : "Sweeps",
                        one_query ? ", " : "", one_query ? first->query : ""),
               subtitle(layout));
    vr_draw_chart(figure, &chart);
    return true;
}

bool vr_draw_sweep(vr_figure *figure, const vr_sweep_table *table, const char *x, vr_error *error) {
    if (table->count == 0)
        return vr_fail(error, VR_BAD_INPUT, "the sweep has no finished points");
    plan layout = {.figure = figure, .table = table, .count = FIRST_PARAMETER};
    bool ok = find_parameters(&layout, error);
    for (int i = 0; ok && i < layout.count; i++)
        ok = find_values(&layout, &layout.factors[i], error);
    if (!ok || !choose_x(&layout, x, error))
        return false;
    layout.sliced = needs_slice(&layout);
    layout.pivot = find_pivot(table, wants_verdicts(table));
    return draw(&layout, error);
}
