/* What swapping the numbers of two neighbouring tasks or CPUs does to a formula's variables. */
#ifndef VR_VERIFY_SYMMETRY_SWAP_H
#define VR_VERIFY_SYMMETRY_SWAP_H

#include "verify/formula.h"
#include "verify/terms/substitute.h"

enum { VR_MOST_GUESSES = 4 };

/* The integer choices and picks whose range is just that of the tasks, the jobs or the CPUs. The
 * model does not say whether their values are such numbers; any guess that passes the check will
 * do. */
typedef struct vr_suspects {
    int count;
    const char *names[VR_MOST_GUESSES];
    bool of_tasks[VR_MOST_GUESSES]; /* rather than of jobs */
    unsigned likely;                /* a bit for each */
} vr_suspects;
vr_suspects vr_find_suspects(const vr_formula *abstract, vr_axis axis);

typedef struct vr_swap {
    vr_axis axis;
    int first; /* and the next */
    const vr_suspects *suspects;
    unsigned guess; /* the suspects whose values are swapped */
} vr_swap;

/* Finds each unknown by its place. Zero it but for the formula, and clear it afterwards. */
typedef struct vr_swapper {
    const vr_formula *abstract;
    vr_place *places; /* by unknown; made distinct */
    vr_place_index index;
} vr_swapper;
bool vr_swapper_prepare(vr_swapper *swapper);
void vr_swapper_clear(vr_swapper *swapper);

/* Sets up and applies the substitution. Returns NULL, or instead an unknown whose counterpart is
 * missing or has another range. */
const vr_unknown *vr_apply_swap(const vr_swapper *swapper, vr_swap swap,
                                vr_substitution *substitution);

#endif
