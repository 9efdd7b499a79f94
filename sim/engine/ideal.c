/* The ideal of a concrete job schedule, and how the heuristic compares with it.
 *
 * A plan gives each job the choices `planned-cpu` and `planned-start`, and `turn` to order jobs
 * that start together. Outside replay the starts may be left out: jobs then go by turn, each as
 * early as it can. Without any plan, the engine searches for the best. */
#include "sim/engine/schedule.h"

#include "shared/rational.h"
#include "sim/optimum.h"

#include <stdlib.h>

typedef struct entry {
    vr_num start;
    int turn, job, cpu;
} entry;

static vr_place plan_place(const char *name, int job) {
    return vr_place_at(VR_CHOICE, VR_SIDE_RIVAL, VR_NONE, name, job);
}

static mpq_srcptr planned(const char *name, int job) {
    const vr_record *given = vr_current->engine->options->given;
    const vr_place place = plan_place(name, job);
    return given ? vr_record_get(given, &place) : NULL;
}

static _Noreturn void illegal_plan(const char *name, int job, const char *why) {
    const vr_place place = plan_place(name, job);
    vr_given_is_illegal(&place, why);
    vr_abandon(VR_REJECTED, "the plan for job %d %s", job, why);
}

static bool seeks_optimum(const vr_schedule *schedule) {
    return !vr_current->engine->options->skip_optimum && schedule->job_count <= VR_OPTIMUM_JOBS;
}

bool vr_list_wants_ideal(const vr_schedule *schedule) {
    return seeks_optimum(schedule);
}

static void fill_table(const vr_schedule *schedule, vr_job_table *table) {
    const vr_jobs *rules = &schedule->rules;
    const vr_state *s = schedule->state;
    *table = (vr_job_table){schedule->job_count, rules->stages, rules->cpus, .cost = rules->cost};
    for (int job = 0; job < schedule->job_count; job++) {
        table->length[job] = vr_approximate(vr_job_time(rules->length, s, job));
        table->block[job] = vr_approximate(vr_job_time(rules->block, s, job));
        table->arrival[job] = vr_approximate(vr_job_time(rules->arrival, s, job));
        for (int previous = VR_NONE; previous < schedule->job_count; previous++)
            if (previous != job)
                table->switch_cost[previous + 1][job] =
                    vr_approximate(vr_switch_time(rules, s, previous, job));
        const int *children = NULL;
        int next_stage = 0;
        const uint32_t count = vr_children(schedule, job, &children, &next_stage);
        for (uint32_t i = 0; i < count; i++)
            table->parents[children[i]] |= 1U << job;
    }
}

static void search_plan(vr_schedule *schedule, entry *plan) {
    if (schedule->job_count > VR_SEARCH_JOBS)
        vr_refuse("the simulator finds an ideal for at most %d jobs; `hunt` goes further",
                  VR_SEARCH_JOBS);
    vr_job_table table;
    vr_sequence sequence;
    fill_table(schedule, &table);
    schedule->best_cost = vr_best_sequence(&table, &sequence);
    for (int turn = 0; turn < schedule->job_count; turn++)
        plan[turn] = (entry){.turn = turn, .job = sequence.job[turn], .cpu = sequence.cpu[turn]};
}

static int compare_entries(const void *first, const void *second) {
    const entry *a = first;
    const entry *b = second;
    if (!vr_eq(a->start, b->start).raw)
        return vr_le(a->start, b->start).raw ? -1 : 1;
    return a->turn != b->turn ? (a->turn > b->turn) - (a->turn < b->turn) : a->job - b->job;
}

static entry read_entry(const vr_schedule *schedule, int job, bool timed) {
    mpq_srcptr cpu = planned("planned-cpu", job);
    mpq_srcptr start = planned("planned-start", job);
    mpq_srcptr turn = planned("turn", job);
    entry read = {.job = job};
    if (!cpu || !vr_rational_int(cpu, &read.cpu) || read.cpu < 0 ||
        read.cpu >= schedule->rules.cpus)
        illegal_plan("planned-cpu", job, "is missing, or is no CPU");
    if (timed && !start)
        illegal_plan("planned-start", job, "is missing");
    if (timed)
        read.start = vr_num_constant(start, vr_rational_double(start));
    /* Without turns, jobs that take no time go before one that starts with them. */
    if (!turn || !vr_rational_int(turn, &read.turn))
        read.turn = vr_gt(schedule->rules.length(schedule->state, job), 0).raw;
    return read;
}

