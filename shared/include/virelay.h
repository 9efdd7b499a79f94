/* The one header that a model includes.
 *
 * A model is a single file of ordinary C. The compiler builds it for fast simulation, and a
 * translator lowers it for exact runs and proofs, in which a double is a real number. It keeps its
 * state in a vr_state, and gets everything that the environment decides from a vr_choose function.
 */
#ifndef VIRELAY_H
#define VIRELAY_H

#include "virelay/choices.h"
#include "virelay/control.h"
#include "virelay/jobs.h"
#include "virelay/model.h"
#include "virelay/values.h"

#endif
