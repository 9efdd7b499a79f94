#include "shared/load/compiler.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <poll.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

const char *const vr_engine_names[VR_ENGINE_COUNT] = {"fast", "exact", "symbolic"};

enum { MOST_WORDS = 96, LONGEST_LOG = 1 << 20, PASSES = VR_ENGINE_COUNT + 1 };

/* Line tables and whole stack frames let a crash or an endless loop be traced to its line. */
#define FLAGS                                                                                      \
    "-std=gnu11 -pipe -g1 -fPIC -ffp-contract=off -fno-optimize-sibling-calls "                    \
    "-fstack-protector-strong "                                                                    \
    "-fno-delete-null-pointer-checks -fno-finite-loops -Werror=implicit-function-declaration "     \
    "-Werror=return-type -Werror=incompatible-pointer-types -Werror=int-conversion"

/* Each engine is linked alone, so that a model's functions need not be static. */
#define LIBRARY " -shared -Wl,-Bsymbolic"
static const char *const PASS_FLAGS[PASSES] = {
    "-DVR_FAST -O2" LIBRARY,
    "-DVR_EXACT -O1" LIBRARY,
    "-O1 -Wall -Wno-unused-function" LIBRARY,
    "-DVR_FORBID_ASSIGNMENT -fsyntax-only -w",
};

typedef struct job {
    pid_t process; /* leads its own group; 0 once it has ended */
    int log;       /* holds what it printed */
    bool succeeded;
} job;

static const char *compiler_command(void) {
    const char *command = getenv("CC");
    return command && command[strspn(command, " ")] ? command : "cc";
}

