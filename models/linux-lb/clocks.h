/* When CPUs try to balance. With either clock, a step of the model is a round of 4 ms. */
#ifndef LINUX_LB_CLOCKS_H
#define LINUX_LB_CLOCKS_H

#include "attempt.h"

enum { ROUND_MS = 4 };

/* Which of the `count` CPUs from `first` on has this turn: any that has not yet acted. */
static vr_int next_actor(int sweep, int first, int count, int turn, vr_bool *acted) {
    if (vr_assuming("in-order"))
        return vr_as_int(turn);
    vr_pick pick = vr_pick_begin(vr_name("actor[sweep][turn]", sweep, turn));
    for (int cpu = first; cpu < first + count; cpu++)
        vr_offer(&pick, cpu, vr_not(acted[cpu]), 0);
    const vr_int actor = vr_max(first, vr_picked(&pick));
    for (int cpu = first; cpu < first + count; cpu++)
        vr_set(acted[cpu], vr_or(acted[cpu], vr_eq(actor, cpu)));
    return actor;
}

/* Every CPU tries one level. Domains share nothing, so only the order within each matters. */
static void sweep_level(vr_state *s, int sweep, int level) {
    const int span = span_of(&s->level[level]);
    vr_bool acted[MOST_CPUS] = {0};
    for (int turn = 0; turn < s->cpus; turn++) {
        const int first = turn - turn % span;
        try_level(s, level, first, next_actor(sweep, first, span, turn, acted), sweep, turn);
    }
}

static void play_round(vr_state *s) {
    run_tasks(s, ROUND_MS / 2);
    sweep_level(s, 0, LOWER);
    run_tasks(s, ROUND_MS / 2);
    sweep_level(s, 1, LOWER);
    sweep_level(s, 2, UPPER);
}

static int busy_interval(const vr_state *s, int base) {
    return base * kernel(s, BUSY_FACTOR) - kernel(s, BUSY_TICKS_EARLY);
}

static vr_bool has_waited(const vr_state *s, int level, int cpu, int base) {
    const vr_int waited = s->sd[level].waited[cpu];
    return vr_ite(is_idle(s, cpu), vr_ge(waited, base), vr_ge(waited, busy_interval(s, base)));
}

/* The base interval is the domain's CPU count in ms, or twice that after backing off. */
static void try_if_due(vr_state *s, int level, int cpu, int tick) {
    const int span = span_of(&s->level[level]);
    vr_when (vr_ite(s->sd[level].backed_off[cpu], has_waited(s, level, cpu, 2 * span),
                    has_waited(s, level, cpu, span))) {
        const vr_int outcome =
            try_level(s, level, cpu - cpu % span, vr_as_int(cpu), LEVELS * tick + level, cpu);
        vr_set(s->sd[level].waited[cpu], 0);
        vr_set(s->sd[level].backed_off[cpu],
               vr_or(vr_lt(outcome, PULLED),
                     vr_and(vr_eq(outcome, FORCED), kernel(s, BACKS_OFF_AFTER_FORCING))));
    }
}

static void play_tick(vr_state *s, int tick) {
    vr_bool acted[MOST_CPUS] = {0};
    run_tasks(s, 1);
    for (int level = 0; level < LEVELS; level++)
        for (int cpu = 0; cpu < s->cpus; cpu++)
            vr_increase(s->sd[level].waited[cpu], 1);
    for (int turn = 0; turn < s->cpus; turn++)
        vr_split (cpu, next_actor(tick, 0, s->cpus, turn, acted), s->cpus) {
            try_if_due(s, LOWER, cpu, tick);
            try_if_due(s, UPPER, cpu, tick);
        }
}

static void play(vr_state *s) {
    if (s->clock == ROUND_CLOCK)
        play_round(s);
    else
        for (int tick = 0; tick < ROUND_MS; tick++)
            play_tick(s, tick);
}

#endif
