#include "verify/invariants/templates.h"

#include "shared/util/rational.h"
#include "verify/longrun/tuples.h"

#include <stdlib.h>

enum { LONGEST_SUM = 6, MOST_RELATED = 160, MOST_PAIRED = 14, LEAST_MARGIN = 6 };

typedef struct guesser {
    const vr_unrolled *step;
    const vr_samples *samples;
    vr_templates *templates;
    mpq_srcptr one, minus_one;
    /* For varying cells i and j: what i usually changes by when j changes by 1; or NULL. */
    mpq_srcptr (*rate)[VR_MOST_VARYING];
    mpq_t scratch, other;
    bool ok;
} guesser;

typedef struct draft {
    vr_summand summands[LONGEST_SUM];
    int count;
} draft;

static mpq_srcptr keep_scratch(guesser *g) {
    mpq_srcptr copy = vr_arena_rational(&g->templates->arena, g->scratch);
    g->ok &= copy != NULL;
    return copy ? copy : g->one;
}

static void count_cases(const guesser *g, vr_varying *varying) {
    int least = INT32_MAX;
    int most = INT32_MIN;
    for (size_t i = 0; i < g->samples->count; i++) {
        int whole = 0;
        if (!vr_rational_int(g->samples->states[i].cells[varying->cell], &whole))
            return;
        least = whole < least ? whole : least;
        most = whole > most ? whole : most;
    }
    varying->least = least;
    if (most > least && (long)most - least < VR_MOST_CASES)
        varying->cases = most - least + 1;
}

/* Whether the samples show two values of the cell where the earlier multipliers are the same. */
static bool is_independent(const guesser *g, const vr_varying *varying) {
    vr_tuples without = {0};
    vr_tuples with = {0};
    for (size_t i = 0; i < g->samples->count; i++) {
        uint32_t words[VR_MOST_VARYING];
        size_t count = 0;
        for (const vr_varying *each = g->templates->varying; each <= varying; each++)
            if (each == varying || each->multiplies)
                words[count++] =
                    (uint32_t)mpz_get_si(mpq_numref(g->samples->states[i].cells[each->cell]));
        vr_tuple_add(&without, words, count - 1);
        vr_tuple_add(&with, words, count);
    }
    const bool independent = with.count > without.count;
    vr_tuples_clear(&without);
    vr_tuples_clear(&with);
    return independent;
}

static bool is_worth_following(const guesser *g, int cell) {
    const vr_unrolled *step = g->step;
    const vr_term before = step->moments[0].cells[cell];
    const vr_term after = step->moments[1].cells[cell];
    bool worth = before != VR_NO_TERM && after != VR_NO_TERM &&
                 !(before == after && vr_is_constant(step->formula->terms, before));
    for (int other = 0; worth && other < cell; other++)
        worth = step->moments[0].cells[other] != before || step->moments[1].cells[other] != after;
    for (size_t i = 0; worth && i < g->samples->count; i++)
        worth = g->samples->states[i].cells[cell] != NULL;
    return worth;
}

/* Cells that are chosen come before those computed from them, since their terms are older. */
static int by_age(const void *first, const void *second, void *terms) {
    const vr_term a = ((const vr_term *)terms)[((const vr_varying *)first)->cell];
    const vr_term b = ((const vr_term *)terms)[((const vr_varying *)second)->cell];
    return (a > b) - (a < b);
}

static void find_varying(guesser *g) {
    vr_templates *templates = g->templates;
    const vr_moment *moments = g->step->moments;
    for (int cell = 0; cell < g->step->cell_count && templates->varying_count < VR_MOST_VARYING;
         cell++)
        if (is_worth_following(g, cell))
            templates->varying[templates->varying_count++] =
                (vr_varying){cell, g->step->names[cell].kind == VR_KIND_NUM,
                             .is_fixed = moments[0].cells[cell] == moments[1].cells[cell]};
    qsort_r(templates->varying, (size_t)templates->varying_count, sizeof(vr_varying), by_age,
            (void *)moments[0].cells);
    for (int i = 0; i < templates->varying_count; i++) {
        vr_varying *varying = &templates->varying[i];
        const bool finite =
            vr_node_of(g->step->formula->terms, moments[0].cells[varying->cell]).finite;
        if (finite || !varying->is_real)
            count_cases(g, varying);
        varying->multiplies = finite && varying->cases > 0 && is_independent(g, varying);
    }
}

