#include "sim/engine/optimise.h"

#include <math.h>
#include <string.h>

/* The answer, turned so that more is worse. A claim's is 1 where it holds. */
static double badness_of(double answer) {
    return vr_current->problem->query->goal == VR_GREATEST ? answer : -answer;
}

static void follow_best(void) {
    struct vr_engine *engine = vr_current->engine;
    engine->guide = vr_scratch(1, sizeof *engine->guide);
    engine->guide->wanted = &engine->runner->ideal.decisions;
}

/* Rounding may lead the exact engine elsewhere than the search went. */
vr_ideal_quality vr_judge_ideal(double answer) {
    const struct vr_engine *engine = vr_current->engine;
    const vr_best_play *best = &engine->runner->ideal;
    if (!engine->guide)
        return VR_IDEAL_NOT_SOUGHT;
    return best->optimal && fabs(badness_of(answer) - best->badness) <= 1e-9 * (1 + fabs(answer))
               ? VR_IDEAL_OPTIMAL
               : VR_IDEAL_BEST_FOUND;
}

#ifdef VR_FAST

/* What steps allocate is kept, since a state may point to it. */
enum { MOST_STEP_MEMORY = 256 << 20 };

typedef struct piece {
    struct piece *earlier;
    unsigned char *memory, *copy; /* the copy is of the heuristic's, as `start` left it */
    size_t size;
} piece;

struct vr_optimiser {
    piece *heuristic, *ideal; /* the latest first; the last is the state itself */
    int piece_count;
    vr_joint_loop loop;
    vr_state *ours, *theirs;
    unsigned char *leading; /* the generator's state in the heuristic's second run */
    vr_arena step_memory;
    vr_answer answer;
    bool ended, moved;
};

static struct vr_optimiser *optimiser(void) {
    struct vr_engine *engine = vr_current->engine;
    if (!engine->optimiser)
        engine->optimiser = vr_scratch(1, sizeof *engine->optimiser);
    return engine->optimiser;
}

void vr_note_piece(void *memory, size_t size) {
    struct vr_optimiser *self = optimiser();
    const bool ideal = vr_current->side == VR_SIDE_RIVAL;
    piece **list = ideal ? &self->ideal : &self->heuristic;
    if (!*list)
        *(ideal ? &self->theirs : &self->ours) = memory;
    piece *added = vr_scratch(1, sizeof *added);
    *added = (piece){*list, memory, NULL, size};
    *list = added;
    self->piece_count++;
}

/* Runs a part of the model that may end its run, which must not end the real one. */
static vr_move attempt(void (*part)(struct vr_optimiser *), vr_side side, int step) {
    vr_run *run = vr_current;
    struct vr_optimiser *self = optimiser();
    if (vr_arena_size(&self->step_memory) > MOST_STEP_MEMORY) {
        run->engine->exhausted = true;
        return VR_RUN_DROPPED;
    }
    vr_arena_reset(&run->engine->ties);
    run->side = side;
    run->step = step;
    run->deciding = false;
    if (setjmp(run->escape) == 0) {
        vr_check_stop();
        part(self);
        return VR_MOVED;
    }
    const vr_status status = vr_current->error->status;
    return status == VR_REJECTED                                ? VR_RUN_DROPPED
           : status == VR_MODEL_FAULT || status == VR_BAD_INPUT ? VR_RUN_FAULTY
                                                                : VR_RUN_HALTED;
}

static void take_step(struct vr_optimiser *self) {
    self->moved = self->loop.step(self->loop.context);
}

static vr_move move(int step, vr_guide *guide) {
    vr_current->engine->guide = guide;
    const vr_move outcome = attempt(take_step, VR_SIDE_RIVAL, step);
    return outcome == VR_MOVED && !optimiser()->moved ? VR_RUN_ENDED : outcome;
}

static void take_answer(struct vr_optimiser *self) {
    self->answer = self->loop.answer(self->loop.context, self->ended);
}

static vr_move judge(bool ended, double *badness) {
    struct vr_optimiser *self = optimiser();
    self->ended = ended;
    const vr_move outcome = attempt(take_answer, VR_SIDE_RIVAL, VR_NONE);
    const double above = vr_approximate(self->answer.numerator);
    const double below = vr_approximate(self->answer.denominator);
    if (outcome != VR_MOVED)
        return outcome;
    if (below == 0 && above == 0)
        return VR_RUN_DROPPED;
    if (below < 0 || (below == 0 && ended))
        return VR_RUN_FAULTY;
    *badness = badness_of(self->answer.numeric ? above / below : self->answer.holds.raw);
    return VR_MOVED;
}

/* Runs that differ have to share the effort. */
static double effort(void) {
    const struct vr_engine *engine = vr_current->engine;
    const vr_run_options *options = engine->options;
    return engine->drew || options->lone_effort == 0 ? options->ideal_effort : options->lone_effort;
}

static void search(vr_game *game) {
    vr_run *run = vr_current;
    struct vr_engine *engine = run->engine;
    struct vr_optimiser *self = optimiser();
    const vr_run real = *run;
    const int metric_count = engine->outcome->metric_count;
    game->steps = self->loop.steps;
    game->move = move;
    game->judge = judge;
    game->effort = effort;
    game->worst_possible = run->problem->query->goal >= VR_HOLDS ? 0 : INFINITY;
    /* A file's numbers are off the grid of draws, so rounding alone can break a requirement. */
    game->skips_faults = run->problem->workload || engine->options->given;
    run->tracing = false;
    run->arena = &self->step_memory;
    engine->searching = true;
    const bool ok = vr_search_ideal(game, &engine->runner->ideal);
    engine->searching = false;
    engine->runner->ideal.optimal &= !engine->exhausted;
    engine->outcome->metric_count = metric_count;
    vr_arena_free(&self->step_memory);
    *run = real;
    vr_check_stop();
    if (!ok)
        vr_abandon(VR_SYSTEM, "out of memory");
    follow_best();
}

