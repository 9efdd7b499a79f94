/* A figure: panels stacked in one gnuplot script, which holds their data too. See docs/plots.md. */
#ifndef VR_PLOTS_FIGURE_H
#define VR_PLOTS_FIGURE_H

#include "shared/util/arena.h"
#include "shared/util/error.h"

#include <signal.h>
#include <stdio.h>

typedef enum vr_format { VR_SVG, VR_PNG, VR_PDF, VR_TERMINAL } vr_format;

/* By the extension, in any case: svg, png, pdf or txt. `-` is the terminal. */
bool vr_format_of(const char *path, vr_format *format, vr_error *error);

typedef struct vr_figure {
    vr_format format;
    const char *title; /* takes the place of the heading's own; or NULL */
    int height;        /* in pixels, so far */
    int panels;
    bool exhausted; /* memory ran out, which vr_figure_script reports */
    FILE *stream;
    char *body;
    size_t size;
    vr_arena arena;
} vr_figure;

vr_figure *vr_figure_new(vr_format format, vr_error *error);
void vr_figure_free(vr_figure *figure);

/* The whole script, which draws to standard output. The caller frees it. */
char *vr_figure_script(vr_figure *figure, vr_error *error);
/* Runs gnuplot, and writes its picture whole or not at all. `stop` may be NULL. */
bool vr_figure_save(vr_figure *figure, const char *path, const volatile sig_atomic_t *stop,
                    vr_error *error);

/* The rest is for the files that draw. Lengths are in pixels. */
enum { VR_PANEL_WIDTH = 520, VR_LETTER_WIDTH = 7, VR_LINE_HEIGHT = 18, VR_MOST_KEYS = 16 };

/* Comes before the first panel. The subtitle may be NULL. */
void vr_heading(vr_figure *figure, const char *title, const char *subtitle);

typedef struct vr_panel {
    const char *title, *x_label, *y_label; /* each may be NULL */
    int height;
    int keys; /* entries in the legend, for which the panel grows */
} vr_panel;
/* Begins a panel, which one `plot` command must end. */
void vr_begin_panel(vr_figure *figure, vr_panel panel);

/* A line of text in place of a panel that would show nothing. */
void vr_caption(vr_figure *figure, const char *text);

/* Appends to the script. Text that came from a user must go through vr_quote or vr_tick. */
void vr_say(vr_figure *figure, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Formats a text that lives as long as the figure. */
const char *vr_words(vr_figure *figure, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* A gnuplot string that is drawn as it stands, cut to `most` characters. */
const char *vr_quote(vr_figure *figure, const char *text, int most);
/* The same for an entry of the legend. */
const char *vr_key_text(vr_figure *figure, const char *text);
/* Adds a labelled tick to the axis 'x' or 'y', whose automatic ones the first tick replaces. */
void vr_tick(vr_figure *figure, char axis, bool first, double at, const char *text);
/* Sets the x axis, with fewer ticks than usual where their labels are long enough to overlap. */
void vr_x_range(vr_figure *figure, double left, double right);
/* Makes the y axis a list of rows, with row 0 on top, named by the texts. */
void vr_name_rows(vr_figure *figure, const char *const *names, int count);
/* A grey line across the panel. */
void vr_rule(vr_figure *figure, double y);
/* Centres text on a point of the panel. */
void vr_label(vr_figure *figure, double x, double y, const char *text, unsigned colour);

/* Zeroed memory that lives as long as the figure; NULL, with `exhausted`, if there is none. */
void *vr_figure_array(vr_figure *figure, size_t count, size_t size);

/* Okabe and Ito's colours, which colour-blind readers can tell apart. They repeat. */
enum { VR_COLOURS = 7, VR_INK = 0x222222, VR_GREY = 0x777777 };
unsigned vr_colour(int number);
/* A paler version, on which VR_INK can be read. */
unsigned vr_tint(unsigned colour);

/* Rectangles: begin, add each, end, and then use vr_boxes() as a clause of `plot`. */
void vr_begin_boxes(vr_figure *figure);
void vr_box(vr_figure *figure, double left, double right, double low, double high, unsigned colour);
void vr_end_data(vr_figure *figure);
const char *vr_boxes(vr_figure *figure, bool outlined);
/* A further clause of `plot`, with its comma, that puts a coloured box in the legend. */
void vr_box_key(vr_figure *figure, unsigned colour, const char *text);

#endif
