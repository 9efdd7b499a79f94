#include "sim/name_check.h"

#include "sim/run.h"

enum { MOST_TRIES = 10000, MOST_LOOKS = 200, MOST_TASKS = 200000, SEED = 7 };

/* If the model's assumptions reject every sample, or it has a fault, the caller will find that. */
static bool check_in_runs(vr_runner *runner, const vr_problem *problem, vr_run_options options,
                          vr_error *error) {
    int looks = 0;
    for (long tasks = 0; options.number < MOST_TRIES && looks < MOST_LOOKS && tasks < MOST_TASKS;
         options.number++) {
        vr_outcome outcome;
        vr_error failure;
        if (vr_fast_run(runner, problem, &options, &outcome, &failure))
            return true;
        tasks += outcome.tasks;
        if (failure.status != VR_BAD_INPUT && failure.status != VR_REJECTED)
            return true;
        if (failure.status == VR_BAD_INPUT && looks++ == 0)
            *error = failure;
    }
    return looks == 0;
}

bool vr_check_condition_names(const vr_problem *problem, const volatile sig_atomic_t *stop,
                              vr_error *error) {
    if (problem->condition_count == 0)
        return true;
    vr_runner *runner = vr_runner_new(error);
    if (!runner)
        return false;
    bool ok = true;
    for (int i = 0; ok && i < problem->condition_count; i++) {
        const vr_run_options options = {SEED, .skip_optimum = true, .stop = stop,
                                        .name_checked = problem->conditions[i]};
        ok = check_in_runs(runner, problem, options, error);
    }
    vr_runner_free(runner);
    return ok;
}
