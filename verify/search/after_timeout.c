/* What a search that ran out of time can still report. */
#include "sim/hunt.h"
#include "verify/search/strategies.h"

#include <math.h>

static const double longest_hunt = 1, shortest_hunt = 0.01; /* seconds */

typedef struct deadline {
    double time;
    const volatile sig_atomic_t *stop;
} deadline;

static bool goes_on(long done, long runs, double worst, void *context) {
    (void)done;
    (void)runs;
    (void)worst;
    const deadline *limit = context;
    return vr_clock() < limit->time && !(limit->stop && *limit->stop);
}

static bool is_worth_a_hunt(const vr_verification *verification) {
    const vr_result *result = verification->result;
    const vr_query *query = verification->problem->query;
    const double timeout = verification->options->timeout;
    return result->verdict == VR_UNKNOWN && !verification->failed && !result->interrupted &&
           timeout >= 2 * shortest_hunt && vr_clock() - verification->began >= timeout &&
           vr_verification_uses(verification, VR_SEEDING) && query->goal != VR_INVARIANT &&
           query->over == VR_AT_THE_END;
}

/* `sign` is 1 if greater is worse, and -1 if less is. */
static bool is_worse(mpq_srcptr a, mpq_srcptr b, int sign) {
    return sign > 0 ? mpq_cmp(a, b) > 0 : mpq_cmp(a, b) < 0;
}

static void report_number(vr_verification *verification, vr_record *run) {
    const vr_verify_options *options = verification->options;
    vr_result *result = verification->result;
    const int sign = verification->problem->query->goal == VR_GREATEST ? 1 : -1;
    bool *known = sign > 0 ? &result->has_lower : &result->has_upper;
    mpq_ptr bound = sign > 0 ? result->lower : result->upper;
    if ((*known && !is_worse(vr_record_answer(run), bound, sign)) ||
        !vr_keep_run(verification, verification->problem, run))
        return;
    *known = true;
    mpq_set(bound, vr_record_answer(&result->witness));
    mpq_srcptr cap = sign > 0 ? options->at_most : options->at_least;
    if (cap && is_worse(bound, cap, sign))
        result->verdict = VR_VIOLATED;
}

void vr_hunt_after_timeout(vr_verification *verification) {
    if (!is_worth_a_hunt(verification))
        return;
    const vr_verify_options *given = verification->options;
    deadline limit = {vr_clock() + fmin(longest_hunt, given->timeout / 2), given->stop};
    const vr_hunt_options options = {.jobs = given->jobs, .progress = goes_on, .context = &limit};
    vr_record run = {0};
    vr_error ignored; /* the verdict is unknown either way */
    if (vr_hunt(verification->problem, &options, &run, NULL, &ignored)) {
        if (verification->problem->query->goal != VR_HOLDS)
            report_number(verification, &run);
        else if (mpq_sgn(vr_record_answer(&run)) == 0 &&
                 vr_keep_run(verification, verification->problem, &run))
            verification->result->verdict = VR_VIOLATED;
    }
    vr_record_clear(&run);
}
