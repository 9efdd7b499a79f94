#include "verify/invariants/region.h"

#include "shared/util/rational.h"
#include "verify/invariants/hull.h"

#include <stdlib.h>

enum { MOST_QUANTITIES = 128, MOST_PARTS = 64, MOST_BOUNDS = 6000, LONGEST_SUM = 8 };
/* A bound moves to the next threshold this often, and then by ever more. */
enum { PATIENT_RAISES = 5, OFTEN = 3 };

/* On a sum, or on its negative. */
typedef struct bound {
    mpq_t value;
    bool is_set, strict, lost;
    int hits, raises;
} bound;

/* What holds where a cell has one value, or else everywhere. */
typedef struct part {
    int when;
    long equals;
    vr_hull hull;
    bound *bounds; /* two for each sum */
    int sums;
} part;

struct vr_region {
    const vr_templates *templates;
    vr_quantity quantities[MOST_QUANTITIES]; /* the plain ones first */
    int quantity_count;
    vr_linear *sums; /* the plain ones first */
    int sum_count, plain_sums;
    part parts[MOST_PARTS];
    int part_count;
    bound limit;
    bool patient;
    mpq_t *point, *totals;
    mpq_t scratch, product;
    vr_arena arena;
};

static void evaluate(const vr_sample *state, vr_quantity quantity, mpq_ptr value) {
    if (quantity.times == VR_NONE)
        mpq_set(value, state->cells[quantity.cell]);
    else
        mpq_mul(value, state->cells[quantity.cell], state->cells[quantity.times]);
}

static void evaluate_all(vr_region *region, const vr_sample *state) {
    for (int i = 0; i < region->quantity_count; i++)
        evaluate(state, region->quantities[i], region->point[i]);
    for (int i = 0; i < region->sum_count; i++) {
        const vr_linear sum = region->sums[i];
        mpq_ptr total = region->totals[2 * i];
        mpq_set_ui(total, 0, 1);
        for (const vr_summand *each = sum.summands; each < sum.summands + sum.count; each++) {
            evaluate(state, each->quantity, region->product);
            mpq_mul(region->product, region->product, each->factor);
            mpq_add(total, total, region->product);
        }
        mpq_neg(region->totals[2 * i + 1], total);
    }
}

/* Makes the bound the first threshold that the value is within, or `skipped` past that. */
static void round_up(const vr_templates *templates, bound *b, mpq_srcptr value, int skipped) {
    int at = 0;
    while (at < templates->threshold_count && mpq_cmp(templates->thresholds[at], value) < 0)
        at++;
    b->lost = at + skipped >= templates->threshold_count;
    if (b->lost)
        return;
    b->strict = !mpq_equal(templates->thresholds[at + skipped], value);
    mpq_set(b->value, templates->thresholds[at + skipped]);
}

static void loosen(const vr_templates *templates, bound *b, mpq_srcptr value, bool patient) {
    const int order = b->is_set ? mpq_cmp(value, b->value) : 1;
    b->lost |= b->is_set && order > 0 && !patient;
    b->is_set = true;
    if (b->lost || order < 0)
        return;
    b->strict = false;
    if (order == 0)
        return;
    const int excess = ++b->raises - PATIENT_RAISES;
    if (excess <= 0 && b->hits >= OFTEN && vr_rational_is_whole(value) &&
        mpz_cmpabs_ui(mpq_numref(value), 2 * VR_MOST_CASES) <= 0)
        mpq_set(b->value, value);
    else
        round_up(templates, b, value, excess > 0 ? 1 << excess : 0);
}

static void note_extreme(bound *b, mpq_srcptr value) {
    const int order = b->is_set ? mpq_cmp(value, b->value) : 1;
    if (order > 0)
        mpq_set(b->value, value);
    b->hits = order > 0 ? 1 : b->hits + (order == 0);
    b->is_set = true;
}

/* A sample only moves the extremes, which are rounded afterwards. */
static bool include(vr_region *region, const vr_sample *state, bool is_sample) {
    evaluate_all(region, state);
    for (part *each = region->parts; each < region->parts + region->part_count; each++) {
        if (each->when != VR_NONE && mpq_cmp_si(state->cells[each->when], each->equals, 1) != 0)
            continue;
        if (!vr_hull_add(&each->hull, region->point))
            return false;
        for (int i = 0; i < 2 * each->sums; i++)
            if (is_sample)
                note_extreme(&each->bounds[i], region->totals[i]);
            else
                loosen(region->templates, &each->bounds[i], region->totals[i], region->patient);
    }
    return true;
}

