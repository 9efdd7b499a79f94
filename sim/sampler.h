/* The random draws of a run. They are doubles on a coarse binary grid, so that both concrete
 * engines see the same numbers and sums of them are exact. */
#ifndef VR_SIM_SAMPLER_H
#define VR_SIM_SAMPLER_H

#include "shared/problem/workload.h"
#include "shared/util/arena.h"
#include "sim/ideal/search.h"
#include "sim/run.h"
#include "virelay/jobs.h"

#include <gsl/gsl_rng.h>

enum { VR_GRID = 1024 };

struct vr_runner {
    gsl_rng *stream; /* the run's draws, in order */
    gsl_rng *keyed;  /* seeded anew for each vr_input, whose value must not depend on the order */
    vr_arena arena;
    bool hunting;       /* the draws come from a tape; see sim/tape.h */
    vr_best_play ideal; /* as the fast engine last found it */
};

vr_runner *vr_runner_with(const gsl_rng_type *generator, vr_error *error);

/* As gsl_rng_set, but different words give different streams. */
void vr_set_stream(gsl_rng *stream, uint32_t word);
/* Different numbers give different streams for one seed. */
void vr_seed_stream(gsl_rng *stream, uint64_t seed, uint64_t number);

/* The seed for one part of a run's phase. */
static inline uint64_t vr_phase_seed(uint64_t seed, vr_side phase, uint32_t part) {
    return seed ^ ((uint64_t)phase << 62) ^ ((uint64_t)part << 32);
}

/* One of 0 to count - 1. */
static inline uint32_t vr_draw_below(const gsl_rng *stream, uint32_t count) {
    return (uint32_t)((stream->type->get(stream->state) * (uint64_t)count) >> 32);
}

/* A number from 0 up, with that mean. */
double vr_draw(gsl_rng *stream, vr_distribution distribution, double mean);

/* The most edges that vr_draw_graph makes for that many tasks. */
size_t vr_most_edges(int tasks);
/* Fills in edges from lower to higher task numbers, without repeats, and returns how many. */
size_t vr_draw_graph(gsl_rng *stream, int tasks, vr_graph_shape shape, vr_edge *edges);
/* The same for a hunt, with as many draws for every task. */
size_t vr_draw_steady_graph(gsl_rng *stream, int tasks, vr_edge *edges);

#endif
