/* CCAC's path: a token bucket that may hold data back, waste capacity and drop.
 *
 * Each choice has the range that the past allows. Where the rules can leave none, a named
 * assumption discards the run, as CCAC's constraints do. */
#ifndef CONGESTION_PATH_H
#define CONGESTION_PATH_H

#include "state.h"

/* Without the assumption, an empty range gives `low`. */
static vr_num top_of_range(const char *assumption, vr_num low, vr_num high) {
    vr_assume(assumption, vr_le(low, high));
    return vr_assuming(assumption) ? high : vr_max(low, high);
}

/* Before the sender acts: timeouts and duplicate acknowledgements. */

/* Data is outstanding, and none is left on the path to be acknowledged. CCAC counts dropped data as
 * outstanding for ever, even once it is known to be lost. */
static vr_bool times_out(const vr_state *s, vr_bool has_acks) {
    const moment *seen = acked(s);
    const moment *last = previous(s);
    const vr_bool outstanding =
        s->forgets_loss ? vr_lt(last->known, seen->lost) : vr_lt(seen->served, last->sent);
    return vr_and(has_acks, outstanding, vr_ge(seen->served, admitted(seen)));
}

/* A drop is detected once `dup` more has been acknowledged, and not before. Forgetting the drops
 * beyond `lookback` only widens the range. */
static void detect_loss(vr_state *s) {
    const moment *seen = acked(s);
    const vr_bool has_acks = vr_ge(s->clock, s->rtt * s->events);
    const int newest = s->rtt * s->events;
    const int oldest = s->lookback > 0 ? newest + s->lookback - 1 : s->latest - s->lead;
    vr_set(now(s)->timeout, times_out(s, has_acks));
    vr_num low = previous(s)->known;
    vr_num high = seen->lost;
    /* Without a buffer, all the loss is there at step 0. */
    for (int age = oldest; age >= (s->drops || oldest < newest ? newest : oldest); age--) {
        const moment *then = steps_ago(s, age);
        const vr_bool shown = vr_le(vr_add(admitted(then), s->dup), seen->served);
        vr_set(low, vr_max(low, vr_ite(vr_and(has_acks, shown), then->lost, 0)));
        vr_set(high, vr_min(high, vr_ite(vr_or(now(s)->timeout, shown), seen->lost, then->lost)));
    }
    vr_set(low, vr_max(low, vr_ite(now(s)->timeout, seen->lost, 0)));
    /* A timeout can reveal more than duplicates have, and CCAC then has no next step. */
    vr_set(high, s->repaired ? vr_max(low, high) : top_of_range("ccac", low, high));
    vr_set(now(s)->known, vr_choose(vr_name("detect"), low, high));
}

/* After the sender acts. */

static void send_data(vr_state *s, vr_num elapsed) {
    moment *m = now(s);
    const vr_num before = previous(s)->sent;
    vr_when (no_later_than(s, s->rtt - 1)) {
        vr_set(m->sent, vr_choose_from(vr_name("send"), before, VR_EXPONENTIAL, 1));
    }
    vr_otherwise {
        const vr_num allowed = vr_add(vr_add(acked(s)->served, m->known), m->window);
        vr_set(m->sent, vr_min(vr_add(before, vr_mul(m->rate, elapsed)), vr_max(before, allowed)));
    }
}

static void drop_data(vr_state *s, vr_num elapsed) {
    moment *m = now(s);
    const moment *before = previous(s);
    vr_set(m->lost, before->lost);
    if (!s->drops)
        return;
    const vr_num must_fit = vr_add(vr_add(before->tokens, elapsed), s->drop_above);
    const vr_num always_fits = vr_add(before->tokens, s->drop_from);
    const vr_num low = vr_max(before->lost, vr_sub(m->sent, must_fit));
    const vr_num high = vr_min(vr_add(before->lost, vr_sub(m->sent, before->sent)),
                               vr_max(before->lost, vr_sub(m->sent, always_fits)));
    vr_set(m->lost,
           vr_choose_near(vr_name("drop"), low, top_of_range("buffer", low, high), low, 0.5));
    if (!s->repaired)
        vr_assume("ccac", vr_implies(m->timeout, vr_le(m->lost, acked(s)->lost)));
}

/* Only tokens that no data waits for can be wasted. Keeping them is a promise that data will come
 * within `jitter`, so the simulator keeps some about once in a run. */
static void waste_tokens(vr_state *s, vr_num earned) {
    moment *m = now(s);
    const vr_num needed = vr_min(earned, admitted(m));
    const double chance = 1 - 1.0 / (s->duration * s->events + 1);
    vr_set(m->tokens, vr_choose_near(vr_name("keep"), needed, earned, needed, chance));
}

