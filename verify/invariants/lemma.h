/* Looks for a lemma that makes a claim inductive. Facts are fitted to simulated states, and then
 * loosened by each step that the solver finds to break one, until none does. */
#ifndef VR_VERIFY_INVARIANTS_LEMMA_H
#define VR_VERIFY_INVARIANTS_LEMMA_H

#include "verify/invariants/facts.h"
#include "verify/invariants/samples.h"

typedef struct vr_lemma_search {
    vr_verification *verification;
    const vr_problem *problem; /* which can begin in any state */
    const vr_samples *samples;
    int steps; /* of the induction */
    /* For a numeric query, the bound on its value; else NULL. With `loosens`, the search raises it
     * as far as it has to. */
    mpq_ptr limit;
    bool loosens;
    bool briefly; /* gives up a bound as soon as a step breaks it */
} vr_lemma_search;

/* Fills the empty list, and says whether it found one. That is a guess until it is proved. */
bool vr_find_lemma(const vr_lemma_search *search, vr_facts *lemma);

#endif
