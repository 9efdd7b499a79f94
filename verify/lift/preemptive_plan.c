/* The ideal of a symbolic preemptive schedule: an end for each job, such that some schedule has
 * every job complete by then. The exact engine finds that schedule when it replays the plan. */
#include "verify/lift/timetable.h"

/* Ties go by number, which makes this a total order. True if a is b. */
static vr_bool ends_by(const vr_timetable *table, int a, int b) {
    return a <= b ? vr_le(table->jobs[a].end, table->jobs[b].end)
                  : vr_lt(table->jobs[a].end, table->jobs[b].end);
}

/* On one CPU it is enough that the jobs which arrive no sooner than one, and end no later than
 * another, fit between that arrival and that end. */
static void fit_between(const vr_timetable *table, int first, int last) {
    vr_num end = table->jobs[first].arrival;
    for (int job = 0; job < table->count; job++) {
        const vr_bool inside =
            vr_and(vr_not(vr_arrives_before(table, job, first)), ends_by(table, job, last));
        end = vr_add(end, job == first ? table->jobs[job].length : vr_ite(inside, table->jobs[job].length, 0));
    }
    const vr_bool is_window = vr_and(ends_by(table, first, last), vr_not(vr_arrives_before(table, last, first)));
    vr_state_that(VR_RULE, vr_implies(is_window, vr_le(end, table->jobs[last].end)));
}

/* On several, the arrivals and ends cut time into intervals. A job has at most the whole of one that
 * is in its window, and all together at most that much of every CPU. */
static void share_intervals(const vr_timetable *table) {
    const vr_num zero = vr_num_of(0);
    const int intervals = table->head.rules.arrival ? 2 * table->count - 1 : table->count;
    vr_num *served = vr_scratch((size_t)table->count, sizeof *served);
    vr_num from = vr_fresh_time(vr_name("cut[interval]", 0), zero);
    for (int interval = 0; interval < intervals; interval++) {
        const vr_num to = vr_fresh_time(vr_name("cut[interval]", interval + 1), from);
        vr_num total = zero;
        for (int job = 0; job < table->count; job++) {
            const vr_timed_job *run = &table->jobs[job];
            const vr_num share = vr_fresh_num(vr_name("share[job][interval]", job, interval), &zero, NULL);
            vr_state_that(VR_RULE, vr_le(share, vr_sub(to, from)));
            vr_state_that(VR_RULE, vr_or(vr_le(share, 0), vr_and(vr_le(run->arrival, from), vr_le(to, run->end))));
            served[job] = vr_add(served[job], share);
            total = vr_add(total, share);
        }
        vr_state_that(VR_RULE, vr_le(total, vr_mul(table->head.rules.cpus, vr_sub(to, from))));
        from = to;
    }
    for (int job = 0; job < table->count; job++)
        vr_state_that(VR_RULE, vr_ge(served[job], table->jobs[job].length));
}

void vr_plan_preemptive(vr_schedule *schedule) {
    vr_timetable *table = (vr_timetable *)(void *)schedule;
    for (int job = 0; job < table->count; job++) {
        vr_timed_job *run = &table->jobs[job];
        run->end = vr_fresh_time(vr_name("planned-end[job]", job), vr_add(run->arrival, run->length));
        vr_log_choice(vr_name("planned-end[job]", job), vr_any_num(run->end), false);
    }
    if (table->head.rules.cpus > 1)
        share_intervals(table);
    for (int first = 0; first < table->count && table->head.rules.cpus == 1; first++)
        for (int last = 0; last < table->count; last++)
            fit_between(table, first, last);
    vr_timetable_finish(table);
}
