/* The system of a symbolic job schedule: what is ready and idle, and what a start changes. */
#include "verify/lift/schedule.h"

enum { MOST_JOBS = 256 };

static void tabulate(vr_schedule *schedule) {
    const vr_jobs *rules = &schedule->rules;
    const vr_state *s = schedule->state;
    const int count = schedule->job_count;
    for (int job = 0; job < count; job++) {
        schedule->jobs[job] = (vr_job){
            .length = vr_job_time(rules->length, s, job),
            .block = vr_job_time(rules->block, s, job),
            .arrival = vr_job_time(rules->arrival, s, job),
            .rank = rules->rank ? rules->rank(s, job) : vr_num_of(0),
            .enabler = vr_int_of(VR_NONE),
        };
        /* With renumbering the heuristic needs fewer pairs, but the ideal needs them all. */
        for (int previous = VR_NONE; previous < count; previous++)
            if (previous != job)
                schedule->switch_costs[(previous + 1) * count + job] =
                    vr_switch_time(rules, s, previous, job);
    }
}

/* A file numbers its own tasks, and a query that is asked at every step is not checked. */
static bool claims_symmetry(const vr_jobs *rules) {
    const vr_problem *problem = vr_current->problem;
    const vr_query *query = problem->query;
    return rules->interchangeable && vr_enabled(VR_SYMMETRY) && !problem->workload &&
           !problem->plan &&
           (!query || (query->goal != VR_INVARIANT && query->over == VR_AT_THE_END));
}

static void settle_numbering(vr_schedule *schedule) {
    vr_formula *formula = vr_current->engine->formula;
    const bool claimed = vr_current->side == VR_SIDE_HEURISTIC && claims_symmetry(&schedule->rules);
    if (vr_is_abstract() || (claimed && formula->lifting.may_abstract))
        vr_abstract_begin(schedule);
    for (vr_axis axis = VR_TASKS; claimed && axis < VR_AXES; axis++) {
        schedule->renumbers[axis] = formula->lifting.renumbers[axis];
        formula->renumbered |= schedule->renumbers[axis];
    }
}

vr_schedule *vr_list_begin(const char *where, const vr_state *s, const vr_jobs *jobs) {
    vr_schedule *schedule = vr_scratch(1, sizeof *schedule);
    schedule->state = s;
    schedule->rules = vr_jobs_checked(jobs, jobs->graph ? jobs->graph->tasks : 0, where);
    const vr_jobs *rules = &schedule->rules;
    schedule->job_count = rules->tasks * rules->stages;
    if (schedule->job_count > MOST_JOBS || rules->cpus > MOST_JOBS)
        vr_refuse(
            "%d jobs on %d CPUs are far more than a proof can cover; try `simulate` or `hunt`",
            schedule->job_count, rules->cpus);
    const size_t count = (size_t)schedule->job_count;
    schedule->jobs = vr_scratch(count, sizeof(vr_job));
    schedule->slots = vr_scratch(count, sizeof(vr_slot));
    schedule->switch_costs = vr_scratch((count + 1) * count, sizeof(vr_num));
    schedule->idle = vr_scratch((size_t)rules->cpus, sizeof(vr_bool));
    schedule->last_job = vr_scratch((size_t)rules->cpus, sizeof(vr_int));
    for (int cpu = 0; cpu < rules->cpus; cpu++)
        schedule->last_job[cpu] = vr_int_of(VR_NONE);
    tabulate(schedule);
    vr_show_jobs(s, rules);
    vr_note_description(schedule);
    settle_numbering(schedule);
    if (vr_current->side == VR_SIDE_HEURISTIC)
        vr_current->engine->heuristic = schedule;
    vr_current->schedule = schedule;
    return schedule;
}

vr_bool vr_depends(const vr_schedule *schedule, int parent, int child) {
    const vr_graph *graph = schedule->rules.graph;
    if (graph)
        return graph->edge[parent * graph->tasks + child];
    return vr_bool_of(child == parent + 1 && child % schedule->rules.stages != 0);
}

