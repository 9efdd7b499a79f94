/* Turns a timeout into a stop flag, for work that looks at such a flag and at no clock. */
#ifndef VR_SHARED_UTIL_TIMER_H
#define VR_SHARED_UTIL_TIMER_H

#include "shared/util/error.h"

#include <pthread.h>
#include <signal.h>

typedef struct vr_timer {
    const volatile sig_atomic_t *flag; /* non-zero after the time or the stop; may be NULL */
    const volatile sig_atomic_t *stop;
    volatile sig_atomic_t raised;
    double deadline;
    bool running;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t ended;
} vr_timer;

/* With 0 seconds there is no limit; `stop` may be NULL. If it succeeds, end the timer, and do not
 * move it meanwhile. */
bool vr_timer_start(vr_timer *timer, double seconds, const volatile sig_atomic_t *stop,
                    vr_error *error);
void vr_timer_end(vr_timer *timer);

/* Seconds on a clock that never goes back. */
double vr_seconds_now(void);

#endif
