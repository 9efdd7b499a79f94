#include "cli/process/locate.h"

#include "shared/load/long_loop.h"

#include <ctype.h>
#include <dlfcn.h>
#include <execinfo.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_OBJECTS = 16, MOST_FRAMES = 64, LONGEST_PATH = 4096 };

struct cli_object {
    const char *source;
    char *path;
    int descriptor; /* the file may be gone by the time that it is needed */
};

static struct cli_object objects[MOST_OBJECTS];
static _Atomic int object_count;
static char working_folder[LONGEST_PATH];

void cli_note_model_object(const char *source, const char *object, int descriptor) {
    void *frame = NULL;
    backtrace(&frame, 1); /* the first call loads a library, which a handler must not do */
    if (!getcwd(working_folder, sizeof working_folder))
        working_folder[0] = '\0';
    char *path = object_count < MOST_OBJECTS ? strdup(object) : NULL;
    if (!path)
        return;
    objects[object_count] = (struct cli_object){source, path, descriptor};
    object_count++;
}

bool cli_has_model_objects(void) {
    return object_count > 0;
}

static cli_spot spot_of(const char *address) {
    Dl_info owner;
    if (dladdr(address, &owner) && owner.dli_fname)
        for (int i = object_count - 1; i >= 0; i--)
            if (strcmp(owner.dli_fname, objects[i].path) == 0)
                return (cli_spot){&objects[i], (uintptr_t)address - (uintptr_t)owner.dli_fbase,
                                  strstr(objects[i].path, "/fast.so") ? NULL : vr_long_loop};
    return (cli_spot){0};
}

/* Goes one frame deeper at a time: those beyond the model's may have been overwritten. */
cli_spot cli_find_spot(const void *handler_return) {
    void *frames[MOST_FRAMES];
    cli_spot spot = {0};
    for (int i = 1; object_count > 0 && i < MOST_FRAMES && !spot.object; i++) {
        if (backtrace(frames, i + 1) <= i)
            break;
        /* The interrupted frame holds its own instruction, and any other the one after a call. */
        const bool interrupted = frames[i - 1] == handler_return;
        spot = spot_of((const char *)frames[i] - !interrupted);
    }
    return spot;
}

/* Leaves a line for the address and one for each call that it is inlined in. */
static void ask_addr2line(char *answer, size_t size, cli_spot spot) {
    char file[32];
    char address[32];
    snprintf(file, sizeof file, "/dev/fd/%d", spot.object->descriptor);
    snprintf(address, sizeof address, "%jx", (uintmax_t)spot.offset);
    answer[0] = '\0';
    int channel[2];
    if (pipe(channel) != 0)
        return;
    const pid_t child = _Fork(); /* takes no locks, which a crashed thread may hold */
    if (child == 0) {
        fcntl(spot.object->descriptor, F_SETFD, 0);
        dup2(channel[1], STDOUT_FILENO);
        dup2(channel[1], STDERR_FILENO);
        execlp("addr2line", "addr2line", "-i", "-e", file, address, (char *)NULL);
        _exit(EXIT_FAILURE);
    }
    close(channel[1]);
    size_t used = 0;
    for (ssize_t got; (got = read(channel[0], answer + used, size - 1 - used)) > 0;)
        used += (size_t)got;
    answer[used] = '\0';
    close(channel[0]);
    if (child > 0)
        waitpid(child, NULL, 0);
}

/* Whether "file:line" is a real line outside the model API's inline functions. */
static bool is_model_line(const char *line) {
    const char *colon = strrchr(line, ':');
    const char *api = strstr(line, "/include/virelay/");
    const bool in_api = api && !strchr(api + strlen("/include/virelay/"), '/');
    return colon && isdigit((unsigned char)colon[1]) && colon[1] != '0' && line[0] != '?' &&
           !in_api;
}

const char *cli_spot_text(char *text, size_t size, cli_spot spot) {
    char answer[2 * LONGEST_PATH];
    if (spot.line)
        snprintf(answer, sizeof answer, "%s", spot.line);
    else
        ask_addr2line(answer, sizeof answer, spot);
    char *rest = NULL;
    for (char *line = strtok_r(answer, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        char *remark = strstr(line, " (discriminator");
        if (remark)
            *remark = '\0';
        if (!is_model_line(line))
            continue;
        const size_t length = strlen(working_folder);
        if (length > 0 && strncmp(line, working_folder, length) == 0 && line[length] == '/')
            line += length + 1;
        /* A cached build may have been made from an equal file in another folder. */
        const char *own = strstr(line, spot.object->source);
        const bool is_source =
            own && own[strlen(spot.object->source)] == ':' && (own == line || own[-1] == '/');
        snprintf(text, size, "%s", is_source ? own : line);
        return text;
    }
    snprintf(text, size, "%s", spot.object->source);
    return text;
}
