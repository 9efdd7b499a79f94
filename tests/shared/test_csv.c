#include "shared/util/csv.h"
#include "tests/support/support.h"

#include <stdlib.h>
#include <string.h>

/* Each row as "LINE:field|field ", then any error. */
static const char *rows_of(const char *contents) {
    vr_text text;
    vr_error error;
    assert_ok(vr_text_decode(&text, "t.csv", contents, strlen(contents), &error), &error);
    vr_csv csv = vr_csv_start(&text);
    const char *rows = "";
    while (vr_csv_next(&csv, &error))
        for (int i = 0; i < csv.count; i++)
            rows = test_format("%s%s%s%s", rows, i ? "|" : test_format("%d:", csv.line),
                               vr_csv_field(&csv, i), i + 1 < csv.count ? "" : " ");
    if (csv.failed)
        rows = test_format("%s%s", rows, error.message);
    vr_csv_clear(&csv);
    vr_text_clear(&text);
    return rows;
}

static void finds_the_separator(void **state) {
    (void)state;
    assert_string_equal(rows_of("a,b\n1;2,3"), "1:a|b 2:1;2|3 ");
    assert_string_equal(rows_of("# x, y, z\na;b\n1,5;2\n"), "2:a|b 3:1,5|2 ");
    assert_string_equal(rows_of("a\tb\tc\n\t2\t3\n"), "1:a|b|c 2:|2|3 ");
    assert_string_equal(rows_of("a,\tb\n"), "1:a|b ");
    assert_string_equal(rows_of("sep=;\na,b;c\n"), "2:a,b|c ");
}

static void reads_quotes_and_counts_lines(void **state) {
    (void)state;
    assert_string_equal(rows_of(" a , \"b,\"\"c\"\"\nd\" ,,\n\n,,\n\"# a, b\",\n\"#1\",2\n"),
                        "1:a|b,\"c\"\nd 6:#1|2 ");
    assert_contains(rows_of("a,b\n\"c,d\n"), "t.csv:2: a quote (\") is never closed");
    assert_contains(rows_of("a,\"b\"c\n"), "t.csv:1: text follows a closing quote");
    assert_contains(rows_of(memset(test_format("%20000s", ""), ',', 20000)), "more than 16384");
}

/* The second row's first field as a fraction, or why it is none. */
static const char *number_in(const char *contents) {
    vr_text text;
    vr_error error;
    assert_ok(vr_text_decode(&text, "t.csv", contents, strlen(contents), &error), &error);
    vr_csv csv = vr_csv_start(&text);
    assert_true(vr_csv_next(&csv, &error) && vr_csv_next(&csv, &error));
    mpq_t value;
    mpq_init(value);
    if (vr_csv_number(&csv, vr_csv_field(&csv, 0), value, &error))
        gmp_snprintf(error.message, sizeof error.message, "=%Qd.", value);
    mpq_clear(value);
    vr_csv_clear(&csv);
    vr_text_clear(&text);
    return test_format("%s", error.message);
}

static void reads_numbers_or_names_the_cause(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"a,b\n1.125,1", "=9/8."},         {"a,b\n1.5E+03,1", "=1500."},
        {"a,b\n'3/2,1", "=3/2."},          {"a;b\n1,5;1", "=3/2."},
        {"a;b\n1,125;1", "=9/8."},         {"a;b\n1.125;0.5", "=9/8."},
        {"a\tb\n1.125\t1", "=9/8."},       {"a\tb\n1,125\t0,5", "=9/8."},
        {"a,b\n\"1,125\",1", "ambiguous"}, {"a;b\n1.125;1", "ambiguous"},
        {"a;b\n1,125;0.5", "ambiguous"},   {"a\tb\n1.125\t0,5", "ambiguous"},
        {"a;b\n1.234,5;1", "thousands"},   {"a;b\n1.234.567;1", "thousands"},
        {"a,b\n1 234,1", "thousands"},     {"a,b\n3-Feb,1", "date"},
        {"a,b\n03/02/2026,1", "date"},     {"a,b\n50%,1", "percentage"},
        {"a,b\nsoon,1", "not a number"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_contains(number_in(cases[i][0]), cases[i][1]);
}

static void written_text_stays_text(void **state) {
    (void)state;
    static const char *const fields[] = {"#1", "=1+1", "-2.5", "-2+A1", "a,\"b\"", "'=", "@x"};
    char *written = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&written, &size);
    for (int i = 0; i < 7; i++)
        vr_csv_put(stream, fields[i], i < 6 ? ',' : '\n');
    fclose(stream);
    assert_string_equal(written, "'#1,'=1+1,-2.5,'-2+A1,\"a,\"\"b\"\"\",''=,'@x\n");
    assert_string_equal(rows_of(written), "1:#1|=1+1|-2.5|-2+A1|a,\"b\"|'=|@x ");
    free(written);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(finds_the_separator),
        cmocka_unit_test(reads_quotes_and_counts_lines),
        cmocka_unit_test(reads_numbers_or_names_the_cause),
        cmocka_unit_test(written_text_stays_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
