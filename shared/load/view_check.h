/* Finds a view that no run of a model can fill, from the model's lowered form. */
#ifndef VR_SHARED_LOAD_VIEW_CHECK_H
#define VR_SHARED_LOAD_VIEW_CHECK_H

#include "shared/problem/problem.h"

/* Fails with VR_MODEL_FAULT if a view needs a job schedule that the model never makes, or a series
 * whose name is nowhere in its code. */
bool vr_check_views(const vr_builds *builds, vr_error *error);

#endif