static bool has_cell(const draft *sum, int cell) {
    for (int i = 0; i < sum->count; i++)
        if (sum->summands[i].quantity.cell == cell)
            return true;
    return false;
}

static void append(draft *sum, int cell, mpq_srcptr factor) {
    if (sum->count < LONGEST_SUM && !has_cell(sum, cell))
        sum->summands[sum->count++] = (vr_summand){{cell, VR_NONE}, factor};
}

static int by_cell(const void *first, const void *second) {
    return ((const vr_summand *)first)->quantity.cell - ((const vr_summand *)second)->quantity.cell;
}

static bool is_known(const vr_templates *templates, const draft *sum) {
    for (const vr_linear *each = templates->sums; each < templates->sums + templates->sum_count;
         each++) {
        bool same = each->count == sum->count;
        for (int i = 0; same && i < sum->count; i++)
            same = each->summands[i].quantity.cell == sum->summands[i].quantity.cell &&
                   mpq_equal(each->summands[i].factor, sum->summands[i].factor);
        if (same)
            return true;
    }
    return false;
}

/* Scaled so that its first factor is 1. Both directions are bounded. */
static void add_sum(guesser *g, draft sum, int most) {
    vr_templates *templates = g->templates;
    if (sum.count == 0 || templates->sum_count >= most)
        return;
    qsort(sum.summands, (size_t)sum.count, sizeof *sum.summands, by_cell);
    for (int i = sum.count; i-- > 0;) {
        mpq_div(g->scratch, sum.summands[i].factor, sum.summands[0].factor);
        sum.summands[i].factor = keep_scratch(g);
    }
    if (is_known(templates, &sum))
        return;
    vr_summand *kept = vr_arena_alloc(&templates->arena, 1, sizeof sum.summands);
    g->ok &= kept != NULL;
    if (kept)
        templates->sums[templates->sum_count++] =
            (vr_linear){memcpy(kept, sum.summands, sizeof sum.summands), sum.count};
}

/* The sums that the step computes or compares, as far as they are of the state. */
static void add_model_sums(guesser *g) {
    const vr_templates *templates = g->templates;
    const vr_terms *terms = g->step->formula->terms;
    for (vr_term term = 0; term < terms->count; term++) {
        const vr_node node = vr_node_of(terms, term);
        draft sum = {0};
        for (uint32_t i = 1; node.kind == VR_SUM && i < node.count; i += 2)
            for (int k = 0; k < templates->varying_count; k++)
                if (g->step->moments[0].cells[templates->varying[k].cell] == node.operands[i + 1])
                    append(&sum, templates->varying[k].cell,
                           vr_constant_value(terms, node.operands[i]));
        if (sum.count > 1)
            add_sum(g, sum, templates->varying_count + MOST_RELATED / 4);
    }
}

/* By how much the cell changed on the way to that sample. */
static bool change_of(const guesser *g, size_t sample, int cell, mpq_ptr change) {
    const vr_sample *after = &g->samples->states[sample];
    if (after->steps == 0 || mpq_equal(after->cells[cell], after[-1].cells[cell]))
        return false;
    mpq_sub(change, after->cells[cell], after[-1].cells[cell]);
    return true;
}

/* The rate that most of the steps agree on in which both change, by Boyer and Moore's vote. */
static mpq_srcptr usual_rate(guesser *g, int cell, int other) {
    mpq_t leader;
    mpq_init(leader);
    long margin = 0;
    long votes = 0;
    for (size_t i = 0; i < g->samples->count; i++) {
        if (!change_of(g, i, cell, g->scratch) || !change_of(g, i, other, g->other))
            continue;
        mpq_div(g->scratch, g->scratch, g->other);
        if (margin == 0)
            mpq_set(leader, g->scratch);
        margin += mpq_equal(leader, g->scratch) ? 1 : -1;
        votes++;
    }
    mpq_swap(g->scratch, leader);
    mpq_clear(leader);
    return margin >= LEAST_MARGIN && 3 * margin >= votes ? keep_scratch(g) : NULL;
}

