#define VR_EXACT
#include "verify/longrun/lasso.h"

#include "shared/engine/stepwise.h"
#include "sim/run.h"
#include "verify/longrun/odometer.h"

#include <stdlib.h>

typedef struct follower {
    const vr_product *product;
    vr_lasso *lasso;
    vr_pair at; /* states of the stepper's own automata */
    /* The swaps that lead from their classes to the node that stands for them. */
    uint8_t *swaps;
    size_t swap_count, swap_capacity;
    vr_error *error;
} follower;

static vr_pair renamed(const follower *f, const vr_transition *ours, const vr_transition *theirs) {
    const vr_product *product = f->product;
    vr_pair pair = {{ours->next, theirs->next}};
    for (int side = 0; side < VR_SIDES; side++)
        if (product->class_of[side])
            pair.state[side] = product->class_of[side][pair.state[side]];
    for (size_t i = 0; i < f->swap_count; i++)
        pair = vr_swapped(&product->symmetry, f->swaps[i], pair);
    return pair;
}

static bool is_arc(const follower *f, vr_arc arc, const vr_transition *ours,
                   const vr_transition *theirs) {
    const vr_product *product = f->product;
    uint32_t gain = VR_FAULTY;
    if (!vr_moves_meet(product->alphabet, ours, theirs))
        return false;
    if (ours->next != VR_FAULTY && theirs->next != VR_FAULTY)
        vr_gain_of(product->stepper, (uint32_t[]){ours->seen, theirs->seen}, &gain);
    if (gain != arc.gain || gain == VR_FAULTY)
        return gain == arc.gain;
    vr_pair pair = renamed(f, ours, theirs);
    for (int swap = 0; (swap = vr_next_swap(&product->symmetry, pair)) != VR_NONE;)
        pair = vr_swapped(&product->symmetry, swap, pair);
    return vr_tuple_find(&product->pairs, pair.state, VR_SIDES) == arc.to;
}

static bool take(follower *f, vr_arc arc, const vr_transition *ours, const vr_transition *theirs) {
    vr_lasso *lasso = f->lasso;
    if (lasso->count == VR_LONGEST_WITNESS)
        return vr_fail(f->error, VR_REJECTED, "the worst run has more than %d steps",
                       VR_LONGEST_WITNESS);
    if (!vr_grow(&lasso->steps, &lasso->capacity, lasso->count, sizeof *lasso->steps))
        return vr_out_of_memory(f->error);
    lasso->steps[lasso->count++] = (struct vr_lasso_step){{*ours, *theirs}};
    if (arc.to == VR_FAULTY)
        return true;
    f->at = (vr_pair){{ours->next, theirs->next}};
    vr_pair pair = renamed(f, ours, theirs);
    for (int swap = 0; (swap = vr_next_swap(&f->product->symmetry, pair)) != VR_NONE;) {
        if (!vr_grow(&f->swaps, &f->swap_capacity, f->swap_count, sizeof *f->swaps))
            return vr_out_of_memory(f->error);
        f->swaps[f->swap_count++] = (uint8_t)swap;
        pair = vr_swapped(&f->product->symmetry, swap, pair);
    }
    return true;
}

static bool follow_arc(follower *f, vr_arc arc) {
    const vr_automaton *heuristic = vr_automaton_of(f->product->stepper, 0);
    const vr_automaton *rival = vr_automaton_of(f->product->stepper, 1);
    for (uint32_t i = heuristic->first[f->at.state[0]]; i < heuristic->first[f->at.state[0] + 1];
         i++) {
        const vr_transition *ours = &heuristic->moves[i];
        if (ours->next == VR_FAULTY && arc.to == VR_FAULTY)
            return take(f, arc, ours, ours);
        for (uint32_t j = rival->first[f->at.state[1]]; j < rival->first[f->at.state[1] + 1]; j++)
            if (is_arc(f, arc, ours, &rival->moves[j]))
                return take(f, arc, ours, &rival->moves[j]);
    }
    return vr_fail(f->error, VR_INTERNAL, "no step of the model matches the worst cycle");
}

static bool follow_walk(follower *f, const vr_arcs *walk) {
    bool ok = true;
    for (size_t i = 0; ok && i < walk->count; i++)
        ok = follow_arc(f, f->product->graph.arcs[walk->arcs[i]]);
    return ok;
}

