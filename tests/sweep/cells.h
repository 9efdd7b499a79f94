/* For tests of sweeps: troubles their model, and looks into the CSV that one wrote. */
#ifndef VR_TESTS_SWEEP_CELLS_H
#define VR_TESTS_SWEEP_CELLS_H

#include "shared/util/csv.h"
#include "tests/support/support.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Until DIAL_TROUBLE is unset, tests/sweep/dial.c hangs at n=3. */
static inline void make_dial_hang(void) {
    const char *pipe = test_path("dial.pipe");
    assert_true(test_exists(pipe) || mkfifo(pipe, 0600) == 0);
    setenv("DIAL_PIPE", pipe, 1);
    setenv("DIAL_TROUBLE", "hang", 1);
}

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
