/* An integer that varies is Booleans while its values are few and close together, which a solver
 * reasons about best, and a linear term once they are many or far apart. */
#include "interpret/varying/varying.h"

#include "interpret/numbers.h"
#include "interpret/paths.h"
#include "interpret/varying/masks.h"
#include "verify/lift/symbolic.h"

enum { ALWAYS_DENSE = 64, DENSITY = 8 };
static const vr_integer LARGEST_SMALL = (vr_integer)1 << 40;

static const char TOO_WIDE[] =
    "a proof must spell out each whole value that this can have, and there are more than 4096; "
    "narrow the choices that it comes from, or keep it a double that is only added and compared";

vr_datum vr_from_small(vr_int value) {
    const long low = vr_small_low(vr_store(), value.term);
    const long high = vr_small_high(vr_store(), value.term);
    if (low == high)
        return vr_whole(low);
    if (low == 0 && high == 1)
        return vr_truth((vr_bool){vr_small_at_least(vr_store(), value.term, 1)});
    return (vr_datum){VR_FORM_SMALL, .small = value};
}

bool vr_is_small(vr_datum a) {
    return a.form == VR_FORM_WHOLE
               ? vr_integer_of(a) < LARGEST_SMALL && vr_integer_of(a) > -LARGEST_SMALL
               : a.form != VR_FORM_WIDE;
}

vr_int vr_as_small(vr_datum a) {
    if (a.form == VR_FORM_WHOLE)
        return vr_int_of(a.whole);
    return a.form == VR_FORM_TRUTH ? vr_count(a.truth) : a.small;
}

vr_num vr_as_wide(vr_datum a) {
    if (a.form == VR_FORM_WHOLE)
        return vr_num_of_integer(vr_integer_of(a));
    return a.form == VR_FORM_WIDE ? a.num : vr_num_of_int(vr_as_small(a));
}

bool vr_has_cases(vr_num value) {
    return vr_node_of(vr_store(), value.term).finite;
}

static bool is_dense(vr_integer low, vr_integer high, int values) {
    return low > -LARGEST_SMALL && high < LARGEST_SMALL && high - low < VR_MAX_WIDTH &&
           (high - low < ALWAYS_DENSE || high - low < (vr_integer)DENSITY * values);
}

/* The floors of a number's bounds. */
static bool floors_of_bounds(vr_num value, vr_integer *low, vr_integer *high) {
    const vr_node node = vr_node_of(vr_store(), value.term);
    return node.low != VR_NO_BOUND && node.high != VR_NO_BOUND &&
           vr_floor_of(vr_constant_value(vr_store(), node.low), low) &&
           vr_floor_of(vr_constant_value(vr_store(), node.high), high);
}

bool vr_range_of(vr_datum a, vr_integer *low, vr_integer *high) {
    if (a.form == VR_FORM_WIDE)
        return floors_of_bounds(a.num, low, high);
    const bool small = a.form == VR_FORM_SMALL;
    const bool truth = a.form == VR_FORM_TRUTH;
    *low = small ? vr_small_low(vr_store(), a.small.term) : truth ? 0 : vr_integer_of(a);
    *high = small ? vr_small_high(vr_store(), a.small.term) : truth ? 1 : vr_integer_of(a);
    return true;
}

vr_integer vr_width_of(vr_datum a) {
    vr_integer low = 0;
    vr_integer high = 0;
    return vr_range_of(a, &low, &high) ? high - low + 1 : (vr_integer)1 << 120;
}

vr_cases *vr_new_cases(size_t capacity) {
    return vr_scratch(1, sizeof(vr_cases) + capacity * sizeof(struct vr_case));
}

/* Leaves out a case that the path rules out, unless `m` is NULL. */
static void add_case(const vr_machine *m, vr_cases *cases, vr_lit when, vr_datum value) {
    if (!vr_is_false(m ? vr_given_path(m, (vr_bool){when}) : (vr_bool){when}))
        cases->at[cases->count++] = (struct vr_case){{when}, value};
}

