/* Looks for the decisions with which the ideal does what the heuristic did. Most ideals can, and
 * that keeps a ratio from falling below 1 where the search is not exhaustive. */
#include "sim/ideal/searcher.h"

#include <stdlib.h>

enum { MOST_OPTIONS = 256, MOST_STARTS = 64, COMPARED_PER_UNIT = 128, SHARES_FOR_A_STEP = 8 };

typedef struct imitation {
    vr_searcher *search;
    int step;
    uint64_t *from; /* the state before the step */
    size_t same;    /* the distance between states that differ only in their pointers */
    double until;
    vr_decisions best;
    size_t nearest;
} imitation;

/* The bytes in which the ideal's state differs from the heuristic's. */
static size_t distance(vr_searcher *search) {
    size_t count = 0;
    for (int i = 0; i < search->game->piece_count; i++) {
        const vr_piece *piece = &search->game->pieces[i];
        for (size_t at = 0; search->changes[i] && piece->twin && at < piece->size; at++)
            count += piece->memory[at] != piece->twin[at];
    }
    search->work += (double)search->size / COMPARED_PER_UNIT;
    return count;
}

static size_t try_step(imitation *self, vr_habit habit) {
    vr_searcher *search = self->search;
    vr_search_restore(search, self->from);
    if (vr_search_step(search, self->step, habit) != VR_MOVED)
        return SIZE_MAX;
    const size_t found = distance(search);
    if (found < self->nearest)
        vr_search_needs(search, vr_decisions_copy(&self->best, &search->made));
    self->nearest = found < self->nearest ? found : self->nearest;
    return found;
}

static bool is_settled(const imitation *self) {
    return self->nearest <= self->same || self->search->work > self->until || self->search->failed;
}

/* Changes one decision at a time, for as long as that brings the states nearer. */
static void descend(imitation *self, vr_habit habit) {
    vr_searcher *search = self->search;
    vr_decisions *wanted = &search->wanted;
    wanted->count = 0;
    size_t reached = try_step(self, habit);
    vr_search_needs(search, vr_decisions_copy(wanted, &search->made));
    for (size_t before = SIZE_MAX; reached < before;) {
        before = reached;
        for (size_t i = 0; i < wanted->count; i++)
            for (uint32_t option = 0; i < wanted->count && option < wanted->items[i].options &&
                                      option < MOST_OPTIONS && !is_settled(self);
                 option++) {
                const uint32_t kept = wanted->items[i].taken;
                wanted->items[i].taken = option;
                const size_t found = option == kept ? reached : try_step(self, VR_TAKES_FIRST);
                wanted->items[i].taken = kept;
                if (found < reached)
                    vr_search_needs(search, vr_decisions_copy(wanted, &search->made));
                reached = found < reached ? found : reached;
            }
    }
}

static vr_move imitate_step(imitation *self) {
    vr_searcher *search = self->search;
    vr_search_save(search, self->from);
    self->nearest = SIZE_MAX;
    self->best.count = 0;
    descend(self, VR_TAKES_FIRST);
    for (int start = 1; start < MOST_STARTS && search->made.count > 0 && !is_settled(self); start++)
        descend(self, start == 1 ? VR_TAKES_LAST : VR_TAKES_ANY);
    vr_search_restore(search, self->from);
    vr_search_needs(search, vr_decisions_copy(&search->wanted, &self->best));
    return vr_search_step(search, self->step, VR_TAKES_FIRST);
}

void vr_search_imitate(vr_searcher *search, double until) {
    const vr_game *game = search->game;
    vr_search_rewind(search);
    imitation self = {search, .from = malloc(search->size + 1), .same = distance(search)};
    vr_decisions run = {0};
    vr_search_needs(search, self.from != NULL);
    for (vr_move move = VR_MOVED; self.from && !search->failed && move == VR_MOVED; self.step++) {
        const int left = game->steps - self.step;
        const double share = left > SHARES_FOR_A_STEP ? (double)SHARES_FOR_A_STEP / left : 1;
        self.until = search->work + share * (until - search->work);
        if (game->lead && left > 0)
            vr_search_needs(search, game->lead(self.step) != VR_RUN_HALTED);
        move = imitate_step(&self);
        for (size_t i = 0; i < search->made.count; i++)
            vr_search_needs(search, vr_decisions_add(&run, search->made.items[i]));
    }
    vr_search_needs(search, vr_decisions_copy(&search->wanted, &run));
    free(self.best.items);
    free(run.items);
    free(self.from);
}
