/* detail=nodes: the published model. Each node may send one chunk (the size over the number of
 * nodes) more than it has received from its predecessor. A step has any length over which every
 * sender has data, and no length at all if some node begins another round. */
#ifndef ALLREDUCE_NODES_H
#define ALLREDUCE_NODES_H

#include "state.h"

static node *node_at(const vr_state *s, int link, int end) {
    return &s->node[s->net.link[link].node[end]];
}

static const node *predecessor(const vr_state *s, int v) {
    const int ring = s->node[v].ring;
    return &s->node[v == s->net.first_node[ring] ? s->net.first_node[ring + 1] - 1 : v - 1];
}

static double chunk_of(const vr_state *s, int ring) {
    return s->size[ring] / ring_length(&s->net, ring);
}

/* The simulator starts the nodes of a ring level with each other, which is always consistent. */
static void choose_node(vr_state *s, int v) {
    const int ring = s->node[v].ring;
    node *n = &s->node[v];
    const bool is_first = v == s->net.first_node[ring];
    n->round = vr_choose_bool(vr_name("later[node]", v), 0);
    n->progress = vr_choose_near(vr_name("begun[node]", v), 0, transfer_of(s, ring),
                                 predecessor(s, v)->progress, is_first ? 0 : 1);
    const double longest = n->progress > s->size[ring] ? 0 : s->compute[ring];
    n->computing = vr_choose(vr_name("to-compute[node]", v), 0, longest);
}

static void assume_consistent(const vr_state *s, int v) {
    const int ring = s->node[v].ring;
    const node *n = &s->node[v];
    const double size = s->size[ring];
    const double chunk = chunk_of(s, ring);
    const double before = predecessor(s, v)->progress;
    vr_assume("consistent", fmin(n->progress, size) <= before + chunk);
    vr_assume("consistent", n->progress <= fmax(before, size) + chunk);
    for (int other = s->net.first_node[ring]; other < s->net.first_node[ring + 1]; other++)
        vr_assume("consistent", n->round <= s->node[other].round || n->progress <= chunk);
}

static double lead_on(const vr_state *s, int link) {
    return node_at(s, link, 0)->progress - node_at(s, link, 1)->progress;
}

static void start_nodes(vr_state *s) {
    s->node = vr_array(node, s->net.nodes);
    s->contest = vr_array(contest, s->net.links);
    for (int ring = 0; ring < s->net.rings; ring++)
        for (int v = s->net.first_node[ring]; v < s->net.first_node[ring + 1]; v++)
            s->node[v].ring = ring;
    for (int v = 0; v < s->net.nodes; v++)
        choose_node(s, v);
    for (int v = 0; v < s->net.nodes; v++)
        assume_consistent(s, v);
    for (int l = 0; l < s->net.links; l++) {
        s->contest[l].head_start = lead_on(s, l);
        for (int end = 0; end < 2; end++)
            vr_assume("computed", node_at(s, l, end)->computing <= 0);
    }
    vr_assume("contested", s->contest[0].head_start > 0);
}

static bool is_summing(const vr_state *s, int v) {
    return s->node[v].progress < s->size[s->node[v].ring];
}

/* What a node could send now; zero or less if nothing. */
static double room_of(const vr_state *s, int v) {
    const int ring = s->node[v].ring;
    const node *n = &s->node[v];
    const node *before = predecessor(s, v);
    const double begin = is_summing(s, v) ? 0 : s->size[ring];
    const double end = is_summing(s, v) ? s->size[ring] : transfer_of(s, ring);
    const double received = before->round > n->round   ? end
                            : before->round < n->round ? begin
                                                       : fmax(before->progress, begin);
    return fmin(received + chunk_of(s, ring), end) - n->progress;
}

static bool ends_round(const vr_state *s, int v) {
    const int ring = s->node[v].ring;
    return s->node[v].computing <= 0 && s->node[v].progress >= transfer_of(s, ring);
}

static void shorten(double *time, double to) {
    if (to > 0)
        *time = fmin(*time, to);
}

