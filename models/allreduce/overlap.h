/* Does the overlap on a link shrink from batch to batch?
 *
 * While two jobs overlap for a time t, the later one sends at most (1 - share) t. With equal
 * periods that is just what the earlier one has left when they next meet, and it sends that at a
 * rate of `share` or more. The lemma below says so for each pair of phases, which makes it
 * inductive. It is proved along with the claim. */
#ifndef ALLREDUCE_OVERLAP_H
#define ALLREDUCE_OVERLAP_H

#include "jobs.h"

/* The most that the later job sends in that much overlap. */
static vr_num later_part(const vr_state *s, vr_num overlap) {
    return vr_mul(vr_sub(1, s->share), overlap);
}

/* Whether the earlier job may have this much to send in this batch's overlap. */
static vr_bool allowed(const vr_state *s, const meeting *m, vr_num data) {
    return vr_implies(m->comparable, vr_le(data, later_part(s, m->previous)));
}

static vr_bool while_both_compute(const vr_state *s, const meeting *m, int ring, int other) {
    const vr_num gap = vr_sub(s->job[other].left, s->job[ring].left);
    return vr_implies(vr_ge(gap, 0), allowed(s, m, vr_sub(transfer_of(s, ring), gap)));
}

/* The computing job may begin within this transfer, or else be the earlier at the sender's next. */
static vr_bool while_one_sends(const vr_state *s, const meeting *m, int sender, int other,
                               bool sender_closes_batch) {
    const vr_num within = vr_sub(s->job[sender].left, s->job[other].left);
    const vr_num gap = vr_add(within, s->compute[sender]);
    const vr_num next = vr_sub(transfer_of(s, other), gap);
    const vr_bool next_is_small =
        sender_closes_batch ? vr_and(vr_gt(gap, 0), vr_le(next, later_part(s, m->overlap)))
                            : vr_and(vr_implies(m->comparable, vr_gt(gap, 0)), allowed(s, m, next));
    return vr_and(allowed(s, m, within), vr_implies(vr_gt(within, 0), vr_le(m->overlap, 0)),
                  next_is_small);
}

static vr_bool while_both_send(const vr_state *s, const meeting *m, int earlier, int later) {
    const vr_num earlier_left = s->job[earlier].left;
    const vr_num earlier_sent = vr_sub(transfer_of(s, earlier), earlier_left);
    const vr_num later_sent = vr_sub(transfer_of(s, later), s->job[later].left);
    return vr_and(vr_le(later_sent, later_part(s, m->overlap)),
                  vr_le(vr_mul(s->share, later_sent), later_part(s, earlier_sent)),
                  allowed(s, m, vr_add(vr_mul(s->share, m->overlap), earlier_left)));
}

static vr_bool link_lemma(const vr_state *s, int link) {
    const meeting *m = &s->meeting[link];
    vr_bool holds = allowed(s, m, vr_mul(s->share, m->overlap));
    for (int end = 0; end < 2; end++) {
        const int ring = s->net.link[link].ring[end];
        const int other = s->net.link[link].ring[1 - end];
        const vr_bool sends = s->job[ring].sending;
        const vr_bool other_sends = s->job[other].sending;
        vr_when (vr_not(vr_or(sends, other_sends)))
            vr_set(holds, vr_and(holds, while_both_compute(s, m, ring, other)));
        vr_when (vr_and(sends, vr_not(other_sends)))
            vr_set(holds, vr_and(holds, while_one_sends(s, m, ring, other, end == 0)));
        vr_when (vr_and(sends, other_sends, vr_iff(m->first_is_earlier, end == 0)))
            vr_set(holds, vr_and(holds, while_both_send(s, m, ring, other)));
    }
    return vr_and(vr_implies(m->counts, holds), vr_implies(m->comparable, m->counts),
                  vr_ge(m->overlap, 0), vr_ge(m->previous, 0),
                  vr_or(job_at(s, link, 0)->sending, vr_le(m->overlap, 0)));
}

static vr_bool job_lemma(const vr_state *s, int ring) {
    const job *j = &s->job[ring];
    return vr_ite(j->sending, vr_and(vr_gt(j->left, 0), vr_le(j->left, transfer_of(s, ring))),
                  vr_and(vr_ge(j->left, 0), vr_le(j->left, s->compute[ring])));
}

static bool lemma_applies(const vr_state *s) {
    bool alone = true;
    for (int l = 0; l < s->net.links; l++)
        for (int k = 0; k < l; k++)
            alone = alone && !links_touch(&s->net, k, l);
    return (s->sharing == UNFAIR || s->sharing == GUARDED) && vr_assuming("fits") &&
           vr_assuming("same-period") && vr_assuming("similar") &&
           (alone || vr_assuming("undisturbed"));
}

static vr_bool overlap_lemma(const vr_state *s) {
    vr_bool holds = vr_as_bool(true);
    if (!lemma_applies(s))
        return holds;
    for (int l = 0; l < s->net.links; l++)
        vr_set(holds, vr_and(holds, link_lemma(s, l)));
    for (int ring = 0; ring < s->net.rings; ring++)
        vr_set(holds, vr_and(holds, job_lemma(s, ring)));
    return vr_implies(vr_gt(s->share, vr_div(1, 2)), holds);
}

static vr_answer overlap_shrinks(const vr_state *s) {
    vr_bool holds = vr_as_bool(true);
    for (int l = 0; l < s->net.links; l++)
        vr_set(holds, vr_and(holds, s->meeting[l].shrank));
    return vr_claim(holds);
}

static vr_answer overlap_ratio(const vr_state *s) {
    const meeting *m = &s->meeting[0];
    vr_assume("overlapped", vr_and(m->comparable, vr_gt(m->previous, 0)));
    return vr_ratio(m->overlap, m->previous);
}

#endif
