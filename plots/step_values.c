/* Gathers the values of the views that go from step to step. */
#include "plots/step_values.h"

#include "shared/util/rational.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_CELLS = 1 << 24, MOST_NAMED_ROWS = 32, EXCERPT_STEPS = 48, MOST_TICKS = 20 };

static bool is_named(const vr_entry *entry, vr_side side, const char *name, size_t length) {
    return entry->place.side == side && entry->place.step >= 0 &&
           strlen(entry->place.name) == length && memcmp(entry->place.name, name, length) == 0;
}

static double *new_values(const vr_step_values *page) {
    double *values = vr_figure_array(page->drawing->figure, (size_t)page->steps, sizeof *values);
    for (int step = 0; values && step < page->steps; step++)
        values[step] = NAN;
    return values;
}

static vr_track *track_for(vr_step_values *page, int from, const vr_entry *entry) {
    for (vr_track *one = page->tracks + from; one < page->tracks + page->count; one++)
        if (memcmp(one->first->place.index, entry->place.index, sizeof entry->place.index) == 0)
            return one;
    const bool full = page->count == VR_MOST_TRACKS || (long)page->count * page->steps > MOST_CELLS;
    double *values = full ? NULL : new_values(page);
    if (full && !page->excerpt)
        page->excerpt = vr_words(page->drawing->figure, "the first %d", page->count);
    if (!values)
        return NULL;
    page->tracks[page->count] = (vr_track){entry, values};
    return &page->tracks[page->count++];
}

static int by_index(const void *left, const void *right) {
    const int *a = ((const vr_track *)left)->first->place.index;
    const int *b = ((const vr_track *)right)->first->place.index;
    for (int i = 0; i < VR_MAX_INDICES; i++)
        if (a[i] != b[i])
            return a[i] < b[i] ? -1 : 1;
    return 0;
}

static bool add_tracks(vr_step_values *page, vr_side side, const char *name, size_t length) {
    const vr_record *record = &page->drawing->trace->record;
    const int from = page->count;
    for (const vr_entry *entry = record->entries; entry < record->entries + record->count;
         entry++) {
        const bool wanted = is_named(entry, side, name, length) && entry->place.step < page->steps;
        vr_track *one = wanted ? track_for(page, from, entry) : NULL;
        if (one)
            one->values[entry->place.step] = vr_rational_double(entry->value);
    }
    qsort(page->tracks + from, (size_t)(page->count - from), sizeof(vr_track), by_index);
    return page->count > from;
}

static void find_times(vr_step_values *page) {
    const char *name = page->drawing->view->time;
    const bool timed = name && (add_tracks(page, page->side, name, strlen(name)) ||
                                add_tracks(page, VR_SIDE_WORKLOAD, name, strlen(name)));
    for (int step = 0; step < page->steps; step++) {
        const double time = timed ? page->tracks[0].values[step] : step;
        page->x[step] = isfinite(time) ? time : step ? page->x[step - 1] : 0;
    }
    const double span = page->x[page->steps - 1] - page->x[0];
    page->x[page->steps] = page->x[page->steps - 1] + (span > 0 ? span / (page->steps - 1) : 1);
    if (timed && page->drawing->view->kind == VR_PHASES) {
        /* A step's time is that of its end, and the first step began at 0. */
        memmove(page->x + 1, page->x, (size_t)page->steps * sizeof *page->x);
        page->x[0] = fmin(0, page->x[1]);
    }
    page->count = 0;
}