vr_bool vr_slot_enables(const vr_schedule *schedule, int slot, int job) {
    vr_bool enables = vr_bool_of(false);
    for (int parent = 0; parent < job; parent++)
        enables = vr_or(enables, vr_and(vr_eq(schedule->slots[slot].job, parent),
                                        vr_depends(schedule, parent, job)));
    return enables;
}

vr_num vr_switch_cost_of(const vr_schedule *schedule, int previous, int job) {
    return schedule->switch_costs[(previous + 1) * schedule->job_count + job];
}

vr_bool vr_job_is_ready(const vr_schedule *schedule, int job, bool earlier) {
    const vr_job *state = &schedule->jobs[job];
    const vr_num now = schedule->now;
    vr_bool ready = vr_not(state->started);
    if (vr_never(ready))
        return ready;
    if (schedule->rules.arrival)
        ready = vr_and(ready, earlier ? vr_lt(state->arrival, now) : vr_le(state->arrival, now));
    for (int parent = 0; parent < job; parent++)
        ready = vr_and(
            ready, vr_implies(vr_depends(schedule, parent, job), schedule->jobs[parent].started));
    for (int slot = 0; slot < schedule->filled; slot++) {
        const vr_num done = schedule->slots[slot].completion;
        ready = vr_and(ready, vr_implies(vr_slot_enables(schedule, slot, job),
                                         earlier ? vr_lt(done, now) : vr_le(done, now)));
    }
    return ready;
}

vr_bool vr_cpu_is_idle(const vr_schedule *schedule, int cpu, bool earlier) {
    vr_bool idle = vr_bool_of(true);
    /* The only CPU's last job is the one that matters. */
    const bool alone = schedule->rules.cpus == 1 && schedule->filled > 0;
    for (int slot = alone ? schedule->filled - 1 : 0; slot < schedule->filled; slot++) {
        const vr_num end = schedule->slots[slot].end;
        idle = vr_and(idle,
                      vr_implies(vr_eq(schedule->slots[slot].cpu, cpu),
                                 earlier ? vr_lt(end, schedule->now) : vr_le(end, schedule->now)));
    }
    return idle;
}

void vr_observe_now(vr_schedule *schedule) {
    vr_bool some_ready = vr_bool_of(false);
    vr_bool some_idle = vr_bool_of(false);
    for (int job = 0; job < schedule->job_count; job++) {
        schedule->jobs[job].ready = vr_job_is_ready(schedule, job, false);
        some_ready = vr_or(some_ready, schedule->jobs[job].ready);
    }
    for (int cpu = 0; cpu < schedule->rules.cpus; cpu++) {
        schedule->idle[cpu] = vr_cpu_is_idle(schedule, cpu, false);
        some_idle = vr_or(some_idle, schedule->idle[cpu]);
    }
    if (schedule->filled > 0)
        vr_state_that(VR_RULE, vr_ge(schedule->now, schedule->slots[schedule->filled - 1].start));
    vr_state_that(VR_RULE, some_ready);
    vr_state_that(VR_RULE, some_idle);
}

/* Renumbered tasks make their first start in order. Task t thus cannot start before slot t, and
 * has started by slot t * stages. */
static vr_bool may_be_next(const vr_schedule *schedule, int job) {
    const int stages = schedule->rules.stages;
    const int task = job / stages;
    const int stage = job % stages;
    const vr_bool ready = schedule->jobs[job].ready;
    if (!schedule->renumbers[VR_TASKS] || !vr_folds_symmetry())
        return ready;
    if (schedule->filled < task + stage || (stage == 0 && schedule->filled > job))
        return vr_bool_of(false);
    return stage == 0 && task > 0 ? vr_and(ready, schedule->jobs[job - stages].started) : ready;
}

