/* What every test includes: cmocka, files, and runs of the real program.
 *
 * These functions fail the test rather than return an error. What they return lives until the test
 * program ends, and is never freed by the caller. */
#ifndef VR_TESTS_SUPPORT_SUPPORT_H
#define VR_TESTS_SUPPORT_SUPPORT_H

#include "shared/problem/problem.h"

#include <jansson.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#include <cmocka.h>

/* The models in tests/models/, ending with a zeroed row. */
extern const vr_builds vr_test_models[];
/* One of those, or a built-in model. */
const vr_builds *test_model(const char *name);

char *test_format(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* A path in this program's scratch folder, which is removed at exit. */
const char *test_path(const char *name);
/* Makes an empty folder there, and returns its path. */
const char *test_folder(const char *name);
/* Writes a file there, and returns its path. */
const char *test_write(const char *name, const char *text);
const char *test_write_bytes(const char *name, const void *bytes, size_t size);
char *test_read(const char *path);
bool test_exists(const char *path);
/* How many entries a folder has, hidden ones included. */
int test_count_files(const char *folder);

/* A path in the source tree, such as "tests/data/fork.csv". */
const char *test_source(const char *name);
/* A path in the `shared` folder beside the source tree, or in $VIRELAY_SHARED. Skips the test,
 * saying so, if there is no such file. */
const char *test_shared(const char *name);

typedef struct test_result {
    int status; /* the exit status, or 128 plus the signal that ended the process */
    const char *out, *err;
} test_result;

typedef struct test_process {
    pid_t pid; /* it leads a process group of its own */
    const char *out_path, *err_path;
} test_process;

/* The path of the `virelay` that was built with the tests. */
const char *test_program(void);

/* Runs it: VIRELAY("models", "--json"). */
#define VIRELAY(...) TEST_RUN(test_program(), __VA_ARGS__)
/* Runs any program on the PATH: TEST_RUN("sh", "-c", script). */
#define TEST_RUN(...) test_run((const char *const[]){__VA_ARGS__, NULL}, NULL)

/* `argv` begins with the program and ends with NULL. `input` is the path of its standard input, or
 * NULL for an empty one. */
test_result test_run(const char *const *argv, const char *input);
/* The two halves of test_run, for sending signals in between. */
test_process test_start(const char *const *argv, const char *input);
test_result test_finish(test_process process);

json_t *test_json(const char *text);
/* The member at a path such as "metrics.work.mean" or "rows.0.name"; it must exist. */
json_t *test_member(const json_t *json, const char *path);
const char *test_string(const json_t *json, const char *path);
double test_number(const json_t *json, const char *path);

/* Assertions that show the text, the program's output or the error's message when they fail. */
#define assert_contains(text, part) test_check_contains(text, part, __FILE__, __LINE__)
#define assert_status(result, expected) test_check_status(result, expected, __FILE__, __LINE__)
#define assert_ok(call, error) test_check_ok(call, error, __FILE__, __LINE__)
/* assert_rational(value, "3/2") */
#define assert_rational(value, text) test_check_rational(value, text, __FILE__, __LINE__)

void test_check_contains(const char *text, const char *part, const char *file, int line);
void test_check_status(test_result result, int expected, const char *file, int line);
void test_check_ok(bool ok, const vr_error *error, const char *file, int line);
void test_check_rational(mpq_srcptr value, const char *text, const char *file, int line);

/* Both ends are included. cmocka's own macro for this has another name from version 2 on. */
#define assert_between(value, least, most)                                                         \
    test_between((long)(value), (long)(least), (long)(most), __FILE__, __LINE__)
static inline void test_between(long value, long least, long most, const char *file, int line) {
    if (value < least || value > most)
        fail_msg("%s:%d: %ld is not between %ld and %ld", file, line, value, least, most);
}

#endif
