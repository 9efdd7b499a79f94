/* Each operator over -4..4 and fractions: the exact engine against plain C, and the solver against
 * the exact engine, with each operand as a constant and as three kinds of unknown. */
#include "sim/run.h"
#include "tests/support/support.h"
#include "verify/evidence/audit.h"

#include <stdlib.h>

enum { LIMIT = 4, FORMS = 4 };
static const char *const forms[FORMS] = {"constant", "unknown", "finite", "shifted"};

typedef struct operands {
    int a, b, a_parts, b_parts;
} operands;

static void assert_shown(const vr_record *run, const char *name, long numerator, long denominator) {
    const vr_place place = vr_place_at(VR_SHOWN, VR_SIDE_HEURISTIC, VR_NONE, name, VR_NONE);
    mpq_srcptr value = vr_record_get(run, &place);
    if (!value || mpq_cmp_si(value, denominator < 0 ? -numerator : numerator,
                             (unsigned long)labs(denominator)) != 0)
        fail_msg("%s is not %ld/%ld", name, numerator, denominator);
}

/* The operands are x / unit and y / unit. */
static void assert_numeric(const vr_record *run, const char *kind, long x, long y, long unit) {
    const struct {
        const char *name;
        long value, unit;
    } expected[] = {
        {"add", x + y, unit},
        {"sub", x - y, unit},
        {"min", x < y ? x : y, unit},
        {"max", x > y ? x : y, unit},
        {"le", x <= y, 1},
        {"lt", x < y, 1},
        {"ge", x >= y, 1},
        {"gt", x > y, 1},
        {"eq", x == y, 1},
        {"ne", x != y, 1},
        {"ite", x > 0 ? x : y, unit},
    };
    for (size_t i = 0; i < sizeof expected / sizeof *expected; i++)
        assert_shown(run, test_format("%s-%s", kind, expected[i].name), expected[i].value,
                     expected[i].unit);
}

static void assert_logic(const vr_record *run, bool p, bool q) {
    assert_shown(run, "not", !p, 1);
    assert_shown(run, "and", p && q, 1);
    assert_shown(run, "and-many", p && q, 1);
    assert_shown(run, "or", p || q, 1);
    assert_shown(run, "or-many", p || q, 1);
    assert_shown(run, "implies", !p || q, 1);
    assert_shown(run, "truth-ite", !p || q, 1);
    assert_shown(run, "iff", p == q, 1);
    assert_shown(run, "count", p, 1);
}

static void assert_as_in_c(const vr_record *run, operands in) {
    const long a = in.a;
    const long b = in.b;
    const long unit = (long)in.a_parts * in.b_parts;
    const long x = a * in.b_parts;
    const long y = b * in.a_parts;
    const long order = (a < b) - (a > b);
    assert_numeric(run, "whole", a, b, 1);
    assert_numeric(run, "real", x, y, unit);
    assert_numeric(run, "mixed", a * unit, y, unit);
    assert_shown(run, "mul", x * b, unit);
    assert_shown(run, "mul-swapped", x * b, unit);
    if (b != 0)
        assert_shown(run, "div", x, unit * b);
    assert_logic(run, a > 0, b > 0);
    assert_shown(run, "when-whole", order, 1);
    assert_shown(run, "when-real", x + order * y, unit);
    assert_shown(run, "when-truth", a == b, 1);
    assert_shown(run, "while", a < b ? b - a : 0, 1);
    assert_shown(run, "at-whole", b + a + LIMIT, 1);
    assert_shown(run, "at-real", y + (a + LIMIT) * unit, unit);
    assert_shown(run, "at-truth", b < a, 1);
    assert_shown(run, "split", a * a, 1);
}

static void run_exactly(const vr_problem *problem, operands in, vr_record *run) {
    vr_record given = {0};
    mpq_t value;
    mpq_init(value);
    for (int i = 0; i < 2; i++) {
        const vr_place place = vr_place_at(VR_CHOICE, VR_SIDE_WORKLOAD, VR_NONE, "whole", i);
        mpq_set_si(value, i == 0 ? in.a : in.b, 1);
        assert_true(vr_record_put(&given, &place, value));
    }
    mpq_clear(value);
    vr_error error;
    vr_outcome outcome;
    vr_runner *runner = vr_runner_new(&error);
    const vr_run_options options = {(uint64_t)(in.a + in.b), .given = &given, .record = run};
    assert_ok(vr_exact_run(runner, problem, &options, &outcome, &error), &error);
    vr_runner_free(runner);
    vr_record_clear(&given);
    assert_as_in_c(run, in);
}

