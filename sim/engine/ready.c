/* The ready jobs of a concrete schedule, and the orders in which a policy can take them. */
#include "sim/engine/schedule.h"

/* A ready job is on two lists: that of all ready jobs, and its queue's. */
static inline vr_links *links_of(const vr_schedule *schedule, const vr_list *list, int job) {
    return list == &schedule->ready ? &schedule->jobs[job].links : &schedule->queue_links[job];
}

static inline void append(const vr_schedule *schedule, vr_list *list, int job) {
    *links_of(schedule, list, job) = (vr_links){list->newest, VR_NONE};
    *(list->newest == VR_NONE ? &list->oldest : &links_of(schedule, list, list->newest)->newer) =
        job;
    list->newest = job;
}

static inline void unlink_job(const vr_schedule *schedule, vr_list *list, int job) {
    const vr_links own = *links_of(schedule, list, job);
    *(own.older == VR_NONE ? &list->oldest : &links_of(schedule, list, own.older)->newer) =
        own.newer;
    *(own.newer == VR_NONE ? &list->newest : &links_of(schedule, list, own.newer)->older) =
        own.older;
}

static vr_num rank_of(const vr_schedule *schedule, int job) {
    return schedule->rules.rank(schedule->state, job);
}

static void push_by_rank(vr_schedule *schedule, int job) {
    const uint32_t tie = vr_draw_below(vr_quiet_stream(), UINT32_MAX);
    vr_heap_push(&schedule->by_rank, (vr_heap_item){rank_of(schedule, job), tie, job});
}

void vr_ready_add(vr_schedule *schedule, int job) {
    vr_job *added = &schedule->jobs[job];
    added->phase = VR_JOB_READY;
    schedule->ready_count++;
    append(schedule, &schedule->ready, job);
    if (schedule->rules.queue) {
        const long queue = schedule->rules.queue(schedule->state, job, vr_int_of(added->cpu)).raw;
        if (queue < 0 || queue >= schedule->rules.cpus)
            vr_fault(NULL, VR_NO_SUCH_QUEUE);
        added->cpu = (int16_t)queue;
        append(schedule, &schedule->cpus[queue].queue, job);
    }
    if (schedule->by_rank.items)
        push_by_rank(schedule, job);
    if (schedule->pool)
        schedule->pool[schedule->pool_size++] = job;
}

void vr_ready_remove(vr_schedule *schedule, int job) {
    schedule->ready_count--;
    unlink_job(schedule, &schedule->ready, job);
    if (schedule->rules.queue)
        unlink_job(schedule, &schedule->cpus[schedule->jobs[job].cpu].queue, job);
}

vr_bool vr_is_ready(const vr_schedule *schedule, int job) {
    vr_require_kind(schedule, VR_LIST, "vr_is_ready", NULL);
    const int checked = vr_checked_index(vr_int_of(job), schedule->job_count, NULL);
    return vr_bool_of(schedule->jobs[checked].phase == VR_JOB_READY);
}

static const vr_list *queue_of(const vr_schedule *schedule, vr_int cpu, const char *where) {
    if (!schedule->rules.queue)
        vr_fault(where, VR_NO_QUEUES);
    return &schedule->cpus[vr_checked_index(cpu, schedule->rules.cpus, where)].queue;
}

vr_bool vr_queue_has_work(const vr_schedule *schedule, vr_int cpu, const char *where) {
    vr_require_kind(schedule, VR_LIST, "vr_has_work", where);
    return vr_bool_of(queue_of(schedule, cpu, where)->oldest != VR_NONE);
}

static int least_of_all(vr_schedule *schedule) {
    vr_heap *heap = &schedule->by_rank;
    if (!heap->items) {
        heap->items = vr_scratch((size_t)schedule->job_count, sizeof *heap->items);
        for (int job = schedule->ready.oldest; job != VR_NONE;
             job = schedule->jobs[job].links.newer)
            push_by_rank(schedule, job);
    }
    while (schedule->jobs[heap->items[0].job].phase != VR_JOB_READY)
        vr_heap_pop(heap);
    for (size_t child = 1; child <= 2 && child < heap->count; child++)
        vr_note_draw(vr_eq(heap->items[child].key, heap->items[0].key).raw);
    return heap->items[0].job;
}

