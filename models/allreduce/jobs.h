/* detail=jobs. A job computes, then sends its whole transfer at the pace of its slowest link, and
 * repeats. A step ends at the latest when some job changes phase. */
#ifndef ALLREDUCE_JOBS_H
#define ALLREDUCE_JOBS_H

#include "state.h"

static const job *job_at(const vr_state *s, int link, int end) {
    return &s->job[s->net.link[link].ring[end]];
}

static bool both_send(const vr_state *s, int link) {
    return job_at(s, link, 0)->sending && job_at(s, link, 1)->sending;
}

/* A run begins at a moment when every job is computing. */
static void start_jobs(vr_state *s) {
    merge_parallel_links(&s->net);
    s->job = vr_array(job, s->net.rings);
    s->meeting = vr_array(meeting, s->net.links);
    for (int ring = 0; ring < s->net.rings; ring++)
        s->job[ring].left = vr_choose(vr_name("offset[ring]", ring), 0, s->compute[ring]);
    for (int l = 0; l < s->net.links; l++)
        s->meeting[l] = (meeting){.counts = true, .shrank = true};
}

/* Of two jobs that begin together, either may count as the earlier. */
static void note_earlier(vr_state *s, int link) {
    const bool first = job_at(s, link, 0)->sending;
    const bool second = job_at(s, link, 1)->sending;
    if (!first && !second)
        s->meeting[link].first_is_earlier = vr_choose_bool(vr_name("tie[link]", link), 0.5);
    else if (first != second)
        s->meeting[link].first_is_earlier = first;
}

static double share_at(const meeting *m, int end) {
    const bool is_earlier = m->first_is_earlier == (end == 0);
    return is_earlier ? m->share : 1 - m->share;
}

/* A job gets the least of its shares. Then, ring by ring, it takes what its neighbours leave. */
static void set_rates(vr_state *s) {
    for (int ring = 0; ring < s->net.rings; ring++)
        s->job[ring].rate = 1;
    for (int l = 0; l < s->net.links; l++) {
        if (both_send(s, l)) {
            for (int end = 0; end < 2; end++) {
                job *j = &s->job[s->net.link[l].ring[end]];
                j->rate = fmin(j->rate, share_at(&s->meeting[l], end));
            }
        }
        note_earlier(s, l);
    }
    for (int ring = 0; ring < s->net.rings && s->net.links > 1; ring++) {
        double spare = 1;
        for (int l = 0; l < s->net.links; l++)
            for (int end = 0; end < 2; end++)
                if (s->net.link[l].ring[end] == ring && both_send(s, l))
                    spare = fmin(spare, 1 - job_at(s, l, 1 - end)->rate);
        s->job[ring].rate = spare;
    }
}

static bool is_moving(const job *j) {
    return j->rate > 0;
}

static double time_left(const job *j) {
    return j->left / (is_moving(j) ? j->rate : 1);
}

static bool jobs_stopped(const vr_state *s) {
    return s->batches > 0 && s->meeting[0].batches >= s->batches;
}

/* The verifier may end a step early, so that shares can change at any moment. */
static double next_job_event(const vr_state *s) {
    double next = period_of(s, 0);
    for (int ring = 0; ring < s->net.rings; ring++) {
        const job *j = &s->job[ring];
        next = fmin(next, is_moving(j) ? time_left(j) : period_of(s, 0));
    }
    next = jobs_stopped(s) ? 0 : fmax(next, 0);
    return vr_choose_near(vr_name("elapsed"), 0, next, next, 1.0);
}

/* Whether a third job competes with either of the two on this link. */
static bool is_disturbed(const vr_state *s, int link) {
    for (int l = 0; l < s->net.links; l++)
        if (l != link && links_touch(&s->net, l, link) && both_send(s, l))
            return true;
    return false;
}

static bool phase_ends(const job *j, double elapsed) {
    return is_moving(j) && time_left(j) <= elapsed;
}

static void close_batch(meeting *m) {
    if (m->batches <= 0)
        m->opening = m->overlap;
    m->batches++;
    m->total += m->overlap;
    m->previous = m->overlap;
    m->overlap = 0;
    m->comparable = m->counts;
    m->counts = true;
}

static void update_meeting(vr_state *s, int link, double elapsed) {
    meeting *m = &s->meeting[link];
    if (both_send(s, link))
        m->overlap += elapsed;
    if (vr_assuming("undisturbed") && is_disturbed(s, link))
        m->counts = m->comparable = false;
    m->shrank = !m->comparable || m->overlap <= 0 || m->overlap < m->previous;
    const job *first = job_at(s, link, 0);
    if (first->sending && phase_ends(first, elapsed))
        close_batch(m);
}

static void update_jobs(vr_state *s, double elapsed) {
    for (int l = 0; l < s->net.links; l++)
        update_meeting(s, l, elapsed);
    for (int ring = 0; ring < s->net.rings; ring++) {
        job *j = &s->job[ring];
        if (phase_ends(j, elapsed)) {
            j->left = j->sending ? s->compute[ring] : transfer_of(s, ring);
            j->sending = !j->sending;
        } else {
            j->left -= j->rate * elapsed;
        }
    }
}

static void show_jobs(const vr_state *s) {
    vr_show(vr_name("batch"), s->meeting[0].batches);
    for (int ring = 0; ring < s->net.rings; ring++)
        vr_show(vr_name("phase[ring]", ring), s->job[ring].sending ? 1 : 0);
    for (int l = 0; l < s->net.links; l++) {
        const meeting *m = &s->meeting[l];
        vr_show(vr_name("overlap[link]", l), m->previous);
        vr_show(vr_name("so-far[link]", l), job_at(s, l, 0)->sending ? m->overlap : m->previous);
    }
}

static void measure_jobs(const vr_state *s) {
    double opening = 0;
    double last = 0;
    double total = 0;
    for (int l = 0; l < s->net.links; l++) {
        opening += s->meeting[l].opening;
        last += s->meeting[l].previous;
        total += s->meeting[l].total;
    }
    vr_metric("batches", s->meeting[0].batches);
    vr_metric("first-overlap", opening);
    vr_metric("last-overlap", last);
    vr_metric("total-overlap", total);
}

static void carry_jobs(vr_state *s) {
    for (int ring = 0; ring < s->net.rings; ring++) {
        vr_carry(vr_name("sending[ring]", ring), s->job[ring].sending);
        vr_carry(vr_name("left[ring]", ring), s->job[ring].left);
        vr_carry(vr_name("rate[ring]", ring), s->job[ring].rate);
    }
    for (int l = 0; l < s->net.links; l++) {
        meeting *m = &s->meeting[l];
        vr_carry(vr_name("first-is-earlier[link]", l), m->first_is_earlier);
        vr_carry(vr_name("share[link]", l), m->share);
        vr_carry(vr_name("so-far[link]", l), m->overlap);
        vr_carry(vr_name("overlap[link]", l), m->previous);
        vr_carry(vr_name("counts[link]", l), m->counts);
        vr_carry(vr_name("comparable[link]", l), m->comparable);
        vr_carry(vr_name("shrank[link]", l), m->shrank);
        vr_carry(vr_name("opening[link]", l), m->opening);
        vr_carry(vr_name("total[link]", l), m->total);
        vr_carry(vr_name("batches[link]", l), m->batches);
    }
}

#endif
