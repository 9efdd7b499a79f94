/* The heuristic's side of a symbolic job schedule: when it is asked, and what it can do. */
#include "verify/lift/schedule.h"

int vr_list_steps(const vr_schedule *schedule) {
    return schedule->job_count;
}

/* No earlier instant had both an idle CPU and a ready job. By induction that is so even when `now`
 * is the last step's time, so the rule needs no case for it. */
static void forbid_idling(const vr_schedule *schedule) {
    vr_bool was_idle = vr_bool_of(false);
    for (int cpu = 0; cpu < schedule->rules.cpus; cpu++)
        was_idle = vr_or(was_idle, vr_cpu_is_idle(schedule, cpu, true));
    const vr_bool could_start = vr_and(was_idle, vr_gt(schedule->now, 0));
    for (int job = 0; job < schedule->job_count; job++)
        vr_state_that(VR_RULE, vr_not(vr_and(could_start, vr_job_is_ready(schedule, job, true))));
}

/* An unknown of the engine's own that equals the model's, and takes only legal values. */
static vr_int restate(vr_int chosen, vr_int own, int count, const char *what, const char *where) {
    for (int value = 0; value < count; value++)
        vr_state_rule(VR_FROM_ENGINE, what, where, vr_iff(vr_eq(chosen, value), vr_eq(own, value)));
    return own;
}

/* However the model works it out, the rest of the step then sees a plain unknown. */
static vr_int abstract_queue(const vr_schedule *schedule, int job) {
    const vr_job *state = &schedule->jobs[job];
    const vr_int queue = vr_fresh_one_of(vr_name(".queue[job]", job), schedule->rules.cpus, NULL);
    vr_fresh_numbers(VR_NUMBERS_CPUS);
    vr_when (state->ready) {
        restate(state->queue, queue, schedule->rules.cpus, "a job's `queue`", NULL);
    }
    return queue;
}

static void assign_queues(vr_schedule *schedule) {
    for (int job = 0; job < schedule->job_count; job++) {
        vr_job *state = &schedule->jobs[job];
        vr_when (state->ready) {
            state->queue = schedule->rules.queue(schedule->state, job, state->enabler);
            vr_require_at(vr_and(vr_ge(state->queue, 0), vr_lt(state->queue, schedule->rules.cpus)),
                          VR_NO_SUCH_QUEUE, NULL);
        }
        state->given_queue = state->queue;
        if (vr_is_abstract())
            state->queue = abstract_queue(schedule, job);
    }
}

/* The simulator asks once, when the job becomes ready. */
static void require_same_queues(const vr_schedule *schedule) {
    for (int job = 0; job < schedule->job_count; job++) {
        const vr_job *state = &schedule->jobs[job];
        vr_when (state->ready) {
            const vr_int queue = schedule->rules.queue(schedule->state, job, state->enabler);
            vr_require_at(vr_or(vr_eq(schedule->chosen_job, job), vr_eq(queue, state->given_queue)),
                          "the schedule's `queue` changes while a job waits, but must depend on "
                          "the workload and the enabler alone",
                          NULL);
        }
    }
}

void vr_list_advance(vr_schedule *schedule) {
    const vr_num zero = vr_num_of(0);
    const bool at_once = schedule->filled == 0 && !schedule->rules.arrival;
    schedule->now = at_once ? zero : vr_fresh_num(vr_name("time"), &zero, NULL);
    if (vr_is_abstract()) {
        vr_abstract_observe(schedule);
    } else {
        vr_observe_now(schedule);
        forbid_idling(schedule);
    }
    if (schedule->rules.queue)
        assign_queues(schedule);
    schedule->deciding = true;
    schedule->has_next_job = schedule->has_chosen = false;
    schedule->asked = schedule->chose = vr_bool_of(false);
}

vr_num vr_list_now(const vr_schedule *schedule) {
    if (schedule->is_ideal)
        vr_fault(NULL, "the ideal makes no decisions, so vr_now says nothing of it");
    return schedule->now;
}

/* What is idle and ready is known only for the instant of a decision. */
static void require_deciding(const vr_schedule *schedule, const char *where) {
    vr_require_kind(schedule, VR_LIST, "a question about idle CPUs and ready jobs", where);
    if (!schedule->deciding)
        vr_fault(where, "only `algorithm` may ask which CPUs are idle and which jobs are ready");
}

