/* Follows docs/tutorial.md, and runs the examples, in an empty folder. */
#include "tests/support/support.h"

#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int enter_empty_folder(void **state) {
    (void)state;
    setenv("XDG_CACHE_HOME", test_folder("cache"), 1);
    const char *programs = dirname(test_format("%s", test_program()));
    setenv("PATH", test_format("%s:%s", programs, getenv("PATH")), 1);
    return chdir(test_folder("home"));
}

/* The lines must appear in this order. `...` stands for any lines, or for the end of one. */
static void assert_printed(const char *output, char *expected) {
    for (char *line = strsep(&expected, "\n"); line; line = strsep(&expected, "\n")) {
        char *dots = strstr(line, "...");
        const char *part = dots ? test_format("%.*s", (int)(dots - line), line)
                                : test_format("%s%s", line, *line ? "\n" : "");
        assert_contains(output, part);
        output = strstr(output, part) + strlen(part);
    }
}

static int expected_status(const char *output) {
    return strstr(output, ": violated") ? 1 : strstr(output, ": vacuous") ? 4 : 0;
}

/* Each command follows "$ ", goes on after a backslash, and is followed by its output. */
static int run_console(char *block) {
    int commands = 0;
    for (char *command = block; command; commands++) {
        assert_memory_equal(command, "$ ", 2);
        char *next = strstr(command, "\n$ ");
        if (next)
            *next++ = '\0';
        char *output = strchr(command, '\n');
        while (output && output[-1] == '\\')
            output = strchr(output + 1, '\n');
        if (!output)
            return 0;
        *output++ = '\0';
        const test_result result = TEST_RUN("sh", "-c", command + 2);
        assert_status(result, expected_status(output));
        assert_printed(result.out, output);
        command = next;
    }
    return commands;
}

/* The first line is a comment that names the file. */
static void save_source(const char *block) {
    const char *name = block + strlen("/* ");
    test_write(test_format("home/%.*s", (int)strcspn(name, " "), name), test_format("%s\n", block));
}

static void the_tutorial_works_as_written(void **state) {
    (void)state;
    int commands = 0;
    char *rest = test_read(test_source("docs/tutorial.md"));
    for (char *fence = strstr(rest, "```"); fence; fence = strstr(rest, "```")) {
        char *block = strchr(fence, '\n') + 1;
        char *end = strstr(block, "\n```");
        assert_non_null(end);
        *end = '\0';
        rest = end + strlen("\n```");
        if (strncmp(fence, "```c\n", strlen("```c\n")) == 0)
            save_source(block);
        else
            commands += run_console(block);
    }
    assert_true(commands >= 10);
    assert_contains(test_read("worst.svg"), "<svg");
}

static const char *worst(const char *example, const char *arguments) {
    test_write(test_format("home/%s", example),
               test_read(test_source(test_format("examples/%s", example))));
    const test_result result =
        TEST_RUN("sh", "-c",
                 test_format("virelay verify %s makespan %s --json --jobs 1", example, arguments));
    assert_status(result, 0);
    assert_string_equal(result.err, "");
    return test_string(test_json(result.out), "worst");
}

static void the_examples_reach_grahams_bounds(void **state) {
    (void)state;
    assert_string_equal(worst("list-scheduling.c", "machines=3 tasks=5"), "5/3");
    assert_string_equal(worst("longest-first.c", "machines=2 tasks=5"), "7/6");
    assert_string_equal(worst("longest-first.c", "machines=3 tasks=7"), "11/9");
}

static void a_steal_rule_is_compared_with_another(void **state) {
    (void)state;
    assert_string_equal(worst("steal-newest.c", "tasks=3 --against oldest"), "3/2");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tutorial_works_as_written),
        cmocka_unit_test(the_examples_reach_grahams_bounds),
        cmocka_unit_test(a_steal_rule_is_compared_with_another),
    };
    return cmocka_run_group_tests(tests, enter_empty_folder, NULL);
}
