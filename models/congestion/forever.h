/* AIMD's steady state for runs of any length, as an invariant that k-induction can prove. */
#ifndef CONGESTION_FOREVER_H
#define CONGESTION_FOREVER_H

#include "lemmas.h"
#include "senders.h"

/* The first time from which the bounds hold. Before it, the free choices of step 0 still tell. */
enum { SETTLED = 6 };

static bool never_decreases(const moment *m, const moment *next) {
    return m->lost <= next->lost && admitted(m) <= admitted(next) && m->served <= next->served &&
           m->known <= next->known;
}

/* True of every run, but an induction starts from a state of which nothing else is known. */
static bool history_makes_sense(const vr_state *s) {
    const moment *m = now(s);
    const aimd *a = s->memory;
    for (int age = 1; age <= s->latest; age++)
        if (!never_decreases(steps_ago(s, age), steps_ago(s, age - 1)))
            return false;
    return m->window > 0 && m->served <= fmin(admitted(m), m->tokens) &&
           admitted(m) <= m->tokens + s->drop_above && m->known <= acked(s)->lost &&
           a->anchor <= m->served && a->recovered <= admitted(m) + s->dup &&
           m->served >= ago(s, s->jitter)->tokens && m->tokens <= previous(s)->tokens + 1;
}

/* AIMD ignores loss while it recovers, so recovery must end before the window is large again. A cut
 * leaves a window of at most 2, and less than 3 to be served. Past 2, each growth of less than 1/3
 * takes more than 2 of service. */
static bool recovery_ends_in_time(const vr_state *s) {
    const moment *m = now(s);
    const aimd *a = s->memory;
    const double anchor = a->has_changed ? m->served : a->anchor;
    const double growth = fmax(0, m->window - plus_segments(s, 2, 1));
    const bool in_time = a->recovered + 6 * growth <= anchor + 3;
    return m->window <= 2 || (!a->has_cut && (a->recovered <= previous(s)->served || in_time));
}

/* The facts that only help the induction have the numbers of CCAC's setup in them. */
static bool has_ccac_setup(const vr_state *s) {
    const bool plain = !vr_param_is_set("dup") && !vr_param_yes("paced");
    return plain && s->rtt == 1 && s->jitter == 1 && s->drop_from == 1 && s->drop_above == 1;
}

static vr_answer aimd_steady_forever(const vr_state *s) {
    if (s->sender.step != aimd_step)
        vr_refuse("this query is about sender=aimd");
    if (s->lookback == 0)
        vr_refuse("induction needs a bounded history: set lookback");
    const bool steady = aimd_is_steady(s, now(s));
    given_segment_below_one_in(s, 3);
    given(s->clock != 1 || steady);
    const bool helpers = recovery_ends_in_time(s) && now(s)->window <= plus_segments(s, 3, 3);
    const bool always = history_makes_sense(s) && (!has_ccac_setup(s) || helpers);
    return vr_claim((s->clock == 0 || always) && (s->clock <= SETTLED || steady));
}

#endif
