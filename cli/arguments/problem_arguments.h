/* The problem that a command line describes. */
#ifndef VR_CLI_ARGUMENTS_PROBLEM_ARGUMENTS_H
#define VR_CLI_ARGUMENTS_PROBLEM_ARGUMENTS_H

#include "cli/arguments/arguments.h"
#include "shared/problem/problem.h"

#include <jansson.h>

/* A built-in model, or a .c file, which is compiled and stays loaded until the program ends. */
const vr_builds *cli_find_model(const char *name, vr_error *error);

/* The model of the first operand, with the query (or NULL) and the CLI_PROBLEM_OPTIONS. It owns its
 * workload: free both with cli_problem_close. */
vr_problem *cli_problem_open(const cli_arguments *arguments, const char *query, vr_error *error);
void cli_problem_close(vr_problem *problem);

/* Applies the CLI_ASSUMPTION_OPTIONS, in the order typed. */
bool cli_apply_assumptions(vr_problem *problem, const cli_arguments *arguments, vr_error *error);

/* Applies one "name=value", or all that were typed and then the size of the workload. */
bool cli_apply_setting(vr_problem *problem, const char *setting, vr_error *error);
bool cli_apply_settings(vr_problem *problem, const cli_arguments *arguments, vr_error *error);

/* Reads --at-most or --at-least, if one was given and the query takes a bound. */
bool cli_read_bound(const cli_arguments *arguments, const vr_query *query, mpq_ptr bound,
                    vr_error *error);

/* Refuses a size that no proof will reach, saying what is realistic. */
bool cli_check_provable(const vr_problem *problem, vr_error *error);

/* Prints the parameters, workload, rival and assumptions as labelled lines. */
void cli_print_problem(const vr_problem *problem);
/* The same after `verify`. Unless `full`, it leaves out the parameters that played no part. */
void cli_print_verified_problem(const vr_problem *problem, bool full);
/* Prints a line in the same layout. */
void cli_print_fact(const char *label, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* An object with `model`, `query`, `parameters`, `assumptions`, `conditions`, `against` and
 * `workload`. */
json_t *cli_problem_json(const vr_problem *problem);

#endif
