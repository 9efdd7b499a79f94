/* The ideal of a symbolic job schedule, as a plan: for each job a start and a CPU, and for each
 * pair an order. */
#include "verify/lift/schedule.h"

/* follows[a * count + b]: job b runs after job a on the same CPU. */
static vr_bool *order_pairs(const vr_schedule *schedule) {
    const int count = schedule->job_count;
    vr_bool *follows = vr_scratch((size_t)count * (size_t)count, sizeof *follows);
    for (int b = 0; b < count; b++)
        for (int a = 0; a < b; a++) {
            const vr_bool together = vr_eq(schedule->slots[a].cpu, schedule->slots[b].cpu);
            const bool one_task = a / schedule->rules.stages == b / schedule->rules.stages;
            const vr_bool in_order =
                one_task ? vr_bool_of(true) : vr_fresh_bool(vr_name("before[job][job]", a, b));
            vr_state_that(VR_RULE, vr_implies(vr_depends(schedule, a, b), in_order));
            follows[a * count + b] = vr_and(together, in_order);
            follows[b * count + a] = vr_and(together, vr_not(in_order));
        }
    return follows;
}

static vr_num switching_cost(const vr_schedule *schedule, const vr_bool *follows, int job) {
    const int count = schedule->job_count;
    uint32_t *pairs = vr_scratch(2 * (size_t)count, sizeof *pairs);
    uint32_t used = 0;
    vr_bool is_first = vr_bool_of(true);
    for (int previous = 0; previous < count; previous++) {
        if (previous == job)
            continue;
        vr_bool adjacent = follows[previous * count + job];
        for (int between = 0; between < count; between++)
            adjacent = vr_and(adjacent, vr_not(vr_and(follows[previous * count + between],
                                                      follows[between * count + job])));
        pairs[used++] = adjacent.term;
        pairs[used++] = vr_switch_cost_of(schedule, previous, job).term;
        is_first = vr_and(is_first, vr_not(follows[previous * count + job]));
    }
    pairs[used++] = is_first.term;
    pairs[used++] = vr_switch_cost_of(schedule, VR_NONE, job).term;
    return (vr_num){vr_term_cases(vr_store(), pairs, used / 2)};
}

static bool switching_is_free(const vr_schedule *schedule) {
    for (int i = 0; i < (schedule->job_count + 1) * schedule->job_count; i++)
        if (schedule->switch_costs[i].term != VR_ZERO)
            return false;
    return true;
}

/* Among jobs that take no time, start times do not say which is a job's predecessor. */
static bool needs_steps(const vr_schedule *schedule) {
    for (int job = 0; job < schedule->job_count && !switching_is_free(schedule); job++)
        if (!vr_never(vr_le(schedule->jobs[job].length, 0)))
            return true;
    return false;
}

static void place_jobs(vr_schedule *schedule) {
    const int cpus = schedule->rules.cpus;
    /* Only a speed tells a plan's CPUs apart: no model or condition can see their numbers. */
    const bool in_order = vr_enabled(VR_SYMMETRY) && !schedule->rules.speed;
    const vr_num zero = vr_num_of(0);
    for (int job = 0; job < schedule->job_count; job++) {
        vr_slot *slot = &schedule->slots[job];
        slot->job = vr_int_of(job);
        slot->cpu =
            vr_fresh_one_of(vr_name("planned-cpu[job]", job),
                            in_order && vr_folds_symmetry() && job < cpus ? job + 1 : cpus, NULL);
        slot->start = vr_fresh_num(vr_name("planned-start[job]", job), &zero, NULL);
        slot->length = vr_time_on_cpu(&schedule->rules, schedule->state, schedule->jobs[job].length,
                                      slot->cpu);
        vr_state_that(VR_RULE, vr_ge(slot->start, schedule->jobs[job].arrival));
        if (in_order)
            vr_use_cpus_in_order(schedule, job, slot->cpu);
    }
}

