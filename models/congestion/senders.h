/* Four senders. Each sets the window and the pacing rate of the current step. */
#ifndef CONGESTION_SENDERS_H
#define CONGESTION_SENDERS_H

#include "state.h"

/* An unknown rate times an unknown gap between steps is not linear. */
static void need_grid(const vr_state *s, const char *who) {
    if (!s->on_grid)
        vr_refuse("%s multiplies two unknowns with time=events: use time=grid", who);
}

/* A constant window: `window`, or else one segment. */
static void constant_step(vr_state *s) {
    moment *m = now(s);
    const bool fixed = vr_param_is_set("window");
    vr_set(m->window, fixed ? vr_param_num("window") : s->segment);
    if (vr_param_yes("paced")) {
        if (!fixed && !vr_param_is_set("segment"))
            need_grid(s, "pacing an unknown window");
        vr_set(m->rate, paced_rate(s));
    } else if (s->on_grid) {
        vr_set(m->rate, vr_choose_from(vr_name("pace"), UNPACED, VR_EXPONENTIAL, 0));
    } else {
        vr_set(m->rate, UNPACED);
    }
}

/* AIMD: a segment more for each window acknowledged, and half as much after a loss. */

typedef struct aimd {
    vr_bool has_cut, has_changed; /* the window, in the last step */
    vr_num recovered; /* losses belong to the last cut until this much has been served */
    vr_num anchor;    /* what had been served when the window last changed */
} aimd;

static vr_bool aimd_earned_growth(const vr_state *s, aimd *a) {
    const moment *last = previous(s);
    const vr_num since = vr_ite(a->has_changed, steps_ago(s, 2)->served, a->anchor);
    vr_bool earned = vr_ge(vr_sub(last->served, since), last->window);
    vr_when (a->has_changed)
        vr_set(a->anchor, last->served);
    vr_when (vr_eq(s->clock, 1))
        vr_set(earned, vr_choose_bool(vr_name("grow"), 0.5));
    return earned;
}

static void aimd_adjust(vr_state *s, aimd *a) {
    moment *m = now(s);
    const moment *last = previous(s);
    vr_when (a->has_cut)
        vr_set(a->recovered, vr_add(admitted(last), s->dup));
    const vr_bool grows = aimd_earned_growth(s, a);
    const vr_bool new_loss =
        vr_and(vr_gt(m->known, last->known),
               vr_or(no_later_than(s, s->rtt + 1), vr_le(a->recovered, acked_before(s)->served)));
    vr_set(a->has_cut, vr_or(m->timeout, new_loss));
    vr_set(a->has_changed,
           vr_ite(m->timeout, vr_ne(last->window, s->segment), vr_or(new_loss, grows)));
    vr_when (m->timeout)
        vr_set(m->window, s->segment);
    vr_otherwise vr_when (new_loss) vr_set(m->window, vr_div(last->window, 2));
    vr_otherwise vr_set(m->window, vr_ite(grows, vr_add(last->window, s->segment), last->window));
}

static void aimd_step(vr_state *s) {
    vr_when (no_later_than(s, 0))
        vr_set(now(s)->window, initial_window());
    vr_otherwise aimd_adjust(s, s->memory);
    const bool paced = vr_param_yes("paced");
    if (paced)
        need_grid(s, "paced AIMD");
    vr_set(now(s)->rate, paced ? paced_rate(s) : vr_as_num(UNPACED));
}

static void aimd_carry(vr_state *s) {
    aimd *a = s->memory;
    vr_carry(vr_name("has_cut"), a->has_cut);
    vr_carry(vr_name("has_changed"), a->has_changed);
    vr_carry(vr_name("recovered"), a->recovered);
    vr_carry(vr_name("anchor"), a->anchor);
}

/* BBR, simplified: paces at the best recent delivery rate, times a gain that cycles. */

enum { BBR_PHASES = 4, BBR_SAMPLES = 4 };

typedef struct bbr {
    vr_int first_phase;
} bbr;

