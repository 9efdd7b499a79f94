/* Shortest remaining processing time first, without preemption, for tasks that block. */
#include "system.h"

enum { SRPT, FIFO };

static void dispatch(vr_state *s) {
    const vr_order order = s->policy == SRPT ? VR_LEAST_RANK : VR_OLDEST;
    vr_start(s->schedule, vr_next_job(s->schedule, VR_ANY_QUEUE, order), 0);
}

static const vr_param params[] = {SRPT_PARAMS("srpt|fifo", "srpt"), {0}};

VR_MODEL(.name = "srpt", .summary = "Non-preemptive SRPT on one processor, with tasks that block",
         .params = params, .algorithm = dispatch, SRPT_SYSTEM);
