/* The published property, and what it does and does not show. A link's leader is the node that
 * starts with more progress. */
#ifndef ALLREDUCE_LEAD_H
#define ALLREDUCE_LEAD_H

#include "nodes.h"

/* Whether every leader has sent as much as its follower, or if `strictly` more. */
static bool leaders_gain(const vr_state *s, bool strictly) {
    bool holds = true;
    for (int l = 0; l < s->net.links; l++) {
        const contest *c = &s->contest[l];
        const bool first_gains = strictly ? c->gain > 0 : c->gain >= 0;
        const bool second_gains = strictly ? c->gain < 0 : c->gain <= 0;
        holds &= (c->head_start <= 0 || first_gains) && (c->head_start >= 0 || second_gains);
    }
    return holds;
}

static vr_answer lead_is_kept(const vr_state *s) {
    return vr_claim(leaders_gain(s, false));
}

/* Where no round can end while there is a leader, induction needs to know that the lead is the
 * head start plus the gain. */
static bool lead_lemma(const vr_state *s) {
    bool holds = true;
    const bool in_one_round =
        vr_assuming("one-round") || (s->sharing == UNFAIR && vr_assuming("unguarded"));
    for (int l = 0; in_one_round && l < s->net.links; l++) {
        const contest *c = &s->contest[l];
        holds &= c->head_start == 0 || lead_on(s, l) == c->head_start + c->gain;
    }
    return holds;
}

static vr_answer lead_grows(const vr_state *s) {
    return vr_claim(s->now <= 0 || leaders_gain(s, true));
}

static vr_answer no_leader_starves(const vr_state *s) {
    return vr_claim(!s->starved);
}

static vr_answer no_round_ends(const vr_state *s) {
    bool level = true;
    for (int l = 0; l < s->net.links; l++)
        level &= s->contest[l].head_start == 0;
    return vr_claim(level || !s->rolled);
}

#endif
