/* Theorems about schedules. They rule out nothing, but each sums over a whole schedule, which the
 * solver could otherwise discover only case by case. */
#include "verify/lift/schedule.h"

/* As a verdict lists them. */
static const char sums_of_work[] = "sums of work";
static const char graham[] = "Graham's bound";
static const char smith[] = "Smith's rule";
static const char transitivity[] = "the order on a CPU is transitive";

static vr_num duration(const vr_slot *slot) {
    return vr_add(slot->cost, slot->length);
}

static vr_bool slot_depends(const vr_schedule *schedule, int earlier, int later) {
    vr_bool depends = vr_bool_of(false);
    for (int job = 0; job < schedule->job_count; job++)
        if (!vr_never(vr_eq(schedule->slots[later].job, job)))
            depends = vr_or(depends, vr_and(vr_eq(schedule->slots[later].job, job),
                                            vr_slot_enables(schedule, earlier, job)));
    return depends;
}

/* For each slot, the most that switching costs along a chain that leads up to it. */
static const vr_num *dearest_chains(const vr_schedule *schedule) {
    vr_num *chains = vr_scratch((size_t)schedule->filled, sizeof *chains);
    for (int k = 0; k < schedule->filled; k++)
        for (int earlier = 0; earlier < k; earlier++) {
            const vr_num through = vr_add(chains[earlier], schedule->slots[earlier].cost);
            chains[k] = vr_max(chains[k], vr_ite(slot_depends(schedule, earlier, k), through, 0));
        }
    return chains;
}

/* Graham (1966): until a job starts, either every CPU is busy or a chain that leads to it is
 * running. So cpus * start <= earlier work + (cpus - 1) * `chain`, if no such chain is longer. */
static vr_bool grahams_bound(const vr_schedule *schedule, int slot, vr_num chain) {
    const int cpus = schedule->rules.cpus;
    vr_num work = vr_mul(cpus - 1, chain);
    for (int earlier = 0; earlier < slot; earlier++)
        work = vr_add(work, duration(&schedule->slots[earlier]));
    return vr_le(vr_mul(cpus, schedule->slots[slot].start), work);
}

static bool waits_only_for_jobs(const vr_schedule *schedule) {
    return !schedule->rules.block && !schedule->rules.arrival;
}

/* The work in the first slots is that of the jobs started by then, in whatever order. */
void vr_add_slot_lemmas(const vr_schedule *schedule) {
    if (!vr_enabled(VR_LEMMAS) || schedule->rules.stages == 1 || schedule->rules.speed)
        return;
    vr_num by_slot = vr_num_of(0);
    vr_num by_job = vr_num_of(0);
    for (int k = 0; k < schedule->filled; k++)
        by_slot = vr_add(by_slot, schedule->slots[k].length);
    for (int job = 0; job < schedule->job_count; job++)
        by_job = vr_add(by_job, vr_ite(schedule->jobs[job].started, schedule->jobs[job].length, 0));
    vr_state_lemma(VR_LEMMA, sums_of_work, vr_le(by_slot, by_job));
    vr_state_lemma(VR_LEMMA, sums_of_work, vr_ge(by_slot, by_job));
}

/* No CPU does any work before it has paid to start some job. */
static vr_num least_first_cost(const vr_schedule *schedule) {
    vr_num least = vr_switch_cost_of(schedule, VR_NONE, 0);
    for (int job = 1; job < schedule->job_count; job++)
        least = vr_min(least, vr_switch_cost_of(schedule, VR_NONE, job));
    return least;
}

/* The work fits on the CPUs between that time and the end. */
static void bound_total_work(const vr_schedule *plan, vr_num opening) {
    const vr_num capacity = vr_mul(plan->rules.cpus, vr_makespan(plan));
    vr_num work = vr_mul(plan->rules.cpus, opening);
    vr_num busy = vr_num_of(0);
    for (int k = 0; k < plan->filled; k++) {
        const vr_slot *slot = &plan->slots[k];
        vr_state_lemma(VR_HINT, sums_of_work, vr_ge(vr_add(slot->start, slot->cost), opening));
        work = vr_add(work, slot->length);
        busy = vr_add(busy, duration(slot));
    }
    vr_state_lemma(VR_HINT, sums_of_work, vr_le(work, capacity));
    vr_state_lemma(VR_HINT, sums_of_work, vr_le(busy, capacity));
}

/* Together the CPUs get through no more length than their speeds allow. */
static void bound_by_speeds(const vr_schedule *plan) {
    vr_num capacity = vr_num_of(0);
    vr_num work = vr_num_of(0);
    for (int cpu = 0; cpu < plan->rules.cpus; cpu++)
        capacity = vr_add(capacity, vr_cpu_speed(&plan->rules, plan->state, cpu));
    for (int job = 0; job < plan->job_count; job++)
        work = vr_add(work, plan->jobs[job].length);
    vr_state_lemma(VR_HINT, sums_of_work, vr_le(work, vr_mul(capacity, vr_makespan(plan))));
}