bool vr_region_admit(vr_region *region, const vr_sample *state) {
    if (region->limit.is_set)
        loosen(region->templates, &region->limit, state->value, true);
    return include(region, state, false);
}

/* An extreme that is met again and again, and is a simple number, is likely the true bound. */
static void round_extremes(vr_region *region) {
    enum { SIMPLE_DENOMINATOR = 100 };
    for (part *each = region->parts; each < region->parts + region->part_count; each++)
        for (bound *b = each->bounds; b < each->bounds + 2 * each->sums; b++)
            if (b->is_set &&
                (b->hits < OFTEN || mpz_cmp_ui(mpq_denref(b->value), SIMPLE_DENOMINATOR) > 0)) {
                mpq_set(region->scratch, b->value);
                round_up(region->templates, b, region->scratch, 0);
            }
}

static bool is_multiplier(const vr_varying *varying, vr_shape shape) {
    return varying->multiplies && (shape.products || (shape.fixed_products && varying->is_fixed));
}

static bool has_few_values(const vr_templates *templates, int cell) {
    for (int i = 0; i < templates->varying_count; i++)
        if (templates->varying[i].cell == cell)
            return templates->varying[i].cases > 0;
    return false;
}

static bool add_products(vr_region *region, int times) {
    const vr_templates *templates = region->templates;
    for (int i = 0; i < templates->varying_count && region->quantity_count < MOST_QUANTITIES; i++)
        if (templates->varying[i].cases == 0)
            region->quantities[region->quantity_count++] =
                (vr_quantity){templates->varying[i].cell, times};
    for (int i = 0; i < templates->related && region->sum_count < 2 * VR_MOST_SUMS; i++) {
        const vr_linear plain = templates->sums[i];
        vr_summand *summands = vr_arena_alloc(&region->arena, LONGEST_SUM, sizeof *summands);
        if (!summands)
            return false;
        bool wanted = true;
        for (int k = 0; k < plain.count; k++) {
            const int cell = plain.summands[k].quantity.cell;
            summands[k] = (vr_summand){{cell, times}, plain.summands[k].factor};
            wanted &= !has_few_values(templates, cell);
        }
        if (wanted)
            region->sums[region->sum_count++] = (vr_linear){summands, plain.count};
    }
    return true;
}

static bool add_part(vr_region *region, int when, long equals) {
    const bool whole = when == VR_NONE;
    const int sums = whole ? region->sum_count : region->plain_sums;
    bound *bounds = vr_arena_alloc(&region->arena, 2 * (size_t)sums, sizeof *bounds);
    if (!bounds)
        return false;
    for (int i = 0; i < 2 * sums; i++)
        mpq_init(bounds[i].value);
    const int size = whole ? region->quantity_count : region->templates->varying_count;
    region->parts[region->part_count++] = (part){when, equals, {size, NULL}, bounds, sums};
    return true;
}

static bool lay_out(vr_region *region, vr_shape shape) {
    const vr_templates *templates = region->templates;
    const vr_varying *const end = templates->varying + templates->varying_count;
    region->sums = vr_arena_alloc(&region->arena, 2 * VR_MOST_SUMS, sizeof *region->sums);
    bool ok = region->sums != NULL;
    region->plain_sums = shape.pairs ? templates->sum_count : templates->related;
    for (; ok && region->sum_count < region->plain_sums; region->sum_count++)
        region->sums[region->sum_count] = templates->sums[region->sum_count];
    for (const vr_varying *each = templates->varying; each < end; each++)
        region->quantities[region->quantity_count++] = (vr_quantity){each->cell, VR_NONE};
    for (const vr_varying *each = templates->varying; ok && each < end; each++)
        ok = !is_multiplier(each, shape) || add_products(region, each->cell);
    ok = ok && add_part(region, VR_NONE, 0);
    for (const vr_varying *each = templates->varying; shape.cases && each < end; each++) {
        const int parts = region->part_count + each->cases;
        for (int i = 0; ok && i < each->cases && parts <= MOST_PARTS &&
                        2 * parts * region->plain_sums <= MOST_BOUNDS;
             i++)
            ok = add_part(region, each->cell, each->least + i);
    }
    region->point = vr_numbers_new((size_t)region->quantity_count);
    region->totals = vr_numbers_new(2 * (size_t)region->sum_count);
    return ok && region->point && region->totals;
}

