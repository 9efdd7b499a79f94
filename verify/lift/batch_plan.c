/* The ideal of a symbolic batch schedule: a start for each job, at which the widths in use fit. */
#include "verify/lift/timetable.h"

/* A job that takes no time goes before one that starts with it. */
static vr_bool holds_at_start(const vr_timed_job *holder, const vr_timed_job *starter) {
    const vr_bool began = vr_ite(vr_gt(starter->length, 0), vr_le(holder->start, starter->start),
                                 vr_lt(holder->start, starter->start));
    return vr_and(began, vr_gt(holder->end, starter->start));
}

static void keep_within_cpus(const vr_timetable *table, int job) {
    const int cpus = table->head.rules.cpus;
    vr_int held = table->jobs[job].width;
    for (int other = 0; other < table->count; other++) {
        const vr_timed_job *holder = &table->jobs[other];
        if (other != job)
            held = vr_min(cpus + 1, vr_add(held, vr_ite(holds_at_start(holder, &table->jobs[job]),
                                                        holder->width, 0)));
    }
    vr_state_that(VR_RULE, vr_le(held, cpus));
}

/* What arrives from one job on fits on the CPUs before the end, and those of its jobs that need
 * over half of them run one at a time. */
static void bound_makespan(const vr_schedule *schedule, int first) {
    const vr_timetable *table = vr_timetable_of(schedule);
    const int cpus = table->head.rules.cpus;
    vr_num area = vr_num_of(0);
    vr_num in_turn = vr_num_of(0);
    for (int job = 0; job < table->count; job++) {
        const vr_timed_job *run = &table->jobs[job];
        const vr_bool later = vr_not(vr_arrives_before(table, job, first));
        area = vr_add(area, vr_ite(later, vr_mul(run->width, run->length), 0));
        in_turn =
            vr_add(in_turn, vr_ite(vr_and(later, vr_gt(run->width, cpus / 2)), run->length, 0));
    }
    const vr_num span = vr_sub(vr_makespan(schedule), table->jobs[first].arrival);
    vr_state_lemma(VR_LEMMA, "sums of work", vr_le(area, vr_mul(cpus, span)));
    vr_state_lemma(VR_LEMMA, "sums of work", vr_le(in_turn, span));
}

static void choose_starts(vr_timetable *table) {
    for (int job = 0; job < table->count; job++) {
        vr_timed_job *run = &table->jobs[job];
        run->start = vr_fresh_time(vr_name("planned-start[job]", job), run->arrival);
        run->end = vr_add(run->start, run->length);
    }
    for (int job = 0; job < table->count; job++)
        keep_within_cpus(table, job);
}

/* Whether the job in this turn fits beside the earlier ones that end no sooner than `time`. */
static vr_bool fits_before(const vr_timetable *table, const vr_turn *plan, int turn, vr_num time) {
    vr_int held = table->jobs[plan[turn].job].width;
    for (int earlier = 0; earlier < turn; earlier++) {
        const vr_timed_job *holder = &table->jobs[plan[earlier].job];
        held = vr_add(held, vr_ite(vr_ge(holder->end, time), holder->width, 0));
    }
    return vr_le(held, table->head.rules.cpus);
}

/* Jobs start in the plan's order, each as early as it can, whatever the workload. */
static void follow(vr_timetable *table, const vr_turn *plan) {
    vr_num start = vr_num_of(0);
    for (int turn = 0; turn < table->count; turn++) {
        vr_timed_job *run = &table->jobs[plan[turn].job];
        start = vr_max(start, run->arrival);
        for (int earlier = 0; earlier < turn; earlier++) {
            const vr_num end = table->jobs[plan[earlier].job].end;
            start = vr_max(start, vr_ite(fits_before(table, plan, turn, end), 0, end));
        }
        run->start = start;
        run->end = vr_add(start, run->length);
    }
}

void vr_plan_batch(vr_schedule *schedule) {
    vr_timetable *table = (vr_timetable *)(void *)schedule;
    if (vr_current->problem->plan)
        follow(table, vr_current->problem->plan);
    else
        choose_starts(table);
    for (int job = 0; job < table->count; job++)
        vr_log_choice(vr_name("planned-start[job]", job), vr_any_num(table->jobs[job].start),
                      false);
    vr_timetable_finish(table);
    const vr_jobs *rules = &table->head.rules;
    for (int job = 0; rules->cost == VR_MAKESPAN && job < (rules->arrival ? table->count : 1);
         job++)
        bound_makespan(schedule, job);
}
