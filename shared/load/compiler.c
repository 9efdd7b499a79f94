#include "shared/load/compiler.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

const char *const vr_engine_names[VR_ENGINE_COUNT] = {"fast", "exact", "symbolic"};

enum { MOST_WORDS = 96, LONGEST_LOG = 1 << 20 };

#define LANGUAGE "-std=gnu11 -pipe -U_FORTIFY_SOURCE "
/* Each engine is linked alone, so that a model's functions need not be static. */
#define LIBRARY "-fPIC -shared -Wl,-Bsymbolic "

/* Line tables and whole stack frames let a crash or an endless loop be traced to its line. What is
 * wrapped, the checks' handlers included, is in sim/native.c. */
#define FAST                                                                                       \
    LANGUAGE LIBRARY                                                                               \
        "-O2 -g1 -Wall -Wno-unused-function -ffp-contract=off -fno-optimize-sibling-calls "        \
        "-fstack-protector-strong -fno-delete-null-pointer-checks -fno-finite-loops "              \
        "-fno-strict-aliasing -Werror=implicit-function-declaration -Werror=return-type "          \
        "-Werror=incompatible-pointer-types -Werror=int-conversion "                               \
        "-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free,--wrap=qsort "                 \
        "-Wl,--wrap=__ubsan_handle_out_of_bounds_abort,--wrap=__ubsan_handle_add_overflow_abort "  \
        "-Wl,--wrap=__ubsan_handle_sub_overflow_abort,--wrap=__ubsan_handle_mul_overflow_abort "   \
        "-Wl,--wrap=__ubsan_handle_negate_overflow_abort "                                         \
        "-Wl,--wrap=__ubsan_handle_divrem_overflow_abort -nodefaultlibs "                          \
        "-fno-sanitize-recover=all "                                                               \
        "-fsanitize=signed-integer-overflow,integer-divide-by-zero,float-divide-by-zero,bounds"
/* Without this, gcc leaves a struct's last array unchecked. Clang needs no such thing. */
#define STRICT_BOUNDS "-strict"
#define PREPROCESS LANGUAGE "-E -w -DVR_LOWERING -D__NO_CTYPE"
#define EXACT LANGUAGE LIBRARY "-w -DVR_EXACT"
#define SYMBOLIC LANGUAGE LIBRARY "-w -DVR_SHIM"

const char vr_compiler_flags[] = FAST PREPROCESS EXACT SYMBOLIC;

typedef struct job {
    pid_t process; /* leads its own group; 0 once it has ended */
    int log;       /* holds what it printed */
    bool succeeded;
} job;

const char *vr_compiler_command(void) {
    const char *command = getenv("CC");
    return command && command[strspn(command, " ")] ? command : "cc";
}

const char *vr_translator_path(char path[PATH_MAX], const vr_load_options *options) {
    snprintf(path, PATH_MAX, "%s/../libexec/virelay/virelay-translate", options->include_folder);
    return path;
}

