/* A problem, lifted: every run of the model as one formula. */
#ifndef VR_VERIFY_FORMULA_H
#define VR_VERIFY_FORMULA_H

#include "shared/engine/run.h"
#include "verify/terms/terms.h"

typedef enum vr_clause_kind {
    VR_RULE,       /* holds in every run */
    VR_DETAIL,     /* likewise, but a proof may well do without it */
    VR_LEMMA,      /* follows from the rules */
    VR_HINT,       /* a lemma that is of use without defining the values that it mentions */
    VR_OBLIGATION, /* must be shown to follow from the rules and details before it */
} vr_clause_kind;

/* Who states a rule. */
typedef enum vr_source {
    VR_FROM_ENGINE,     /* how runs go */
    VR_FROM_CHOICE,     /* its range, or that a pick is among the best */
    VR_FROM_ASSUMPTION, /* a vr_assume, a condition, or the hypothesis of an induction */
    VR_FROM_SYMMETRY,   /* not every run meets it, but every run has an equivalent that does */
} vr_source;

typedef struct vr_clause {
    vr_clause_kind kind;
    vr_lit holds;
    const char *where; /* in the model's source; or NULL */
    /* What breaking an obligation means. Otherwise the name of the choice, assumption, theorem or
     * reduction that the clause stands for; or NULL. */
    const char *message;
    int step;
    vr_source source;
    vr_side side;
} vr_clause;

/* What an integer numbers, and so how it changes when tasks or CPUs are renumbered. */
typedef enum vr_numbers {
    VR_NUMBERS_ANYTHING, /* the model does not say */
    VR_NUMBERS_CPUS,
    VR_NUMBERS_JOBS,
} vr_numbers;

/* A value that is made of variables alone, and the choice that it stands for. */
typedef struct vr_unknown {
    vr_place place;
    vr_any value;
    const char *where;
    vr_numbers numbers;
    bool is_choice; /* made by a vr_choose, and not by a pick or the engine */
    bool by_rival;  /* made while the ideal or the rival ran */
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
