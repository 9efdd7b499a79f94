#include "verify/invariants/unroll.h"

#include "shared/condition/condition.h"
#include "shared/engine/cells.h"
#include "shared/engine/stepwise.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct watcher {
    vr_probe probe;
    vr_unrolled *unrolled;
} watcher;

static const char *side_text(int side, const char *text) {
    const char *prefix = side == 0                                     ? ""
                         : vr_current->problem->rival_param == VR_NONE ? "ideal."
                                                                       : "rival.";
    const size_t size = strlen(prefix) + strlen(text) + 1;
    char *whole = vr_scratch(size, 1);
    snprintf(whole, size, "%s%s", prefix, text);
    return whole;
}

static void name_cells(vr_unrolled *unrolled, const vr_sides *sides) {
    unrolled->cell_count = 0;
    for (int side = 0; side < sides->count; side++)
        unrolled->cell_count += vr_cells_of(sides->players[side].state)->count;
    vr_cell_name *name = vr_scratch((size_t)unrolled->cell_count, sizeof *name);
    unrolled->names = name;
    unrolled->moments = vr_scratch((size_t)unrolled->steps + 1, sizeof *unrolled->moments);
    for (int side = 0; side < sides->count; side++) {
        const vr_cells *cells = vr_cells_of(sides->players[side].state);
        for (int i = 0; i < cells->count; i++)
            *name++ = (vr_cell_name){side_text(side, cells->cell[i].text), cells->cell[i].kind};
    }
}

static void note_state(vr_probe *probe, const vr_sides *sides, const vr_answer *answer) {
    vr_unrolled *unrolled = ((watcher *)probe)->unrolled;
    if (vr_current->step == VR_NONE)
        name_cells(unrolled, sides);
    vr_term *term = vr_scratch((size_t)unrolled->cell_count, sizeof *term);
    const bool least = vr_current->problem->query->goal == VR_LEAST;
    unrolled->moments[vr_current->step + 1] = (vr_moment){
        term, (least ? vr_sub(0, answer->numerator) : answer->numerator).term, answer->holds.term};
    for (int side = 0; side < sides->count; side++) {
        const vr_cells *cells = vr_cells_of(sides->players[side].state);
        vr_any value;
        for (int i = 0; i < cells->count; i++)
            *term++ = vr_cell_get(&cells->cell[i], &value) ? vr_any_as_num(value).term : VR_NO_TERM;
    }
}

vr_unrolled *vr_unroll(const vr_verification *verification, const vr_problem *problem, int steps,
                       bool from_any_state, vr_error *error) {
    vr_unrolled *unrolled = calloc(1, sizeof *unrolled);
    if (!unrolled) {
        vr_out_of_memory(error);
        return NULL;
    }
    watcher watching = {{.symbolic = note_state}, unrolled};
    unrolled->steps = steps;
    unrolled->problem = vr_problem_copy(problem, error);
    if (unrolled->problem) {
        unrolled->problem->steps = steps == 0 ? VR_NO_STEPS : steps;
        unrolled->problem->from_any_state = from_any_state;
        unrolled->problem->probe = &watching.probe;
        /* A schedule's symmetry is established for whole runs. */
        unrolled->formula =
            vr_lift(unrolled->problem, verification->options->disabled | VR_SYMMETRY,
                    verification->options->stop, error);
        unrolled->problem->probe = NULL;
    }
    if (!unrolled->formula) {
        vr_unrolled_free(unrolled);
        return NULL;
    }
    const vr_log *log = &unrolled->formula->log;
    unrolled->too_short =
        !vr_conditions_fit(problem, (vr_places){log->entries, sizeof *log->entries, log->count});
    return unrolled;
}

void vr_unrolled_free(vr_unrolled *unrolled) {
    if (!unrolled)
        return;
    vr_formula_free(unrolled->formula);
    vr_problem_free(unrolled->problem);
    free(unrolled);
}

vr_lit vr_claim_at(const vr_unrolled *unrolled, int state, mpq_srcptr limit) {
    vr_terms *terms = unrolled->formula->terms;
    const vr_moment *at = &unrolled->moments[state];
    return vr_lit_and(terms, at->holds,
                      limit ? vr_term_le(terms, at->value, vr_term_constant(terms, limit))
                            : VR_TRUE);
}

void vr_assume_earlier_requirements(vr_formula *formula) {
    for (size_t i = 0; i < formula->clause_count; i++) {
        vr_clause *clause = &formula->clauses[i];
        if (clause->kind == VR_OBLIGATION && clause->step != VR_NONE &&
            clause->step < formula->steps - 1)
            clause->kind = VR_RULE;
    }
}

bool vr_assume_first(vr_formula *formula, vr_lit hypothesis, const char *name) {
    if (!vr_grow(&formula->clauses, &formula->clause_capacity, formula->clause_count,
                 sizeof *formula->clauses))
        return false;
    memmove(formula->clauses + 1, formula->clauses,
            formula->clause_count++ * sizeof *formula->clauses);
    formula->clauses[0] = (vr_clause){VR_RULE, hypothesis, .message = name, .step = VR_NONE,
                                      .source = VR_FROM_ASSUMPTION};
    return true;
}
