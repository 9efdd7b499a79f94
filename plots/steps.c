/* Values from step to step: curves, stairs, lanes and phases. */
#include "plots/drawing.h"

#include "shared/rational.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    CURVE_HEIGHT = 190,
    ROW_HEIGHT = 26,
    SLOT_HEIGHT = 17,
    TALLEST = 520,
    MOST_TRACKS = 256,
    MOST_LANES = 64,
    MOST_CELLS = 1 << 24,
    MARKED_STEPS = 30, /* up to which each step is marked */
};

/* One series at one index: a value for each step, NAN where there is none. */
typedef struct track {
    const vr_entry *first;
    double *values;
} track;

typedef struct sheet {
    const vr_drawing *drawing;
    vr_side side;
    int steps;
    double *x; /* one more than the steps: where the last one ends */
    track tracks[MOST_TRACKS];
    int count;
    bool cut; /* there were more */
} sheet;

static bool is_named(const vr_entry *entry, vr_side side, const char *name, size_t length) {
    return entry->place.side == side && entry->place.step >= 0 &&
           strlen(entry->place.name) == length && memcmp(entry->place.name, name, length) == 0;
}

static double *new_values(const sheet *page) {
    double *values = vr_figure_array(page->drawing->figure, (size_t)page->steps, sizeof *values);
    for (int step = 0; values && step < page->steps; step++)
        values[step] = NAN;
    return values;
}

static track *track_for(sheet *page, int from, const vr_entry *entry) {
    for (track *one = page->tracks + from; one < page->tracks + page->count; one++)
        if (memcmp(one->first->place.index, entry->place.index, sizeof entry->place.index) == 0)
            return one;
    const bool full = page->count == MOST_TRACKS || (long)page->count * page->steps > MOST_CELLS;
    double *values = full ? NULL : new_values(page);
    page->cut = page->cut || full;
    if (!values)
        return NULL;
    page->tracks[page->count] = (track){entry, values};
    return &page->tracks[page->count++];
}

static int by_index(const void *left, const void *right) {
    const int *a = ((const track *)left)->first->place.index;
    const int *b = ((const track *)right)->first->place.index;
    for (int i = 0; i < VR_MAX_INDICES; i++)
        if (a[i] != b[i])
            return a[i] < b[i] ? -1 : 1;
    return 0;
}

static bool add_tracks(sheet *page, vr_side side, const char *name, size_t length) {
    const vr_record *record = &page->drawing->trace->record;
    const int from = page->count;
    for (const vr_entry *entry = record->entries; entry < record->entries + record->count;
         entry++) {
        const bool wanted = is_named(entry, side, name, length) && entry->place.step < page->steps;
        track *one = wanted ? track_for(page, from, entry) : NULL;
        if (one)
            one->values[entry->place.step] = vr_rational_double(entry->value);
    }
    qsort(page->tracks + from, (size_t)(page->count - from), sizeof(track), by_index);
    return page->count > from;
}

static void find_times(sheet *page) {
    const char *name = page->drawing->view->time;
    const bool timed = name && (add_tracks(page, page->side, name, strlen(name)) ||
                                add_tracks(page, VR_SIDE_WORKLOAD, name, strlen(name)));
    for (int step = 0; step < page->steps; step++) {
        const double time = timed ? page->tracks[0].values[step] : step;
        page->x[step] = isfinite(time) ? time : step ? page->x[step - 1] : 0;
    }
    const double span = page->x[page->steps - 1] - page->x[0];
    page->x[page->steps] = page->x[page->steps - 1] + (span > 0 ? span / (page->steps - 1) : 1);
    page->count = 0;
}

/* False if the side has nothing of its own to show. */
static bool collect(sheet *page) {
    const vr_record *record = &page->drawing->trace->record;
    for (size_t i = 0; i < record->count; i++) {
        const vr_place *place = &record->entries[i].place;
        if (place->side == page->side && place->step >= page->steps &&
            (size_t)place->step < record->count)
            page->steps = place->step + 1;
    }
    page->x = vr_figure_array(page->drawing->figure, (size_t)page->steps + 1, sizeof *page->x);
    if (!page->x || page->steps == 0)
        return false;
    find_times(page);
    bool own = false;
    for (const char *name = page->drawing->view->series; name && *name;) {
        const size_t length = strcspn(name, " ");
        if (add_tracks(page, page->side, name, length))
            own = true;
        else
            add_tracks(page, VR_SIDE_WORKLOAD, name, length);
        name += length + (name[length] == ' ');
    }
    return own || (page->count > 0 && page->side == VR_SIDE_HEURISTIC);
}

