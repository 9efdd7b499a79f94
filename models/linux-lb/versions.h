/* Everything that differs between kernel versions, and between topologies. */
#ifndef LINUX_LB_VERSIONS_H
#define LINUX_LB_VERSIONS_H

#include <stdbool.h>

enum { V5_5, V5_7, V5_10, V6_8, VERSIONS };
#define VERSION_NAMES "5.5|5.7|5.10|6.8"

enum difference {
    RUNNABLE_OVERLOADS,      /* runnable time, and not only utilisation, can overload a group */
    SMT_GROUP_TYPE,          /* an idle CPU relieves a core whose threads are both in use */
    CLUSTER_IMBALANCE_PCT,   /* imbalance_pct between groups that share no cache */
    LAST_FULL_GROUP_WINS,    /* of two fully busy groups without SMT, the later is the busier */
    ONLY_IDLE_EVENS_TASKS,   /* a busy CPU sees no difference in task counts */
    UTIL_IN_SHARED_CACHE,    /* UTIL is used inside a shared cache too */
    FULL_YIELDS_TO_BUSIEST,  /* a fully busy group pulls nothing from one with no more load */
    FULL_YIELDS_TO_AVERAGE,  /* nor when it has the domain's average load */
    UTIL_SKIPS_LONE_TASK,    /* a CPU with one task is no UTIL source */
    UTIL_SOURCE_BY_RUNNABLE, /* the UTIL source is ranked by runnable time, if that is more */
    FAILURES_HALVE_LOAD,     /* each failure halves the load that a task seems to have */
    FAILURES_HALVE_UTIL,     /* and its utilisation */
    FORCES_ONLY_TASK,        /* only the kind TASK ends in a forced migration */
    BACKS_OFF_AFTER_FORCING, /* a forced migration doubles the interval */
    BUSY_FACTOR,             /* how many times longer a busy CPU waits */
    BUSY_TICKS_EARLY,        /* less this many ticks */
    MORE_TASKS_BREAK_TIES,   /* of two spare groups with as many idle CPUs */
    DIFFERENCES,
};

/* clang-format off */
static const int differences[DIFFERENCES][VERSIONS] = {
    /*                           5.5  5.7  5.10  6.8 */
    [RUNNABLE_OVERLOADS]      = {  0,   1,    1,   1},
    [SMT_GROUP_TYPE]          = {  0,   0,    0,   1},
    [CLUSTER_IMBALANCE_PCT]   = {125, 125,  117, 117},
    [LAST_FULL_GROUP_WINS]    = {  0,   0,    0,   1},
    [ONLY_IDLE_EVENS_TASKS]   = {  0,   0,    0,   1},
    [UTIL_IN_SHARED_CACHE]    = {  1,   1,    0,   0},
    [FULL_YIELDS_TO_BUSIEST]  = {  0,   1,    1,   1},
    [FULL_YIELDS_TO_AVERAGE]  = {  0,   0,    0,   1},
    [UTIL_SKIPS_LONE_TASK]    = {  0,   1,    1,   1},
    [UTIL_SOURCE_BY_RUNNABLE] = {  0,   0,    0,   1},
    [FAILURES_HALVE_LOAD]     = {  0,   0,    1,   1},
    [FAILURES_HALVE_UTIL]     = {  0,   0,    0,   1},
    [FORCES_ONLY_TASK]        = {  0,   0,    0,   1},
    [BACKS_OFF_AFTER_FORCING] = {  1,   1,    1,   0},
    [BUSY_FACTOR]             = { 32,  32,   16,  16},
    [BUSY_TICKS_EARLY]        = {  0,   0,    1,   1},
    [MORE_TASKS_BREAK_TIES]   = {  0,   1,    1,   1},
};
/* clang-format on */

/* A lower domain is one group of the upper domain, and its own groups are single CPUs. */
enum { LOWER, UPPER, LEVELS };

struct level {
    int groups, group_cpus;
    int imbalance_pct, cache_nice_tries;
    bool shares_cache, prefers_sibling;
    bool groups_are_cores;
};

/* C has clusters of CPUs that share a cache; S has cores of hardware threads, under one cache. */
enum { CLUSTERS, THREADS };
#define TOPOLOGY_NAMES "C|S"

static struct level lower_level(int topology, int cpus) {
    return (struct level){
        .groups = cpus,
        .group_cpus = 1,
        .imbalance_pct = topology == THREADS ? 110 : 117,
        .cache_nice_tries = topology == THREADS ? 0 : 1,
        .shares_cache = true,
    };
}

static struct level upper_level(int version, int topology, int groups, int group_cpus) {
    return (struct level){
        .groups = groups,
        .group_cpus = group_cpus,
        .imbalance_pct = topology == THREADS ? 117 : differences[CLUSTER_IMBALANCE_PCT][version],
        .cache_nice_tries = 1,
        .shares_cache = topology == THREADS,
        .groups_are_cores = topology == THREADS,
    };
}

#endif
