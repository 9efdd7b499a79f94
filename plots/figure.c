#include "plots/figure.h"

#include "shared/util/file.h"
#include "shared/util/process.h"
#include "shared/util/text.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    LEFT = 100,  /* room for the y axis */
    RIGHT = 250, /* and for the longest entry of a legend, in a font wider than Arial */
    WIDTH = LEFT + VR_PANEL_WIDTH + RIGHT,
    TITLE_HEIGHT = 28,
    AXIS_HEIGHT = 52,
    TERMINAL_COLUMNS = 116,
    TERMINAL_ROW = 13, /* pixels that a row of text stands for */
    PIXELS_PER_INCH = 96,
    LONGEST_TITLE = 84,
    LONGEST_SUBTITLE = 104,
    SUBTITLE_LINES = 3,
    LONGEST_KEY = 23,
    LONGEST_TICK = 15,
};

bool vr_format_of(const char *path, vr_format *format, vr_error *error) {
    static const char *const extensions[] = {".svg", ".png", ".pdf", ".txt"};
    const char *extension = strcmp(path, "-") == 0 ? ".txt" : strrchr(path, '.');
    for (*format = VR_SVG; extension && *format <= VR_TERMINAL; ++*format)
        if (strcasecmp(extension, extensions[*format]) == 0)
            return true;
    return vr_fail(error, VR_BAD_INPUT, "%s: a plot's name must end in .svg, .png, .pdf or .txt",
                   path);
}

vr_figure *vr_figure_new(vr_format format, vr_error *error) {
    vr_figure *figure = calloc(1, sizeof *figure);
    if (figure) {
        figure->format = format;
        figure->stream = open_memstream(&figure->body, &figure->size);
        if (figure->stream)
            return figure;
    }
    free(figure);
    vr_out_of_memory(error);
    return NULL;
}

void vr_figure_free(vr_figure *figure) {
    if (!figure)
        return;
    fclose(figure->stream);
    free(figure->body);
    vr_arena_free(&figure->arena);
    free(figure);
}

void *vr_figure_array(vr_figure *figure, size_t count, size_t size) {
    void *array = vr_arena_alloc(&figure->arena, count + 1, size);
    figure->exhausted = figure->exhausted || !array;
    return array;
}

void vr_say(vr_figure *figure, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vfprintf(figure->stream, format, arguments);
    va_end(arguments);
}

const char *vr_words(vr_figure *figure, const char *format, ...) {
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    char *kept = vr_figure_array(figure, strlen(text), 1);
    return kept ? memcpy(kept, text, strlen(text)) : "";
}

/* Between single quotes gnuplot expands no backquotes, macros or escapes. An apostrophe is joined
 * in as a string of its own, since gnuplot 5.4 misreads a doubled one next to another quote. A
 * tick's label is also a printf format. */
static const char *quote(vr_figure *figure, const char *text, int most, bool is_format) {
    static const char apostrophe[] = "'.\"\\047\".'";
    char *quoted = vr_figure_array(figure, sizeof apostrophe * (size_t)most + sizeof "'...'", 1);
    if (!quoted)
        return "''";
    char *end = stpcpy(quoted, "'");
    for (int count = 0; text && *text; count++) {
        const size_t length = vr_utf8_length(text);
        if (count == most) {
            end = stpcpy(end, "...");
            break;
        }
        if (length == 0 || vr_control_length(text) > 0)
            *end++ = '?';
        else if (*text == '\'' || (*text == '%' && is_format))
            end = stpcpy(end, *text == '%' ? "%%" : apostrophe);
        else
            end = mempcpy(end, text, length);
        text += length ? length : 1;
    }
    *end = '\'';
    return quoted;
}

const char *vr_quote(vr_figure *figure, const char *text, int most) {
    return quote(figure, text, most, false);
}

const char *vr_key_text(vr_figure *figure, const char *text) {
    return vr_quote(figure, text, LONGEST_KEY);
}

void vr_tick(vr_figure *figure, char axis, bool first, double at, const char *text) {
    vr_say(figure, "set %ctics %s(%s %.10g)\n", axis, first ? "" : "add ",
           quote(figure, text, LONGEST_TICK, true), at);
}

/* The least of 1, 2, 5, 10, 20... that is at least the length. */
static double round_step(double length) {
    const double unit = length > 0 ? pow(10, floor(log10(length))) : 1;
    return unit * (length <= unit ? 1 : length <= 2 * unit ? 2 : length <= 5 * unit ? 5 : 10);
}

void vr_x_range(vr_figure *figure, double left, double right) {
    const double size = fmax(fabs(left), fabs(right));
    vr_say(figure, "set xrange [%.10g:%.10g]\n", left, right);
    if (right > left && (size >= 1e5 || size < 1e-2 || right - left < size / 1000))
        vr_say(figure, "set xtics %.10g\nset format x '%%.10g'\n", round_step((right - left) / 5));
}

