/* Loads a model from a file into the test's own process. */
#ifndef VR_TESTS_TRANSLATE_LOADING_H
#define VR_TESTS_TRANSLATE_LOADING_H

#include "shared/load/load.h"
#include "tests/support/support.h"

#include <stdlib.h>
#include <string.h>

/* NULL on failure. Nothing is cached. */
static inline const vr_builds *test_load(const char *path, vr_error *error) {
    const char *program = test_program();
    const int folder = (int)(strrchr(program, '/') - program);
    setenv("XDG_CACHE_HOME", "/dev/null", 1);
    return vr_load_model(
        path, &(vr_load_options){.include_folder = test_format("%.*s/include", folder, program)},
        error);
}

#endif
