/* Parses the input as a condition, and simulates a small run under it. */
#include "shared/condition/condition.h"
#include "sim/name_check.h"
#include "sim/run.h"
#include "tests/fuzz/fuzz.h"

/* Looking for an unknown name takes hundreds of runs, so only some inputs get that check. */
enum { CHECK_NAMES_EVERY = 64 };

static void simulate(const vr_problem *problem, bool check_names) {
    vr_error error;
    vr_runner *runner = vr_runner_new(&error);
    assert(runner);
    vr_outcome outcome;
    const vr_run_options options = {.skip_optimum = true};
    const bool ok = (!check_names || vr_check_condition_names(problem, NULL, &error)) &&
                    vr_exact_run(runner, problem, &options, &outcome, &error);
    assert(ok || error.status == VR_BAD_INPUT || error.status == VR_REJECTED);
    vr_runner_free(runner);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = strndup((const char *)data, size);
    vr_error error;
    vr_problem *problem = vr_problem_new(vr_find_model("work-stealing", &error), NULL, &error);
    assert(text && problem);
    if (vr_problem_assume(problem, text, &error)) {
        /* A trace holds the text, so that must be safe to print and parse again. */
        const char *kept = problem->conditions[0]->text;
        assert(vr_is_printable(kept) && vr_condition_parse(kept, &problem->arena, &error));
        simulate(problem, size % CHECK_NAMES_EVERY == 0);
    } else {
        assert(error.status == VR_BAD_INPUT);
        for (const char *next = error.message; *next; next++)
            assert(*next == '\n' || vr_control_length(next) == 0);
    }
    vr_problem_free(problem);
    free(text);
    return 0;
}
