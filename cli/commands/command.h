/* The table of commands. A command is a file that defines a cli_command, and a row in command.c. */
#ifndef VR_CLI_COMMANDS_COMMAND_H
#define VR_CLI_COMMANDS_COMMAND_H

#include "cli/arguments/options.h"
#include "shared/util/error.h"

typedef enum cli_exit {
    CLI_ANSWERED = 0,
    CLI_VIOLATED = 1, /* or a trace that does not replay */
    CLI_BAD_INPUT = 2,
    CLI_UNKNOWN = 3,
    CLI_VACUOUS = 4,
    CLI_INTERNAL = 70,
    CLI_INTERRUPTED = 130,
} cli_exit;

typedef struct cli_arguments cli_arguments;

enum { CLI_MAX_OPERANDS = 3, CLI_MAX_EXAMPLES = 5 };

typedef struct cli_example {
    const char *purpose;
    const char *arguments; /* what follows `virelay` */
} cli_example;

typedef struct cli_command {
    const char *name;
    const char *summary;     /* one line; NULL keeps the command out of help and completion */
    const char *description; /* a paragraph, which help wraps */
    /* "MODEL", "QUERY" and "FILE" are completed. One in brackets may be left out. */
    const char *operands[CLI_MAX_OPERANDS];
    bool takes_settings;     /* name=value */
    cli_option_set options;  /* besides --json and --help */
    cli_option_set required; /* those of them that must be given */
    cli_example examples[CLI_MAX_EXAMPLES];
    cli_exit (*run)(const cli_arguments *arguments);
} cli_command;

extern const cli_command cli_models_command, cli_simulate_command, cli_verify_command,
    cli_hunt_command, cli_replay_command, cli_sweep_command, cli_plot_command,
    cli_reproduce_command, cli_new_command, cli_tune_command;

/* Ends with NULL. */
extern const cli_command *const cli_commands[];

/* NULL, with a suggestion, if there is none of that name. */
const cli_command *cli_find_command(const char *name, vr_error *error);

bool cli_command_takes(const cli_command *command, cli_option_id option);

#endif
