/* k-induction. If a claim holds for the first k steps of every run, and any k states in a row that
 * meet it lead to another, then it holds in runs of every length. The model's requirements are
 * proved along with it, in the same way. */
#ifndef VR_VERIFY_INVARIANTS_INDUCTION_H
#define VR_VERIFY_INVARIANTS_INDUCTION_H

#include "verify/carried.h"
#include "verify/invariants/lemma.h"

/* Fill in the first two fields, zero the rest, and clear it afterwards. */
typedef struct vr_induction {
    vr_verification *verification;
    mpq_ptr limit; /* for a numeric query, the claim is that its value, signed, is at most this */

    int bound;           /* the model's step bound */
    bool runs_end;       /* the model has `done`, or is a job schedule */
    bool assumes;        /* something that may drop a run */
    bool may_end_early;  /* it assumes something in a step */
    vr_problem *general; /* the problem, ready to begin in any state; or NULL if it cannot */
    vr_carried_cells carried;
    vr_error why;         /* it cannot, or the last step failed */
    vr_samples samples;   /* with `general`, once they are needed */
    int cells, changing;  /* of a state, and how many of them a step can change */
    int tried_with_lemma; /* the longest induction so far */
} vr_induction;

/* False if the verification ends. */
bool vr_prepare_induction(vr_induction *induction);
void vr_induction_clear(vr_induction *induction);
/* Draws the samples, unless that is done. False if the verification ends. */
bool vr_need_samples(vr_induction *induction);

/* Decides the claim, and sets the result's verdict, scope and steps. */
void vr_induct(vr_induction *induction);
/* Looks for a lemma and proves it with the claim, by induction over that many steps. With
 * `loosens`, it raises the limit as far as it has to. */
bool vr_prove_with_lemma(vr_induction *induction, int steps, bool loosens);
/* After a proof: VR_PROVED, unless the assumptions allow no run as long as the step bound. They
 * would make any claim inductive. */
vr_verdict vr_judge_induction(vr_induction *induction);
/* A run that is too short for the conditions is covered by the longer ones that it begins, unless
 * an assumption leaves it none. So where one might, no such run may break the claim, or go beyond
 * `limit` if that is not NULL. Otherwise the result says why there is no proof. */
bool vr_short_runs_are_covered(vr_induction *induction, mpq_srcptr limit);
/* Whether every run is over within the step bound. */
bool vr_runs_are_whole(vr_induction *induction);

/* The exact worst value of a numeric query in any state, or else bounds on it. */
void vr_find_tightest(vr_induction *induction);

#endif
