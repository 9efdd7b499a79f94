/* Fits a problem to a workload file, so that the answer is about that workload and no other. */
#ifndef VR_SIM_INPUT_FIT_H
#define VR_SIM_INPUT_FIT_H

#include "shared/problem/problem.h"

/* Makes it the problem's workload, and learns from trial runs what the model reads. Each input gets
 * the column that means the same, and the parameter that counts the inputs is set to the rows.
 *
 * Fails with VR_BAD_INPUT if rows would be dropped or invented, if edges would be dropped, or if no
 * column is read. From then on every engine refuses to invent a row. Call it once the parameters
 * are set and while nothing runs; several problems may be fitted to one workload in turn. */
bool vr_workload_fit(vr_problem *problem, vr_workload *workload, vr_error *error);

/* Whether the fit set that parameter. */
bool vr_workload_sets(const vr_workload *workload, int param);

/* Whether some run has read from one of the workload's `columns`. */
bool vr_column_is_read(const vr_workload *workload, int column);
/* The heading of each column that no run has read, readable or not; NULL past the last. `cursor`
 * starts at 0. */
const char *vr_next_unread(const vr_workload *workload, int *cursor);
/* The name of each input that some run has drawn, such as "cost[task][task]"; NULL past the last.
 */
const char *vr_drawn_input(const vr_workload *workload, int which);

#endif
