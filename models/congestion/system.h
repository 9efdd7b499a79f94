/* One flow on CCAC's path, without the sender: parameters, the loop, views and general queries.
 *
 * A model includes this, and its `start` calls open_flow with a sender. */
#ifndef CONGESTION_SYSTEM_H
#define CONGESTION_SYSTEM_H

#include "path.h"
#include "state.h"

enum { START_ANY, START_LOSSLESS, START_EMPTY };

/* clang-format off */
#define CONGESTION_PARAMS                                                                          \
    {"steps", VR_INTEGER, "10", "the run covers the times 0 to steps - 1", .least = "2",           \
     .most = "1e5", .provable = 20},                                                               \
    {"rtt", VR_INTEGER, "1", "the round trip of an empty path", .least = "1", .most = "1000"},     \
    {"jitter", VR_INTEGER, "1", "how long the path may hold data back", .least = "0",              \
     .most = "1000"},                                                                              \
    {"segment", VR_NUMBER, "any", "the segment size; the link serves 1 per unit of time",          \
     .least = "1e-9", .unset = "any"},                                                             \
    {"dup", VR_NUMBER, "any", "the data acknowledged after a drop that reveals it (AIMD's default "\
     "is 3 segments)", .least = "0", .unset = "any"},                                              \
    {"buffer", VR_NUMBER, "inf", "the queue beyond which the path may drop", .least = "0",         \
     .unset = "inf"},                                                                              \
    {"overflow", VR_NUMBER, "buffer", "the queue beyond which it must", .least = "0",              \
     .unset = "buffer"},                                                                           \
    {"compose", VR_YES_NO, "yes",                                                                  \
     .help = "whether the path may waste capacity while it holds data back"},                      \
    {"periodic", VR_INTEGER, "no", "keeps the runs that end as they began, with this many windows "\
     "and rates repeated", .least = "1", .unset = "no"},                                           \
    {"window", VR_NUMBER, "any", "the windows that a sender starts with", .least = "1e-9",         \
     .unset = "any"},                                                                              \
    {"start", VR_WORD, "any", "step 0: any state, one with no loss, or one with nothing sent",     \
     .words = "any|lossless|empty"},                                                               \
    {"rules", VR_WORD, "ccac", "CCAC's rules, or those that keep the legal runs which it discards",\
     .words = "ccac|repaired"},                                                                    \
    {"timeouts", VR_WORD, "ccac", "an empty path times out after any loss, or only undetected loss",\
     .words = "ccac|undetected"},                                                                  \
    {"time", VR_WORD, "grid", "steps at whole times, or at times that the solver places",          \
     .words = "grid|events"},                                                                      \
    {"events", VR_INTEGER, "3", "with time=events: the steps in each unit of time", .least = "1",  \
     .most = "100", .provable = 4},                                                                \
    {"lookback", VR_INTEGER, "all", "the steps of history that loss detection consults; fewer "    \
     "allow more runs", .least = "1", .most = "1000", .unset = "all"}
/* clang-format on */

static void read_path(vr_state *s) {
    s->duration = vr_param_int("steps") - 1;
    s->rtt = vr_param_int("rtt");
    s->jitter = vr_param_int("jitter");
    s->composes = vr_param_yes("compose");
    s->repaired = vr_param_int("rules") != 0;
    s->forgets_loss = vr_param_int("timeouts") != 0;
    s->on_grid = vr_param_int("time") == 0;
    s->events = s->on_grid ? 1 : vr_param_int("events");
    s->lookback = vr_param_is_set("lookback") ? vr_param_int("lookback") : 0;
    s->tracks_delay = s->sender.reads_delay || vr_asking("delay");
    s->drops = vr_param_is_set("buffer");
    if (s->drops) {
        s->drop_from = vr_param_num("buffer");
        s->drop_above = vr_param_num(vr_param_is_set("overflow") ? "overflow" : "buffer");
    } else if (vr_param_is_set("overflow")) {
        vr_refuse("overflow needs a buffer");
    }
    if (s->sender.reads_delay && !s->on_grid)
        vr_refuse("a sender that reads delays needs time=grid");
    if (s->lookback > 0 && (s->tracks_delay || !s->on_grid || vr_param_is_set("periodic")))
        vr_refuse("delays, time=events and periodic need the whole history: use lookback=all");
    if (vr_param_is_set("periodic") && vr_param_int("periodic") > s->duration)
        vr_refuse("periodic must be less than steps");
}

static void choose_constants(vr_state *s) {
    s->segment = vr_param_is_set("segment") ? vr_param_num("segment")
                                            : choose_positive(vr_name("segment"), 0.2);
    if (vr_param_is_set("dup"))
        s->dup = vr_param_num("dup");
    else if (s->sender.dup_segments > 0)
        s->dup = s->sender.dup_segments * s->segment;
    else
        s->dup = vr_choose_from(vr_name("dup"), 0, VR_EXPONENTIAL, 0.5);
}

