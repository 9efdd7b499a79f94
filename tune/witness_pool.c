/* The pool of bad runs, and trying them on candidates.
 *
 * An estimate only grows, so a candidate that looks worse already than one that has met the whole
 * pool can wait. Most candidates therefore meet few witnesses before the best proof dismisses them.
 */
#include "tune/tuner.h"

#include "sim/replay.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>

enum { CHUNK = 64, THREAD_STACK = 16 << 20, MOST_THREADS = 256 };
enum { TRIES_TO_RETIRE = 2048, TRIES_PER_HIT = 512 };

static vr_record *keep_record(vr_tuner *tuner, vr_record *record) {
    vr_record *kept = malloc(sizeof *kept);
    if (kept && vr_grow(&tuner->records, &tuner->record_capacity, tuner->record_count,
                        sizeof(vr_record *))) {
        *kept = *record;
        *record = (vr_record){0};
        return tuner->records[tuner->record_count++] = kept;
    }
    free(kept);
    vr_record_clear(record);
    return NULL;
}

static bool add_witness(vr_tuner *tuner, vr_case of, const vr_record *run,
                        const vr_record *shares) {
    if (!vr_grow(&tuner->pool, &tuner->pool_capacity, tuner->pool_count, sizeof(vr_witness)))
        return false;
    tuner->pool[tuner->pool_count++] = (vr_witness){of.goal, of.environment, run, .shares = shares};
    return true;
}

static bool differs_from_values(const vr_record *shares, const vr_record *run) {
    for (size_t i = 0; i < shares->count; i++)
        if (shares->entries[i].place.step != VR_NONE ||
            !mpq_equal(shares->entries[i].value, vr_record_get(run, &shares->entries[i].place)))
            return true;
    return false;
}

static bool copy_choices(vr_record *choices, const vr_record *run) {
    for (size_t i = 0; i < run->count; i++) {
        vr_place place = run->entries[i].place;
        place.name = run->entries[i].pattern;
        if (place.role == VR_CHOICE && !vr_record_put(choices, &place, run->entries[i].value))
            return false;
    }
    return true;
}

/* An adversary that keeps to the ends of its ranges is carried over by their shares, and one that
 * aims at a value by the values. Which kind a run is cannot be told, so it is kept as both. */
bool vr_pool_add(vr_tuner *tuner, vr_case of, const vr_problem *problem, vr_record *run,
                 vr_error *error) {
    vr_record choices = {0};
    vr_record shares = {0};
    vr_outcome outcome;
    vr_error ignored;
    const vr_run_options options = {.given = run, .skip_optimum = true, .keep_shares = &shares};
    vr_exact_run(tuner->runners[0], problem, &options, &outcome, &ignored);
    const bool both = differs_from_values(&shares, run);
    const bool copied = copy_choices(&choices, run);
    vr_record_clear(run);
    const vr_record *kept = keep_record(tuner, &choices);
    const vr_record *kept_shares = keep_record(tuner, &shares);
    tuner->tuning->witnesses++;
    return (copied && kept && kept_shares && (!both || add_witness(tuner, of, kept, kept_shares)) &&
            add_witness(tuner, of, kept, NULL)) ||
           vr_out_of_memory(error);
}

void vr_pool_free(vr_tuner *tuner) {
    for (size_t i = 0; i < tuner->record_count; i++) {
        vr_record_clear(tuner->records[i]);
        free(tuner->records[i]);
    }
    free(tuner->records);
    free(tuner->pool);
}

/* One pass over the open candidates. */
typedef struct pass {
    vr_tuner *tuner;
    int hunts;
    atomic_int next;
    _Atomic double cutoff; /* the least estimate of a candidate that could be chosen */
    atomic_bool failed;
} pass;

typedef struct screener {
    pass *all;
    vr_runner *runner;
    pthread_t thread;
    vr_case posed; /* what `problem` is, if there is one */
    vr_problem *problem;
} screener;

