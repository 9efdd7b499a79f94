/* Times a program as a user would run it. */
#include "bench/bench.h"

#include "verify/verification.h"

#include <fcntl.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_WORDS = 64, REPEATS = 3, SECONDS_WORTH_REPEATING = 2 };

bench_run bench_execute(char *const *argv, const char *output_path) {
    bench_run run = {0};
    FILE *output = output_path ? fopen(output_path, "w+") : tmpfile();
    if (!output)
        return run;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(output), STDOUT_FILENO);
    const double began = vr_clock();
    pid_t child = 0;
    struct rusage usage = {0};
    if (posix_spawnp(&child, argv[0], &actions, NULL, argv, environ) == 0)
        wait4(child, NULL, 0, &usage);
    else
        fprintf(stderr, "cannot run %s\n", argv[0]);
    run.seconds = vr_clock() - began;
    run.megabytes = (double)usage.ru_maxrss / 1024;
    posix_spawn_file_actions_destroy(&actions);
    rewind(output);
    run.output[fread(run.output, 1, sizeof run.output - 1, output)] = '\0';
    fclose(output);
    return run;
}

static bench_run run_once(const char *program, const char *words) {
    char line[1024];
    snprintf(line, sizeof line, "%s", words);
    char *argv[MOST_WORDS + 2] = {(char *)program};
    int count = 1;
    char *rest = NULL;
    for (char *word = strtok_r(line, " ", &rest); word && count < MOST_WORDS;
         word = strtok_r(NULL, " ", &rest))
        argv[count++] = word;
    argv[count] = "--json";
    return bench_execute(argv, NULL);
}

bench_run bench_program(const char *program, const char *words) {
    bench_run best = run_once(program, words);
    for (int repeat = 1; repeat < REPEATS && best.seconds < SECONDS_WORTH_REPEATING; repeat++) {
        const bench_run run = run_once(program, words);
        best = run.seconds < best.seconds ? run : best;
    }
    return best;
}

bench_run bench_virelay(const char *format, ...) {
    char line[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    return bench_program(VR_PROGRAM, line);
}

const char *bench_shared(const char *name) {
    static char path[4096];
    const char *folder = getenv("VIRELAY_SHARED");
    snprintf(path, sizeof path, "%s/%s", folder ? folder : VR_SOURCE_FOLDER "/../shared", name);
    return access(path, R_OK) == 0 ? path : NULL;
}

static const char *member(const json_t *report, const char *name, const char *otherwise) {
    const char *text = json_string_value(json_object_get(report, name));
    return text ? text : otherwise;
}

const char *bench_result(const bench_run *run) {
    static char text[256];
    json_t *report = json_loads(run->output, 0, NULL);
    const char *verdict = member(report, "verdict", "failed");
    if (strcmp(verdict, "unknown") == 0)
        snprintf(text, sizeof text, "%.40s to %.40s", member(report, "lower", "?"),
                 member(report, "upper", "?"));
    else
        snprintf(text, sizeof text, "%s", member(report, "worst", verdict));
    json_decref(report);
    return text;
}
