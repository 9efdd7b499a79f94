/* A run, printed for a person: the workload, what each side did with it, and how it ended. */
#ifndef VR_CLI_SHOW_SHOW_H
#define VR_CLI_SHOW_SHOW_H

#include "cli/show/series.h"

#include <jansson.h>

/* Long runs are abbreviated, unless `full`. */
void cli_show_run(const vr_problem *problem, const vr_record *record, bool full);

/* The run's metrics as fractions in strings. Those of the other side are `rival-NAME`. */
json_t *cli_metrics_json(const vr_record *record);

/* The parts of cli_show_run. Each prints nothing if the run has nothing of its kind. */
void cli_show_cause(const cli_run *run, const vr_record *original);
void cli_show_workload(const cli_run *run);
void cli_show_gantt(const cli_run *run);
void cli_show_schedule(const cli_run *run);
void cli_show_steps(const cli_run *run, vr_side side);

#endif
