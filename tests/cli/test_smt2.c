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
    {"batch", "makespan tasks=3 cpus=2 --at-most 3", "makespan tasks=3 cpus=2 --at-most 1"},
    {"cache", "misses requests=6 --at-most 3", "misses requests=6 --at-most 1"},
    {"congestion", "never-starves steps=6", "loss steps=4 buffer=1 --at-most 1"},
    {"leaf-spine", "delivered leaves=2 steps=6 --at-least 1",
     "delivered leaves=2 steps=6 --at-least 2"},
    {"linux-lb", "work-conserving tasks=2 rounds=1 --with in-order",
     "fairness tasks=2 rounds=1 --with in-order --at-least 2"},
    {"loom", "lead cores=2 steps=4 --at-most 1", "lead cores=2 steps=4 --at-most 0"},
    {"packets", "lead queues=3 steps=6 --at-most 3", "lead queues=3 steps=6 --at-most 0"},
    {"preemptive", "response tasks=2 cpus=1 --at-most 1",
     "response tasks=2 cpus=1 policy=fcfs --at-most 1"},
    {"shared-buffer", "throughput cells=2 events=6 --at-most 2",
     "throughput cells=2 events=6 --at-most 1/2"},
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

/* What cvc5 says of a script in the folder, which must be what the script expects. */
static const char *checked(const char *folder, const char *name) {
    const char *path = test_format("%s%s.smt2", folder, name);
    const test_result second = TEST_RUN("cvc5", path);
    assert_status(second, 0);
    const char *answer = test_format("%.*s", (int)strcspn(second.out, "\n"), second.out);
    assert_contains(test_read(path), test_format("(set-info :status %s)", answer));
    return answer;
}

static void a_folder_gets_every_obligation_and_keeps_no_stale_one(void **state) {
    (void)state;
    const char *folder = test_format("%s/", test_path("obligations"));
    assert_status(VIRELAY("verify", "work-stealing", "makespan", "tasks=3", "--smt2", folder), 0);
    assert_string_equal(checked(folder, "requirements"), "unsat");
    assert_string_equal(checked(folder, "symmetry"), "unsat");
    assert_string_equal(checked(folder, "non-vacuity"), "sat");
    assert_string_equal(checked(folder, "witness"), "sat");
    assert_string_equal(checked(folder, "proof"), "unsat");
    const char *foreign = test_write("obligations/mine.smt2", "(check-sat)");
    assert_status(VIRELAY("verify", "allreduce", "lead", "topology=A", "--smt2", folder), 0);
    assert_string_equal(checked(folder, "base-1"), "unsat");
    assert_string_equal(checked(folder, "step-1"), "unsat");
    assert_false(test_exists(test_format("%switness.smt2", folder)));
    assert_true(test_exists(foreign));
}

static void each_kind_of_clause_can_be_deleted_by_its_label(void **state) {
    (void)state;
    const char *path = test_path("labelled.smt2");
    assert_status(VIRELAY("verify", "work-stealing", "makespan", "tasks=3", "--assume",
                          "length[*] <= 3/2", "--at-most", "5/4", "--smt2", path),
                  0);
    const char *script = "grep -Ev \":named ($1)-|:status\" \"$0\" | cvc5 --lang smt2";
    assert_contains(test_read(path), ":named lemma-");
    assert_contains(test_read(path), ":named symmetry-");
    assert_string_equal(TEST_RUN("sh", "-c", script, path, "lemma|symmetry").out, "unsat\n");
    assert_string_equal(TEST_RUN("sh", "-c", script, path, "assumption").out, "sat\n");
}

static void a_search_that_ends_early_leaves_no_stale_file_in_silence(void **state) {
    (void)state;
    const char *path = test_write("open.smt2", "stale");
    const test_result at_once =
        VIRELAY("verify", "packets", "share", "--timeout", "1e-9", "--smt2", path);
    assert_status(at_once, 3);
    assert_contains(at_once.err, "open.smt2 was not written");
    const test_result later =
        VIRELAY("verify", "packets", "share", "steps=40", "--timeout", "1", "-j1", "--smt2", path);
    assert_status(later, 3);
    if (!strstr(later.err, "open.smt2 was not written"))
        assert_contains(test_read(path), "(set-info :status unknown)");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cvc5_agrees_on_every_model),
        cmocka_unit_test(a_folder_gets_every_obligation_and_keeps_no_stale_one),
        cmocka_unit_test(each_kind_of_clause_can_be_deleted_by_its_label),
        cmocka_unit_test(a_search_that_ends_early_leaves_no_stale_file_in_silence),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
