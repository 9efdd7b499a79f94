#include "cli/commands/command.h"

#include <string.h>

const cli_command *const cli_commands[] = {
    &cli_models_command,
    &cli_simulate_command,
    &cli_verify_command,
    &cli_hunt_command,
    &cli_replay_command,
    &cli_sweep_command,
    &cli_tune_command,
    &cli_plot_command,
    &cli_reproduce_command,
    &cli_new_command,
    NULL,
};

const cli_command *cli_find_command(const char *name, vr_error *error) {
    vr_speller speller = {.typed = name};
    for (const cli_command *const *command = cli_commands; *command; command++) {
        if (strcmp((*command)->name, name) == 0)
            return *command;
        if ((*command)->summary)
            vr_speller_offer(&speller, (*command)->name);
    }
    const char *hint = vr_suggestion(&speller);
    vr_fail(error, VR_BAD_INPUT, "there is no command '%.60s'%s", name,
            *hint ? hint : " (`virelay --help` lists them)");
    return NULL;
}

bool cli_command_takes(const cli_command *command, cli_option_id option) {
    return option == OPT_JSON || option == OPT_HELP || (command->options & CLI_OPTION(option));
}
