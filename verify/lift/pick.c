/* The least of several candidates, with ties left to the solver. */
#include "verify/lift/symbolic.h"

typedef struct vr_offer_list {
    struct vr_offer_list *next;
    int candidate;
    vr_bool eligible;
    vr_num rank;
} offer;

vr_pick vr_pick_begin(const vr_key *key) {
    if (key->input)
        vr_fault(key->where, "vr_pick_begin takes a vr_name, not a vr_input");
    return (vr_pick){.key = *key};
}

void vr_pick_offer(vr_pick *pick, int candidate, vr_bool eligible, vr_num rank) {
    const vr_bool offered = vr_and(vr_guard(), eligible);
    if (vr_never(offered))
        return;
    if (candidate < 0 || candidate >= VR_MAX_WIDTH - 1)
        vr_fault(pick->key.where, "the candidate %d is not in 0 to %d", candidate,
                 VR_MAX_WIDTH - 2);
    for (offer *earlier = pick->offers; earlier; earlier = earlier->next)
        if (earlier->candidate == candidate) {
            vr_require_at(vr_not(vr_and(eligible, earlier->eligible)),
                          "a candidate is offered twice", pick->key.where);
            earlier->rank = vr_ite(offered, rank, earlier->rank);
            earlier->eligible = vr_or(earlier->eligible, offered);
            return;
        }
    offer *added = vr_scratch(1, sizeof *added);
    *added = (offer){pick->offers, candidate, offered, rank};
    pick->offers = added;
}

/* Whether the value is what the pick may give. */
static vr_bool is_legal(const vr_pick *pick, vr_int picked) {
    vr_bool legal = vr_bool_of(false);
    vr_bool none = vr_eq(picked, VR_NONE);
    for (const offer *each = pick->offers; each; each = each->next) {
        vr_bool best = vr_and(vr_eq(picked, each->candidate), each->eligible);
        for (const offer *other = pick->offers; other; other = other->next)
            best = vr_and(best, vr_implies(other->eligible, vr_le(each->rank, other->rank)));
        legal = vr_or(legal, best);
        none = vr_and(none, vr_not(each->eligible));
    }
    return vr_or(legal, none);
}

static vr_int pick_afresh(const vr_pick *pick) {
    const vr_key *key = &pick->key;
    int count = 1;
    for (const offer *each = pick->offers; each; each = each->next)
        count = each->candidate >= count ? each->candidate + 1 : count;
    vr_bool *eligible = vr_scratch((size_t)count, sizeof *eligible);
    vr_bool any = vr_bool_of(false);
    for (const offer *each = pick->offers; each; each = each->next) {
        eligible[each->candidate] = each->eligible;
        any = vr_or(any, each->eligible);
    }
    const vr_int best = vr_fresh_one_of(key, count, eligible);
    for (const offer *each = pick->offers; each; each = each->next) {
        const vr_bool chosen = vr_eq(best, each->candidate);
        vr_state_rule(VR_FROM_CHOICE, key->name, key->where,
                      vr_implies(vr_and(any, chosen), each->eligible));
        for (const offer *other = pick->offers; other; other = other->next)
            vr_state_rule(
                VR_FROM_CHOICE, key->name, key->where,
                vr_implies(vr_and(chosen, other->eligible), vr_le(each->rank, other->rank)));
    }
    return vr_ite(any, best, VR_NONE);
}

/* A pick in `start` is part of the workload, which the heuristic has settled for the rival. */
vr_int vr_picked(vr_pick *pick) {
    const vr_logged *earlier = vr_chosen_before(&pick->key);
    if (earlier)
        vr_require_same_input(&pick->key, earlier->value.kind, VR_KIND_INT,
                              vr_implies(earlier->happens, is_legal(pick, earlier->value.whole)));
    if (earlier && vr_never(vr_and(vr_guard(), vr_not(earlier->happens))))
        return earlier->value.whole;
    return vr_settle(&pick->key, vr_any_int(pick_afresh(pick)), false).whole;
}
