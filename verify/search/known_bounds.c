#include "verify/search/known_bounds.h"

#include "verify/evidence/witness.h"

static bool seeks_least(const vr_verification *verification) {
    return verification->problem->query->goal == VR_LEAST;
}

static mpq_srcptr bound_on_runs(const vr_verification *verification) {
    return seeks_least(verification) ? verification->options->at_least
                                     : verification->options->at_most;
}

bool vr_limit_on_runs(const vr_verification *verification, mpq_ptr limit) {
    mpq_srcptr asked = bound_on_runs(verification);
    if (asked)
        (seeks_least(verification) ? mpq_neg : mpq_set)(limit, asked);
    return asked != NULL;
}

static void set_bound(vr_verification *verification, mpq_srcptr value, bool is_upper) {
    vr_result *result = verification->result;
    if (!value)
        return;
    (seeks_least(verification) ? mpq_neg : mpq_set)(is_upper ? result->upper : result->lower,
                                                    value);
    *(is_upper ? &result->has_upper : &result->has_lower) = true;
}

void vr_set_bounds(vr_verification *verification, mpq_srcptr reached, mpq_srcptr proved) {
    set_bound(verification, reached, seeks_least(verification));
    set_bound(verification, proved, !seeks_least(verification));
}

/* How the worst case compares with the value: the least and the most that the sign can be. */
static void compare(const vr_result *result, mpq_srcptr value, int *least, int *most) {
    *least = result->has_lower ? mpq_cmp(result->lower, value) : -1;
    *most = result->has_upper ? mpq_cmp(result->upper, value) : 1;
}

void vr_judge_bounds(vr_verification *verification, bool unbounded) {
    const vr_verify_options *options = verification->options;
    vr_result *result = verification->result;
    mpq_srcptr asked = options->at_most ? options->at_most : options->at_least;
    if (unbounded) {
        result->has_lower = result->has_upper = false;
        result->verdict = !asked                        ? VR_UNBOUNDED
                          : bound_on_runs(verification) ? VR_VIOLATED
                                                        : VR_PROVED;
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
    if (result->verdict == VR_PROVED && bound_on_runs(verification))
        vr_drop_witness(result);
}
