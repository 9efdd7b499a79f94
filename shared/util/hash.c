#include "shared/util/hash.h"

#include <string.h>

uint64_t vr_hash_bytes(uint64_t state, const void *bytes, size_t size) {
    for (size_t i = 0; i < size; i++)
        state = (state ^ ((const unsigned char *)bytes)[i]) * 0x100000001b3;
    return state;
}

uint64_t vr_hash_text(uint64_t state, const char *text) {
    return vr_hash_bytes(state, text, strlen(text) + 1);
}