static void log_entry(const entry *played) {
    const vr_place cpu = plan_place("planned-cpu[job]", played->job);
    const vr_place start = plan_place("planned-start[job]", played->job);
    const vr_place turn = plan_place("turn[job]", played->job);
    vr_log_put(&cpu, vr_any_int(vr_int_of(played->cpu)), NULL);
    vr_log_put(&start, vr_any_num(played->start), NULL);
    vr_log_put(&turn, vr_any_int(vr_int_of(played->turn)), NULL);
}

/* A waiting job's `time` is when its dependencies so far complete. */
static void play_entry(vr_schedule *schedule, entry next, bool timed) {
    const vr_job *job = &schedule->jobs[next.job];
    const vr_num arrival = vr_job_time(schedule->rules.arrival, schedule->state, next.job);
    const vr_num earliest = vr_max(vr_max(job->time, arrival), schedule->cpus[next.cpu].free_at);
    if (!timed)
        next.start = earliest;
    if (job->waits_for > 0 || vr_lt(next.start, earliest).raw)
        illegal_plan("planned-start", next.job, "is before the job is ready or its CPU is idle");
    if (vr_current->tracing)
        log_entry(&next);
    vr_run_job(schedule, next.job, next.cpu, next.start);
    const int *children = NULL;
    int next_stage = 0;
    const uint32_t count = vr_children(schedule, next.job, &children, &next_stage);
    for (uint32_t i = 0; i < count; i++) {
        vr_job *child = &schedule->jobs[children[i]];
        child->waits_for--;
        child->time = vr_max(child->time, job->time);
    }
}

static int cpu_that_finishes_first(const vr_schedule *schedule, int job) {
    const vr_num ready = schedule->jobs[job].time;
    int best = 0;
    vr_num soonest = {0};
    for (int cpu = 0; cpu < schedule->rules.cpus; cpu++) {
        const vr_cpu *candidate = &schedule->cpus[cpu];
        const vr_num runs_from =
            vr_add(vr_max(ready, candidate->free_at),
                   vr_switch_time(&schedule->rules, schedule->state, candidate->last_job, job));
        if (cpu == 0 || vr_lt(runs_from, soonest).raw) {
            best = cpu;
            soonest = runs_from;
        }
    }
    return best;
}

/* A hunt anneals the plan along with the workload. Each job draws a priority, and either a CPU or
 * the rule of taking the one that finishes it first. */
static void play_drawn_plan(vr_schedule *schedule) {
    const int cpus = schedule->rules.cpus;
    entry *drawn = vr_scratch((size_t)schedule->job_count, sizeof *drawn);
    vr_heap enabled = {vr_scratch((size_t)schedule->job_count, sizeof(vr_heap_item)), 0};
    for (int job = 0; job < schedule->job_count; job++) {
        drawn[job].turn = (int)vr_draw_below(vr_stream(), INT32_MAX);
        drawn[job].cpu = cpus > 1 ? (int)vr_draw_below(vr_stream(), 3 * (uint32_t)cpus) : 0;
        if (schedule->jobs[job].waits_for == 0)
            vr_heap_push(&enabled, (vr_heap_item){.tie = (uint32_t)drawn[job].turn, .job = job});
    }
    for (int turn = 0; enabled.count > 0; turn++) {
        const int job = vr_heap_pop(&enabled).job;
        const int cpu =
            drawn[job].cpu < cpus ? drawn[job].cpu : cpu_that_finishes_first(schedule, job);
        play_entry(schedule, (entry){.turn = turn, .job = job, .cpu = cpu}, false);
        const int *children = NULL;
        int next_stage = 0;
        const uint32_t count = vr_children(schedule, job, &children, &next_stage);
        for (uint32_t i = 0; i < count; i++)
            if (schedule->jobs[children[i]].waits_for == 0)
                vr_heap_push(&enabled, (vr_heap_item){.tie = (uint32_t)drawn[children[i]].turn,
                                                      .job = children[i]});
    }
}

