/* Runs another program by its arguments, never through a shell. */
#ifndef VR_SHARED_UTIL_PROCESS_H
#define VR_SHARED_UTIL_PROCESS_H

#include "shared/util/error.h"

#include <signal.h>
#include <sys/types.h>

typedef struct vr_call {
    const char *const *argv;           /* begins with a program on the PATH, and ends with NULL */
    const char *input;                 /* its standard input; or NULL */
    const char *advice;                /* what to do if the program is not installed */
    const volatile sig_atomic_t *stop; /* ends the program once it is non-zero; or NULL */
} vr_call;

/* The program's standard output, terminated, which the caller frees; `size` may be NULL. Returns
 * NULL, quoting the end of its standard error, unless the program ends with status 0. */
char *vr_call_program(const vr_call *call, size_t *size, vr_error *error);
/* The same, but it sees no environment variable whose name begins with `hidden`. */
char *vr_call_program_without(const vr_call *call, const char *hidden, size_t *size,
                              vr_error *error);

/* As fork, but the kernel kills the child when the calling thread ends, however it ends. */
pid_t vr_fork_bound(void);

#endif
