/* Help and the manual page, both made from the tables of commands and options. */
#ifndef VR_CLI_ARGUMENTS_HELP_H
#define VR_CLI_ARGUMENTS_HELP_H

#include "cli/commands/command.h"

void cli_print_overview(void);
void cli_print_help(const cli_command *command);
/* In roff. */
void cli_print_manual(void);

#endif
