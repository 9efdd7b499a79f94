/* How large a Slurm job array may be, by the site's configuration and the user's own --array. */
#ifndef VR_SWEEP_ARRAY_LIMITS_H
#define VR_SWEEP_ARRAY_LIMITS_H

#include "shared/util/error.h"

typedef struct vr_array_limits {
    long tasks;   /* at least 1 */
    long at_once; /* 0 for no limit */
    bool arrays;  /* false if the site allows none, so that the one task is a plain job */
} vr_array_limits;

/* `options` are the user's for sbatch, and end with NULL. Those that describe an array are taken
 * out. If the site's limits cannot be had, Slurm's usual ones are assumed. */
bool vr_find_array_limits(vr_array_limits *limits, const char **options, vr_error *error);

/* Whether sbatch's complaint is one that a smaller array might escape. */
bool vr_array_was_too_large(const char *complaint);

#endif
