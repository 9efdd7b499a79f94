/* An interpreted model leaves no line on the native stack, so it notes one here. */
#ifndef VR_SHARED_LOAD_LONG_LOOP_H
#define VR_SHARED_LOAD_LONG_LOOP_H

/* "file:line" of the last loop of many passes that this thread interpreted, or NULL. A signal
 * handler may read it. */
extern _Thread_local const char *volatile vr_long_loop __attribute__((tls_model("initial-exec")));

#endif
