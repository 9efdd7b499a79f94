#include "plots/bars.h"

#include "shared/util/rational.h"

#include <math.h>
#include <stdlib.h>

typedef struct source {
    const vr_record *record;
    vr_side side;
    int jobs, stages;
} source;

static mpq_srcptr shown(const source *from, vr_side side, const char *name, int index) {
    const vr_place place = vr_place_at(VR_SHOWN, side, VR_NONE, name, index);
    return vr_record_get(from->record, &place);
}

static double time_of(const source *from, vr_side side, const char *name, int index) {
    mpq_srcptr value = shown(from, side, name, index);
    const double time = value ? vr_rational_double(value) : 0;
    return isfinite(time) ? time : 0;
}

/* VR_NONE unless the value is a whole number from 0 to below `limit`. */
static int index_of(const source *from, vr_side side, const char *name, int index, int limit) {
    mpq_srcptr value = shown(from, side, name, index);
    int whole = VR_NONE;
    return value && vr_rational_int(value, &whole) && whole >= 0 && whole < limit ? whole : VR_NONE;
}

/* Exactly, since a worst case often meets or misses a deadline by very little. */
static double missed_deadline(const source *from, int task) {
    const int last = (task + 1) * from->stages - 1;
    mpq_srcptr due = shown(from, VR_SIDE_WORKLOAD, "due", task);
    mpq_srcptr end = due ? shown(from, from->side, "end", last) : NULL;
    if (!end)
        return INFINITY;
    mpq_srcptr blocked = shown(from, VR_SIDE_WORKLOAD, "blocked", last);
    mpq_t completion;
    mpq_init(completion);
    mpq_add(completion, end, blocked ? blocked : completion);
    const bool missed = mpq_cmp(completion, due) > 0;
    mpq_clear(completion);
    return missed ? vr_rational_double(due) : INFINITY;
}

static bool add_bar(vr_bars *bars, vr_bar bar) {
    if (!vr_grow(&bars->items, &bars->capacity, bars->count, sizeof bar))
        return false;
    bars->items[bars->count++] = bar;
    if (bars->cpus < bar.cpu + bar.width)
        bars->cpus = bar.cpu + bar.width;
    bars->switches = bars->switches || bar.begin > bar.start;
    bars->blocks = bars->blocks || bar.done > bar.end;
    bars->preempts = bars->preempts || bar.is_preempted;
    bars->misses = bars->misses || isfinite(bar.due);
    return true;
}

static vr_bar whole_job(const source *from, int job) {
    vr_bar bar = {job, index_of(from, from->side, "cpu", job, VR_MOST_CHART_CPUS), .width = 1};
    bar.start = time_of(from, from->side, "start", job);
    bar.begin = bar.start + time_of(from, from->side, "switch", job);
    bar.end = time_of(from, from->side, "end", job);
    bar.done = bar.end + time_of(from, VR_SIDE_WORKLOAD, "blocked", job);
    bar.due = missed_deadline(from, job / from->stages);
    return bar;
}

static bool collect_jobs(const source *from, vr_bars *bars) {
    bool ok = true;
    for (int job = 0; ok && job < from->jobs; job++) {
        const vr_bar bar = whole_job(from, job);
        ok = bar.cpu == VR_NONE || add_bar(bars, bar);
    }
    return ok;
}

static int by_start(const void *left, const void *right) {
    const vr_bar *a = left;
    const vr_bar *b = right;
    if (a->start != b->start)
        return a->start < b->start ? -1 : 1;
    const bool a_takes_time = a->end > a->start;
    return a_takes_time != (b->end > b->start) ? (a_takes_time ? 1 : -1) : a->job - b->job;
}

