#include "tests/support/support.h"

#include <string.h>

const vr_builds *test_model(const char *name) {
    for (const vr_builds *builds = vr_test_models; builds->symbolic; builds++)
        if (strcmp(builds->symbolic->name, name) == 0)
            return builds;
    vr_error error;
    const vr_builds *builds = vr_find_model(name, &error);
    assert_ok(builds, &error);
    return builds;
}
