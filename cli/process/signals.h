/* How the program stops: SIGINT, SIGTERM and SIGHUP raise a flag that long work looks at. */
#ifndef VR_CLI_PROCESS_SIGNALS_H
#define VR_CLI_PROCESS_SIGNALS_H

#include <signal.h>
#include <stdbool.h>

/* Hand its address to the library. Once it is raised, the exit status is 130. */
extern volatile sig_atomic_t cli_stop;

/* Also turns a closed pipe and a file size limit into failed writes. */
void cli_catch_signals(void);

/* While this is on, a signal ends the program at once. For work that looks at no flag and has
 * nothing to save or remove, such as reading a file. */
void cli_stop_at_once(bool on);
/* From now on a new signal ends the program at once, so that a stalled reader cannot hold it. An
 * earlier one still lets it print what it has. */
void cli_nothing_to_lose(void);

#endif
