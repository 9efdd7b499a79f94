/* Runs the C compiler and the translator on a model. No shell is involved. */
#ifndef VR_SHARED_LOAD_COMPILER_H
#define VR_SHARED_LOAD_COMPILER_H

#include "shared/load/load.h"

#include <limits.h>

/* "fast", "exact" and "symbolic". */
extern const char *const vr_engine_names[VR_ENGINE_COUNT];

/* What a compiled model depends on, besides its sources. */
const char *vr_compiler_command(void);
extern const char vr_compiler_flags[];
const char *vr_translator_path(char path[PATH_MAX], const vr_load_options *options);

/* The files that a model is made of, as a rule for make with the target vr-model, which the caller
 * frees. Fails with VR_SYSTEM if there is no compiler. */
char *vr_list_includes(const char *path, const vr_load_options *options, vr_error *error);

/* Writes ENGINE.so into the folder for each engine. */
bool vr_compile_model(const char *path, const char *folder, const vr_load_options *options,
                      vr_error *error);

#endif
