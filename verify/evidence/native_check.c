#include "verify/evidence/native_check.h"

#include "shared/util/rational.h"

#include <fenv.h>
#include <math.h>
#include <string.h>

enum { EXACT_BITS = 40 };
static const double tolerance = 1e-9;

static bool fits_double(mpq_srcptr value) {
    return mpz_popcount(mpq_denref(value)) == 1 &&
           mpz_sizeinbase(mpq_denref(value), 2) <= EXACT_BITS &&
           mpz_sizeinbase(mpq_numref(value), 2) <= EXACT_BITS;
}

static bool has_only_doubles(const vr_problem *problem, const vr_record *run) {
    for (size_t i = 0; i < run->count; i++)
        if (!fits_double(run->entries[i].value))
            return false;
    for (int row = 0; row < problem->param_count; row++)
        if (problem->settings[row].exact && !fits_double(problem->settings[row].exact))
            return false;
    return true;
}

static bool has_same_metrics(const vr_record *run, const vr_outcome *fast, vr_error *error) {
    for (int i = 0; i < fast->metric_count; i++) {
        const vr_side side =
            strcmp(fast->names[i], "answer") == 0 ? VR_SIDE_QUERY : VR_SIDE_HEURISTIC;
        const vr_place place = vr_place_at(VR_METRIC, side, VR_NONE, fast->names[i], VR_NONE);
        mpq_srcptr value = vr_record_get(run, &place);
        const double exact = value ? vr_rational_double(value) : fast->values[i];
        if (!(fabs(fast->values[i] - exact) <= tolerance * (1 + fabs(exact))))
            return vr_fail(error, VR_MISMATCH, "%s is %.17g and not %.17g", fast->names[i],
                           fast->values[i], exact);
    }
    return true;
}

vr_repetition vr_repeat_compiled(vr_runner *runner, const vr_problem *problem, const vr_record *run,
                                 vr_error *error) {
    const vr_run_options options = {.given = run, .complete = true, .skip_optimum = true};
    vr_outcome fast;
    feclearexcept(FE_INEXACT);
    const bool finished = vr_fast_run(runner, problem, &options, &fast, error);
    const bool rounded = fetestexcept(FE_INEXACT) != 0;
    if (finished && has_same_metrics(run, &fast, error))
        return VR_REPEATED;
    if (rounded || error->status == VR_SYSTEM || !has_only_doubles(problem, run))
        return VR_ROUNDED;
    vr_fail(
        error, VR_INTERNAL,
        "%s: the compiled model and the verifier disagree on a run in which nothing is rounded: "
        "%s. Either the model does something that C leaves undefined, or Virelay is at fault",
        problem->model->where, error->message);
    return VR_DIVERGED;
}
