/* The sweep that a command line describes. */
#ifndef VR_CLI_ARGUMENTS_SWEEP_ARGUMENTS_H
#define VR_CLI_ARGUMENTS_SWEEP_ARGUMENTS_H

#include "cli/arguments/arguments.h"
#include "sweep/sweep.h"

#include <limits.h>

enum { CLI_REMARK_TEXT = 4096 };

typedef struct cli_grid {
    vr_problem *problem;
    vr_sweep *sweep;
    mpq_t bound;
    char remark[CLI_REMARK_TEXT];
} cli_grid;

/* From the arguments of `sweep`, with its points in `folder`. Whether or not it succeeds, close the
 * grid afterwards. */
bool cli_grid_open(cli_grid *grid, const cli_arguments *arguments, const char *folder,
                   vr_error *error);
void cli_grid_close(cli_grid *grid);

/* ws.csv keeps its points in ws.points. */
bool cli_name_points_folder(char folder[PATH_MAX], const char *path, vr_error *error);
/* The options that change the question, as typed, into a zeroed text. */
void cli_write_remark(char remark[CLI_REMARK_TEXT], const cli_arguments *arguments);
/* Refuses a grid with a size that no proof will reach. */
bool cli_check_grid_sizes(const vr_sweep *sweep, vr_error *error);

/* Shows a progress bar after the label. */
void cli_grid_progress(const vr_sweep *sweep, const char *label);

#endif
