/* The parts of the DOT reader. */
#ifndef VR_SIM_INPUT_DOT_H
#define VR_SIM_INPUT_DOT_H

#include "sim/input/draft.h"

/* Scans the text before cgraph does, for two things that cgraph lacks: lines, and limits. Fills the
 * object `lines` with the line on which each name is given attributes, or else first appears. */
bool vr_dot_scan(vr_draft *draft, json_t *lines);

#endif
