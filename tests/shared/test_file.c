#include "shared/util/file.h"
#include "tests/support/support.h"

#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static const char *folder, *path;

/* A new folder that holds one file. */
static int set_up(void **state) {
    (void)state;
    static int serial;
    folder = test_folder(test_format("%d", ++serial));
    path = test_write(test_format("%d/file", serial), "old");
    return 0;
}

static void assert_only_file(const char *text) {
    assert_string_equal(test_read(path), text);
    assert_int_equal(test_count_files(folder), 1);
}

static const char *write_new(const char *to) {
    vr_error error;
    return vr_file_write_bytes(to, "fresh", 5, &error) ? "" : test_format("%s", error.message);
}

static int wait_for(pid_t child) {
    int status = 0;
    assert_int_equal(waitpid(child, &status, 0), child);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

static void replacing_keeps_permissions_and_links(void **state) {
    (void)state;
    const char *link = test_path("link");
    assert_int_equal(chmod(path, 0640) | symlink(strrchr(folder, '/') + 1, test_path("via")), 0);
    assert_int_equal(symlink("via/file", link), 0);
    assert_string_equal(write_new(link), "");
    assert_only_file("fresh");
    struct stat file;
    assert_true(lstat(link, &file) == 0 && S_ISLNK(file.st_mode));
    assert_true(stat(path, &file) == 0 && (file.st_mode & ACCESSPERMS) == 0640);
    unlink(path);
    assert_string_equal(write_new(link), "");
    assert_only_file("fresh");
}

/* Halfway through, raises the given signal, or for 0 just fails. */
static bool stop_halfway(FILE *stream, const void *context, vr_error *error) {
    fputs("half", stream);
    fflush(stream);
    raise(*(const int *)context);
    return vr_fail(error, VR_INTERNAL, "gave up");
}

static void a_failure_or_a_signal_leaves_the_old_file(void **state) {
    (void)state;
    static const int signals[] = {0, SIGINT, SIGTERM};
    for (int i = 0; i < 3; i++) {
        const pid_t child = fork();
        if (child == 0) {
            vr_error error;
            signal(signals[i], SIG_DFL);
            _exit(vr_file_write(path, stop_halfway, &signals[i], &error) ? 0 : 128);
        }
        assert_int_equal(wait_for(child), 128 + signals[i]);
        assert_only_file("old");
    }
}

static void a_full_disk_leaves_the_old_file(void **state) {
    (void)state;
    const pid_t child = fork();
    if (child == 0) {
        signal(SIGXFSZ, SIG_IGN);
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){2, 2});
        _exit(strstr(write_new(path), "file: File too large") ? 0 : 1);
    }
    assert_int_equal(wait_for(child), 0);
    assert_only_file("old");
    assert_contains(write_new("/dev/full"), "cannot write /dev/full: No space left");
}

static void an_unwritable_place_is_an_error(void **state) {
    (void)state;
    vr_error error;
    assert_true(vr_file_writable(test_format("%s/other", folder), &error));
    assert_false(vr_file_writable(test_format("%s/absent/other", folder), &error));
    assert_int_equal(error.status, VR_SYSTEM);
    assert_contains(write_new(folder), "Is a directory");
    assert_contains(write_new(test_format("%s/other", path)), "Not a directory");
    assert_contains(write_new(""), "empty");
    assert_int_equal(chmod(folder, 0555), 0);
    const pid_t child = fork();
    if (child == 0) {
        enum { NOBODY = 65534 }; /* root may write anywhere */
        const bool ready = chdir(folder) == 0 && (getuid() != 0 || setuid(NOBODY) == 0);
        _exit(ready && strstr(write_new("other"), "other: Permission denied") ? 0 : 1);
    }
    const int status = wait_for(child);
    chmod(folder, ACCESSPERMS);
    assert_int_equal(status, 0);
    assert_only_file("old");
}

static void a_pipe_is_written_and_not_replaced(void **state) {
    (void)state;
    const char *pipe = test_path("pipe");
    assert_int_equal(mkfifo(pipe, 0600), 0);
    const int reader = open(pipe, O_RDONLY | O_NONBLOCK);
    assert_string_equal(write_new(pipe), "");
    char received[8] = "";
    assert_int_equal(read(reader, received, sizeof received - 1), 5);
    assert_string_equal(received, "fresh");
    close(reader);
}

static void redirected_output_is_added_to(void **state) {
    (void)state;
    fflush(stdout);
    const pid_t child = fork();
    if (child == 0) {
        dup2(open(path, O_WRONLY | O_APPEND), STDOUT_FILENO);
        fputs(" printed ", stdout);
        _exit(*write_new("/dev/stdout") || *write_new("-"));
    }
    assert_int_equal(wait_for(child), 0);
    assert_only_file("old printed freshfresh");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(replacing_keeps_permissions_and_links, set_up),
        cmocka_unit_test_setup(a_failure_or_a_signal_leaves_the_old_file, set_up),
        cmocka_unit_test_setup(a_full_disk_leaves_the_old_file, set_up),
        cmocka_unit_test_setup(an_unwritable_place_is_an_error, set_up),
        cmocka_unit_test(a_pipe_is_written_and_not_replaced),
        cmocka_unit_test_setup(redirected_output_is_added_to, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
