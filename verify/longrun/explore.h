/* Answers a query for runs of any length by listing every state of a finite model. */
#ifndef VR_VERIFY_LONGRUN_EXPLORE_H
#define VR_VERIFY_LONGRUN_EXPLORE_H

#include "verify/verification.h"

enum {
    VR_MOST_SIDE_STATES = 2000000,
    VR_MOST_STATES = 20000000, /* of both sides together, after reduction */
    VR_MOST_MEGABYTES = 2048,
};

typedef enum vr_exploration {
    VR_EXPLORED,   /* there is a verdict, or the verification has failed or expired */
    VR_TOO_MANY,   /* a limit was reached; the result has the worst that was found */
    VR_GROWING,    /* the same, and some cell was still taking new values */
    VR_NOT_LISTED, /* the model has real choices, say, or looks at vr_step */
} vr_exploration;

/* `states` is the limit for one side, which lowers that for both in proportion. Unless the model is
 * explored, `why` gives the cause. */
vr_exploration vr_explore(vr_verification *verification, size_t states, vr_error *why);

#endif