/* False for a run that is not legal, or that goes wrong: hunts and proofs report mistakes. */
static bool run_witness(screener *self, int candidate, const vr_witness *witness, vr_record *record,
                        double *badness) {
    const vr_tuner *tuner = self->all->tuner;
    const vr_case which = {candidate, witness->goal, witness->environment};
    vr_error error;
    if (!self->problem || self->posed.candidate != candidate || self->posed.goal != which.goal ||
        self->posed.environment != which.environment) {
        vr_problem_free(self->problem);
        self->problem = vr_case_problem(tuner->tuning, which, &error);
        self->posed = which;
    }
    if (!self->problem) {
        self->all->failed = true;
        return false;
    }
    const vr_run_options options = {.seed = tuner->tuning->options.sweep.seed,
                                    .given = witness->run,
                                    .skip_optimum = true,
                                    .record = record,
                                    .stop = tuner->stop,
                                    .adapts = true,
                                    .shares = witness->shares};
    vr_outcome outcome;
    if (!(record ? vr_exact_run : vr_fast_run)(self->runner, self->problem, &options, &outcome,
                                               &error))
        return false;
    *badness = vr_badness(tuner->tuning, which.goal, outcome.values[outcome.metric_count - 1]);
    return true;
}

/* A job schedule mends a plan or a graph that does not fit, so the result is checked on its own. */
static bool is_legal(const vr_problem *problem, const vr_record *run) {
    vr_record again = {0};
    vr_error ignored;
    const bool legal = problem->model->steps || vr_replay(problem, run, &again, &ignored);
    vr_record_clear(&again);
    return legal;
}

static void confirm(screener *self, int candidate, const vr_witness *witness) {
    const vr_tuning *tuning = self->all->tuner->tuning;
    vr_record record = {0};
    double badness = 0;
    if (run_witness(self, candidate, witness, &record, &badness) &&
        is_legal(self->problem, &record) &&
        !vr_note_answer(tuning, &tuning->candidates[candidate], witness->goal,
                        vr_record_answer(&record)))
        self->all->failed = true;
    vr_record_clear(&record);
}

static void try_witness(screener *self, int candidate, int number) {
    const vr_tuner *tuner = self->all->tuner;
    const vr_tuning *tuning = tuner->tuning;
    vr_candidate *one = &tuning->candidates[candidate];
    vr_witness *witness = &tuner->pool[number];
    const double before = one->estimate;
    double badness = 0;
    if (witness->retired)
        return;
    const bool legal = run_witness(self, candidate, witness, NULL, &badness);
    const bool numeric = tuning->options.goals[0].problem->query->goal < VR_HOLDS;
    if (legal && vr_looks_fatal(tuning, witness->goal, badness)) {
        confirm(self, candidate, witness);
    } else if (legal && numeric && witness->goal == 0 && badness > before) {
        one->estimate = badness;
        one->estimated_by = number;
    }
    witness->tries++;
    witness->hits += one->standing != VR_OPEN || one->estimate > before;
}

/* If rounding had made it look worse than it is, it meets the pool anew. */
static void check_estimate(screener *self, int candidate) {
    const vr_tuner *tuner = self->all->tuner;
    const vr_tuning *tuning = tuner->tuning;
    vr_candidate *one = &tuning->candidates[candidate];
    vr_dismiss_if_outdone(tuning, one);
    if (one->standing != VR_OPEN || one->estimated_by == VR_NONE)
        return;
    confirm(self, candidate, &tuner->pool[one->estimated_by]);
    one->estimated_by = VR_NONE;
    one->estimate = one->reached ? vr_badness(tuning, 0, mpq_get_d(one->reached)) : -INFINITY;
    one->tried = 0;
}

static bool is_eligible(const pass *all, const vr_candidate *one) {
    return one->standing == VR_OPEN && !one->waiting && one->hunts >= all->hunts;
}

