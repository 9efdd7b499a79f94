/* Work stealing: an idle CPU serves its own queue, and otherwise steals the oldest task. */
#include "system.h"

enum { FIFO, LIFO, GREEDY };

static void serve_or_steal(vr_state *s, vr_order own_order) {
    const int cpu = idle_cpu_preferring_local_work(s);
    if (vr_has_work(s->schedule, cpu))
        vr_start(s->schedule, vr_next_job(s->schedule, cpu, own_order), cpu);
    else
        vr_start(s->schedule, vr_next_job(s->schedule, VR_ANY_QUEUE, VR_OLDEST), cpu);
}

/* Any idle CPU takes any ready task, which covers every work-conserving scheduler. */
static void take_anything(vr_state *s) {
    const int cpu = vr_idle_cpu(s->schedule);
    vr_start(s->schedule, vr_next_job(s->schedule, VR_ANY_QUEUE, VR_WHICHEVER), cpu);
}

static void dispatch(vr_state *s) {
    if (s->policy == GREEDY)
        take_anything(s);
    else
        serve_or_steal(s, s->policy == FIFO ? VR_OLDEST : VR_NEWEST);
}

static const vr_param params[] = {WORK_STEALING_PARAMS("fifo|lifo|greedy", "fifo"), {0}};

VR_MODEL(.name = "work-stealing",
         .summary = "Work stealing on a task graph, with a cost for switching threads",
         .params = params, .algorithm = dispatch, WORK_STEALING_SYSTEM);
