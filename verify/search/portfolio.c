#include "verify/search/portfolio.h"

#include "verify/sat/merge.h"
#include "verify/search/cubes.h"

#include <math.h>
#include <stdlib.h>

enum { MOMENT = 600000 /* of Z3's units of work */, MOST_MEMBERS = 64 };
static const double head_start = 0.1; /* seconds, which spare an easy check the other solvers */
static const double a_while = 2;      /* seconds */

typedef struct member {
    vr_solver *solver;
    vr_lit goal; /* the last that it was given */
    bool busy;
} member;

struct vr_portfolio {
    vr_verification *verification;
    const vr_formula *formula;
    unsigned kinds;
    int size;
    member members[MOST_MEMBERS];
    vr_lit splits[VR_MOST_SPLITS];
    int split_count;
    vr_merger *merger; /* during a check; it takes the place of the last member */
    bool cannot_merge;
};

vr_portfolio *vr_portfolio_new(vr_verification *verification, const vr_formula *formula,
                               unsigned kinds) {
    vr_portfolio *portfolio = calloc(1, sizeof *portfolio);
    if (!portfolio) {
        vr_verification_check(verification, vr_out_of_memory(verification->error));
        return NULL;
    }
    const int jobs = verification->options->jobs;
    *portfolio = (vr_portfolio){verification, formula, kinds,
                                .size = jobs < 1              ? 1
                                        : jobs < MOST_MEMBERS ? jobs
                                                              : MOST_MEMBERS};
    return portfolio;
}

void vr_portfolio_free(vr_portfolio *portfolio) {
    for (int i = 0; portfolio && i < portfolio->size; i++)
        vr_solver_free(portfolio->members[i].solver);
    free(portfolio);
}

/* NULL on failure. */
static vr_solver *briefed(vr_portfolio *portfolio, int which, vr_lit goal) {
    vr_verification *verification = portfolio->verification;
    member *m = &portfolio->members[which];
    if (!m->solver) {
        m->solver = vr_verification_solver(verification, portfolio->formula, portfolio->kinds,
                                           (unsigned)which);
        m->goal = VR_TRUE;
    }
    if (!m->solver || (m->goal != goal &&
                       !vr_verification_check(verification, vr_solver_add(m->solver, goal, false,
                                                                          verification->error))))
        return NULL;
    m->goal = goal;
    return m->solver;
}

/* How many of the terms that the clauses need use each term. */
static void count_uses(const vr_portfolio *portfolio, uint32_t *uses) {
    const vr_formula *formula = portfolio->formula;
    for (size_t i = 0; i < formula->clause_count; i++)
        if (formula->clauses[i].kind == VR_RULE)
            uses[vr_lit_term(formula->clauses[i].holds)]++;
    for (size_t term = formula->terms->count; term-- > 0;) {
        const vr_node *node = &formula->terms->nodes[term];
        for (uint32_t i = 0; uses[term] > 0 && i < node->count; i++)
            uses[vr_operand_term(node, i)]++;
    }
}

static void choose_splits(vr_portfolio *portfolio) {
    const vr_terms *terms = portfolio->formula->terms;
    uint32_t *uses = calloc(terms->count, sizeof *uses);
    if (!uses)
        return;
    count_uses(portfolio, uses);
    while (portfolio->split_count < VR_MOST_SPLITS) {
        vr_term best = 0;
        uses[best] = 0;
        for (vr_term term = 1; term < terms->count; term++)
            if (terms->nodes[term].kind == VR_BOOL_VARIABLE && uses[term] > uses[best])
                best = term;
        if (best == 0)
            break;
        uses[best] = 0;
        portfolio->splits[portfolio->split_count++] = 2 * best;
    }
    free(uses);
}

static bool start_cube(vr_portfolio *portfolio, int which, vr_lit goal, vr_cubes *cubes) {
    bool negated[VR_MOST_SPLITS];
    vr_lit assumed[VR_MOST_SPLITS];
    const int depth = portfolio->split_count > 0 ? vr_cubes_take(cubes, negated) : 0;
    for (int i = 0; i < depth; i++)
        assumed[i] = negated[i] ? vr_lit_not(portfolio->splits[i]) : portfolio->splits[i];
    portfolio->members[which].busy = vr_verification_start(
        portfolio->verification, briefed(portfolio, which, goal), assumed, (size_t)depth, 0);
    return portfolio->members[which].busy;
}

/* The outcome of a member's check, which frees the member. */
static vr_check collect(vr_portfolio *portfolio, int which, vr_valuation *solution) {
    member *m = &portfolio->members[which];
    if (!m->busy || vr_solver_poll(m->solver) == VR_RUNNING)
        return VR_RUNNING;
    m->busy = false;
    return vr_verification_outcome(portfolio->verification, m->solver, 0, solution);
}

/* VR_RUNNING unless merging states has settled the check. */
static vr_check merge_a_little(vr_portfolio *portfolio, vr_valuation *solution) {
    vr_verification *verification = portfolio->verification;
    const vr_check outcome = vr_merger_advance(portfolio->merger);
    if (outcome == VR_UNSAT)
        vr_verification_used(verification, VR_MERGING);
    if (outcome == VR_SAT &&
        !vr_verification_check(verification, vr_merger_read(portfolio->merger, solution) ||
                                                 vr_out_of_memory(verification->error)))
        return VR_GAVE_UP;
    if (outcome != VR_GAVE_UP)
        return outcome;
    vr_merger_free(portfolio->merger);
    portfolio->merger = NULL;
    portfolio->cannot_merge = true;
    return VR_RUNNING;
}

