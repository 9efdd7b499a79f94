/* The published property, and what it does and does not show. A link's leader is the node that
 * starts with more progress. */
#ifndef ALLREDUCE_LEAD_H
#define ALLREDUCE_LEAD_H

#include "nodes.h"

/* Whether every leader has sent as much as its follower, or if `strictly` more. */
static vr_bool leaders_gain(const vr_state *s, bool strictly) {
    vr_bool holds = vr_as_bool(true);
    for (int l = 0; l < s->net.links; l++) {
        const contest *c = &s->contest[l];
        const vr_bool first_gains = strictly ? vr_gt(c->gain, 0) : vr_ge(c->gain, 0);
        const vr_bool second_gains = strictly ? vr_lt(c->gain, 0) : vr_le(c->gain, 0);
        vr_set(holds, vr_and(holds, vr_implies(vr_gt(c->head_start, 0), first_gains),
                             vr_implies(vr_lt(c->head_start, 0), second_gains)));
    }
    return holds;
}

static vr_answer lead_is_kept(const vr_state *s) {
    return vr_claim(leaders_gain(s, false));
}

/* Where no round can end while there is a leader, induction needs to know that the lead is the
 * head start plus the gain. */
static vr_bool lead_lemma(const vr_state *s) {
    vr_bool holds = vr_as_bool(true);
    const bool in_one_round =
        vr_assuming("one-round") || (s->sharing == UNFAIR && vr_assuming("unguarded"));
    for (int l = 0; in_one_round && l < s->net.links; l++) {
        const contest *c = &s->contest[l];
        vr_set(holds, vr_and(holds, vr_or(vr_eq(c->head_start, 0),
                                          vr_eq(lead_on(s, l), vr_add(c->head_start, c->gain)))));
    }
    return holds;
}

static vr_answer lead_grows(const vr_state *s) {
    return vr_claim(vr_implies(vr_gt(s->now, 0), leaders_gain(s, true)));
}

static vr_answer no_leader_starves(const vr_state *s) {
    return vr_claim(vr_not(s->starved));
}

static vr_answer no_round_ends(const vr_state *s) {
    vr_bool level = vr_as_bool(true);
    for (int l = 0; l < s->net.links; l++)
        vr_set(level, vr_and(level, vr_eq(s->contest[l].head_start, 0)));
    return vr_claim(vr_or(level, vr_not(s->rolled)));
}

#endif
