#include "plots/views.h"

#include "plots/drawing.h"
#include "shared/util/rational.h"

#include <math.h>
#include <string.h>
#include <strings.h>

static void draw_heading(vr_figure *figure, const vr_trace *trace) {
    const char *title = trace->model;
    mpq_srcptr answer = vr_record_answer(&trace->record);
    char number[VR_SHORT_TEXT];
    if (trace->query)
        title = vr_words(figure, "%s, %s", title, trace->query);
    /* A claim's answer is 0 or 1, which as a number would mislead. */
    if (answer && mpq_sgn(answer) != 0 && mpq_cmp_ui(answer, 1, 1) != 0)
        title = vr_words(figure, "%s: %s in this run", title, vr_rational_short(number, answer));
    const char *settings = trace->workload ? basename(trace->workload->source) : NULL;
    for (int i = 0; i < trace->setting_count; i++)
        if (!trace->workload || strcmp(trace->settings[i].name, "tasks") != 0)
            settings = vr_words(figure, "%s%s%s=%s", settings ? settings : "", settings ? "  " : "",
                                trace->settings[i].name, trace->settings[i].text);
    for (int i = 0; i < trace->condition_count; i++)
        settings =
            vr_words(figure, "%s; assuming %s", settings ? settings : "", trace->conditions[i]);
    vr_heading(figure, title, settings);
}

static vr_drawing drawing_of(vr_figure *figure, const vr_trace *trace) {
    vr_drawing drawing = {.figure = figure, .trace = trace};
    while (!isnan(vr_traced(&drawing, VR_SIDE_WORKLOAD, "run", drawing.jobs)))
        drawing.jobs++;
    drawing.stages = vr_whole_part(vr_traced(&drawing, VR_SIDE_WORKLOAD, "stages", VR_NONE));
    if (drawing.stages < 1 || drawing.jobs % drawing.stages != 0)
        drawing.stages = 1;
    drawing.tasks = drawing.jobs / drawing.stages;
    return drawing;
}

bool vr_draw_trace(vr_figure *figure, const vr_trace *trace, const char *only, vr_error *error) {
    vr_drawing drawing = drawing_of(figure, trace);
    draw_heading(figure, trace);
    const char *titles = "";
    bool found = false;
    for (int i = 0; trace->views && trace->views[i].title; i++) {
        drawing.view = &trace->views[i];
        titles = vr_words(figure, "%s%s%d '%s'", titles, i ? ", " : "", i + 1, drawing.view->title);
        if (only && strcasecmp(only, drawing.view->title) != 0 &&
            strcmp(only, vr_words(figure, "%d", i + 1)) != 0)
            continue;
        found = true;
        if (drawing.view->kind == VR_GANTT)
            vr_draw_gantt(&drawing);
        else if (drawing.view->kind == VR_GRAPH)
            vr_draw_dependencies(&drawing);
        else
            vr_draw_steps(&drawing);
    }
    if (figure->exhausted)
        return vr_out_of_memory(error);
    if (!*titles)
        return vr_fail(error, VR_BAD_INPUT, "its model declares no views; `replay` prints the run");
    if (!found)
        return vr_fail(error, VR_BAD_INPUT, "there is no view '%.60s'; it has %s", only, titles);
    return figure->panels > 0 ||
           vr_fail(error, VR_BAD_INPUT, "the run has none of the values that %s",
                   only ? "this view draws" : "its views draw");
}