vr_int vr_some_ready_job(vr_schedule *schedule, const vr_key *key) {
    vr_bool *possible = vr_scratch((size_t)schedule->job_count, sizeof *possible);
    for (int job = 0; job < schedule->job_count; job++)
        possible[job] = may_be_next(schedule, job);
    const vr_int chosen = vr_fresh_one_of(key, schedule->job_count, possible);
    vr_fresh_numbers(VR_NUMBERS_JOBS);
    for (int job = 0; job < schedule->job_count; job++)
        vr_state_always(vr_implies(vr_eq(chosen, job), possible[job]).term);
    return chosen;
}

vr_int vr_some_idle_cpu(vr_schedule *schedule, const vr_key *key) {
    const vr_int chosen = vr_fresh_one_of(key, schedule->rules.cpus, schedule->idle);
    vr_fresh_numbers(VR_NUMBERS_CPUS);
    for (int cpu = 0; cpu < schedule->rules.cpus; cpu++)
        vr_state_always(vr_implies(vr_eq(chosen, cpu), schedule->idle[cpu]).term);
    return chosen;
}

void vr_use_cpus_in_order(const vr_schedule *schedule, int slot, vr_int cpu) {
    for (int later = 1; later < schedule->rules.cpus; later++) {
        vr_bool used = vr_bool_of(false);
        for (int earlier = 0; earlier < slot; earlier++)
            used = vr_or(used, vr_eq(schedule->slots[earlier].cpu, later - 1));
        vr_state_rule(VR_FROM_SYMMETRY, schedule->is_ideal ? VR_PLAN_IN_ORDER : VR_CPUS_IN_ORDER,
                      NULL, vr_implies(vr_eq(cpu, later), used));
    }
}

/* One field of the job or the slot for which the guard holds. */
typedef struct selection {
    uint32_t pairs[2 * (MOST_JOBS + 1)];
    uint32_t used;
} selection;

static void offer_case(selection *cases, vr_bool guard, vr_num value) {
    if (!vr_never(guard)) {
        cases->pairs[cases->used++] = guard.term;
        cases->pairs[cases->used++] = value.term;
    }
}

static vr_num selected(const selection *cases) {
    return (vr_num){vr_term_cases(vr_store(), cases->pairs, cases->used / 2)};
}

static vr_num cost_after(const vr_schedule *schedule, vr_int previous, int job) {
    selection costs = {0};
    for (int other = VR_NONE; other < schedule->job_count; other++)
        offer_case(&costs, vr_eq(previous, other), vr_switch_cost_of(schedule, other, job));
    return selected(&costs);
}

static void time_slot(const vr_schedule *schedule, vr_slot *slot) {
    vr_int previous = schedule->last_job[0];
    for (int cpu = 1; cpu < schedule->rules.cpus; cpu++)
        previous = vr_ite(vr_eq(slot->cpu, cpu), schedule->last_job[cpu], previous);
    selection costs = {0};
    selection lengths = {0};
    selection blocks = {0};
    for (int job = 0; job < schedule->job_count; job++) {
        const vr_bool here = vr_eq(slot->job, job);
        if (!vr_never(here))
            offer_case(&costs, here, cost_after(schedule, previous, job));
        offer_case(&lengths, here, schedule->jobs[job].length);
        offer_case(&blocks, here, schedule->jobs[job].block);
    }
    slot->cost = selected(&costs);
    slot->length = vr_time_on_cpu(&schedule->rules, schedule->state, selected(&lengths), slot->cpu);
    slot->end = vr_add(vr_add(slot->start, slot->cost), slot->length);
    slot->completion = vr_add(slot->end, selected(&blocks));
}

static void tell_dependants(vr_schedule *schedule, int filled) {
    const vr_slot *slot = &schedule->slots[filled];
    for (int job = 0; job < schedule->job_count; job++) {
        vr_job *child = &schedule->jobs[job];
        vr_bool last = vr_slot_enables(schedule, filled, job);
        if (schedule->rules.graph)
            last = vr_and(last, vr_or(vr_eq(child->enabler, VR_NONE),
                                      vr_ge(slot->completion, child->enabled_at)));
        child->enabled_at = vr_ite(last, slot->completion, child->enabled_at);
        child->enabler = vr_ite(last, slot->cpu, child->enabler);
        child->started = vr_or(child->started, vr_eq(slot->job, job));
    }
}

