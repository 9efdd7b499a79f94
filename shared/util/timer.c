#include "shared/util/timer.h"

#include <string.h>
#include <time.h>

enum { LOOK_NANOSECONDS = 10000000, BILLION = 1000000000 };

double vr_seconds_now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / BILLION;
}

static void *keep_time(void *argument) {
    vr_timer *timer = argument;
    pthread_mutex_lock(&timer->lock);
    while (timer->running && !timer->raised) {
        struct timespec until;
        clock_gettime(CLOCK_MONOTONIC, &until);
        until.tv_sec += (until.tv_nsec + LOOK_NANOSECONDS) / BILLION;
        until.tv_nsec = (until.tv_nsec + LOOK_NANOSECONDS) % BILLION;
        pthread_cond_clockwait(&timer->ended, &timer->lock, CLOCK_MONOTONIC, &until);
        timer->raised = (timer->stop && *timer->stop) || vr_seconds_now() > timer->deadline;
    }
    pthread_mutex_unlock(&timer->lock);
    return NULL;
}

bool vr_timer_start(vr_timer *timer, double seconds, const volatile sig_atomic_t *stop,
                    vr_error *error) {
    *timer = (vr_timer){.flag = seconds > 0 ? &timer->raised : stop,
                        .stop = stop,
                        .deadline = vr_seconds_now() + seconds,
                        .running = seconds > 0,
                        .lock = PTHREAD_MUTEX_INITIALIZER,
                        .ended = PTHREAD_COND_INITIALIZER};
    const int failure = timer->running ? pthread_create(&timer->thread, NULL, keep_time, timer) : 0;
    return failure == 0 || vr_fail(error, VR_SYSTEM, "cannot keep time: %s", strerror(failure));
}

void vr_timer_end(vr_timer *timer) {
    if (!timer->running)
        return;
    pthread_mutex_lock(&timer->lock);
    timer->running = false;
    pthread_cond_signal(&timer->ended);
    pthread_mutex_unlock(&timer->lock);
    pthread_join(timer->thread, NULL);
}
