/* Random terms, built with every constructor, against plain arithmetic at several points. All the
 * numbers are small binary fractions, which doubles hold exactly. */
#include "tests/support/agreement.h"
#include "tests/support/support.h"
#include "verify/terms/valuation.h"

#include <math.h>

enum { FORMULAS = 1500, TERMS = 60, POINTS = 8, VARIABLES = 3, RECENT = 6, LARGEST = 24 };
typedef enum sort { TRUTH, WHOLE, REAL, SORTS } sort;

typedef struct known {
    uint32_t term;
    double at[POINTS];
} known;

typedef struct pool {
    vr_terms *terms;
    uint32_t seed, state;
    known made[SORTS][TERMS + 4 * VARIABLES];
    int count[SORTS];
} pool;

static int draw(pool *p, int count) {
    p->state = test_mix(p->state, p->seed);
    return (int)(p->state % (uint32_t)count);
}

/* Favours the newest, so that terms nest and share operands. */
static known some(pool *p, sort of) {
    const int count = p->count[of];
    return p->made[of][count - 1 - draw(p, count > RECENT && draw(p, 2) ? RECENT : count)];
}

#define MAKE(expression, value)                                                                    \
    do {                                                                                           \
        known result = {.term = (expression)};                                                     \
        for (int i = 0; i < POINTS; i++)                                                           \
            result.at[i] = (value);                                                                \
        return result;                                                                             \
    } while (0)

static known literal(pool *p) {
    const known a = some(p, TRUTH);
    const bool negate = draw(p, 2);
    MAKE(a.term ^ negate, (a.at[i] != 0) != negate);
}

static known comparison(pool *p) {
    const sort of = draw(p, 2) ? WHOLE : REAL;
    const known a = some(p, of);
    const known b = some(p, of);
    if (draw(p, 3) == 0)
        MAKE((of == WHOLE ? vr_small_eq : vr_term_eq)(p->terms, a.term, b.term),
             a.at[i] == b.at[i]);
    if (of == REAL && draw(p, 2))
        MAKE(vr_term_le_spread(p->terms, a.term, b.term), a.at[i] <= b.at[i]);
    MAKE((of == WHOLE ? vr_small_le : vr_term_le)(p->terms, a.term, b.term), a.at[i] <= b.at[i]);
}

static known new_truth(pool *p) {
    const known a = literal(p);
    const known b = literal(p);
    const known c = literal(p);
    const int kind = draw(p, 5);
    if (kind < 2)
        MAKE(vr_lit_and(p->terms, a.term, b.term), a.at[i] * b.at[i]);
    if (kind == 2)
        MAKE(vr_lit_ite(p->terms, c.term, a.term, b.term), c.at[i] != 0 ? a.at[i] : b.at[i]);
    return comparison(p);
}

static known new_number(pool *p, sort of) {
    vr_terms *terms = p->terms;
    const bool whole = of == WHOLE;
    const known a = some(p, of);
    const known b = some(p, of);
    const known c = literal(p);
    const known n = some(p, WHOLE);
    const int kind = draw(p, whole ? 5 : 8);
    if (kind == 0)
        MAKE((whole ? vr_small_add : vr_term_add)(terms, a.term, b.term), a.at[i] + b.at[i]);
    if (kind == 1)
        MAKE((whole ? vr_small_min : vr_term_min)(terms, a.term, b.term), fmin(a.at[i], b.at[i]));
    if (kind == 2)
        MAKE((whole ? vr_small_max : vr_term_max)(terms, a.term, b.term), fmax(a.at[i], b.at[i]));
    if (kind == 3)
        MAKE((whole ? vr_small_ite : vr_term_ite)(terms, c.term, a.term, b.term),
             c.at[i] != 0 ? a.at[i] : b.at[i]);
    if (whole)
        MAKE(vr_small_negate(terms, a.term), -a.at[i]);
    if (kind == 4)
        MAKE(vr_term_sub(terms, a.term, b.term), a.at[i] - b.at[i]);
    if (kind == 5)
        MAKE(vr_small_as_number(terms, n.term), n.at[i]);
    if (kind == 6)
        MAKE(vr_term_multiply(terms, vr_small_as_number(terms, n.term), a.term, false),
             n.at[i] * a.at[i]);
    const vr_term divisor = vr_term_ite(terms, c.term, vr_term_whole(terms, 2), VR_MINUS_ONE);
    MAKE(vr_term_multiply(terms, divisor, a.term, true), a.at[i] / (c.at[i] != 0 ? 2 : -1));
}

