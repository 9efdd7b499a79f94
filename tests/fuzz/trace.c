#include "shared/trace/trace.h"
#include "shared/trace/trace_format.h"
#include "tests/fuzz/fuzz.h"

static void check_trace(const vr_trace *trace) {
    if (trace->workload)
        check_workload(trace->workload);
    for (size_t i = 0; i < trace->record.count; i++) {
        const vr_entry *entry = &trace->record.entries[i];
        assert(vr_record_get(&trace->record, &entry->place) == entry->value);
    }
    for (const vr_view *view = trace->views; view->title; view++)
        assert(vr_trace_view_kinds[view->kind]);
    vr_error error;
    const vr_builds *builds = vr_find_model(trace->model, &error);
    if (builds)
        vr_problem_free(vr_trace_problem(trace, builds, &error));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    vr_text text;
    if (!decode_input(&text, data, size))
        return 0;
    vr_error error = {0};
    vr_trace *trace = vr_trace_parse(&text, &error);
    vr_text_clear(&text);
    if (trace)
        check_trace(trace);
    else
        check_refusal(&error);
    vr_trace_free(trace);
    return 0;
}
