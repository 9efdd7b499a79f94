/* Answers a model's query with the solver. docs/architecture.md says what a verdict proves. */
#ifndef VR_VERIFY_VERIFY_H
#define VR_VERIFY_VERIFY_H

#include "shared/problem/problem.h"
#include "shared/trace/record.h"
#include "verify/evidence/any_length_evidence.h"
#include "verify/evidence/basis.h"

#include <signal.h>

typedef enum vr_verdict {
    VR_UNKNOWN,
    VR_EXACT_WORST,
    VR_UNBOUNDED,
    VR_PROVED,
    VR_VIOLATED,
    VR_VACUOUS,
} vr_verdict;

/* "unknown", "exact", "unbounded", "proved", "violated" or "vacuous". */
const char *vr_verdict_name(vr_verdict verdict);

/* Which runs a verdict covers, at the problem's sizes. */
typedef enum vr_scope {
    VR_WHOLE_RUNS,  /* every run ends within the step bound */
    VR_FIRST_STEPS, /* the first `steps` steps */
    VR_ANY_LENGTH,  /* by induction over `steps` steps */
    VR_LONG_RUNS,   /* the limit of ever longer runs */
} vr_scope;

/* Each of these changes the time that an answer takes, never the answer. */
typedef enum vr_reduction {
    VR_SYMMETRY = 1 << 0,   /* number interchangeable tasks and CPUs in order of first use */
    VR_PLAN = 1 << 1,       /* the ideal as a plan, not unrolled step by step */
    VR_CELLS = 1 << 2,      /* maximise over each witness's cell; without it, bisect to 1/1024 */
    VR_RELAXATION = 1 << 3, /* try first with a looser ideal, bounded only by sums of work */
    VR_LEMMAS = 1 << 4,     /* redundant bounds */
    VR_VALUE_SETS = 1 << 5, /* compare guarded sets of values case by case */
    VR_POLARITY = 1 << 6,   /* bound an intermediate value only from the side that matters */
    VR_SEEDING = 1 << 7,    /* start from a witness that the simulator found */
    VR_CUBES = 1 << 8,      /* split a schedule's hard proof over the threads */
    VR_DOMINANCE = 1 << 9,  /* has no effect; its name is still accepted */
    VR_CADICAL = 1 << 10,   /* give a formula without real unknowns to a SAT solver, not to Z3 */
    VR_RANGES = 1 << 11,    /* prove after each step which values the state's integers can have */
    VR_MERGING = 1 << 12,   /* try every choice of a finite model, merging equal states */
    VR_TOTALS = 1 << 13,    /* prove first what each step adds to an array's sum, and its bounds */
} vr_reduction;
/* Their names, in the order of their bits. */
#define VR_REDUCTIONS                                                                              \
    "symmetry|plan|cells|relaxation|lemmas|value-sets|polarity|seeding|cubes|dominance|cadical|"   \
    "ranges|merging|totals"

typedef struct vr_result {
    vr_verdict verdict;
    /* What is known of the worst case. With VR_EXACT_WORST both are it. */
    bool has_lower, has_upper;
    mpq_t lower, upper;
    bool attained; /* otherwise the witness is within 1/1000 of the exact worst case */
    vr_scope scope;
    int steps;
    /* The worst run found, already replayed, or NULL and empty. Its problem borrows from the one
     * asked, and may be smaller. If that has `from_any_state`, the run is the failed step of an
     * induction and may be unreachable. */
    vr_problem *witness_problem;
    vr_record witness;
    bool interrupted;
    char reason[256]; /* why the verdict is unknown, or an invariant holds only for some steps */
    int checks;       /* calls to the solver */
    double seconds;
    vr_evidence evidence;
    vr_basis basis;
    int scripts; /* written to `smt2_path`: 0 leaves whatever was there, and -1 is a failure */
} vr_result;

typedef struct vr_verify_options {
    mpq_srcptr at_most, at_least; /* at most one; with neither, the exact worst case */
    double timeout;               /* in seconds; 0 for none */
    int jobs;                     /* threads; 0 means 1 */
    unsigned disabled;            /* vr_reduction bits */
    bool raw_witness;             /* do not simplify it */
    const char *smt2_path;        /* a file for the deciding query, a folder for all, or NULL */
    const volatile sig_atomic_t *stop; /* ends the search once it is non-zero; or NULL */
    /* Called on the caller's thread several times a second with what is known so far; or NULL. */
    void (*progress)(const vr_result *so_far, const char *activity, void *context);
    void *context;
} vr_verify_options;

/* A timeout or a stop is no failure: the verdict is then VR_UNKNOWN, with the best bounds and
 * witness. After a failure it is VR_UNKNOWN too, unless all that failed was writing `smt2_path`.
 * Whether or not it succeeds, clear the result afterwards. */
bool vr_verify(const vr_problem *problem, const vr_verify_options *options, vr_result *result,
               vr_error *error);
void vr_result_clear(vr_result *result);

/* Whether an `smt2_path` is a folder: one that exists, or any path that ends in a slash. */
bool vr_names_folder(const char *path);

#endif
