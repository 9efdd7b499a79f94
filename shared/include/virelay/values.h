/* Values. In a model, vr_num is double, vr_int is int and vr_bool is bool; the API writes them so
 * where a value may differ between runs. */
#ifndef VIRELAY_VALUES_H
#define VIRELAY_VALUES_H

#include "virelay/engine.h"

#ifdef VR_PLAIN
#include "virelay/spelling.h"
#else
#include "virelay/shim/values.h"
#endif

#endif
