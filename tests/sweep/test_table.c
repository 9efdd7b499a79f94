/* Reading a sweep's CSV, as written and as a spreadsheet saves it again. */
#include "sweep/results.h"
#include "tests/support/support.h"

#include <string.h>

#define HEADER "virelay-sweep-1,k,verdict,worst,decimal,lower,lower_decimal,goal,settings\n"

static bool read_table(vr_sweep_table *table, const char *contents, vr_error *error) {
    vr_text text;
    assert_ok(vr_text_decode(&text, "t.csv", contents, strlen(contents), error), error);
    const bool ok = vr_sweep_table_read(table, &text, error);
    vr_text_clear(&text);
    return ok;
}

static void reads_the_first_version(void **state) {
    (void)state;
    vr_sweep_table table = {0};
    vr_error error = {0};
    assert_ok(read_table(&table, test_read(test_source("tests/data/sweep-version-1.csv")), &error),
              &error);
    assert_int_equal(table.count, 4);
    assert_string_equal(table.rows[1].worst, "30/11");
    assert_string_equal(table.rows[1].settings[1].name, "tasks");
    assert_true(table.rows[1].median >= 1 && table.rows[1].max < table.rows[1].upper);
    vr_sweep_table_clear(&table);
}

static void reads_the_same_after_a_spreadsheet(void **state) {
    (void)state;
    static const char *const files[] = {
        HEADER "1,1/3,exact,3/2,1.5,3/2,1.5,greatest,k=1/3\n",
        HEADER "1,3-Jan,exact,2-Mar,1.5,2-Mar,1.5,greatest,k=1/3\n",
        HEADER "1,01/03/2026,exact,03/02/2026,1.5,,,greatest,k=1/3\n",
        HEADER "1,46025,exact,46083,1.5,46083,1.5,greatest,k=1/3\n",
        HEADER "1,1/3,exact,3/2,1.5,,,greatest,k=1/3\u00a0n=2\n",
        HEADER "1,0.33,exact,1.50,1.5,,,greatest,k=1/3\n,,,,\n" HEADER,
        "My "
        "sweep;;\r\nSettings;Virelay-Sweep-1;Verdict;Decimal;Goal;Mine\r\nk=1/"
        "3;1;Exact;1,5;greatest;x\r\n",
    };
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        vr_sweep_table table = {0};
        vr_error error = {0};
        assert_ok(read_table(&table, files[i], &error), &error);
        assert_int_equal(table.count, 1);
        assert_true(table.rows[0].lower == 1.5 && table.rows[0].upper == 1.5);
        assert_string_equal(table.rows[0].settings[0].text, "1/3");
        assert_true(!*table.rows[0].worst || strcmp(table.rows[0].worst, "3/2") == 0);
        vr_sweep_table_clear(&table);
    }
}

static void refuses_what_it_cannot_be_sure_of(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {HEADER "1,1,exact,2-Mar,,,,greatest,k=1\n", "t.csv:2: worst: '2-Mar' looks like a date"},
        {HEADER "1,1,exact,46083,,,,greatest,k=1\n", "may be a date"},
        {HEADER "1,1,exact,3/2,2.5,,,greatest,k=1\n", "disagrees with the column `decimal`"},
        {HEADER "1,2,exact,3/2,1.5,,,greatest,k=1\n", "disagrees with the column `settings`"},
        {HEADER "1,1,unknown,,,2-Mar,1.5.1,greatest,k=1\n", "lower"},
        {HEADER "1,1,exact,,,,,greatest,k=1\n", "empty"},
        {HEADER "1,1,exact,3/2,1.5\n", "cut short"},
        {HEADER "1,1,exact,3/2,1.5,,,greatest\n", "cut short"},
        {HEADER "1,1,exact,3/2,1,5,,,greatest,k=1\n", "more cells"},
        {HEADER "1,1,exact,3/2,1.5,,,greatest,k=1x\n", "disagrees"},
        {HEADER "1,1,exact,3/2,1.5,,,greatest,<b>k=1</b>\n", "formatting"},
        {HEADER "Total,,,,1.5\n", "verdict"},
        {"virelay-sweep-2,verdict\n", "this Virelay reads virelay-sweep-1"},
        {"virelay-sweep-1,verdict,goal\n", "settings: this column is missing"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        vr_sweep_table table = {0};
        vr_error error = {0};
        assert_false(read_table(&table, cases[i][0], &error));
        assert_contains(error.message, cases[i][1]);
        vr_sweep_table_clear(&table);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_the_first_version),
        cmocka_unit_test(reads_the_same_after_a_spreadsheet),
        cmocka_unit_test(refuses_what_it_cannot_be_sure_of),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
