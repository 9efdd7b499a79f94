/* The heuristic's side of a symbolic preemptive schedule. */
#include "verify/lift/timetable.h"

typedef struct progress {
    vr_timetable *table;
    bool ranks_are_given; /* in place of the model's */
    /* By job. */
    vr_num *left, *rank;
    vr_bool *complete, *active;
    bool *ranked;
    bool ranks_changed; /* some job has had two different terms for its rank */
} progress;

static vr_schedule *begin(const char *where, const vr_state *s, const vr_jobs *jobs) {
    return vr_symbolic_timetable(sizeof(vr_timetable), where, s, jobs);
}

static void rank_jobs(progress *self) {
    const vr_schedule_head *head = &self->table->head;
    for (int job = 0; job < self->table->count && !self->ranks_are_given; job++)
        vr_when (self->active[job]) {
            const vr_num rank = head->rules.preemptive_rank(head->state, job, self->left[job]);
            self->ranks_changed |= self->ranked[job] && rank.term != self->rank[job].term;
            self->ranked[job] = true;
            self->rank[job] = rank;
        }
}

static vr_bool is_ahead(const progress *self, int other, int job) {
    return vr_never(self->active[other])
               ? vr_bool_of(false)
               : vr_and(self->active[other], vr_ranks_before(self->table, self->rank, other, job));
}

static void complete_at(progress *self, int job, vr_bool completes, vr_num time) {
    /* On one CPU, the lemma on busy periods may say enough. */
    const vr_clause_kind kind = self->table->head.rules.cpus == 1 ? VR_DETAIL : VR_RULE;
    vr_state_that(kind, vr_implies(completes, vr_eq(self->table->jobs[job].end, time)));
    self->complete[job] = vr_or(self->complete[job], completes);
}

/* One CPU. Only the running job's rank can change, and it keeps the CPU until it is complete or a
 * job arrives. So between two arrivals the jobs are served in one order. */

/* `span` is NULL after the last arrival. */
static void serve_in_order(progress *self, vr_num from, const vr_num *span) {
    const int count = self->table->count;
    vr_num *ahead = vr_scratch((size_t)count, sizeof *ahead);
    for (int job = 0; job < count; job++)
        for (int other = 0; other < count && !vr_never(self->active[job]); other++)
            ahead[job] =
                vr_add(ahead[job], vr_ite(is_ahead(self, other, job), self->left[other], 0));
    for (int job = 0; job < count; job++) {
        if (vr_never(self->active[job]))
            continue;
        const vr_num through = vr_add(ahead[job], self->left[job]);
        const vr_bool reached =
            span ? vr_and(self->active[job], vr_lt(ahead[job], *span)) : self->active[job];
        const vr_bool completes = span ? vr_and(reached, vr_le(through, *span)) : reached;
        complete_at(self, job, completes, vr_add(from, through));
        if (span)
            self->left[job] =
                vr_ite(vr_and(reached, vr_not(completes)), vr_sub(through, *span), self->left[job]);
    }
}

static void run_on_one_cpu(progress *self) {
    const vr_timetable *table = self->table;
    const int count = table->count;
    vr_bool *before = vr_scratch((size_t)count * (size_t)count, sizeof *before);
    vr_num *arrivals = vr_scratch((size_t)count, sizeof *arrivals);
    vr_bool *arrived = vr_scratch((size_t)count, sizeof *arrived);
    vr_int *order = vr_scratch((size_t)count, sizeof *order);
    for (int a = 0; a < count; a++) {
        arrivals[a] = table->jobs[a].arrival;
        for (int b = 0; b < count; b++)
            before[a * count + b] = vr_arrives_before(table, a, b);
    }
    vr_sort_jobs(count, before, NULL, count, order);
    for (int k = 0; k < count; k++) {
        for (int job = 0; job < count; job++) {
            arrived[job] = vr_or(arrived[job], vr_eq(order[k], job));
            self->active[job] = vr_and(arrived[job], vr_not(self->complete[job]));
        }
        rank_jobs(self);
        const vr_num from = vr_at(arrivals, count, order[k]);
        const vr_num span =
            k + 1 < count ? vr_sub(vr_at(arrivals, count, order[k + 1]), from) : from;
        serve_in_order(self, from, k + 1 < count ? &span : NULL);
    }
}

/* With fixed ranks, a job completes at the end of a stretch that began with an arrival, and in
 * which the CPU ran only that job and those of lower rank that arrived from then on. */
