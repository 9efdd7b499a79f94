/* A random number generator that reads from an array, so that a run can be changed a little by
 * changing one draw. Every tape gives a legal run, whatever the model.
 *
 * Seeding moves to a place on the tape. A run seeds anew for each step and each part of the
 * workload, so one part drawing more or less leaves the others as they were. */
#ifndef VR_SIM_TAPE_H
#define VR_SIM_TAPE_H

#include "sim/sampler.h"

/* One block of memory, which may be copied. */
typedef struct vr_tape {
    uint32_t size;  /* a power of two */
    uint32_t reads; /* by the last run */
    /* `size` draws, then the places of up to size / VR_TAPE_SPARSENESS of those that were read. */
    uint32_t words[];
} vr_tape;

/* So much of a tape is blank that parts seldom overlap. */
enum { VR_TAPE_SPARSENESS = 8 };

size_t vr_tape_bytes(uint32_t size);
/* Changes a few of the draws that the last run read, or makes a stretch of them alike. */
void vr_tape_mutate(vr_tape *tape, const gsl_rng *random);
/* Puts a stretch of them in order, up or down. */
void vr_tape_sort(vr_tape *tape, const gsl_rng *random);
/* Changes them all. */
void vr_tape_redraw(vr_tape *tape, const gsl_rng *random);

/* A runner for hunting, whose draws come from the tape last loaded. */
vr_runner *vr_tape_runner_new(vr_error *error);
void vr_tape_load(vr_runner *runner, vr_tape *tape);

#endif