/* The greatest amount up to `most` that ends where some step's data ends. */
static vr_num last_boundary(const vr_state *s, vr_num most) {
    vr_num boundary = vr_min(most, admitted(at_time(s, 0)));
    for (int step = s->lead + 1; step <= s->latest; step++) {
        const vr_num end = admitted(&s->history[step]);
        vr_set(boundary, vr_ite(vr_le(end, most), end, boundary));
    }
    return boundary;
}

static vr_bool is_boundary(const vr_state *s, vr_num amount) {
    vr_bool found = vr_le(amount, admitted(at_time(s, 0)));
    for (int step = s->lead + 1; step <= s->latest; step++)
        vr_set(found, vr_or(found, vr_eq(amount, admitted(&s->history[step]))));
    return found;
}

static bool is_aligned(const vr_state *s) {
    return !s->on_grid && vr_assuming("aligned");
}

static bool times_service(const vr_state *s) {
    return s->on_grid || is_aligned(s);
}

/* A token is spent within `jitter`. A path that does not compose wastes only when it is empty. */
static void serve_data(vr_state *s, vr_num earned) {
    moment *m = now(s);
    const vr_num before = previous(s)->served;
    const vr_num high = vr_min(admitted(m), m->tokens);
    vr_num low = vr_max(before, ago(s, s->jitter)->tokens);
    if (!s->composes)
        vr_set(low, vr_max(low, vr_ite(vr_lt(m->tokens, earned), admitted(m), 0)));
    vr_assume("tokens", vr_le(low, high));
    if (!vr_assuming("tokens"))
        vr_set(low, vr_min(low, high));
    if (is_aligned(s)) {
        vr_set(m->served, vr_choose_near(vr_name("serve"), low, high, last_boundary(s, high), 1));
        vr_assume("aligned", is_boundary(s, m->served));
    } else {
        vr_set(m->served, vr_choose_near(vr_name("serve"), low, high, high, 0.5));
    }
    vr_assume("quantum",
              vr_or(vr_le(m->served, before), vr_ge(m->served, vr_add(before, s->segment))));
}

static void record_trip(vr_state *s, vr_num came) {
    vr_set(s->longest_trip, vr_max(s->longest_trip, vr_add(vr_sub(now(s)->time, came), s->rtt)));
}

/* The last byte served came in after the step `delay + 1` ago and by the step `delay` ago: at the
 * latter, if service is aligned. Data that was there at step 0 has no known delay. */
static void time_served_data(vr_state *s) {
    moment *m = now(s);
    const moment *before = previous(s);
    const int steps = s->latest - s->lead;
    const vr_num backlog = admitted(at_time(s, 0));
    const vr_bool moved = vr_gt(m->served, before->served);
    const vr_bool timed = vr_gt(m->served, backlog);
    vr_int delay = vr_as_int(0);
    for (int age = 1; age < steps; age++)
        vr_set(delay, vr_ite(vr_le(m->served, admitted(steps_ago(s, age))), age, delay));
    vr_set(m->delay, vr_ite(moved, vr_ite(timed, delay, VR_NONE), before->delay));
    vr_when (vr_and(moved, timed)) {
        vr_split (age, delay, steps)
            record_trip(s, steps_ago(s, is_aligned(s) ? age : age + 1)->time);
    }
    if (s->sender.reads_delay && !s->repaired)
        vr_assume("ccac", vr_not(vr_and(moved, vr_gt(before->served, backlog),
                                        vr_eq(m->delay, steps - 1))));
}

/* Data that came in by some step and still waits has a longer round trip than this. The solver can
 * place both steps at the worst byte's ends, so the supremum is exact, and no run is discarded. */
static void time_waiting_data(vr_state *s) {
    const vr_num gone = vr_max(now(s)->served, admitted(at_time(s, 0)));
    for (int age = 0; age < s->latest - s->lead; age++) {
        vr_when (vr_gt(admitted(steps_ago(s, age)), gone))
            record_trip(s, steps_ago(s, age)->time);
    }
}

static void carry_data(vr_state *s, vr_num elapsed) {
    const vr_num earned = vr_add(previous(s)->tokens, elapsed);
    send_data(s, elapsed);
    drop_data(s, elapsed);
    waste_tokens(s, earned);
    serve_data(s, earned);
    if (s->tracks_delay)
        (times_service(s) ? time_served_data : time_waiting_data)(s);
}

#endif
