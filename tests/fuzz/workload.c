/* Reads the input as FORMAT, or without one as whatever it looks like. */
#include "sim/input/formats.h"
#include "sim/input/read.h"
#include "tests/fuzz/fuzz.h"

#ifndef FORMAT
#define FORMAT NULL
#endif

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const columns[] = {"length=2", "label=1", "width=length"};
    static const char *const ignored[] = {"edges", "arrival"};
    vr_text text;
    if (!decode_input(&text, data, size))
        return 0;
    /* A tilde stands for a byte that is not UTF-8, which the readers must cope with. */
    for (char *tilde = strchr(text.bytes, '~'); tilde; tilde = strchr(tilde, '~'))
        *tilde = '\xE9';
    const vr_reading reading = {&columns[size % 3], size % 5 == 0, &ignored[size % 2],
                                size % 7 == 0};
    vr_error error = {0};
    vr_workload *workload = vr_workload_parse_as(&text, FORMAT, &reading, &error);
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
