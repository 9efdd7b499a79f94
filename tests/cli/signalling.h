/* Signals a running program at a known point, and checks that it left nothing running. */
#ifndef VR_TESTS_CLI_SIGNALLING_H
#define VR_TESTS_CLI_SIGNALLING_H

#include "tests/support/support.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>

/* Waits until the process has computed for that long, however busy the machine is. */
static inline void await_work(test_process process, double seconds) {
    clockid_t clock = 0;
    assert_int_equal(clock_getcpuclockid(process.pid, &clock), 0);
    struct timespec used = {0};
    for (int tries = 0; (double)used.tv_sec + (double)used.tv_nsec / 1e9 < seconds; tries++) {
        assert_true(tries < 60000 && clock_gettime(clock, &used) == 0);
        poll(NULL, 0, 1);
    }
}

/* LeakSanitizer's helper process outlives a program that is stopped as it exits, by a moment. */
static inline bool group_ends(pid_t group) {
    for (int tries = 0; tries < 500; tries++) {
        while (waitpid(-group, NULL, WNOHANG) > 0)
            continue;
        if (kill(-group, 0) != 0 && errno == ESRCH)
            return true;
        poll(NULL, 0, 1);
    }
    return false;
}

static inline test_result interrupt(test_process process, int number) {
    assert_int_equal(prctl(PR_SET_CHILD_SUBREAPER, 1), 0);
    assert_int_equal(kill(process.pid, number), 0);
    const test_result result = test_finish(process);
    assert_true(group_ends(process.pid));
    return result;
}

#define START(...) test_start((const char *const[]){test_program(), __VA_ARGS__, NULL}, NULL)

#endif
