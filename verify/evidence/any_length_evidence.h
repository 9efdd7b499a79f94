/* What a verdict about runs of any length was established with. */
#ifndef VR_VERIFY_EVIDENCE_ANY_LENGTH_EVIDENCE_H
#define VR_VERIFY_EVIDENCE_ANY_LENGTH_EVIDENCE_H

#include <stdbool.h>

/* Zeroed for any other verdict. */
typedef struct vr_evidence {
    long states, transitions; /* that were explored; 0 if the solver gave the verdict */
    char symmetry[128];       /* the inputs whose values were shown to be interchangeable */
    char constant[64];        /* a b with top <= worst * bottom + b, as a fraction */
    bool shares_nothing;      /* no step of a comparison draws an input for both sides */
    bool past_bound;          /* the witness has more steps than the model's bound */
    char *lemma;              /* the conditions that were found, one a line; malloc'd, or NULL */
} vr_evidence;

#endif
