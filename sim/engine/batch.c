/* A concrete batch schedule. An event costs time in the number of CPUs, never in that of jobs. */
#include "sim/engine/heap.h"
#include "sim/engine/plans.h"
#include "sim/engine/positions.h"
#include "sim/engine/widths.h"

#include <string.h>

/* The index takes about as long over each width that fits as a scan does over this many jobs. */
enum { JOBS_PER_WIDTH = 32, USUAL_WIDTHS = 256, SHORT_QUEUE = 256 };

typedef struct batch {
    vr_timetable table;
    vr_num now;
    int free_cpus, arrived, started;
    const int *by_arrival;
    const int *queue;      /* every job, in the order in which it would wait */
    int *position;         /* in `queue`, by job */
    vr_positions waiting;  /* in `queue` */
    vr_width_index *index; /* of the same, once a policy has searched a long queue */
    vr_heap ends;          /* of the running jobs */
    vr_heap_item *running; /* as many, sorted by expected end */
} batch;

static batch *own(const vr_schedule *schedule) {
    return (batch *)(void *)schedule;
}

static vr_schedule *begin(const char *where, const vr_state *s, const vr_jobs *jobs) {
    batch *self = vr_timetable_begin(sizeof *self, where, s, jobs);
    const int most = jobs->cpus < jobs->tasks ? jobs->cpus : jobs->tasks;
    self->free_cpus = jobs->cpus;
    self->ends.items = vr_scratch((size_t)most, sizeof(vr_heap_item));
    vr_current->engine->outcome->tasks = jobs->tasks;
    return vr_current->schedule;
}

/* The heuristic's side. */

static void prepare_queue(batch *self) {
    const vr_timetable *table = &self->table;
    const int cpus = table->head.rules.cpus;
    self->by_arrival = vr_jobs_by_arrival(table);
    self->queue = table->rank ? vr_jobs_in_order(table->count, table->rank, vr_arrivals_of(table))
                              : self->by_arrival;
    self->position = vr_scratch((size_t)table->count, sizeof(int));
    for (int i = 0; i < table->count; i++)
        self->position[self->queue[i]] = i;
    self->waiting = vr_positions_new(table->count);
    self->running =
        vr_scratch((size_t)(cpus < table->count ? cpus : table->count), sizeof(vr_heap_item));
}

static void set_waiting(batch *self, int job, bool waiting) {
    const int position = self->position[job];
    if (waiting)
        vr_positions_add(&self->waiting, position);
    else
        vr_positions_remove(&self->waiting, position);
    if (self->index)
        vr_width_index_set(self->index, position, waiting);
}

static vr_heap_item expected(const batch *self, int job) {
    const vr_timed_job *run = &self->table.jobs[job];
    return (vr_heap_item){vr_add(run->start, run->requested), (uint32_t)job, job};
}

