/* Why a verdict is what it is. docs/assumptions.md says what each part proves. */
#ifndef VR_VERIFY_EXPLAIN_EXPLAIN_H
#define VR_VERIFY_EXPLAIN_EXPLAIN_H

#include "verify/verify.h"

typedef enum vr_need {
    VR_NOT_NEEDED,
    VR_NEEDED,
    VR_MAYBE_NEEDED, /* the search without it gave no answer */
} vr_need;

/* A named assumption that is on, or a condition. */
typedef struct vr_premise {
    const char *text; /* borrowed from the problem */
    bool is_condition;
    vr_need need;
} vr_premise;

typedef struct vr_lines {
    const char **items;
    size_t count, capacity;
} vr_lines;

/* Runs of the witness's problem. It is proved that there is one, and that all are bad. */
typedef struct vr_bad_class {
    vr_lines conditions; /* as --assume takes them */
    /* Whether some condition is on a choice made during the run, such as a tie. If not, the runs
     * are bad however those choices fall. */
    bool limits_choices;
    /* The ideal's jobs in order, a line for each CPU, if they are fixed. Each starts as early as it
     * can, and the order is proved to be legal throughout the class. */
    vr_lines plan;
    vr_lines provisos; /* always empty; see `fixes_decisions` */
    /* For a numeric query, what is bad: an answer as bad as this or, if `strictly`, worse. */
    mpq_srcptr threshold;
    bool strictly;
    size_t on_choices; /* how many of the conditions, at their end, are not on the workload */
    /* The ideal and the query make one fixed list of choices, which is legal throughout the class.
     */
    bool fixes_decisions;
} vr_bad_class;

typedef struct vr_explanation {
    /* For a proof or a vacuous query. Together, those that are or may be needed suffice. */
    bool has_premises;
    vr_premise *premises;
    int premise_count;
    bool has_class;
    vr_bad_class bad;
    char reason[256]; /* why something is missing or could be shorter; or empty */
    bool interrupted;
    vr_arena arena;
} vr_explanation;

/* Explains the result that vr_verify gave for this problem and these options, whose timeout counts
 * anew. Whether or not it succeeds, clear the explanation afterwards. */
bool vr_explain(const vr_problem *problem, const vr_verify_options *options,
                const vr_result *result, vr_explanation *explanation, vr_error *error);
void vr_explanation_clear(vr_explanation *explanation);

#endif
