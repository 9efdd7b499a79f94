/* Batch scheduling of jobs that hold several CPUs: first come first served, and backfilling. */
#include "system.h"

#include "conservative.h"

enum { FCFS, EASY, GREEDY, CONSERVATIVE };

/* Starts jobs from the head of the queue, and returns the width of the first that does not fit, or
 * 0 if all did. */
static int start_in_order(vr_state *s) {
    vr_each_waiting (job, s->schedule) {
        if (s->width[job] > vr_free_cpus(s->schedule))
            return s->width[job];
        vr_launch(s->schedule, job);
    }
    return 0;
}

static void start_any_that_fit(vr_state *s) {
    vr_each_fitting (job, s->schedule) {
        vr_launch(s->schedule, job);
    }
}

/* The head is promised the `shadow` time, at which it will leave `extra` CPUs free. */
static void easy(vr_state *s) {
    const int needed = start_in_order(s);
    if (needed == 0)
        return;
    double shadow = 0;
    int extra = vr_free_cpus(s->schedule) - needed;
    vr_each_running (job, s->schedule) {
        if (extra >= 0 && vr_expected_end(s->schedule, job) > shadow)
            break;
        shadow = vr_expected_end(s->schedule, job);
        extra += s->width[job];
    }
    vr_each_backfill (job, s->schedule, shadow, extra) {
        vr_launch(s->schedule, job);
        if (vr_now(s->schedule) + s->requested[job] > shadow)
            extra -= s->width[job];
    }
}

static void dispatch(vr_state *s) {
    if (s->policy == FCFS)
        start_in_order(s);
    else if (s->policy == EASY)
        easy(s);
    else if (s->policy == GREEDY)
        start_any_that_fit(s);
    else
        conservative(s);
}

static const vr_param params[] = {BATCH_PARAMS("fcfs|easy|greedy|conservative", "easy"), {0}};

VR_MODEL(.name = "batch", .summary = "Jobs that hold several CPUs: FCFS and backfilling",
         .params = params, .algorithm = dispatch, BATCH_SYSTEM);