/* For a number out of range the answer is yes, which ends a loop that looks for one. */
vr_bool vr_is_idle(const vr_schedule *schedule, int cpu) {
    require_deciding(schedule, NULL);
    return vr_require_index(cpu, schedule->rules.cpus, "vr_is_idle") ? schedule->idle[cpu]
                                                                     : vr_bool_of(true);
}

vr_bool vr_is_ready(const vr_schedule *schedule, int job) {
    require_deciding(schedule, NULL);
    return vr_require_index(job, schedule->job_count, "vr_is_ready") ? schedule->jobs[job].ready
                                                                     : vr_bool_of(true);
}

vr_int vr_idle_cpu(vr_schedule *schedule) {
    require_deciding(schedule, NULL);
    const vr_key key = {"idle-cpu", {VR_NONE, VR_NONE, VR_NONE}, false, NULL};
    const vr_int cpu = vr_some_idle_cpu(schedule, &key);
    vr_log_choice(&key, vr_any_int(cpu), true);
    return cpu;
}

static vr_bool waits_in(const vr_schedule *schedule, int job, vr_int queue) {
    const vr_job *state = &schedule->jobs[job];
    return vr_and(state->ready, vr_or(vr_eq(queue, VR_ANY_QUEUE), vr_eq(state->queue, queue)));
}

static vr_bool any_waits_in(const vr_schedule *schedule, vr_int queue) {
    vr_bool any = vr_bool_of(false);
    for (int job = 0; job < schedule->job_count; job++)
        any = vr_or(any, waits_in(schedule, job, queue));
    return any;
}

vr_bool vr_queue_has_work(const vr_schedule *schedule, vr_int cpu, const char *where) {
    require_deciding(schedule, where);
    if (!schedule->rules.queue)
        vr_fault(where, VR_NO_QUEUES);
    vr_require_at(vr_and(vr_ge(cpu, 0), vr_lt(cpu, schedule->rules.cpus)),
                  "index out of range: vr_has_work is given something that is not a CPU", where);
    return any_waits_in(schedule, cpu);
}

static vr_bool comes_first(const vr_schedule *schedule, int a, int b, vr_order order) {
    const vr_job *first = &schedule->jobs[a];
    const vr_job *second = &schedule->jobs[b];
    if (order == VR_WHICHEVER)
        return vr_bool_of(true);
    if (order == VR_LEAST_RANK)
        return vr_le(first->rank, second->rank);
    const vr_num first_ready = vr_max(first->enabled_at, first->arrival);
    const vr_num second_ready = vr_max(second->enabled_at, second->arrival);
    return order == VR_OLDEST ? vr_le(first_ready, second_ready) : vr_ge(first_ready, second_ready);
}

/* Every arm of the algorithm gets the same unknown, each under its own guard. */
static vr_int job_of_step(vr_schedule *schedule) {
    if (!schedule->has_next_job)
        schedule->next_job = vr_some_ready_job(schedule, vr_name("job"));
    schedule->has_next_job = true;
    return schedule->next_job;
}

vr_int vr_queue_next_job(vr_schedule *schedule, vr_int queue, vr_order order, const char *where) {
    require_deciding(schedule, where);
    if (order == VR_LEAST_RANK && !schedule->rules.rank)
        vr_fault(where, VR_NO_RANK);
    vr_require_at(vr_or(vr_eq(queue, VR_ANY_QUEUE), schedule->rules.queue != NULL), VR_NO_QUEUES,
                  where);
    vr_require_at(vr_or(vr_eq(queue, VR_ANY_QUEUE), any_waits_in(schedule, queue)), VR_EMPTY_QUEUE,
                  where);
    /* Both calls would get one unknown, and runs in which they differ would vanish. */
    vr_require_at(vr_not(schedule->asked), "a step may call vr_next_job at most once", where);
    const char *const what = "the job that vr_next_job may give";
    const vr_int next = job_of_step(schedule);
    schedule->asked = vr_or(schedule->asked, vr_guard());
    for (int job = 0; job < schedule->job_count; job++) {
        vr_when (vr_eq(next, job)) {
            vr_state_rule(
                VR_FROM_ENGINE, what, where,
                vr_or(vr_eq(queue, VR_ANY_QUEUE), vr_eq(schedule->jobs[job].queue, queue)));
            for (int other = 0; other < schedule->job_count; other++)
                if (!vr_never(schedule->jobs[other].ready))
                    vr_state_rule(VR_FROM_ENGINE, what, where,
                                  vr_implies(waits_in(schedule, other, queue),
                                             comes_first(schedule, job, other, order)));
        }
    }
    const vr_key key = {"job", {VR_NONE, VR_NONE, VR_NONE}, false, where};
    vr_log_choice(&key, vr_any_int(next), false);
    return next;
}

