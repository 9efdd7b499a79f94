/* Printing. Whatever came from a user or a file goes through these, so that it cannot steer a
 * terminal. A failed write to standard output is noticed once, by cli_finish. */
#ifndef VR_CLI_REPORT_OUTPUT_H
#define VR_CLI_REPORT_OUTPUT_H

#include "cli/commands/command.h"
#include "cli/report/printable.h"
#include "shared/util/bignum.h"

#include <jansson.h>
#include <stdio.h>

enum { CLI_PAGE_WIDTH = 100 };

/* As printf, but control characters other than newlines, and bytes that are not UTF-8, become ?. */
void cli_print(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* The same for a line on standard error, after "virelay: ". */
void cli_warn(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* Prints words from `column` on, continuing at `indent` whenever a line is full, and a newline. */
void cli_print_wrapped(int column, int indent, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The columns that a printable text takes up. */
int cli_text_width(const char *text);

/* Prints the error, and returns the exit status that it calls for. */
cli_exit cli_fail(const vr_error *error);

/* Prints and releases the object. NULL counts as running out of memory. */
void cli_print_json(json_t *object);
/* A JSON string whatever the bytes, or null for NULL. */
json_t *cli_json_text(const char *text);
/* A string such as "10/3". */
json_t *cli_json_rational(mpq_srcptr value);
/* A number, or null if it is not finite. */
json_t *cli_json_real(double value);

/* Flushes standard output. Returns `status`, unless some of the output was lost. */
cli_exit cli_finish(cli_exit status);

#endif
