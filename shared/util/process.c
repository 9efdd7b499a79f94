#include "shared/util/process.h"

#include "shared/util/text.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STREAMS = 3, NOT_FOUND = 127, POLL_MILLISECONDS = 5, QUOTED_BYTES = 400 };

pid_t vr_fork_bound(void) {
    const pid_t parent = getpid();
    const pid_t child = fork();
    /* The parent may have ended before the request was made. */
    if (child == 0 && (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent))
        _exit(EXIT_FAILURE);
    return child;
}

static char *read_stream(int stream, size_t *size) {
    const off_t length = lseek(stream, 0, SEEK_END);
    char *bytes = length < 0 ? NULL : calloc((size_t)length + 1, 1);
    if (bytes && pread(stream, bytes, (size_t)length, 0) != length) {
        free(bytes);
        return NULL;
    }
    if (bytes && size)
        *size = (size_t)length;
    return bytes;
}

/* Files in memory, unlike pipes, cannot fill up while nobody reads. */
static bool open_streams(int streams[STREAMS], const char *input) {
    for (int i = 0; i < STREAMS; i++) {
        streams[i] = memfd_create("virelay", 0);
        if (streams[i] < 0)
            return false;
    }
    return !input || pwrite(streams[0], input, strlen(input), 0) == (ssize_t)strlen(input);
}

static bool explain(const vr_call *call, int status, int messages, vr_error *error) {
    const char *name = call->argv[0];
    if (WIFEXITED(status) && WEXITSTATUS(status) == NOT_FOUND)
        return vr_fail(error, VR_SYSTEM, "cannot run %s: %s", name, call->advice);
    size_t size = 0;
    char *text = read_stream(messages, &size);
    const char *tail = text ? vr_trim(text + (size > QUOTED_BYTES ? size - QUOTED_BYTES : 0)) : "";
    vr_fail(error, VR_SYSTEM, "%s failed: %s", name,
            *tail || WIFEXITED(status) ? tail : strsignal(WTERMSIG(status)));
    free(text);
    return false;
}

static void hide_variables(const char *prefix) {
    char **kept = environ;
    for (char **variable = environ; *variable; variable++)
        if (strncmp(*variable, prefix, strlen(prefix)) != 0)
            *kept++ = *variable;
    *kept = NULL;
}

static bool run(const vr_call *call, const char *hidden, int streams[STREAMS], vr_error *error) {
    const pid_t child = open_streams(streams, call->input) ? vr_fork_bound() : -1;
    if (child < 0)
        return vr_fail(error, VR_SYSTEM, "cannot run %s: %s", call->argv[0], strerror(errno));
    if (child == 0) {
        for (int i = 0; i < STREAMS; i++)
            dup2(streams[i], i);
        if (hidden && environ)
            hide_variables(hidden);
        execvp(call->argv[0], (char *const *)call->argv);
        _exit(NOT_FOUND);
    }
    int status = 0;
    while (waitpid(child, &status, WNOHANG) == 0) {
        if (call->stop && *call->stop)
            kill(child, SIGKILL);
        poll(NULL, 0, POLL_MILLISECONDS);
    }
    if (call->stop && *call->stop)
        return vr_fail(error, VR_INTERRUPTED, "interrupted");
    return status == 0 || explain(call, status, streams[STDERR_FILENO], error);
}

char *vr_call_program(const vr_call *call, size_t *size, vr_error *error) {
    return vr_call_program_without(call, NULL, size, error);
}

char *vr_call_program_without(const vr_call *call, const char *hidden, size_t *size,
                              vr_error *error) {
    int streams[STREAMS] = {-1, -1, -1};
    char *output = NULL;
    if (run(call, hidden, streams, error)) {
        output = read_stream(streams[STDOUT_FILENO], size);
        if (!output)
            vr_out_of_memory(error);
    }
    for (int i = 0; i < STREAMS; i++)
        if (streams[i] >= 0)
            close(streams[i]);
    return output;
}
