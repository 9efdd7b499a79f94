#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    vr_text text;
    if (!decode_input(&text, data, size))
        return 0;
    assert(strlen(text.bytes) == text.size && !strchr(text.bytes, '\r'));
    for (const char *next = text.bytes; *next; next += vr_utf8_length(next))
        assert(vr_utf8_length(next) > 0);
    vr_text_clear(&text);
    return 0;
}