static const vr_bool *make_plan(vr_schedule *schedule) {
    const int count = schedule->job_count;
    place_jobs(schedule);
    const vr_bool *follows = order_pairs(schedule);
    for (int job = 0; job < count; job++) {
        vr_slot *slot = &schedule->slots[job];
        if (!switching_is_free(schedule))
            slot->cost = switching_cost(schedule, follows, job);
        /* With that, every job takes time, which rules out a cyclic order. */
        vr_state_that(VR_RULE, vr_ge(slot->cost, 0));
        slot->end = vr_add(vr_add(slot->start, slot->cost), slot->length);
        slot->completion = vr_add(slot->end, schedule->jobs[job].block);
    }
    /* On one CPU, the lemma that adds up the work before each job says nearly as much. */
    const vr_clause_kind exclusion =
        schedule->rules.cpus == 1 && vr_enabled(VR_LEMMAS) ? VR_DETAIL : VR_RULE;
    for (int a = 0; a < count; a++)
        for (int b = 0; b < count; b++) {
            const vr_slot *first = &schedule->slots[a];
            const vr_num start = schedule->slots[b].start;
            vr_state_that(exclusion, vr_implies(follows[a * count + b], vr_le(first->end, start)));
            vr_state_that(VR_RULE,
                          vr_implies(vr_depends(schedule, a, b), vr_le(first->completion, start)));
        }
    schedule->filled = count;
    return follows;
}

/* The same schedules, one start at a time. */
static void unroll(vr_schedule *schedule) {
    const vr_num zero = vr_num_of(0);
    for (int slot = 0; slot < schedule->job_count; slot++) {
        schedule->now = vr_fresh_num(vr_name("time[step]", slot), &zero, NULL);
        vr_observe_now(schedule);
        const vr_int job = vr_some_ready_job(schedule, vr_name("job[step]", slot));
        const vr_int cpu = vr_some_idle_cpu(schedule, vr_name("cpu[step]", slot));
        vr_fill_slot(schedule, job, cpu);
    }
}

/* States no rule, so that every workload keeps its runs, even one that the plan does not suit. */
static void follow(vr_schedule *schedule, const vr_turn *plan) {
    const bool in_steps = needs_steps(schedule);
    vr_bool illegal = vr_bool_of(false);
    for (int slot = 0; slot < schedule->job_count; slot++) {
        const int job = plan[slot].job;
        vr_num start = vr_max(schedule->jobs[job].arrival, in_steps ? schedule->now : vr_num_of(0));
        for (int earlier = 0; earlier < slot; earlier++) {
            const vr_slot *before = &schedule->slots[earlier];
            if (plan[earlier].cpu == plan[slot].cpu)
                start = vr_max(start, before->end);
            start = vr_max(
                start, vr_ite(vr_depends(schedule, plan[earlier].job, job), before->completion, 0));
            illegal = vr_or(illegal, vr_depends(schedule, job, plan[earlier].job));
        }
        schedule->now = start;
        vr_fill_slot(schedule, vr_int_of(job), vr_int_of(plan[slot].cpu));
    }
    vr_current->engine->formula->plan_is_illegal = illegal.term;
    vr_show_slots(schedule, in_steps ? VR_AS_STEPS : VR_AS_PLAN);
}

void vr_list_plan(vr_schedule *schedule) {
    schedule->is_ideal = true;
    if (vr_is_abstract()) {
        vr_abstract_finish(schedule);
        return;
    }
    if (vr_current->problem->plan) {
        follow(schedule, vr_current->problem->plan);
        return;
    }
    const bool in_steps = !vr_enabled(VR_PLAN) || needs_steps(schedule);
    const vr_bool *follows = NULL;
    if (in_steps)
        unroll(schedule);
    else
        follows = make_plan(schedule);
    vr_current->engine->formula->has_plan = !in_steps;
    vr_show_slots(schedule, in_steps ? VR_AS_STEPS : VR_AS_PLAN);
    vr_add_plan_lemmas(schedule, follows);
}