void vr_fill_slot(vr_schedule *schedule, vr_int job, vr_int cpu) {
    vr_slot *slot = &schedule->slots[schedule->filled];
    *slot = (vr_slot){job, cpu, .start = schedule->now};
    time_slot(schedule, slot);
    for (int each = 0; each < schedule->rules.cpus; each++)
        schedule->last_job[each] = vr_ite(vr_eq(cpu, each), job, schedule->last_job[each]);
    tell_dependants(schedule, schedule->filled++);
}

/* The slot that holds a job. */
static vr_slot slot_of(const vr_schedule *schedule, int job, vr_int *turn) {
    enum { START, COST, END, COMPLETION, FIELDS };
    selection *fields = vr_scratch(FIELDS, sizeof *fields);
    vr_slot found = {.job = vr_int_of(job)};
    for (int k = 0; k < schedule->filled; k++) {
        const vr_slot *slot = &schedule->slots[k];
        const vr_bool here = vr_eq(slot->job, job);
        offer_case(&fields[START], here, slot->start);
        offer_case(&fields[COST], here, slot->cost);
        offer_case(&fields[END], here, slot->end);
        offer_case(&fields[COMPLETION], here, slot->completion);
        found.cpu = vr_ite(here, slot->cpu, found.cpu);
        *turn = vr_ite(here, k, *turn);
    }
    found.start = selected(&fields[START]);
    found.cost = selected(&fields[COST]);
    found.end = selected(&fields[END]);
    found.completion = selected(&fields[COMPLETION]);
    return found;
}

void vr_show_slots(const vr_schedule *schedule, vr_filling filling) {
    for (int job = 0; job < schedule->job_count; job++) {
        vr_int turn = {0};
        const vr_slot slot = slot_of(schedule, job, &turn);
        if (filling != VR_BY_HEURISTIC) {
            vr_log_choice(vr_name("planned-cpu[job]", job), vr_any_int(slot.cpu), false);
            vr_log_choice(vr_name("planned-start[job]", job), vr_any_num(slot.start), false);
        }
        if (filling == VR_AS_STEPS)
            vr_log_choice(vr_name("turn[job]", job), vr_any_int(turn), false);
        vr_show_job(job, slot.cpu, slot.start, slot.cost, slot.end);
    }
}

static void require_finished(const vr_schedule *schedule) {
    if (schedule->filled < schedule->job_count)
        vr_fault(NULL, VR_NOT_FINISHED);
}

vr_num vr_list_completion(const vr_schedule *schedule, int task) {
    require_finished(schedule);
    if (!vr_require_index(task, schedule->rules.tasks, "vr_completion"))
        return vr_num_of(0);
    vr_int turn = {0};
    return slot_of(schedule, (task + 1) * schedule->rules.stages - 1, &turn).completion;
}

vr_num vr_list_makespan(const vr_schedule *schedule) {
    require_finished(schedule);
    vr_num latest = schedule->slots[0].completion;
    for (int slot = 1; slot < schedule->filled; slot++)
        latest = vr_max(latest, schedule->slots[slot].completion);
    return latest;
}

vr_num vr_list_mean_completion(const vr_schedule *schedule) {
    require_finished(schedule);
    const int stages = schedule->rules.stages;
    vr_num total = vr_num_of(0);
    for (int slot = 0; slot < schedule->filled; slot++) {
        vr_bool ends_task = vr_bool_of(stages == 1);
        for (int job = stages - 1; job < schedule->job_count; job += stages)
            ends_task = vr_or(ends_task, vr_eq(schedule->slots[slot].job, job));
        total = vr_add(total, vr_ite(ends_task, schedule->slots[slot].completion, 0));
    }
    return vr_div(total, schedule->rules.tasks);
}
