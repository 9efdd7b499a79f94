/* Strict priority and round robin: which of several contenders goes next. Each is given a flag for
 * every contender that is waiting, and returns a position, or VR_NONE if none is. */
#ifndef PACKETS_ARBITERS_H
#define PACKETS_ARBITERS_H

#include <virelay.h>

static inline vr_int strict_priority(const vr_bool *waiting, int count) {
    vr_int winner = vr_as_int(VR_NONE);
    for (int i = count - 1; i >= 0; i--)
        vr_set(winner, vr_ite(waiting[i], i, winner));
    return winner;
}

/* Whether `a` comes before `b` in the cyclic order that starts just after `last`. */
static inline vr_bool comes_before(vr_int last, int a, int b) {
    return a <= b ? vr_and(a != b, vr_or(vr_lt(last, a), vr_ge(last, b)))
                  : vr_and(vr_ge(last, b), vr_lt(last, a));
}

/* Whether a waiting contender comes before this one. The flags are `stride` apart. */
static inline vr_bool is_outranked(vr_int last, const vr_bool *waiting, long stride, int count,
                                   int contender) {
    vr_bool outranked = vr_as_bool(false);
    for (int i = 0; i < count; i++)
        vr_set(outranked,
               vr_or(outranked, vr_and(waiting[i * stride], comes_before(last, i, contender))));
    return outranked;
}

/* The first waiting contender after `*last`, which then moves there. */
static inline vr_int round_robin(vr_int *last, const vr_bool *waiting, int count) {
    vr_int winner = strict_priority(waiting, count);
    for (int i = count - 1; i > 0; i--)
        vr_set(winner, vr_ite(vr_and(waiting[i], vr_lt(*last, i)), i, winner));
    vr_set(*last, vr_ite(vr_eq(winner, VR_NONE), *last, vr_max(winner, 0)));
    return winner;
}

#endif
