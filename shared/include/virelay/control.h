/* Requirements and memory. */
#ifndef VIRELAY_CONTROL_H
#define VIRELAY_CONTROL_H

#include "virelay/values.h"

/* States something that the model itself guarantees. The simulator stops with the message if it
 * fails, and the verifier gives no verdict until it has proved that it cannot. */
#define vr_require(condition, message) vr_require_at(vr_as_bool(condition), message, VR_HERE)

/* `count` zeroed elements that last until the run ends. Never NULL. */
#define vr_array(type, count) ((type *)vr_allocate(count, sizeof(type)))

/* The rest of this file implements the above. */

void *vr_allocate(long count, size_t size) VR_LINK(allocate);

#ifdef VR_PLAIN
static inline void vr_require_at(bool condition, const char *message, const char *where) {
    if (!condition)
        vr_fault(where, "%s", message);
}
#else
#include "virelay/shim/control.h"
#endif

#endif
