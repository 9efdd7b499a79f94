/* Buffer sharing: complete sharing, Longest Queue Drop and Dynamic Thresholds. */
#include "system.h"

enum { SHARE, LQD, THRESHOLD };

/* Counting the new packet, another queue must be strictly longer. Ties are the adversary's. */
static int longest_queue(const vr_state *s, int port) {
    vr_pick pick = vr_pick_begin(vr_name("longest"));
    for (int other = 0; other < s->ports; other++)
        vr_offer(&pick, other, s->queue[other] >= s->queue[port] + 2, -s->queue[other]);
    const int longest = vr_picked(&pick);
    return longest == VR_NONE ? port : longest;
}

static int loser(vr_state *s, int port) {
    const int left = free_cells(s);
    if (s->policy == THRESHOLD)
        return s->queue[port] < s->alpha * left ? VR_NONE : port;
    if (left > 0)
        return VR_NONE;
    return s->policy == LQD ? longest_queue(s, port) : port;
}

static const vr_param params[] = {SHARED_BUFFER_PARAMS("share|lqd|threshold", "lqd"), {0}};

VR_MODEL(.name = "shared-buffer", .summary = "A switch whose ports share one packet buffer",
         .params = params, SHARED_BUFFER_SYSTEM);
