#include "shared/util/file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_LINKS = 40, MOST_NAMES = 100, TEMPORARY_NAME = PATH_MAX + 64 };

typedef struct destination {
    const char *path; /* as the user gave it */
    int descriptor;   /* standard output or error, if that is what the path names; else -1 */
    bool direct, exists;
    mode_t mode;
    char target[PATH_MAX], folder[PATH_MAX]; /* with symbolic links followed */
} destination;

typedef struct contents {
    vr_writer *writer;
    const void *context;
} contents;

static bool cannot_write(const destination *to, int cause, vr_error *error) {
    const char *name = strcmp(to->path, "-") == 0 ? "standard output" : to->path;
    return vr_fail(error, VR_SYSTEM, "cannot write %s: %s", name, strerror(cause));
}

static bool set_target(destination *to, const char *folder, const char *name) {
    char copy[PATH_MAX];
    if (snprintf(copy, sizeof copy, "%s%s%s", folder, *folder ? "/" : "", name) >= PATH_MAX)
        return false;
    memcpy(to->target, copy, strlen(copy) + 1);
    snprintf(to->folder, sizeof to->folder, "%s", dirname(copy));
    return true;
}

/* Unlike realpath, this also follows a link to a file that does not exist yet. */
static bool follow_links(destination *to) {
    bool fits = set_target(to, "", to->path);
    for (int links = 0; fits && links < MOST_LINKS; links++) {
        char next[PATH_MAX] = {0};
        if (readlink(to->target, next, sizeof next - 1) < 0)
            return true;
        fits = set_target(to, next[0] == '/' ? "" : to->folder, next);
    }
    return false;
}

static int standard_descriptor(const struct stat *file) {
    for (int descriptor = STDOUT_FILENO; descriptor <= STDERR_FILENO; descriptor++) {
        struct stat other;
        if (fstat(descriptor, &other) == 0 && other.st_dev == file->st_dev &&
            other.st_ino == file->st_ino)
            return descriptor;
    }
    return -1;
}

static bool names_a_descriptor(const char *path) {
    return strstr(path, "/dev/fd/") == path || strstr(path, "/proc/self/fd/") == path;
}

static bool locate(destination *to, const char *path, vr_error *error) {
    *to = (destination){.path = path, .descriptor = STDOUT_FILENO, .direct = true};
    if (!*path)
        return vr_fail(error, VR_BAD_INPUT, "the name of the file to write is empty");
    if (strcmp(path, "-") == 0)
        return true;
    struct stat file = {0};
    to->exists = stat(path, &file) == 0;
    if (!to->exists && (errno != ENOENT || path[strlen(path) - 1] == '/'))
        return cannot_write(to, errno, error);
    if (S_ISDIR(file.st_mode))
        return cannot_write(to, EISDIR, error);
    to->descriptor = to->exists ? standard_descriptor(&file) : -1;
    if (to->descriptor >= 0)
        return true;
    if (to->exists && access(path, W_OK) != 0)
        return cannot_write(to, errno, error);
    to->direct = to->exists && (!S_ISREG(file.st_mode) || names_a_descriptor(path));
    to->mode = file.st_mode & ACCESSPERMS;
    if (to->direct)
        return true;
    if (!follow_links(to))
        return cannot_write(to, ENAMETOOLONG, error);
    return access(to->folder, W_OK | X_OK) == 0 || cannot_write(to, errno, error);
}

/* Leaves the descriptor open. */
static bool fill(const destination *to, int descriptor, contents what, vr_error *error) {
    const int copy = fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
    FILE *stream = copy < 0 ? NULL : fdopen(copy, "w");
    if (!stream) {
        cannot_write(to, errno, error);
        if (copy >= 0)
            close(copy);
        return false;
    }
    errno = 0;
    bool ok = what.writer(stream, what.context, error);
    if (fflush(stream) != 0 || ferror(stream))
        ok = cannot_write(to, errno ? errno : EIO, error);
    if (fclose(stream) != 0 && ok)
        ok = cannot_write(to, errno, error);
    return ok;
}

