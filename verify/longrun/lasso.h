/* From a walk in the product, whose nodes stand for many states each, to a run of the model. */
#ifndef VR_VERIFY_LONGRUN_LASSO_H
#define VR_VERIFY_LONGRUN_LASSO_H

#include "shared/trace/record.h"
#include "verify/longrun/product.h"

/* The choices of a run. Zero it to begin, and free `steps`. */
typedef struct vr_lasso {
    uint32_t start; /* an input */
    struct vr_lasso_step {
        vr_transition moves[VR_SIDES];
    } * steps;
    size_t count, capacity;
    size_t cycle; /* how many of the last steps end in the states that they begin in */
} vr_lasso;

/* Follows the walk from node 0, and then, unless it is NULL, the cycle, which leaves from where the
 * walk ends. It goes round until both sides are in states that they had, and not just like ones.
 * Fails with VR_REJECTED if that takes more steps than a run may have. */
bool vr_follow(const vr_product *product, const vr_arcs *path, const vr_arcs *cycle,
               vr_lasso *lasso, vr_error *error);

/* Plays it in the exact engine, under a problem whose `steps` and `cycle` it sets, into the empty
 * record. */
bool vr_play_lasso(const vr_lasso *lasso, vr_alphabet *alphabet, vr_problem *problem,
                   vr_record *record, vr_error *error);

#endif
