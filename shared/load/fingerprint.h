/* Tells whether a model that was compiled before is still what its sources say. */
#ifndef VR_SHARED_LOAD_FINGERPRINT_H
#define VR_SHARED_LOAD_FINGERPRINT_H

#include "shared/load/load.h"

typedef struct vr_fingerprint {
    uint64_t source; /* of the user's files */
    uint64_t build;  /* of everything that the compiled model depends on */
} vr_fingerprint;

/* The file, in a folder of the cache, that keeps the list of a model's includes. */
#define VR_INCLUDES_FILE "includes"

/* `cache` ends with a slash, or is NULL. With the list that is kept there, a machine that has no
 * compiler can still find a compiled model. */
bool vr_fingerprint_model(const char *path, const char *cache, const vr_load_options *options,
                          vr_fingerprint *fingerprint, vr_error *error);

#endif
