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

static vr_num chunk_of(const vr_state *s, int ring) {
    return vr_div(s->size[ring], ring_length(&s->net, ring));
}

/* The simulator starts the nodes of a ring level with each other, which is always consistent. */
static void choose_node(vr_state *s, int v) {
    const int ring = s->node[v].ring;
    node *n = &s->node[v];
    const bool is_first = v == s->net.first_node[ring];
    vr_set(n->round, vr_count(vr_choose_bool(vr_name("later[node]", v), 0)));
    vr_set(n->progress, vr_choose_near(vr_name("begun[node]", v), 0, transfer_of(s, ring),
                                       predecessor(s, v)->progress, is_first ? 0 : 1));
    const vr_num longest = vr_ite(vr_gt(n->progress, s->size[ring]), 0, s->compute[ring]);
    vr_set(n->computing, vr_choose(vr_name("to-compute[node]", v), 0, longest));
}

static void assume_consistent(const vr_state *s, int v) {
    const int ring = s->node[v].ring;
    const node *n = &s->node[v];
    const vr_num size = s->size[ring];
    const vr_num chunk = chunk_of(s, ring);
    const vr_num before = predecessor(s, v)->progress;
    vr_assume("consistent", vr_le(vr_min(n->progress, size), vr_add(before, chunk)));
    vr_assume("consistent", vr_le(n->progress, vr_add(vr_max(before, size), chunk)));
    for (int other = s->net.first_node[ring]; other < s->net.first_node[ring + 1]; other++)
        vr_assume("consistent",
                  vr_implies(vr_gt(n->round, s->node[other].round), vr_le(n->progress, chunk)));
}

static vr_num lead_on(const vr_state *s, int link) {
    return vr_sub(node_at(s, link, 0)->progress, node_at(s, link, 1)->progress);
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
        vr_set(s->contest[l].head_start, lead_on(s, l));
        for (int end = 0; end < 2; end++)
            vr_assume("computed", vr_le(node_at(s, l, end)->computing, 0));
    }
    vr_assume("contested", vr_gt(s->contest[0].head_start, 0));
}

static vr_bool is_summing(const vr_state *s, int v) {
    const int ring = s->node[v].ring;
    return vr_lt(s->node[v].progress, s->size[ring]);
}

/* What a node could send now; zero or less if nothing. */
static vr_num room_of(const vr_state *s, int v) {
    const int ring = s->node[v].ring;
    const node *n = &s->node[v];
    const node *before = predecessor(s, v);
    const vr_num begin = vr_ite(is_summing(s, v), 0, s->size[ring]);
    const vr_num end = vr_ite(is_summing(s, v), s->size[ring], transfer_of(s, ring));
    const vr_num received =
        vr_ite(vr_gt(before->round, n->round), end,
               vr_ite(vr_lt(before->round, n->round), begin, vr_max(before->progress, begin)));
    return vr_sub(vr_min(vr_add(received, chunk_of(s, ring)), end), n->progress);
}

static vr_bool ends_round(const vr_state *s, int v) {
    const int ring = s->node[v].ring;
    return vr_and(vr_le(s->node[v].computing, 0), vr_ge(s->node[v].progress, transfer_of(s, ring)));
}

static void shorten(vr_num *time, vr_num to) {
    vr_when (vr_gt(to, 0))
        vr_set(*time, vr_min(*time, to));
}

/* Nothing is left to happen in a step that is longer than every period. The simulator goes to the
 * next event. */
static void choose_step(vr_state *s) {
    vr_num longest = vr_as_num(0);
    for (int ring = 0; ring < s->net.rings; ring++)
        vr_increase(longest, period_of(s, ring));
    vr_num next = longest;
    vr_bool rolls = vr_as_bool(false);
    for (int v = 0; v < s->net.nodes; v++) {
        shorten(&next, room_of(s, v));
        shorten(&next, s->node[v].computing);
        vr_set(rolls, vr_or(rolls, ends_round(s, v)));
    }
    vr_assume("one-round", vr_not(rolls));
    vr_set(s->rolled, vr_or(s->rolled, rolls));
    vr_set(s->elapsed, vr_choose_near(vr_name("elapsed"), 0, vr_ite(rolls, 0, longest), next, 1.0));
}

/* A node that offers data has enough for the whole step. Unfinished computation may hold sums back
 * at will. Sets what each node would send on a link of its own. */
static void make_offers(vr_state *s) {
    choose_step(s);
    for (int v = 0; v < s->net.nodes; v++) {
        node *n = &s->node[v];
        const vr_num room = room_of(s, v);
        const vr_bool may_hold = vr_and(is_summing(s, v), vr_gt(n->computing, s->elapsed));
        const vr_bool holds = vr_and(may_hold, vr_choose_bool(vr_name("holds[node]", v), 0.25));
        const vr_bool wants = vr_and(vr_gt(room, 0), vr_not(holds));
        vr_assume("eager", vr_implies(wants, vr_ge(room, s->elapsed)));
        vr_set(n->offers, vr_assuming("eager") ? wants : vr_and(wants, vr_ge(room, s->elapsed)));
        vr_set(n->sent, vr_ite(n->offers, s->elapsed, 0));
    }
}

static void update_contest(vr_state *s, int link) {
    const node *first = node_at(s, link, 0);
    const node *second = node_at(s, link, 1);
    const vr_num lead = lead_on(s, link);
    vr_assume("together", vr_iff(first->offers, second->offers));
    vr_increase(s->contest[link].gain, vr_sub(first->sent, second->sent));
    vr_set(s->starved,
           vr_or(s->starved, vr_and(vr_gt(lead, 0), vr_not(first->offers), vr_gt(second->sent, 0)),
                 vr_and(vr_lt(lead, 0), vr_not(second->offers), vr_gt(first->sent, 0))));
}

static void update_nodes(vr_state *s, vr_num elapsed) {
    for (int l = 0; l < s->net.links; l++)
        update_contest(s, l);
    vr_assume("contested", vr_gt(node_at(s, 0, 1)->sent, 0));
    for (int v = 0; v < s->net.nodes; v++) {
        node *n = &s->node[v];
        vr_when (ends_round(s, v)) {
            vr_increase(n->round, 1);
            vr_set(n->computing, s->compute[n->ring]);
            vr_set(n->progress, 0);
        }
        vr_otherwise {
            vr_decrease(n->computing, elapsed);
            vr_increase(n->progress, n->sent);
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
        vr_show(vr_name("stage[node]", v),
                vr_ite(is_summing(s, v), vr_count(vr_le(n->computing, 0)), 2));
    }
}

static void measure_nodes(const vr_state *s) {
    const contest *c = &s->contest[0];
    vr_metric("leader-gain", vr_ite(vr_ge(c->head_start, 0), c->gain, vr_sub(0, c->gain)));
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
