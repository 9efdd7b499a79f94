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
static double later_part(const vr_state *s, double overlap) {
    return (1 - s->share) * overlap;
}

/* Whether the earlier job may have this much to send in this batch's overlap. */
static bool allowed(const vr_state *s, const meeting *m, double data) {
    return !m->comparable || data <= later_part(s, m->previous);
}

static bool while_both_compute(const vr_state *s, const meeting *m, int ring, int other) {
    const double gap = s->job[other].left - s->job[ring].left;
    return gap < 0 || allowed(s, m, transfer_of(s, ring) - gap);
}

/* The computing job may begin within this transfer, or else be the earlier at the sender's next. */
static bool while_one_sends(const vr_state *s, const meeting *m, int sender, int other,
                            bool sender_closes_batch) {
    const double within = s->job[sender].left - s->job[other].left;
    const double gap = within + s->compute[sender];
    const double next = transfer_of(s, other) - gap;
    const bool next_is_small = sender_closes_batch
                                   ? gap > 0 && next <= later_part(s, m->overlap)
                                   : (!m->comparable || gap > 0) && allowed(s, m, next);
    return allowed(s, m, within) && (within <= 0 || m->overlap <= 0) && next_is_small;
}

static bool while_both_send(const vr_state *s, const meeting *m, int earlier, int later) {
    const double earlier_left = s->job[earlier].left;
    const double earlier_sent = transfer_of(s, earlier) - earlier_left;
    const double later_sent = transfer_of(s, later) - s->job[later].left;
    return later_sent <= later_part(s, m->overlap) &&
           s->share * later_sent <= later_part(s, earlier_sent) &&
           allowed(s, m, s->share * m->overlap + earlier_left);
}

static bool link_lemma(const vr_state *s, int link) {
    const meeting *m = &s->meeting[link];
    bool holds = allowed(s, m, s->share * m->overlap);
    for (int end = 0; end < 2; end++) {
        const int ring = s->net.link[link].ring[end];
        const int other = s->net.link[link].ring[1 - end];
        const bool sends = s->job[ring].sending;
        const bool other_sends = s->job[other].sending;
        if (!sends && !other_sends)
            holds &= while_both_compute(s, m, ring, other);
        if (sends && !other_sends)
            holds &= while_one_sends(s, m, ring, other, end == 0);
        if (sends && other_sends && m->first_is_earlier == (end == 0))
            holds &= while_both_send(s, m, ring, other);
    }
    return (!m->counts || holds) && (!m->comparable || m->counts) && m->overlap >= 0 &&
           m->previous >= 0 && (job_at(s, link, 0)->sending || m->overlap <= 0);
}

static bool job_lemma(const vr_state *s, int ring) {
    const job *j = &s->job[ring];
    return j->sending ? j->left > 0 && j->left <= transfer_of(s, ring)
                      : j->left >= 0 && j->left <= s->compute[ring];
}

static bool lemma_applies(const vr_state *s) {
    bool alone = true;
    for (int l = 0; l < s->net.links; l++)
        for (int k = 0; k < l; k++)
            alone &= !links_touch(&s->net, k, l);
    return (s->sharing == UNFAIR || s->sharing == GUARDED) && vr_assuming("fits") &&
           vr_assuming("same-period") && vr_assuming("similar") &&
           (alone || vr_assuming("undisturbed"));
}

static bool overlap_lemma(const vr_state *s) {
    bool holds = true;
    if (!lemma_applies(s) || s->share <= 0.5)
        return holds;
    for (int l = 0; l < s->net.links; l++)
        holds &= link_lemma(s, l);
    for (int ring = 0; ring < s->net.rings; ring++)
        holds &= job_lemma(s, ring);
    return holds;
}

static vr_answer overlap_shrinks(const vr_state *s) {
    bool holds = true;
    for (int l = 0; l < s->net.links; l++)
        holds &= s->meeting[l].shrank;
    return vr_claim(holds);
}

static vr_answer overlap_ratio(const vr_state *s) {
    const meeting *m = &s->meeting[0];
    vr_assume("overlapped", m->comparable && m->previous > 0);
    return vr_ratio(m->overlap, m->previous);
}

#endif
