/* A skeleton must admit every valuation, or a proof made with it would be wrong. */
#include "tests/support/support.h"
#include "verify/terms/skeleton.h"
#include "verify/terms/valuation.h"

#include <gsl/gsl_rng.h>

enum { REALS = 3, TRUTHS = 3, POOL = 40, TABLES = 150, POINTS = 30 };

typedef struct pool {
    vr_terms *terms;
    gsl_rng *stream;
    vr_term numbers[POOL];
    vr_lit lits[POOL];
} pool;

static long draw(const pool *p, long low, long high) {
    return low + (long)gsl_rng_uniform_int(p->stream, (unsigned long)(high - low + 1));
}

static vr_term any_constant(const pool *p) {
    return vr_term_whole(p->terms, draw(p, -2, 3));
}

static vr_term new_number(const pool *p, int made) {
    const vr_term a = p->numbers[draw(p, 0, made - 1)];
    const vr_term b = draw(p, 0, 2) ? p->numbers[draw(p, 0, made - 1)] : any_constant(p);
    switch (draw(p, 0, 5)) {
    case 0:
        return vr_term_add(p->terms, a, b);
    case 1:
        return vr_term_sub(p->terms, vr_term_scale(p->terms, any_constant(p), a), b);
    case 2:
        return vr_term_max(p->terms, a, b);
    case 3:
        return vr_term_min(p->terms, a, b);
    default:
        return vr_term_ite(p->terms, p->lits[draw(p, 0, made - 1)], a, b);
    }
}

static vr_lit new_lit(const pool *p, int made) {
    const vr_term a = p->numbers[made];
    const vr_term b = draw(p, 0, 1) ? p->numbers[draw(p, 0, made)] : any_constant(p);
    const vr_lit compared = draw(p, 0, 1) ? vr_term_le(p->terms, a, b) : vr_term_le(p->terms, b, a);
    return draw(p, 0, 3) ? compared
                         : vr_lit_ite(p->terms, p->lits[draw(p, 0, made - 1)], compared,
                                      p->lits[draw(p, 0, made - 1)]);
}

/* The first real has no upper bound. */
static void fill(pool *p) {
    for (int i = 0; i < REALS; i++)
        p->numbers[i] = vr_term_variable(p->terms, "x", VR_ZERO,
                                         i == 0 ? VR_NO_BOUND : vr_term_whole(p->terms, 2));
    for (int i = 0; i < TRUTHS; i++)
        p->lits[i] = vr_lit_variable(p->terms, "b");
    for (int made = REALS; made < POOL; made++) {
        p->numbers[made] = new_number(p, made);
        p->lits[made] = new_lit(p, made);
    }
}

/* The skeleton's variables are in the order of the variables and comparisons that they stand for.
 */
static void copy_truths(const vr_valuation *from, vr_valuation *to) {
    vr_term original = 0;
    assert_true(vr_valuation_extend(to));
    for (vr_term term = 0; term < to->count; term++) {
        if (to->terms->nodes[term].kind != VR_BOOL_VARIABLE)
            continue;
        while (from->terms->nodes[original].kind != VR_BOOL_VARIABLE &&
               from->terms->nodes[original].kind != VR_NOT_POSITIVE)
            original++;
        to->truths[term] = from->truths[original++];
    }
    assert_true(vr_valuation_update(to));
}

static void check_at_random_points(const pool *p, const vr_terms *into, const vr_lit *skeletons) {
    vr_valuation real = {.terms = p->terms};
    vr_valuation bare = {.terms = into};
    assert_true(vr_valuation_extend(&real));
    for (int point = 0; point < POINTS; point++) {
        for (int i = 0; i < REALS; i++)
            mpq_set_si(real.numbers[p->numbers[i]], draw(p, 0, i == 0 ? 5 : 2), 1);
        for (int i = 0; i < TRUTHS; i++)
            real.truths[vr_lit_term(p->lits[i])] = draw(p, 0, 1) != 0;
        assert_true(vr_valuation_update(&real));
        copy_truths(&real, &bare);
        for (int i = 0; i < POOL; i++)
            assert_int_equal(vr_holds(&real, p->lits[i]), vr_holds(&bare, skeletons[i]));
    }
    vr_valuation_clear(&real);
    vr_valuation_clear(&bare);
}

static void every_valuation_is_admitted(void **state) {
    (void)state;
    gsl_rng *stream = gsl_rng_alloc(gsl_rng_taus2);
    for (int table = 0; table < TABLES; table++) {
        pool p = {vr_terms_new(table % 2 == 0), .stream = stream};
        vr_terms *into = vr_terms_new(false);
        vr_lit skeletons[POOL];
        fill(&p);
        for (int i = 0; i < POOL; i++)
            skeletons[i] = p.lits[i];
        assert_true(vr_skeletons(p.terms, into, skeletons, POOL));
        check_at_random_points(&p, into, skeletons);
        vr_terms_free(p.terms);
        vr_terms_free(into);
    }
    gsl_rng_free(stream);
}

static void a_sum_of_absent_parts_is_known_to_be_zero(void **state) {
    (void)state;
    vr_terms *terms = vr_terms_new(false);
    vr_terms *into = vr_terms_new(false);
    const vr_lit present = vr_lit_variable(terms, "present");
    vr_term sum = VR_ZERO;
    for (int part = 0; part < 3; part++)
        sum = vr_term_add(
            terms, sum,
            vr_term_ite(terms, present, vr_term_variable(terms, "x", VR_ZERO, VR_ONE), VR_ZERO));
    const vr_lit positive = vr_lit_not(vr_term_le(terms, sum, VR_ZERO));
    vr_lit lits[] = {vr_lit_and(terms, positive, vr_lit_not(present)),
                     vr_lit_and(terms, positive, present)};
    assert_int_not_equal(lits[0], VR_FALSE);
    assert_true(vr_skeletons(terms, into, lits, 2));
    assert_int_equal(lits[0], VR_FALSE);
    assert_true(lits[1] > VR_TRUE);
    vr_terms_free(terms);
    vr_terms_free(into);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_valuation_is_admitted),
        cmocka_unit_test(a_sum_of_absent_parts_is_known_to_be_zero),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
