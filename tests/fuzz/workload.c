/* Reads the input as FORMAT, or without one as whatever it looks like. */
#include "sim/input/formats.h"
#include "sim/input/read.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    vr_text text;
    if (!decode_input(&text, data, size))
        return 0;
    vr_error error = {0};
#ifdef FORMAT
    vr_workload *workload = vr_workload_parse_as(&text, FORMAT, NULL, &error);
#else
    vr_workload *workload = vr_workload_parse(&text, &error);
#endif
    vr_text_clear(&text);
    if (workload)
        check_workload(workload);
    else
        check_refusal(&error);
    for (int task = 0; workload && workload->names && task < workload->tasks; task++)
        assert(vr_is_printable(workload->names[task]));
    vr_workload_free(workload);
    return 0;
}
