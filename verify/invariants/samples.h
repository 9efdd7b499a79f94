/* States that simulated runs reach, in exact numbers. The runs are longer than the step bound, so
 * the model must not look at vr_step. */
#ifndef VR_VERIFY_INVARIANTS_SAMPLES_H
#define VR_VERIFY_INVARIANTS_SAMPLES_H

#include "verify/verification.h"

typedef struct vr_sample {
    const mpq_srcptr *cells; /* NULL where there is none */
    mpq_srcptr value;        /* signed so that more is worse; for a claim, 1 if it fails */
    int run, steps;          /* that led here */
} vr_sample;

/* A zeroed one is empty. */
typedef struct vr_samples {
    vr_sample *states;
    size_t count, capacity;
    vr_arena arena;
} vr_samples;

/* `cells` is how many a state has, as in a vr_unrolled. False if the verification ends. */
bool vr_sample_states(vr_verification *verification, int cells, vr_samples *samples);
void vr_samples_clear(vr_samples *samples);

/* The state with the greatest value, or with `limit` the nearest one above that; or NULL. */
const vr_sample *vr_worst_sample(const vr_samples *samples, mpq_srcptr limit);
/* Makes the run that ends there the witness, if it can be played to its end. */
bool vr_keep_sample(vr_verification *verification, const vr_sample *sample);

#endif
