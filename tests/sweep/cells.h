/* Looks into the CSV that a sweep wrote. */
#ifndef VR_TESTS_SWEEP_CELLS_H
#define VR_TESTS_SWEEP_CELLS_H

#include "shared/csv.h"
#include "tests/support/support.h"

#include <string.h>

/* A column's cells, each followed by a bar. */
static inline const char *column_of(const char *path, const char *name) {
    vr_text text;
    vr_error error = {0};
    assert_ok(vr_text_read(&text, path, &error), &error);
    vr_csv csv = vr_csv_start(&text);
    assert_ok(vr_csv_next(&csv, &error), &error);
    int column = 0;
    while (column < csv.count && strcmp(csv.fields[column], name) != 0)
        column++;
    assert_true(column < csv.count);
    const char *cells = "";
    while (vr_csv_next(&csv, &error))
        cells = test_format("%s%s|", cells, vr_csv_field(&csv, column));
    assert_false(csv.failed);
    vr_csv_clear(&csv);
    vr_text_clear(&text);
    return cells;
}

#endif