/* Every step needs others exactly `rtt` and `jitter` before and after it, so the steps of the first
 * unit of time fix all the rest. */
static void place_events(vr_state *s) {
    s->gap = vr_array(double, s->events);
    double time = 0;
    for (int event = 1; event <= s->events; event++) {
        const double next =
            event < s->events ? vr_choose(vr_name("offset[event]", event), time, 1) : 1;
        vr_assume("positive", next > time);
        s->gap[event % s->events] = next - time;
        time = next;
    }
}

static int step_count(const vr_state *s) {
    return s->duration * s->events + 1;
}

static void open_flow(vr_state *s, sender chosen) {
    s->sender = chosen;
    s->memory = vr_array(char, (long)chosen.memory + 1);
    read_path(s);
    choose_constants(s);
    place_events(s);
    s->lead = (2 * s->rtt + s->jitter + 3) * s->events;
    if (s->lookback > 0 && s->lead < s->rtt + s->lookback)
        s->lead = s->rtt + s->lookback;
    s->history = vr_array(moment, s->lead + (s->lookback > 0 ? 1 : step_count(s)));
    s->latest = s->lookback > 0 ? s->lead : s->lead - 1;
}

static inline void copy_moment(moment *to, const moment *from) {
    *to = *from;
}

/* The time from the moment before this one in the history. */
static double gap_before(const vr_state *s, int index) {
    return s->gap[index % s->events];
}

/* Step 0 finds any backlog, loss and stock of tokens that `start` allows. */
static void choose_first_moment(vr_state *s) {
    moment *m = now(s);
    const int start = vr_param_int("start");
    *m = (moment){.delay = VR_NONE};
    m->tokens = vr_choose_near(vr_name("stock"), 0, s->jitter, 0, 0.75);
    if (start == START_ANY) {
        m->known = vr_choose_from(vr_name("old_loss"), 0, VR_EXPONENTIAL, 1);
        m->lost = vr_choose_from(vr_name("all_loss"), m->known, VR_EXPONENTIAL, 1);
    }
    if (start != START_EMPTY) {
        const vr_key *key = vr_name("backlog");
        m->sent = m->lost + (s->drops ? vr_choose(key, 0, m->tokens + s->drop_above)
                                      : vr_choose_from(key, 0, VR_EXPONENTIAL, 2));
    }
}

static void make_up_past(vr_state *s) {
    for (int index = s->lead; index > 0; index--) {
        moment *earlier = &s->history[index - 1];
        copy_moment(earlier, &s->history[index]);
        earlier->time -= gap_before(s, index);
        earlier->tokens -= gap_before(s, index);
    }
}

static void run_sender(vr_state *s) {
    if (s->lookback == 0)
        s->latest++;
    for (int index = 0; s->lookback > 0 && index < s->latest; index++)
        copy_moment(&s->history[index], &s->history[index + 1]);
    if (no_later_than(s, 0)) {
        choose_first_moment(s);
        make_up_past(s);
    } else {
        now(s)->time = previous(s)->time + gap_before(s, s->latest);
        detect_loss(s);
    }
    s->sender.step(s);
}

static double time_since_last_step(const vr_state *s) {
    return gap_before(s, s->latest);
}

static void run_path(vr_state *s, double elapsed) {
    if (no_later_than(s, 0))
        make_up_past(s); /* now with the sender's first window */
    else
        carry_data(s, elapsed);
    s->longest_queue = fmax(s->longest_queue, queued(now(s)));
    s->clock++;
    if (s->lookback > 0 && s->clock > 2 * s->lead)
        s->clock = 2 * s->lead;
}

static void show(const vr_state *s) {
    const moment *m = now(s);
    vr_show(vr_name("time"), m->time);
    vr_show(vr_name("window"), m->window);
    vr_show(vr_name("rate"), m->rate);
    vr_show(vr_name("sent"), m->sent);
    vr_show(vr_name("admitted"), admitted(m));
    vr_show(vr_name("served"), m->served);
    vr_show(vr_name("tokens"), m->tokens);
    vr_show(vr_name("queue"), queued(m));
    vr_show(vr_name("lost"), m->lost);
    vr_show(vr_name("known"), m->known);
    vr_show(vr_name("timeout"), m->timeout);
    if (s->tracks_delay && times_service(s))
        vr_show(vr_name("delay"), m->delay);
    if (m->timeout)
        vr_note("the sender times out");
}