/* Nothing is left to happen in a step that is longer than every period. The simulator goes to the
 * next event. */
static void choose_step(vr_state *s) {
    double longest = 0;
    for (int ring = 0; ring < s->net.rings; ring++)
        longest += period_of(s, ring);
    double next = longest;
    bool rolls = false;
    for (int v = 0; v < s->net.nodes; v++) {
        shorten(&next, room_of(s, v));
        shorten(&next, s->node[v].computing);
        rolls |= ends_round(s, v);
    }
    vr_assume("one-round", !rolls);
    s->rolled |= rolls;
    s->elapsed = vr_choose_near(vr_name("elapsed"), 0, rolls ? 0 : longest, next, 1.0);
}

/* A node that offers data has enough for the whole step. Unfinished computation may hold sums back
 * at will. Sets what each node would send on a link of its own. */
static void make_offers(vr_state *s) {
    choose_step(s);
    for (int v = 0; v < s->net.nodes; v++) {
        node *n = &s->node[v];
        const double room = room_of(s, v);
        const bool may_hold = is_summing(s, v) && n->computing > s->elapsed;
        const bool holds = vr_choose_bool(vr_name("holds[node]", v), 0.25) && may_hold;
        const bool wants = room > 0 && !holds;
        vr_assume("eager", !wants || room >= s->elapsed);
        n->offers = vr_assuming("eager") ? wants : wants && room >= s->elapsed;
        n->sent = n->offers ? s->elapsed : 0;
    }
}

static void update_contest(vr_state *s, int link) {
    const node *first = node_at(s, link, 0);
    const node *second = node_at(s, link, 1);
    const double lead = lead_on(s, link);
    vr_assume("together", first->offers == second->offers);
    s->contest[link].gain += first->sent - second->sent;
    s->starved |= (lead > 0 && !first->offers && second->sent > 0) ||
                  (lead < 0 && !second->offers && first->sent > 0);
}

static void update_nodes(vr_state *s, double elapsed) {
    for (int l = 0; l < s->net.links; l++)
        update_contest(s, l);
    vr_assume("contested", node_at(s, 0, 1)->sent > 0);
    for (int v = 0; v < s->net.nodes; v++) {
        node *n = &s->node[v];
        if (ends_round(s, v)) {
            n->round++;
            n->computing = s->compute[n->ring];
            n->progress = 0;
        } else {
            n->computing -= elapsed;
            n->progress += n->sent;
        }
    }
}

static void show_nodes(const vr_state *s) {
    for (int l = 0; l < s->net.links; l++) {
        vr_show(vr_name("lead[link]", l), lead_on(s, l));
        vr_show(vr_name("gain[link]", l), s->contest[l].gain);
    }
    for (int v = 0; v < s->net.nodes; v++) {
        const node *n = &s->node[v];
        vr_show(vr_name("progress[node]", v), n->progress);
        vr_show(vr_name("stage[node]", v), !is_summing(s, v) ? 2 : n->computing > 0 ? 0 : 1);
    }
}

static void measure_nodes(const vr_state *s) {
    const contest *c = &s->contest[0];
    vr_metric("leader-gain", c->head_start >= 0 ? c->gain : -c->gain);
}

static void carry_nodes(vr_state *s) {
    vr_carry(vr_name("elapsed"), s->elapsed);
    vr_carry(vr_name("rolled"), s->rolled);
    vr_carry(vr_name("starved"), s->starved);
    for (int l = 0; l < s->net.links; l++)
        vr_carry(vr_name("gain[link]", l), s->contest[l].gain);
    for (int v = 0; v < s->net.nodes; v++) {
        vr_carry(vr_name("round[node]", v), s->node[v].round);
        vr_carry(vr_name("computing[node]", v), s->node[v].computing);
        vr_carry(vr_name("progress[node]", v), s->node[v].progress);
        vr_carry(vr_name("offers[node]", v), s->node[v].offers);
        vr_carry(vr_name("sent[node]", v), s->node[v].sent);
    }
}

#endif
