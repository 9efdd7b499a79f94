/* Training jobs whose rings share links, without the rule that divides a link. */
#ifndef ALLREDUCE_SYSTEM_H
#define ALLREDUCE_SYSTEM_H

#include "lead.h"
#include "overlap.h"

enum { BY_JOB, BY_NODE };

/* clang-format off */
static const vr_param params[] = {
    {"topology", VR_TEXT, "A",
     .help = "A to F, or the nodes of each ring and the shared links: 3+3+3:0.0-1.0+1.1-2.1"},
    {"sharing", VR_WORD, "unfair", "how two senders divide a link",
     .words = "unfair|guarded|fair|any"},
    {"share", VR_NUMBER, "3/5", "the least part of a link that the earlier job gets",
     .least = "1/2", .most = "1"},
    {"detail", VR_WORD, "jobs", "follow whole jobs, or each node", .words = "jobs|nodes"},
    {"batches", VR_INTEGER, "200", "the length of a run of jobs", .least = "1", .most = "100000"},
    {"steps", VR_INTEGER, "auto", "the length of a run in steps; for nodes, auto is as published",
     .least = "1", .most = "1e8", .unset = "auto", .provable = 20, .shrinks = true},
    {"compute", VR_NUMBER, "any", "every job's computation in a batch", .least = "1e-9",
     .unset = "any"},
    {"size", VR_NUMBER, "any", "the time to send every job's model once; a batch sends it twice",
     .least = "1e-9", .unset = "any"},
    {0},
};

static const vr_assumption assumptions[] = {
    {"fits", .help = "a job's transfer is no longer than each neighbour's computation"},
    {"same-period", .help = "alone, every job would take the same time for a batch"},
    {"similar", .help = "neighbours' sizes differ by a factor of at most share / (1 - share)"},
    {"undisturbed", "jobs: compare only batches in which neither job competes with a third",
     .off = true},
    {"overlapped", "for `ratio`: the first link's last batch had some overlap", .off = true},
    {"oversized", "a job's transfer is longer than each neighbour's computation, as published",
     .off = true},
    {"consistent", .help = "nodes: none starts more than a chunk ahead of its predecessor"},
    {"eager", .help = "nodes: a step ends before a sender runs out of data"},
    {"favoured", .help = "nodes: under an unfair rule the leader gets strictly more than half"},
    {"unguarded", "nodes: `unfair` and `fair` bind even if one node offers nothing, or in no time",
     .off = true},
    {"one-round", "nodes: none begins another round", .off = true},
    {"computed", "nodes: those on shared links start with their computation done", .off = true},
    {"together", "nodes: on a shared link, both offer data or neither does", .off = true},
    {"contested", "nodes: the first link's first node leads, and the other sends in every step",
     .off = true},
    {0},
};

#define AS_PUBLISHED .settings = "detail=nodes", \
                     .assumes = "oversized unguarded -fits -same-period -similar"

static const vr_query queries[] = {
    {"overlap", VR_INVARIANT, "on each link, a batch overlaps less than the last, or not at all",
     .ask = overlap_shrinks, .lemma = overlap_lemma, .settings = "batches=3"},
    {"ratio", VR_GREATEST, "a batch's overlap on the first link, over that of the batch before",
     .ask = overlap_ratio, .settings = "steps=7", .assumes = "overlapped"},
    {"lead", VR_INVARIANT, "a node that starts ahead on a link sends no less than the other",
     .ask = lead_is_kept, .lemma = lead_lemma, AS_PUBLISHED},
    {"lead-bounded", VR_HOLDS, "the same, only at the end of `steps` steps, as published",
     .ask = lead_is_kept, AS_PUBLISHED},
    {"lead-grows", VR_HOLDS, "it sends strictly more, if time passes",
     .ask = lead_grows, AS_PUBLISHED},
    {"never-starved", VR_HOLDS, "no node sends while the one ahead of it has nothing to offer",
     .ask = no_leader_starves, AS_PUBLISHED},
    {"never-rolls", VR_HOLDS, "if some link starts with a leader, no node begins another round",
     .ask = no_round_ends, AS_PUBLISHED},
    {0},
};

static const vr_view views[] = {
    {VR_STATES, "Phases of each job", "phase", "time", "time", "ring", "compute|send"},
    {VR_CURVES, "Overlap per batch", "overlap", "batch", "batch", .y_label = "time that both send"},
    {VR_CURVES, "Overlap so far in the latest transfer", "so-far", "time", "time",
     .y_label = "time that both send"},
    {VR_STATES, "Phases of each node", "stage", "time", "time", "node", "compute|sum|broadcast"},
    {VR_CURVES, "Lead on each shared link", "lead", "time", "time", .y_label = "data"},
    {0},
};
/* clang-format on */

static void check_detail(const vr_state *s) {
    for (const vr_query *query = queries; query->name; query++) {
        const bool of_jobs = query->ask == overlap_shrinks || query->ask == overlap_ratio;
        if (vr_asking(query->name) && of_jobs == s->by_node)
            vr_refuse("the query '%s' needs detail=%s", query->name, of_jobs ? "jobs" : "nodes");
    }
}

/* A batch takes two steps of each job. An invariant speaks of runs that never stop. */
static void set_length(vr_state *s) {
    if (vr_param_is_set("steps")) {
        s->steps = vr_param_int("steps");
    } else if (s->by_node) {
        s->steps = s->net.published_steps;
    } else {
        s->steps = 2 * s->net.rings * vr_param_int("batches");
        s->batches = vr_asking("overlap") ? 0 : vr_param_int("batches");
    }
}

static void start(vr_state *s) {
    s->net = read_topology(vr_param_text("topology"));
    s->by_node = vr_param_int("detail") == BY_NODE;
    s->sharing = (sharing_rule)vr_param_int("sharing");
    s->share = vr_param_num("share");
    check_detail(s);
    set_length(s);
    size_jobs(s);
    (s->by_node ? start_nodes : start_jobs)(s);
}

static int steps(const vr_state *s) {
    return s->steps;
}

static double next_event(const vr_state *s) {
    return s->by_node ? s->elapsed : next_job_event(s);
}

static void update(vr_state *s, double elapsed) {
    (s->by_node ? update_nodes : update_jobs)(s, elapsed);
    s->now += elapsed;
}

static void show(const vr_state *s) {
    vr_show(vr_name("time"), s->now);
    (s->by_node ? show_nodes : show_jobs)(s);
}

static void measure(const vr_state *s) {
    vr_metric("time", s->now);
    (s->by_node ? measure_nodes : measure_jobs)(s);
}

static void carry(vr_state *s) {
    vr_carry(vr_name("time"), s->now);
    (s->by_node ? carry_nodes : carry_jobs)(s);
}

/* Everything in the model but its name and its algorithm. */
#define ALLREDUCE_SYSTEM                                                                           \
    .params = params, .assumptions = assumptions, .queries = queries, .views = views,              \
    .start = start, .steps = steps, .next_event = next_event, .update = update, .show = show,      \
    .measure = measure, .carry = carry

#endif
