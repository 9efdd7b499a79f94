#include "shared/problem/problem.h"

#include <string.h>

const vr_builds *vr_find_model(const char *name, vr_error *error) {
    vr_speller speller = {.typed = name};
    for (const vr_builds *builds = vr_builtin_models; builds->symbolic; builds++) {
        if (strcmp(builds->symbolic->name, name) == 0)
            return builds;
        vr_speller_offer(&speller, builds->symbolic->name);
    }
    const char *hint = vr_suggestion(&speller);
    vr_fail(error, VR_BAD_INPUT, "there is no model '%.60s'%s", name,
            *hint ? hint : " (`virelay models` lists them)");
    return NULL;
}
