/* Guesses what a lemma may speak of: which sums to bound, by which numbers, and in which cases. A
 * poor guess costs a proof, and cannot make a wrong one. */
#ifndef VR_VERIFY_INVARIANTS_TEMPLATES_H
#define VR_VERIFY_INVARIANTS_TEMPLATES_H

#include "verify/invariants/facts.h"
#include "verify/invariants/samples.h"

enum { VR_MOST_VARYING = 96, VR_MOST_SUMS = 400, VR_MOST_CASES = 8, VR_MOST_THRESHOLDS = 512 };

/* A cell that differs between states. */
typedef struct vr_varying {
    int cell;
    bool is_real;
    bool is_fixed; /* no step changes it */
    /* If it has few values, the least and how many; else `cases` is 0. */
    long least;
    int cases;
    bool multiplies; /* it has few values, and is no function of the others that multiply */
} vr_varying;

/* A zeroed one is empty. */
typedef struct vr_templates {
    vr_varying varying[VR_MOST_VARYING];
    int varying_count;
    /* Of plain cells. The first `related` are single cells, or are suggested by the model. */
    vr_linear sums[VR_MOST_SUMS];
    int sum_count, related;
    mpq_srcptr thresholds[VR_MOST_THRESHOLDS]; /* ascending */
    int threshold_count;
    vr_arena arena;
} vr_templates;

/* `step` begins in any state. `hint`, unless it is NULL, is one more threshold. False when memory
 * runs out. */
bool vr_guess_templates(const vr_unrolled *step, const vr_samples *samples, mpq_srcptr hint,
                        vr_templates *templates);
bool vr_guess_thresholds(const vr_unrolled *step, mpq_srcptr hint, vr_templates *templates);

#endif
