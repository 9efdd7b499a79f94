/* A choice from a range that leaves out an end is one from the closed range, held off that end. */
#include "verify/lift/symbolic.h"

#include <stdio.h>

vr_num vr_num_choose_strictly(const vr_key *key, vr_num low, vr_num high, vr_top top,
                              vr_distribution distribution, vr_num excess) {
    enum { LONGEST = VR_PLACE_TEXT + 64 };
    if (top != VR_NO_TOP) {
        char *message = vr_scratch(LONGEST, 1);
        snprintf(message, LONGEST, "the range of the choice '%s' can be empty", key->name);
        vr_require_at(vr_lt(low, high), message, key->where);
    }
    const vr_logged *earlier = vr_chosen_before(key);
    if (earlier && earlier->value.kind == VR_KIND_NUM) {
        const vr_num was = earlier->value.num;
        const vr_bool inside = vr_and(vr_gt(was, low), vr_or(top != VR_TOP_OPEN, vr_lt(was, high)));
        vr_require_same_input(key, VR_KIND_NUM, VR_KIND_NUM, vr_implies(earlier->happens, inside));
    }
    const vr_num value = top == VR_NO_TOP ? vr_choose_from(key, low, distribution, excess)
                                          : vr_choose(key, low, high);
    vr_state_rule(VR_FROM_CHOICE, key->name, key->where, vr_gt(value, low));
    if (top == VR_TOP_OPEN)
        vr_state_rule(VR_FROM_CHOICE, key->name, key->where, vr_lt(value, high));
    return value;
}
