/* Finds misspelt names in --assume conditions. The verifier sees every value that a model can make,
 * but one concrete run may lack a value that another has. */
#ifndef VR_SIM_NAME_CHECK_H
#define VR_SIM_NAME_CHECK_H

#include "shared/problem/problem.h"

#include <signal.h>

/* Fails with VR_BAD_INPUT if a condition has a name or an index that no sampled run has. */
bool vr_check_condition_names(const vr_problem *problem, const volatile sig_atomic_t *stop,
                              vr_error *error);

#endif
