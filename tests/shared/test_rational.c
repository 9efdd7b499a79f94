#include "shared/util/rational.h"
#include "tests/support/support.h"

/* The number as it is shown to people, or else the error. */
static const char *shown(const char *text) {
    mpq_t value;
    mpq_init(value);
    vr_error error;
    char brief[VR_SHORT_TEXT];
    const bool ok = vr_rational_parse(value, text, &error);
    const char *result = test_format("%s", ok ? vr_rational_short(brief, value) : error.message);
    mpq_clear(value);
    return result;
}

static void short_text_is_exact_unless_marked(void **state) {
    (void)state;
    assert_string_equal(shown("1.5"), "3/2");
    assert_string_equal(shown("-.125e1"), "-5/4");
    assert_string_equal(shown("1/8"), "0.125");
    assert_string_equal(shown("1/30011"), "~3.332112e-05");
    assert_string_equal(shown("174422224444425/40"), "34884444888885/8");
}

static void malformed_numbers_are_refused(void **state) {
    (void)state;
    static const char *const texts[] = {"",   ".",     "-",    "1e", "1/",
                                        "/2", "1.5/2", "0x10", "1 ", "nan"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        assert_contains(shown(texts[i]), "is not a number");
    assert_contains(shown("1/0"), "divides by zero");
    assert_contains(shown("1e99999999999999999999"), "exponent beyond 400");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(short_text_is_exact_unless_marked),
                                       cmocka_unit_test(malformed_numbers_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
