/* Theorems about schedules. They rule out nothing, but each sums over a whole schedule, which the
 * solver could otherwise discover only case by case. */
#include "verify/lift/schedule.h"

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

/* Graham (1966): until a job starts, either every CPU is busy or a chain that leads to it is
 * running. So cpus * start <= earlier work + (cpus - 1) * the longest such chain. */
void vr_add_greedy_lemmas(const vr_schedule *schedule) {
    const vr_jobs *rules = &schedule->rules;
    if (rules->block || rules->arrival || !vr_enabled(VR_LEMMAS))
        return;
    vr_num *chain_through = vr_scratch((size_t)schedule->filled, sizeof *chain_through);
    vr_num work = vr_num_of(0);
    for (int k = 0; k < schedule->filled; k++) {
        const vr_slot *slot = &schedule->slots[k];
        vr_num chain = vr_num_of(0);
        for (int earlier = 0; earlier < k; earlier++)
            chain = vr_max(chain,
                           vr_ite(slot_depends(schedule, earlier, k), chain_through[earlier], 0));
        vr_state_that(VR_LEMMA, vr_le(vr_mul(rules->cpus, slot->start),
                                      vr_add(work, vr_mul(rules->cpus - 1, chain))));
        chain_through[k] = vr_add(chain, duration(slot));
        work = vr_add(work, duration(slot));
    }
}

/* The work fits on the CPUs before the end. */
void vr_add_plan_lemmas(const vr_schedule *schedule) {
    vr_num work = vr_num_of(0);
    for (int k = 0; k < schedule->filled; k++)
        work = vr_add(work, duration(&schedule->slots[k]));
    vr_state_that(VR_HINT, vr_le(work, vr_mul(schedule->rules.cpus, vr_makespan(schedule))));
}