static void screen_one(screener *self, int candidate) {
    pass *all = self->all;
    const vr_tuner *tuner = all->tuner;
    vr_candidate *one = &tuner->tuning->candidates[candidate];
    if (isfinite(one->estimate) && vr_looks_fatal(tuner->tuning, 0, one->estimate))
        check_estimate(self, candidate);
    while (one->standing == VR_OPEN && one->hunts >= all->hunts &&
           (size_t)one->tried < tuner->pool_count && (one->waiting || one->estimate <= all->cutoff))
        try_witness(self, candidate, one->tried++);
    double cutoff = all->cutoff;
    while (is_eligible(all, one) && one->estimate < cutoff &&
           !atomic_compare_exchange_weak(&all->cutoff, &cutoff, one->estimate))
        continue;
}

static void *screen_some(void *argument) {
    screener *self = argument;
    pass *all = self->all;
    const vr_tuner *tuner = all->tuner;
    for (int first = atomic_fetch_add(&all->next, CHUNK); first < tuner->open_count;
         first = atomic_fetch_add(&all->next, CHUNK)) {
        for (int i = first; i < first + CHUNK && i < tuner->open_count; i++)
            if (!all->failed && !vr_tuner_stopped(tuner))
                screen_one(self, tuner->open[i]);
        if (self->runner == tuner->runners[0] && first % (16 * CHUNK) == 0)
            vr_tuner_report(tuner, "trying the witnesses");
    }
    vr_problem_free(self->problem);
    return NULL;
}

/* A thread that cannot be had only makes it slower. */
static void run_pass(pass *all) {
    const vr_tuner *tuner = all->tuner;
    screener screeners[MOST_THREADS];
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, THREAD_STACK);
    int count = 1;
    for (; count < tuner->thread_count && count < MOST_THREADS && count * CHUNK < tuner->open_count;
         count++) {
        screeners[count] = (screener){all, .runner = tuner->runners[count]};
        if (pthread_create(&screeners[count].thread, &attributes, screen_some, &screeners[count]) !=
            0)
            break;
    }
    pthread_attr_destroy(&attributes);
    screen_some(&(screener){all, .runner = tuner->runners[0]});
    for (int i = 1; i < count; i++)
        pthread_join(screeners[i].thread, NULL);
}

static void drop_the_decided(vr_tuner *tuner) {
    int kept = 0;
    for (int i = 0; i < tuner->open_count; i++) {
        const vr_standing standing = tuner->tuning->candidates[tuner->open[i]].standing;
        tuner->tuning->counts[VR_OPEN]--;
        tuner->tuning->counts[standing]++;
        if (standing == VR_OPEN)
            tuner->open[kept++] = tuner->open[i];
    }
    tuner->open_count = kept;
}

bool vr_screen(vr_tuner *tuner, int hunts, int *chosen, vr_error *error) {
    pass all = {tuner, hunts, .cutoff = INFINITY};
    run_pass(&all);
    drop_the_decided(tuner);
    for (vr_witness *one = tuner->pool; one < tuner->pool + tuner->pool_count; one++)
        one->retired = one->tries > TRIES_TO_RETIRE && one->hits < one->tries / TRIES_PER_HIT;
    *chosen = VR_NONE;
    for (int i = 0; i < tuner->open_count && *chosen == VR_NONE; i++) {
        const vr_candidate *one = &tuner->tuning->candidates[tuner->open[i]];
        if (is_eligible(&all, one) && one->estimate <= all.cutoff)
            *chosen = tuner->open[i];
    }
    return !all.failed || vr_out_of_memory(error);
}

bool vr_screen_exactly(vr_tuner *tuner, int candidate, vr_error *error) {
    pass all = {.tuner = tuner};
    screener self = {&all, .runner = tuner->runners[0]};
    const vr_candidate *one = &tuner->tuning->candidates[candidate];
    for (size_t i = tuner->pool_count; i > 0 && one->standing == VR_OPEN; i--)
        confirm(&self, candidate, &tuner->pool[i - 1]);
    vr_problem_free(self.problem);
    return !all.failed || vr_out_of_memory(error);
}
