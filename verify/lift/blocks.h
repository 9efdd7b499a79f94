/* The symbolic engine's guard, for code that keeps track of its own branches. */
#ifndef VR_VERIFY_LIFT_BLOCKS_H
#define VR_VERIFY_LIFT_BLOCKS_H

#include "virelay/engine.h"

/* Adds a condition to the guard, unless that makes it plainly false. */
bool vr_open_block(vr_bool condition, const char *where);
void vr_close_block(void);

#endif