static bool go_round(follower *f, const vr_arcs *cycle) {
    vr_tuples passed = {0};
    bool ok = true;
    for (uint32_t rounds = 0; ok && f->lasso->cycle == 0; rounds++) {
        const uint32_t earlier = vr_tuple_add(&passed, f->at.state, VR_SIDES);
        if (earlier < rounds)
            f->lasso->cycle = (rounds - earlier) * cycle->count;
        else
            ok = earlier == VR_NO_ID ? vr_out_of_memory(f->error) : follow_walk(f, cycle);
    }
    vr_tuples_clear(&passed);
    return ok;
}

static bool same_step(const struct vr_lasso_step *a, const struct vr_lasso_step *b) {
    return memcmp(a, b, sizeof *a) == 0;
}

/* The cycle may as well begin a step earlier if both of the last two steps before it are its own,
 * since the first of them then leads to the same states. */
static void begin_early(vr_lasso *lasso) {
    while (lasso->cycle > 0 && lasso->count > lasso->cycle + 1) {
        const struct vr_lasso_step *before = &lasso->steps[lasso->count - lasso->cycle - 1];
        const struct vr_lasso_step *last = &lasso->steps[lasso->count - 1];
        if (!same_step(before, last) || before[-1].moves[0].next != last[-1].moves[0].next ||
            before[-1].moves[1].next != last[-1].moves[1].next)
            return;
        lasso->count--;
    }
}

bool vr_follow(const vr_product *product, const vr_arcs *path, const vr_arcs *cycle,
               vr_lasso *lasso, vr_error *error) {
    follower f = {product, lasso, .error = error};
    lasso->start = vr_start_input(product->stepper);
    lasso->count = lasso->cycle = 0;
    const bool ok = follow_walk(&f, path) && (!cycle || go_round(&f, cycle));
    free(f.swaps);
    begin_early(lasso);
    return ok;
}

typedef struct player {
    const vr_lasso *lasso;
    vr_alphabet *alphabet;
    const vr_transition *move; /* whose script has been followed up to `position` */
    size_t position;
} player;

static const vr_drawn *drawn_in(const player *p, uint32_t input, uint32_t key) {
    const vr_drawn *drawn = NULL;
    const size_t count = vr_input_choices(p->alphabet, input, &drawn);
    return vr_find_drawn(drawn, count, key);
}

/* A choice that no step depends on, such as one in `measure`, takes its least value. */
static long choose_whole(void *context, const vr_key *key, long low, long high) {
    player *p = context;
    const vr_run *run = vr_current;
    const vr_transition *move = run->step == VR_NONE || run->side == VR_SIDE_QUERY
                                    ? NULL
                                    : &p->lasso->steps[run->step].moves[run->side == VR_SIDE_RIVAL];
    long value = low;
    if (key->input || run->starting) {
        const int each_step[] = {VR_ANY_STEP, key->index[1], key->index[2]};
        const vr_drawn *drawn =
            move && key->index[0] == run->step
                ? drawn_in(p, move->input, vr_key_id(p->alphabet, key->name, each_step))
                : NULL;
        if (!drawn)
            drawn = drawn_in(p, p->lasso->start, vr_key_id(p->alphabet, key->name, key->index));
        value = drawn ? (int32_t)drawn->value : low;
    } else if (move) {
        const vr_tuple script = vr_tuple_at(&p->alphabet->scripts, move->script);
        p->position = move == p->move ? p->position + 1 : 0;
        p->move = move;
        value = p->position < script.length ? (int32_t)script.words[p->position] : low;
    }
    return value < low || value > high ? low : value;
}

static void choose_real(void *context, const vr_key *key) {
    (void)context;
    (void)key;
}

bool vr_play_lasso(const vr_lasso *lasso, vr_alphabet *alphabet, vr_problem *problem,
                   vr_record *record, vr_error *error) {
    problem->steps = lasso->count == 0 ? VR_NO_STEPS : (int)lasso->count;
    problem->cycle = (int)lasso->cycle;
    player p = {lasso, .alphabet = alphabet};
    const vr_chooser chooser = {choose_whole, choose_real, &p};
    const vr_run_options options = {.skip_optimum = true, .record = record, .chooser = &chooser};
    vr_runner *runner = vr_runner_new(error);
    vr_outcome outcome;
    const bool ok = runner && vr_exact_run(runner, problem, &options, &outcome, error);
    vr_runner_free(runner);
    return ok;
}
