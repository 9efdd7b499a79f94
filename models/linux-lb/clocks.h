/* When CPUs try to balance. With either clock, a step of the model is a round of 4 ms. */
#ifndef LINUX_LB_CLOCKS_H
#define LINUX_LB_CLOCKS_H

#include "attempt.h"

enum { ROUND_MS = 4 };

/* Which of the `count` CPUs from `first` on has this turn: any that has not yet acted. */
static int next_actor(int sweep, int first, int count, int turn, bool *acted) {
    if (vr_assuming("in-order"))
        return turn;
    vr_pick pick = vr_pick_begin(vr_name("actor[sweep][turn]", sweep, turn));
    for (int cpu = first; cpu < first + count; cpu++)
        vr_offer(&pick, cpu, !acted[cpu], 0);
    const int actor = max_int(first, vr_picked(&pick));
    acted[actor] = true;
    return actor;
}

/* Every CPU tries one level. Domains share nothing, so only the order within each matters. */
static void sweep_level(vr_state *s, int sweep, int level) {
    const int span = span_of(&s->level[level]);
    bool acted[MOST_CPUS] = {0};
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

static bool has_waited(const vr_state *s, int level, int cpu, int base) {
    return s->sd[level].waited[cpu] >= (is_idle(s, cpu) ? base : busy_interval(s, base));
}

/* The base interval is the domain's CPU count in ms, or twice that after backing off. */
static void try_if_due(vr_state *s, int level, int cpu, int tick) {
    const int span = span_of(&s->level[level]);
    if (!has_waited(s, level, cpu, s->sd[level].backed_off[cpu] ? 2 * span : span))
        return;
    const int outcome = try_level(s, level, cpu - cpu % span, cpu, LEVELS * tick + level, cpu);
    s->sd[level].waited[cpu] = 0;
    s->sd[level].backed_off[cpu] =
        outcome < PULLED || (outcome == FORCED && kernel(s, BACKS_OFF_AFTER_FORCING));
}

static void play_tick(vr_state *s, int tick) {
    bool acted[MOST_CPUS] = {0};
    run_tasks(s, 1);
    for (int level = 0; level < LEVELS; level++)
        for (int cpu = 0; cpu < s->cpus; cpu++)
            s->sd[level].waited[cpu]++;
    for (int turn = 0; turn < s->cpus; turn++) {
        const int actor = next_actor(tick, 0, s->cpus, turn, acted);
        /* One branch for each CPU, so that a proof knows which domains it tries. */
        for (int cpu = 0; cpu < s->cpus; cpu++)
            if (cpu == actor) {
                try_if_due(s, LOWER, cpu, tick);
                try_if_due(s, UPPER, cpu, tick);
            }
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
