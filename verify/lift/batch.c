/* The heuristic's side of a symbolic batch schedule.
 *
 * Each job's start is one unknown, which vr_launch ties to the time of its step, and each step's
 * time is another. Every comparison is then between two unknowns, whichever job a policy means. */
#include "verify/lift/timetable.h"

typedef struct batch {
    vr_timetable table;
    vr_num now;
    vr_int free_cpus;
    vr_bool *arrived, *started, *running; /* by job */
    vr_int *queue;                        /* every job, in the order in which it would wait */
    vr_int *by_end;                       /* the running jobs; see sort_running */
    vr_int running_count;
    bool by_end_is_stale;
    /* For the lemmas. */
    vr_num work_done;   /* by `now`, at least */
    vr_bool left_a_fit; /* some step ended with a waiting job that fitted */
} batch;

static batch *own(const vr_schedule *schedule) {
    return (batch *)(void *)schedule;
}

static vr_schedule *begin(const char *where, const vr_state *s, const vr_jobs *jobs) {
    return vr_symbolic_timetable(sizeof(batch), where, s, jobs);
}

static int most_running(const batch *self) {
    const int cpus = self->table.head.rules.cpus;
    return cpus < self->table.count ? cpus : self->table.count;
}

static vr_bool is_waiting(const batch *self, int job) {
    return vr_and(self->arrived[job], vr_not(self->started[job]));
}

static vr_bool any_waiting(const batch *self) {
    vr_bool any = vr_bool_of(false);
    for (int job = 0; job < self->table.count; job++)
        any = vr_or(any, is_waiting(self, job));
    return any;
}

static void prepare(batch *self) {
    vr_timetable *table = &self->table;
    const int count = table->count;
    self->arrived = vr_scratch((size_t)count, sizeof(vr_bool));
    self->started = vr_scratch((size_t)count, sizeof(vr_bool));
    self->running = vr_scratch((size_t)count, sizeof(vr_bool));
    self->queue = vr_scratch((size_t)count, sizeof(vr_int));
    self->by_end = vr_scratch((size_t)count, sizeof(vr_int));
    self->free_cpus = vr_int_of(table->head.rules.cpus);
    vr_bool *before = vr_scratch((size_t)count * (size_t)count, sizeof *before);
    for (int a = 0; a < count; a++) {
        vr_timed_job *job = &table->jobs[a];
        job->start = vr_fresh_time(vr_name("start[job]", a), job->arrival);
        job->end = vr_add(job->start, job->length);
        for (int b = 0; b < count; b++)
            before[a * count + b] = table->rank ? vr_ranks_before(table, table->rank, a, b)
                                                : vr_arrives_before(table, a, b);
    }
    vr_sort_jobs(count, before, NULL, count, self->queue);
}

/* The next arrival, or while some job is waiting, the next end if that is sooner. */
static vr_num next_instant(const batch *self) {
    const vr_timetable *table = &self->table;
    if (vr_current->step == 0 && !table->head.rules.arrival)
        return vr_num_of(0);
    const vr_num time = vr_fresh_time(vr_name("time"), self->now);
    const vr_bool waits = table->head.rules.arrival ? any_waiting(self) : vr_bool_of(true);
    vr_bool is_event = vr_bool_of(false);
    for (int job = 0; job < table->count; job++) {
        const vr_bool pending[] = {vr_not(self->arrived[job]), vr_and(waits, self->running[job])};
        const vr_num at[] = {table->jobs[job].arrival, table->jobs[job].end};
        for (int i = 0; i < 2; i++) {
            vr_state_that(VR_RULE, vr_implies(pending[i], vr_le(time, at[i])));
            is_event = vr_or(is_event, vr_and(pending[i], vr_le(at[i], time)));
        }
    }
    vr_state_that(VR_RULE, is_event);
    return time;
}

/* While a job waits, every end is a step, so the CPUs that are held stay so until `time`. Without
 * arrivals some job waits, and some job runs, until the run is done and time stands still. */
static void count_work(batch *self, vr_num time) {
    const vr_jobs *rules = &self->table.head.rules;
    const vr_int held = vr_sub(rules->cpus, self->free_cpus);
    const vr_int known = rules->arrival ? vr_ite(any_waiting(self), held, 0) : vr_max(held, 1);
    self->work_done = vr_add(self->work_done, vr_mul(known, vr_sub(time, self->now)));
}