static vr_cases *cases_of_number(const vr_machine *m, vr_num value, bool whole) {
    const vr_node node = vr_node_of(vr_store(), value.term);
    vr_cases *cases = vr_new_cases(node.count / 2);
    for (uint32_t i = 0; i < node.count; i += 2) {
        const vr_num constant = {node.operands[i + 1]};
        vr_integer integer = 0;
        if (whole && !vr_floor_of(vr_constant_of(constant), &integer))
            vr_fault(m ? vr_here(m) : NULL, "a number is too large for any integer type");
        add_case(m, cases, node.operands[i], whole ? vr_whole(integer) : vr_real(constant));
    }
    return cases;
}

/* The last case stands for the runs that are not on the path, so that exactly one always holds. */
vr_datum vr_from_integer_cases(const vr_cases *cases) {
    if (cases->count <= 1)
        return cases->count == 1 ? cases->at[0].value : vr_whole(0);
    vr_integer low = vr_integer_of(cases->at[0].value);
    vr_integer high = low;
    for (int i = 1; i < cases->count; i++) {
        const vr_integer value = vr_integer_of(cases->at[i].value);
        low = value < low ? value : low;
        high = value > high ? value : high;
    }
    const bool dense = is_dense(low, high, cases->count);
    const uint32_t count = dense ? (uint32_t)(high - low + 1) : (uint32_t)cases->count;
    uint32_t *parts = vr_scratch(dense ? count : 2 * (size_t)count, sizeof *parts);
    vr_lit earlier = VR_FALSE;
    for (int i = 0; i < cases->count; i++) {
        const vr_lit when = i + 1 < cases->count ? cases->at[i].when.term : vr_lit_not(earlier);
        earlier = i + 1 < cases->count ? vr_lit_or(vr_store(), earlier, when) : earlier;
        const size_t at = dense ? (size_t)(vr_integer_of(cases->at[i].value) - low) : 2 * (size_t)i;
        parts[at] = vr_lit_or(vr_store(), parts[at], when);
        if (!dense)
            parts[at + 1] = vr_as_wide(cases->at[i].value).term;
    }
    if (dense)
        return vr_from_small((vr_int){vr_small_from_equals(vr_store(), (long)low, parts, count)});
    return vr_from_wide((vr_num){vr_term_cases(vr_store(), parts, count)});
}

vr_datum vr_from_wide(vr_num value) {
    vr_integer low = 0;
    vr_integer high = 0;
    const bool listed = vr_has_cases(value) && floors_of_bounds(value, &low, &high);
    if (listed && low == high && low >= INT64_MIN && low <= UINT64_MAX)
        return vr_whole(low);
    if (listed && is_dense(low, high, (int)vr_node_of(vr_store(), value.term).count / 2))
        return vr_from_integer_cases(cases_of_number(NULL, value, true));
    return (vr_datum){VR_FORM_WIDE, .num = value};
}

static vr_bool reaches(const vr_machine *m, vr_int a, long value) {
    return vr_given_path(m, (vr_bool){vr_small_at_least(vr_store(), a.term, value)});
}

static bool may_be(const vr_machine *m, vr_int a, long value) {
    return !vr_is_false(vr_given_path(m, (vr_bool){vr_small_is(vr_store(), a.term, value)}));
}

vr_datum vr_tightened(const vr_machine *m, vr_datum a) {
    if (a.form == VR_FORM_TRUTH)
        return vr_truth(vr_given_path(m, a.truth));
    if (a.form != VR_FORM_SMALL || m->depth == 0)
        return a;
    const long least = vr_small_low(vr_store(), a.small.term);
    const long most = vr_small_high(vr_store(), a.small.term);
    long low = least;
    long high = most;
    for (long value = least; value <= most; value++) {
        if (vr_is_true(vr_given_path(m, (vr_bool){vr_small_is(vr_store(), a.small.term, value)})))
            return vr_whole(value);
        low = vr_is_true(reaches(m, a.small, value)) ? value : low;
        high = value <= high && vr_is_false(reaches(m, a.small, value)) ? value - 1 : high;
    }
    while (low < high && !may_be(m, a.small, low))
        low++;
    while (low < high && !may_be(m, a.small, high))
        high--;
    if (low >= high)
        return vr_whole(low);
    return low == least && high == most ? a : vr_from_small(vr_min(vr_max(a.small, low), high));
}