void vr_start_job(vr_schedule *schedule, vr_int job, vr_int cpu, const char *where) {
    vr_require_kind(schedule, VR_LIST, "vr_start", where);
    if (!schedule->deciding)
        vr_fault(where, VR_ONE_START);
    vr_require_at(vr_not(schedule->chose), VR_ONE_START, where);
    vr_bool ready = vr_bool_of(schedule->has_next_job && job.term == schedule->next_job.term);
    vr_bool idle = vr_bool_of(false);
    for (int each = 0; each < schedule->job_count; each++)
        ready = vr_or(ready, vr_and(vr_eq(job, each), schedule->jobs[each].ready));
    for (int each = 0; each < schedule->rules.cpus; each++)
        idle = vr_or(idle, vr_and(vr_eq(cpu, each), schedule->idle[each]));
    vr_require_at(ready, VR_JOB_NOT_READY, where);
    vr_require_at(idle, VR_CPU_NOT_IDLE, where);
    const vr_bool here = schedule->has_chosen ? vr_guard() : vr_bool_of(true);
    schedule->chosen_job = vr_ite(here, job, schedule->chosen_job);
    schedule->chosen_cpu = vr_ite(here, cpu, schedule->chosen_cpu);
    schedule->chose = vr_or(schedule->chose, vr_guard());
    schedule->has_chosen = true;
    schedule->start_where = where;
}

static vr_int commit_job(vr_schedule *schedule) {
    const int stages = schedule->rules.stages;
    const vr_int job = restate(schedule->chosen_job, job_of_step(schedule), schedule->job_count,
                               "the job that is started", schedule->start_where);
    if (schedule->renumbers[VR_TASKS] && !vr_folds_symmetry())
        for (int first = stages; first < schedule->job_count; first += stages)
            vr_state_rule(VR_FROM_SYMMETRY, VR_TASKS_IN_ORDER, NULL,
                          vr_implies(vr_eq(job, first), schedule->jobs[first - stages].started));
    return job;
}

static vr_int commit_cpu(const vr_schedule *schedule) {
    const int slot = schedule->filled;
    const int cpus = schedule->rules.cpus;
    const bool in_order = schedule->renumbers[VR_CPUS];
    vr_bool *usable = vr_scratch((size_t)cpus, sizeof *usable);
    for (int cpu = 0; cpu < cpus; cpu++)
        usable[cpu] = vr_bool_of(!in_order || !vr_folds_symmetry() || cpu <= slot);
    const vr_int cpu = vr_fresh_one_of(vr_name("used-cpu"), cpus, usable);
    vr_fresh_numbers(VR_NUMBERS_CPUS);
    restate(schedule->chosen_cpu, cpu, cpus, "the CPU that starts a job", schedule->start_where);
    for (int each = 0; each < cpus; each++)
        vr_state_that(VR_RULE, vr_implies(vr_eq(cpu, each), schedule->idle[each]));
    if (in_order)
        vr_use_cpus_in_order(schedule, slot, cpu);
    return cpu;
}

void vr_list_commit(vr_schedule *schedule) {
    schedule->deciding = false;
    vr_require_at(schedule->chose, VR_ONE_START, NULL);
    vr_require_at(vr_implies(schedule->asked, vr_eq(schedule->chosen_job, schedule->next_job)),
                  VR_OTHER_JOB, NULL);
    if (schedule->rules.queue)
        require_same_queues(schedule);
    const vr_int job = commit_job(schedule);
    const vr_int cpu = commit_cpu(schedule);
    vr_show(vr_name("time"), schedule->now);
    vr_show(vr_name("started"), job);
    if (vr_is_abstract()) {
        vr_abstract_start(schedule, job, cpu);
    } else {
        vr_fill_slot(schedule, job, cpu);
        vr_add_slot_lemmas(schedule);
    }
    if (schedule->filled == schedule->job_count)
        vr_show_slots(schedule, VR_BY_HEURISTIC);
}

bool vr_list_wants_ideal(const vr_schedule *schedule) {
    (void)schedule;
    return false;
}

void vr_list_measure(const vr_schedule *schedule, const vr_schedule *ideal) {
    (void)schedule;
    (void)ideal;
}
