/* The claims of the paper, as data: what it says, and the commands that put that to the test. */
#ifndef VR_SWEEP_PAPER_CLAIMS_H
#define VR_SWEEP_PAPER_CLAIMS_H

#include <stdbool.h>

/* What the paper says of each point of a sweep. */
typedef enum vr_relation {
    VR_HAS_VERDICT, /* `expected` is "proved" or "violated" */
    VR_EQUALS,      /* the worst case is exactly this */
    VR_PLOTTED,     /* it is this, to within 0.005; the paper's point is drawn beside ours */
    VR_BELOW,
    VR_AT_LEAST,
    VR_RISES,    /* from each point to the next; there is no `expected` */
    VR_CONSTANT, /* likewise */
} vr_relation;

typedef struct vr_test {
    const char *command; /* what follows `virelay sweep`, without -o; words are split at spaces */
    vr_relation relation;
    const char *expected; /* a word for each point, in the sweep's order, or one for all */
    bool full;            /* --quick leaves it out; such tests come last */
} vr_test;

enum { VR_MAX_TESTS = 8 };

typedef struct vr_paper_claim {
    const char *name;  /* for files and links */
    const char *study; /* --only takes this or the name */
    const char *source;
    const char *text;
    vr_test tests[VR_MAX_TESTS];
    const char *reading; /* how we read the claim, where that takes a choice; or NULL */
} vr_paper_claim;

/* Ends with a zeroed row. */
extern const vr_paper_claim vr_paper_claims[];
extern const char vr_paper_citation[];

#endif
