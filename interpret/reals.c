/* C's doubles, as real numbers. */
#include "interpret/numbers.h"

#include "interpret/varying/varying.h"
#include "shared/util/rational.h"

#include <math.h>

static const char NOT_A_NUMBER[] = "INFINITY is used where only a finite number has a meaning";

static _Noreturn void refuse_rounded(const vr_machine *m) {
    vr_fault(vr_here(m), "this depends on a rounded number, from a library function such as sqrt "
                         "or from vr_param_chance; write it as a fraction, or read the parameter "
                         "with vr_param_num");
}

vr_datum vr_real_literal(vr_machine *m, int64_t text) {
    const char *fraction = m->program->texts[text];
    if (*fraction != '0' && mpq_sgn(vr_constant_of(m->reals[text])) == 0) {
        mpq_t value;
        mpq_init(value);
        mpq_set_str(value, fraction, 10);
        mpq_srcptr kept = vr_arena_rational(vr_current->arena, value);
        mpq_clear(value);
        if (!kept)
            vr_abandon(VR_SYSTEM, "out of memory");
        m->reals[text] = vr_num_constant(kept, 0);
    }
    return vr_real(m->reals[text]);
}

vr_datum vr_real_of(vr_datum integer) {
    vr_datum real = vr_real(vr_varies(integer) ? vr_as_wide(integer)
                                               : vr_num_of_integer(vr_integer_of(integer)));
    real.integral = integer.form == VR_FORM_WIDE;
    return real;
}

vr_num vr_exactly(vr_machine *m, vr_datum real) {
    if (real.form == VR_FORM_ROUNDED)
        refuse_rounded(m);
    if (!vr_is_finite(real))
        vr_demand(m, vr_not(vr_or(real.above, real.below)), NOT_A_NUMBER);
    return real.num;
}

double vr_nearest(vr_datum real) {
    if (real.form == VR_FORM_ROUNDED)
        return real.rounded;
    if (!vr_is_finite(real))
        return vr_is_true(real.above) ? INFINITY : vr_is_true(real.below) ? -INFINITY : NAN;
    mpq_srcptr constant = vr_constant_of(real.num);
    return constant ? vr_rational_double(constant) : NAN;
}

/* A wide integer may yet have few enough values to multiply by. */
static vr_num as_factor(vr_machine *m, vr_datum real) {
    if (!VR_MAY_VARY || !real.integral || vr_has_cases(real.num))
        return real.num;
    return vr_as_wide(vr_narrowed(m, vr_from_wide(real.num)));
}

vr_num vr_product(vr_machine *m, vr_datum a, vr_datum b) {
    if (VR_MAY_VARY && !vr_has_cases(a.num) && !vr_has_cases(b.num)) {
        vr_datum *whole = b.integral ? &b : &a;
        whole->num = as_factor(m, *whole);
    }
    return vr_num_mul(a.num, b.num, vr_here(m));
}

static vr_datum with_signs(vr_num value, vr_bool above, vr_bool below) {
    return (vr_datum){VR_FORM_REAL, .above = above, .below = below, .num = value};
}

static vr_datum sum(vr_machine *m, bool subtracts, vr_datum a, vr_datum b) {
    const vr_num value = subtracts ? vr_sub(a.num, b.num) : vr_add(a.num, b.num);
    if (vr_is_finite(a) && vr_is_finite(b))
        return vr_real(value);
    const vr_bool above = vr_or(a.above, subtracts ? b.below : b.above);
    const vr_bool below = vr_or(a.below, subtracts ? b.above : b.below);
    vr_demand(m, vr_not(vr_and(above, below)), NOT_A_NUMBER);
    return with_signs(value, above, below);
}

/* An infinity times a finite number, or over one. */
static vr_datum scaled(vr_machine *m, vr_num value, vr_datum a, vr_num factor) {
    if (vr_is_finite(a))
        return vr_real(value);
    vr_demand(m, vr_implies(vr_or(a.above, a.below), vr_ne(factor, 0)), NOT_A_NUMBER);
    const vr_bool keeps = vr_gt(factor, 0);
    return with_signs(value, vr_ite(keeps, a.above, a.below), vr_ite(keeps, a.below, a.above));
}

static vr_datum rounded_arithmetic(vr_operation code, double a, double b) {
    return vr_rounded(code == VR_OP_ADD        ? a + b
                      : code == VR_OP_SUBTRACT ? a - b
                      : code == VR_OP_MULTIPLY ? a * b
                                               : a / b);
}

vr_datum vr_real_arithmetic(vr_machine *m, vr_operation code, vr_datum a, vr_datum b) {
    if (a.form == VR_FORM_ROUNDED || b.form == VR_FORM_ROUNDED)
        return rounded_arithmetic(code, vr_nearest(a), vr_nearest(b));
    if (code <= VR_OP_SUBTRACT)
        return sum(m, code == VR_OP_SUBTRACT, a, b);
    if (code == VR_OP_MULTIPLY && vr_is_finite(a) && !vr_is_finite(b))
        return vr_real_arithmetic(m, code, b, a);
    const vr_num factor = vr_exactly(m, b);
    return scaled(m,
                  code == VR_OP_MULTIPLY ? vr_product(m, a, b)
                                         : vr_num_div(a.num, as_factor(m, b), vr_here(m)),
                  a, factor);
}

vr_bool vr_real_at_most(vr_machine *m, vr_datum a, vr_datum b) {
    if (a.form == VR_FORM_ROUNDED || b.form == VR_FORM_ROUNDED) {
        if (isnan(vr_nearest(a)) || isnan(vr_nearest(b)))
            refuse_rounded(m);
        return vr_known(vr_nearest(a) <= vr_nearest(b));
    }
    if (vr_is_finite(a) && vr_is_finite(b)) {
        const vr_bool holds = vr_le(a.num, b.num);
        if (VR_MAY_VARY)
            vr_note_comparison(m, holds, a, b);
        return holds;
    }
    const vr_bool may_hold = vr_not(vr_or(a.above, b.below));
    const vr_bool holds = vr_or(a.below, b.above);
    if (vr_is_true(holds) || vr_is_false(may_hold))
        return holds;
    return vr_or(holds, vr_and(may_hold, vr_le(a.num, b.num)));
}

vr_datum vr_floor(vr_machine *m, vr_datum real, bool towards_zero) {
    if (real.form == VR_FORM_ROUNDED && fabs(real.rounded) < (double)INT64_MAX)
        return vr_whole((int64_t)(towards_zero ? real.rounded : floor(real.rounded)));
    mpq_srcptr constant = vr_constant_of(vr_exactly(m, real));
    if (VR_MAY_VARY && !constant)
        return real.integral ? vr_from_wide(real.num) : vr_varying_floor(m, real.num, towards_zero);
    vr_integer whole = 0;
    if (!vr_floor_of(constant, &whole) || whole < INT64_MIN || whole > UINT64_MAX)
        vr_fault(vr_here(m), "a number is too large for any integer type");
    const bool rounds_up = towards_zero && whole < 0 && !vr_rational_is_whole(constant);
    return vr_whole(whole + rounds_up);
}