static known new_real_variable(pool *p) {
    const int low = draw(p, 4) - 2;
    const int open = draw(p, 4);
    MAKE(vr_term_variable(p->terms, "x", open == 1 ? VR_NO_BOUND : vr_term_whole(p->terms, low),
                          open == 2 ? VR_NO_BOUND : vr_term_whole(p->terms, low + 2)),
         low + draw(p, 5) / 2.0 + (open == 1 ? -1 : open == 2) * draw(p, 2));
}

static known new_truth_variable(pool *p) {
    MAKE(vr_lit_variable(p->terms, "p"), draw(p, 2));
}

static known constant(pool *p, int value) {
    MAKE(vr_term_whole(p->terms, value), value);
}

static void keep(pool *p, sort of, known made) {
    bool small = true;
    for (int i = 0; i < POINTS; i++)
        small = small && fabs(made.at[i]) <= LARGEST;
    if (small &&
        (of != WHOLE ||
         vr_small_high(p->terms, made.term) - vr_small_low(p->terms, made.term) <= LARGEST))
        p->made[of][p->count[of]++] = made;
}

static void assert_number(const pool *p, const vr_valuation *values, vr_term term,
                          double expected) {
    const vr_node node = vr_node_of(p->terms, term);
    if (mpq_get_d(vr_number(values, term)) != expected ||
        (node.low != VR_NO_BOUND && mpq_get_d(vr_number(values, node.low)) > expected) ||
        (node.high != VR_NO_BOUND && mpq_get_d(vr_number(values, node.high)) < expected))
        fail_msg("seed %u: term %u or its bounds miss %g", p->seed, term, expected);
}

/* Both forms of an integer must say the same. */
static void assert_whole(const pool *p, const vr_valuation *values, vr_term term, long expected) {
    for (long value = -LARGEST; value <= LARGEST; value++)
        if (vr_holds(values, vr_small_is(p->terms, term, value)) != (expected == value) ||
            vr_holds(values, vr_small_at_least(p->terms, term, value)) != (expected >= value))
            fail_msg("seed %u: term %u is not %ld", p->seed, term, expected);
}

static void check_point(const pool *p, vr_valuation *values, int point) {
    for (int i = 0; i < VARIABLES; i++) {
        values->truths[vr_lit_term(p->made[TRUTH][i].term)] = p->made[TRUTH][i].at[point] != 0;
        mpq_set_d(values->numbers[p->made[REAL][i].term], p->made[REAL][i].at[point]);
    }
    assert_true(vr_valuation_update(values));
    for (int i = 0; i < p->count[TRUTH]; i++)
        if (vr_holds(values, p->made[TRUTH][i].term) != (p->made[TRUTH][i].at[point] != 0))
            fail_msg("seed %u: literal %u is wrong", p->seed, p->made[TRUTH][i].term);
    for (int i = 0; i < p->count[WHOLE]; i++)
        assert_whole(p, values, p->made[WHOLE][i].term, (long)p->made[WHOLE][i].at[point]);
    for (int i = 0; i < p->count[REAL]; i++)
        assert_number(p, values, p->made[REAL][i].term, p->made[REAL][i].at[point]);
}

static void folding_keeps_every_value(void **state) {
    (void)state;
    for (uint32_t seed = 0; seed < FORMULAS; seed++) {
        pool p = {vr_terms_new(seed % 4 != 0), .seed = seed};
        for (int i = 0; i < VARIABLES; i++) {
            keep(&p, TRUTH, new_truth_variable(&p));
            keep(&p, REAL, new_real_variable(&p));
            keep(&p, WHOLE, constant(&p, draw(&p, 5) - 2));
        }
        keep(&p, REAL, constant(&p, draw(&p, 5) - 2));
        for (int i = 0; i < TERMS; i++) {
            const sort of = (sort)draw(&p, SORTS);
            keep(&p, of, of == TRUTH ? new_truth(&p) : new_number(&p, of));
        }
        assert_null(p.terms->failure);
        vr_valuation values = {.terms = p.terms};
        assert_true(vr_valuation_extend(&values));
        for (int point = 0; point < POINTS; point++)
            check_point(&p, &values, point);
        vr_valuation_clear(&values);
        vr_terms_free(p.terms);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(folding_keeps_every_value)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
