/* What a search that ran out of time can still report. */
#include "sim/hunt.h"
#include "verify/search.h"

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

static bool is_worth_a_hunt(const vr_inquiry *inquiry) {
    const vr_result *result = inquiry->result;
    const vr_query *query = inquiry->problem->query;
    const double timeout = inquiry->options->timeout;
    return result->verdict == VR_UNKNOWN && !inquiry->failed && !result->interrupted &&
           timeout >= 2 * shortest_hunt && vr_clock() - inquiry->began >= timeout &&
           vr_inquiry_uses(inquiry, VR_SEEDING) && query->goal != VR_INVARIANT &&
           query->over == VR_AT_THE_END;
}

/* `sign` is 1 if greater is worse, and -1 if less is. */
static bool is_worse(mpq_srcptr a, mpq_srcptr b, int sign) {
    return sign > 0 ? mpq_cmp(a, b) > 0 : mpq_cmp(a, b) < 0;
}

static void report_number(vr_inquiry *inquiry, vr_record *run) {
    const vr_verify_options *options = inquiry->options;
    vr_result *result = inquiry->result;
    const int sign = inquiry->problem->query->goal == VR_GREATEST ? 1 : -1;
    bool *known = sign > 0 ? &result->has_lower : &result->has_upper;
    mpq_ptr bound = sign > 0 ? result->lower : result->upper;
    if ((*known && !is_worse(vr_record_answer(run), bound, sign)) ||
        !vr_keep_run(inquiry, inquiry->problem, run))
        return;
    *known = true;
    mpq_set(bound, vr_record_answer(&result->witness));
    mpq_srcptr cap = sign > 0 ? options->at_most : options->at_least;
    if (cap && is_worse(bound, cap, sign))
        result->verdict = VR_VIOLATED;
}

void vr_hunt_after_timeout(vr_inquiry *inquiry) {
    if (!is_worth_a_hunt(inquiry))
        return;
    const vr_verify_options *given = inquiry->options;
    deadline limit = {vr_clock() + fmin(longest_hunt, given->timeout / 2), given->stop};
    const vr_hunt_options options = {.jobs = given->jobs, .progress = goes_on, .context = &limit};
    vr_record run = {0};
    vr_error ignored; /* the verdict is unknown either way */
    if (vr_hunt(inquiry->problem, &options, &run, NULL, &ignored)) {
        if (inquiry->problem->query->goal != VR_HOLDS)
            report_number(inquiry, &run);
        else if (mpq_sgn(vr_record_answer(&run)) == 0 &&
                 vr_keep_run(inquiry, inquiry->problem, &run))
            inquiry->result->verdict = VR_VIOLATED;
    }
    vr_record_clear(&run);
}
