/* CCAC's path: a token bucket that may hold data back, waste capacity and drop.
 *
 * Each choice has the range that the past allows. Where the rules can leave none, a named
 * assumption discards the run, as CCAC's constraints do. */
#ifndef CONGESTION_PATH_H
#define CONGESTION_PATH_H

#include "state.h"

/* Without the assumption, an empty range gives `low`. */
static double top_of_range(const char *assumption, double low, double high) {
    vr_assume(assumption, low <= high);
    return vr_assuming(assumption) ? high : fmax(low, high);
}

/* Before the sender acts: timeouts and duplicate acknowledgements. */

/* Data is outstanding, and none is left on the path to be acknowledged. CCAC counts dropped data as
 * outstanding for ever, even once it is known to be lost. */
static bool times_out(const vr_state *s, bool has_acks) {
    const moment *seen = acked(s);
    const moment *last = previous(s);
    const bool outstanding = s->forgets_loss ? last->known < seen->lost : seen->served < last->sent;
    return has_acks && outstanding && seen->served >= admitted(seen);
}

/* A drop is detected once `dup` more has been acknowledged, and not before. Forgetting the drops
 * beyond `lookback` only widens the range. */
static void detect_loss(vr_state *s) {
    const moment *seen = acked(s);
    const bool has_acks = s->clock >= s->rtt * s->events;
    const int newest = s->rtt * s->events;
    const int oldest = s->lookback > 0 ? newest + s->lookback - 1 : s->latest - s->lead;
    now(s)->timeout = times_out(s, has_acks);
    double low = previous(s)->known;
    double high = seen->lost;
    /* Without a buffer, all the loss is there at step 0. */
    for (int age = oldest; age >= (s->drops || oldest < newest ? newest : oldest); age--) {
        const moment *then = steps_ago(s, age);
        const bool shown = admitted(then) + s->dup <= seen->served;
        low = fmax(low, has_acks && shown ? then->lost : 0);
        high = fmin(high, now(s)->timeout || shown ? seen->lost : then->lost);
    }
    low = fmax(low, now(s)->timeout ? seen->lost : 0);
    /* A timeout can reveal more than duplicates have, and CCAC then has no next step. */
    high = s->repaired ? fmax(low, high) : top_of_range("ccac", low, high);
    now(s)->known = vr_choose(vr_name("detect"), low, high);
}

/* After the sender acts. */

static void send_data(vr_state *s, double elapsed) {
    moment *m = now(s);
    const double before = previous(s)->sent;
    if (no_later_than(s, s->rtt - 1)) {
        m->sent = vr_choose_from(vr_name("send"), before, VR_EXPONENTIAL, 1);
    } else {
        const double allowed = acked(s)->served + m->known + m->window;
        m->sent = fmin(before + m->rate * elapsed, fmax(before, allowed));
    }
}

static void drop_data(vr_state *s, double elapsed) {
    moment *m = now(s);
    const moment *before = previous(s);
    m->lost = before->lost;
    if (!s->drops)
        return;
    const double must_fit = before->tokens + elapsed + s->drop_above;
    const double always_fits = before->tokens + s->drop_from;
    const double low = fmax(before->lost, m->sent - must_fit);
    const double high =
        fmin(before->lost + (m->sent - before->sent), fmax(before->lost, m->sent - always_fits));
    m->lost = vr_choose_near(vr_name("drop"), low, top_of_range("buffer", low, high), low, 0.5);
    if (!s->repaired)
        vr_assume("ccac", !m->timeout || m->lost <= acked(s)->lost);
}

/* Only tokens that no data waits for can be wasted. Keeping them is a promise that data will come
 * within `jitter`, so the simulator keeps some about once in a run. */
static void waste_tokens(vr_state *s, double earned) {
    moment *m = now(s);
    const double needed = fmin(earned, admitted(m));
    const double chance = 1 - 1.0 / (s->duration * s->events + 1);
    m->tokens = vr_choose_near(vr_name("keep"), needed, earned, needed, chance);
}

/* The greatest amount up to `most` that ends where some step's data ends. */
static double last_boundary(const vr_state *s, double most) {
    double boundary = fmin(most, admitted(at_time(s, 0)));
    for (int step = s->lead + 1; step <= s->latest; step++) {
        const double end = admitted(&s->history[step]);
        if (end <= most)
            boundary = end;
    }
    return boundary;
}

static bool is_boundary(const vr_state *s, double amount) {
    for (int step = s->lead + 1; step <= s->latest; step++)
        if (amount == admitted(&s->history[step]))
            return true;
    return amount <= admitted(at_time(s, 0));
}

static bool is_aligned(const vr_state *s) {
    return !s->on_grid && vr_assuming("aligned");
}

static bool times_service(const vr_state *s) {
    return s->on_grid || is_aligned(s);
}

/* A token is spent within `jitter`. A path that does not compose wastes only when it is empty. */
static void serve_data(vr_state *s, double earned) {
    moment *m = now(s);
    const double before = previous(s)->served;
    const double high = fmin(admitted(m), m->tokens);
    double low = fmax(before, ago(s, s->jitter)->tokens);
    if (!s->composes)
        low = fmax(low, m->tokens < earned ? admitted(m) : 0);
    vr_assume("tokens", low <= high);
    if (!vr_assuming("tokens"))
        low = fmin(low, high);
    if (is_aligned(s)) {
        m->served = vr_choose_near(vr_name("serve"), low, high, last_boundary(s, high), 1);
        vr_assume("aligned", is_boundary(s, m->served));
    } else {
        m->served = vr_choose_near(vr_name("serve"), low, high, high, 0.5);
    }
    vr_assume("quantum", m->served <= before || m->served >= before + s->segment);
}

static void record_trip(vr_state *s, double came) {
    s->longest_trip = fmax(s->longest_trip, now(s)->time - came + s->rtt);
}

/* The last byte served came in after the step `delay + 1` ago and by the step `delay` ago: at the
 * latter, if service is aligned. Data that was there at step 0 has no known delay. */
static void time_served_data(vr_state *s) {
    moment *m = now(s);
    const moment *before = previous(s);
    const int steps = s->latest - s->lead;
    const double backlog = admitted(at_time(s, 0));
    const bool moved = m->served > before->served;
    const bool timed = m->served > backlog;
    int delay = 0;
    for (int age = 1; age < steps; age++)
        if (m->served <= admitted(steps_ago(s, age)))
            delay = age;
    m->delay = moved ? (timed ? delay : VR_NONE) : before->delay;
    if (moved && timed)
        record_trip(s, steps_ago(s, is_aligned(s) ? delay : delay + 1)->time);
    if (s->sender.reads_delay && !s->repaired)
        vr_assume("ccac", !(moved && before->served > backlog && m->delay == steps - 1));
}

/* Data that came in by some step and still waits has a longer round trip than this. The solver can
 * place both steps at the worst byte's ends, so the supremum is exact, and no run is discarded. */
static void time_waiting_data(vr_state *s) {
    const double gone = fmax(now(s)->served, admitted(at_time(s, 0)));
    for (int age = 0; age < s->latest - s->lead; age++)
        if (admitted(steps_ago(s, age)) > gone)
            record_trip(s, steps_ago(s, age)->time);
}

static void carry_data(vr_state *s, double elapsed) {
    const double earned = previous(s)->tokens + elapsed;
    send_data(s, elapsed);
    drop_data(s, elapsed);
    waste_tokens(s, earned);
    serve_data(s, earned);
    if (s->tracks_delay)
        (times_service(s) ? time_served_data : time_waiting_data)(s);
}

#endif