static bool write_directly(const destination *to, contents what, vr_error *error) {
    if (to->descriptor >= 0) {
        fflush(stdout);
        return fill(to, to->descriptor, what, error);
    }
    const int descriptor = open(to->path, O_WRONLY | O_APPEND | O_CLOEXEC);
    if (descriptor < 0)
        return cannot_write(to, errno, error);
    const bool ok = fill(to, descriptor, what, error);
    close(descriptor);
    return ok;
}

static bool fill_durably(const destination *to, int descriptor, contents what, vr_error *error) {
    if (to->exists)
        fchmod(descriptor, to->mode); /* some file systems have no permissions */
    return fill(to, descriptor, what, error) &&
           (fsync(descriptor) == 0 || cannot_write(to, errno, error));
}

/* Gives a fresh name to the unnamed file, or without one (-1) creates a file. Negative if that
 * fails; otherwise, for a new file, its descriptor. */
static int make_temporary(const destination *to, int unnamed, char name[TEMPORARY_NAME]) {
    static atomic_uint serial;
    char source[64];
    snprintf(source, sizeof source, "/proc/self/fd/%d", unnamed);
    for (int tries = 0; tries < MOST_NAMES; tries++) {
        snprintf(name, TEMPORARY_NAME, "%s/.virelay-%d-%u", to->folder, getpid(), serial++);
        const int result = unnamed >= 0
                               ? linkat(AT_FDCWD, source, AT_FDCWD, name, AT_SYMLINK_FOLLOW)
                               : open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, DEFFILEMODE);
        if (result >= 0 || errno != EEXIST)
            return result;
    }
    return -1;
}

/* Moves the filled, unnamed file into place, or without one (-1) fills a temporary file first. */
static bool install(const destination *to, int unnamed, contents what, vr_error *error) {
    char name[TEMPORARY_NAME];
    const int descriptor = make_temporary(to, unnamed, name);
    if (descriptor < 0)
        return cannot_write(to, errno, error);
    bool ok = true;
    if (unnamed < 0) {
        ok = fill_durably(to, descriptor, what, error);
        close(descriptor);
    }
    ok = ok && (rename(name, to->target) == 0 || cannot_write(to, errno, error));
    if (!ok)
        unlink(name);
    return ok;
}

/* An unnamed file vanishes however the process ends. Signals wait while one has a name. */
static bool replace(const destination *to, contents what, vr_error *error) {
    const int unnamed = access("/proc/self/fd", X_OK) == 0
                            ? open(to->folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, DEFFILEMODE)
                            : -1;
    bool ok = unnamed < 0 || fill_durably(to, unnamed, what, error);
    if (ok) {
        sigset_t all;
        sigset_t before;
        sigfillset(&all);
        pthread_sigmask(SIG_BLOCK, &all, &before);
        ok = install(to, unnamed, what, error);
        pthread_sigmask(SIG_SETMASK, &before, NULL);
    }
    if (unnamed >= 0)
        close(unnamed);
    return ok;
}

bool vr_file_write(const char *path, vr_writer *writer, const void *context, vr_error *error) {
    destination to;
    const contents what = {writer, context};
    return locate(&to, path, error) &&
           (to.direct ? write_directly(&to, what, error) : replace(&to, what, error));
}

typedef struct span {
    const void *bytes;
    size_t size;
} span;

static bool write_span(FILE *stream, const void *context, vr_error *error) {
    (void)error;
    const span *all = context;
    if (all->size > 0)
        fwrite(all->bytes, 1, all->size, stream);
    return true;
}

bool vr_file_write_bytes(const char *path, const void *bytes, size_t size, vr_error *error) {
    return vr_file_write(path, write_span, &(span){bytes, size}, error);
}

bool vr_file_writable(const char *path, vr_error *error) {
    destination to;
    return locate(&to, path, error);
}
