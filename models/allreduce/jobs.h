/* detail=jobs. A job computes, then sends its whole transfer at the pace of its slowest link, and
 * repeats. A step ends at the latest when some job changes phase. */
#ifndef ALLREDUCE_JOBS_H
#define ALLREDUCE_JOBS_H

#include "state.h"

static const job *job_at(const vr_state *s, int link, int end) {
    return &s->job[s->net.link[link].ring[end]];
}

static vr_bool both_send(const vr_state *s, int link) {
    return vr_and(job_at(s, link, 0)->sending, job_at(s, link, 1)->sending);
}

/* A run begins at a moment when every job is computing. */
static void start_jobs(vr_state *s) {
    merge_parallel_links(&s->net);
    s->job = vr_array(job, s->net.rings);
    s->meeting = vr_array(meeting, s->net.links);
    for (int ring = 0; ring < s->net.rings; ring++)
        vr_set(s->job[ring].left, vr_choose(vr_name("offset[ring]", ring), 0, s->compute[ring]));
    for (int l = 0; l < s->net.links; l++) {
        vr_set(s->meeting[l].counts, true);
        vr_set(s->meeting[l].shrank, true);
    }
}

/* Of two jobs that begin together, either may count as the earlier. */
static void note_earlier(vr_state *s, int link) {
    const vr_bool first = job_at(s, link, 0)->sending;
    const vr_bool second = job_at(s, link, 1)->sending;
    vr_when (vr_not(vr_or(first, second)))
        vr_set(s->meeting[link].first_is_earlier, vr_choose_bool(vr_name("tie[link]", link), 0.5));
    vr_otherwise vr_when (vr_not(vr_and(first, second)))
        vr_set(s->meeting[link].first_is_earlier, first);
}

static vr_num share_at(const meeting *m, int end) {
    const vr_bool is_earlier = vr_iff(m->first_is_earlier, end == 0);
    return vr_ite(is_earlier, m->share, vr_sub(1, m->share));
}

/* A job gets the least of its shares. Then, ring by ring, it takes what its neighbours leave. */
static void set_rates(vr_state *s) {
    for (int ring = 0; ring < s->net.rings; ring++)
        vr_set(s->job[ring].rate, 1);
    for (int l = 0; l < s->net.links; l++) {
        vr_when (both_send(s, l)) {
            for (int end = 0; end < 2; end++) {
                job *j = &s->job[s->net.link[l].ring[end]];
                vr_set(j->rate, vr_min(j->rate, share_at(&s->meeting[l], end)));
            }
        }
        note_earlier(s, l);
    }
    for (int ring = 0; ring < s->net.rings && s->net.links > 1; ring++) {
        vr_num spare = vr_as_num(1);
        for (int l = 0; l < s->net.links; l++)
            for (int end = 0; end < 2; end++)
                if (s->net.link[l].ring[end] == ring) {
                    vr_when (both_send(s, l))
                        vr_set(spare, vr_min(spare, vr_sub(1, job_at(s, l, 1 - end)->rate)));
                }
        vr_set(s->job[ring].rate, spare);
    }
}

static vr_bool is_moving(const job *j) {
    return vr_gt(j->rate, 0);
}

static vr_num time_left(const job *j) {
    return vr_div(j->left, vr_ite(is_moving(j), j->rate, 1));
}

static vr_bool jobs_stopped(const vr_state *s) {
    return s->batches > 0 ? vr_ge(s->meeting[0].batches, s->batches) : vr_as_bool(false);
}

/* The verifier may end a step early, so that shares can change at any moment. */
static vr_num next_job_event(const vr_state *s) {
    vr_num next = period_of(s, 0);
    for (int ring = 0; ring < s->net.rings; ring++) {
        const job *j = &s->job[ring];
        vr_set(next, vr_min(next, vr_ite(is_moving(j), time_left(j), period_of(s, 0))));
    }
    vr_set(next, vr_ite(jobs_stopped(s), 0, vr_max(next, 0)));
    return vr_choose_near(vr_name("elapsed"), 0, next, next, 1.0);
}

/* Whether a third job competes with either of the two on this link. */
static vr_bool is_disturbed(const vr_state *s, int link) {
    vr_bool disturbed = vr_as_bool(false);
    for (int l = 0; l < s->net.links; l++)
        if (l != link && links_touch(&s->net, l, link))
            vr_set(disturbed, vr_or(disturbed, both_send(s, l)));
    return disturbed;
}

static vr_bool phase_ends(const job *j, vr_num elapsed) {
    return vr_and(is_moving(j), vr_le(time_left(j), elapsed));
}

static void close_batch(meeting *m) {
    vr_when (vr_le(m->batches, 0))
        vr_set(m->opening, m->overlap);
    vr_increase(m->batches, 1);
    vr_increase(m->total, m->overlap);
    vr_set(m->previous, m->overlap);
    vr_set(m->overlap, 0);
    vr_set(m->comparable, m->counts);
    vr_set(m->counts, true);
}

static void update_meeting(vr_state *s, int link, vr_num elapsed) {
    meeting *m = &s->meeting[link];
    vr_when (both_send(s, link))
        vr_increase(m->overlap, elapsed);
    if (vr_assuming("undisturbed")) {
        vr_when (is_disturbed(s, link)) {
            vr_set(m->counts, false);
            vr_set(m->comparable, false);
        }
    }
    vr_set(m->shrank,
           vr_or(vr_not(m->comparable), vr_le(m->overlap, 0), vr_lt(m->overlap, m->previous)));
    const job *first = job_at(s, link, 0);
    vr_when (vr_and(first->sending, phase_ends(first, elapsed)))
        close_batch(m);
}

static void update_jobs(vr_state *s, vr_num elapsed) {
    for (int l = 0; l < s->net.links; l++)
        update_meeting(s, l, elapsed);
    for (int ring = 0; ring < s->net.rings; ring++) {
        job *j = &s->job[ring];
        vr_when (phase_ends(j, elapsed)) {
            vr_set(j->left, vr_ite(j->sending, s->compute[ring], transfer_of(s, ring)));
            vr_set(j->sending, vr_not(j->sending));
        }
        vr_otherwise vr_decrease(j->left, vr_mul(j->rate, elapsed));
    }
}

static void show_jobs(const vr_state *s) {
    vr_show(vr_name("batch"), s->meeting[0].batches);
    for (int ring = 0; ring < s->net.rings; ring++)
        vr_show(vr_name("phase[ring]", ring), vr_count(s->job[ring].sending));
    for (int l = 0; l < s->net.links; l++) {
        const meeting *m = &s->meeting[l];
        vr_show(vr_name("overlap[link]", l), m->previous);
        vr_show(vr_name("so-far[link]", l),
                vr_ite(job_at(s, l, 0)->sending, m->overlap, m->previous));
    }
}

static void measure_jobs(const vr_state *s) {
    vr_num opening = vr_as_num(0);
    vr_num last = vr_as_num(0);
    vr_num total = vr_as_num(0);
    for (int l = 0; l < s->net.links; l++) {
        vr_increase(opening, s->meeting[l].opening);
        vr_increase(last, s->meeting[l].previous);
        vr_increase(total, s->meeting[l].total);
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
