#include "verify/bounds.h"

#include "verify/witness.h"

static bool seeks_least(const vr_inquiry *inquiry) {
    return inquiry->problem->query->goal == VR_LEAST;
}

static mpq_srcptr bound_on_runs(const vr_inquiry *inquiry) {
    return seeks_least(inquiry) ? inquiry->options->at_least : inquiry->options->at_most;
}

bool vr_limit_on_runs(const vr_inquiry *inquiry, mpq_ptr limit) {
    mpq_srcptr asked = bound_on_runs(inquiry);
    if (asked)
        (seeks_least(inquiry) ? mpq_neg : mpq_set)(limit, asked);
    return asked != NULL;
}

static void set_bound(vr_inquiry *inquiry, mpq_srcptr value, bool is_upper) {
    vr_result *result = inquiry->result;
    if (!value)
        return;
    (seeks_least(inquiry) ? mpq_neg : mpq_set)(is_upper ? result->upper : result->lower, value);
    *(is_upper ? &result->has_upper : &result->has_lower) = true;
}

void vr_set_bounds(vr_inquiry *inquiry, mpq_srcptr reached, mpq_srcptr proved) {
    set_bound(inquiry, reached, seeks_least(inquiry));
    set_bound(inquiry, proved, !seeks_least(inquiry));
}

/* How the worst case compares with the value: the least and the most that the sign can be. */
static void compare(const vr_result *result, mpq_srcptr value, int *least, int *most) {
    *least = result->has_lower ? mpq_cmp(result->lower, value) : -1;
    *most = result->has_upper ? mpq_cmp(result->upper, value) : 1;
}

void vr_judge_bounds(vr_inquiry *inquiry, bool unbounded) {
    const vr_verify_options *options = inquiry->options;
    vr_result *result = inquiry->result;
    mpq_srcptr asked = options->at_most ? options->at_most : options->at_least;
    if (unbounded) {
        result->has_lower = result->has_upper = false;
        result->verdict = !asked ? VR_UNBOUNDED : bound_on_runs(inquiry) ? VR_VIOLATED : VR_PROVED;
    } else if (asked) {
        int least = 0;
        int most = 0;
        compare(result, asked, &least, &most);
        if (options->at_most ? most <= 0 : least >= 0)
            result->verdict = VR_PROVED;
        if (options->at_most ? least > 0 : most < 0)
            result->verdict = VR_VIOLATED;
    } else if (result->has_lower && result->has_upper && mpq_equal(result->lower, result->upper)) {
        result->verdict = VR_EXACT_WORST;
    }
    if (result->verdict == VR_PROVED && bound_on_runs(inquiry))
        vr_drop_witness(result);
}
