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
    m->window = fixed ? vr_param_num("window") : s->segment;
    if (vr_param_yes("paced")) {
        if (!fixed && !vr_param_is_set("segment"))
            need_grid(s, "pacing an unknown window");
        m->rate = paced_rate(s);
    } else if (s->on_grid) {
        m->rate = vr_choose_from(vr_name("pace"), UNPACED, VR_EXPONENTIAL, 0);
    } else {
        m->rate = UNPACED;
    }
}

/* AIMD: a segment more for each window acknowledged, and half as much after a loss. */

typedef struct aimd {
    bool has_cut, has_changed; /* the window, in the last step */
    double recovered;          /* losses belong to the last cut until this much has been served */
    double anchor;             /* what had been served when the window last changed */
} aimd;

static bool aimd_earned_growth(const vr_state *s, aimd *a) {
    const moment *last = previous(s);
    const double since = a->has_changed ? steps_ago(s, 2)->served : a->anchor;
    bool earned = last->served - since >= last->window;
    if (a->has_changed)
        a->anchor = last->served;
    if (s->clock == 1)
        earned = vr_choose_bool(vr_name("grow"), 0.5);
    return earned;
}

static void aimd_adjust(vr_state *s, aimd *a) {
    moment *m = now(s);
    const moment *last = previous(s);
    if (a->has_cut)
        a->recovered = admitted(last) + s->dup;
    const bool grows = aimd_earned_growth(s, a);
    const bool new_loss = m->known > last->known &&
                          (no_later_than(s, s->rtt + 1) || a->recovered <= acked_before(s)->served);
    a->has_cut = m->timeout || new_loss;
    a->has_changed = m->timeout ? last->window != s->segment : new_loss || grows;
    if (m->timeout)
        m->window = s->segment;
    else if (new_loss)
        m->window = last->window / 2;
    else
        m->window = grows ? last->window + s->segment : last->window;
}

static void aimd_step(vr_state *s) {
    if (no_later_than(s, 0))
        now(s)->window = initial_window();
    else
        aimd_adjust(s, s->memory);
    const bool paced = vr_param_yes("paced");
    if (paced)
        need_grid(s, "paced AIMD");
    now(s)->rate = paced ? paced_rate(s) : UNPACED;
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
    int first_phase;
} bbr;

static double bbr_bandwidth(const vr_state *s) {
    double best = 0;
    for (int age = s->rtt; age < s->rtt + BBR_SAMPLES; age++)
        best = fmax(best, ago(s, age)->served - ago(s, age + s->rtt)->served);
    return best / s->rtt;
}

static void bbr_step(vr_state *s) {
    static const double gain[BBR_PHASES] = {1.25, 0.8, 1, 1};
    bbr *b = s->memory;
    moment *m = now(s);
    need_grid(s, "BBR");
    if (vr_step() == 0)
        b->first_phase = vr_choose_int(vr_name("phase"), 0, BBR_PHASES - 1);
    if (vr_step() < 2 * s->rtt) {
        m->window = initial_window();
        m->rate = choose_positive(vr_name("pace"), 1);
        return;
    }
    const double bandwidth = bbr_bandwidth(s);
    const int rounds = (vr_step() + s->rtt - 1) / s->rtt;
    m->window = 2 * s->rtt * bandwidth;
    m->rate = gain[(b->first_phase + rounds) % BBR_PHASES] * bandwidth;
}

/* Copa: moves its rate, window / (rtt + delay), towards a segment per queueing delay. The grid only
 * brackets the delay, so both directions may be open. */

static double copa_excess(const vr_state *s, int delay) {
    return previous(s)->window * delay - s->segment * (s->rtt + delay);
}

static void copa_adjust(vr_state *s) {
    const bool has_acks = acked(s)->served > acked_before(s)->served;
    const int newer = acked(s)->delay;
    const int older = ago(s, s->rtt + s->jitter)->delay;
    bool may_rise = false;
    bool may_fall = acked(s)->served < admitted(at_time(s, 0));
    /* A test for each delay proves faster than one product with a delay that varies. */
    for (int delay = 0; delay < vr_step(); delay++) {
        if (has_acks && delay == newer)
            may_rise = copa_excess(s, delay > 0 ? delay - 1 : 0) <= 0;
        if (has_acks && delay == older)
            may_fall |= copa_excess(s, delay) >= 0;
    }
    if (!s->repaired)
        vr_assume("ccac", may_rise || may_fall);

    const double window = previous(s)->window;
    const double move = s->segment / s->rtt;
    const bool rather_rise = vr_choose_bool(vr_name("rise"), 0.5);
    if (may_rise && (rather_rise || !may_fall)) {
        now(s)->window = window + move;
    } else if (may_fall) {
        now(s)->window = fmax(s->segment, window - move);
    } else {
        now(s)->window = window;
        vr_note("Copa may neither raise nor lower its window");
    }
}

static void copa_step(vr_state *s) {
    if (s->jitter != 1)
        vr_refuse("Copa's rules are for jitter=1");
    if (vr_step() < s->rtt + s->jitter)
        now(s)->window = initial_window();
    else
        copa_adjust(s);
    now(s)->rate = paced_rate(s);
}

#define SENDER_NAMES "const|aimd|bbr|copa"
static const sender senders[] = {
    {.step = constant_step},
    {.step = aimd_step, .memory = sizeof(aimd), .carry = aimd_carry, .dup_segments = 3},
    {.step = bbr_step, .memory = sizeof(bbr)},
    {.step = copa_step, .reads_delay = true},
};

#endif
