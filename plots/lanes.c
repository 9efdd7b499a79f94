/* Lanes and phases. */
#include "plots/step_values.h"

#include <string.h>

enum { ROW_HEIGHT = 26, SLOT_HEIGHT = 17, MOST_LANES = 64 };

/* VR_NONE where the item is in no lane. */
static int lane_of(const vr_track *one, int step) {
    const double lane = one->values[step];
    return lane >= 0 && lane < MOST_LANES ? (int)lane : VR_NONE;
}

/* The most items that share a lane. */
static int measure_lanes(const vr_step_values *page, int *lanes) {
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

static const char *item_name(const vr_step_values *page, int item) {
    return page->count <= 'z' - 'a' + 1 ? vr_words(page->drawing->figure, "%c", 'a' + item)
                                        : vr_words(page->drawing->figure, "%d", item);
}

static unsigned item_colour(const vr_step_values *page, int item) {
    return vr_tint(vr_colour(vr_track_colour(page, item)));
}

/* Draws the boxes of a step, or else their names. */
static void fill_lanes(const vr_step_values *page, int step, int deepest, bool names) {
    vr_figure *figure = page->drawing->figure;
    const double slot = 0.86 / deepest;
    const double left = page->x[step];
    const double right = page->x[step + 1];
    int depth[MOST_LANES] = {0};
    for (int i = 0; i < page->count && right > left; i++) {
        const int lane = lane_of(&page->tracks[i], step);
        if (lane == VR_NONE)
            continue;
        const double base = lane + 0.43 - slot * depth[lane]++;
        if (names)
            vr_label(figure, (left + right) / 2, base - slot / 2, item_name(page, i), VR_INK);
        else
            vr_box(figure, left, right, base - slot, base, item_colour(page, i));
    }
}

void vr_draw_lanes(const vr_step_values *page) {
    vr_figure *figure = page->drawing->figure;
    int lanes = 1;
    const int own = measure_lanes(page, &lanes);
    const int other = page->twin ? measure_lanes(page->twin, &lanes) : own;
    const int deepest = own > other ? own : other;
    const int height = lanes * (deepest * SLOT_HEIGHT + 10);
    const bool named = page->steps <= VR_MARKED_STEPS && height <= VR_TALLEST_PANEL;
    vr_begin_step_values(page, vr_step_values_y_label(page), height, page->count, true);
    const char *names[MOST_LANES] = {0};
    for (int lane = 0; lane < lanes; lane++) {
        names[lane] = lanes <= 32 || lane % 4 == 0 ? vr_words(figure, "%d", lane) : NULL;
        vr_rule(figure, lane + 0.5);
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
        vr_box_key(figure, item_colour(page, i),
                   vr_words(figure, "%s: %s", item_name(page, i), vr_track_name(page, i)));
    vr_say(figure, "\n");
}

static void draw_phase_row(const vr_step_values *page, int row) {
    const double *values = page->tracks[row].values;
    for (int step = 0, next = 0; step < page->steps; step = next) {
        next = vr_next_change(page, row, step);
        if (values[step] >= 0 && page->x[next] > page->x[step])
            vr_box(page->drawing->figure, page->x[step], page->x[next], row - 0.4, row + 0.4,
                   vr_colour(vr_whole_part(values[step])));
    }
}

void vr_draw_phases(const vr_step_values *page) {
    vr_figure *figure = page->drawing->figure;
    const char *legend = page->drawing->view->legend;
    int phases = legend != NULL;
    for (const char *letter = legend; letter && *letter; letter++)
        phases += *letter == '|';
    vr_begin_step_values(page, NULL, page->count * ROW_HEIGHT, phases, true);
    vr_name_tracks(page);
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
