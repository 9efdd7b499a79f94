/* Prints a lowered model, for `models --lowered`. */
#ifndef VR_CLI_REPORT_LOWERED_H
#define VR_CLI_REPORT_LOWERED_H

#include "virelay/lowered.h"

void cli_print_lowered(const vr_program *program);

#endif