static bool collect_slices(const source *from, vr_bars *bars) {
    bool ok = true;
    for (int i = 0; ok && shown(from, from->side, "slice-job", i); i++) {
        vr_bar bar = {index_of(from, from->side, "slice-job", i, from->jobs),
                      index_of(from, from->side, "slice-cpu", i, VR_MOST_CHART_CPUS), .width = 1};
        if (bar.job == VR_NONE || bar.cpu == VR_NONE)
            continue;
        bar.start = bar.begin = time_of(from, from->side, "slice-start", i);
        bar.end = bar.done = time_of(from, from->side, "slice-end", i);
        bar.due = missed_deadline(from, bar.job / from->stages);
        ok = add_bar(bars, bar);
    }
    vr_bar **latest = ok ? calloc((size_t)from->jobs, sizeof(vr_bar *)) : NULL;
    if (latest && bars->count > 0)
        qsort(bars->items, bars->count, sizeof(vr_bar), by_start);
    for (size_t i = 0; latest && i < bars->count; i++) {
        vr_bar *bar = &bars->items[i];
        if (latest[bar->job])
            bars->preempts = latest[bar->job]->is_preempted = bar->resumes = true;
        latest[bar->job] = bar;
    }
    ok = latest != NULL;
    free(latest);
    return ok;
}

/* The first of `width` adjacent CPUs that are free at that time; or 0 if there are none. */
static int first_of_adjacent(const double *free_at, int cpus, int width, double time) {
    for (int cpu = 0, adjacent = 0; cpu < cpus; cpu++) {
        adjacent = free_at[cpu] <= time ? adjacent + 1 : 0;
        if (adjacent == width)
            return cpu + 1 - width;
    }
    return 0;
}

/* A rival may have more CPUs than the heuristic, so the search goes on past the last. */
static bool seat_job(vr_bar job, double *free_at, vr_bars *bars) {
    vr_bar part = job;
    part.width = 0;
    bool ok = true;
    for (int cpu = first_of_adjacent(free_at, bars->cpus, job.width, job.start), left = job.width;
         ok && left > 0 && cpu < VR_MOST_CHART_CPUS; cpu++) {
        if (free_at[cpu] > job.start)
            continue;
        free_at[cpu] = job.end;
        part.cpu = part.width++ == 0 ? cpu : part.cpu;
        if (--left == 0 || free_at[cpu + 1] > job.start) {
            ok = add_bar(bars, part);
            part.width = 0;
        }
    }
    return ok;
}

/* A batch schedule's CPUs have no numbers, so the chart gives them some. */
static bool collect_wide_jobs(const source *from, vr_bars *bars) {
    vr_bar *jobs = calloc((size_t)from->jobs, sizeof *jobs);
    double *free_at = calloc(VR_MOST_CHART_CPUS + 1, sizeof *free_at);
    bool ok = jobs && free_at;
    for (int job = 0; ok && job < from->jobs; job++) {
        jobs[job] = whole_job(from, job);
        const int width = index_of(from, VR_SIDE_WORKLOAD, "held", job, VR_MOST_CHART_CPUS + 1);
        jobs[job].width = width > 0 ? width : 1;
    }
    if (ok)
        qsort(jobs, (size_t)from->jobs, sizeof *jobs, by_start);
    for (int i = 0; ok && i < from->jobs; i++)
        ok = seat_job(jobs[i], free_at, bars);
    free(jobs);
    free(free_at);
    return ok;
}

bool vr_collect_bars(const vr_record *record, vr_side side, int jobs, int stages, vr_bars *bars) {
    const source from = {record, side, jobs, stages};
    *bars = (vr_bars){
        .cpus = index_of(&from, VR_SIDE_WORKLOAD, "cpus", VR_NONE, VR_MOST_CHART_CPUS + 1)};
    if (jobs < 1 || bars->cpus < 1 || !shown(&from, side, "end", 0))
        return true;
    for (int job = 0; job < jobs; job++)
        bars->finish = fmax(bars->finish, time_of(&from, side, "end", job) +
                                              time_of(&from, VR_SIDE_WORKLOAD, "blocked", job));
    if (shown(&from, side, "cpu", 0))
        return collect_jobs(&from, bars);
    return shown(&from, side, "start", 0) ? collect_wide_jobs(&from, bars)
                                          : collect_slices(&from, bars);
}
