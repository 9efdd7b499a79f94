/* What the two concrete engines share. This folder is compiled once for each. */
#ifndef VR_SIM_ENGINE_CONCRETE_H
#define VR_SIM_ENGINE_CONCRETE_H

#include "shared/engine/run.h"
#include "sim/run.h"
#include "sim/sampler.h"

struct vr_engine {
    vr_runner *runner;
    const vr_run_options *options;
    vr_outcome *outcome;
    bool follows;        /* the run is logged, or has given choices */
    bool recalls;        /* a choice may have a value already: in the log, a file or `given` */
    bool may_be_missing; /* from `given`, since the run may not use it */
    mpq_t scratch;
};

#ifdef VR_FAST
static inline vr_num vr_num_of_double(double value) {
    return (vr_num){value};
}
static inline double vr_approximate(vr_num a) {
    return a.raw;
}
#else
vr_num vr_num_of_double(double value) VR_LINK(num_of_double);
double vr_approximate(vr_num a) VR_LINK(approximate);
mpq_srcptr vr_exact_value(vr_num a);
#endif

static inline gsl_rng *vr_stream(void) {
    return vr_current->engine->runner->stream;
}

static inline bool vr_hunting(void) {
    return vr_current->engine->runner->hunting;
}

/* Starts the stream of one part of the current phase. The rival reuses the graph and the labels
 * without drawing them, so what follows each is a part of its own. */
enum { VR_PART_FIRST, VR_PART_AFTER_GRAPH, VR_PART_AFTER_LABELS, VR_PART_STEPS };
void vr_begin_part(uint32_t part) VR_LINK(begin_part);

/* The given value of a choice. NULL if there is none and it may be sampled instead. */
mpq_srcptr vr_given(const vr_place *place) VR_LINK(given);
/* The given value of a choice among candidates; VR_NONE if it is to be sampled. */
long vr_given_candidate(const vr_key *key) VR_LINK(given_candidate);
/* Ends a replay whose choice is illegal. Otherwise returns, and the caller finds a legal value. */
void vr_given_is_illegal(const vr_place *place, const char *why) VR_LINK(given_is_illegal);
/* Logs a choice among candidates, if the log is kept. */
vr_int vr_chosen_candidate(const vr_key *key, long candidate) VR_LINK(chosen_candidate);

/* A real strictly above `low`, and strictly below `*high` unless that is NULL. With a `high` it is
 * sampled uniformly, and otherwise as vr_choose_from samples. */
vr_num vr_num_choose_open(const vr_key *key, vr_num low, const vr_num *high,
                          vr_distribution distribution, vr_num excess) VR_LINK(num_choose_open);

/* The range of a choice. */
typedef struct vr_limits {
    bool has_low, has_high;
    vr_num low, high;
} vr_limits;
/* Narrows it by the constant bounds in the problem's conditions. False, and no change, if there are
 * none or they leave nothing. */
bool vr_narrow(const vr_key *key, vr_kind kind, vr_limits *limits) VR_LINK(narrow);
void vr_narrow_whole(const vr_key *key, vr_kind kind, long *low, long *high) VR_LINK(narrow_whole);
/* The drawn truth value, unless a condition allows only the other. */
vr_bool vr_narrow_truth(const vr_key *key, bool drawn) VR_LINK(narrow_truth);
/* Chooses the inputs of every switch and rank, as the verifier does, if a condition may need them.
 */
void vr_choose_unused_inputs(const vr_schedule *schedule) VR_LINK(choose_unused_inputs);

static inline bool vr_has_conditions(void) {
    return vr_current->problem->condition_count > 0;
}

/* Task t's children are children[first[t]] up to before children[first[t + 1]]. */
struct vr_graph {
    int tasks;
    const uint32_t *first;
    const int *children;
};

#endif
