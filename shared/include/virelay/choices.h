/* What the environment decides, what the model assumes, and what a trace shows.
 *
 * The verifier tries every value of a choice, the simulator samples one, and replay reads it from
 * the trace. Prefer ranges that are legal by construction to vr_assume: a sampler cannot hit a thin
 * set. An empty range is an error in the model, never a run that silently vanishes; to drop such
 * runs, vr_assume that low <= high directly before the choice, which costs a proof nothing. */
#ifndef VIRELAY_CHOICES_H
#define VIRELAY_CHOICES_H

#include "virelay/values.h"

enum { VR_MAX_INDICES = 3, VR_NONE = -1 };

/* The name of a choice or a shown value. Make one with vr_name or vr_input. */
typedef struct vr_key {
    const char *name;
    int index[VR_MAX_INDICES]; /* VR_NONE where unused */
    bool input;
    const char *where;
} vr_key;

/* vr_name("cost[task][task]", a, b): a string literal, and an int for each bracket. The words in
 * brackets say what the indices count; `task` tells the verifier which follow a task when it
 * renumbers interchangeable ones. Inside the loop the step is added as a first index, and a name
 * may be chosen once per step. Choices made in `start` are the workload, which the heuristic
 * shares with the ideal or a rival; one with a single index takes its values from the column of
 * that name in a --workload file, if there is one. */
#define vr_name(...) VR_KEY(false, __VA_ARGS__, VR_NONE, VR_NONE, VR_NONE, 0)

/* Names a part of the workload that is first needed inside the loop. No step is added, and it has
 * the same value however often it is chosen. A range that leaves that value out is an error. */
#define vr_input(...) VR_KEY(true, __VA_ARGS__, VR_NONE, VR_NONE, VR_NONE, 0)

#define VR_KEY(input, name, i, j, k, ...) (&(const vr_key){name, {i, j, k}, input, VR_HERE})

/* Shapes for the simulator's draws. The verifier ignores them. */
typedef enum vr_distribution {
    VR_UNIFORM,
    VR_EXPONENTIAL,
    VR_LOGNORMAL, /* sigma 1 */
    VR_PARETO,    /* shape 2.5, starting at 0 */
} vr_distribution;
#define VR_DISTRIBUTIONS "uniform|exponential|lognormal|pareto"

/* A real in [low, high]; sampled uniformly. */
#define vr_choose(key, low, high) vr_choose_near(key, low, high, 0, 0.0)
/* The same, but with probability `chance` the simulator takes the legal value nearest `usual`. */
#define vr_choose_near(key, low, high, usual, chance)                                              \
    vr_num_choose(key, vr_as_num(low), vr_as_num(high), vr_as_num(usual), chance)
/* Any real from `low` up; sampled as `low` plus a draw whose mean is `excess`. */
#define vr_choose_from(key, low, distribution, excess)                                             \
    vr_num_choose_from(key, vr_as_num(low), distribution, vr_as_num(excess))
/* Ranges that leave out an end: (low, high], (low, high), and anything above `low`. */
#define vr_choose_above(key, low, high) VR_CHOOSE_OPEN(key, low, high, VR_TOP_CLOSED, VR_UNIFORM, 0)
#define vr_choose_between(key, low, high) VR_CHOOSE_OPEN(key, low, high, VR_TOP_OPEN, VR_UNIFORM, 0)
#define vr_choose_beyond(key, low, distribution, excess)                                           \
    VR_CHOOSE_OPEN(key, low, 0, VR_NO_TOP, distribution, excess)
/* An integer in [low, high]. */
#define vr_choose_int(key, low, high) vr_choose_int_near(key, low, high, 0, 0.0)
#define vr_choose_int_near(key, low, high, usual, chance)                                          \
    vr_int_choose(key, vr_as_int(low), vr_as_int(high), vr_as_int(usual), chance)
/* Either truth value; the simulator takes true with probability `chance`. */
vr_bool vr_choose_bool(const vr_key *key, double chance) VR_LINK(choose_bool);

/* The candidate with the least rank, where ties are the environment's choice:
 *
 *     vr_pick pick = vr_pick_begin(vr_name("cpu"));
 *     for (int cpu = 0; cpu < s->cpus; cpu++)
 *         vr_offer(&pick, cpu, is_idle(s, cpu), load(s, cpu));
 *     vr_int cpu = vr_picked(&pick);
 *
 * Offer each candidate (0 or more) once. The result is VR_NONE if none was eligible. */
