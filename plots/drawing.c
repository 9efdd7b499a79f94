#include "plots/drawing.h"

#include "shared/util/rational.h"

#include <math.h>
#include <string.h>

double vr_traced(const vr_drawing *drawing, vr_side side, const char *name, int index) {
    for (vr_role role = VR_CHOICE; role <= VR_METRIC; role++) {
        const vr_place place = vr_place_at(role, side, VR_NONE, name, index);
        mpq_srcptr value = vr_record_get(&drawing->trace->record, &place);
        if (value)
            return vr_rational_double(value);
    }
    return NAN;
}

int vr_whole_part(double value) {
    return isnan(value) ? 0 : (int)fmax(-1e9, fmin(value, 1e9));
}

const char *vr_task_name(const vr_drawing *drawing, int task) {
    const vr_workload *file = drawing->trace->workload;
    return file && file->names && task < file->tasks ? file->names[task]
                                                     : vr_words(drawing->figure, "%d", task);
}

int vr_task_label(const vr_drawing *drawing, int task) {
    const vr_workload *file = drawing->trace->workload;
    const vr_column *column = file ? vr_workload_column(file, "label", strlen("label")) : NULL;
    const double label = column && task < file->tasks
                             ? column->nearest[task]
                             : vr_traced(drawing, VR_SIDE_WORKLOAD, "label", task);
    return isnan(label) ? VR_NONE : vr_whole_part(label);
}

/* A small run's labels are renumbered from 0, so that two of them share a colour only if need be.
 */
static int rank_of_label(const vr_drawing *drawing, int label) {
    enum { FEW_TASKS = 32 };
    if (drawing->tasks > FEW_TASKS || label >= FEW_TASKS)
        return label;
    uint32_t lower = 0;
    for (int task = 0; task < drawing->tasks; task++) {
        const int other = vr_task_label(drawing, task);
        lower |= other >= 0 && other < label ? 1U << other : 0;
    }
    return __builtin_popcount(lower);
}

unsigned vr_task_colour(const vr_drawing *drawing, int task) {
    const int label = vr_task_label(drawing, task);
    const int number = label < 0 ? task : rank_of_label(drawing, label);
    /* The last colour is a grey, which stands for switching. */
    return vr_tint(vr_colour(number % (VR_COLOURS - 1)));
}

static const char *own_setting(const vr_drawing *drawing) {
    const vr_trace *trace = drawing->trace;
    const size_t length = strcspn(trace->against, "=");
    for (int i = 0; i < trace->setting_count; i++)
        if (strlen(trace->settings[i].name) == length &&
            strncmp(trace->settings[i].name, trace->against, length) == 0)
            return vr_words(drawing->figure, "%s=%s", trace->settings[i].name,
                            trace->settings[i].text);
    return "heuristic";
}

const char *vr_side_heading(const vr_drawing *drawing, vr_side side) {
    const vr_trace *trace = drawing->trace;
    bool has_rival = false;
    for (size_t i = 0; i < trace->record.count && !has_rival; i++)
        has_rival = trace->record.entries[i].place.side == VR_SIDE_RIVAL;
    if (!has_rival)
        return drawing->view->title;
    const char *name = vr_side_name(side);
    if (trace->against)
        name = side == VR_SIDE_RIVAL ? trace->against : own_setting(drawing);
    return vr_words(drawing->figure, "%s: %s", drawing->view->title, name);
}
