/* The installed product, after its prefix was moved. */
#include "tests/support/support.h"

#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifdef __SANITIZE_ADDRESS__
#define LINK_FLAGS "-fsanitize=address,undefined"
#else
#define LINK_FLAGS ""
#endif

static int install(void **state) {
    (void)state;
    const char *build = dirname(test_format("%s", test_program()));
    assert_status(TEST_RUN("cmake", "--install", build, "--prefix", test_path("first")), 0);
    setenv("XDG_CACHE_HOME", test_folder("cache"), 1);
    return chdir(test_path(".")) || rename("first", "moved");
}

static void a_model_reuses_a_built_in_system(void **state) {
    (void)state;
    test_write(
        "newest.c",
        "#include <virelay/models/work-stealing/system.h>\n"
        "static void dispatch(vr_state *s) {\n"
        "    const vr_int cpu = vr_idle_cpu(s->schedule);\n"
        "    vr_start(s->schedule, vr_next_job(s->schedule, VR_ANY_QUEUE, VR_NEWEST), cpu);\n"
        "}\n"
        "static const vr_param params[] = {WORK_STEALING_PARAMS(\"one\", \"one\"), {0}};\n"
        "VR_MODEL(.name = \"newest\", .params = params, .algorithm = dispatch,\n"
        "         WORK_STEALING_SYSTEM);\n");
    const test_result installed = TEST_RUN("moved/bin/virelay", "verify", "newest.c", "makespan",
                                           "tasks=3", "--trace", "newest.json");
    assert_status(installed, 0);
    assert_contains(installed.out, "exactly 3/2");
    const test_result built = VIRELAY("replay", "newest.json", "--model", "newest.c");
    assert_status(built, 0);
    assert_string_equal(built.err, "");
}

static void a_trace_is_plotted(void **state) {
    (void)state;
    assert_status(TEST_RUN("moved/bin/virelay", "simulate", "work-stealing", "--runs", "1",
                           "--trace", "run.json"),
                  0);
    assert_status(TEST_RUN("moved/bin/virelay", "plot", "run.json", "-o", "run.svg"), 0);
    assert_contains(test_read("run.svg"), "<svg");
}

static void the_manual_and_completion_are_there(void **state) {
    (void)state;
    assert_contains(TEST_RUN("gzip", "-dc", "moved/share/man/man1/virelay.1.gz").out,
                    ".TH VIRELAY");
    assert_true(test_exists("moved/share/bash-completion/completions/virelay"));
    assert_true(test_exists("moved/share/doc/virelay/docs/commands.md"));
}

static void write_documented_program(void) {
    char *program = strstr(test_read(test_source("docs/installing.md")), "```c\n") + 5;
    *strstr(program, "```") = '\0';
    test_write("worst.c", program);
}

static void pkg_config_links_the_documented_program(void **state) {
    (void)state;
    write_documented_program();
    const test_result result = TEST_RUN(
        "sh", "-ec",
        "export PKG_CONFIG_PATH=$(dirname $(find $PWD/moved -name virelay.pc))\n"
        "cc -fsyntax-only $(pkg-config --cflags virelay) $(find moved/include/virelay/library "
        "-name '*.h')\n"
        "cc " LINK_FLAGS " worst.c $(pkg-config --cflags --libs virelay) && ./a.out");
    assert_status(result, 0);
    assert_string_equal(result.out, "exact 3/2\n");
}

static void the_headers_of_version_0_1_are_where_they_were(void **state) {
    (void)state;
    const test_result result =
        TEST_RUN("sh", "-ec",
                 "export PKG_CONFIG_PATH=$(dirname $(find $PWD/moved -name virelay.pc))\n"
                 "for name in shared/arena shared/condition shared/error shared/load/load "
                 "shared/problem shared/rational shared/record shared/text shared/trace "
                 "shared/workload sim/input/read sim/replay sim/run sim/simulate "
                 "verify/explain/explain verify/verify; do echo \"#include <$name.h>\"; done | "
                 "cc -fsyntax-only $(pkg-config --cflags virelay) -xc -");
    assert_status(result, 0);
}

static void cmake_links_the_documented_program(void **state) {
    (void)state;
    write_documented_program();
    test_write("CMakeLists.txt", "cmake_minimum_required(VERSION 3.22)\nproject(worst C)\n"
                                 "find_package(virelay 0.1 REQUIRED)\n"
                                 "add_executable(worst worst.c)\n"
                                 "target_link_libraries(worst virelay::virelay " LINK_FLAGS ")\n");
    assert_status(TEST_RUN("cmake", "-G", "Ninja", "-S", ".", "-B", "build",
                           test_format("-DCMAKE_PREFIX_PATH=%s", test_path("moved"))),
                  0);
    assert_status(TEST_RUN("cmake", "--build", "build"), 0);
    assert_string_equal(TEST_RUN("build/worst").out, "exact 3/2\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_model_reuses_a_built_in_system),
        cmocka_unit_test(a_trace_is_plotted),
        cmocka_unit_test(the_manual_and_completion_are_there),
        cmocka_unit_test(pkg_config_links_the_documented_program),
        cmocka_unit_test(the_headers_of_version_0_1_are_where_they_were),
        cmocka_unit_test(cmake_links_the_documented_program),
    };
    return cmocka_run_group_tests(tests, install, NULL);
}
