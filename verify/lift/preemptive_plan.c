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
        end = vr_add(end, job == first ? table->jobs[job].length
                                       : vr_ite(inside, table->jobs[job].length, 0));
    }
    const vr_bool is_window =
        vr_and(ends_by(table, first, last), vr_not(vr_arrives_before(table, last, first)));
    vr_state_that(VR_RULE, vr_implies(is_window, vr_le(end, table->jobs[last].end)));
}

/* The time of the arrival or end that has this place among them all. */
static vr_num nth_event(const vr_timetable *table, int place, vr_num earliest) {
    const vr_num time = vr_fresh_time(vr_name("event[place]", place), earliest);
    vr_int before = vr_int_of(0);
    vr_int by = vr_int_of(0);
    for (int i = 0; i < 2 * table->count; i++) {
        const vr_num event = i % 2 ? table->jobs[i / 2].end : table->jobs[i / 2].arrival;
        before = vr_add(before, vr_count(vr_lt(event, time)));
        by = vr_add(by, vr_count(vr_le(event, time)));
    }
    vr_state_that(VR_RULE, vr_and(vr_le(before, place), vr_gt(by, place)));
    return time;
}

/* On several, the arrivals and ends cut time into intervals. A job has at most the whole of one
 * that is in its window, and all together at most that much of every CPU. */
static void share_intervals(const vr_timetable *table) {
    const vr_num zero = vr_num_of(0);
    const int first = table->head.rules.arrival ? 0 : table->count - 1;
    vr_num *served = vr_scratch((size_t)table->count, sizeof *served);
    vr_num from = nth_event(table, first, zero);
    for (int interval = first; interval < 2 * table->count - 1; interval++) {
        const vr_num to = nth_event(table, interval + 1, from);
        vr_num total = zero;
        for (int job = 0; job < table->count; job++) {
            const vr_timed_job *run = &table->jobs[job];
            const vr_num share =
                vr_fresh_num(vr_name("share[job][interval]", job, interval), &zero, NULL);
            vr_state_that(VR_RULE, vr_le(share, vr_sub(to, from)));
            vr_state_that(VR_RULE, vr_or(vr_le(share, 0),
                                         vr_and(vr_le(run->arrival, from), vr_le(to, run->end))));
            served[job] = vr_add(served[job], share);
            total = vr_add(total, share);
        }
        vr_state_that(VR_RULE, vr_le(total, vr_mul(table->head.rules.cpus, vr_sub(to, from))));
        from = to;
    }
    for (int job = 0; job < table->count; job++)
        vr_state_that(VR_RULE, vr_ge(served[job], table->jobs[job].length));
}

static void choose_ends(vr_timetable *table) {
    for (int job = 0; job < table->count; job++) {
        vr_timed_job *run = &table->jobs[job];
        run->end =
            vr_fresh_time(vr_name("planned-end[job]", job), vr_add(run->arrival, run->length));
    }
    if (table->head.rules.cpus > 1)
        share_intervals(table);
    for (int first = 0; first < table->count && table->head.rules.cpus == 1; first++)
        for (int last = 0; last < table->count; last++)
            fit_between(table, first, last);
}

/* Jobs have priority in the plan's order, whatever the workload. */
static void follow(vr_timetable *table, const vr_turn *plan) {
    vr_num *ranks = vr_scratch((size_t)table->count, sizeof *ranks);
    for (int turn = 0; turn < table->count; turn++) {
        ranks[plan[turn].job] = vr_num_of(turn);
        vr_log_choice(vr_name("turn[job]", plan[turn].job), vr_any_int(vr_int_of(turn)), false);
    }
    vr_run_by_rank(table, ranks);
}

void vr_plan_preemptive(vr_schedule *schedule) {
    vr_timetable *table = (vr_timetable *)(void *)schedule;
    if (vr_current->problem->plan)
        follow(table, vr_current->problem->plan);
    else
        choose_ends(table);
    for (int job = 0; job < table->count; job++)
        vr_log_choice(vr_name("planned-end[job]", job), vr_any_num(table->jobs[job].end), false);
    vr_timetable_finish(table);
}
