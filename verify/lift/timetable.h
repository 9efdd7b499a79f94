/* Symbolic batch and preemptive schedules.
 *
 * Ties go by number, so no two jobs are interchangeable, and no reduction renumbers them. Instead a
 * model numbers its jobs in order of arrival, and where the rules say so, the order folds away. */
#ifndef VR_VERIFY_LIFT_TIMETABLE_H
#define VR_VERIFY_LIFT_TIMETABLE_H

#include "shared/engine/timetable.h"
#include "verify/lift/symbolic.h"

/* vr_timetable_begin, which first refuses a size that no proof could cover. */
vr_schedule *vr_symbolic_timetable(size_t size, const char *where, const vr_state *s,
                                   const vr_jobs *jobs);

/* Whether job a arrives before job b, or with it and has the lower number. False if a is b. */
vr_bool vr_arrives_before(const vr_timetable *table, int a, int b);
/* The same, but by `ranks` first. */
vr_bool vr_ranks_before(const vr_timetable *table, const vr_num *ranks, int a, int b);

/* before[a * count + b] is a strict total order. Fills in sorted[k], for k below `most`, with the
 * k-th job of those that are `present`, or of all if that is NULL; and with 0 if there are fewer.
 */
void vr_sort_jobs(int count, const vr_bool *before, const vr_bool *present, int most,
                  vr_int *sorted);

/* Whether the rules so far, without assumptions or arithmetic, are soon found to rule this out. */
bool vr_logic_rules_out(vr_bool condition);

/* An unknown time, no sooner than `earliest`. */
vr_num vr_fresh_time(const vr_key *key, vr_num earliest);
/* The sum of width times length. */
vr_num vr_total_area(const vr_timetable *table);

/* Gives each job its end under preemption, with these ranks, or the model's if they are NULL. */
void vr_run_by_rank(vr_timetable *table, vr_num *ranks);

void vr_plan_batch(vr_schedule *schedule);
void vr_plan_preemptive(vr_schedule *schedule);

#endif
