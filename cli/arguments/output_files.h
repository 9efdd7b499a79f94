/* The files that a command is told to write. */
#ifndef VR_CLI_ARGUMENTS_OUTPUT_FILES_H
#define VR_CLI_ARGUMENTS_OUTPUT_FILES_H

#include "cli/arguments/arguments.h"

/* Before any long work: checks that each of --trace, --samples, --smt2, --script and --output can
 * be written, and would overwrite neither an input nor another of them. */
bool cli_check_outputs(const cli_arguments *arguments, vr_error *error);

/* Whether one of them is `-`, which leaves no room on standard output for a report. */
bool cli_output_is_taken(const cli_arguments *arguments);

#endif
