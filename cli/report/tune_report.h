/* What `tune` found, in words and as JSON. */
#ifndef VR_CLI_REPORT_TUNE_REPORT_H
#define VR_CLI_REPORT_TUNE_REPORT_H

#include "cli/arguments/arguments.h"
#include "tune/tune.h"

/* Prints whichever the arguments ask for. False without memory. */
bool cli_report_tuning(const vr_tuning *tuning, const cli_arguments *arguments, vr_error *error);

#endif
