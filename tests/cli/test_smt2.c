/* A second solver agrees with a proof and a counterexample of every built-in model. */
#include "tests/support/support.h"

#include <string.h>

/* A script that repeats its shared terms is a hundred times larger. */
enum { LARGEST_SCRIPT = 2000000 };

typedef struct row {
    const char *model;
    const char *proved, *violated; /* the rest of a command line */
} row;

static const row rows[] = {
    {"allreduce", "lead-bounded steps=2", "lead-bounded steps=2 sharing=any"},
    {"congestion", "never-starves steps=6", "loss steps=4 buffer=1 --at-most 1"},
    {"leaf-spine", "delivered leaves=2 steps=6 --at-least 1",
     "delivered leaves=2 steps=6 --at-least 2"},
    {"linux-lb", "work-conserving tasks=2 rounds=1 --with in-order",
     "fairness tasks=2 rounds=1 --with in-order --at-least 2"},
    {"loom", "lead cores=2 steps=4 --at-most 1", "lead cores=2 steps=4 --at-most 0"},
    {"packets", "lead queues=3 steps=6 --at-most 3", "lead queues=3 steps=6 --at-most 0"},
    {"srpt", "completion tasks=2 --at-most 2", "completion tasks=2 --at-most 3/2"},
    {"work-stealing", "makespan tasks=3 k=1 --at-most 2", "makespan tasks=3 k=1 --at-most 3/2"},
};

static void assert_agreement(const char *model, const char *arguments, bool proved) {
    const char *path = test_path(test_format("%s-%d.smt2", model, proved));
    const char *script =
        test_format("exec \"$0\" verify %s %s --raw --jobs 1 --smt2 \"$1\"", model, arguments);
    assert_status(TEST_RUN("sh", "-c", script, test_program(), path), proved ? 0 : 1);
    assert_true(strlen(test_read(path)) < LARGEST_SCRIPT);
    const test_result second = TEST_RUN("cvc5", path);
    assert_status(second, 0);
    assert_string_equal(test_format("%s %s", model, second.out),
                        test_format("%s %s\n", model, proved ? "unsat" : "sat"));
}

static void cvc5_agrees_on_every_model(void **state) {
    (void)state;
    const row *end = rows + sizeof rows / sizeof *rows;
    for (const vr_builds *builds = vr_builtin_models; builds->symbolic; builds++) {
        const char *model = builds->symbolic->name;
        const row *own = rows;
        while (own < end && strcmp(own->model, model) != 0)
            own++;
        if (own == end) {
            fail_msg("the model %s has no row", model);
            return;
        }
        assert_agreement(model, own->proved, true);
        assert_agreement(model, own->violated, false);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(cvc5_agrees_on_every_model)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