vr_region *vr_region_new(const vr_templates *templates, vr_shape shape, const vr_samples *samples,
                         mpq_srcptr reached) {
    enum { MOST_EVALUATIONS = 400000 };
    vr_region *region = calloc(1, sizeof *region);
    if (!region)
        return NULL;
    region->templates = templates;
    region->patient = shape.patient;
    mpq_inits(region->scratch, region->product, region->limit.value, NULL);
    if (reached)
        note_extreme(&region->limit, reached);
    bool ok = lay_out(region, shape);
    const size_t stride = 1 + samples->count * (size_t)region->sum_count / MOST_EVALUATIONS;
    for (size_t i = 0; ok && i < samples->count; i += stride)
        ok = include(region, &samples->states[i], true);
    round_extremes(region);
    if (ok)
        return region;
    vr_region_free(region);
    return NULL;
}

void vr_region_free(vr_region *region) {
    if (!region)
        return;
    for (part *each = region->parts; each < region->parts + region->part_count; each++) {
        vr_hull_clear(&each->hull);
        for (int i = 0; i < 2 * each->sums; i++)
            mpq_clear(each->bounds[i].value);
    }
    vr_numbers_free(region->point, (size_t)region->quantity_count);
    vr_numbers_free(region->totals, 2 * (size_t)region->sum_count);
    mpq_clears(region->scratch, region->product, region->limit.value, NULL);
    vr_arena_free(&region->arena);
    free(region);
}

mpq_srcptr vr_region_limit(const vr_region *region) {
    return region->limit.is_set && !region->limit.lost ? region->limit.value : NULL;
}

/* A case leaves out what holds everywhere. */
static bool add_equations(const vr_region *region, const part *of, vr_facts *facts) {
    const part *whole = region->parts;
    bool ok = true;
    for (int row = 0; ok && row < of->hull.size; row++) {
        mpq_t *equation = of->hull.equations[row];
        if (!equation || (of != whole &&
                          (whole->hull.equations[row] || region->quantities[row].cell == of->when)))
            continue;
        vr_summand summands[MOST_QUANTITIES];
        int count = 0;
        for (int i = 0; i < of->hull.size; i++)
            if (mpq_sgn(equation[i]) != 0)
                summands[count++] = (vr_summand){region->quantities[i], equation[i]};
        ok = vr_add_fact(
            facts,
            (vr_fact){
                of->when, of->equals, {summands, count}, VR_IS_EQUAL, equation[of->hull.size]});
    }
    return ok;
}

static bool is_tighter(const bound *b, const bound *than) {
    const int order = than->lost ? -1 : mpq_cmp(b->value, than->value);
    return order < 0 || (order == 0 && b->strict && !than->strict);
}

static bool add_bound(const vr_region *region, const part *of, int position, vr_facts *facts) {
    const bound *b = &of->bounds[position];
    const vr_linear sum = region->sums[position / 2];
    bool wanted =
        !b->lost && (of == region->parts || is_tighter(b, &region->parts->bounds[position]));
    vr_summand summands[LONGEST_SUM];
    mpq_t negated[LONGEST_SUM];
    for (int i = 0; i < sum.count; i++) {
        summands[i] = sum.summands[i];
        wanted &= summands[i].quantity.cell != of->when;
        if (position % 2 == 1) { /* shares the digits, and is only read */
            *negated[i] = *summands[i].factor;
            mpq_neg(negated[i], negated[i]);
            summands[i].factor = negated[i];
        }
    }
    return !wanted || vr_add_fact(facts, (vr_fact){of->when,
                                                   of->equals,
                                                   {summands, sum.count},
                                                   b->strict ? VR_IS_BELOW : VR_IS_AT_MOST,
                                                   b->value});
}

static bool add_part_facts(const vr_region *region, const part *of, vr_facts *facts) {
    if (!of->hull.equations)
        return vr_add_fact(facts, (vr_fact){of->when, of->equals, .comparison = VR_NEVER});
    const int singles = 2 * region->templates->varying_count;
    bool ok = true;
    for (int i = 0; ok && i < singles; i++)
        ok = add_bound(region, of, i, facts);
    ok = ok && add_equations(region, of, facts);
    for (int i = singles; ok && i < 2 * of->sums; i++)
        ok = add_bound(region, of, i, facts);
    return ok;
}

bool vr_region_facts(const vr_region *region, vr_facts *facts) {
    bool ok = true;
    for (int i = 0; ok && i < region->part_count; i++)
        ok = add_part_facts(region, &region->parts[i], facts);
    return ok;
}
