#include "cli/process/slurm_commands.h"

#include "cli/report/output.h"

#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_WORDS = 16 };

bool cli_check_cluster_options(const cli_arguments *arguments, vr_error *error) {
    const char *workload = cli_value(arguments, OPT_WORKLOAD);
    if (!cli_has(arguments, OPT_SLURM))
        return !cli_has(arguments, OPT_SBATCH) ||
               vr_fail(error, VR_BAD_INPUT, "--sbatch needs --slurm");
    if (cli_has(arguments, OPT_SHARD))
        return vr_fail(error, VR_BAD_INPUT, "give --slurm or --shard, not both");
    if (!cli_has(arguments, OPT_OUTPUT))
        return vr_fail(error, VR_BAD_INPUT, "--slurm needs -o FILE, in a folder that nodes share");
    return !workload || strcmp(workload, "-") != 0 ||
           vr_fail(error, VR_BAD_INPUT, "with --slurm, the workload must be a file");
}

static cli_words no_words(vr_arena *arena, vr_error *error) {
    const char **words = vr_arena_alloc(arena, FIRST_WORDS, sizeof *words);
    if (!words)
        vr_out_of_memory(error);
    return (cli_words){arena, error, words, 0, FIRST_WORDS};
}

static bool make_room(cli_words *command) {
    if (command->count + 1 < command->capacity)
        return true;
    command->capacity *= 2;
    const char **words = vr_arena_alloc(command->arena, command->capacity, sizeof *words);
    if (words)
        command->words = memcpy(words, command->words, command->count * sizeof *words);
    return words != NULL;
}

void cli_add_argument(cli_words *command, const char *format, ...) {
    if (!command->words)
        return;
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    const char *word = length < 0 ? NULL : vr_arena_text(command->arena, text, (size_t)length);
    if (length >= 0)
        free(text);
    if (word && make_room(command)) {
        command->words[command->count++] = word;
    } else {
        command->words = NULL;
        vr_out_of_memory(command->error);
    }
}

cli_words cli_sweep_words(vr_arena *arena, const cli_arguments *arguments, const char *query,
                          vr_error *error) {
    char program[PATH_MAX];
    if (!realpath("/proc/self/exe", program)) {
        vr_fail(error, VR_SYSTEM, "cannot find this program's own file, for Slurm to run");
        return (cli_words){0};
    }
    const char *const first[] = {program, "sweep", arguments->operands[0], query,
                                 cli_options[OPT_NO_CSV].name};
    cli_words command = no_words(arena, error);
    for (size_t i = 0; i < sizeof first / sizeof *first; i++)
        cli_add_argument(&command, "%s", first[i]);
    return command;
}

void cli_add_options(cli_words *command, const cli_arguments *arguments, cli_option_set wanted) {
    for (int i = 0; i < arguments->given_count; i++) {
        const cli_given *given = &arguments->given[i];
        const cli_option *option = &cli_options[given->option];
        if (given->option != OPT_SBATCH && (wanted & CLI_OPTION(given->option)))
            cli_add_argument(command, "%s%s%s", option->name, option->value ? "=" : "",
                             given->value);
    }
}

static void on_submitted(const char *id, int tasks, void *context) {
    (void)context;
    cli_warn("submitted Slurm job %s, an array of %d; Ctrl-C cancels it", id, tasks);
}

bool cli_run_on_slurm(vr_sweep *sweep, const cli_arguments *arguments, const cli_words *commands,
                      vr_error *error) {
    const int count = sweep->questions ? sweep->count : 1;
    const char *const **lines = vr_arena_alloc(&sweep->arena, (size_t)count, sizeof *lines);
    if (!lines)
        return vr_out_of_memory(error);
    for (int i = 0; i < count; i++) {
        lines[i] = commands[i].words;
        if (!lines[i])
            return false;
    }
    cli_words options = no_words(&sweep->arena, error);
    for (int i = 0; i < arguments->given_count; i++)
        if (arguments->given[i].option == OPT_SBATCH)
            cli_add_argument(&options, "%s", arguments->given[i].value);
    const vr_slurm_job job = {lines[0], options.words, on_submitted,
                              sweep->questions ? lines : NULL};
    return options.words && vr_sweep_run_on_slurm(sweep, &job, error);
}