typedef struct vr_pick {
    vr_key key;
    vr_num best, wanted_rank;
    long chosen, wanted, ties;
    bool wanted_offered;
    struct vr_offer_list *offers;
} vr_pick;
vr_pick vr_pick_begin(const vr_key *key) VR_LINK(pick_begin);
#define vr_offer(pick, candidate, eligible, rank)                                                  \
    vr_pick_offer(pick, candidate, vr_as_bool(eligible), vr_as_num(rank))
vr_int vr_picked(vr_pick *pick) VR_LINK(picked);

/* Keeps only the runs in which the condition holds. `name` is in the model's `assumptions` table;
 * while it is switched off, this does nothing. The simulator rejects such runs and counts them. */
#define vr_assume(name, condition) vr_assume_at(name, vr_as_bool(condition), VR_HERE)
/* Whether an assumption is on, for a model that meets it by narrowing a range. */
#define vr_assuming(name) vr_assuming_at(name, VR_HERE)

/* Puts a value in the trace, once per name and step. Replay checks it, views draw it and --assume
 * can refer to it. Like vr_note, it evaluates its arguments only when a trace is being kept. */
#define vr_show(key, value) (vr_tracing() ? VR_SHOW_FOR(value)(key, value) : (void)0)

/* Puts a line of words in the trace, as printf would. vr_text gives a number for a %s. A line
 * in parentheses is routine, and is printed only with --full. */
#define vr_note(...) (vr_tracing() ? vr_note_text(__VA_ARGS__) : (void)0)
#define vr_text(value) vr_num_text(vr_as_num(value))

/* Reports a figure of the whole run, from `measure`. `simulate` summarises each over its runs. */
#define vr_metric(name, value) vr_num_metric(name, vr_as_num(value))

/* The rest of this file implements the above. */

vr_num vr_num_choose(const vr_key *key, vr_num low, vr_num high, vr_num usual, double chance)
    VR_LINK(num_choose);
vr_num vr_num_choose_from(const vr_key *key, vr_num low, vr_distribution distribution,
                          vr_num excess) VR_LINK(num_choose_from);
typedef enum vr_top { VR_TOP_CLOSED, VR_TOP_OPEN, VR_NO_TOP } vr_top;
#define VR_CHOOSE_OPEN(key, low, high, top, distribution, excess)                                  \
    vr_num_choose_strictly(key, vr_as_num(low), vr_as_num(high), top, distribution,                \
                           vr_as_num(excess))
vr_num vr_num_choose_strictly(const vr_key *key, vr_num low, vr_num high, vr_top top,
                              vr_distribution distribution, vr_num excess)
    VR_LINK(num_choose_strictly);
vr_int vr_int_choose(const vr_key *key, vr_int low, vr_int high, vr_int usual, double chance)
    VR_LINK(int_choose);
void vr_pick_offer(vr_pick *pick, int candidate, vr_bool eligible, vr_num rank) VR_LINK(pick_offer);
void vr_assume_at(const char *name, vr_bool condition, const char *where) VR_LINK(assume_at);
bool vr_assuming_at(const char *name, const char *where) VR_LINK(assuming_at);
bool vr_tracing(void) VR_LINK(tracing);
void vr_num_show(const vr_key *key, vr_num value) VR_LINK(num_show);
void vr_int_show(const vr_key *key, vr_int value) VR_LINK(int_show);
void vr_bool_show(const vr_key *key, vr_bool value) VR_LINK(bool_show);
void vr_constant_show(const vr_key *key, long value) VR_LINK(constant_show);
void vr_note_text(const char *format, ...) VR_LINK(note_text) __attribute__((format(printf, 1, 2)));
const char *vr_num_text(vr_num value) VR_LINK(num_text);
void vr_num_metric(const char *name, vr_num value) VR_LINK(num_metric);

#ifdef VR_PLAIN
#define VR_SHOW_FOR(value) VR_BY_KIND(value, vr_num_show, vr_whole_show, , vr_bool_show)
static inline void vr_whole_show(const vr_key *key, long value) {
    if (value == (int)value)
        vr_int_show(key, (int)value);
    else
        vr_num_show(key, (double)value);
}
#else
#define VR_SHOW_FOR(value)                                                                         \
    VR_BY_KIND(value, vr_num_show, vr_int_show, vr_constant_show, vr_bool_show)
#endif

#endif
