/* A list schedule replaced by unknowns, for the symmetry check of verify/symmetry/.
 *
 * The real schedule treats all tasks and CPUs alike, so only the model's own code is in question.
 * Whatever the schedule tells the model becomes an unknown that follows its job or CPU. Whatever
 * the model tells the schedule, and the query's answer, is equated with such an unknown. */
#include "verify/lift/schedule.h"

static void equate(const vr_key *key, const char *what, const char *where, vr_num value) {
    vr_state_rule(VR_FROM_ENGINE, what, where, vr_eq(vr_fresh_num(key, NULL, NULL), value));
}

static vr_int some_cpu(const vr_schedule *schedule, const vr_key *key) {
    const vr_int cpu = vr_fresh_one_of(key, schedule->rules.cpus, NULL);
    vr_fresh_numbers(VR_NUMBERS_CPUS);
    return cpu;
}

static void equate_description(const vr_schedule *schedule) {
    const vr_jobs *rules = &schedule->rules;
    const char *where = vr_where(NULL);
    for (int job = 0; job < schedule->job_count; job++) {
        const vr_job *state = &schedule->jobs[job];
        equate(vr_name(".length[job]", job), "a job's `length`", where, state->length);
        equate(vr_name(".block[job]", job), "a job's `block`", where, state->block);
        equate(vr_name(".arrival[job]", job), "a job's `arrival`", where, state->arrival);
        if (!rules->switch_cost)
            continue;
        const char *const what = "a `switch_cost`";
        equate(vr_name(".opening[job]", job), what, where,
               vr_switch_cost_of(schedule, VR_NONE, job));
        for (int previous = 0; previous < schedule->job_count; previous++)
            if (previous != job)
                equate(vr_name(".switch[job][job]", previous, job), what, where,
                       vr_switch_cost_of(schedule, previous, job));
    }
    for (int cpu = 0; rules->speed && cpu < rules->cpus; cpu++)
        equate(vr_name(".speed[cpu]", cpu), "a CPU's `speed`", where,
               vr_cpu_speed(rules, schedule->state, cpu));
}

void vr_abstract_begin(const vr_schedule *schedule) {
    vr_formula *formula = vr_current->engine->formula;
    const vr_jobs *rules = &schedule->rules;
    vr_abstraction *abstraction = formula->abstraction;
    if (!abstraction) {
        formula->abstraction = abstraction = vr_scratch(1, sizeof *abstraction);
        *abstraction = (vr_abstraction){
            rules->tasks, rules->stages, rules->cpus, rules->graph ? rules->graph->edge : NULL,
            .starts = vr_scratch((size_t)schedule->job_count, sizeof *abstraction->starts)};
    }
    abstraction->rival_has_other_cpus |= rules->cpus != abstraction->cpus;
    abstraction->rival_has_other_jobs |= rules->tasks != abstraction->tasks ||
                                         rules->stages != abstraction->stages ||
                                         (rules->graph && !abstraction->edges);
    equate_description(schedule);
}

static void observe_job(vr_schedule *schedule, int job) {
    vr_job *state = &schedule->jobs[job];
    state->ready = vr_and(vr_not(state->started), vr_fresh_bool(vr_name(".ready[job]", job)));
    if (!schedule->rules.graph && job % schedule->rules.stages == 0)
        return;
    const vr_num zero = vr_num_of(0);
    const vr_bool enabled = vr_fresh_bool(vr_name(".enabled[job]", job));
    state->enabler = vr_ite(enabled, some_cpu(schedule, vr_name(".enabler[job]", job)), VR_NONE);
    state->enabled_at = vr_fresh_num(vr_name(".enabled-at[job]", job), &zero, NULL);
}

void vr_abstract_observe(vr_schedule *schedule) {
    vr_bool some_ready = vr_bool_of(false);
    vr_bool some_idle = vr_bool_of(false);
    for (int job = 0; job < schedule->job_count; job++) {
        observe_job(schedule, job);
        some_ready = vr_or(some_ready, schedule->jobs[job].ready);
    }
    for (int cpu = 0; cpu < schedule->rules.cpus; cpu++) {
        schedule->idle[cpu] = vr_or(vr_eq(schedule->last_job[cpu], VR_NONE),
                                    vr_fresh_bool(vr_name(".idle[cpu]", cpu)));
        some_idle = vr_or(some_idle, schedule->idle[cpu]);
    }
    vr_state_that(VR_RULE, some_ready);
    vr_state_that(VR_RULE, some_idle);
}

void vr_abstract_finish(vr_schedule *schedule) {
    const vr_num zero = vr_num_of(0);
    for (int job = 0; job < schedule->job_count; job++) {
        vr_slot *slot = &schedule->slots[job];
        slot->job = vr_int_of(job);
        slot->cpu = some_cpu(schedule, vr_name(".cpu[job]", job));
        slot->start = vr_fresh_num(vr_name(".start[job]", job), &zero, NULL);
        slot->cost = vr_fresh_num(vr_name(".cost[job]", job), &zero, NULL);
        slot->end = vr_fresh_num(vr_name(".end[job]", job), &zero, NULL);
        slot->completion = vr_fresh_num(vr_name(".completion[job]", job), &zero, NULL);
    }
    schedule->filled = schedule->job_count;
}

void vr_abstract_start(vr_schedule *schedule, vr_int job, vr_int cpu) {
    const vr_formula *formula = vr_current->engine->formula;
    vr_abstraction *abstraction = formula->abstraction;
    if (vr_current->side == VR_SIDE_HEURISTIC)
        abstraction->starts[abstraction->start_count++] =
            (vr_abstract_turn){job, cpu, formula->clause_count};
    for (int each = 0; each < schedule->job_count; each++)
        schedule->jobs[each].started = vr_or(schedule->jobs[each].started, vr_eq(job, each));
    /* Only whether a CPU has run a job matters here. */
    for (int each = 0; each < schedule->rules.cpus; each++)
        schedule->last_job[each] = vr_ite(vr_eq(cpu, each), 0, schedule->last_job[each]);
    if (++schedule->filled == schedule->job_count)
        vr_abstract_finish(schedule);
}

void vr_answered(vr_answer answer) {
    if (!vr_is_abstract())
        return;
    const char *const what = "the query's answer";
    equate(vr_name(".numerator"), what, answer.where, answer.numerator);
    equate(vr_name(".denominator"), what, answer.where, answer.denominator);
    vr_state_rule(VR_FROM_ENGINE, what, answer.where,
                  vr_iff(vr_fresh_bool(vr_name(".holds")), answer.holds));
}
