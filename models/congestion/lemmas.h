/* CCAC's example and lemmas about AIMD and Copa. Each compares a run's end with its start. */
#ifndef CONGESTION_LEMMAS_H
#define CONGESTION_LEMMAS_H

#include "state.h"

static void given(vr_bool premise) {
    vr_assume("premises", premise);
}

static void given_segment_below_one_in(const vr_state *s, int parts) {
    given(vr_lt(s->segment, vr_div(1, parts)));
}

static vr_num plus_segments(const vr_state *s, int amount, int segments) {
    return vr_add(amount, vr_mul(segments, s->segment));
}

static vr_bool window_fell(const vr_state *s, const moment *from) {
    return vr_lt(now(s)->window, vr_sub(from->window, s->segment));
}

/* AIMD. */

static vr_num loss_bound(const vr_state *s) {
    return plus_segments(s, s->rtt + s->jitter, 1);
}

static vr_num window_bound(const vr_state *s) {
    if (!s->drops)
        vr_refuse("this query needs a buffer");
    return vr_add(loss_bound(s), s->drop_from);
}

static vr_bool aimd_is_steady(const vr_state *s, const moment *m) {
    return vr_and(vr_le(m->window, window_bound(s)), vr_le(undetected(m), loss_bound(s)));
}

/* A burst of acknowledgements meets a burst of detected loss, and a small window overflows. */
static vr_answer aimd_never_bursts(const vr_state *s) {
    given(vr_le(s->segment, vr_div(1, 10)));
    for (int step = s->lead; step <= s->latest; step++)
        given(vr_not(s->history[step].timeout));
    vr_bool bursts = vr_as_bool(false);
    for (int time = 2; time < s->duration; time++) {
        const moment *m = at_time(s, time);
        const moment *next = at_time(s, time + 1);
        vr_set(bursts,
               vr_or(bursts,
                     vr_and(vr_le(m->window, 2), vr_ge(vr_sub(next->known, m->known), 1),
                            vr_ge(vr_sub(m->served, at_time(s, time - 1)->served), 2),
                            vr_ge(vr_sub(next->sent, m->sent), 2), vr_gt(next->lost, m->lost))));
    }
    return vr_claim(vr_not(bursts));
}

static vr_answer aimd_window_falls(const vr_state *s) {
    const moment *first = at_time(s, 0);
    given_segment_below_one_in(s, 4);
    given(vr_and(vr_gt(first->window, window_bound(s)), vr_le(undetected(first), loss_bound(s))));
    return vr_claim(window_fell(s, first));
}

static vr_answer aimd_loss_drains(const vr_state *s) {
    const moment *first = at_time(s, 0);
    given_segment_below_one_in(s, 5);
    given(vr_gt(undetected(first), loss_bound(s)));
    return vr_claim(vr_or(vr_and(vr_le(undetected(now(s)), vr_sub(undetected(first), 1)),
                                 vr_le(now(s)->window, window_bound(s))),
                          vr_and(vr_gt(first->window, window_bound(s)), window_fell(s, first))));
}

static void given_aimd_starts_steady(const vr_state *s) {
    given_segment_below_one_in(s, 3);
    given(aimd_is_steady(s, at_time(s, 0)));
}

static vr_answer aimd_steady(const vr_state *s) {
    given_aimd_starts_steady(s);
    return vr_claim(aimd_is_steady(s, now(s)));
}

static vr_bool loses_early(const vr_state *s, int step) {
    const moment *m = &s->history[step];
    const moment *before = &s->history[step - 1];
    const vr_num in_flight =
        vr_as_num(vr_ite(vr_le(s->drop_from, s->rtt + s->jitter), 0, s->rtt - 1));
    const vr_num threshold = vr_sub(vr_add(in_flight, s->drop_from), s->segment);
    return vr_and(vr_gt(m->lost, before->lost), vr_lt(before->window, threshold));
}

static vr_answer aimd_never_loses_early(const vr_state *s) {
    given_aimd_starts_steady(s);
    vr_bool ever = vr_as_bool(false);
    for (int step = s->lead + 1; step <= s->latest; step++)
        vr_set(ever, vr_or(ever, loses_early(s, step)));
    return vr_claim(vr_not(ever));
}

static vr_answer aimd_not_always_early(const vr_state *s) {
    given_aimd_starts_steady(s);
    vr_bool always = vr_as_bool(true);
    for (int step = s->lead + 1; step <= s->latest; step++)
        vr_set(always, vr_and(always, loses_early(s, step)));
    return vr_claim(vr_not(always));
}

/* Copa. The bounds are CCAC's, for rtt=1. */

static const moment *last_chosen_window(const vr_state *s) {
    return at_time(s, s->rtt + s->jitter - 1);
}

static vr_bool queue_is_short(const vr_state *s, const moment *m) {
    return vr_le(queued(m), plus_segments(s, 4, 2));
}

static vr_bool window_fills_path(const vr_state *s, const moment *m) {
    return vr_ge(m->window, plus_segments(s, 1, -1));
}

static vr_bool window_is_modest(const vr_state *s, const moment *m) {
    return vr_le(m->window, plus_segments(s, 4, 1));
}

static vr_answer copa_window_falls(const vr_state *s) {
    given_segment_below_one_in(s, 3);
    given(vr_not(window_is_modest(s, last_chosen_window(s))));
    return vr_claim(window_fell(s, last_chosen_window(s)));
}

static vr_answer copa_queue_drains(const vr_state *s) {
    const moment *first = at_time(s, 0);
    given_segment_below_one_in(s, 5);
    given(vr_and(window_is_modest(s, last_chosen_window(s)), vr_not(queue_is_short(s, first))));
    return vr_claim(vr_and(vr_le(queued(now(s)), vr_sub(queued(first), s->segment)),
                           window_is_modest(s, now(s))));
}

static vr_answer copa_window_grows(const vr_state *s) {
    const moment *from = last_chosen_window(s);
    given_segment_below_one_in(s, 4);
    given(vr_and(vr_not(window_fills_path(s, from)), queue_is_short(s, at_time(s, 0))));
    const vr_bool grew = vr_ge(now(s)->window, vr_add(from->window, s->segment));
    return vr_claim(vr_and(vr_or(window_fills_path(s, now(s)), grew), queue_is_short(s, now(s))));
}

static vr_answer copa_steady(const vr_state *s) {
    const moment *from = last_chosen_window(s);
    given_segment_below_one_in(s, 7);
    given(vr_and(window_fills_path(s, from), vr_le(from->window, plus_segments(s, 4, 2)),
                 queue_is_short(s, at_time(s, 0))));
    return vr_claim(vr_and(window_fills_path(s, now(s)), window_is_modest(s, now(s)),
                           queue_is_short(s, now(s))));
}

#endif
