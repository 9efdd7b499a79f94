#include "sim/ideal/searcher.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* So many bytes copied, or compared, cost as much as a small step. */
enum { COPIED_PER_UNIT = 256, COMPARED_PER_UNIT = 2048 };
enum { CHANGES_PER_DECISION = 400 };
static const double SHARE_BY_STEPS = 0.6, SHARE_OF_IMITATION = 0.25;

bool vr_search_needs(vr_searcher *search, bool ok) {
    search->failed |= !ok;
    return ok;
}

static size_t padded(size_t size) {
    return (size + sizeof(uint64_t) - 1) / sizeof(uint64_t) * sizeof(uint64_t);
}

void vr_search_rewind(const vr_searcher *search) {
    for (int i = 0; i < search->game->piece_count; i++)
        memcpy(search->game->pieces[i].memory, search->initial[i], search->game->pieces[i].size);
}

void vr_search_save(const vr_searcher *search, uint64_t *copy) {
    for (int i = 0; i < search->game->piece_count; i++) {
        const vr_piece *piece = &search->game->pieces[i];
        if (!search->changes[i])
            continue;
        const size_t words = padded(piece->size) / sizeof *copy;
        copy[words - 1] = 0;
        memcpy(copy, piece->memory, piece->size);
        copy += words;
    }
}

void vr_search_restore(const vr_searcher *search, const uint64_t *copy) {
    for (int i = 0; i < search->game->piece_count; i++) {
        const vr_piece *piece = &search->game->pieces[i];
        if (!search->changes[i])
            continue;
        memcpy(piece->memory, copy, piece->size);
        copy += padded(piece->size) / sizeof *copy;
    }
}

bool vr_search_finds_change(vr_searcher *search) {
    const size_t before = search->size;
    search->work += (double)search->constant_size / COMPARED_PER_UNIT;
    for (int i = 0; i < search->game->piece_count; i++) {
        const vr_piece *piece = &search->game->pieces[i];
        if (search->changes[i] || memcmp(piece->memory, search->initial[i], piece->size) == 0)
            continue;
        search->changes[i] = true;
        search->size += padded(piece->size);
        search->constant_size -= piece->size;
    }
    return search->size != before;
}

static vr_move counted_move(vr_searcher *search, int step) {
    const size_t before = search->made.count;
    const vr_move move = search->game->move(step, &search->guide);
    search->work += 1 + (double)(search->made.count - before) / 2;
    search->work += (double)search->size / COPIED_PER_UNIT;
    return vr_search_needs(search, move != VR_RUN_HALTED && !search->guide.failed) ? move
                                                                                   : VR_RUN_HALTED;
}

static void begin_guiding(vr_searcher *search, vr_habit habit) {
    search->guide.next = 0;
    search->guide.habit = habit;
    search->made.count = 0;
}

vr_move vr_search_step(vr_searcher *search, int step, vr_habit habit) {
    begin_guiding(search, habit);
    return counted_move(search, step);
}

double vr_search_judge(vr_searcher *search, vr_move last) {
    double badness = -INFINITY;
    const vr_move verdict = last == VR_RUN_ENDED ? search->game->judge(true, &badness) : last;
    search->work += 1 + (double)search->size / COPIED_PER_UNIT;
    vr_search_needs(search, verdict != VR_RUN_HALTED);
    if (verdict != VR_RUN_FAULTY)
        return verdict == VR_MOVED ? badness : -INFINITY;
    search->lossy = true;
    return search->game->skips_faults ? -INFINITY : INFINITY;
}

void vr_search_offer(vr_searcher *search, const vr_decisions *run, double badness) {
    if (badness > search->best->badness &&
        vr_search_needs(search, vr_decisions_copy(&search->best->decisions, run))) {
        search->best->badness = badness;
        search->over = badness >= search->game->worst_possible;
    }
}

/* A whole run as `wanted` says, whose decisions are left in `made`. */
static double play(vr_searcher *search, vr_habit habit) {
    vr_search_rewind(search);
    search->work += (double)search->constant_size / COPIED_PER_UNIT;
    begin_guiding(search, habit);
    vr_move move = VR_MOVED;
    for (int step = 0; move == VR_MOVED; step++)
        move = counted_move(search, step);
    vr_search_finds_change(search);
    const double badness = vr_search_judge(search, move);
    vr_search_offer(search, &search->made, badness);
    return badness;
}

static void change_a_few(vr_searcher *search) {
    vr_decisions *run = &search->wanted;
    for (bool again = run->count > 0; again; again = vr_guide_draw(&search->guide, 2)) {
        vr_decision *one = &run->items[vr_guide_draw(&search->guide, (uint32_t)run->count)];
        const uint64_t other = one->taken + 1ULL + vr_guide_draw(&search->guide, one->options - 1);
        one->taken = (uint32_t)(other % one->options);
    }
}

/* A change that does as well is kept too, so that the search can cross a plateau. */
static void improve(vr_searcher *search) {
    vr_best_play *best = search->best;
    for (size_t idle = 0; vr_search_goes_on(search) && search->work < search->effort &&
                          idle < CHANGES_PER_DECISION * (best->decisions.count + 1);
         idle++) {
        const double before = best->badness;
        if (!vr_search_needs(search, vr_decisions_copy(&search->wanted, &best->decisions)))
            return;
        change_a_few(search);
        const double badness = play(search, VR_TAKES_ANY);
        if (badness > before)
            idle = 0;
        else if (badness == before && isfinite(badness))
            vr_search_needs(search, vr_decisions_copy(&best->decisions, &search->made));
    }
}

static void search_with(vr_searcher *search) {
    play(search, VR_TAKES_FIRST);
    if (search->made.count == 0 || !vr_search_goes_on(search))
        return;
    play(search, VR_TAKES_LAST);
    search->effort = search->game->effort();
    if (vr_search_goes_on(search))
        vr_search_by_steps(search, SHARE_BY_STEPS * search->effort);
    search->lossy |= search->guide.met_real;
    if (!search->lossy || !vr_search_goes_on(search))
        return;
    vr_search_imitate(search, search->work + SHARE_OF_IMITATION * search->effort);
    if (vr_search_goes_on(search))
        play(search, VR_TAKES_FIRST);
    improve(search);
}

static bool copy_pieces(vr_searcher *search) {
    const vr_game *game = search->game;
    search->initial = calloc((size_t)game->piece_count, sizeof *search->initial);
    search->changes = calloc((size_t)game->piece_count, sizeof *search->changes);
    for (int i = 0; i < game->piece_count; i++) {
        if (!search->initial || !search->changes)
            return false;
        search->initial[i] = malloc(game->pieces[i].size + 1);
        if (!search->initial[i])
            return false;
        memcpy(search->initial[i], game->pieces[i].memory, game->pieces[i].size);
        search->constant_size += game->pieces[i].size;
    }
    return true;
}

bool vr_search_ideal(const vr_game *game, vr_best_play *best) {
    vr_searcher search = {.game = game, .best = best};
    search.guide = (vr_guide){.wanted = &search.wanted, .made = &search.made};
    best->badness = -INFINITY;
    if (vr_search_needs(&search, copy_pieces(&search))) {
        search_with(&search);
        vr_search_rewind(&search);
    }
    best->optimal = search.over || !search.lossy;
    for (int i = 0; search.initial && i < game->piece_count; i++)
        free(search.initial[i]);
    free(search.initial);
    free(search.changes);
    free(search.wanted.items);
    free(search.made.items);
    return !search.failed;
}