/* "queue 2" for length[queue] at 2, with the series' name first if `whole`. */
static const char *track_name(const sheet *page, const track *one, bool whole) {
    vr_figure *figure = page->drawing->figure;
    const vr_place *place = &one->first->place;
    const char *name = whole || place->index[0] == VR_NONE ? place->name : "";
    const char *bracket = strchr(one->first->pattern, '[');
    for (int i = 0; i < VR_MAX_INDICES && place->index[i] != VR_NONE; i++) {
        const int length = bracket ? (int)strcspn(bracket + 1, "]") : 0;
        name = vr_words(figure, "%s%s%.*s %d", name, *name ? (i ? " " : ", ") : "", length,
                        bracket ? bracket + 1 : "", place->index[i]);
        bracket = bracket ? strchr(bracket + 1, '[') : NULL;
    }
    return name;
}

static void begin(const sheet *page, const char *y_label, int height, int keys, double end) {
    const vr_view *view = page->drawing->view;
    vr_figure *figure = page->drawing->figure;
    const char *title = vr_side_heading(page->drawing, page->side);
    const char *x_label = view->x_label ? view->x_label : view->time ? view->time : "step";
    if (page->cut)
        title = vr_words(figure, "%s (the first %d)", title, page->count);
    vr_begin_panel(figure, (vr_panel){title, x_label, y_label, height < TALLEST ? height : TALLEST,
                                      keys <= VR_MOST_KEYS ? keys : 0});
    vr_say(figure, "set xrange [%.10g:%.10g]\n", page->x[0],
           end > page->x[0] ? end : page->x[0] + 1);
    if (!view->time && page->steps <= MARKED_STEPS)
        vr_say(figure, "set xtics 1\n");
    if (keys > VR_MOST_KEYS)
        vr_say(figure, "unset key\n");
}

static void fit_values(const sheet *page) {
    double low = 0;
    double high = 0;
    bool whole = true;
    for (const track *one = page->tracks; one < page->tracks + page->count; one++)
        for (int step = 0; step < page->steps; step++)
            if (isfinite(one->values[step])) {
                low = fmin(low, one->values[step]);
                high = fmax(high, one->values[step]);
                whole = whole && one->values[step] == floor(one->values[step]);
            }
    const double span = high > low ? high - low : 1;
    vr_say(page->drawing->figure, "set yrange [%.10g:%.10g]\n%s", low - span / 25,
           low + span * 1.06, whole && span <= 8 ? "set ytics 1\n" : "");
}

/* Later lines are thinner, so that equal ones all stay in sight. */
static void draw_lines(const sheet *page, bool stairs) {
    const vr_view *view = page->drawing->view;
    vr_figure *figure = page->drawing->figure;
    const int rows = page->steps + stairs;
    const bool several = strchr(view->series, ' ') != NULL;
    begin(page, view->y_label ? view->y_label : view->series, CURVE_HEIGHT, page->count,
          page->x[rows - 1]);
    fit_values(page);
    vr_say(figure, "$steps%d << END\n", figure->panels);
    for (int row = 0; row < rows; row++) {
        vr_say(figure, "%.10g", page->x[row]);
        for (int i = 0; i < page->count; i++)
            vr_say(figure, " %.10g", page->tracks[i].values[row - (row == page->steps)]);
        vr_say(figure, "\n");
    }
    vr_end_data(figure);
    const char *style = stairs ? "steps" : page->steps <= MARKED_STEPS ? "linespoints" : "lines";
    for (int i = 0; i < page->count; i++) {
        const double thinning = page->count > 1 ? (double)i / (page->count - 1) : 0.7;
        vr_say(figure, "%s $steps%d using 1:%d with %s lc rgb '#%06x' lw %.2f dt %d",
               i ? ", \\\n" : "plot", figure->panels, i + 2, style, vr_colour(i),
               1.3 + (stairs ? 3.7 : 1.7) * (1 - thinning), 1 + i / VR_COLOURS % 4);
        if (strcmp(style, "linespoints") == 0)
            vr_say(figure, " pt %d ps 0.55", 5 + 2 * (i % 5));
        vr_say(figure, " title %s",
               vr_key_text(figure, track_name(page, &page->tracks[i], several)));
    }
    vr_say(figure, "\n");
}

/* VR_NONE where the item is in no lane. */
static int lane_of(const track *one, int step) {
    const double lane = one->values[step];
    return lane >= 0 && lane < MOST_LANES ? (int)lane : VR_NONE;
}

/* The most items that share a lane. */
static int measure_lanes(const sheet *page, int *lanes) {
    int deepest = 1;
    for (int step = 0; step < page->steps; step++) {
        int depth[MOST_LANES] = {0};
        for (int i = 0; i < page->count; i++) {
            const int lane = lane_of(&page->tracks[i], step);
            if (lane != VR_NONE && ++depth[lane] > deepest)
                deepest = depth[lane];
            if (lane >= *lanes)
                *lanes = lane + 1;
        }
    }
    return deepest;
}

