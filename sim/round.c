/* An exact run is interpreted, and far slower than a native one. So a pass tries its changes in the
 * fast engine, and the exact engine confirms them all at once. Only an exact run is ever kept. */
#include "sim/round.h"

#include "shared/util/rational.h"
#include "sim/run.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Limits in work rather than time, so that the result does not depend on the machine. */
enum { VALUES_RECOMPUTED = 1000000, FEWEST_TRIALS = 20, MOST_EXACT_RUNS = 300, MOST_PASSES = 4 };
enum { LARGE = 16 }; /* a whole number that is worth lowering along with others */

typedef enum method {
    DRAFT,  /* keep a change in `choices` if the fast engine likes it */
    SCREEN, /* the exact engine confirms each that it likes */
    EXACT,  /* the fast engine cannot reproduce the witness */
} method;

typedef struct rounder {
    const vr_problem *problem;
    vr_record *run;
    vr_target target;
    bool (*keep_going)(void *);
    void *context;
    vr_runner *runner;
    vr_record choices; /* the witness's, without the plan's start times */
    method method;
    double clutter; /* of the witness, or of `choices` in a draft */
    long trials_left, exact_runs_left;
    mpq_t value;
} rounder;

double vr_clutter_of(const vr_record *run) {
    double bits = 0;
    for (size_t i = 0; i < run->count; i++) {
        const vr_entry *entry = &run->entries[i];
        if (entry->place.role == VR_CHOICE && !vr_is_plan(&entry->place))
            bits += log2(fabs(mpz_get_d(mpq_numref(entry->value))) + 1) +
                    2 * log2(mpz_get_d(mpq_denref(entry->value)));
    }
    return bits;
}

static bool meets_target(rounder *r, const vr_record *run) {
    mpq_srcptr answer = vr_record_answer(run);
    if (!r->target.least)
        return mpq_sgn(answer) == 0;
    (r->problem->query->goal == VR_LEAST ? mpq_neg : mpq_set)(r->value, answer);
    return mpq_cmp(r->value, r->target.least) >= (r->target.strictly ? 1 : 0);
}

/* Without start times the ideal runs each job as early as it can. */
static bool copy_choices(rounder *r) {
    const vr_record *witness = r->run;
    vr_record_clear(&r->choices);
    r->clutter = vr_clutter_of(witness);
    for (size_t i = 0; i < witness->count; i++) {
        const vr_entry *entry = &witness->entries[i];
        if (entry->place.role != VR_CHOICE ||
            (vr_is_plan(&entry->place) && strcmp(entry->place.name, "planned-start") == 0))
            continue;
        if (!vr_record_put(&r->choices, &entry->place, entry->value))
            return false;
        r->choices.entries[r->choices.count - 1].is_real = entry->is_real;
    }
    return true;
}

/* A draft cannot see what a choice that is out of its range becomes, so it moves to the nearest end
 * rather than be drawn anew. */
static vr_run_options options_for(const rounder *r, vr_record *record) {
    return (vr_run_options){
        .given = &r->choices, .skip_optimum = true, .record = record, .adapts = r->method == DRAFT};
}

static bool seems_to_meet_target(const rounder *r) {
    const vr_run_options options = options_for(r, NULL);
    vr_outcome outcome;
    vr_error rejection;
    if (!vr_fast_run(r->runner, r->problem, &options, &outcome, &rejection))
        return false;
    const double answer = outcome.values[outcome.metric_count - 1];
    if (!r->target.least)
        return answer == 0;
    const double least = vr_rational_double(r->target.least);
    const double margin = (r->problem->query->goal == VR_LEAST ? -answer : answer) - least;
    const double rounding = 1e-9 * (1 + fabs(least));
    return r->target.strictly ? margin > rounding : margin >= -rounding;
}

/* Runs the choices, and keeps the run if it meets the target with less clutter than `limit`. */
static bool confirm(rounder *r, double limit) {
    vr_record run = {0};
    const vr_run_options options = options_for(r, &run);
    vr_outcome outcome;
    vr_error rejection;
    if (--r->exact_runs_left == 0)
        r->trials_left = 0;
    const bool better = r->keep_going(r->context) &&
                        vr_exact_run(r->runner, r->problem, &options, &outcome, &rejection) &&
                        meets_target(r, &run) && vr_clutter_of(&run) < limit;
    vr_record_clear(better ? r->run : &run);
    if (better) {
        *r->run = run;
        if (!copy_choices(r))
            r->trials_left = 0;
    }
    return better;
}

/* Whether the choices, as they now are, improve on the last. */
static bool try_choices(rounder *r) {
    if (r->trials_left-- <= 0 || !r->keep_going(r->context))
        return false;
    if (r->method != DRAFT)
        return (r->method == EXACT || seems_to_meet_target(r)) && confirm(r, r->clutter);
    const double clutter = vr_clutter_of(&r->choices);
    if (clutter >= r->clutter || !seems_to_meet_target(r))
        return false;
    r->clutter = clutter;
    return true;
}

static void return_to_witness(rounder *r) {
    if (!copy_choices(r))
        r->trials_left = 0;
}

