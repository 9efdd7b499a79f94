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
    vr_shadow_accept(pick, sizeof *pick);
}

vr_int vr_picked(vr_pick *pick) {
    int count = 1;
    for (const offer *each = pick->offers; each; each = each->next)
        count = each->candidate >= count ? each->candidate + 1 : count;
    vr_bool *eligible = vr_scratch((size_t)count, sizeof *eligible);
    vr_bool any = vr_bool_of(false);
    for (const offer *each = pick->offers; each; each = each->next) {
        eligible[each->candidate] = each->eligible;
        any = vr_or(any, each->eligible);
    }
    const vr_int best = vr_fresh_one_of(&pick->key, count, eligible);
    for (const offer *each = pick->offers; each; each = each->next) {
        const vr_bool is_best = vr_and(any, vr_eq(best, each->candidate));
        vr_state_that(VR_RULE, vr_implies(is_best, each->eligible));
        for (const offer *other = pick->offers; other; other = other->next)
            vr_state_that(VR_RULE, vr_implies(vr_and(vr_eq(best, each->candidate), other->eligible),
                                              vr_le(each->rank, other->rank)));
    }
    const vr_int picked = vr_ite(any, best, VR_NONE);
    vr_log_pick(&pick->key, picked);
    return picked;
}
