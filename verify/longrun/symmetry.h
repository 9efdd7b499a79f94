/* Finds the inputs, such as pages or ports, whose numbers do not matter to either side. No model
 * promises this: it is read off the tables of their steps. */
#ifndef VR_VERIFY_LONGRUN_SYMMETRY_H
#define VR_VERIFY_LONGRUN_SYMMETRY_H

#include "shared/util/arena.h"
#include "verify/longrun/automaton.h"

enum { VR_SIDES = 2, VR_MOST_SWAPS = 64 };

/* A state of each side: the heuristic's, then the rival's. */
typedef struct vr_pair {
    uint32_t state[VR_SIDES];
} vr_pair;

/* A zeroed one has no swaps. */
typedef struct vr_swaps {
    int swaps;
    /* The state that each becomes when two values or two indices of the inputs change places. */
    const uint32_t *image[VR_MOST_SWAPS][VR_SIDES];
    /* For each of the heuristic's states, the swap that leads towards the first of its likes. */
    uint8_t *toward;
    char names[128]; /* of those inputs */
    vr_arena arena;
} vr_swaps;

/* Both automata must be complete and merged. False when memory runs out. */
bool vr_find_swaps(vr_alphabet *alphabet, const vr_automaton *const automata[VR_SIDES],
                   bool (*keep_going)(void *), void *context, vr_swaps *symmetry);
void vr_swaps_clear(vr_swaps *symmetry);

/* The swap that brings a pair nearer to the one that stands for it, or VR_NONE. */
static inline int vr_next_swap(const vr_swaps *symmetry, vr_pair pair) {
    return symmetry->swaps == 0 ? VR_NONE : symmetry->toward[pair.state[0]] - 1;
}

static inline vr_pair vr_swapped(const vr_swaps *symmetry, int swap, vr_pair pair) {
    return (vr_pair){
        {symmetry->image[swap][0][pair.state[0]], symmetry->image[swap][1][pair.state[1]]}};
}

#endif