static void carry(vr_state *s) {
    if (s->lookback == 0)
        vr_refuse("induction needs a bounded history: set lookback");
    for (int index = 0; index <= s->latest; index++) {
        moment *m = &s->history[index];
        const int age = s->latest - index;
        vr_carry(vr_name("past_time[age]", age), m->time);
        vr_carry(vr_name("past_timeout[age]", age), m->timeout);
        vr_carry(vr_name("past_known[age]", age), m->known);
        vr_carry(vr_name("past_window[age]", age), m->window);
        vr_carry(vr_name("past_rate[age]", age), m->rate);
        vr_carry(vr_name("past_sent[age]", age), m->sent);
        vr_carry(vr_name("past_lost[age]", age), m->lost);
        vr_carry(vr_name("past_served[age]", age), m->served);
        vr_carry(vr_name("past_tokens[age]", age), m->tokens);
        vr_carry_int(vr_name("past_delay[age]", age), m->delay, VR_NONE, 0);
    }
    vr_carry_int(vr_name("clock"), s->clock, 0, 2 * s->lead);
    vr_carry(vr_name("longest_queue"), s->longest_queue);
    if (s->sender.carry)
        s->sender.carry(s);
}

/* The queue, the tokens and the undetected loss end as they began, and the sender repeats. */
static void keep_periodic(const vr_state *s, int repeated) {
    const moment *first = at_time(s, 0);
    const moment *last = now(s);
    vr_assume("periodic", queued(first) == queued(last) && undetected(first) == undetected(last) &&
                              admitted(first) - first->tokens == admitted(last) - last->tokens);
    const int span = (repeated - 1) * s->events;
    for (int step = 0; step <= span; step++) {
        const moment *early = first + step;
        const moment *late = steps_ago(s, span - step);
        vr_assume("periodic", early->window == late->window && early->rate == late->rate);
    }
}

static void measure(const vr_state *s) {
    if (vr_param_is_set("periodic"))
        keep_periodic(s, vr_param_int("periodic"));
    vr_metric("queue", s->longest_queue);
    vr_metric("served", now(s)->served);
    vr_metric("utilisation", now(s)->served / s->duration);
    vr_metric("loss", now(s)->lost);
    if (s->tracks_delay)
        vr_metric("delay", s->longest_trip);
}

static vr_answer served(const vr_state *s) {
    return vr_value(now(s)->served);
}

static vr_answer longest_queue(const vr_state *s) {
    return vr_value(s->longest_queue);
}

static vr_answer loss(const vr_state *s) {
    return vr_value(now(s)->lost);
}

static vr_answer longest_trip(const vr_state *s) {
    return vr_value(s->longest_trip);
}

static vr_answer never_starves(const vr_state *s) {
    return vr_claim(now(s)->served >= (s->duration + 1) / 10.0);
}

/* clang-format off */
#define CONGESTION_QUERIES                                                                         \
    {"served", VR_LEAST, "the data served by the end", .ask = served},                             \
    {"queue", VR_GREATEST, "the longest queue at any step", .ask = longest_queue},                 \
    {"loss", VR_GREATEST, "the data dropped by the end", .ask = loss},                             \
    {"delay", VR_GREATEST, "the longest round trip: exact with time=events, rounded up on the "    \
     "grid", .ask = longest_trip},                                                                 \
    {"never-starves", VR_HOLDS, "a run that can repeat serves at least steps / 10",                \
     .ask = never_starves, .settings = "start=lossless periodic=2"}
/* clang-format on */

static const vr_assumption assumptions[] = {
    {"positive", .help = "chosen segments, windows, rates and gaps between steps are not zero"},
    {"tokens", .help = "the path keeps no token that will find no data within `jitter`"},
    {"buffer", .help = "the path never has to drop while its queue is below `buffer`"},
    {"ccac", .help = "with rules=ccac: the runs that CCAC discards by mistake are left out"},
    {"aligned", .help = "with time=events: the last byte served was sent exactly at some step",
     .off = true},
    {"periodic", .help = "with periodic=K: the run ends as it began"},
    {"premises", .help = "the premises of the lemma or example asked"},
    {"quantum", .help = "a step serves nothing, or at least a segment", .off = true},
    {0},
};

static const vr_view views[] = {
    {VR_CURVES, .title = "Data so far", .series = "sent admitted served tokens", .time = "time",
     .x_label = "time", .y_label = "data"},
    {VR_STAIRS, .title = "Window and queue", .series = "window queue", .time = "time",
     .x_label = "time", .y_label = "data"},
    {VR_STAIRS, .title = "Loss, and what the sender knows of it", .series = "lost known",
     .time = "time", .x_label = "time", .y_label = "data"},
    {0},
};

/* Everything in the model but its name, its parameters, its queries and its `start`. */
#define CONGESTION_SYSTEM                                                                          \
    .assumptions = assumptions, .views = views, .steps = step_count, .algorithm = run_sender,      \
    .next_event = time_since_last_step, .update = run_path, .show = show, .measure = measure,      \
    .carry = carry

#endif
