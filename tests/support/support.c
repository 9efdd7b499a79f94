#include "tests/support/support.h"

#include "shared/util/rational.h"

#include <dirent.h>
#include <fcntl.h>
#include <ftw.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* Keeps memory reachable, so that the leak checker reports only the product's leaks. */
static void *keep(void *memory) {
    static void **kept;
    static size_t count;
    static size_t capacity;
    if (!memory || !vr_grow(&kept, &capacity, count, sizeof *kept))
        abort();
    kept[count++] = memory;
    return memory;
}

char *test_format(const char *format, ...) {
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return keep(length < 0 ? NULL : text);
}

static char *scratch;
static pid_t scratch_owner;

static int remove_entry(const char *path, const struct stat *file, int kind, struct FTW *walk) {
    (void)file, (void)kind, (void)walk;
    remove(path);
    return 0;
}

static void remove_scratch(void) {
    if (getpid() == scratch_owner)
        nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

const char *test_path(const char *name) {
    if (!scratch) {
        const char *parent = getenv("TMPDIR");
        scratch = test_format("%s/virelay-test-XXXXXX", parent && *parent ? parent : "/tmp");
        assert_non_null(mkdtemp(scratch));
        scratch_owner = getpid();
        atexit(remove_scratch);
    }
    return test_format("%s/%s", scratch, name);
}

const char *test_folder(const char *name) {
    const char *path = test_path(name);
    assert_int_equal(mkdir(path, ACCESSPERMS), 0);
    return path;
}

const char *test_write_bytes(const char *name, const void *bytes, size_t size) {
    const char *path = test_path(name);
    FILE *stream = fopen(path, "w");
    assert_non_null(stream);
    assert_int_equal(fwrite(bytes, 1, size, stream), size);
    assert_int_equal(fclose(stream), 0);
    return path;
}

const char *test_write(const char *name, const char *text) {
    return test_write_bytes(name, text, strlen(text));
}

char *test_read(const char *path) {
    struct stat file = {0};
    if (stat(path, &file) != 0)
        fail_msg("there is no file %s", path);
    const size_t size = (size_t)file.st_size;
    char *text = keep(calloc(size + 1, 1));
    FILE *stream = fopen(path, "r");
    assert_non_null(stream);
    assert_int_equal(fread(text, 1, size, stream), size);
    fclose(stream);
    return text;
}

bool test_exists(const char *path) {
    return access(path, F_OK) == 0;
}

int test_count_files(const char *folder) {
    DIR *entries = opendir(folder);
    assert_non_null(entries);
    int count = -2; /* . and .. */
    while (readdir(entries))
        count++;
    closedir(entries);
    return count;
}

const char *test_source(const char *name) {
    return test_format("%s/%s", VR_SOURCE_FOLDER, name);
}

const char *test_shared(const char *name) {
    const char *folder = getenv("VIRELAY_SHARED");
    const char *path = test_format("%s/%s", folder ? folder : test_source("../shared"), name);
    if (!test_exists(path)) {
        print_message("skipped: there is no %s\n", path);
        skip();
    }
    return path;
}

const char *test_program(void) {
    return VR_PROGRAM;
}

test_process test_start(const char *const *argv, const char *input) {
    static int serial;
    serial++;
    test_process process = {.out_path = test_path(test_format(".out-%d", serial)),
                            .err_path = test_path(test_format(".err-%d", serial))};
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, 0, input ? input : "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&files, 1, process.out_path, O_WRONLY | O_CREAT, 0600);
    posix_spawn_file_actions_addopen(&files, 2, process.err_path, O_WRONLY | O_CREAT, 0600);
    /* A shell that runs the tests in the background has them ignore SIGINT. */
    sigset_t all;
    sigfillset(&all);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETPGROUP);
    const int cause =
        posix_spawnp(&process.pid, argv[0], &files, &attributes, (char *const *)argv, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    if (cause != 0)
        fail_msg("cannot run %s: %s", argv[0], strerror(cause));
    return process;
}

test_result test_finish(test_process process) {
    int status = 0;
    assert_int_equal(waitpid(process.pid, &status, 0), process.pid);
    const test_result result = {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                                test_read(process.out_path), test_read(process.err_path)};
    /* The sanitizers exit with 1, which is also an answer. */
    if (strstr(result.err, "Sanitizer:") || strstr(result.err, ": runtime error: "))
        fail_msg("%s", result.err);
    return result;
}

test_result test_run(const char *const *argv, const char *input) {
    return test_finish(test_start(argv, input));
}

json_t *test_json(const char *text) {
    json_error_t error;
    json_t *json = json_loads(text, JSON_REJECT_DUPLICATES, &error);
    if (!json)
        fail_msg("not JSON (%s): %s", error.text, text);
    return keep(json);
}

json_t *test_member(const json_t *json, const char *path) {
    json_t *member = NULL;
    char *rest = test_format("%s", path);
    for (const json_t *parent = json; rest; parent = member) {
        const char *key = strsep(&rest, ".");
        member = json_is_array(parent) ? json_array_get(parent, strtoul(key, NULL, 10))
                                       : json_object_get(parent, key);
    }
    if (!member)
        fail_msg("no %s in %s", path, (char *)keep(json_dumps(json, JSON_ENCODE_ANY)));
    return member;
}

const char *test_string(const json_t *json, const char *path) {
    const json_t *member = test_member(json, path);
    if (!json_is_string(member))
        fail_msg("%s is not a string", path);
    return json_string_value(member);
}

double test_number(const json_t *json, const char *path) {
    const json_t *member = test_member(json, path);
    if (!json_is_number(member))
        fail_msg("%s is not a number", path);
    return json_number_value(member);
}

static void check(bool holds, const char *complaint, const char *file, int line) {
    if (holds)
        return;
    fprintf(stderr, "%s\n", complaint);
    _fail(file, line);
}

void test_check_contains(const char *text, const char *part, const char *file, int line) {
    check(text && strstr(text, part), test_format("no \"%s\" in: %s", part, text ? text : "NULL"),
          file, line);
}

void test_check_status(test_result result, int expected, const char *file, int line) {
    check(result.status == expected,
          test_format("exit status %d, not %d\n%s%s", result.status, expected, result.out,
                      result.err),
          file, line);
}

void test_check_ok(bool ok, const vr_error *error, const char *file, int line) {
    check(ok, error->message, file, line);
}

void test_check_rational(mpq_srcptr value, const char *text, const char *file, int line) {
    mpq_t expected;
    mpq_init(expected);
    vr_error error;
    const bool equal =
        vr_rational_parse(expected, text, &error) && value && mpq_equal(expected, value);
    mpq_clear(expected);
    if (!equal)
        check(
            false,
            test_format("%s, not %s", value ? (char *)keep(vr_rational_text(value)) : "NULL", text),
            file, line);
}
