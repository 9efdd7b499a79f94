/* What a sender sees: one flow's history, and how it is set up.
 *
 * The link serves one unit of data per unit of time, so a round trip of 1 makes the unit of data
 * one bandwidth-delay product. */
#ifndef CONGESTION_STATE_H
#define CONGESTION_STATE_H

#include <math.h>
#include <virelay.h>

/* The flow at one step. Amounts are totals since the flow began. */
typedef struct moment {
    double time;
    /* Known before the sender acts. */
    bool timeout;
    double known; /* the loss that the sender has detected */
    /* The sender's decision. */
    double window, rate;
    /* What comes of it. */
    double sent, lost, served;
    double tokens; /* the link's capacity so far, less what it has wasted */
    int delay;     /* the steps that the last byte served had queued; VR_NONE if unknown */
} moment;

typedef struct sender {
    /* Sets the window and the rate of now(s). */
    void (*step)(vr_state *s);
    /* The size of the zeroed memory that it finds at s->memory, and optionally a `carry` that
     * names the parts of that memory for induction. */
    size_t memory;
    void (*carry)(vr_state *s);
    int dup_segments; /* the default of `dup`, in segments; 0 leaves it to the solver */
    bool reads_delay; /* whether it needs moment.delay */
} sender;

struct vr_state {
    sender sender;
    void *memory;

    int rtt, jitter, duration;
    int events; /* steps per unit of time: 1 on the grid */
    bool on_grid, composes, repaired, forgets_loss, drops, tracks_delay;
    double segment, dup;
    double drop_from, drop_above; /* how far past its tokens the queue may drop, and must */
    double *gap;                  /* the time between steps, which repeats every `events` steps */

    /* The history begins with `lead` made-up moments, so that looking back needs no special case.
     * With a `lookback` it slides, and `latest` stays put. */
    moment *history;
    int lead, latest;
    int lookback; /* 0 to keep everything */
    int clock;    /* steps taken; it stops at twice `lead` if the history slides */

    double longest_queue, longest_trip;
};

enum { UNPACED = 100 }; /* a rate that hardly ever limits */

static inline moment *now(const vr_state *s) {
    return &s->history[s->latest];
}

/* Before step 0 the flow stands as at step 0, for up to 2 rtt + jitter + 3 units of time. */
static inline const moment *steps_ago(const vr_state *s, int steps) {
    if (steps < 0 || steps > s->latest)
        vr_refuse("the sender looks %d steps back, where the history has 0 to %d", steps,
                  s->latest);
    return &s->history[s->latest - steps];
}

static inline const moment *previous(const vr_state *s) {
    return steps_ago(s, 1);
}

static inline const moment *ago(const vr_state *s, int time) {
    return steps_ago(s, time * s->events);
}

/* The latest moment that acknowledgements tell of, and the one before it. */
static inline const moment *acked(const vr_state *s) {
    return ago(s, s->rtt);
}

static inline const moment *acked_before(const vr_state *s) {
    return steps_ago(s, s->rtt * s->events + 1);
}

static inline const moment *at_time(const vr_state *s, int time) {
    if (s->lookback > 0)
        vr_refuse("this sender or query needs the whole history: use lookback=all");
    if (time > s->duration)
        vr_refuse("this query needs steps=%d or more", time + 1);
    return &s->history[s->lead + time * s->events];
}

/* Whether the current step is at that time or earlier. */
static inline bool no_later_than(const vr_state *s, int time) {
    if (s->lookback > 0 && time >= 2 * s->lead)
        vr_refuse("with a lookback, the clock stops at %d: use lookback=all", 2 * s->lead);
    return s->clock <= time * s->events;
}

static inline double admitted(const moment *m) {
    return m->sent - m->lost;
}

static inline double queued(const moment *m) {
    return admitted(m) - m->served;
}

static inline double undetected(const moment *m) {
    return m->lost - m->known;
}

static inline double choose_positive(const vr_key *key, double mean) {
    const double value = vr_choose_from(key, 0, VR_EXPONENTIAL, mean);
    vr_assume("positive", value > 0);
    return value;
}

/* For the steps before a sender has anything to go on: the parameter `window`, or else any. */
static inline double initial_window(void) {
    return vr_param_is_set("window") ? vr_param_num("window")
                                     : choose_positive(vr_name("initial_window"), 2);
}

/* One window per round trip. */
static inline double paced_rate(const vr_state *s) {
    return now(s)->window / s->rtt;
}

#endif
