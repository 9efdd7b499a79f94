#include "sim/sampler.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_randist.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>

enum { MOST_PARENTS = 3 };
static const double pareto_shape = 2.5;

vr_runner *vr_runner_new(vr_error *error) {
    return vr_runner_with(gsl_rng_taus2, error);
}

/* GSL's own handler aborts when memory runs out. One that the host program set stays. */
static void return_errors(void) {
    gsl_error_handler_t *earlier = gsl_set_error_handler_off();
    if (earlier)
        gsl_set_error_handler(earlier);
}

vr_runner *vr_runner_with(const gsl_rng_type *generator, vr_error *error) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, return_errors);
    vr_runner *runner = calloc(1, sizeof *runner);
    if (runner) {
        runner->stream = gsl_rng_alloc(generator);
        runner->keyed = gsl_rng_alloc(generator);
        if (runner->stream && runner->keyed)
            return runner;
    }
    vr_runner_free(runner);
    vr_out_of_memory(error);
    return NULL;
}

void vr_runner_free(vr_runner *runner) {
    if (!runner)
        return;
    gsl_rng_free(runner->stream);
    gsl_rng_free(runner->keyed);
    vr_arena_free(&runner->arena);
    free(runner->ideal.decisions.items);
    free(runner);
}

/* One-to-one, so that no two runs share a stream. */
static uint32_t scramble(uint32_t x) {
    x = (x ^ (x >> 16)) * 0x45D9F3BU;
    x = (x ^ (x >> 16)) * 0x45D9F3BU;
    return x ^ (x >> 16);
}

/* GSL's taus2 takes the seed 0 for 1, and mends a first word of 1 into that of another seed. Those
 * two seeds get states that no seed gives, in which the last word does not follow from the rest. */
void vr_set_stream(gsl_rng *stream, uint32_t word) {
    enum { TAUS_MULTIPLIER = 69069 };
    gsl_rng_set(stream, word);
    if (word * TAUS_MULTIPLIER < 2 && stream->type == gsl_rng_taus2)
        ((unsigned long *)gsl_rng_state(stream))[2] ^= 0x5A5A5A50;
}

void vr_seed_stream(gsl_rng *stream, uint64_t seed, uint64_t number) {
    const uint32_t base =
        scramble(scramble((uint32_t)seed + 1) ^ scramble((uint32_t)(seed >> 32) + 2));
    vr_set_stream(stream, scramble(base + (uint32_t)number + scramble((uint32_t)(number >> 32))));
}

double vr_draw(gsl_rng *stream, vr_distribution distribution, double mean) {
    switch (distribution) {
    case VR_EXPONENTIAL:
        return -mean * log(1 - gsl_rng_uniform(stream)); /* GSL's uses log1p, at twice the cost */
    case VR_LOGNORMAL:
        return mean * gsl_ran_lognormal(stream, -0.5, 1);
    case VR_PARETO:
        return mean * (pareto_shape - 1) * (gsl_ran_pareto(stream, pareto_shape, 1) - 1);
    case VR_UNIFORM:
        break;
    }
    return 2 * mean * gsl_rng_uniform(stream);
}

size_t vr_most_edges(int tasks) {
    return (size_t)tasks * MOST_PARENTS;
}

static int draw_between(gsl_rng *stream, int low, int high) {
    return low + (int)vr_draw_below(stream, (uint32_t)(high - low + 1));
}

/* Makes `tries` draws among the tasks from `first` to before `end`, and keeps the distinct ones. */
static size_t draw_parents(gsl_rng *stream, int child, int first, int end, int tries,
                           vr_edge *edges) {
    size_t count = 0;
    for (int i = 0; i < tries && first < end; i++) {
        const int parent = draw_between(stream, first, end - 1);
        size_t known = 0;
        while (known < count && edges[known].parent != parent)
            known++;
        if (known == count)
            edges[count++] = (vr_edge){parent, child};
    }
    return count;
}

/* The end of a layer that begins at `first`. Layers average the square root of the task count. */
static int draw_layer_end(gsl_rng *stream, int first, int tasks) {
    const int end = first + draw_between(stream, 1, 2 * (int)sqrt(tasks));
    return end < tasks ? end : tasks;
}

static size_t draw_layered(gsl_rng *stream, int tasks, vr_edge *edges) {
    size_t count = 0;
    for (int above = 0, first = 0; first < tasks;) {
        const int end = draw_layer_end(stream, first, tasks);
        for (int task = first; task < end; task++)
            count += draw_parents(stream, task, above, first, draw_between(stream, 1, MOST_PARENTS),
                                  edges + count);
        above = first;
        first = end;
    }
    return count;
}

static size_t draw_fork_join(gsl_rng *stream, int tasks, vr_edge *edges) {
    size_t count = 0;
    for (int fork = 0; fork + 1 < tasks;) {
        const int join = draw_layer_end(stream, fork + 1, tasks);
        for (int task = fork + 1; task < join; task++) {
            edges[count++] = (vr_edge){fork, task};
            if (join < tasks)
                edges[count++] = (vr_edge){task, join};
        }
        fork = join;
    }
    return count;
}

size_t vr_draw_graph(gsl_rng *stream, int tasks, vr_graph_shape shape, vr_edge *edges) {
    if (shape == VR_LAYERED)
        return draw_layered(stream, tasks, edges);
    if (shape == VR_FORK_JOIN)
        return draw_fork_join(stream, tasks, edges);
    size_t count = 0;
    for (int task = 1; task < tasks; task++)
        count += draw_parents(stream, task, 0, task, draw_between(stream, 0, MOST_PARENTS),
                              edges + count);
    return count;
}

size_t vr_draw_steady_graph(gsl_rng *stream, int tasks, vr_edge *edges) {
    size_t count = 0;
    for (int task = 1; task < tasks; task++) {
        const size_t wanted = (size_t)draw_between(stream, 0, MOST_PARENTS);
        const size_t drawn = draw_parents(stream, task, 0, task, MOST_PARENTS, edges + count);
        count += drawn < wanted ? drawn : wanted;
    }
    return count;
}
