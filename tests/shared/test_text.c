#include "shared/util/text.h"
#include "tests/support/support.h"

#include <string.h>
#include <unistd.h>

static const char *outcome(bool ok, vr_text *text, const vr_error *error) {
    const char *result = test_format("%s", ok ? text->bytes : error->message);
    vr_text_clear(text);
    return result;
}

static const char *decoded(const char *bytes, size_t size) {
    vr_text text;
    vr_error error;
    return outcome(vr_text_decode(&text, "t", bytes, size, &error), &text, &error);
}
#define DECODED(literal) decoded(literal, sizeof(literal) - 1)

static const char *read_from(const char *path) {
    vr_text text;
    vr_error error;
    return outcome(vr_text_read(&text, path, &error), &text, &error);
}

static const char *read_output_of(const char *command) {
    const char *path = test_path("made");
    assert_status(TEST_RUN("sh", "-c", test_format("{ %s; } >\"$0\"", command), path), 0);
    return read_from(path);
}

static void every_encoding_gives_the_same_text(void **state) {
    (void)state;
    assert_string_equal(DECODED("\xEF\xBB\xBFx\xC3\xA9\r\n"), "xé\n");
    assert_string_equal(DECODED("\xFF\xFEx\0\xE9\0\r\0\n\0"), "xé\n");
    assert_string_equal(DECODED("\xFE\xFF\0x\0\xE9\0\n"), "xé\n");
    assert_string_equal(DECODED("x\0\xE9\0\n\0"), "xé\n");
    assert_string_equal(DECODED("\0x\0\xE9\0\n"), "xé\n");
    assert_string_equal(DECODED("\xFF\xFE\0\0x\0\0\0\xE9\0\0\0\n\0\0\0"), "xé\n");
    assert_string_equal(DECODED("\xFF\xFE\x3D\xD8\x00\xDE"), "\xF0\x9F\x98\x80");
    assert_string_equal(DECODED("a\rb\r\r\nc\r\r"), "a\nb\nc\n\n");
    assert_string_equal(DECODED(""), "");
}

static void bad_bytes_are_named_with_their_line(void **state) {
    (void)state;
    assert_contains(DECODED("a\r\nb\r\ncaf\xE9\r\n"), "t:3: byte 0xE9 is not UTF-8");
    assert_contains(DECODED("\xC0\x80"), "not UTF-8");
    assert_contains(DECODED("\xED\xA0\x80"), "not UTF-8");
    assert_contains(DECODED("\xE2\x82"), "not UTF-8");
    assert_contains(DECODED("abc\n\0"), "t:2: a NUL byte");
    assert_contains(DECODED("\xFF\xFEx\0\n\0\x3D\xD8x\0"), "t:2: this is not valid UTF-16LE");
    assert_contains(DECODED("\xFF\xFEx"), "t:1: this is not valid UTF-16LE");
    assert_contains(DECODED("PK\3\4..."), "spreadsheet");
}

static void gzip_opens_unless_it_is_damaged(void **state) {
    (void)state;
    assert_string_equal(read_output_of("echo a | gzip; echo b | gzip; printf '\\0\\0'"), "a\nb\n");
    assert_int_equal(strlen(read_output_of("yes | head -c 262144 | gzip")), 262144);
    assert_contains(read_output_of("seq 1000 | gzip | head -c -4"), "cut short");
    assert_contains(read_output_of("seq 1000 | gzip | head -c -8; echo 1234567"), "damaged");
}

static void files_that_cannot_be_read_are_named(void **state) {
    (void)state;
    assert_contains(read_from(test_path("absent")), "absent: No such file");
    assert_contains(read_from(test_folder("folder")), "folder: Is a directory");
    const char *huge = test_write("huge", "");
    assert_int_equal(truncate(huge, VR_MAX_TEXT + 1), 0);
    assert_contains(read_from(huge), "more than 1 GiB");
}

static void a_dash_is_standard_input(void **state) {
    (void)state;
    assert_non_null(freopen(test_write("piped", "a\n\xFF"), "r", stdin));
    assert_contains(read_from("-"), "standard input:2:");
}

static void messages_are_safe_to_print(void **state) {
    (void)state;
    vr_error error;
    vr_fail_at(&error, "a\nb", 3, "'%s' '%.2s'", "\x1B[2J\xC2\x9B", "xé");
    assert_string_equal(error.message, "a?b:3: '?[2J?\?' 'x?'");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_encoding_gives_the_same_text),
        cmocka_unit_test(bad_bytes_are_named_with_their_line),
        cmocka_unit_test(gzip_opens_unless_it_is_damaged),
        cmocka_unit_test(files_that_cannot_be_read_are_named),
        cmocka_unit_test(a_dash_is_standard_input),
        cmocka_unit_test(messages_are_safe_to_print),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
