/* Proofs and large inputs under a limit on address space. */
#include "tests/support/support.h"

#include <stdlib.h>

/* The sanitizers cannot start under such a limit, so `./run test` names a build without them. */
static const char *plain_program(void) {
#ifdef __SANITIZE_ADDRESS__
    const char *program = getenv("VIRELAY_PLAIN_PROGRAM");
    if (!program) {
        print_message("skipped: VIRELAY_PLAIN_PROGRAM names no build without sanitizers\n");
        skip();
    }
    return program;
#else
    return test_program();
#endif
}

#define WITHIN(megabytes, ...)                                                                     \
    TEST_RUN("bash", "-c", "ulimit -v $0 && exec timeout 100 \"$@\"",                              \
             test_format("%d000", megabytes), plain_program(), __VA_ARGS__)

static void exhausted_memory_is_never_a_verdict(void **state) {
    (void)state;
    for (int megabytes = 60; megabytes <= 180; megabytes += 30) {
        const test_result result = WITHIN(megabytes, "verify", "work-stealing", "makespan",
                                          "cpus=3", "tasks=11", "k=9", "--json", "--timeout", "1");
        assert_status(result, 3);
        assert_string_equal(test_string(test_json(result.out), "verdict"), "unknown");
    }
}

static void a_proof_that_just_fits_is_right(void **state) {
    (void)state;
    int megabytes = 60;
    test_result result = {.status = 3};
    for (; result.status == 3 && megabytes < 2000; megabytes += megabytes / 8)
        result = WITHIN(megabytes, "verify", "work-stealing", "makespan", "tasks=4", "k=9",
                        "--json", "--jobs", "1");
    assert_status(result, 0);
    assert_string_equal(test_string(test_json(result.out), "worst"), "30/11");
}

static void what_is_too_large_is_refused_with_its_cause(void **state) {
    (void)state;
    static const struct {
        const char *maker, *message;
    } files[] = {
        {"head -c 300M /dev/zero | tr '\\0' ' ' | gzip -1", "out of memory"},
        {"echo task,length; seq -f '%.0f,1' 2000000", "out of memory"},
        {"echo 'digraph {'; seq -f '%.0f [length=1]' 1000000; echo '}'", "out of memory"},
        {"printf '{\"a\":'; head -c 1M /dev/zero | tr '\\0' '['", "large:1: "},
        {"printf 'digraph '; head -c 1M /dev/zero | tr '\\0' '{'", "large:1: "},
        {"printf 'task,length\\na,'; head -c 10M /dev/zero | tr '\\0' 7", "more than 10000 digits"},
        {"echo 2000000000; echo 0 0 0", "large:1: "},
        {"echo 'digraph { {'; seq 900; echo '} -> {'; seq 1000 1900; echo '} }'", "out of memory"},
    };
    const char *path = test_path("large");
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        assert_status(TEST_RUN("sh", "-c", test_format("{ %s; } >\"$0\"", files[i].maker), path),
                      0);
        const test_result result = WITHIN(150, "simulate", "work-stealing", "--workload", path);
        assert_status(result, 2);
        assert_contains(result.err, path);
        assert_contains(result.err, files[i].message);
    }
    const test_result large = WITHIN(200, "simulate", "work-stealing", "tasks=1e8");
    assert_status(large, 2);
    assert_contains(large.err, "out of memory");
}

static void an_endless_formula_meets_one_limit_or_the_other(void **state) {
    (void)state;
    setenv("XDG_CACHE_HOME", test_folder("cache"), 1);
    const char *model = test_write("huge.c", test_read(test_source("tests/cli/data/huge.c.in")));
    const test_result small = WITHIN(250, "verify", model, "odd", "--json");
    assert_status(small, 3);
    assert_contains(test_string(test_json(small.out), "reason"), "out of memory");
    const test_result large = WITHIN(4000, "verify", model, "odd");
    assert_status(large, 2);
    assert_contains(large.err, "the formula has grown past 20 million terms");
    assert_contains(large.err, "huge.c:");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(exhausted_memory_is_never_a_verdict),
        cmocka_unit_test(a_proof_that_just_fits_is_right),
        cmocka_unit_test(what_is_too_large_is_refused_with_its_cause),
        cmocka_unit_test(an_endless_formula_meets_one_limit_or_the_other),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
