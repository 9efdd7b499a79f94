/* Runs the C compiler on a model. No shell is involved. */
#ifndef VR_SHARED_LOAD_COMPILER_H
#define VR_SHARED_LOAD_COMPILER_H

#include "shared/load/load.h"

/* "fast", "exact" and "symbolic". */
extern const char *const vr_engine_names[VR_ENGINE_COUNT];

typedef struct vr_fingerprint {
    uint64_t source; /* of the user's files */
    uint64_t build;  /* of everything that the compiled model depends on */
} vr_fingerprint;

bool vr_fingerprint_model(const char *path, const vr_load_options *options,
                          vr_fingerprint *fingerprint, vr_error *error);

/* Writes ENGINE.so into the folder for each engine. */
bool vr_compile_model(const char *path, const char *folder, const vr_load_options *options,
                      vr_error *error);

#endif
