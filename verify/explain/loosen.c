/* Gives up as much of each bound as can be spared. */
#include "verify/explain/class.h"

#include "shared/util/rational.h"

#include <math.h>
#include <stdlib.h>

/* A real limit moves in round steps, a hundredth to a tenth of its size. */
enum { MOST_REAL_STEPS = 64, MOST_WHOLE_STEPS = VR_MAX_WIDTH, FINEST_PLACE = 9 };

typedef struct loosening {
    vr_bounds *bounds;
    vr_terms *terms;
    vr_judge *all_bad;
    void *context;
    vr_lit *lits;
} loosening;

/* Whether the bounds suffice without those from `begin` up to `end`. */
static bool suffice(const loosening *l, size_t begin, size_t end) {
    size_t count = 0;
    for (size_t i = 0; i < l->bounds->count; i++)
        if (!l->bounds->items[i].dropped && (i < begin || i >= end))
            l->lits[count++] = vr_bound_holds(l->terms, &l->bounds->items[i]);
    return l->all_bad(l->lits, count, l->context);
}

static bool drop_all(const loosening *l, size_t begin, size_t end) {
    bool any = false;
    for (size_t i = begin; i < end; i++)
        any |= !l->bounds->items[i].dropped;
    if (any && !suffice(l, begin, end))
        return false;
    for (size_t i = begin; i < end; i++)
        l->bounds->items[i].dropped = true;
    return true;
}

static void drop_by_halves(const loosening *l, size_t begin, size_t end) {
    if (drop_all(l, begin, end) || end - begin == 1)
        return;
    const size_t middle = begin + (end - begin) / 2;
    drop_by_halves(l, begin, middle);
    drop_by_halves(l, middle, end);
}

/* The limit that is `steps` round values further out than `tight`. */
static vr_term moved(vr_terms *terms, const vr_bound *bound, mpq_srcptr tight, long steps) {
    const double size = fabs(vr_rational_double(tight));
    const bool real = bound->value.kind == VR_KIND_NUM;
    const int place = !real ? 0 : size > 0 ? (int)fmax(floor(log10(size)) - 1, -FINEST_PLACE) : -1;
    mpq_t step, limit;
    mpq_inits(step, limit, NULL);
    mpz_ui_pow_ui(mpq_numref(step), 10, (unsigned long)abs(place));
    if (place < 0)
        mpq_inv(step, step);
    mpq_div(limit, tight, step);
    mpz_ptr count = mpq_numref(limit);
    (bound->relation == VR_LE ? mpz_fdiv_q : mpz_cdiv_q)(count, count, mpq_denref(limit));
    (bound->relation == VR_LE ? mpz_add_ui : mpz_sub_ui)(count, count, (unsigned long)steps);
    mpz_set_ui(mpq_denref(limit), 1);
    mpq_mul(limit, limit, step);
    const vr_term term = vr_term_constant(terms, limit);
    mpq_clears(step, limit, NULL);
    return term;
}

/* Doubles the move until it fails, and then halves the gap. */
static void loosen(const loosening *l, vr_bound *bound) {
    mpq_srcptr tight = vr_constant_value(l->terms, bound->limit);
    vr_term best = bound->limit;
    long good = 0;
    long bad = bound->value.kind == VR_KIND_NUM ? MOST_REAL_STEPS : MOST_WHOLE_STEPS;
    for (bool growing = true; bad - good > 1;) {
        const long steps = growing && 2 * good + 1 < bad ? 2 * good + 1 : (good + bad) / 2;
        bound->limit = moved(l->terms, bound, tight, steps);
        if (vr_bound_holds(l->terms, bound) != VR_TRUE && suffice(l, 0, 0)) {
            good = steps;
            best = bound->limit;
        } else {
            bad = steps;
            growing = false;
        }
    }
    bound->limit = best;
}

static bool same_kind(const vr_bound *a, const vr_bound *b) {
    return a->kind == b->kind;
}

static size_t end_of(const vr_bounds *bounds, size_t begin,
                     bool (*together)(const vr_bound *, const vr_bound *)) {
    size_t end = begin + 1;
    while (end < bounds->count && together(&bounds->items[begin], &bounds->items[end]))
        end++;
    return end;
}

/* A total is only dropped along with its series here: the loose bounds that a class has on each
 * step are implied by a tight one on a single step. */
static void drop_in_groups(const loosening *l) {
    const vr_bounds *bounds = l->bounds;
    for (size_t begin = 0, end = 0; begin < bounds->count; begin = end) {
        const bool totals = bounds->items[begin].kind == VR_ON_TOTAL;
        end = end_of(bounds, begin, totals ? vr_same_series : same_kind);
        if (totals)
            drop_all(l, begin, end);
        else
            drop_by_halves(l, begin, end);
    }
}

bool vr_loosen_bounds(vr_bounds *bounds, vr_judge *all_bad, void *context) {
    const loosening l = {bounds, bounds->formula->terms, all_bad, context,
                         calloc(bounds->count + 1, sizeof(vr_lit))};
    const bool pinned = l.lits && suffice(&l, 0, 0);
    if (pinned)
        drop_in_groups(&l);
    for (size_t i = 0; pinned && i < bounds->count; i++) {
        vr_bound *bound = &bounds->items[i];
        if (bound->kind == VR_ON_TOTAL)
            drop_all(&l, i, i + 1);
        if (!bound->dropped && bound->kind != VR_ON_LABELS && bound->kind != VR_ON_SUM)
            loosen(&l, bound);
    }
    free(l.lits);
    return pinned;
}