static bool flows(const vr_varying *varying) {
    return !varying->is_fixed && (varying->is_real || varying->cases != 2);
}

static void find_rates(guesser *g) {
    const vr_varying *varying = g->templates->varying;
    const int count = g->templates->varying_count;
    for (int i = 0; i < count && count <= 2 * MOST_PAIRED; i++)
        for (int j = 0; j < i; j++) {
            if (flows(&varying[i]) && flows(&varying[j]))
                g->rate[i][j] = usual_rate(g, varying[i].cell, varying[j].cell);
            if (g->rate[i][j]) {
                mpq_inv(g->scratch, g->rate[i][j]);
                g->rate[j][i] = keep_scratch(g);
            }
        }
}

/* What one cell gains another often loses. Adds the sum together with each such partner of its
 * cells, and with all of them, since most steps leave that unchanged. */
static void add_partners(guesser *g, vr_linear sum) {
    const vr_varying *varying = g->templates->varying;
    const int count = g->templates->varying_count;
    draft plain = {.count = sum.count};
    memcpy(plain.summands, sum.summands, (size_t)sum.count * sizeof *sum.summands);
    draft all = plain;
    for (int k = 0; k < sum.count; k++)
        for (int i = 0; i < count; i++)
            for (int j = 0; varying[i].cell == sum.summands[k].quantity.cell && j < count; j++) {
                if (!g->rate[i][j])
                    continue;
                mpq_mul(g->scratch, sum.summands[k].factor, g->rate[i][j]);
                mpq_neg(g->scratch, g->scratch);
                mpq_srcptr factor = keep_scratch(g);
                draft one_more = plain;
                append(&one_more, varying[j].cell, factor);
                append(&all, varying[j].cell, factor);
                if (sum.count == 1)
                    add_sum(g, one_more, count + MOST_RELATED);
            }
    add_sum(g, all, count + MOST_RELATED);
}

static void add_pairs(guesser *g) {
    const vr_varying *varying = g->templates->varying;
    const int count = g->templates->varying_count;
    for (int sign = 0; sign < (count <= MOST_PAIRED ? 2 : 1); sign++)
        for (int i = 0; i < count; i++)
            for (int j = 0; j < i; j++) {
                draft pair = {0};
                append(&pair, varying[i].cell, g->one);
                append(&pair, varying[j].cell, sign == 0 ? g->minus_one : g->one);
                if (varying[i].is_real == varying[j].is_real &&
                    !(varying[i].is_fixed && varying[j].is_fixed))
                    add_sum(g, pair, VR_MOST_SUMS);
            }
}

static void add_sums(guesser *g) {
    vr_templates *templates = g->templates;
    for (int i = 0; i < templates->varying_count; i++)
        add_sum(g, (draft){{{{templates->varying[i].cell, VR_NONE}, g->one}}, 1}, VR_MOST_SUMS);
    add_model_sums(g);
    find_rates(g);
    for (int i = 0, count = templates->sum_count; i < count; i++)
        add_partners(g, templates->sums[i]);
    templates->related = templates->sum_count;
    add_pairs(g);
}

bool vr_guess_templates(const vr_unrolled *step, const vr_samples *samples, mpq_srcptr hint,
                        vr_templates *templates) {
    const vr_terms *terms = step->formula->terms;
    guesser g = {step,
                 samples,
                 templates,
                 vr_constant_value(terms, VR_ONE),
                 vr_constant_value(terms, VR_MINUS_ONE),
                 .rate = calloc(VR_MOST_VARYING, sizeof *g.rate)};
    g.ok = g.rate != NULL;
    mpq_inits(g.scratch, g.other, NULL);
    if (g.ok) {
        find_varying(&g);
        add_sums(&g);
    }
    mpq_clears(g.scratch, g.other, NULL);
    free(g.rate);
    return g.ok && vr_guess_thresholds(step, hint, templates);
}