/* The choices in `*some` are possible, and those in `*wrong` lead to other results. */
static void add_case(const vr_formula *formula, operands in, vr_lit *some, vr_lit *wrong) {
    vr_record run = {0};
    vr_pins pins = {0};
    vr_error error;
    run_exactly(formula->problem, in, &run);
    assert_ok(vr_pin_run(formula, &run, &pins, &error), &error);
    vr_lit parts[] = {VR_TRUE, VR_TRUE};
    for (size_t i = 0; i < pins.count; i++)
        parts[i >= pins.inputs] = vr_lit_and(formula->terms, parts[i >= pins.inputs], pins.lits[i]);
    *some = parts[0];
    *wrong = vr_lit_and(formula->terms, parts[0], vr_lit_not(parts[1]));
    free(pins.lits);
    vr_record_clear(&run);
}

/* Every pair of operands from `first` to `last`, on one formula. */
static void check_pairs(int a_form, int b_form, operands first, operands last, unsigned disabled) {
    vr_error error;
    vr_problem *problem = vr_problem_new(test_model("operators"), "nothing", &error);
    const char *settings =
        test_format("a=%d b=%d a-parts=%d b-parts=%d a-form=%s b-form=%s", first.a, first.b,
                    first.a_parts, first.b_parts, forms[a_form], forms[b_form]);
    assert_ok(vr_problem_set_all(problem, settings, &error), &error);
    const vr_verify_options options = {.disabled = disabled};
    vr_result result = {0};
    vr_verification verification = {problem, &options, &result, .error = &error};
    vr_formula *formula = vr_verification_lift(&verification, problem);
    assert_ok(formula, &error);
    vr_solver *solver = NULL;
    for (operands in = first; in.a <= last.a; in.a++)
        for (in.b = first.b; in.b <= last.b; in.b++) {
            vr_lit some, wrong;
            add_case(formula, in, &some, &wrong);
            if (some == VR_TRUE && wrong == VR_FALSE && formula->clause_count == 0)
                continue; /* folding alone has shown it */
            solver =
                solver ? solver : vr_verification_solver(&verification, formula, VR_COMPLETE, 0);
            if (vr_verification_solve(&verification, solver, &some, 1, 0, NULL) != VR_SAT ||
                vr_verification_solve(&verification, solver, &wrong, 1, 0, NULL) != VR_UNSAT)
                fail_msg("the solver differs on %d and %d, with %s", in.a, in.b, settings);
        }
    vr_solver_free(solver);
    vr_formula_free(formula);
    vr_problem_free(problem);
}

static void constants_fold_to_the_right_value(void **state) {
    (void)state;
    for (int parts = 1; parts <= 3; parts++)
        for (int a = -LIMIT; a <= LIMIT; a++)
            for (int b = -LIMIT; b <= LIMIT; b++) {
                const operands in = {a, b, parts, parts == 1 ? 1 : 2};
                check_pairs(0, 0, in, in, 0);
            }
}

static void a_constant_meets_an_unknown(void **state) {
    (void)state;
    for (int value = -LIMIT; value <= LIMIT; value++) {
        const int form = 1 + (value + LIMIT) % 3;
        check_pairs(0, form, (operands){value, -LIMIT, 1, 2}, (operands){value, LIMIT, 1, 2}, 0);
        check_pairs(form, 0, (operands){-LIMIT, value, 3, 1}, (operands){LIMIT, value, 3, 1}, 0);
    }
}

static void two_unknowns_meet(void **state) {
    (void)state;
    const operands last = {.a = LIMIT, .b = LIMIT};
    check_pairs(1, 1, (operands){-LIMIT, -LIMIT, 1, 1}, last, 0);
    check_pairs(2, 2, (operands){-LIMIT, -LIMIT, 3, 2}, last, 0);
    check_pairs(3, 3, (operands){-LIMIT, -LIMIT, 1, 2}, last, 0);
    check_pairs(3, 2, (operands){-LIMIT, -LIMIT, 2, 1}, last, VR_VALUE_SETS | VR_POLARITY);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(constants_fold_to_the_right_value),
        cmocka_unit_test(a_constant_meets_an_unknown),
        cmocka_unit_test(two_unknowns_meet),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