static void advance(vr_schedule *schedule) {
    batch *self = own(schedule);
    const vr_timetable *table = &self->table;
    if (!self->queue)
        prepare(self);
    const vr_num time = next_instant(self);
    count_work(self, time);
    /* A run that is done keeps its last time, and nothing else of its own matters any more. */
    if (vr_current->step > 0)
        vr_state_always(vr_or(vr_guard(), vr_eq(time, self->now)).term);
    self->now = time;
    self->free_cpus = vr_int_of(table->head.rules.cpus);
    for (int job = 0; job < table->count; job++) {
        const vr_timed_job *run = &table->jobs[job];
        self->arrived[job] = vr_or(self->arrived[job], vr_le(run->arrival, time));
        self->running[job] = vr_and(self->running[job], vr_gt(run->end, time));
        self->free_cpus =
            vr_max(0, vr_sub(self->free_cpus, vr_ite(self->running[job], run->width, 0)));
    }
    self->by_end_is_stale = true;
}

static void commit(vr_schedule *schedule) {
    batch *self = own(schedule);
    vr_bool goes_on = vr_bool_of(false);
    for (int job = 0; job < self->table.count; job++) {
        goes_on = vr_or(goes_on, self->running[job], vr_not(self->arrived[job]));
        const vr_bool fits = vr_le(self->table.jobs[job].width, self->free_cpus);
        self->left_a_fit = vr_or(self->left_a_fit, vr_and(is_waiting(self, job), fits));
    }
    vr_require_at(goes_on, VR_STALLED, NULL);
    vr_show(vr_name("time"), self->now);
}

static vr_bool done(const vr_schedule *schedule) {
    const batch *self = own(schedule);
    vr_bool all = vr_bool_of(self->started != NULL);
    for (int job = 0; self->started && job < self->table.count; job++)
        all = vr_and(all, self->started[job]);
    return all;
}

/* Garey and Graham (1975). Let no job be longer than `bound`, and the work fit in that much time.
 * If no waiting job ever fits, two instants `bound` apart together hold more than all the CPUs,
 * since a job that runs at the second was waiting at the first. */
static vr_bool greedy_bound(const vr_timetable *table, vr_num makespan) {
    const int cpus = table->head.rules.cpus;
    const vr_num area = vr_total_area(table);
    vr_num bound = vr_div(area, cpus);
    for (int job = 0; job < table->count; job++)
        bound = vr_max(bound, table->jobs[job].length);
    return vr_le(vr_mul(cpus, makespan), vr_add(area, vr_mul(cpus - 1, bound)));
}

static void add_lemmas(const vr_schedule *schedule) {
    const batch *self = own(schedule);
    const vr_timetable *table = &self->table;
    vr_state_lemma(VR_LEMMA, "sums of work", done(schedule));
    if (table->head.rules.cost != VR_MAKESPAN)
        return;
    const vr_num makespan = vr_makespan(schedule);
    /* From the last start on, some job runs until the end. */
    const vr_num work = vr_add(self->work_done, vr_sub(makespan, self->now));
    vr_state_lemma(VR_LEMMA, "sums of work", vr_le(work, vr_total_area(table)));
    if (table->head.rules.arrival || !vr_enabled(VR_LEMMAS))
        return;
    /* Amid the arithmetic, the solver would be slow to see that a policy is always greedy. */
    const vr_bool excused = vr_and(self->left_a_fit, !vr_logic_rules_out(self->left_a_fit));
    vr_state_lemma(VR_LEMMA, "Garey and Graham's bound",
                   vr_or(excused, greedy_bound(table, makespan)));
}

static void finish(vr_schedule *schedule) {
    vr_timetable_finish(&own(schedule)->table);
    add_lemmas(schedule);
}

static vr_num now(const vr_schedule *schedule) {
    return own(schedule)->now;
}

static batch *deciding(const vr_schedule *schedule, const char *function, const char *where) {
    vr_require_deciding(schedule, function, where);
    return own(schedule);
}

vr_int vr_free_cpus(const vr_schedule *schedule) {
    return deciding(schedule, "vr_free_cpus", NULL)->free_cpus;
}

static vr_num expected_end(const batch *self, int job) {
    return vr_add(self->table.jobs[job].start, self->table.jobs[job].requested);
}

static void sort_running(batch *self) {
    if (!self->by_end_is_stale)
        return;
    const int count = self->table.count;
    vr_bool *before = vr_scratch((size_t)count * (size_t)count, sizeof *before);
    self->running_count = vr_int_of(0);
    for (int b = 0; b < count; b++) {
        self->running_count =
            vr_min(most_running(self), vr_add(self->running_count, vr_count(self->running[b])));
        for (int a = 0; a < b; a++) {
            before[a * count + b] = vr_le(expected_end(self, a), expected_end(self, b));
            before[b * count + a] = vr_not(before[a * count + b]);
        }
    }
    vr_sort_jobs(count, before, self->running, most_running(self), self->by_end);
    self->by_end_is_stale = false;
}

