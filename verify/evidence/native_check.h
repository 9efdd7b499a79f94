/* Repeats an exact run in the fast engine. That is the model's file as the system's compiler built
 * it, which shares nothing with the way in which the other two engines read the model. */
#ifndef VR_VERIFY_EVIDENCE_NATIVE_CHECK_H
#define VR_VERIFY_EVIDENCE_NATIVE_CHECK_H

#include "sim/run.h"

typedef enum vr_repetition {
    VR_REPEATED,
    VR_ROUNDED,  /* the outcomes differ, but rounding may be why */
    VR_DIVERGED, /* the error says how */
} vr_repetition;

vr_repetition vr_repeat_compiled(vr_runner *runner, const vr_problem *problem, const vr_record *run,
                                 vr_error *error);

#endif
