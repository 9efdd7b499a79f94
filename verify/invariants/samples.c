#define VR_EXACT
#include "verify/invariants/samples.h"

#include "shared/engine/cells.h"
#include "shared/engine/stepwise.h"
#include "sim/engine/concrete.h"
#include "sim/replay.h"
#include "verify/evidence/witness.h"

#include <stdlib.h>

/* Most runs are short, to see many starts; a few are long. */
enum { SEED = 1609, MOST_RUNS = 96, SHORT_RUN = 24, LONG_RUN = 256, ONE_LONG_IN = 16 };
enum { MOST_VALUES = 60000, MOST_DIGITS = 200 };

typedef struct sampler {
    vr_probe probe;
    vr_samples *samples;
    int cells, run;
} sampler;

static mpq_srcptr kept(vr_samples *samples, vr_num value) {
    mpq_srcptr exact = vr_exact_value(value);
    if (mpz_sizeinbase(mpq_denref(exact), 2) + mpz_sizeinbase(mpq_numref(exact), 2) > MOST_DIGITS)
        vr_abandon(VR_REJECTED, "the numbers have grown too long");
    mpq_srcptr copy = vr_arena_rational(&samples->arena, exact);
    if (!copy)
        vr_abandon(VR_SYSTEM, "out of memory");
    return copy;
}

static void note_state(vr_probe *probe, const vr_sides *sides, const vr_answer *answer) {
    const sampler *s = (sampler *)probe;
    vr_samples *samples = s->samples;
    mpq_srcptr *values = vr_arena_alloc(&samples->arena, (size_t)s->cells, sizeof *values);
    if (!values ||
        !vr_grow(&samples->states, &samples->capacity, samples->count, sizeof *samples->states))
        vr_abandon(VR_SYSTEM, "out of memory");
    for (int side = 0, used = 0; side < sides->count; side++) {
        const vr_cells *cells = vr_cells_of(sides->players[side].state);
        vr_any value;
        for (int i = 0; i < cells->count && used < s->cells; i++, used++)
            if (vr_cell_get(&cells->cell[i], &value))
                values[used] = kept(samples, vr_any_as_num(value));
    }
    const vr_num value = !answer->numeric ? vr_num_of(!answer->holds.raw)
                         : vr_current->problem->query->goal == VR_LEAST
                             ? vr_sub(0, answer->numerator)
                             : answer->numerator;
    const vr_sample state = {values, kept(samples, value), s->run, vr_current->step + 1};
    samples->states[samples->count++] = state;
}

/* Round values reach the ends of ranges, where bounds are met. */
static vr_run_options options_of(int run) {
    return (vr_run_options){SEED, (uint64_t)run, .coarse = run % 3 != 0, .skip_optimum = true};
}

/* A run that breaks an assumption, or faults, has been in real states until then. */
bool vr_sample_states(vr_verification *verification, int cells, vr_samples *samples) {
    verification->activity = "simulating, to see which states are reached";
    sampler s = {{.exact = note_state}, samples, .cells = cells};
    vr_problem *problem = vr_problem_copy(verification->problem, verification->error);
    vr_runner *runner = problem ? vr_runner_new(verification->error) : NULL;
    bool ok = vr_verification_check(verification, runner != NULL);
    for (; ok && runner && s.run < MOST_RUNS && samples->count * (size_t)cells < MOST_VALUES;
         s.run++) {
        problem->probe = &s.probe;
        problem->steps = s.run % ONE_LONG_IN == ONE_LONG_IN - 1 ? LONG_RUN : SHORT_RUN;
        const vr_run_options options = options_of(s.run);
        vr_outcome outcome;
        vr_error ignored;
        vr_exact_run(runner, problem, &options, &outcome, &ignored);
        ok = vr_keep_going(verification);
    }
    vr_runner_free(runner);
    vr_problem_free(problem);
    return ok;
}

void vr_samples_clear(vr_samples *samples) {
    free(samples->states);
    vr_arena_free(&samples->arena);
    *samples = (vr_samples){0};
}

const vr_sample *vr_worst_sample(const vr_samples *samples, mpq_srcptr limit) {
    const vr_sample *worst = NULL;
    for (size_t i = 0; i < samples->count; i++) {
        const vr_sample *each = &samples->states[i];
        const int order = !worst ? 1 : limit ? 0 : mpq_cmp(each->value, worst->value);
        if ((!limit || mpq_cmp(each->value, limit) > 0) &&
            (order > 0 || (order == 0 && each->steps < worst->steps)))
            worst = each;
    }
    return worst;
}

static bool ends_as_sampled(const vr_problem *problem, mpq_srcptr answer, const vr_sample *sample) {
    if (problem->query->goal == VR_INVARIANT)
        return mpq_sgn(answer) != mpq_sgn(sample->value);
    mpq_t value;
    mpq_init(value);
    (problem->query->goal == VR_LEAST ? mpq_neg : mpq_set)(value, answer);
    const bool same = mpq_equal(value, sample->value);
    mpq_clear(value);
    return same;
}

bool vr_keep_sample(vr_verification *verification, const vr_sample *sample) {
    vr_error ignored;
    vr_problem *problem = vr_problem_copy(verification->problem, &ignored);
    vr_runner *runner = problem ? vr_runner_new(&ignored) : NULL;
    vr_record played = {0};
    vr_record replayed = {0};
    vr_run_options options = options_of(sample->run);
    options.record = &played;
    vr_outcome outcome;
    if (problem)
        problem->steps = sample->steps == 0 ? VR_NO_STEPS : sample->steps;
    const bool ok = runner && vr_exact_run(runner, problem, &options, &outcome, &ignored) &&
                    vr_replay(problem, &played, &replayed, &ignored) &&
                    ends_as_sampled(problem, vr_record_answer(&replayed), sample) &&
                    vr_keep_run(verification, problem, &replayed);
    vr_record_clear(&played);
    vr_record_clear(&replayed);
    vr_runner_free(runner);
    vr_problem_free(problem);
    return ok;
}