void vr_list_plan(vr_schedule *schedule) {
    if (vr_hunting()) {
        play_drawn_plan(schedule);
        return;
    }
    const size_t count = (size_t)schedule->job_count;
    entry *plan = vr_scratch(count, sizeof *plan);
    const bool timed = vr_current->engine->options->complete || planned("planned-start", 0);
    const bool given = timed || planned("planned-cpu", 0);
    if (!given || seeks_optimum(schedule))
        search_plan(schedule, plan);
    if (given) {
        for (int job = 0; job < schedule->job_count; job++)
            plan[job] = read_entry(schedule, job, timed);
        qsort(plan, count, sizeof *plan, compare_entries);
    }
    for (int turn = 0; turn < schedule->job_count; turn++) {
        if (!timed || !planned("turn", plan[turn].job))
            plan[turn].turn = turn;
        play_entry(schedule, plan[turn], timed);
    }
}

static vr_num cost_of(const vr_schedule *schedule) {
    return schedule->rules.cost == VR_MAKESPAN ? vr_makespan(schedule)
                                               : vr_mean_completion(schedule);
}

typedef struct bounds {
    vr_num work, latest, total;
} bounds;

/* The schedule on unlimited CPUs with free switching. */
static bounds unlimited_run(const vr_schedule *schedule, bool with_arrivals) {
    const vr_jobs *rules = &schedule->rules;
    const vr_state *s = schedule->state;
    vr_num *ready = vr_scratch((size_t)schedule->job_count, sizeof *ready);
    bounds found = {0};
    for (int job = 0; job < schedule->job_count; job++) {
        const vr_num length = rules->length(s, job);
        const vr_num start =
            with_arrivals ? vr_max(ready[job], rules->arrival(s, job)) : ready[job];
        const vr_num completion = vr_add(vr_add(start, length), vr_job_time(rules->block, s, job));
        found.work = vr_add(found.work, length);
        found.latest = vr_max(found.latest, completion);
        if (rules->stages == 1 || (job + 1) % rules->stages == 0)
            found.total = vr_add(found.total, completion);
        const int *children = NULL;
        int next_stage = 0;
        const uint32_t count = vr_children(schedule, job, &children, &next_stage);
        for (uint32_t i = 0; i < count; i++)
            ready[children[i]] = vr_max(ready[children[i]], completion);
    }
    return found;
}

static vr_num lower_bound(const vr_schedule *schedule, bounds unlimited) {
    const vr_jobs *rules = &schedule->rules;
    if (rules->arrival)
        unlimited = unlimited_run(schedule, true);
    return rules->cost == VR_MAKESPAN
               ? vr_max(unlimited.latest, vr_div(unlimited.work, rules->cpus))
               : vr_div(unlimited.total, rules->tasks);
}

static void report_ratio(const char *name, const char *ratio_name, vr_num cost, vr_num reference) {
    vr_metric(name, reference);
    /* With nothing to do in no time, only switching is left, and the ratio means nothing. */
    vr_metric(ratio_name, vr_gt(reference, 0).raw ? vr_div(cost, reference) : vr_num_of(1));
}

void vr_list_measure(const vr_schedule *schedule, const vr_schedule *ideal) {
    if (vr_current->engine->options->skip_optimum)
        return;
    const bounds unlimited = unlimited_run(schedule, false);
    vr_metric("work", unlimited.work);
    vr_metric("critical-path", unlimited.latest);
    if (!ideal || !seeks_optimum(schedule)) {
        report_ratio("lower-bound", "ratio-to-lower-bound", cost_of(schedule),
                     lower_bound(schedule, unlimited));
        return;
    }
    if (vr_approximate(cost_of(ideal)) > ideal->best_cost * (1 + 1e-9))
        illegal_plan("planned-start", 0, "belongs to a schedule that is not the best");
    report_ratio("optimum", "ratio-to-optimum", cost_of(schedule), cost_of(ideal));
}