/* Where the item is among the running jobs, or belongs. */
static size_t running_index(const batch *self, const vr_heap_item *item) {
    size_t low = 0;
    for (size_t high = self->ends.count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (vr_heap_before(&self->running[middle], item))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void occupy(batch *self, int job) {
    vr_timed_job *run = &self->table.jobs[job];
    run->start = self->now;
    run->end = vr_add(self->now, run->length);
    self->free_cpus -= (int)run->width.raw;
    self->started++;
    vr_heap_push(&self->ends, (vr_heap_item){run->end, 0, job});
}

static void release_first(batch *self) {
    self->free_cpus += (int)self->table.jobs[vr_heap_pop(&self->ends).job].width.raw;
}

static bool first_has_ended(const batch *self) {
    return self->ends.count > 0 && vr_le(self->ends.items[0].key, self->now).raw;
}

static vr_num next_arrival(const batch *self) {
    return self->table.jobs[self->by_arrival[self->arrived]].arrival;
}

/* An end matters only while some job is waiting. */
static vr_num next_instant(const batch *self) {
    if (self->arrived == self->started || self->ends.count == 0)
        return next_arrival(self);
    const vr_num end = self->ends.items[0].key;
    return self->arrived < self->table.count ? vr_min(end, next_arrival(self)) : end;
}

static void advance(vr_schedule *schedule) {
    batch *self = own(schedule);
    if (!self->queue)
        prepare_queue(self);
    self->now = next_instant(self);
    while (first_has_ended(self)) {
        const vr_heap_item ended = expected(self, self->ends.items[0].job);
        const size_t at = running_index(self, &ended);
        release_first(self);
        memmove(self->running + at, self->running + at + 1, (self->ends.count - at) * sizeof ended);
    }
    while (self->arrived < self->table.count && vr_le(next_arrival(self), self->now).raw)
        set_waiting(self, self->by_arrival[self->arrived++], true);
}

static void commit(vr_schedule *schedule) {
    batch *self = own(schedule);
    if (self->arrived == self->table.count && self->ends.count == 0)
        vr_fault(NULL, VR_STALLED);
    vr_show(vr_name("time"), self->now);
}

static vr_bool done(const vr_schedule *schedule) {
    return vr_bool_of(own(schedule)->started == own(schedule)->table.count);
}

static void finish(vr_schedule *schedule) {
    vr_timetable_finish(&own(schedule)->table);
}

static vr_num now(const vr_schedule *schedule) {
    return own(schedule)->now;
}

static batch *deciding(const vr_schedule *schedule, const char *function, const char *where) {
    vr_require_deciding(schedule, function, where);
    return own(schedule);
}

vr_int vr_free_cpus(const vr_schedule *schedule) {
    return vr_int_of(deciding(schedule, "vr_free_cpus", NULL)->free_cpus);
}

int vr_walk_next(vr_schedule *schedule, vr_walk walk, int position, const char *where) {
    const batch *self =
        position == VR_NONE ? deciding(schedule, "a walk over jobs", where) : own(schedule);
    if (walk == VR_WAITING_JOBS)
        return vr_positions_from(&self->waiting, position + 1);
    return (size_t)position + 1 < self->ends.count ? position + 1 : VR_NONE;
}

vr_bool vr_walk_holds(vr_schedule *schedule, vr_walk walk, int position) {
    (void)schedule;
    (void)walk;
    (void)position;
    return vr_bool_of(true);
}

vr_int vr_walk_job(vr_schedule *schedule, vr_walk walk, int position) {
    const batch *self = own(schedule);
    return vr_int_of(walk == VR_WAITING_JOBS ? self->queue[position] : self->running[position].job);
}

static const vr_width_index *index_of(batch *self) {
    if (!self->index) {
        self->index = vr_width_index_new(&self->table, self->queue);
        for (int at = vr_positions_from(&self->waiting, 0); at != VR_NONE;
             at = vr_positions_from(&self->waiting, at + 1))
            vr_width_index_set(self->index, at, true);
    }
    return self->index;
}

int vr_gap_next(vr_schedule *schedule, int position, vr_num until, vr_int spare,
                const char *where) {
    batch *self = deciding(schedule, "a walk over jobs", where);
    const vr_gap gap = {self->now, until, vr_int_of(self->free_cpus), spare};
    if (self->free_cpus == 0)
        return VR_NONE;
    const int widths = self->free_cpus < USUAL_WIDTHS ? self->free_cpus : USUAL_WIDTHS;
    if (self->arrived - self->started > SHORT_QUEUE + JOBS_PER_WIDTH * widths)
        return vr_width_index_next(index_of(self), position, &gap);
    while ((position = vr_positions_from(&self->waiting, position + 1)) != VR_NONE) {
        const vr_timed_job *job = &self->table.jobs[self->queue[position]];
        if (vr_gap_admits(&gap, job->width, job->requested).raw)
            break;
    }
    return position;
}

vr_bool vr_gap_holds(vr_schedule *schedule, int position, vr_num until, vr_int spare) {
    (void)until;
    (void)spare;
    return vr_walk_holds(schedule, VR_WAITING_JOBS, position);
}

static bool is_job(const batch *self, vr_int job) {
    return job.raw >= 0 && job.raw < self->table.count;
}

vr_num vr_expected_end_at(const vr_schedule *schedule, vr_int job, const char *where) {
    const batch *self = deciding(schedule, "vr_expected_end", where);
    if (is_job(self, job)) {
        const vr_heap_item item = expected(self, (int)job.raw);
        const size_t at = running_index(self, &item);
        if (at < self->ends.count && self->running[at].job == job.raw)
            return item.key;
    }
    vr_fault(where, VR_JOB_NOT_RUNNING);
}

void vr_launch_at(vr_schedule *schedule, vr_int job, const char *where) {
    batch *self = deciding(schedule, "vr_launch", where);
    if (!is_job(self, job) || !vr_positions_have(&self->waiting, self->position[job.raw]))
        vr_fault(where, VR_JOB_NOT_WAITING);
    if (self->table.jobs[job.raw].width.raw > self->free_cpus)
        vr_fault(where, VR_JOB_TOO_WIDE);
    set_waiting(self, (int)job.raw, false);
    self->table.jobs[job.raw].start = self->now;
    const vr_heap_item item = expected(self, (int)job.raw);
    const size_t at = running_index(self, &item);
    memmove(self->running + at + 1, self->running + at, (self->ends.count - at) * sizeof item);
    self->running[at] = item;
    occupy(self, (int)job.raw);
}

/* The ideal. Its plan is the choices `planned-start`, or outside replay just `turn`: jobs then
 * start in that order, each as early as it can. Some such order is a best schedule. */

/* Starts the job as soon after `earliest`, and after the last start, as it has arrived and fits. */
static void start_next(batch *self, int job, vr_num earliest) {
    const vr_timed_job *run = &self->table.jobs[job];
    self->now = vr_max(self->now, vr_max(earliest, run->arrival));
    while (self->free_cpus < run->width.raw) {
        self->now = vr_max(self->now, self->ends.items[0].key);
        release_first(self);
    }
    occupy(self, job);
}

/* Jobs that take no time go before one that starts with them. */
static int *order_of_starts(const vr_timetable *table, const vr_num *starts) {
    vr_num *lengths = vr_scratch((size_t)table->count, sizeof *lengths);
    for (int job = 0; job < table->count; job++)
        lengths[job] = table->jobs[job].length;
    return vr_jobs_in_order(table->count, starts, lengths);
}

static void plan(vr_schedule *schedule) {
    batch *self = own(schedule);
    vr_timetable *table = &self->table;
    const bool timed = vr_current->engine->options->complete || vr_planned("planned-start", 0);
    const vr_num *starts = timed ? vr_planned_times("planned-start", table->count) : NULL;
    const int *order = timed ? NULL : vr_ideal_order(table, vr_best_starting_order);
    const int *by_start = timed ? order_of_starts(table, starts) : order;
    for (int turn = 0; turn < table->count; turn++) {
        const int job = by_start[turn];
        start_next(self, job, timed ? starts[job] : self->now);
        if (timed && !vr_eq(self->now, starts[job]).raw)
            vr_illegal_plan("planned-start", job, "is before the job has arrived or fits");
        vr_log_planned("planned-start[job]", job, vr_any_num(self->now));
    }
    if (vr_tracing()) { /* the same whether the starts were given or found */
        vr_num *found = vr_scratch((size_t)table->count, sizeof *found);
        for (int job = 0; job < table->count; job++)
            found[job] = table->jobs[job].start;
        vr_log_turns(table->count, order_of_starts(table, found));
    }
    vr_timetable_finish(table);
}

static bool wants_ideal(const vr_schedule *schedule) {
    return vr_seeks_optimum(own(schedule)->table.count);
}

static void measure(const vr_schedule *schedule, const vr_schedule *ideal) {
    vr_measure_timetable(schedule, ideal, vr_best_starting_order);
}

const vr_discipline vr_batch_discipline = {
    .begin = begin,
    .steps = vr_batch_steps,
    .done = done,
    .advance = advance,
    .commit = commit,
    .finish = finish,
    .plan = plan,
    .wants_ideal = wants_ideal,
    .measure = measure,
    .now = now,
    .completion = vr_timetable_completion,
};
