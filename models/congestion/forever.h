/* AIMD's steady state for runs of any length, as an invariant that k-induction can prove. */
#ifndef CONGESTION_FOREVER_H
#define CONGESTION_FOREVER_H

#include "lemmas.h"
#include "senders.h"

/* The first time from which the bounds hold. Before it, the free choices of step 0 still tell. */
enum { SETTLED = 6 };

static vr_bool never_decreases(const moment *m, const moment *next) {
    return vr_and(vr_le(m->lost, next->lost), vr_le(admitted(m), admitted(next)),
                  vr_le(m->served, next->served), vr_le(m->known, next->known));
}

/* True of every run, but an induction starts from a state of which nothing else is known. */
static vr_bool history_makes_sense(const vr_state *s) {
    const moment *m = now(s);
    const aimd *a = s->memory;
    vr_bool sane = vr_and(vr_gt(m->window, 0), vr_le(m->served, vr_min(admitted(m), m->tokens)),
                          vr_le(admitted(m), vr_add(m->tokens, s->drop_above)),
                          vr_le(m->known, acked(s)->lost), vr_le(a->anchor, m->served),
                          vr_le(a->recovered, vr_add(admitted(m), s->dup)));
    vr_set(sane, vr_and(sane, vr_ge(m->served, ago(s, s->jitter)->tokens),
                        vr_le(m->tokens, vr_add(previous(s)->tokens, 1))));
    for (int age = 1; age <= s->latest; age++)
        vr_set(sane, vr_and(sane, never_decreases(steps_ago(s, age), steps_ago(s, age - 1))));
    return sane;
}

/* AIMD ignores loss while it recovers, so recovery must end before the window is large again. A cut
 * leaves a window of at most 2, and less than 3 to be served. Past 2, each growth of less than 1/3
 * takes more than 2 of service. */
static vr_bool recovery_ends_in_time(const vr_state *s) {
    const moment *m = now(s);
    const aimd *a = s->memory;
    const vr_num anchor = vr_ite(a->has_changed, m->served, a->anchor);
    const vr_num growth = vr_max(0, vr_sub(m->window, plus_segments(s, 2, 1)));
    const vr_bool in_time = vr_le(vr_add(a->recovered, vr_mul(6, growth)), vr_add(anchor, 3));
    return vr_or(
        vr_le(m->window, 2),
        vr_and(vr_not(a->has_cut), vr_or(vr_le(a->recovered, previous(s)->served), in_time)));
}

/* The facts that only help the induction have the numbers of CCAC's setup in them. */
static vr_bool has_ccac_setup(const vr_state *s) {
    const bool plain = !vr_param_is_set("dup") && !vr_param_yes("paced");
    return vr_and(vr_as_bool(plain && s->rtt == 1 && s->jitter == 1), vr_eq(s->drop_from, 1),
                  vr_eq(s->drop_above, 1));
}

static vr_answer aimd_steady_forever(const vr_state *s) {
    if (s->sender.step != aimd_step)
        vr_refuse("this query is about sender=aimd");
    if (s->lookback == 0)
        vr_refuse("induction needs a bounded history: set lookback");
    const vr_bool steady = aimd_is_steady(s, now(s));
    given_segment_below_one_in(s, 3);
    given(vr_implies(vr_eq(s->clock, 1), steady));
    const vr_bool helpers =
        vr_and(recovery_ends_in_time(s), vr_le(now(s)->window, plus_segments(s, 3, 3)));
    const vr_bool always = vr_and(history_makes_sense(s), vr_implies(has_ccac_setup(s), helpers));
    return vr_claim(vr_and(vr_implies(vr_gt(s->clock, 0), always),
                           vr_implies(vr_gt(s->clock, SETTLED), steady)));
}

#endif