static int spawn(job *started, char *const *words) {
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, started->log, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, started->log, STDERR_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    const int cause =
        posix_spawnp(&started->process, words[0], &actions, &attributes, words, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

/* `output` may be NULL. Close the log afterwards, if it is not -1. */
static bool start(job *started, const char *path, const char *flags, const char *output,
                  const vr_load_options *options, vr_error *error) {
    char fixed[1024];
    char source[PATH_MAX];
    snprintf(fixed, sizeof fixed, "%.256s " FLAGS " %s", compiler_command(), flags);
    snprintf(source, sizeof source, "%s%s", path[0] == '-' || path[0] == '@' ? "./" : "", path);
    const char *words[MOST_WORDS] = {0};
    int count = 0;
    char *rest = NULL;
    for (char *word = strtok_r(fixed, " ", &rest); word && count < MOST_WORDS - 10;
         word = strtok_r(NULL, " ", &rest))
        words[count++] = word;
    const char *const last[] = {"-I",  options->include_folder, "-x", "c", source, "-lm", "-o",
                                output};
    memcpy(words + count, last, sizeof last - (output ? 0 : 3 * sizeof *last));

    *started = (job){.log = memfd_create("compiler", MFD_CLOEXEC)};
    const int cause = started->log < 0 ? errno : spawn(started, (char *const *)words);
    if (cause == 0)
        return true;
    started->process = 0;
    return vr_fail(error, VR_SYSTEM, "%s: cannot run the C compiler '%s': %s%s", path,
                   compiler_command(), strerror(cause),
                   cause == ENOENT ? " (install gcc, or name another in CC)" : "");
}

static bool await(job *running, const vr_load_options *options, vr_error *error) {
    bool stopped = false;
    while (running->process) {
        if (!stopped && options->stop && *options->stop) {
            stopped = true;
            kill(-running->process, SIGTERM);
        }
        int status = 0;
        const pid_t ended = waitpid(running->process, &status, WNOHANG);
        if (ended == 0) {
            poll(NULL, 0, 2);
            continue;
        }
        running->succeeded = ended > 0 && WIFEXITED(status) && WEXITSTATUS(status) == 0;
        running->process = 0;
    }
    return !stopped || vr_fail(error, VR_INTERRUPTED, "interrupted");
}

/* To be freed by the caller; NULL when memory runs out. */
static char *read_log(const job *ended) {
    char *text = calloc(LONGEST_LOG + 1, 1);
    if (text && pread(ended->log, text, LONGEST_LOG, 0) < 0)
        text[0] = '\0';
    return text;
}

static const char *hint_for(const char *log, bool forbids_assignment) {
    if (forbids_assignment && (strstr(log, "read-only") || strstr(log, "const-qualified")))
        return ": change a value with vr_set(x, y), not x = y, which would ignore an enclosing "
               "vr_when";
    if (strstr(log, "scalar is required") || strstr(log, "expression of scalar type"))
        return ": branch on a value with vr_when, not if";
    if (strstr(log, "invalid operands to binary"))
        return ": values take vr_add, vr_le and the like, not C's operators";
    return "";
}

/* The cause, if a compiler failed for want of space; else NULL. */
static const char *lack_of_space(const job *ended, const char *log) {
    static const int causes[] = {ENOSPC, EDQUOT};
    for (size_t i = 0; !ended->succeeded && i < sizeof causes / sizeof *causes; i++)
        if (strstr(log, strerror(causes[i])))
            return strerror(causes[i]);
    return NULL;
}

/* Passes on what the compiler said, and fails if it did. */
static bool judge(const job *ended, const char *path, bool forbids_assignment,
                  const vr_load_options *options, vr_error *error) {
    char *log = read_log(ended);
    if (!log)
        return vr_out_of_memory(error);
    const char *full = lack_of_space(ended, log);
    if (*log && !full && options->diagnose)
        options->diagnose(log, options->context);
    if (full)
        vr_fail(error, VR_SYSTEM, "%s: cannot write the compiled model: %s", path, full);
    else if (!ended->succeeded)
        vr_fail(error, VR_MODEL_FAULT, "%s does not compile%s", path,
                hint_for(log, forbids_assignment));
    free(log);
    return ended->succeeded;
}

bool vr_compile_model(const char *path, const char *folder, const vr_load_options *options,
                      vr_error *error) {
    job jobs[PASSES];
    int count = 0;
    bool ok = true;
    for (; ok && count < PASSES; count++) {
        const bool links = count < VR_ENGINE_COUNT;
        char output[PATH_MAX];
        snprintf(output, sizeof output, "%s/%s.so", folder, links ? vr_engine_names[count] : "");
        ok = start(&jobs[count], path, PASS_FLAGS[count], links ? output : NULL, options, error);
    }
    for (int i = 0; i < count; i++)
        ok = await(&jobs[i], options, error) && ok;
    /* The symbolic pass speaks for all, and the others only if it found nothing wrong. */
    ok = ok && judge(&jobs[VR_ENGINE_COUNT - 1], path, false, options, error);
    for (int i = 0; i < count; i++) {
        if (ok && !jobs[i].succeeded)
            ok = judge(&jobs[i], path, i == PASSES - 1, options, error);
        if (jobs[i].log >= 0)
            close(jobs[i].log);
    }
    return ok;
}

/* FNV-1a. It has to notice edits, not to resist forgery. */
static const uint64_t EMPTY_HASH = 0xCBF29CE484222325U;

static void hash_bytes(uint64_t *hash, const void *bytes, size_t count) {
    for (size_t i = 0; i < count; i++)
        *hash = (*hash ^ ((const unsigned char *)bytes)[i]) * 0x100000001B3U;
}

static void hash_text(uint64_t *hash, const char *text) {
    hash_bytes(hash, text, strlen(text) + 1);
}

static bool hash_file(uint64_t *hash, const char *path, vr_error *error) {
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    char block[4096];
    ssize_t count = -1;
    while (file >= 0 && (count = read(file, block, sizeof block)) > 0)
        hash_bytes(hash, block, (size_t)count);
    hash_text(hash, "");
    if (count < 0)
        vr_fail(error, VR_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
    if (file >= 0)
        close(file);
    return count == 0;
}

/* Cuts the next file name out of a rule for make, or returns NULL at the rule's end. */
static char *next_dependency(char **cursor) {
    char *from = *cursor;
    while (*from == ' ' || (from[0] == '\\' && from[1] == '\n'))
        from += *from == ' ' ? 1 : 2;
    char *const name = from;
    char *to = from;
    for (; *from && *from != ' ' && *from != '\n'; from++) {
        from += (from[0] == '\\' && from[1] && strchr(" \t#", from[1])) ||
                (from[0] == '$' && from[1] == '$');
        *to++ = *from;
    }
    const bool more = *from == ' ';
    *to = '\0';
    *cursor = more ? from + 1 : to;
    return to > name ? name : NULL;
}

static bool hash_dependencies(char *log, const char *path, const vr_load_options *options,
                              vr_fingerprint *fingerprint, vr_error *error) {
    char *cursor = strstr(log, "vr-model:");
    if (!cursor)
        return vr_fail(error, VR_SYSTEM, "%s: the compiler '%s' does not list what it includes",
                       path, compiler_command());
    cursor += strlen("vr-model:");
    char ours[PATH_MAX];
    snprintf(ours, sizeof ours, "%s/virelay", options->include_folder);
    for (const char *name = next_dependency(&cursor); name; name = next_dependency(&cursor)) {
        const bool is_ours = strncmp(name, ours, strlen(ours)) == 0;
        if (!hash_file(is_ours ? &fingerprint->build : &fingerprint->source, name, error))
            return false;
    }
    return true;
}

/* The compiler leaves our headers out of its list when they are installed among the system's. */
static bool hash_headers(uint64_t *hash, const char *folder, vr_error *error) {
    static const char *const patterns[] = {"virelay.h", "virelay/*.h", "virelay/models/*/*.h"};
    bool ok = true;
    for (size_t i = 0; ok && i < sizeof patterns / sizeof *patterns; i++) {
        char pattern[PATH_MAX];
        snprintf(pattern, sizeof pattern, "%s/%s", folder, patterns[i]);
        glob_t found = {0};
        glob(pattern, 0, NULL, &found);
        for (size_t j = 0; ok && j < found.gl_pathc; j++)
            ok = hash_file(hash, found.gl_pathv[j], error);
        globfree(&found);
    }
    return ok;
}

static bool check_is_file(const char *path, vr_error *error) {
    struct stat facts;
    if (access(path, R_OK) != 0 || stat(path, &facts) != 0)
        return vr_fail(error, VR_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
    return S_ISREG(facts.st_mode) || vr_fail(error, VR_BAD_INPUT, "%s is not a file", path);
}

bool vr_fingerprint_model(const char *path, const vr_load_options *options,
                          vr_fingerprint *fingerprint, vr_error *error) {
    *fingerprint = (vr_fingerprint){EMPTY_HASH, EMPTY_HASH};
    job listing = {.log = -1};
    bool ok = check_is_file(path, error) &&
              start(&listing, path, "-w -MM -MT vr-model", NULL, options, error) &&
              await(&listing, options, error) &&
              (listing.succeeded || judge(&listing, path, false, options, error));
    char *log = ok ? read_log(&listing) : NULL;
    ok = ok && (log ? hash_dependencies(log, path, options, fingerprint, error)
                    : vr_out_of_memory(error));
    free(log);
    if (listing.log >= 0)
        close(listing.log);

    uint64_t *build = &fingerprint->build;
    hash_bytes(build, &fingerprint->source, sizeof fingerprint->source);
    hash_text(build, path); /* which messages quote */
    hash_text(build, compiler_command());
    hash_text(build, FLAGS);
    for (int i = 0; i < PASSES; i++)
        hash_text(build, PASS_FLAGS[i]);
    return ok && hash_headers(build, options->include_folder, error);
}
