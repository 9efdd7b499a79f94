/* Congestion control on links that ring all-reduce jobs share, known only by how it divides them.
 */
#include "system.h"

/* The part of a link that goes to the job that began first. It switches between its two extremes at
 * any moment, which gives every average in between. */
static double earlier_share(const vr_state *s, int link) {
    if (s->sharing == FAIR)
        return 0.5;
    const bool is_free = s->sharing == ANY_SPLIT;
    const bool takes_all = vr_choose_bool(vr_name("takes-all[link]", link), is_free ? 0.5 : 0);
    return takes_all ? 1 : is_free ? 0 : s->share;
}

/* The part of a step that goes to the first of two nodes that both offer data. */
static double first_part(const vr_state *s, int link) {
    const double half = s->elapsed / 2;
    const double lead = lead_on(s, link);
    const vr_key *key = vr_name("part[link]", link);
    if (s->sharing == FAIR)
        return half;
    if (s->sharing == ANY_SPLIT)
        return vr_choose(key, 0, s->elapsed);
    const double usual = (lead > 0 ? s->share : 1 - s->share) * s->elapsed;
    return vr_choose_near(key, lead < 0 ? 0 : half, lead > 0 ? s->elapsed : half, usual, 1.0);
}

static bool keeps_the_rule(const vr_state *s, int link) {
    const double edge = node_at(s, link, 0)->sent - node_at(s, link, 1)->sent;
    const double lead = s->sharing == FAIR ? 0 : lead_on(s, link);
    return (edge > 0) == (lead > 0) && (edge < 0) == (lead < 0);
}

static void divide_between_nodes(vr_state *s, int link) {
    node *first = node_at(s, link, 0);
    node *second = node_at(s, link, 1);
    const bool takes_time = s->elapsed > 0;
    const bool compete = first->offers && second->offers;
    if (compete) {
        const double part = first_part(s, link);
        first->sent = part;
        second->sent = s->elapsed - part;
    }
    if (s->sharing == ANY_SPLIT)
        return;
    const bool kept = keeps_the_rule(s, link);
    vr_assume("favoured", !(compete && takes_time) || kept);
    if (s->sharing != GUARDED)
        vr_assume("unguarded", (takes_time && !first->offers && !second->offers) || kept);
}

static void divide_links(vr_state *s) {
    if (s->by_node) {
        make_offers(s);
        for (int l = 0; l < s->net.links; l++)
            divide_between_nodes(s, l);
    } else {
        for (int l = 0; l < s->net.links; l++)
            s->meeting[l].share = earlier_share(s, l);
        set_rates(s);
    }
}

VR_MODEL(.name = "allreduce", .summary = "Ring all-reduce training jobs that share network links",
         .algorithm = divide_links, ALLREDUCE_SYSTEM);
