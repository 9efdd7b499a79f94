#include "verify/team.h"

#include <stdlib.h>

enum { MOMENT = 600000 /* of Z3's units of work */, MOST_MEMBERS = 64, MOST_SPLITS = 12 };
enum { EXTRA_SPLITS = 3 };            /* eight cubes for each solver even out their lengths */
static const double head_start = 0.1; /* seconds, which spare an easy check the other solvers */

typedef struct member {
    vr_solver *solver;
    vr_lit goal; /* the last that it was given */
    bool busy;
} member;

struct vr_team {
    vr_inquiry *inquiry;
    const vr_formula *formula;
    unsigned kinds;
    int size;
    member members[MOST_MEMBERS];
    vr_lit splits[MOST_SPLITS];
    int split_count;
};

vr_team *vr_team_new(vr_inquiry *inquiry, const vr_formula *formula, unsigned kinds) {
    vr_team *team = calloc(1, sizeof *team);
    if (!team) {
        vr_inquiry_check(inquiry, vr_out_of_memory(inquiry->error));
        return NULL;
    }
    const int jobs = inquiry->options->jobs;
    *team = (vr_team){inquiry, formula, kinds,
                      .size = jobs < 1              ? 1
                              : jobs < MOST_MEMBERS ? jobs
                                                    : MOST_MEMBERS};
    return team;
}

void vr_team_free(vr_team *team) {
    for (int i = 0; team && i < team->size; i++)
        vr_solver_free(team->members[i].solver);
    free(team);
}

/* NULL on failure. */
static vr_solver *briefed(vr_team *team, int which, vr_lit goal) {
    vr_inquiry *inquiry = team->inquiry;
    member *m = &team->members[which];
    if (!m->solver) {
        m->solver = vr_inquiry_solver(inquiry, team->formula, team->kinds, (unsigned)which);
        m->goal = VR_TRUE;
    }
    if (!m->solver ||
        (m->goal != goal &&
         !vr_inquiry_check(inquiry, vr_solver_add(m->solver, goal, false, inquiry->error))))
        return NULL;
    m->goal = goal;
    return m->solver;
}

/* How many of the terms that the clauses need use each term. */
static void count_uses(const vr_team *team, uint32_t *uses) {
    const vr_formula *formula = team->formula;
    for (size_t i = 0; i < formula->clause_count; i++)
        if (formula->clauses[i].kind == VR_RULE)
            uses[vr_lit_term(formula->clauses[i].holds)]++;
    for (size_t term = formula->terms->count; term-- > 0;) {
        const vr_node *node = &formula->terms->nodes[term];
        for (uint32_t i = 0; uses[term] > 0 && i < node->count; i++)
            uses[vr_operand_term(node, i)]++;
    }
}

static void choose_splits(vr_team *team) {
    const vr_terms *terms = team->formula->terms;
    uint32_t *uses = calloc(terms->count, sizeof *uses);
    if (!uses)
        return;
    count_uses(team, uses);
    int wanted = EXTRA_SPLITS;
    for (int size = 1; size < team->size; size *= 2)
        wanted++;
    while (team->split_count < wanted && team->split_count < MOST_SPLITS) {
        vr_term best = 0;
        uses[best] = 0;
        for (vr_term term = 1; term < terms->count; term++)
            if (terms->nodes[term].kind == VR_BOOL_VARIABLE && uses[term] > uses[best])
                best = term;
        if (best == 0)
            break;
        uses[best] = 0;
        team->splits[team->split_count++] = 2 * best;
    }
    free(uses);
}

static bool start_cube(vr_team *team, int which, vr_lit goal, unsigned cube) {
    vr_lit assumed[MOST_SPLITS];
    for (int i = 0; i < team->split_count; i++)
        assumed[i] = team->splits[i] ^ (cube >> i & 1);
    team->members[which].busy = vr_inquiry_start(team->inquiry, briefed(team, which, goal), assumed,
                                                 (size_t)team->split_count, 0);
    return team->members[which].busy;
}

/* The outcome of a member's check, which frees the member. */
static vr_check collect(vr_team *team, int which, vr_valuation *solution) {
    member *m = &team->members[which];
    if (!m->busy || vr_solver_poll(m->solver) == VR_RUNNING)
        return VR_RUNNING;
    m->busy = false;
    return vr_inquiry_outcome(team->inquiry, m->solver, 0, solution);
}

/* Unsat needs every cube to be; with no splits there is one, which every member tries. */
static vr_check share(vr_team *team, vr_lit goal, vr_valuation *solution) {
    const unsigned cubes = 1U << team->split_count;
    unsigned started = 0;
    unsigned refuted = 0;
    const double others_join = vr_clock() + (cubes > 1 ? 0 : head_start);
    for (int round = 0; vr_inquiry_pause(team->inquiry, round); round++)
        for (int which = 0; which < (vr_clock() < others_join ? 1 : team->size); which++) {
            const vr_check outcome = collect(team, which, solution);
            if (outcome != VR_RUNNING && (outcome != VR_UNSAT || ++refuted == cubes))
                return outcome;
            if (team->members[which].busy || (started == cubes && cubes > 1))
                continue;
            round = 0;
            if (!start_cube(team, which, goal, started++))
                return VR_GAVE_UP;
        }
    return VR_GAVE_UP;
}

/* Z3 counts reading a formula as work. A schedule is better left to the hunt at once. */
static unsigned moment_for(const vr_formula *formula) {
    return formula->has_schedule ? MOMENT : 4 * MOMENT;
}

static vr_check seek_alone(vr_team *team, vr_lit goal, bool briefly, vr_valuation *solution) {
    return vr_inquiry_solve(team->inquiry, briefed(team, 0, goal), NULL, 0,
                            briefly ? moment_for(team->formula) : 0, solution);
}

static void stop_all(vr_team *team) {
    for (int which = 0; which < team->size; which++) {
        if (team->members[which].busy)
            vr_solver_cancel(team->members[which].solver);
        team->members[which].busy = false;
    }
}

vr_check vr_team_seek(vr_team *team, vr_lit goal, bool briefly, vr_valuation *solution) {
    if (!team)
        return VR_GAVE_UP;
    if (briefly || team->size == 1)
        return seek_alone(team, goal, briefly, solution);
    /* Without a schedule, the cubes together measured several times as hard as the whole. */
    if (team->formula->has_schedule && vr_inquiry_uses(team->inquiry, VR_CUBES)) {
        const vr_check quick = seek_alone(team, goal, true, solution);
        if (quick != VR_GAVE_UP)
            return quick;
        if (team->split_count == 0)
            choose_splits(team);
        vr_inquiry_used(team->inquiry, VR_CUBES);
    }
    const vr_check outcome = share(team, goal, solution);
    stop_all(team);
    return outcome;
}