static vr_num bbr_bandwidth(const vr_state *s) {
    vr_num best = vr_as_num(0);
    for (int age = s->rtt; age < s->rtt + BBR_SAMPLES; age++)
        vr_set(best, vr_max(best, vr_sub(ago(s, age)->served, ago(s, age + s->rtt)->served)));
    return vr_div(best, s->rtt);
}

static void bbr_step(vr_state *s) {
    static const int gain_percent[BBR_PHASES] = {125, 80, 100, 100};
    bbr *b = s->memory;
    moment *m = now(s);
    need_grid(s, "BBR");
    if (vr_step() == 0)
        vr_set(b->first_phase, vr_choose_int(vr_name("phase"), 0, BBR_PHASES - 1));
    if (vr_step() < 2 * s->rtt) {
        vr_set(m->window, initial_window());
        vr_set(m->rate, choose_positive(vr_name("pace"), vr_as_num(1)));
        return;
    }
    const vr_num bandwidth = bbr_bandwidth(s);
    const int round = (vr_step() + s->rtt - 1) / s->rtt;
    vr_set(m->window, vr_mul(2 * s->rtt, bandwidth));
    vr_split (first, b->first_phase, BBR_PHASES)
        vr_set(m->rate, vr_mul(vr_div(gain_percent[(first + round) % BBR_PHASES], 100), bandwidth));
}

/* Copa: moves its rate, window / (rtt + delay), towards a segment per queueing delay. The grid only
 * brackets the delay, so both directions may be open. */

static vr_num copa_excess(const vr_state *s, int delay) {
    return vr_sub(vr_mul(previous(s)->window, delay), vr_mul(s->segment, s->rtt + delay));
}

static void copa_adjust(vr_state *s) {
    const vr_bool has_acks = vr_gt(acked(s)->served, acked_before(s)->served);
    const vr_int newer = acked(s)->delay;
    const vr_int older = ago(s, s->rtt + s->jitter)->delay;
    vr_bool may_rise = vr_as_bool(false);
    vr_bool may_fall = vr_lt(acked(s)->served, admitted(at_time(s, 0)));
    vr_when (vr_and(has_acks, vr_ne(newer, VR_NONE))) {
        vr_split (delay, newer, vr_step())
            vr_set(may_rise, vr_le(copa_excess(s, delay > 0 ? delay - 1 : 0), 0));
    }
    vr_when (vr_and(has_acks, vr_ne(older, VR_NONE))) {
        vr_split (delay, older, vr_step())
            vr_set(may_fall, vr_or(may_fall, vr_ge(copa_excess(s, delay), 0)));
    }
    if (!s->repaired)
        vr_assume("ccac", vr_or(may_rise, may_fall));

    const vr_num window = previous(s)->window;
    const vr_num move = vr_div(s->segment, s->rtt);
    const vr_bool rather_rise = vr_choose_bool(vr_name("rise"), 0.5);
    vr_when (vr_and(may_rise, vr_or(rather_rise, vr_not(may_fall)))) {
        vr_set(now(s)->window, vr_add(window, move));
    }
    vr_otherwise vr_when (may_fall) {
        vr_set(now(s)->window, vr_max(s->segment, vr_sub(window, move)));
    }
    vr_otherwise {
        vr_set(now(s)->window, window);
        vr_note("Copa may neither raise nor lower its window");
    }
}

static void copa_step(vr_state *s) {
    if (s->jitter != 1)
        vr_refuse("Copa's rules are for jitter=1");
    if (vr_step() < s->rtt + s->jitter)
        vr_set(now(s)->window, initial_window());
    else
        copa_adjust(s);
    vr_set(now(s)->rate, paced_rate(s));
}

#define SENDER_NAMES "const|aimd|bbr|copa"
static const sender senders[] = {
    {.step = constant_step},
    {.step = aimd_step, .memory = sizeof(aimd), .carry = aimd_carry, .dup_segments = 3},
    {.step = bbr_step, .memory = sizeof(bbr)},
    {.step = copa_step, .reads_delay = true},
};

#endif
