/* The `run` script, on a PATH whose package manager and build tools only write to a log. */
#include "tests/support/support.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static void fake(const char *name, const char *body) {
    const char *script = test_format("#!/bin/sh\n%s\n", body);
    assert_int_equal(chmod(test_write(test_format("bin/%s", name), script), ACCESSPERMS), 0);
}

static int set_up(void **state) {
    (void)state;
    setenv("PATH", test_format("%s:%s", test_folder("bin"), getenv("PATH")), 1);
    setenv("VIRELAY_BUILD", test_path("a build"), 1);
    setenv("LOG", test_path("log"), 1);
    fake("dpkg-query",
         "for p; do [ \"$p\" = \"$ABSENT\" ] || printf ' installed=%s ' \"$p\"; done");
    fake("apt-get", "echo \"apt-get $*\" | tee -a \"$LOG\"; cat; exit ${APT_STATUS:-0}");
    fake("sudo", "echo sudo >>\"$LOG\"; exec \"$@\"");
    fake("id", "echo ${USER_ID:-0}");
    fake("gnuplot", "");
    fake("cmake", "echo configuring; mkdir -p \"$4\"; touch \"$4/build.ninja\"");
    /* A second build at the same time would find the folder `busy`. */
    fake("ninja",
         "mkdir \"$2/busy\" || exit 1; sleep 0.1; rmdir \"$2/busy\"\n"
         "[ -e \"$2/virelay\" ] && echo 'ninja: no work to do.' && exit ${NINJA_STATUS:-0}\n"
         "echo compiling; cp \"$(command -v program)\" \"$2/virelay\"");
    fake("program", "printf '<%s>' \"$PWD\" \"$@\"; cat; exit 3");
    return 0;
}

static test_process start(const char *settings) {
    test_write("log", "");
    const char *script = test_format("cd / && %s \"$0\" 'a b' '*'", settings);
    const char *input = test_exists(test_path("in")) ? test_path("in") : test_write("in", "piped");
    return test_start((const char *const[]){"sh", "-c", script, test_source("run"), NULL}, input);
}

static test_result answered(test_process process) {
    const test_result result = test_finish(process);
    assert_status(result, 3);
    assert_string_equal(result.out, "</><a b><*>piped");
    return result;
}

static void builds_once_and_then_says_nothing(void **state) {
    (void)state;
    const test_process first = start("");
    const test_process second = start("");
    assert_contains(test_format("%s%s", answered(first).err, answered(second).err), "compiling");
    assert_string_equal(answered(start("")).err, "");
    assert_string_equal(test_read(test_path("log")), "");
}

static void installs_what_is_missing_and_says_so(void **state) {
    (void)state;
    assert_contains(answered(start("ABSENT=libgsl-dev")).err, "missing packages: libgsl-dev\n");
    assert_contains(test_read(test_path("log")), "install -y --no-install-recommends libgsl-dev\n");
    assert_null(strstr(test_read(test_path("log")), "sudo"));
    assert_contains(answered(start("ABSENT=libgsl-dev USER_ID=1000")).err, "with sudo");
    assert_contains(test_read(test_path("log")), "sudo\napt-get");
}

static void its_failures_do_not_look_like_verdicts(void **state) {
    (void)state;
    assert_status(test_finish(start("ABSENT=libgsl-dev APT_STATUS=1")), 70);
    assert_status(test_finish(start("NINJA_STATUS=1")), 70);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(builds_once_and_then_says_nothing),
        cmocka_unit_test(installs_what_is_missing_and_says_so),
        cmocka_unit_test(its_failures_do_not_look_like_verdicts),
    };
    return cmocka_run_group_tests(tests, set_up, NULL);
}
