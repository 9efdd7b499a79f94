#include "shared/util/csv.h"
#include "tests/fuzz/fuzz.h"

/* A field that is written and read again is the same. */
static void check_round_trip(const char *field) {
    vr_text text = {.name = "input"};
    FILE *stream = open_memstream(&text.bytes, &text.size);
    fputs("a,b\n", stream);
    vr_csv_put(stream, field, ',');
    vr_csv_put(stream, "last", '\n');
    fclose(stream);
    vr_csv csv = vr_csv_start(&text);
    vr_error error;
    const bool header = vr_csv_next(&csv, &error);
    const bool row = vr_csv_next(&csv, &error);
    assert(header && row && csv.count == 2 && strcmp(csv.fields[0], field) == 0);
    vr_csv_clear(&csv);
    vr_text_clear(&text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    vr_text text;
    if (!decode_input(&text, data, size))
        return 0;
    mpq_t value;
    mpq_init(value);
    vr_error error;
    vr_csv csv = vr_csv_start(&text);
    csv.keep_comments = size % 2 == 0;
    while (vr_csv_next(&csv, &error))
        for (int i = 0; i < csv.count; i++) {
            vr_csv_number(&csv, csv.fields[i], value, &error);
            check_round_trip(csv.fields[i]);
        }
    if (csv.failed)
        check_refusal(&error);
    vr_csv_clear(&csv);
    mpq_clear(value);
    vr_text_clear(&text);
    return 0;
}