void vr_name_rows(vr_figure *figure, const char *const *names, int count) {
    vr_say(figure, "set yrange [%g:-0.5]\nset ytics scale 0\n", count - 0.5);
    for (int row = 0; row < count; row++)
        if (names[row])
            vr_tick(figure, 'y', row == 0, row, names[row]);
}

void vr_rule(vr_figure *figure, double y) {
    vr_say(figure,
           "set arrow from graph 0, first %g rto graph 1, first 0 nohead lc rgb '#aaaaaa'\n", y);
}

void vr_label(vr_figure *figure, double x, double y, const char *text, unsigned colour) {
    vr_say(figure, "set label %s at %.10g,%.10g center front tc rgb '#%06x'\n",
           vr_quote(figure, text, LONGEST_TITLE), x, y, colour);
}

static void place_text(vr_figure *figure, const char *quoted, int y, const char *style) {
    vr_say(figure, "set label %s at screen %d./W, screen 1-%d./H left %s\n", quoted, LEFT / 4, y,
           style);
}

/* The first panel draws these labels. */
void vr_heading(vr_figure *figure, const char *title, const char *subtitle) {
    place_text(figure, vr_quote(figure, figure->title ? figure->title : title, LONGEST_TITLE), 18,
               "font large");
    figure->height = 32;
    for (int line = 1; subtitle && *subtitle && line <= SUBTITLE_LINES; line++) {
        size_t length = strlen(subtitle);
        const char *space = length > LONGEST_SUBTITLE && line < SUBTITLE_LINES
                                ? memrchr(subtitle, ' ', LONGEST_SUBTITLE)
                                : NULL;
        length = space ? (size_t)(space - subtitle) : length;
        const char *text = vr_words(figure, "%.*s", (int)length, subtitle);
        place_text(figure, vr_quote(figure, text, LONGEST_SUBTITLE), figure->height + 7,
                   "tc rgb '#555555'");
        figure->height += VR_LINE_HEIGHT;
        subtitle += length + strspn(subtitle + length, " ");
    }
}

void vr_caption(vr_figure *figure, const char *text) {
    vr_say(figure, figure->panels++ ? "\nreset\n" : "\n");
    place_text(figure, vr_quote(figure, text, LONGEST_SUBTITLE), figure->height + 15, "font bold");
    vr_say(figure, "unset border\nunset tics\nplot [0:1][0:1] -1 notitle\n");
    figure->height += TITLE_HEIGHT + 4;
}

void vr_begin_panel(vr_figure *figure, vr_panel panel) {
    vr_say(figure, figure->panels++ ? "\nreset\n" : "\n");
    if (panel.title)
        place_text(figure, vr_quote(figure, panel.title, LONGEST_TITLE), figure->height + 15,
                   "font bold");
    const int top = figure->height + (panel.title ? TITLE_HEIGHT + 4 : TITLE_HEIGHT / 2);
    const int bottom = top + panel.height;
    const int axis_end = bottom + (panel.x_label ? AXIS_HEIGHT : VR_LINE_HEIGHT);
    const int key_end = top + (panel.keys + 1) * VR_LINE_HEIGHT;
    figure->height = axis_end > key_end ? axis_end : key_end;
    vr_say(figure, "set margins screen %d./W, screen %d./W, screen 1-%d./H, screen 1-%d./H\n", LEFT,
           LEFT + VR_PANEL_WIDTH, bottom, top);
    vr_say(figure, "set key at screen %d./W, screen 1-%d./H top left Left reverse samplen 2\n",
           LEFT + VR_PANEL_WIDTH + 8, top);
    vr_say(figure, "set key maxcolumns 1\nset border 3 lc rgb '#555555'\n"
                   "set tics nomirror out scale 0.6 tc rgb '#222222'\n");
    if (figure->format != VR_TERMINAL)
        vr_say(figure, "set style line 99 lc rgb '#e4e4e4' lw 1 dt solid\nset grid back ls 99\n");
    vr_say(figure, "set xlabel %s offset 0,%s\n", vr_quote(figure, panel.x_label, LONGEST_TITLE),
           figure->format == VR_SVG ? "0.6" : "0");
    vr_say(figure, "set ylabel %s\n",
           vr_quote(figure, panel.y_label,
                    figure->format == VR_TERMINAL ? 0 : (panel.height + 60) / VR_LETTER_WIDTH));
    if (figure->format == VR_TERMINAL) /* which cannot turn text */
        vr_say(figure, "unset ylabel\nset label %s at graph 1, screen 1-%d./H right\n",
               vr_quote(figure, panel.y_label ? vr_words(figure, "y: %s", panel.y_label) : "", 50),
               top - TERMINAL_ROW);
}

unsigned vr_colour(int number) {
    static const unsigned colours[VR_COLOURS] = {0x0072b2, 0xe69f00, 0x009e73, 0xd55e00,
                                                 0xcc79a7, 0x56b4e9, 0x444444};
    return colours[(unsigned)number % VR_COLOURS];
}