static void bound_by_busy_periods(const progress *self, int job) {
    const vr_timetable *table = self->table;
    vr_bool bounded = vr_bool_of(false);
    for (int first = 0; first < table->count; first++) {
        vr_num end = table->jobs[first].arrival;
        for (int other = 0; other < table->count; other++) {
            const vr_bool counts = vr_and(vr_not(vr_arrives_before(table, other, first)),
                                          vr_not(vr_ranks_before(table, self->rank, job, other)));
            end = vr_add(end, vr_ite(counts, table->jobs[other].length, 0));
        }
        bounded = vr_or(bounded, vr_and(vr_not(vr_arrives_before(table, job, first)),
                                        vr_not(vr_ranks_before(table, self->rank, job, first)),
                                        vr_le(table->jobs[job].end, end)));
    }
    vr_state_lemma(VR_LEMMA, "busy periods", bounded);
}

/* Several CPUs: a step for each arrival and completion. */

static vr_bool has_cpu(const progress *self, int job) {
    const int cpus = self->table->head.rules.cpus;
    vr_int ahead = vr_int_of(0);
    for (int other = 0; other < self->table->count && !vr_never(self->active[job]); other++)
        ahead = vr_min(cpus, vr_add(ahead, vr_count(is_ahead(self, other, job))));
    return vr_and(self->active[job], vr_lt(ahead, cpus));
}

static vr_num run_to_next_event(progress *self, vr_bool *arrived, vr_num now, int step) {
    const vr_timetable *table = self->table;
    vr_bool *runs = vr_scratch((size_t)table->count, sizeof *runs);
    for (int job = 0; job < table->count; job++)
        runs[job] = has_cpu(self, job);
    const vr_num next = vr_fresh_time(vr_name("event[step]", step), now);
    vr_bool is_event = vr_bool_of(false);
    vr_bool all_complete = vr_bool_of(true);
    for (int job = 0; job < table->count; job++) {
        const vr_num arrival = table->jobs[job].arrival;
        const vr_num end = vr_add(now, self->left[job]);
        const vr_bool arrives = vr_and(vr_not(arrived[job]), vr_le(arrival, next));
        const vr_bool completes = vr_and(runs[job], vr_le(end, next));
        vr_state_that(VR_RULE, vr_or(arrived[job], vr_le(next, arrival)));
        vr_state_that(VR_RULE, vr_implies(runs[job], vr_le(next, end)));
        is_event = vr_or(is_event, arrives, completes);
        all_complete = vr_and(all_complete, self->complete[job]);
        complete_at(self, job, completes, next);
        self->left[job] = vr_ite(runs[job], vr_sub(end, next), self->left[job]);
        arrived[job] = vr_or(arrived[job], arrives);
        self->active[job] = vr_and(arrived[job], vr_not(self->complete[job]));
    }
    vr_state_that(VR_RULE, vr_ite(all_complete, vr_le(next, now), is_event));
    return next;
}

static void run_on_several_cpus(progress *self) {
    const vr_timetable *table = self->table;
    vr_bool *arrived = vr_scratch((size_t)table->count, sizeof *arrived);
    vr_num now = vr_num_of(0);
    const bool at_once = !table->head.rules.arrival;
    for (int job = 0; job < table->count; job++)
        self->active[job] = arrived[job] = vr_bool_of(at_once);
    for (int step = 0; step < (at_once ? 1 : 2) * table->count; step++) {
        vr_check_stop();
        rank_jobs(self);
        now = run_to_next_event(self, arrived, now, step);
    }
    for (int job = 0; job < table->count; job++)
        vr_state_lemma(VR_LEMMA, "every job completes", self->complete[job]);
}

void vr_run_by_rank(vr_timetable *table, vr_num *ranks) {
    const size_t count = (size_t)table->count;
    progress self = {table,
                     ranks != NULL,
                     .left = vr_scratch(count, sizeof(vr_num)),
                     .rank = ranks ? ranks : vr_scratch(count, sizeof(vr_num)),
                     .ranked = vr_scratch(count, sizeof(bool)),
                     .complete = vr_scratch(count, sizeof(vr_bool)),
                     .active = vr_scratch(count, sizeof(vr_bool))};
    for (int job = 0; job < table->count; job++) {
        vr_timed_job *run = &table->jobs[job];
        self.left[job] = run->length;
        run->end = vr_fresh_time(vr_name("end[job]", job), vr_add(run->arrival, run->length));
    }
    if (table->head.rules.cpus > 1)
        run_on_several_cpus(&self);
    else
        run_on_one_cpu(&self);
    for (int job = 0; table->head.rules.cpus == 1 && !self.ranks_changed && job < table->count;
         job++)
        bound_by_busy_periods(&self, job);
}

static void finish(vr_schedule *schedule) {
    vr_timetable *table = (vr_timetable *)(void *)schedule;
    vr_run_by_rank(table, NULL);
    vr_timetable_finish(table);
}

const vr_discipline vr_preemptive_discipline = {
    .begin = begin,
    .steps = vr_preemptive_steps,
    .finish = finish,
    .plan = vr_plan_preemptive,
    .completion = vr_timetable_completion,
};
