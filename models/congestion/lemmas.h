/* CCAC's example and lemmas about AIMD and Copa. Each compares a run's end with its start. */
#ifndef CONGESTION_LEMMAS_H
#define CONGESTION_LEMMAS_H

#include "state.h"

static void given(bool premise) {
    vr_assume("premises", premise);
}

static void given_segment_below_one_in(const vr_state *s, int parts) {
    given(s->segment < 1.0 / parts);
}

static double plus_segments(const vr_state *s, int amount, int segments) {
    return amount + segments * s->segment;
}

static bool window_fell(const vr_state *s, const moment *from) {
    return now(s)->window < from->window - s->segment;
}

/* AIMD. */

static double loss_bound(const vr_state *s) {
    return plus_segments(s, s->rtt + s->jitter, 1);
}

static double window_bound(const vr_state *s) {
    if (!s->drops)
        vr_refuse("this query needs a buffer");
    return loss_bound(s) + s->drop_from;
}

static bool aimd_is_steady(const vr_state *s, const moment *m) {
    return m->window <= window_bound(s) && undetected(m) <= loss_bound(s);
}

/* A burst of acknowledgements meets a burst of detected loss, and a small window overflows. */
static vr_answer aimd_never_bursts(const vr_state *s) {
    given(s->segment <= 0.1);
    for (int step = s->lead; step <= s->latest; step++)
        given(!s->history[step].timeout);
    for (int time = 2; time < s->duration; time++) {
        const moment *m = at_time(s, time);
        const moment *next = at_time(s, time + 1);
        if (m->window <= 2 && next->known - m->known >= 1 &&
            m->served - at_time(s, time - 1)->served >= 2 && next->sent - m->sent >= 2 &&
            next->lost > m->lost)
            return vr_claim(false);
    }
    return vr_claim(true);
}

static vr_answer aimd_window_falls(const vr_state *s) {
    const moment *first = at_time(s, 0);
    given_segment_below_one_in(s, 4);
    given(first->window > window_bound(s) && undetected(first) <= loss_bound(s));
    return vr_claim(window_fell(s, first));
}

static vr_answer aimd_loss_drains(const vr_state *s) {
    const moment *first = at_time(s, 0);
    given_segment_below_one_in(s, 5);
    given(undetected(first) > loss_bound(s));
    return vr_claim(
        (undetected(now(s)) <= undetected(first) - 1 && now(s)->window <= window_bound(s)) ||
        (first->window > window_bound(s) && window_fell(s, first)));
}

static void given_aimd_starts_steady(const vr_state *s) {
    given_segment_below_one_in(s, 3);
    given(aimd_is_steady(s, at_time(s, 0)));
}

static vr_answer aimd_steady(const vr_state *s) {
    given_aimd_starts_steady(s);
    return vr_claim(aimd_is_steady(s, now(s)));
}

static bool loses_early(const vr_state *s, int step) {
    const moment *m = &s->history[step];
    const moment *before = &s->history[step - 1];
    const double in_flight = s->drop_from <= s->rtt + s->jitter ? 0 : s->rtt - 1;
    const double threshold = in_flight + s->drop_from - s->segment;
    return m->lost > before->lost && before->window < threshold;
}

static vr_answer aimd_never_loses_early(const vr_state *s) {
    given_aimd_starts_steady(s);
    bool ever = false;
    for (int step = s->lead + 1; step <= s->latest; step++)
        ever |= loses_early(s, step);
    return vr_claim(!ever);
}

static vr_answer aimd_not_always_early(const vr_state *s) {
    given_aimd_starts_steady(s);
    bool always = true;
    for (int step = s->lead + 1; step <= s->latest; step++)
        always &= loses_early(s, step);
    return vr_claim(!always);
}

/* Copa. The bounds are CCAC's, for rtt=1. */

static const moment *last_chosen_window(const vr_state *s) {
    return at_time(s, s->rtt + s->jitter - 1);
}

static bool queue_is_short(const vr_state *s, const moment *m) {
    return queued(m) <= plus_segments(s, 4, 2);
}

static bool window_fills_path(const vr_state *s, const moment *m) {
    return m->window >= plus_segments(s, 1, -1);
}

static bool window_is_modest(const vr_state *s, const moment *m) {
    return m->window <= plus_segments(s, 4, 1);
}

static vr_answer copa_window_falls(const vr_state *s) {
    given_segment_below_one_in(s, 3);
    given(!window_is_modest(s, last_chosen_window(s)));
    return vr_claim(window_fell(s, last_chosen_window(s)));
}

static vr_answer copa_queue_drains(const vr_state *s) {
    const moment *first = at_time(s, 0);
    given_segment_below_one_in(s, 5);
    given(window_is_modest(s, last_chosen_window(s)) && !queue_is_short(s, first));
    return vr_claim(queued(now(s)) <= queued(first) - s->segment && window_is_modest(s, now(s)));
}

static vr_answer copa_window_grows(const vr_state *s) {
    const moment *from = last_chosen_window(s);
    given_segment_below_one_in(s, 4);
    given(!window_fills_path(s, from) && queue_is_short(s, at_time(s, 0)));
    const bool grew = now(s)->window >= from->window + s->segment;
    return vr_claim((window_fills_path(s, now(s)) || grew) && queue_is_short(s, now(s)));
}

static vr_answer copa_steady(const vr_state *s) {
    const moment *from = last_chosen_window(s);
    given_segment_below_one_in(s, 7);
    given(window_fills_path(s, from) && from->window <= plus_segments(s, 4, 2) &&
          queue_is_short(s, at_time(s, 0)));
    return vr_claim(window_fills_path(s, now(s)) && window_is_modest(s, now(s)) &&
                    queue_is_short(s, now(s)));
}

#endif
