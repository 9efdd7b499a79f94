/* The folder of finished points: for each, a result and a witness, named by a hash of all that the
 * answer depends on. Every file is written whole, so processes share the folder without a lock. */
#ifndef VR_SWEEP_STORE_H
#define VR_SWEEP_STORE_H

#include "sweep/sweep.h"

#include <limits.h>

/* A point's place in the folder. */
typedef struct vr_slot {
    vr_problem *problem;
    mpq_srcptr at_most, at_least;
    char *identity;
    char result[PATH_MAX], witness[PATH_MAX];
} vr_slot;

/* Whether or not it succeeds, close the slot afterwards. */
bool vr_slot_open(vr_slot *slot, const vr_sweep *sweep, int point, vr_error *error);
void vr_slot_close(vr_slot *slot);

bool vr_slot_save(const vr_slot *slot, const vr_point *point, vr_error *error);
/* The point is VR_WAITING if its file is missing, damaged or of another identity. */
void vr_slot_load(const vr_slot *slot, vr_point *point);

/* Whether this sweep could prove no more than the point has. */
bool vr_proof_is_reusable(const vr_sweep *sweep, const vr_point *point);
bool vr_samples_are_reusable(const vr_sweep *sweep, const vr_point *point);
bool vr_point_is_done(const vr_point *point);

/* Loads a point, keeping it only if it has finished or failed, with no other sweep's samples. */
bool vr_store_fetch(vr_sweep *sweep, int point, vr_error *error);
/* Makes it if need be, and checks that it can be written. */
bool vr_store_make_folder(const char *folder, vr_error *error);
/* Makes the folder, and loads the points that need no more work. The others are VR_WAITING. */
bool vr_store_resume(vr_sweep *sweep, vr_error *error);
bool vr_is_in_shard(const vr_sweep *sweep, int point);
/* Calls the sweep's `progress`. Fails with VR_INTERRUPTED after a stop. */
bool vr_sweep_carry_on(const vr_sweep *sweep, vr_error *error);

#endif
