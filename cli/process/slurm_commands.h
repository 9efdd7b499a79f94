/* The commands that a Slurm job's tasks run, for `sweep` and `tune`. */
#ifndef VR_CLI_PROCESS_SLURM_COMMANDS_H
#define VR_CLI_PROCESS_SLURM_COMMANDS_H

#include "cli/arguments/arguments.h"
#include "sweep/sweep.h"

/* Refuses --slurm, --sbatch and --shard where they make no sense. */
bool cli_check_cluster_options(const cli_arguments *arguments, vr_error *error);

/* A command line in an arena. After a failure, which is in `error`, adding does nothing. */
typedef struct cli_words {
    vr_arena *arena;
    vr_error *error;
    const char **words; /* ends with NULL; NULL after a failure */
    size_t count, capacity;
} cli_words;

/* The start of a `sweep` of the same model, by this same program, that writes no CSV. */
cli_words cli_sweep_words(vr_arena *arena, const cli_arguments *arguments, const char *query,
                          vr_error *error);
void cli_add_argument(cli_words *command, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* Adds those of the options typed that are in the set, except --sbatch. */
void cli_add_options(cli_words *command, const cli_arguments *arguments, cli_option_set wanted);

/* There is one command for a grid, and one for each point of a sweep of questions. */
bool cli_run_on_slurm(vr_sweep *sweep, const cli_arguments *arguments, const cli_words *commands,
                      vr_error *error);

#endif
