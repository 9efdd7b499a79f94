/* What the fuzzers share. Besides looking for crashes, each checks what its parser promises. */
#ifndef VR_TESTS_FUZZ_FUZZ_H
#define VR_TESTS_FUZZ_FUZZ_H

#undef NDEBUG
#include "shared/problem/workload.h"
#include "shared/util/text.h"

#include <assert.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A refusal blames the input, names the file and is safe to print. */
static inline void check_refusal(const vr_error *error) {
    assert(error->status == VR_BAD_INPUT);
    assert(strncmp(error->message, "input:", strlen("input:")) == 0);
    assert(vr_is_printable(error->message));
}

static inline bool decode_input(vr_text *text, const uint8_t *data, size_t size) {
    vr_error error = {0};
    const bool ok = vr_text_decode(text, "input", data, size, &error);
    if (!ok)
        check_refusal(&error);
    return ok;
}

static inline void check_workload(const vr_workload *workload) {
    assert(workload->tasks > 0);
    for (size_t i = 0; i < workload->edge_count; i++) {
        const vr_edge edge = workload->edges[i];
        assert(0 <= edge.parent && edge.parent < edge.child && edge.child < workload->tasks);
    }
    for (int i = 0; i < workload->column_count; i++)
        for (int task = 0; task < workload->tasks; task++) {
            const vr_column *column = &workload->columns[i];
            assert(!vr_column_objection(column->name, column->exact[task]));
            assert(isfinite(column->nearest[task]));
        }
}

#endif