/* The candidates are 0, 1, the neighbours on ever finer grids, and for a whole number less. */
static bool candidate(mpq_srcptr old, int which, mpq_ptr value) {
    static const unsigned long grids[] = {1, 2, 10, 100, 1000};
    enum { GRIDS = sizeof grids / sizeof *grids, FIRST_GRID = 2 };
    if (which < FIRST_GRID) {
        mpq_set_si(value, which, 1);
        return true;
    }
    const int grid = (which - FIRST_GRID) / 2;
    if (vr_rational_is_whole(old)) {
        mpq_set(value, old);
        (which % 2 ? mpz_sub_ui : mpz_tdiv_q_2exp)(mpq_numref(value), mpq_numref(old), 1);
        return grid == 0;
    }
    if (grid >= GRIDS)
        return false;
    vr_rational_on_grid(value, old, grids[grid], which % 2);
    return true;
}

static bool round_choice(rounder *r, size_t position) {
    const vr_entry entry = r->choices.entries[position];
    if (mpq_sgn(entry.value) == 0 || vr_is_plan(&entry.place))
        return false;
    for (int which = 0; r->trials_left > 0 && candidate(entry.value, which, r->value); which++)
        if (!mpq_equal(r->value, entry.value) &&
            vr_record_put(&r->choices, &entry.place, r->value) && try_choices(r))
            return true;
    r->choices.entries[position].value = entry.value;
    return false;
}

/* Where only ratios matter, the unit of time can be chosen to make every number whole. */
static void change_unit(rounder *r) {
    mpq_t unit;
    mpq_init(unit);
    for (size_t i = 0; i < r->choices.count; i++)
        if (r->choices.entries[i].is_real) {
            mpz_gcd(mpq_numref(unit), mpq_numref(unit), mpq_numref(r->choices.entries[i].value));
            mpz_lcm(mpq_denref(unit), mpq_denref(unit), mpq_denref(r->choices.entries[i].value));
        }
    bool ok = mpq_sgn(unit) != 0;
    for (size_t i = 0; ok && i < r->choices.count; i++) {
        const vr_entry entry = r->choices.entries[i];
        mpq_div(r->value, entry.value, unit);
        ok = !entry.is_real || vr_record_put(&r->choices, &entry.place, r->value);
    }
    mpq_clear(unit);
    if (!(ok && try_choices(r)))
        return_to_witness(r);
}

static bool is_whole_input(const vr_entry *entry) {
    return entry->is_real && !vr_is_plan(&entry->place) && vr_rational_is_whole(entry->value);
}

/* Takes half of this value off every one that is as large. */
static bool lower_together(rounder *r, size_t position) {
    const vr_entry least = r->choices.entries[position];
    if (!is_whole_input(&least) || mpq_cmp_ui(least.value, LARGE, 1) < 0)
        return false;
    const size_t count = r->choices.count;
    mpq_srcptr *before = calloc(count, sizeof(mpq_srcptr));
    if (!before)
        return false;
    mpq_t half;
    mpq_init(half);
    mpz_tdiv_q_2exp(mpq_numref(half), mpq_numref(least.value), 1);
    bool ok = true;
    for (size_t i = 0; i < count; i++) {
        const vr_entry entry = r->choices.entries[i];
        before[i] = entry.value;
        mpq_sub(r->value, entry.value, half);
        if (is_whole_input(&entry) && mpq_cmp(entry.value, least.value) >= 0)
            ok = ok && vr_record_put(&r->choices, &entry.place, r->value);
    }
    mpq_clear(half);
    const bool lowered = ok && try_choices(r);
    for (size_t i = 0; !lowered && i < count; i++)
        r->choices.entries[i].value = before[i];
    free(before);
    return lowered;
}

static bool round_each(rounder *r) {
    bool changed = false;
    for (size_t position = 0; position < r->choices.count; position++)
        changed |= round_choice(r, position);
    /* Long jobs that must stay nearly equal cannot be shortened one at a time. */
    for (size_t position = 0; position < r->choices.count; position++)
        while (position < r->choices.count && r->trials_left > 0 && lower_together(r, position))
            changed = true;
    return changed;
}

/* Whether the witness became simpler. A draft that the exact engine refuses is made again, with
 * each change confirmed. */
static bool make_pass(rounder *r) {
    r->method = SCREEN;
    if (!seems_to_meet_target(r))
        r->method = EXACT;
    change_unit(r);
    if (r->method == EXACT)
        return round_each(r);
    const double before = r->clutter;
    r->method = DRAFT;
    if (!round_each(r))
        return false;
    if (confirm(r, nextafter(before, INFINITY)))
        return r->clutter < before;
    r->method = SCREEN;
    return_to_witness(r);
    return round_each(r);
}

static void round_all(rounder *r) {
    confirm(r, INFINITY);
    for (int pass = 0; pass < MOST_PASSES && r->trials_left > 0 && make_pass(r);)
        pass++;
}

void vr_round_run(const vr_problem *problem, vr_record *run, vr_target target,
                  bool (*keep_going)(void *), void *context) {
    vr_error error;
    rounder r = {problem, run, target, keep_going, context, .runner = vr_runner_new(&error)};
    r.method = EXACT;
    r.exact_runs_left = MOST_EXACT_RUNS;
    r.trials_left = FEWEST_TRIALS + VALUES_RECOMPUTED / (long)(run->count + 1);
    mpq_init(r.value);
    if (r.runner && copy_choices(&r))
        round_all(&r);
    mpq_clear(r.value);
    vr_record_clear(&r.choices);
    vr_runner_free(r.runner);
}
