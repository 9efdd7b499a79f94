/* The system of a concrete job schedule: time, completions and starts. */
#include "sim/engine/schedule.h"

static void count_dependencies(vr_schedule *schedule) {
    for (int job = 0; vr_has_dependencies(schedule) && job < schedule->job_count; job++) {
        const int *children = NULL;
        int next_stage = 0;
        const uint32_t count = vr_children(schedule, job, &children, &next_stage);
        for (uint32_t i = 0; i < count; i++)
            schedule->jobs[children[i]].waits_for++;
    }
}

vr_schedule *vr_list_begin(const char *where, const vr_state *s, const vr_jobs *jobs) {
    vr_schedule *schedule = vr_scratch(1, sizeof *schedule);
    schedule->state = s;
    schedule->rules = vr_jobs_checked(jobs, jobs->graph ? jobs->graph->tasks : 0, where);
    const vr_jobs *rules = &schedule->rules;
    if (rules->cpus > INT16_MAX)
        vr_refuse("a schedule has at most %d CPUs", INT16_MAX);
    schedule->job_count = rules->tasks * rules->stages;
    const size_t count = (size_t)schedule->job_count;
    schedule->jobs = vr_scratch(count, sizeof(vr_job));
    schedule->queue_links = rules->queue ? vr_scratch(count, sizeof(vr_links)) : NULL;
    schedule->batch = vr_scratch(count, sizeof(int));
    schedule->events.items = vr_scratch(
        rules->block || rules->arrival ? count : (size_t)rules->cpus, sizeof(vr_heap_item));
    schedule->cpus = vr_scratch((size_t)rules->cpus, sizeof(vr_cpu));
    schedule->ready = (vr_list){VR_NONE, VR_NONE};
    for (int cpu = 0; cpu < rules->cpus; cpu++)
        schedule->cpus[cpu] = (vr_cpu){.last_job = VR_NONE, .queue = schedule->ready};
    schedule->chosen_job = schedule->last_awaited = VR_NONE;
    count_dependencies(schedule);
    vr_show_jobs(s, rules);
    if (vr_has_conditions())
        vr_choose_unused_inputs(schedule);
    vr_current->engine->outcome->tasks = rules->tasks;
    vr_current->schedule = schedule;
    return schedule;
}

int vr_list_steps(const vr_schedule *schedule) {
    return schedule->job_count;
}

/* Jobs without dependencies mostly arrive in the order of their numbers. Those that do form a chain
 * with only its first on the heap, which so stays small. */
static void await_arrival(vr_schedule *schedule, int job, vr_num arrival, bool is_root) {
    vr_job *jobs = schedule->jobs;
    const int last = schedule->last_awaited;
    const bool in_order = is_root && last != VR_NONE && vr_le(jobs[last].time, arrival).raw;
    jobs[job].time = arrival;
    jobs[job].links.newer = VR_NONE;
    if (in_order)
        jobs[last].links.newer = job;
    else
        vr_heap_push(&schedule->events, (vr_heap_item){arrival, 0, job});
    schedule->last_awaited = is_root ? job : VR_NONE;
}

static void await_next(vr_schedule *schedule, int arrived) {
    const int next = schedule->jobs[arrived].links.newer;
    if (next != VR_NONE)
        vr_heap_push(&schedule->events, (vr_heap_item){schedule->jobs[next].time, 0, next});
}

/* Takes a job whose dependencies are complete. Returns 1 if it joins the batch, and 0 if it has yet
 * to arrive. */
static uint32_t enable(vr_schedule *schedule, int job, int enabler, vr_num time, int *slot) {
    schedule->jobs[job].cpu = (int16_t)enabler;
    if (schedule->rules.arrival) {
        const vr_num arrival = vr_job_time(schedule->rules.arrival, schedule->state, job);
        if (vr_gt(arrival, time).raw) {
            await_arrival(schedule, job, arrival, enabler == VR_NONE);
            return 0;
        }
    }
    *slot = job;
    return 1;
}

/* The batch joins the queues in a random order, which settles every later tie in age. */
static void release_batch(vr_schedule *schedule, uint32_t size, vr_num time) {
    int *batch = schedule->batch;
    for (; size > 0; size--) {
        const uint32_t drawn = size > 1 ? vr_draw_below(vr_quiet_stream(), size) : 0;
        const int job = batch[drawn];
        batch[drawn] = batch[size - 1];
        schedule->jobs[job].time = time;
        vr_ready_add(schedule, job);
    }
}

static void release_roots(vr_schedule *schedule) {
    uint32_t size = 0;
    for (int job = 0; job < schedule->job_count; job++)
        if (schedule->jobs[job].waits_for == 0)
            size += enable(schedule, job, VR_NONE, schedule->now, &schedule->batch[size]);
    release_batch(schedule, size, schedule->now);
}

static uint32_t complete(vr_schedule *schedule, int job, vr_num time, uint32_t size) {
    const int *children = NULL;
    int next_stage = 0;
    const uint32_t count = vr_children(schedule, job, &children, &next_stage);
    for (uint32_t i = 0; i < count; i++)
        if (--schedule->jobs[children[i]].waits_for == 0)
            size += enable(schedule, children[i], schedule->jobs[job].cpu, time,
                           &schedule->batch[size]);
    return size;
}

