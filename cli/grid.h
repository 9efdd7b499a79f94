/* The sweep that a command line describes. */
#ifndef VR_CLI_GRID_H
#define VR_CLI_GRID_H

#include "cli/arguments.h"
#include "sweep/sweep.h"

typedef struct cli_grid {
    vr_problem *problem;
    vr_sweep *sweep;
    mpq_t bound;
    char remark[4096];
} cli_grid;

/* From the arguments of `sweep`, with its points in `folder`. Whether or not it succeeds, close the
 * grid afterwards. */
bool cli_grid_open(cli_grid *grid, const cli_arguments *arguments, const char *folder,
                   vr_error *error);
void cli_grid_close(cli_grid *grid);

/* Shows a progress bar after the label. */
void cli_grid_progress(const vr_sweep *sweep, const char *label);

#endif
