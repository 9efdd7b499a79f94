/* Turns a crash, a stray call of exit or exhausted memory into a message and a documented status.
 */
#ifndef VR_CLI_PROCESS_CRASH_H
#define VR_CLI_PROCESS_CRASH_H

#include "cli/commands/command.h"

/* Covers every thread. The program must end by returning from `main`. */
void cli_catch_crashes(void);

/* How to end if memory runs out inside a library that cannot report it: with this status, after
 * writing this lasting text, or NULL, to standard output. The default is CLI_BAD_INPUT. */
void cli_on_exhaustion(cli_exit status, const char *output);

#endif
