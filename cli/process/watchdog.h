/* Ends the program when work outstays a timeout or a signal: a plain C loop in a model looks at no
 * flag, and the solver sometimes overruns. */
#ifndef VR_CLI_PROCESS_WATCHDOG_H
#define VR_CLI_PROCESS_WATCHDOG_H

/* From now on, a user's model that still runs well after a signal ends the program. */
void cli_start_watchdog(void);

/* Until cli_unwatch, so does any work that runs well past a signal or `timeout` seconds (0 for
 * none), with status 130 or 3. `give_up`, if not NULL, first prints what is known, on another
 * thread. Do not write files meanwhile. */
void cli_watch(double timeout, void (*give_up)(const char *reason, void *context), void *context);
void cli_unwatch(void);

#endif
