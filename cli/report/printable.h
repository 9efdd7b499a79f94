/* Keeps a user's text from steering a terminal. */
#ifndef VR_CLI_REPORT_PRINTABLE_H
#define VR_CLI_REPORT_PRINTABLE_H

#include <stdbool.h>

/* Replaces control characters and invalid UTF-8 in place; with `one_line`, newlines too. */
void cli_make_printable(char *text, bool one_line);

#endif