/* Handles every event of the earliest instant, and returns that instant. */
static vr_num next_instant(vr_schedule *schedule) {
    vr_heap *events = &schedule->events;
    const vr_num time = events->items[0].key;
    uint32_t size = 0;
    do {
        const int job = vr_heap_pop(events).job;
        if (schedule->jobs[job].phase == VR_JOB_STARTED) {
            size = complete(schedule, job, time, size);
        } else {
            schedule->batch[size++] = job;
            await_next(schedule, job);
        }
    } while (events->count > 0 && vr_eq(events->items[0].key, time).raw);
    release_batch(schedule, size, time);
    return time;
}

void vr_list_advance(vr_schedule *schedule) {
    if (schedule->started == 0)
        release_roots(schedule);
    vr_num first_free = schedule->cpus[0].free_at;
    for (int cpu = 1; cpu < schedule->rules.cpus; cpu++)
        first_free = vr_min(first_free, schedule->cpus[cpu].free_at);
    vr_num now = vr_max(schedule->now, first_free);
    const vr_heap *events = &schedule->events;
    while (schedule->ready_count == 0 ||
           (events->count > 0 && vr_le(events->items[0].key, now).raw))
        now = vr_max(now, next_instant(schedule));
    schedule->now = now;
}

vr_num vr_list_now(const vr_schedule *schedule) {
    return schedule->now;
}

vr_bool vr_is_idle(const vr_schedule *schedule, int cpu) {
    vr_require_kind(schedule, VR_LIST, "vr_is_idle", NULL);
    const int checked = vr_checked_index(vr_int_of(cpu), schedule->rules.cpus, NULL);
    return vr_le(schedule->cpus[checked].free_at, schedule->now);
}

vr_int vr_idle_cpu(vr_schedule *schedule) {
    vr_require_kind(schedule, VR_LIST, "vr_idle_cpu", NULL);
    vr_pick pick = vr_pick_begin(vr_name("idle-cpu"));
    for (int cpu = 0; cpu < schedule->rules.cpus; cpu++)
        vr_offer(&pick, cpu, vr_is_idle(schedule, cpu), 0);
    return vr_picked(&pick);
}

void vr_start_job(vr_schedule *schedule, vr_int job, vr_int cpu, const char *where) {
    vr_require_kind(schedule, VR_LIST, "vr_start", where);
    if (schedule->chosen_job != VR_NONE || vr_current->step == VR_NONE)
        vr_fault(where, VR_ONE_START);
    if (job.raw < 0 || job.raw >= schedule->job_count ||
        schedule->jobs[job.raw].phase != VR_JOB_READY)
        vr_fault(where, VR_JOB_NOT_READY);
    if (cpu.raw < 0 || cpu.raw >= schedule->rules.cpus || !vr_is_idle(schedule, (int)cpu.raw).raw)
        vr_fault(where, VR_CPU_NOT_IDLE);
    schedule->chosen_job = (int)job.raw;
    schedule->chosen_cpu = (int)cpu.raw;
}

void vr_run_job(vr_schedule *schedule, int job, int cpu, vr_num start) {
    const vr_jobs *rules = &schedule->rules;
    vr_cpu *processor = &schedule->cpus[cpu];
    const vr_num cost = vr_switch_time(rules, schedule->state, processor->last_job, job);
    vr_num length = vr_job_time(rules->length, schedule->state, job);
    if (rules->speed)
        length = vr_time_on_cpu(rules, schedule->state, length, vr_int_of(cpu));
    const vr_num end = vr_add(vr_add(start, cost), length);
    const vr_num completion = vr_add(end, vr_job_time(rules->block, schedule->state, job));
    processor->free_at = end;
    processor->last_job = job;
    schedule->jobs[job].time = completion;
    schedule->jobs[job].cpu = (int16_t)cpu;
    schedule->jobs[job].phase = VR_JOB_STARTED;
    schedule->started++;
    schedule->makespan = vr_max(schedule->makespan, completion);
    if (rules->stages == 1 || (job + 1) % rules->stages == 0)
        schedule->total_completion = vr_add(schedule->total_completion, completion);
    if (vr_current->tracing)
        vr_show_job(job, vr_int_of(cpu), start, cost, end);
}

void vr_list_commit(vr_schedule *schedule) {
    const int job = schedule->chosen_job;
    if (job == VR_NONE)
        vr_fault(NULL, VR_ONE_START);
    if (vr_current->tracing) {
        vr_show(vr_name("time"), schedule->now);
        vr_show(vr_name("started"), job);
    }
    schedule->chosen_job = VR_NONE;
    vr_ready_remove(schedule, job);
    vr_run_job(schedule, job, schedule->chosen_cpu, schedule->now);
    /* A completion that enables nothing is no event. */
    const int *children = NULL;
    int next_stage = 0;
    if (vr_children(schedule, job, &children, &next_stage) == 0)
        return;
    __builtin_prefetch(&schedule->jobs[children[0]]);
    vr_heap_push(&schedule->events,
                 (vr_heap_item){schedule->jobs[job].time, (uint32_t)schedule->started, job});
}

static void require_finished(const vr_schedule *schedule) {
    if (schedule->started < schedule->job_count)
        vr_fault(NULL, VR_NOT_FINISHED);
}

vr_num vr_list_completion(const vr_schedule *schedule, int task) {
    require_finished(schedule);
    const int checked = vr_checked_index(vr_int_of(task), schedule->rules.tasks, NULL);
    return schedule->jobs[(checked + 1) * schedule->rules.stages - 1].time;
}

vr_num vr_list_makespan(const vr_schedule *schedule) {
    require_finished(schedule);
    return schedule->makespan;
}

vr_num vr_list_mean_completion(const vr_schedule *schedule) {
    require_finished(schedule);
    return vr_div(schedule->total_completion, schedule->rules.tasks);
}
