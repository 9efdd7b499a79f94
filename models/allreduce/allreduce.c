/* Congestion control on links that ring all-reduce jobs share, known only by how it divides them.
 */
#include "system.h"

/* The part of a link that goes to the job that began first. It switches between its two extremes at
 * any moment, which gives every average in between. */
static vr_num earlier_share(const vr_state *s, int link) {
    if (s->sharing == FAIR)
        return vr_div(1, 2);
    const bool is_free = s->sharing == ANY_SPLIT;
    const vr_bool takes_all = vr_choose_bool(vr_name("takes-all[link]", link), is_free ? 0.5 : 0);
    return vr_ite(takes_all, 1, is_free ? vr_as_num(0) : s->share);
}

/* The part of a step that goes to the first of two nodes that both offer data. */
static vr_num first_part(const vr_state *s, int link) {
    const vr_num half = vr_div(s->elapsed, 2);
    const vr_num lead = lead_on(s, link);
    const vr_key *key = vr_name("part[link]", link);
    if (s->sharing == FAIR)
        return half;
    if (s->sharing == ANY_SPLIT)
        return vr_choose(key, 0, s->elapsed);
    const vr_num usual = vr_mul(vr_ite(vr_gt(lead, 0), s->share, vr_sub(1, s->share)), s->elapsed);
    return vr_choose_near(key, vr_ite(vr_lt(lead, 0), 0, half),
                          vr_ite(vr_gt(lead, 0), s->elapsed, half), usual, 1.0);
}

static vr_bool keeps_the_rule(const vr_state *s, int link) {
    const vr_num edge = vr_sub(node_at(s, link, 0)->sent, node_at(s, link, 1)->sent);
    const vr_num lead = s->sharing == FAIR ? vr_as_num(0) : lead_on(s, link);
    return vr_and(vr_iff(vr_gt(edge, 0), vr_gt(lead, 0)), vr_iff(vr_lt(edge, 0), vr_lt(lead, 0)));
}

static void divide_between_nodes(vr_state *s, int link) {
    node *first = node_at(s, link, 0);
    node *second = node_at(s, link, 1);
    const vr_bool takes_time = vr_gt(s->elapsed, 0);
    const vr_bool compete = vr_and(first->offers, second->offers);
    vr_when (compete) {
        const vr_num part = first_part(s, link);
        vr_set(first->sent, part);
        vr_set(second->sent, vr_sub(s->elapsed, part));
    }
    if (s->sharing == ANY_SPLIT)
        return;
    const vr_bool kept = keeps_the_rule(s, link);
    vr_assume("favoured", vr_implies(vr_and(compete, takes_time), kept));
    if (s->sharing != GUARDED)
        vr_assume("unguarded",
                  vr_implies(vr_or(first->offers, second->offers, vr_not(takes_time)), kept));
}

static void divide_links(vr_state *s) {
    if (s->by_node) {
        make_offers(s);
        for (int l = 0; l < s->net.links; l++)
            divide_between_nodes(s, l);
    } else {
        for (int l = 0; l < s->net.links; l++)
            vr_set(s->meeting[l].share, earlier_share(s, l));
        set_rates(s);
    }
}

VR_MODEL(.name = "allreduce", .summary = "Ring all-reduce training jobs that share network links",
         .algorithm = divide_links, ALLREDUCE_SYSTEM);
