/* Strict priority and round robin: which of several contenders goes next. Each is given a flag for
 * every contender that is waiting, and returns a position, or VR_NONE if none is. */
#ifndef PACKETS_ARBITERS_H
#define PACKETS_ARBITERS_H

#include <virelay.h>

static inline int strict_priority(const bool *waiting, int count) {
    for (int i = 0; i < count; i++)
        if (waiting[i])
            return i;
    return VR_NONE;
}

/* Whether `a` comes before `b` in the cyclic order that starts just after `last`. */
static inline bool comes_before(int last, int a, int b) {
    return a <= b ? a != b && (last < a || last >= b) : last >= b && last < a;
}

/* Whether a waiting contender comes before this one. The flags are `stride` apart. */
static inline bool is_outranked(int last, const bool *waiting, long stride, int count,
                                int contender) {
    for (int i = 0; i < count; i++)
        if (waiting[i * stride] && comes_before(last, i, contender))
            return true;
    return false;
}

/* The first waiting contender after `*last`, which then moves there. */
static inline int round_robin(int *last, const bool *waiting, int count) {
    int winner = strict_priority(waiting, count);
    for (int i = count - 1; i > 0; i--)
        if (waiting[i] && i > *last)
            winner = i;
    if (winner >= 0)
        *last = winner;
    return winner;
}

#endif
