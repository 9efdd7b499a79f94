/* The generated C that joins a lowered model to native code. The API's prototypes say what is
 * passed: a vr_num, vr_int or vr_bool is the shim's value, and anything else is a constant. */
#ifndef VR_TRANSLATE_BRIDGE_H
#define VR_TRANSLATE_BRIDGE_H

#include "translate/symbols.h"

#include <stdio.h>

/* The number of the bridge for one call of a function outside the model, or -1 if there is none. */
int bridge_to(CXCursor declaration, vr_bridge_kind kind, CXCursor call);
/* The number of the bridge by which the engine calls what a field of one of its structs holds. */
int bridge_from(CXCursor field);
/* The name of the native function by which that bridge enters a function of the model. */
char *entry_name(int bridge, int function_number);

/* Writes the functions and the table `bridges`, once all are known. */
void write_bridges(FILE *out);
/* Whether any calls the C library. */
bool bridges_need_library(void);

#endif