static int any_of_all(vr_schedule *schedule) {
    if (!schedule->pool) {
        schedule->pool = vr_scratch((size_t)schedule->job_count, sizeof *schedule->pool);
        for (int job = schedule->ready.oldest; job != VR_NONE;
             job = schedule->jobs[job].links.newer)
            schedule->pool[schedule->pool_size++] = job;
    }
    vr_note_draw(schedule->ready_count > 1);
    for (;;) {
        int *drawn = &schedule->pool[vr_draw_below(vr_quiet_stream(), schedule->pool_size)];
        if (schedule->jobs[*drawn].phase == VR_JOB_READY)
            return *drawn;
        *drawn = schedule->pool[--schedule->pool_size];
    }
}

/* Jobs with the same key tie. */
static vr_num key_of(const vr_schedule *schedule, int job, vr_order order) {
    if (order == VR_WHICHEVER)
        return vr_num_of(0);
    return order == VR_LEAST_RANK ? rank_of(schedule, job) : schedule->jobs[job].time;
}

static int least_in_queue(const vr_schedule *schedule, const vr_list *queue, vr_order order) {
    vr_pick pick = {.chosen = VR_NONE, .wanted = VR_NONE};
    for (int job = queue->oldest; job != VR_NONE; job = schedule->queue_links[job].newer)
        vr_offer(&pick, job, true, key_of(schedule, job, order));
    return (int)pick.chosen;
}

/* Jobs that became ready together were put in a random order, which matters if this is one. */
static int first_by_age(const vr_schedule *schedule, const vr_list *list, vr_order order) {
    const vr_job *jobs = schedule->jobs;
    const int job = order == VR_OLDEST ? list->oldest : list->newest;
    const vr_links *links = links_of(schedule, list, job);
    const int next = order == VR_OLDEST ? links->newer : links->older;
    vr_note_draw(next != VR_NONE && vr_eq(jobs[next].time, jobs[job].time).raw);
    return job;
}

static int first_in_order(vr_schedule *schedule, const vr_list *list, vr_order order) {
    if (order == VR_OLDEST || order == VR_NEWEST)
        return first_by_age(schedule, list, order);
    if (list != &schedule->ready)
        return least_in_queue(schedule, list, order);
    return order == VR_LEAST_RANK ? least_of_all(schedule) : any_of_all(schedule);
}

static bool ties_with(const vr_schedule *schedule, long wanted, int first, long queue,
                      vr_order order) {
    if (wanted < 0 || wanted >= schedule->job_count)
        return false;
    const vr_job *job = &schedule->jobs[wanted];
    return job->phase == VR_JOB_READY && (queue == VR_ANY_QUEUE || job->cpu == queue) &&
           vr_eq(key_of(schedule, (int)wanted, order), key_of(schedule, first, order)).raw;
}

vr_int vr_queue_next_job(vr_schedule *schedule, vr_int queue, vr_order order, const char *where) {
    vr_require_kind(schedule, VR_LIST, "vr_next_job", where);
    const vr_list *list =
        queue.raw == VR_ANY_QUEUE ? &schedule->ready : queue_of(schedule, queue, where);
    if (list->oldest == VR_NONE)
        vr_fault(where, VR_EMPTY_QUEUE);
    if (order == VR_LEAST_RANK && !schedule->rules.rank)
        vr_fault(where, VR_NO_RANK);
    const int first = first_in_order(schedule, list, order);
    if (!vr_current->engine->follows)
        return vr_int_of(first);
    const vr_key key = {"job", {VR_NONE, VR_NONE, VR_NONE}, false, where};
    const long wanted = vr_given_candidate(&key);
    if (ties_with(schedule, wanted, first, queue.raw, order))
        return vr_chosen_candidate(&key, wanted);
    const vr_place place = vr_place_of(VR_CHOICE, &key);
    vr_given_is_illegal(&place, "is not a job that the policy could take");
    return vr_chosen_candidate(&key, first);
}