/* The ideal's pieces and the generator, with room for the heuristic's pieces and one more. */
static vr_piece *list_pieces(int *count) {
    const struct vr_optimiser *self = optimiser();
    vr_piece *pieces = vr_scratch((size_t)self->piece_count + 2, sizeof *pieces);
    const piece *twin = self->heuristic;
    for (const piece *one = self->ideal; one; one = one->earlier) {
        pieces[(*count)++] = (vr_piece){one->memory, one->size,
                                        twin && twin->size == one->size ? twin->memory : NULL};
        twin = twin ? twin->earlier : NULL;
    }
    const gsl_rng *stream = vr_current->engine->runner->stream;
    pieces[(*count)++] = (vr_piece){gsl_rng_state(stream), gsl_rng_size(stream), NULL};
    return pieces;
}

void vr_optimise_jointly(const vr_joint_loop *loop) {
    if (!vr_current->engine->optimises)
        return;
    optimiser()->loop = *loop;
    int count = 0;
    vr_piece *pieces = list_pieces(&count);
    for (const piece *one = optimiser()->heuristic; one; one = one->earlier)
        pieces[count++] = (vr_piece){one->memory, one->size, NULL};
    if (loop->own)
        pieces[count++] = (vr_piece){loop->own, loop->own_size, NULL};
    search(&(vr_game){.pieces = pieces, .piece_count = count});
}

/* The usual loop, in which the heuristic has finished before the ideal begins. */

static bool step_side(vr_state *s, void (*algorithm)(vr_state *), int steps) {
    vr_run *run = vr_current;
    const vr_model *model = run->model;
    if (model->done && model->done(s).raw)
        return false;
    if (run->step >= steps && model->done)
        vr_fault(NULL, "the step bound is too small");
    if (run->step < steps)
        vr_take_step(run, &(vr_player){.state = s}, algorithm);
    return run->step < steps;
}

static bool step_ideal(void *context) {
    const struct vr_optimiser *self = context;
    return step_side(self->theirs, vr_current->model->ideal, self->loop.steps);
}

static vr_answer compare(void *context, bool ended) {
    const struct vr_optimiser *self = context;
    vr_run *run = vr_current;
    const int metric_count = run->engine->outcome->metric_count;
    if (ended && run->model->measure)
        run->model->measure(self->theirs);
    run->side = VR_SIDE_QUERY;
    if (ended)
        vr_phase_begins();
    const vr_answer answer = vr_ask(run, self->ours, self->theirs);
    run->engine->outcome->metric_count = metric_count;
    return answer;
}

static void swap_bytes(unsigned char *a, unsigned char *b, size_t size) {
    for (size_t i = 0; i < size; i++) {
        const unsigned char byte = a[i];
        a[i] = b[i];
        b[i] = byte;
    }
}

static void step_heuristic(struct vr_optimiser *self) {
    step_side(self->ours, vr_current->model->algorithm, self->loop.steps);
}

/* The heuristic runs again with the draws that it had. Its own memory holds the finished run, which
 * the query needs, so the second run is kept in the copies between steps. */
static vr_move lead(int step) {
    const struct vr_optimiser *self = optimiser();
    const gsl_rng *stream = vr_current->engine->runner->stream;
    swap_bytes(stream->state, self->leading, gsl_rng_size(stream));
    for (const piece *one = self->heuristic; one; one = one->earlier)
        swap_bytes(one->memory, one->copy, one->size);
    const vr_move outcome = attempt(step_heuristic, VR_SIDE_HEURISTIC, step);
    for (const piece *one = self->heuristic; one; one = one->earlier)
        swap_bytes(one->memory, one->copy, one->size);
    swap_bytes(stream->state, self->leading, gsl_rng_size(stream));
    return outcome;
}

static void *copy_of(const void *memory, size_t size) {
    return memcpy(vr_scratch(size, 1), memory, size);
}

static void heuristic_started(void) {
    struct vr_optimiser *self = optimiser();
    const gsl_rng *stream = vr_current->engine->runner->stream;
    self->leading = copy_of(stream->state, gsl_rng_size(stream));
    for (piece *one = self->heuristic; one; one = one->earlier)
        one->copy = copy_of(one->memory, one->size);
}

static void ideal_started(void) {
    struct vr_optimiser *self = optimiser();
    const int steps = vr_current->model->steps(self->theirs);
    self->loop = (vr_joint_loop){steps, step_ideal, compare, .context = self};
    int count = 0;
    vr_piece *pieces = list_pieces(&count);
    const piece *twin = self->heuristic;
    for (int i = 0; i < count && twin; i++, twin = twin->earlier)
        pieces[i].twin = pieces[i].twin ? twin->copy : NULL;
    search(&(vr_game){.pieces = pieces, .piece_count = count, .lead = lead});
}

#else

void vr_note_piece(void *memory, size_t size) {
    (void)memory;
    (void)size;
}

static void heuristic_started(void) {}

static void ideal_started(void) {
    follow_best();
}

void vr_optimise_jointly(const vr_joint_loop *loop) {
    (void)loop;
    if (vr_current->engine->optimises)
        follow_best();
}

#endif

void vr_side_started(void) {
    const vr_run *run = vr_current;
    const vr_query *query = run->problem->query;
    if (run->schedule || query->over != VR_AT_THE_END || query->goal == VR_INVARIANT)
        return;
    (run->side == VR_SIDE_RIVAL ? ideal_started : heuristic_started)();
}
