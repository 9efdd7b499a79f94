/* A problem, lifted: every run of the model as one formula. */
#ifndef VR_VERIFY_FORMULA_H
#define VR_VERIFY_FORMULA_H

#include "shared/engine/run.h"
#include "verify/terms/terms.h"

typedef enum vr_clause_kind {
    VR_RULE,       /* holds in every run */
    VR_DETAIL,     /* likewise, but a proof may well do without it */
    VR_DOMINANT,   /* every run has an equivalent in which this holds */
    VR_LEMMA,      /* follows from the rules */
    VR_HINT,       /* a lemma that is of use without defining the values that it mentions */
    VR_OBLIGATION, /* must be shown to follow from the rules and details before it */
} vr_clause_kind;

typedef struct vr_clause {
    vr_clause_kind kind;
    vr_lit holds;
    const char *where, *message; /* of an obligation */
    int step;
} vr_clause;

/* A value that is made of variables alone, and the choice that it stands for. */
typedef struct vr_unknown {
    vr_place place;
    vr_any value;
} vr_unknown;

typedef struct vr_formula {
    const vr_problem *problem;
    unsigned disabled; /* vr_reduction bits */
    vr_terms *terms;
    vr_clause *clauses; /* in the order of the run */
    size_t clause_count, clause_capacity;
    vr_unknown *unknowns;
    size_t unknown_count, unknown_capacity;
    vr_log log;
    vr_answer answer;
    vr_lit plan_is_illegal; /* the problem's plan puts a job before one that it depends on */
    int steps;
    bool runs_end;            /* within `steps`, once the obligations are proved */
    bool has_schedule;        /* the model is a job schedule */
    bool renumbered;          /* tasks and CPUs are numbered in order of first use */
    bool has_details;         /* so there is something to relax */
    bool rival_needs_numbers; /* so lifting stopped, to begin again without symmetry */
    const char *schedule_where;
    vr_arena arena;
} vr_formula;

/* Runs the model in the symbolic engine. The formula borrows the problem. */
vr_formula *vr_lift(const vr_problem *problem, unsigned disabled, const volatile sig_atomic_t *stop,
                    vr_error *error);
void vr_formula_free(vr_formula *formula);

#endif
