/* The parts of the DOT reader. */
#ifndef VR_SIM_INPUT_DOT_H
#define VR_SIM_INPUT_DOT_H

#include "sim/input/builder.h"

#include <jansson.h>

/* What a scan learns of the text before cgraph reads it, since cgraph has no lines and no limits.
 */
typedef struct vr_dot_outline {
    json_t *lines; /* by name: the line on which it is given attributes, or else first appears */
    json_t *attributes; /* has a member for each name before a `=` */
    size_t memberships; /* over all mentions of a name, the subgraphs around it */
    int depth;          /* of the deepest subgraph */
    int graphs;
} vr_dot_outline;

/* The caller makes and frees the outline's objects. */
bool vr_dot_scan(vr_builder *builder, vr_dot_outline *outline);

#endif
