/* The process that computes one point of a sweep, and saves it as it goes. */
#ifndef VR_SWEEP_WORKER_H
#define VR_SWEEP_WORKER_H

#include "sweep/store.h"

/* Call it in a new process, which it ends: with status 0 once the point is saved, with SIGALRM if
 * the work overran its time limit, or else with VR_WORKER_UNSAVED, leaving the cause in `cause`. */
enum { VR_WORKER_UNSAVED = 74 };
_Noreturn void vr_work(const vr_sweep *sweep, int point, int threads, vr_error *cause);

/* Adds to the point's note. */
void vr_point_note(vr_point *point, const char *text);

/* Whether a value of the query contradicts what the point claims to have proved. */
bool vr_contradicts(const vr_point *point, const vr_query *query, mpq_srcptr answer);

#endif