/* The first of 1, 2, 4... that a number cannot reach on this path, as a requirement then says. */
static long bound_by_solver(vr_machine *m, vr_num value) {
    for (long bound = 1; bound <= VR_MAX_WIDTH / 2; bound *= 2)
        if (!vr_is_possible(m, vr_ge(value, bound))) {
            vr_demand(m, vr_lt(value, bound), "a number leaves the range that it seemed to have");
            return bound;
        }
    vr_fault(vr_here(m), "%s", TOO_WIDE);
}

static void find_floors(vr_machine *m, vr_num value, vr_integer *low, vr_integer *high) {
    if (floors_of_bounds(value, low, high) && *high - *low + 1 < VR_MAX_WIDTH &&
        *low > -LARGEST_SMALL && *high < LARGEST_SMALL)
        return;
    *high = bound_by_solver(m, value) - 1;
    *low = -bound_by_solver(m, vr_sub(0, value));
    if (*high - *low + 1 >= VR_MAX_WIDTH)
        vr_fault(vr_here(m), "%s", TOO_WIDE);
}

vr_datum vr_varying_floor(vr_machine *m, vr_num value, bool towards_zero) {
    if (vr_has_cases(value)) {
        vr_cases *cases = cases_of_number(m, value, false);
        for (int i = 0; i < cases->count; i++)
            cases->at[i].value = vr_floor(m, cases->at[i].value, towards_zero);
        return vr_from_integer_cases(cases);
    }
    vr_integer low = 0;
    vr_integer high = 0;
    find_floors(m, value, &low, &high);
    high += towards_zero && high < 0;
    const uint32_t count = (uint32_t)(high - low + 1);
    vr_lit *at_least = vr_scratch(count, sizeof *at_least);
    at_least[0] = VR_TRUE;
    for (uint32_t i = 1; i < count; i++) {
        const long part = (long)low + i;
        at_least[i] =
            (towards_zero && part <= 0 ? vr_gt(value, part - 1) : vr_ge(value, part)).term;
    }
    return vr_from_small((vr_int){vr_small_from_order(vr_store(), (long)low, at_least, count)});
}

vr_datum vr_narrowed(vr_machine *m, vr_datum a) {
    a = vr_unmasked(a);
    if (a.form != VR_FORM_WIDE)
        return a;
    if (!vr_has_cases(a.num))
        return vr_varying_floor(m, a.num, false);
    const vr_cases *cases = cases_of_number(m, a.num, true);
    vr_datum narrow = vr_from_integer_cases(cases);
    vr_integer low = 0;
    vr_integer high = 0;
    if (narrow.form != VR_FORM_WIDE)
        return narrow;
    if (!vr_range_of(narrow, &low, &high) || !is_dense(low, high, VR_MAX_WIDTH))
        vr_fault(vr_here(m), "%s", TOO_WIDE);
    vr_int small = vr_as_small(cases->at[0].value);
    for (int i = 1; i < cases->count; i++)
        small = vr_ite(cases->at[i].when, vr_as_small(cases->at[i].value), small);
    return vr_from_small(small);
}

const vr_cases *vr_cases_of(vr_machine *m, vr_datum value) {
    value = vr_unmasked(value);
    if (value.form == VR_FORM_REAL && !vr_constant_of(value.num))
        return cases_of_number(m, value.num, false);
    if (value.form == VR_FORM_WIDE && vr_has_cases(value.num))
        return cases_of_number(m, value.num, true);
    value = vr_tightened(m, vr_narrowed(m, value));
    if (value.form == VR_FORM_POINTERS) {
        vr_cases *cases = vr_new_cases((size_t)value.pointers->count);
        for (int i = 0; i < value.pointers->count; i++)
            add_case(m, cases, value.pointers->at[i].when.term, value.pointers->at[i].value);
        return cases;
    }
    if (!vr_varies(value)) {
        vr_cases *only = vr_new_cases(1);
        add_case(NULL, only, VR_TRUE, value);
        return only;
    }
    const vr_term small = vr_as_small(value).term;
    const long low = vr_small_low(vr_store(), small);
    const long high = vr_small_high(vr_store(), small);
    vr_cases *cases = vr_new_cases((size_t)(high - low + 1));
    for (long each = low; each <= high; each++)
        add_case(m, cases, vr_small_is(vr_store(), small, each), vr_whole(each));
    return cases;
}
