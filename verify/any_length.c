/* Listing the states decides any query of a finite model, but one cannot tell beforehand whether a
 * model is finite. So the listing is first tried briefly, and in full only after induction. */
#include "verify/any_length.h"

#include "verify/bounds.h"
#include "verify/invariants/induction.h"
#include "verify/longrun/explore.h"

/* A state that keeps growing is most likely infinite, and gets little time unless some is given. */
enum { BRIEF_STATES = 1 << 12, STATES_IF_GROWING = 1 << 16 };

static bool check_long_run(const vr_inquiry *inquiry) {
    const char *name = inquiry->problem->query->name;
    if (inquiry->problem->condition_count > 0)
        return vr_fail(inquiry->error, VR_BAD_INPUT,
                       "--assume speaks of a run that ends, and '%s' is about the long run; use "
                       "vr_assume in the model instead",
                       name);
    return !inquiry->options->smt2_path ||
           vr_fail(inquiry->error, VR_BAD_INPUT,
                   "'%s' is answered by listing states, so there is no query for --smt2", name);
}

static void search_long_run(vr_inquiry *inquiry) {
    vr_error why;
    inquiry->result->scope = VR_LONG_RUNS;
    if (!vr_inquiry_check(inquiry, check_long_run(inquiry)))
        return;
    const vr_exploration outcome = vr_explore(inquiry, VR_MOST_SIDE_STATES, &why);
    if (outcome == VR_NOT_LISTED)
        vr_inquiry_check(inquiry, vr_fail(inquiry->error, why.status, "%s", why.message));
    if (outcome == VR_TOO_MANY || outcome == VR_GROWING)
        vr_inquiry_explain(inquiry, "%.250s", why.message);
}

static void search_by_induction(vr_inquiry *inquiry) {
    mpq_t limit;
    mpq_init(limit);
    vr_induction induction = {inquiry, .limit = vr_limit_on_runs(inquiry, limit) ? limit : NULL};
    if (vr_prepare_induction(&induction))
        (induction.limit || inquiry->problem->query->goal == VR_INVARIANT
             ? vr_induct
             : vr_find_tightest)(&induction);
    if (induction.limit && inquiry->result->verdict == VR_PROVED)
        vr_set_bounds(inquiry, NULL, limit);
    vr_induction_clear(&induction);
    mpq_clear(limit);
}

/* What induction found out stands, unless the listing reaches a verdict. */
static void explore_further(vr_inquiry *inquiry, size_t states) {
    vr_result *result = inquiry->result;
    vr_result known = *result;
    *result = (vr_result){.checks = known.checks};
    mpq_inits(result->lower, result->upper, NULL);
    vr_error why;
    vr_explore(inquiry, states, &why);
    if (result->verdict == VR_UNKNOWN) {
        const vr_result listed = *result;
        *result = known;
        result->interrupted = listed.interrupted;
        known = listed;
    }
    vr_result_clear(&known);
}

void vr_search_any_length(vr_inquiry *inquiry) {
    if (inquiry->problem->query->over == VR_LONG_RUN) {
        search_long_run(inquiry);
        return;
    }
    vr_error why;
    const bool may_list = inquiry->problem->condition_count == 0 && !inquiry->options->smt2_path;
    const vr_exploration brief = may_list ? vr_explore(inquiry, BRIEF_STATES, &why) : VR_NOT_LISTED;
    if (brief == VR_EXPLORED)
        return;
    search_by_induction(inquiry);
    const bool hopeful = brief == VR_TOO_MANY || inquiry->options->timeout > 0;
    if (brief != VR_NOT_LISTED && inquiry->result->verdict == VR_UNKNOWN && vr_keep_going(inquiry))
        explore_further(inquiry, hopeful ? VR_MOST_SIDE_STATES : STATES_IF_GROWING);
}
