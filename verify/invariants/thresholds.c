/* The numbers that a bound is rounded up to: the model's constants, and small sums of them. */
#include "verify/invariants/templates.h"

#include <stdlib.h>

enum { MOST_COMBINED = 6, MOST_CONSTANTS = 40, DOUBLINGS = 6 };

typedef struct list {
    vr_templates *templates;
    mpq_t scratch;
    bool ok;
} list;

/* Keeps the size of `scratch`, if that is new. */
static void add_scratch(list *l, int most) {
    vr_templates *templates = l->templates;
    mpq_abs(l->scratch, l->scratch);
    bool wanted = l->ok && mpq_sgn(l->scratch) != 0 && templates->threshold_count < most;
    for (int i = 0; wanted && i < templates->threshold_count; i++)
        wanted = !mpq_equal(templates->thresholds[i], l->scratch);
    if (!wanted)
        return;
    mpq_srcptr copy = vr_arena_rational(&templates->arena, l->scratch);
    l->ok = copy != NULL;
    templates->thresholds[templates->threshold_count] = copy;
    templates->threshold_count += l->ok;
}

static void add_constant(list *l, const vr_terms *terms, vr_term term) {
    if (term == VR_NO_TERM || !vr_is_constant(terms, term))
        return;
    mpq_set(l->scratch, vr_constant_value(terms, term));
    add_scratch(l, MOST_CONSTANTS);
}

static void add_cells(list *l, const vr_unrolled *step, vr_kind kind) {
    for (int cell = 0; cell < step->cell_count; cell++)
        if (step->names[cell].kind == kind)
            add_constant(l, step->formula->terms, step->moments[0].cells[cell]);
}

/* The likeliest come first. */
static void add_constants(list *l, const vr_unrolled *step) {
    const vr_terms *terms = step->formula->terms;
    add_cells(l, step, VR_KIND_NUM);
    for (vr_term term = 0; term < terms->count; term++)
        if (terms->nodes[term].kind == VR_REAL_VARIABLE) {
            add_constant(l, terms, terms->nodes[term].high);
            add_constant(l, terms, terms->nodes[term].low);
        }
    for (vr_term term = 0; term < terms->count; term++)
        if (terms->nodes[term].kind == VR_SUM)
            add_constant(l, terms, terms->nodes[term].operands[0]);
    add_constant(l, terms, VR_ONE);
    add_cells(l, step, VR_KIND_INT);
}

static void add_combinations(list *l) {
    const mpq_srcptr *constants = l->templates->thresholds;
    const int known = l->templates->threshold_count;
    const int count = known < MOST_COMBINED ? known : MOST_COMBINED;
    for (int i = 0; i < count * count; i++) {
        mpq_sub(l->scratch, constants[i / count], constants[i % count]);
        add_scratch(l, VR_MOST_THRESHOLDS / 2 - 1);
        mpq_set(l->scratch, constants[i / count]);
        for (int times = 0; times < 2; times++) {
            mpq_add(l->scratch, l->scratch, constants[i % count]);
            add_scratch(l, VR_MOST_THRESHOLDS / 2 - 1);
        }
    }
}

static int ascending(const void *first, const void *second) {
    return mpq_cmp(*(const mpq_srcptr *)first, *(const mpq_srcptr *)second);
}

static void add_negatives(list *l) {
    vr_templates *templates = l->templates;
    const int count = templates->threshold_count;
    for (int i = 0; l->ok && i <= count; i++) {
        mpq_set_ui(l->scratch, 0, 1);
        if (i < count)
            mpq_neg(l->scratch, templates->thresholds[i]);
        templates->thresholds[count + i] = vr_arena_rational(&templates->arena, l->scratch);
        l->ok = templates->thresholds[count + i] != NULL;
    }
    templates->threshold_count = l->ok ? 2 * count + 1 : 0;
    qsort(templates->thresholds, (size_t)templates->threshold_count, sizeof(mpq_srcptr), ascending);
}

bool vr_guess_thresholds(const vr_unrolled *step, mpq_srcptr hint, vr_templates *templates) {
    list l = {templates, .ok = true};
    mpq_init(l.scratch);
    add_constants(&l, step);
    add_combinations(&l);
    for (unsigned doublings = 0; hint && doublings < DOUBLINGS; doublings++) {
        mpq_mul_2exp(l.scratch, hint, doublings);
        add_scratch(&l, VR_MOST_THRESHOLDS / 2 - 1);
    }
    add_negatives(&l);
    mpq_clear(l.scratch);
    return l.ok;
}
