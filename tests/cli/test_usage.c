/* Arguments, help, completion and `models`. */
#include "tests/support/support.h"

#include <string.h>

static void misuse_is_refused_with_its_cause(void **state) {
    (void)state;
    static const struct {
        const char *words, *message;
    } cases[] = {
        {"verfy", "did you mean 'verify'?"},
        {"models work-steeling", "did you mean 'work-stealing'?"},
        {"verify work-stealing makspan", "did you mean 'makespan'?"},
        {"verify work-stealing makespan cpu=2", "did you mean 'cpus'?"},
        {"verify work-stealing makespan policy=lilo", "did you mean 'lifo'?"},
        {"verify work-stealing makespan --timout 1", "did you mean '--timeout'?"},
        {"verify work-stealing makespan --disable plan,symetry", "did you mean 'symmetry'?"},
        {"verify work-stealing", "needs a QUERY (see `virelay models work-stealing`)"},
        {"verify work-stealing makespan 4", "did not expect '4'"},
        {"verify work-stealing makespan --at-most", "--at-most needs a value"},
        {"verify work-stealing makespan --trace --json", "--trace needs a value"},
        {"verify work-stealing makespan --at-most 1 --at-least 1", "not both"},
        {"verify work-stealing makespan --at-most two", "--at-most: 'two' is not a number"},
        {"verify work-stealing makespan --timeout 0", "must be above 0"},
        {"verify work-stealing makespan --with nothing", "has no assumption 'nothing'"},
        {"verify work-stealing makespan tasks=1000", "use `simulate` for typical runs or `hunt`"},
        {"verify work-stealing makespan --trace - --json", "both want standard output"},
        {"simulate work-stealing --runs 1.5", "--runs must be a whole number"},
        {"simulate work-stealing --seed -1", "--seed must be a whole number"},
        {"simulate work-stealing -j 0", "--jobs must be a whole number from 1"},
        {"simulate work-stealing --seed 1 --seed=2", "--seed is given twice"},
        {"simulate work-stealing k=1 k=2", "k is set twice"},
        {"simulate work-stealing --exact=yes", "--exact takes no value"},
        {"simulate work-stealing --at-most 2", "simulate has no option '--at-most'"},
        {"simulate work-stealing --trace a --samples a", "--trace and --samples both name a"},
        {"simulate work-stealing --workload absent.json", "absent.json"},
        {"simulate work-stealing \u2013runs 2", "an option begins with two hyphens"},
        {"simulate work-stealing \xFF\xFEk=1", "argument 3 is UTF-16"},
        {"simulate work-stealing k=1\rc=2", "k: the value runs over a line end"},
        {"simulate work-stealing k=1,5", "k: '1,5' is not a number"},
        {"replay absent.json", "absent.json"},
        {"simulate absent.c", "cannot read absent.c"},
        {"new a\"b", "cannot name a model"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const char *words[16] = {test_program(), strtok(test_format("%s", cases[i].words), " ")};
        for (int next = 2; words[next - 1]; next++)
            words[next] = strtok(NULL, " ");
        const test_result result = test_run(words, NULL);
        assert_status(result, 2);
        assert_contains(result.err, cases[i].message);
        assert_string_equal(result.out, "");
    }
}

/* As from a script with Windows line ends, or from `$(cat settings.txt)`. */
static void arguments_from_a_saved_file_mean_the_same(void **state) {
    (void)state;
    const test_result clean = VIRELAY("simulate", "work-stealing", "cpus=3", "k=3/2", "policy=lifo",
                                      "--assume", "run[*] <= 4", "--runs", "9", "--json");
    assert_status(clean, 0);
    const test_result saved =
        VIRELAY("simulate", "work-stealing\r", "\ufeffcpus=3\r", "k= 1.5E+00\u00a0",
                "policy=LIFO\t", "\r", "--assume", "\ufeffrun[*]\u00a0\u2264 4\r", "--assume",
                "run[*] \u2265 2", "--without", "run[*]\t\u2265 2", "--runs", "9\r", "--json\r");
    assert_string_equal(saved.out, clean.out);
    const test_result sweep = VIRELAY("sweep", "work-stealing", "makespan", "tasks=1, 2 .. 3 \r",
                                      "-o", test_format("%s\r", test_path("s.csv")), "--json");
    assert_int_equal(test_number(test_json(sweep.out), "points"), 3);
    assert_true(test_exists(test_path("s.csv")));
}

static void typed_text_cannot_steer_the_terminal(void **state) {
    (void)state;
    assert_contains(VIRELAY("models", "\033[2J\xC2\x9B\xFF").err, "'?[2J?\?\?'");
}

static void every_command_has_help_and_is_in_the_manual(void **state) {
    (void)state;
    const char *overview = VIRELAY("--help").out;
    const char *manual = VIRELAY("--manual").out;
    const char *reference = test_read(test_source("docs/commands.md"));
    char *rest = NULL;
    int count = 0;
    for (char *name = strtok_r(test_format("%s", VIRELAY("--complete", "").out), "\n", &rest); name;
         name = strtok_r(NULL, "\n", &rest), count++) {
        const test_result help = VIRELAY(name, "--help");
        assert_status(help, 0);
        assert_contains(help.out, "--json");
        assert_contains(strstr(help.out, "Examples:"), test_format("  virelay %s", name));
        assert_contains(overview, test_format("\n  %s ", name));
        assert_contains(manual, test_format("\\&virelay %s", name));
        assert_contains(reference, test_format("[`%s", name));
    }
    assert_true(count >= 5);
    assert_string_equal(VIRELAY("help", "verify").out, VIRELAY("verify", "-h").out);
    assert_contains(VIRELAY("--version").out, "virelay 0.");
    assert_status(TEST_RUN(test_program()), 2);
}

static void the_reference_has_every_option(void **state) {
    (void)state;
    const char *reference = test_read(test_source("docs/commands.md"));
    static const char *const commands[] = {"simulate", "verify", "hunt", "replay"};
    for (int i = 0; i < 4; i++) {
        char *options = test_format("%s", VIRELAY("--complete", commands[i], "-").out);
        assert_contains(options, "--jobs\n");
        for (char *option = strtok(options, "\n"); option; option = strtok(NULL, "\n"))
            assert_contains(reference, test_format("`%s", option));
    }
}

static const char *complete(const char *line) {
    static const char script[] =
        "source \"$0\"; COMP_LINE=$2; COMP_POINT=${#2}; COMP_WORDBREAKS=' ='; "
        "_virelay \"$1\"; echo -n \"${COMPREPLY[*]}\"";
    return TEST_RUN("bash", "-c", script, test_source("cli/arguments/completion.bash"),
                    test_program(), line)
        .out;
}

static void bash_completes_from_the_tables(void **state) {
    (void)state;
    assert_string_equal(complete("virelay ver"), "verify");
    assert_string_equal(complete("virelay verify work-s"), "work-stealing");
    assert_string_equal(complete("virelay verify --jobs 2 work-stealing makesp"), "makespan");
    assert_string_equal(complete("virelay verify work-stealing makespan cp"), "cpus=");
    assert_string_equal(complete("virelay simulate work-stealing policy=l"), "lifo");
    assert_string_equal(complete("virelay verify work-stealing --at-"), "--at-most --at-least");
    assert_string_equal(complete("virelay verify --disable plan,sy"), "plan,symmetry");
    assert_string_equal(complete("virelay replay "), "");
}

static void models_lists_what_can_be_set_and_asked(void **state) {
    (void)state;
    assert_contains(VIRELAY("models").out, "work-stealing");
    assert_contains(VIRELAY("models", "work-stealing").out, "policy=fifo");
    const json_t *model = test_json(VIRELAY("models", "--json", "work-stealing").out);
    assert_string_equal(test_string(model, "parameters.0.name"), "cpus");
    assert_string_equal(test_string(model, "parameters.2.words.1"), "lifo");
    assert_string_equal(test_string(model, "queries.0.goal"), "greatest");
    const json_t *all = test_member(test_json(VIRELAY("models", "--json").out), "models");
    int equal = 0;
    for (size_t i = 0; i < json_array_size(all); i++)
        equal += json_equal(json_array_get(all, i), model);
    assert_int_equal(equal, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(misuse_is_refused_with_its_cause),
        cmocka_unit_test(arguments_from_a_saved_file_mean_the_same),
        cmocka_unit_test(typed_text_cannot_steer_the_terminal),
        cmocka_unit_test(every_command_has_help_and_is_in_the_manual),
        cmocka_unit_test(the_reference_has_every_option),
        cmocka_unit_test(bash_completes_from_the_tables),
        cmocka_unit_test(models_lists_what_can_be_set_and_asked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
