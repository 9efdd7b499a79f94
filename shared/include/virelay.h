/* The one header that a model includes.
 *
 * A model is a single C file, compiled once for each engine: fast (doubles), exact (rationals) and
 * symbolic (solver terms). It needs no line for any one of them if it keeps three rules:
 *
 *   1. Branch on a value with vr_when, and never leave that block by return, break or goto.
 *   2. Change a value with vr_set. Plain C variables must not change inside a vr_when that they
 *      outlive, since the symbolic engine runs both arms.
 *   3. Get everything that the environment decides from a vr_choose function.
 */
#ifndef VIRELAY_H
#define VIRELAY_H

#include "virelay/choices.h"
#include "virelay/control.h"
#include "virelay/jobs.h"
#include "virelay/model.h"
#include "virelay/values.h"

#endif
