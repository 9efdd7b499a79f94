/* A line on standard error that is rewritten in place, if that is a terminal. */
#ifndef VR_CLI_REPORT_PROGRESS_H
#define VR_CLI_REPORT_PROGRESS_H

/* Shows the text after the time elapsed. Any thread may call it, as often as it likes: the line
 * appears only once a command has taken a while, and changes ten times a second at most. */
void cli_progress(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* The functions of cli/report/output.h do this themselves. */
void cli_progress_clear(void);

/* Seconds since the first call, which `main` makes. */
double cli_elapsed(void);

#endif