/* Unsat needs every cube to be; with no splits there is one, which every member tries. It gives
 * VR_RUNNING at the deadline. */
static vr_check share(vr_portfolio *portfolio, vr_lit goal, double deadline,
                      vr_valuation *solution) {
    vr_verification *verification = portfolio->verification;
    const bool splits = portfolio->split_count > 0;
    vr_cubes cubes = vr_cubes_over(portfolio->split_count, portfolio->size);
    int open = 0; /* cubes that are begun and not refuted */
    const double others_join = vr_clock() + (splits ? 0 : head_start);
    for (int round = 0; vr_clock() < deadline; round++) {
        const bool merges = portfolio->merger && portfolio->size > 1;
        if (!(merges ? vr_keep_going(verification) : vr_verification_pause(verification, round)))
            return VR_GAVE_UP;
        const vr_check merged = merges ? merge_a_little(portfolio, solution) : VR_RUNNING;
        if (merged != VR_RUNNING)
            return merged;
        const int working = vr_clock() < others_join ? 1 : portfolio->size - merges;
        for (int which = 0; which < working; which++) {
            const vr_check outcome = collect(portfolio, which, solution);
            const bool all_begun = vr_cubes_left(&cubes) == 0;
            if (outcome != VR_RUNNING &&
                (outcome != VR_UNSAT || !splits || (--open == 0 && all_begun)))
                return outcome;
            if (portfolio->members[which].busy || all_begun)
                continue;
            round = 0;
            open++;
            if (!start_cube(portfolio, which, goal, &cubes))
                return VR_GAVE_UP;
        }
    }
    return VR_RUNNING;
}

/* Z3 counts reading a formula as work. A schedule is better left to the hunt at once. */
static unsigned moment_for(const vr_formula *formula) {
    return formula->has_schedule ? MOMENT : 4 * MOMENT;
}

static vr_check seek_alone(vr_portfolio *portfolio, vr_lit goal, bool briefly,
                           vr_valuation *solution) {
    return vr_verification_solve(portfolio->verification, briefed(portfolio, 0, goal), NULL, 0,
                                 briefly ? moment_for(portfolio->formula) : 0, solution);
}

static void stop_all(vr_portfolio *portfolio) {
    for (int which = 0; which < portfolio->size; which++) {
        if (portfolio->members[which].busy)
            vr_solver_cancel(portfolio->members[which].solver);
        portfolio->members[which].busy = false;
    }
}

static vr_check share_for(vr_portfolio *portfolio, vr_lit goal, double seconds,
                          vr_valuation *solution) {
    const vr_check outcome = share(portfolio, goal, vr_clock() + seconds, solution);
    stop_all(portfolio);
    return outcome;
}

/* With one job, merging and the solver take ever longer turns. */
static vr_check take_turns(vr_portfolio *portfolio, vr_lit goal, vr_valuation *solution) {
    vr_check outcome = VR_RUNNING;
    for (int turn = 0; outcome == VR_RUNNING && portfolio->merger; turn++) {
        const double seconds = ldexp(head_start, turn);
        for (const double end = vr_clock() + seconds;
             outcome == VR_RUNNING && portfolio->merger && vr_clock() < end;)
            outcome = vr_keep_going(portfolio->verification) ? merge_a_little(portfolio, solution)
                                                             : VR_GAVE_UP;
        if (outcome == VR_RUNNING)
            outcome = share_for(portfolio, goal, seconds, solution);
    }
    return outcome;
}

static vr_check race(vr_portfolio *portfolio, vr_lit goal, double seconds, vr_valuation *solution) {
    if (!portfolio->cannot_merge && vr_verification_uses(portfolio->verification, VR_MERGING))
        portfolio->merger = portfolio->kinds ? vr_merger_new(portfolio->formula, goal)
                                             : vr_merger_of_failures(portfolio->formula);
    portfolio->cannot_merge = !portfolio->merger;
    vr_check outcome =
        portfolio->size == 1 && isinf(seconds) ? take_turns(portfolio, goal, solution) : VR_RUNNING;
    if (outcome == VR_RUNNING)
        outcome = share_for(portfolio, goal, seconds, solution);
    vr_merger_free(portfolio->merger);
    portfolio->merger = NULL;
    return outcome == VR_RUNNING ? VR_GAVE_UP : outcome;
}

vr_check vr_portfolio_seek(vr_portfolio *portfolio, vr_lit goal, vr_patience patience,
                           vr_valuation *solution) {
    if (!portfolio)
        return VR_GAVE_UP;
    const vr_formula *formula = portfolio->formula;
    if (patience == VR_BRIEFLY || (formula->has_schedule && portfolio->size == 1))
        return seek_alone(portfolio, goal, patience != VR_TO_THE_END, solution);
    if (!formula->has_schedule)
        return race(portfolio, goal, patience == VR_FOR_A_WHILE ? a_while : INFINITY, solution);
    /* Without a schedule, the cubes together measured several times as hard as the whole. */
    if (vr_verification_uses(portfolio->verification, VR_CUBES)) {
        const vr_check quick = seek_alone(portfolio, goal, true, solution);
        if (quick != VR_GAVE_UP)
            return quick;
        if (portfolio->split_count == 0)
            choose_splits(portfolio);
        vr_verification_used(portfolio->verification, VR_CUBES);
    }
    return share_for(portfolio, goal, INFINITY, solution);
}
