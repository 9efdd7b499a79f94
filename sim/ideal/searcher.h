/* What the parts of the search for the ideal share. */
#ifndef VR_SIM_IDEAL_SEARCHER_H
#define VR_SIM_IDEAL_SEARCHER_H

#include "sim/ideal/search.h"

typedef struct vr_searcher {
    const vr_game *game;
    vr_best_play *best;
    unsigned char **initial; /* a copy of each piece */
    bool *changes;           /* whether a step was seen to change it; only those are copied */
    size_t size;             /* of a copy of all that change, in whole words */
    size_t constant_size;
    double work, effort;
    vr_guide guide;
    vr_decisions wanted, made;
    bool over;   /* nothing better can be found */
    bool failed; /* a move was halted, or memory ran out */
    bool lossy;  /* some run was left out */
} vr_searcher;

static inline bool vr_search_goes_on(const vr_searcher *search) {
    return !search->over && !search->failed;
}

/* Notes a failure unless `ok`, and returns it. */
bool vr_search_needs(vr_searcher *search, bool ok);

void vr_search_rewind(const vr_searcher *search);
void vr_search_save(const vr_searcher *search, uint64_t *copy);
void vr_search_restore(const vr_searcher *search, const uint64_t *copy);
/* Whether a piece that was thought constant has changed. Earlier copies are then useless. */
bool vr_search_finds_change(vr_searcher *search);

/* Takes one step as `wanted` says, and leaves its decisions in `made`. */
vr_move vr_search_step(vr_searcher *search, int step, vr_habit habit);
/* The badness of a run whose last move was not VR_MOVED; -INFINITY if it does not count. */
double vr_search_judge(vr_searcher *search, vr_move last);
/* Keeps the run if it is the best so far. */
void vr_search_offer(vr_searcher *search, const vr_decisions *run, double badness);

/* Tries every decision, or as many as the work up to `until` allows. */
void vr_search_by_steps(vr_searcher *search, double until);
/* Leaves in `wanted` a run that keeps as near to the heuristic's as it could find by `until`. */
void vr_search_imitate(vr_searcher *search, double until);

#endif
