#include "shared/condition/condition.h"
#include "shared/trace/trace_format.h"
#include "shared/util/file.h"
#include "shared/util/rational.h"

#include <stdlib.h>

typedef struct writer {
    FILE *stream;
    vr_error *error;
    bool ok;
} writer;

typedef struct run {
    const vr_problem *problem;
    const vr_record *record;
} run;

static void put_text(writer *out, const char *before, const char *text) {
    fputs(before, out->stream);
    out->ok = out->ok && vr_json_put(out->stream, text, out->error);
}

static void put_number(writer *out, mpq_srcptr value) {
    fputs(", \"", out->stream);
    if (mpq_out_str(out->stream, 10, value) > VR_MAX_DIGITS)
        out->ok = vr_fail(out->error, VR_BAD_INPUT,
                          "the run has a number of more than %d digits, the limit for a trace",
                          VR_MAX_DIGITS);
    fputc('"', out->stream);
}

static void put_index(writer *out, const char *before, int index) {
    if (index == VR_NONE)
        fprintf(out->stream, "%snull", before);
    else
        fprintf(out->stream, "%s%d", before, index);
}

static const char *comma(size_t position) {
    return position > 0 ? ", " : "";
}

static void begin_row(writer *out, size_t position) {
    fputs(position > 0 ? ",\n  " : "\n  ", out->stream);
}

static void put_against(writer *out, const vr_problem *problem) {
    char *text = NULL;
    if (problem->rival_param != VR_NONE &&
        asprintf(&text, "%s=%s", problem->model->params[problem->rival_param].name,
                 problem->rival_setting.text) < 0) {
        out->ok = vr_out_of_memory(out->error);
        return;
    }
    put_text(out, ",\n \"against\": ", text);
    free(text);
}

static void put_problem(writer *out, const vr_problem *problem) {
    const vr_model *model = problem->model;
    put_text(out, ",\n \"model\": ", model->name);
    put_text(out, ",\n \"digest\": ", problem->builds->digest);
    put_text(out, ",\n \"path\": ", problem->builds->path);
    put_text(out, ",\n \"query\": ", problem->query ? problem->query->name : NULL);
    fputs(",\n \"settings\": {", out->stream);
    for (int i = 0; i < problem->param_count; i++) {
        put_text(out, comma((size_t)i), model->params[i].name);
        put_text(out, ": ", problem->settings[i].text);
    }
    fputs("},\n \"assumptions\": [", out->stream);
    size_t listed = 0;
    for (int i = 0; i < problem->assumption_count; i++)
        if (problem->assuming[i])
            put_text(out, comma(listed++), model->assumptions[i].name);
    fputs("],\n \"conditions\": [", out->stream);
    for (int i = 0; i < problem->condition_count; i++)
        put_text(out, comma((size_t)i), problem->conditions[i]->text);
    fputc(']', out->stream);
    put_against(out, problem);
    fprintf(out->stream, ",\n \"steps\": %d,\n \"from_any_state\": %s", problem->steps,
            problem->from_any_state ? "true" : "false");
    if (problem->cycle > 0)
        fprintf(out->stream, ",\n \"cycle\": %d", problem->cycle);
}

static void put_optional(writer *out, const char *key, const char *text) {
    if (!text)
        return;
    put_text(out, ", ", key);
    put_text(out, ": ", text);
}

static void put_views(writer *out, const vr_view *views) {
    fputs(",\n \"views\": [", out->stream);
    for (size_t i = 0; views && views[i].title; i++) {
        begin_row(out, i);
        put_text(out, "{\"kind\": ", vr_trace_view_kinds[views[i].kind]);
        put_optional(out, "title", views[i].title);
        put_optional(out, "series", views[i].series);
        put_optional(out, "time", views[i].time);
        put_optional(out, "x_label", views[i].x_label);
        put_optional(out, "y_label", views[i].y_label);
        put_optional(out, "legend", views[i].legend);
        fputc('}', out->stream);
    }
    fputc(']', out->stream);
}

static void put_workload(writer *out, const vr_workload *workload) {
    enum { EDGES_PER_LINE = 8 };
    fputs(",\n \"workload\": ", out->stream);
    if (!workload) {
        fputs("null", out->stream);
        return;
    }
    put_text(out, "{\"source\": ", workload->source ? workload->source : "");
    fprintf(out->stream, ", \"skipped\": %ld, \"columns\": [", workload->skipped);
    for (int column = 0; column < workload->column_count; column++)
        put_text(out, comma((size_t)column), workload->columns[column].name);
    fputs("], \"tasks\": [", out->stream);
    for (int task = 0; task < workload->tasks; task++) {
        begin_row(out, (size_t)task);
        put_text(out, "[", workload->names ? workload->names[task] : "");
        fprintf(out->stream, ", %d", workload->lines ? workload->lines[task] : 0);
        for (int column = 0; column < workload->column_count; column++)
            put_number(out, workload->columns[column].exact[task]);
        fputc(']', out->stream);
    }
    fputs("],\n  \"edges\": [", out->stream);
    for (size_t i = 0; i < workload->edge_count; i++)
        fprintf(out->stream, "%s[%d, %d]", i > 0 && i % EDGES_PER_LINE == 0 ? ",\n  " : comma(i),
                workload->edges[i].parent, workload->edges[i].child);
    fputs("]}", out->stream);
}

static void put_entry(writer *out, const vr_entry *entry) {
    const vr_place *place = &entry->place;
    fprintf(out->stream, "[\"%s\", \"%s\"", vr_trace_roles[place->role],
            vr_trace_sides[place->side]);
    put_index(out, ", ", place->step);
    put_text(out, ", ", entry->pattern);
    size_t used = VR_MAX_INDICES;
    while (used > 0 && place->index[used - 1] == VR_NONE)
        used--;
    fputs(", [", out->stream);
    for (size_t i = 0; i < used; i++)
        put_index(out, comma(i), place->index[i]);
    fputc(']', out->stream);
    put_number(out, entry->value);
    fputc(']', out->stream);
}

static void put_record(writer *out, const vr_record *record) {
    fputs(",\n \"entries\": [", out->stream);
    for (size_t i = 0; i < record->count && out->ok && !ferror(out->stream); i++) {
        begin_row(out, i);
        put_entry(out, &record->entries[i]);
    }
    fputs("],\n \"remarks\": [", out->stream);
    for (size_t i = 0; i < record->remark_count; i++) {
        begin_row(out, i);
        put_text(out, "[", vr_trace_sides[record->remarks[i].side]);
        put_index(out, ", ", record->remarks[i].step);
        put_text(out, ", ", record->remarks[i].text);
        fputc(']', out->stream);
    }
    fputc(']', out->stream);
}

static bool put_trace(FILE *stream, const void *context, vr_error *error) {
    const run *traced = context;
    writer out = {stream, error, true};
    fprintf(stream, "{\"format\": \"%s\", \"version\": %d", VR_TRACE_FORMAT,
            traced->problem->cycle > 0 ? VR_TRACE_VERSION : 1);
    put_problem(&out, traced->problem);
    put_views(&out, traced->problem->model->views);
    put_workload(&out, traced->problem->workload);
    put_record(&out, traced->record);
    fputs("}\n", stream);
    if (ftell(stream) > VR_MAX_TEXT)
        return vr_fail(error, VR_BAD_INPUT, "the trace would exceed 1 GiB, and could not be read");
    return out.ok;
}

bool vr_trace_write(const char *path, const vr_problem *problem, const vr_record *record,
                    vr_error *error) {
    return vr_file_write(path, put_trace, &(run){problem, record}, error);
}