/* Returns an errno. Call `finish` afterwards, whatever it is. */
static int spawn(job *started, const char *const *words) {
    *started = (job){.log = memfd_create("compiler", MFD_CLOEXEC)};
    if (started->log < 0)
        return errno;
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, started->log, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, started->log, STDERR_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    const int cause = posix_spawnp(&started->process, words[0], &actions, &attributes,
                                   (char *const *)words, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    if (cause != 0)
        started->process = 0;
    return cause;
}

/* One model that is being compiled. */
typedef struct build {
    const char *path, *folder;
    const vr_load_options *options;
    vr_error *error;
} build;

static const char *within(char path[PATH_MAX], const build *made, const char *name) {
    snprintf(path, PATH_MAX, "%s/%s", made->folder, name);
    return path;
}

/* `output` names a file of the build's folder, or is NULL. */
static bool start(job *started, const build *made, const char *input, const char *flags,
                  const char *output) {
    char fixed[2048];
    char source[PATH_MAX];
    char target[PATH_MAX];
    snprintf(fixed, sizeof fixed, "%.256s %s", vr_compiler_command(), flags);
    snprintf(source, sizeof source, "%s%s", input[0] == '-' || input[0] == '@' ? "./" : "", input);
    const char *words[MOST_WORDS] = {0};
    int count = 0;
    char *rest = NULL;
    for (char *word = strtok_r(fixed, " ", &rest); word && count < MOST_WORDS - 12;
         word = strtok_r(NULL, " ", &rest))
        words[count++] = word;
    const char *const last[] = {"-I",
                                made->options->include_folder,
                                "-x",
                                "c",
                                source,
                                "-lm",
                                "-lc",
                                "-o",
                                output ? within(target, made, output) : NULL};
    memcpy(words + count, last, sizeof last - (output ? 0 : 4 * sizeof *last));
    const int cause = spawn(started, words);
    return cause == 0 || vr_fail(made->error, VR_SYSTEM, "%s: cannot run the C compiler '%s': %s%s",
                                 made->path, vr_compiler_command(), strerror(cause),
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

/* The cause, if a compiler failed for want of space; else NULL. */
static const char *lack_of_space(const job *ended, const char *log) {
    static const int causes[] = {ENOSPC, EDQUOT};
    for (size_t i = 0; !ended->succeeded && i < sizeof causes / sizeof *causes; i++)
        if (strstr(log, strerror(causes[i])))
            return strerror(causes[i]);
    return NULL;
}

static const char *first_error(const char *log) {
    const char *line = strstr(log, "error:");
    while (line && line > log && line[-1] != '\n')
        line--;
    return line ? line : log;
}

/* Waits for a job. Unless the build has failed already, it passes on what the job said, and fails
 * if the job did. `failure` completes "FILE ...". */
static bool finish(job *running, const build *made, bool ok, const char *failure) {
    ok = await(running, made->options, made->error) && ok;
    char *log = ok ? read_log(running) : NULL;
    if (running->log >= 0)
        close(running->log);
    if (!log)
        return ok && vr_out_of_memory(made->error);
    const char *full = lack_of_space(running, log);
    if (full)
        vr_fail(made->error, VR_SYSTEM, "%s: cannot write the compiled model: %s", made->path,
                full);
    else if (!running->succeeded && !made->options->diagnose)
        vr_fail(made->error, VR_MODEL_FAULT, "%s %s: %.*s", made->path, failure,
                (int)strcspn(first_error(log), "\n"), first_error(log));
    else if (!running->succeeded)
        vr_fail(made->error, VR_MODEL_FAULT, "%s %s", made->path, failure);
    if (*log && !full && made->options->diagnose)
        made->options->diagnose(log, made->options->context);
    free(log);
    return running->succeeded;
}

static bool compile_natively(job *fast, const build *made, bool ok) {
    ok = await(fast, made->options, made->error) && ok;
    char *log = ok && !fast->succeeded ? read_log(fast) : NULL;
    if (log && strstr(log, "bounds" STRICT_BOUNDS)) {
        close(fast->log);
        ok = start(fast, made, made->path, FAST, "fast.so");
    }
    free(log);
    return finish(fast, made, ok, "does not compile");
}

static bool start_translator(job *started, const build *made) {
    char paths[3][PATH_MAX];
    const char *const words[] = {vr_translator_path(paths[0], made->options),
                                 within(paths[1], made, "model.i"),
                                 within(paths[2], made, "lowered.c"), NULL};
    const int cause = spawn(started, words);
    return cause == 0 || vr_fail(made->error, VR_SYSTEM, "%s: cannot run the translator %s: %s",
                                 made->path, words[0], strerror(cause));
}

/* The translator runs beside the compiler, whose word on a mistake comes first. */
static bool compile_and_lower(const build *made) {
    job fast = {.log = -1};
    job lowering = {.log = -1};
    bool ok = start(&fast, made, made->path, FAST STRICT_BOUNDS, "fast.so") &&
              start(&lowering, made, made->path, PREPROCESS, "model.i");
    ok = await(&lowering, made->options, made->error) && ok;
    if (ok && lowering.succeeded) {
        close(lowering.log);
        ok = start_translator(&lowering, made);
    }
    return finish(&lowering, made, compile_natively(&fast, made, ok), "is not a model");
}

bool vr_compile_model(const char *path, const char *folder, const vr_load_options *options,
                      vr_error *error) {
    static const char failure[] = "was lowered to C that does not compile, which is our fault";
    const build made = {path, folder, options, error};
    char lowered[PATH_MAX];
    char preprocessed[PATH_MAX];
    within(lowered, &made, "lowered.c");
    job exact = {.log = -1};
    job symbolic = {.log = -1};
    bool ok = compile_and_lower(&made) && start(&exact, &made, lowered, EXACT, "exact.so") &&
              start(&symbolic, &made, lowered, SYMBOLIC, "symbolic.so");
    ok = finish(&symbolic, &made, finish(&exact, &made, ok, failure), failure);
    unlink(within(preprocessed, &made, "model.i"));
    unlink(lowered);
    return ok;
}

char *vr_list_includes(const char *path, const vr_load_options *options, vr_error *error) {
    const build made = {path, NULL, options, error};
    job listing = {.log = -1};
    const bool ok = start(&listing, &made, path, LANGUAGE "-w -MM -MT vr-model", NULL) &&
                    await(&listing, options, error);
    if (!ok || !listing.succeeded) {
        finish(&listing, &made, ok, "does not compile");
        return NULL;
    }
    char *rule = read_log(&listing);
    close(listing.log);
    if (!rule)
        vr_out_of_memory(error);
    return rule;
}