static const char *item_name(const sheet *page, int item) {
    return page->count <= 'z' - 'a' + 1 ? vr_words(page->drawing->figure, "%c", 'a' + item)
                                        : vr_words(page->drawing->figure, "%d", item);
}

static unsigned item_colour(int item) {
    return vr_tint(vr_colour(item));
}

/* Draws the boxes of a step, or else their names. */
static void fill_lanes(const sheet *page, int step, int deepest, bool names) {
    vr_figure *figure = page->drawing->figure;
    const double slot = 0.86 / deepest;
    const double left = page->x[step];
    const double right = page->x[step + 1];
    int depth[MOST_LANES] = {0};
    for (int i = 0; i < page->count && right > left; i++) {
        const int lane = lane_of(&page->tracks[i], step);
        if (lane == VR_NONE)
            continue;
        const double floor = lane + 0.43 - slot * depth[lane]++;
        if (names)
            vr_label(figure, (left + right) / 2, floor - slot / 2, item_name(page, i), VR_INK);
        else
            vr_box(figure, left, right, floor - slot, floor, item_colour(i));
    }
}

static void draw_lanes(const sheet *page) {
    vr_figure *figure = page->drawing->figure;
    const vr_view *view = page->drawing->view;
    int lanes = 1;
    const int deepest = measure_lanes(page, &lanes);
    const int height = lanes * (deepest * SLOT_HEIGHT + 10);
    const bool named = page->steps <= MARKED_STEPS && height <= TALLEST;
    begin(page, view->y_label ? view->y_label : view->series, height, page->count,
          page->x[page->steps]);
    const char *names[MOST_LANES] = {0};
    for (int lane = 0; lane < lanes; lane++) {
        names[lane] = lanes <= 32 || lane % 4 == 0 ? vr_words(figure, "%d", lane) : NULL;
        vr_say(figure,
               "set arrow from graph 0, first %d.5 to graph 1, first %d.5 nohead "
               "lc rgb '#999999'\n",
               lane, lane);
    }
    vr_name_rows(figure, names, lanes);
    vr_say(figure, "unset grid\n");
    vr_begin_boxes(figure);
    for (int step = 0; step < page->steps; step++)
        fill_lanes(page, step, deepest, false);
    vr_end_data(figure);
    for (int step = 0; named && step < page->steps; step++)
        fill_lanes(page, step, deepest, true);
    vr_say(figure, "plot %s", vr_boxes(figure, named));
    for (int i = 0; i < page->count; i++)
        vr_box_key(figure, item_colour(i),
                   vr_words(figure, "%s: %s", item_name(page, i),
                            track_name(page, &page->tracks[i], false)));
    vr_say(figure, "\n");
}

static void draw_phase_row(const sheet *page, int row) {
    const double *values = page->tracks[row].values;
    for (int step = 0, next = 1; step < page->steps; step = next++) {
        while (next < page->steps && values[next] == values[step])
            next++;
        if (values[step] >= 0 && page->x[next] > page->x[step])
            vr_box(page->drawing->figure, page->x[step], page->x[next], row - 0.4, row + 0.4,
                   vr_colour(vr_whole_part(values[step])));
    }
}

static void draw_phases(const sheet *page) {
    vr_figure *figure = page->drawing->figure;
    const char *legend = page->drawing->view->legend;
    int phases = legend != NULL;
    for (const char *letter = legend; letter && *letter; letter++)
        phases += *letter == '|';
    begin(page, NULL, page->count * ROW_HEIGHT, phases, page->x[page->steps]);
    const char *names[MOST_TRACKS] = {0};
    for (int row = 0; row < page->count; row += page->count / 32 + 1)
        names[row] = track_name(page, &page->tracks[row], false);
    vr_name_rows(figure, names, page->count);
    vr_say(figure, "set grid noytics\n");
    vr_begin_boxes(figure);
    for (int row = 0; row < page->count; row++)
        draw_phase_row(page, row);
    vr_end_data(figure);
    vr_say(figure, "plot %s", vr_boxes(figure, false));
    for (int phase = 0; legend && phase < phases; phase++) {
        const int length = (int)strcspn(legend, "|");
        vr_box_key(figure, vr_colour(phase), vr_words(figure, "%.*s", length, legend));
        legend += length + (legend[length] == '|');
    }
    vr_say(figure, "\n");
}

void vr_draw_steps(const vr_drawing *drawing) {
    for (vr_side side = VR_SIDE_HEURISTIC; side <= VR_SIDE_RIVAL; side++) {
        sheet page = {.drawing = drawing, .side = side};
        if (!collect(&page))
            continue;
        if (drawing->view->kind == VR_LANES)
            draw_lanes(&page);
        else if (drawing->view->kind == VR_PHASES)
            draw_phases(&page);
        else
            draw_lines(&page, drawing->view->kind == VR_STAIRS);
    }
}