/* False if the side has nothing of its own to show. */
static bool collect(vr_step_values *page) {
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

const char *vr_track_name(const vr_step_values *page, int track) {
    const vr_entry *entry = page->tracks[track].first;
    const vr_place *place = &entry->place;
    const char *bracket = strchr(entry->pattern, '[');
    /* leaf[leaf] need not say its name twice. */
    const bool implied = !strchr(page->drawing->view->series, ' ') ||
                         (bracket && strncmp(bracket + 1, place->name, strlen(place->name)) == 0);
    const char *name = implied && place->index[0] != VR_NONE ? "" : place->name;
    for (int i = 0; i < VR_MAX_INDICES && place->index[i] != VR_NONE; i++) {
        const int length = bracket ? (int)strcspn(bracket + 1, "]") : 0;
        name = vr_words(page->drawing->figure, "%s%s%.*s %d", name, *name ? " " : "", length,
                        bracket ? bracket + 1 : "", place->index[i]);
        bracket = bracket ? strchr(bracket + 1, '[') : NULL;
    }
    return name;
}

int vr_track_colour(const vr_step_values *page, int track) {
    const vr_step_values *first = page->twin;
    if (!first || page->side == VR_SIDE_HEURISTIC)
        return track;
    const vr_place *own = &page->tracks[track].first->place;
    for (int i = 0; i < first->count; i++)
        if (strcmp(first->tracks[i].first->place.name, own->name) == 0 &&
            by_index(&first->tracks[i], &page->tracks[track]) == 0)
            return i;
    return first->count + track;
}

void vr_name_tracks(const vr_step_values *page) {
    const char *names[VR_MOST_TRACKS] = {0};
    for (int row = 0; row < page->count; row += page->count / MOST_NAMED_ROWS + 1)
        names[row] = vr_track_name(page, row);
    vr_name_rows(page->drawing->figure, names, page->count);
    vr_say(page->drawing->figure, "set grid noytics\n");
}

const char *vr_step_values_y_label(const vr_step_values *page) {
    const vr_view *view = page->drawing->view;
    return view->y_label ? view->y_label : view->series;
}

int vr_next_change(const vr_step_values *page, int track, int step) {
    const double *values = page->tracks[track].values;
    int next = step + 1;
    while (next < page->steps && values[next] == values[step])
        next++;
    return next;
}

/* Shades the steps that can repeat for ever, and draws a line where they begin. */
static void mark_cycle(const vr_step_values *page) {
    const vr_trace *trace = page->drawing->trace;
    vr_figure *figure = page->drawing->figure;
    const int first = trace->steps - trace->cycle - page->skipped;
    if (trace->cycle == 0 || first >= page->steps)
        return;
    const double x = page->x[first < 0 ? 0 : first];
    if (figure->format != VR_TERMINAL)
        vr_say(figure,
               "set object rectangle from first %.10g, graph 0 to graph 1, graph 1 behind "
               "fc rgb '#f3f0e4' fs solid noborder\n",
               x);
    vr_say(figure,
           "set arrow from first %.10g, graph 0 to first %.10g, graph 1 nohead front dt 2 lc rgb "
           "'#555555'\n",
           x, x);
}

void vr_begin_step_values(const vr_step_values *page, const char *y_label, int height, int keys,
                          bool held) {
    const vr_view *view = page->drawing->view;
    vr_figure *figure = page->drawing->figure;
    const char *title = vr_side_heading(page->drawing, page->side);
    const char *x_label = view->x_label ? view->x_label : view->time ? view->time : "step";
    if (page->excerpt)
        title = vr_words(figure, "%s (%s)", title, page->excerpt);
    const vr_trace *trace = page->drawing->trace;
    if (trace->cycle > 0)
        title = vr_words(figure, "%s (a cycle from step %d)", title, trace->steps - trace->cycle);
    vr_begin_panel(figure, (vr_panel){title, x_label, y_label,
                                      height < VR_TALLEST_PANEL ? height : VR_TALLEST_PANEL,
                                      keys <= VR_MOST_KEYS ? keys : 0});
    mark_cycle(page);
    const vr_step_values *twin = page->twin ? page->twin : page;
    const double start = fmin(page->x[0], twin->x[0]);
    const double end = fmax(page->x[page->steps - !held], twin->x[twin->steps - !held]);
    vr_x_range(figure, start, end > start ? end : start + 1);
    if (!view->time && end - start <= MOST_TICKS)
        vr_say(figure, "set xtics 1\n");
    if (keys > VR_MOST_KEYS)
        vr_say(figure, "unset key\n");
}

/* The boxes of a long run would blur into one colour, so it is shown by its two ends. */
static void draw_ends(vr_step_values *page, void (*draw)(const vr_step_values *page)) {
    const int steps = page->steps;
    if (steps > 3 * EXCERPT_STEPS) {
        page->twin = NULL;
        page->steps = EXCERPT_STEPS;
        page->excerpt =
            vr_words(page->drawing->figure, "the first %d of %d steps", EXCERPT_STEPS, steps);
        draw(page);
        page->excerpt = vr_words(page->drawing->figure, "the last %d steps", EXCERPT_STEPS);
        page->skipped = steps - EXCERPT_STEPS;
        page->x += steps - EXCERPT_STEPS;
        for (int i = 0; i < page->count; i++)
            page->tracks[i].values += steps - EXCERPT_STEPS;
    }
    draw(page);
}

static bool is_all_zero(const vr_step_values *page) {
    for (int i = 0; i < page->count; i++)
        for (int step = 0; step < page->steps; step++)
            if (fabs(page->tracks[i].values[step]) > 0)
                return false;
    return true;
}

/* It is a copy, since drawing the ends of a long run changes it. */
static void draw_side(vr_step_values page) {
    const vr_drawing *drawing = page.drawing;
    const vr_view_kind kind = drawing->view->kind;
    if (kind != VR_CURVES && kind != VR_STAIRS)
        draw_ends(&page, kind == VR_LANES ? vr_draw_lanes : vr_draw_phases);
    else if (is_all_zero(&page))
        vr_caption(drawing->figure, vr_words(drawing->figure, "%s (0 throughout)",
                                             vr_side_heading(drawing, page.side)));
    else
        vr_draw_lines(&page, kind == VR_STAIRS);
}

void vr_draw_steps(const vr_drawing *drawing) {
    vr_step_values ours = {.drawing = drawing, .side = VR_SIDE_HEURISTIC};
    vr_step_values theirs = {.drawing = drawing, .side = VR_SIDE_RIVAL};
    const bool has_ours = collect(&ours);
    const bool has_theirs = collect(&theirs);
    if (has_ours && has_theirs) {
        ours.twin = &theirs;
        theirs.twin = &ours;
    }
    if (has_ours)
        draw_side(ours);
    if (has_theirs)
        draw_side(theirs);
}