unsigned vr_tint(unsigned colour) {
    return ((colour & 0xfefefe) >> 1) + 0x808080;
}

void vr_begin_boxes(vr_figure *figure) {
    /* The first row is not drawn, and keeps the block from being empty. */
    vr_say(figure, "$boxes%d << END\n0 0 0 0 0 0 0\n", figure->panels);
}

void vr_box(vr_figure *figure, double left, double right, double low, double high,
            unsigned colour) {
    vr_say(figure, "%.10g %.6g %.10g %.10g %.6g %.6g %u\n", (left + right) / 2, (low + high) / 2,
           left, right, low, high, colour);
}

void vr_end_data(vr_figure *figure) {
    vr_say(figure, "END\n");
}

const char *vr_boxes(vr_figure *figure, bool outlined) {
    const char *fill = figure->format == VR_TERMINAL ? "empty"
                       : outlined                    ? "solid border lc rgb '#444444'"
                                                     : "solid noborder";
    return vr_words(figure,
                    "$boxes%d every ::1 using 1:2:3:4:5:6:7 with boxxyerror fs %s lw 0.7 "
                    "lc rgb variable notitle",
                    figure->panels, fill);
}

void vr_box_key(vr_figure *figure, unsigned colour, const char *text) {
    if (figure->format != VR_TERMINAL)
        vr_say(figure, ", \\\n keyentry with boxes fs solid noborder lc rgb '#%06x' title %s",
               colour, vr_key_text(figure, text));
}

/* A PNG has twice the pixels, so that it stays sharp. */
static const char *terminal(vr_figure *figure) {
    const int height = figure->height;
    switch (figure->format) {
    case VR_SVG:
        return vr_words(figure,
                        "svg size %d,%d font 'Arial,12' background 'white' noenhanced\n"
                        "large = 'Arial Bold,15'; bold = 'Arial Bold,12'",
                        WIDTH, height);
    case VR_PNG:
        return vr_words(figure,
                        "pngcairo size %d,%d font 'Arial,9' fontscale 2 linewidth 2 pointscale 2 "
                        "noenhanced\nlarge = 'Arial Bold,11'; bold = 'Arial Bold,9'",
                        2 * WIDTH, 2 * height);
    case VR_PDF:
        return vr_words(figure,
                        "pdfcairo size %.3fin,%.3fin font 'Arial,9' fontscale 0.75 linewidth 1.2 "
                        "pointscale 0.7 noenhanced\nlarge = 'Arial Bold,11'; bold = 'Arial Bold,9'",
                        (double)WIDTH / PIXELS_PER_INCH, (double)height / PIXELS_PER_INCH);
    default:
        return vr_words(figure, "dumb nofeed size %d,%d noenhanced\nlarge = ''; bold = ''",
                        TERMINAL_COLUMNS, height / TERMINAL_ROW + 1);
    }
}

char *vr_figure_script(vr_figure *figure, vr_error *error) {
    char *script = NULL;
    const char *setup = terminal(figure);
    if (fflush(figure->stream) != 0 || ferror(figure->stream) || figure->exhausted ||
        asprintf(&script,
                 "# Made by Virelay. To draw it: gnuplot THIS-FILE > PICTURE\n"
                 "set encoding utf8\nset terminal %s\nW = %d; H = %d\nset multiplot\n%s\n"
                 "unset multiplot\n",
                 setup, WIDTH, figure->height, figure->body) < 0) {
        vr_out_of_memory(error);
        return NULL;
    }
    return script;
}

/* gnuplot pads its lines to the full width, and leaves the last one open. Gives the new size. */
static size_t tidy_lines(char *picture) {
    char *end = picture;
    for (const char *letter = picture;; letter++) {
        while ((*letter == '\n' || !*letter) && end > picture && end[-1] == ' ')
            end--;
        if (!*letter)
            break;
        if (*letter != '\n' || (end > picture + 1 && memcmp(end - 2, "\n\n", 2) != 0))
            *end++ = *letter;
    }
    if (end > picture && end[-1] != '\n')
        *end++ = '\n';
    return (size_t)(end - picture);
}

bool vr_figure_save(vr_figure *figure, const char *path, const volatile sig_atomic_t *stop,
                    vr_error *error) {
    char *script = vr_figure_script(figure, error);
    const vr_call call = {
        .argv = (const char *const[]){"gnuplot", "--default-settings", "/dev/stdin", NULL},
        .input = script,
        .advice = "plots need it on the PATH (on Debian: apt-get install gnuplot-nox)",
        .stop = stop};
    size_t size = 0;
    char *picture = script ? vr_call_program(&call, &size, error) : NULL;
    if (picture && figure->format == VR_TERMINAL)
        size = tidy_lines(picture);
    const bool ok = picture && vr_file_write_bytes(path, picture, size, error);
    free(picture);
    free(script);
    return ok;
}
