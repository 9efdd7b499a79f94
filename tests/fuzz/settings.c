/* Gives the input to every built-in model as settings, an assumption and a rival. */
#include "shared/problem/problem.h"
#include "tests/fuzz/fuzz.h"

static void try_model(const vr_builds *builds, const char *text) {
    vr_error error;
    vr_problem *problem = vr_problem_new(builds, NULL, &error);
    assert(problem);
    vr_problem_set_all(problem, text, &error);
    vr_problem_switch(problem, text, true, &error);
    vr_problem_against(problem, text, &error);
    for (int i = 0; i < problem->param_count; i++) {
        const char *name = problem->model->params[i].name;
        vr_problem_set(problem, name, text, &error);
        /* A trace holds the canonical text, so that must mean the same. */
        const vr_setting before = problem->settings[i];
        assert(vr_problem_set(problem, name, before.text, &error));
        assert(strcmp(problem->settings[i].text, before.text) == 0);
        assert(problem->settings[i].whole == before.whole);
    }
    vr_problem_free(problem);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = strndup((const char *)data, size);
    for (const vr_builds *builds = vr_builtin_models; builds->symbolic; builds++)
        try_model(builds, text);
    free(text);
    return 0;
}
