#include "shared/util/rational.h"
#include "tests/fuzz/fuzz.h"

/* The C library is an independent reader of decimals. */
static void check_nearest(const char *text, mpq_srcptr value) {
    const double expected = strtod(text, NULL);
    if (!strchr(text, '/') && fabs(expected) > 1e-200 && fabs(expected) < 1e200)
        assert(fabs(vr_rational_double(value) - expected) <= fabs(expected) * 0x1p-52);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = strndup((const char *)data, size);
    mpq_t value;
    mpq_t again;
    mpq_inits(value, again, NULL);
    vr_error error;
    if (vr_rational_parse(value, text, &error)) {
        char brief[VR_SHORT_TEXT];
        char *canonical = vr_rational_text(value);
        assert(vr_rational_parse(again, canonical, &error) && mpq_equal(value, again));
        if (vr_rational_short(brief, value)[0] != '~')
            assert(vr_rational_parse(again, brief, &error) && mpq_equal(value, again));
        check_nearest(text, value);
        free(canonical);
    }
    mpq_clears(value, again, NULL);
    free(text);
    return 0;
}
