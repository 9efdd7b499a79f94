/* The --workload file: reading it, fitting the problem to it, and saying what became of it. */
#ifndef VR_CLI_ARGUMENTS_WORKLOAD_ARGUMENT_H
#define VR_CLI_ARGUMENTS_WORKLOAD_ARGUMENT_H

#include "cli/arguments/arguments.h"
#include "shared/problem/problem.h"

#include <jansson.h>

/* Gives the problem the file, if there is one, as --column and --ignore describe it. */
bool cli_read_workload(vr_problem *problem, const cli_arguments *arguments, vr_error *error);

/* Fits a problem whose parameters are set to its workload, if it has one; see sim/input/fit.h. */
bool cli_fit_workload(vr_problem *problem, const cli_arguments *arguments, vr_error *error);
/* The same for one of many points that are copied from `base`, which takes the size too. */
bool cli_fit_point(vr_problem *base, vr_problem *point, const cli_arguments *arguments,
                   vr_error *error);

/* Whether the workload takes the place of that parameter, which is then `tasks`. */
bool cli_workload_replaces(const vr_problem *problem, int param);

/* What was read, skipped, left unread and drawn instead: as labelled lines, and as an object. */
void cli_print_workload(const vr_workload *workload);
json_t *cli_workload_json(const vr_workload *workload);

#endif
