/* Conservative backfilling: each waiting job in turn reserves the earliest time that delays none
 * before it. The reservations are made afresh at every step, in the state's `profile`. */
#ifndef BATCH_CONSERVATIVE_H
#define BATCH_CONSERVATIVE_H

#include "system.h"

/* Returns the number of stretches. */
static int plan_running_jobs(vr_state *s) {
    stretch *profile = s->profile;
    int last = 0;
    profile[0] = (stretch){vr_now(s->schedule), vr_free_cpus(s->schedule)};
    vr_each_running (job, s->schedule) {
        const double end = vr_expected_end(s->schedule, job);
        if (end > profile[last].from) {
            profile[last + 1] = (stretch){end, profile[last].free};
            last++;
        }
        profile[last].free += s->width[job];
    }
    return last + 1;
}

/* Returns the stretch at which the job's reservation begins. */
static int reserve(stretch *profile, int *count, int width, double requested) {
    int first = 0;
    int after = 0;
    for (; after < *count &&
           (after == first || profile[after].from < profile[first].from + requested);
         after++)
        if (profile[after].free < width)
            first = after + 1;
    if (requested == 0)
        return first;
    const double end = profile[first].from + requested;
    if (after == *count || profile[after].from > end) {
        for (int i = (*count)++; i > after; i--)
            profile[i] = profile[i - 1];
        profile[after] = (stretch){end, profile[after - 1].free};
    }
    for (int i = first; i < after; i++)
        profile[i].free -= width;
    return first;
}

/* A job that overruns its request still holds CPUs that the profile counts as free. */
static void conservative(vr_state *s) {
    int count = plan_running_jobs(s);
    vr_each_waiting (job, s->schedule) {
        if (vr_free_cpus(s->schedule) == 0)
            break;
        const int first = reserve(s->profile, &count, s->width[job], s->requested[job]);
        if (first == 0 && s->width[job] <= vr_free_cpus(s->schedule))
            vr_launch(s->schedule, job);
    }
}

#endif