/* The bound for whichever job ends last. Without it the solver may lose itself in plans before it
 * asks which job that is. */
static void bound_makespan(const vr_schedule *greedy, const vr_schedule *plan, vr_num opening,
                           const vr_num *switching) {
    vr_num work = vr_num_of(0);
    vr_num dearest = vr_num_of(0);
    for (int k = 0; k < greedy->filled; k++) {
        work = vr_add(work, duration(&greedy->slots[k]));
        dearest = vr_max(dearest, vr_add(switching[k], greedy->slots[k].cost));
    }
    const int cpus = greedy->rules.cpus;
    const vr_num chain = vr_add(vr_sub(vr_makespan(plan), opening), dearest);
    vr_state_lemma(VR_HINT, graham,
                   vr_le(vr_mul(cpus, vr_makespan(greedy)), vr_add(work, vr_mul(cpus - 1, chain))));
}

/* The plan too has to run a job's chains first, which bounds their lengths in Graham's bound. */
static void bound_by_plan(const vr_schedule *greedy, const vr_schedule *plan, vr_num opening) {
    const vr_num *switching = dearest_chains(greedy);
    bound_makespan(greedy, plan, opening, switching);
    for (int k = 0; k < greedy->filled; k++)
        for (int job = 0; job < plan->job_count; job++)
            vr_when (vr_eq(greedy->slots[k].job, job)) {
                const vr_num lengths =
                    vr_sub(vr_add(plan->slots[job].start, plan->slots[job].cost), opening);
                vr_state_lemma(VR_LEMMA, graham,
                               grahams_bound(greedy, k, vr_add(lengths, switching[k])));
            }
}

/* A job starts no sooner than those before it on its CPU can run. */
static void bound_each_start(const vr_schedule *plan, const vr_bool *follows) {
    const int count = plan->job_count;
    for (int job = 0; job < count; job++) {
        vr_num earlier = vr_num_of(0);
        for (int other = 0; other < count; other++)
            earlier =
                vr_add(earlier, vr_ite(follows[other * count + job], plan->slots[other].length, 0));
        vr_state_lemma(VR_LEMMA, sums_of_work, vr_ge(plan->slots[job].start, earlier));
    }
}

/* Smith (1956): of two tasks on one CPU, the later to leave it has waited for all of the other's
 * work. So no order has a smaller sum of ends than shortest first, whatever the blocks. */
static void bound_sum_of_ends(const vr_schedule *plan) {
    const int stages = plan->rules.stages;
    vr_num *work = vr_scratch((size_t)plan->rules.tasks, sizeof *work);
    for (int job = 0; job < plan->job_count; job++)
        work[job / stages] = vr_add(work[job / stages], plan->slots[job].length);
    vr_num ends = vr_num_of(0);
    vr_num least = vr_num_of(0);
    for (int task = 0; task < plan->rules.tasks; task++) {
        ends = vr_add(ends, plan->slots[(task + 1) * stages - 1].end);
        least = vr_add(least, work[task]);
        for (int other = 0; other < task; other++)
            least = vr_add(least, vr_min(work[task], work[other]));
    }
    vr_state_lemma(VR_LEMMA, smith, vr_ge(ends, least));
}

static void order_transitively(int count, const vr_bool *follows) {
    for (int a = 0; a < count; a++)
        for (int b = 0; b < count; b++)
            for (int c = 0; c < count; c++)
                if (a != c)
                    vr_state_lemma(
                        VR_LEMMA, transitivity,
                        vr_implies(vr_and(follows[a * count + b], follows[b * count + c]),
                                   follows[a * count + c]));
}

static bool same_lengths(const vr_schedule *a, const vr_schedule *b) {
    bool same = a->job_count == b->job_count && a->rules.graph == b->rules.graph &&
                a->rules.stages == b->rules.stages && !a->rules.speed && !b->rules.speed;
    for (int job = 0; same && job < a->job_count; job++)
        same = a->jobs[job].length.term == b->jobs[job].length.term;
    return same;
}

void vr_add_plan_lemmas(const vr_schedule *plan, const vr_bool *follows) {
    if (!vr_enabled(VR_LEMMAS))
        return;
    const vr_num opening = least_first_cost(plan);
    if (plan->rules.cpus > 1 || plan->rules.cost == VR_MAKESPAN)
        bound_total_work(plan, opening);
    if (plan->rules.speed)
        bound_by_speeds(plan);
    if (!follows)
        return;
    const vr_schedule *greedy = vr_current->engine->heuristic;
    if (greedy && waits_only_for_jobs(greedy) && same_lengths(greedy, plan))
        bound_by_plan(greedy, plan, opening);
    if (plan->rules.cpus == 1) {
        bound_each_start(plan, follows);
        if (vr_cost_is_mean(plan->rules.cost))
            bound_sum_of_ends(plan);
        order_transitively(plan->job_count, follows);
    }
}