int vr_walk_next(vr_schedule *schedule, vr_walk walk, int position, const char *where) {
    const batch *self = deciding(schedule, "a walk over jobs", where);
    const int count = walk == VR_WAITING_JOBS ? self->table.count : most_running(self);
    return position + 1 < count ? position + 1 : VR_NONE;
}

vr_bool vr_walk_holds(vr_schedule *schedule, vr_walk walk, int position) {
    batch *self = own(schedule);
    if (walk == VR_RUNNING_JOBS) {
        sort_running(self);
        return vr_gt(self->running_count, position);
    }
    vr_bool waits = vr_bool_of(false);
    for (int job = 0; job < self->table.count; job++)
        waits = vr_or(waits, vr_and(vr_eq(self->queue[position], job), is_waiting(self, job)));
    return waits;
}

vr_int vr_walk_job(vr_schedule *schedule, vr_walk walk, int position) {
    batch *self = own(schedule);
    if (walk == VR_WAITING_JOBS)
        return self->queue[position];
    sort_running(self);
    return self->by_end[position];
}

int vr_gap_next(vr_schedule *schedule, int position, vr_num until, vr_int spare,
                const char *where) {
    (void)until;
    (void)spare;
    return vr_walk_next(schedule, VR_WAITING_JOBS, position, where);
}

vr_bool vr_gap_holds(vr_schedule *schedule, int position, vr_num until, vr_int spare) {
    const batch *self = own(schedule);
    const vr_gap gap = {self->now, until, self->free_cpus, spare};
    vr_bool holds = vr_bool_of(false);
    for (int job = 0; job < self->table.count; job++) {
        const vr_timed_job *run = &self->table.jobs[job];
        const vr_bool waits = vr_and(vr_eq(self->queue[position], job), is_waiting(self, job));
        if (!vr_never(waits))
            holds = vr_or(holds, vr_and(waits, vr_gap_admits(&gap, run->width, run->requested)));
    }
    return holds;
}

vr_num vr_expected_end_at(const vr_schedule *schedule, vr_int job, const char *where) {
    const batch *self = deciding(schedule, "vr_expected_end", where);
    const int count = self->table.count;
    vr_num *ends = vr_scratch((size_t)count, sizeof *ends);
    vr_bool runs = vr_bool_of(false);
    for (int each = 0; each < count; each++) {
        ends[each] = expected_end(self, each);
        runs = vr_or(runs, vr_and(vr_eq(job, each), self->running[each]));
    }
    /* That says it all, but of a job from a walk the solver would have to redo the sorting. */
    for (int k = 0; k < most_running(self) && !self->by_end_is_stale; k++)
        runs = vr_or(runs, vr_and(vr_eq(job, self->by_end[k]), vr_gt(self->running_count, k)));
    vr_require_at(runs, VR_JOB_NOT_RUNNING, where);
    return vr_num_at(ends, count, job, where);
}

void vr_launch_at(vr_schedule *schedule, vr_int job, const char *where) {
    batch *self = deciding(schedule, "vr_launch", where);
    const vr_timetable *table = &self->table;
    vr_bool waits = vr_bool_of(false);
    vr_int width = vr_int_of(1);
    for (int each = 0; each < table->count; each++) {
        waits = vr_or(waits, vr_and(vr_eq(job, each), is_waiting(self, each)));
        width = vr_ite(vr_eq(job, each), table->jobs[each].width, width);
    }
    vr_require_at(waits, VR_JOB_NOT_WAITING, where);
    vr_require_at(vr_le(width, self->free_cpus), VR_JOB_TOO_WIDE, where);
    for (int each = 0; each < table->count; each++) {
        const vr_bool meant = vr_eq(job, each);
        vr_state_that(VR_RULE, vr_implies(meant, vr_eq(table->jobs[each].start, self->now)));
        self->started[each] = vr_or(self->started[each], vr_and(vr_guard(), meant));
        self->running[each] = vr_or(self->running[each], vr_and(vr_guard(), meant));
    }
    self->free_cpus =
        vr_ite(vr_guard(), vr_max(0, vr_sub(self->free_cpus, width)), self->free_cpus);
    self->by_end_is_stale = true;
}

const vr_discipline vr_batch_discipline = {
    .begin = begin,
    .steps = vr_batch_steps,
    .done = done,
    .advance = advance,
    .commit = commit,
    .finish = finish,
    .plan = vr_plan_batch,
    .now = now,
    .completion = vr_timetable_completion,
};
