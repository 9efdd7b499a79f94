/* The verifier's benchmarks. Every time is that of the whole command, simplification included. */
#include "bench/bench.h"

#include "verify/verify.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { PLAIN_PATIENCE = 150, TIME_LIMIT = 60, REDUCTION_PATIENCE = 20 };

typedef struct query {
    const char *arguments, *expected; /* NULL if no value is known beforehand */
    int limit;                        /* seconds, if it is not TIME_LIMIT */
} query;

static bool as_expected(const bench_run *run, const char *expected) {
    return !expected || strcmp(bench_result(run), expected) == 0;
}

bool bench_plain(void) {
    static const query queries[] = {{"cpus=2 tasks=5 k=9", "10/3", 0}};
    printf("One job each. The plain method is `--disable all`, stopped at %d times our time.\n\n",
           PLAIN_PATIENCE);
    puts("| Work stealing | Ours | s | MB | Plain | s | MB | Plain / ours "
         "|\n|---|---|---|---|---|---|---|---|");
    bool correct = true;
    for (size_t i = 0; i < sizeof queries / sizeof *queries; i++) {
        const char *size = queries[i].arguments;
        const bench_run ours = bench_virelay("verify work-stealing makespan %s --jobs 1", size);
        const double limit = PLAIN_PATIENCE * ours.seconds;
        const bench_run plain = bench_virelay(
            "verify work-stealing makespan %s --jobs 1 --disable all --timeout %.2f", size, limit);
        correct &= as_expected(&ours, queries[i].expected);
        printf("| `%s` | %s | %.2f | %.0f ", size, bench_result(&ours), ours.seconds,
               ours.megabytes);
        printf("| %s | %.1f | %.0f | %s%.0f |\n",
               plain.seconds >= limit ? "unfinished" : bench_result(&plain), plain.seconds,
               plain.megabytes, plain.seconds >= limit ? "over " : "",
               plain.seconds / ours.seconds);
    }
    return correct;
}

/* A model that ends in .c is a user's, from the reference material. False if it is not there. */
static bool command_for(const query *asked, int limit, char *line, size_t size) {
    const int length = (int)strcspn(asked->arguments, " ");
    const char *model = asked->arguments;
    char name[128];
    snprintf(name, sizeof name, "cases/newcomers/%.*s", length, model);
    if (strstr(name, ".c") && !(model = bench_shared(name)))
        return false;
    snprintf(line, size, "verify %.*s%s --timeout %d",
             model == asked->arguments ? length : (int)strlen(model), model,
             asked->arguments + length, limit);
    return true;
}

/* Neighbours that differ only in their last setting form a series, whose growth is shown. `earlier`
 * is another build of the program to set beside this one, or NULL. */
static bool run_series(const query *queries, const char *earlier) {
    printf("All cores, stopped at %d s unless a row says otherwise.\n\n| `verify` | Result | s | "
           "MB | Growth |%s\n",
           TIME_LIMIT, earlier ? " Earlier | s | Ours / earlier |" : "");
    printf("|---|---|---|---|---|%s\n", earlier ? "---|---|---|" : "");
    bool correct = true;
    double before = 0;
    for (const query *each = queries; each->arguments; each++) {
        char line[1024];
        if (!command_for(each, each->limit ? each->limit : TIME_LIMIT, line, sizeof line)) {
            printf("| `%s` | skipped: the file is not there | | | |\n", each->arguments);
            continue;
        }
        const bench_run run = bench_program(VR_PROGRAM, line);
        const char *last = strrchr(each->arguments, '=');
        const size_t stem = last ? (size_t)(last - each->arguments) : SIZE_MAX;
        printf("| `%s", each->arguments);
        if (each->limit)
            printf(" --timeout %d", each->limit);
        printf("` | %s | %.2f | %.0f | ", bench_result(&run), run.seconds, run.megabytes);
        if (each != queries && strncmp(each[-1].arguments, each->arguments, stem) == 0)
            printf("%.1f ", run.seconds / before);
        correct &= as_expected(&run, each->expected);
        before = run.seconds;
        if (earlier && !each->limit) { /* it is known not to reach the others */
            const bench_run old = bench_program(earlier, line);
            printf("| %s | %.2f | %.2f ", bench_result(&old), old.seconds,
                   run.seconds / old.seconds);
        }
        puts("|");
    }
    return correct;
}

bool bench_models(void) {
    static const query queries[] = {
        {"work-stealing makespan cpus=2 k=9 tasks=7", "30/7", 0},
        {"work-stealing makespan cpus=2 k=9 tasks=8", "14/3", 0},
        {"work-stealing makespan cpus=2 k=9 tasks=9", "5", 0},
        {"work-stealing makespan cpus=4 tasks=8", "7/4", 0},
        {"work-stealing makespan cpus=4 tasks=9", "7/4", 0},
        {"srpt deadline alpha=2 tasks=5", "3", 0},
        {"srpt deadline alpha=2 tasks=6", "3", 0},
        {"srpt completion alpha=2 tasks=3", "3", 0},
        {"srpt completion alpha=2 tasks=4", "3", 0},
        {"packets share steps=14", "5", 0},
        {"packets share steps=20", "8", 0},
        {"loom lead steps=10", "5", 0},
        {"loom lead steps=14", "7", 0},
        {"leaf-spine delivered steps=10", "2", 0},
        {"leaf-spine delivered steps=14", "3", 0},
        {"linux-lb work-conserving version=5.7 rounds=2 tasks=4", "proved", 0},
        {"linux-lb work-conserving version=5.7 rounds=2 tasks=5", "proved", 0},
        {"congestion served sender=copa compose=no periodic=2 steps=10", "5", 0},
        {"congestion served sender=copa compose=no periodic=2 steps=12", NULL, 0},
        {"allreduce lead topology=A", "proved", 0},
        {"allreduce lead topology=F", "proved", 0},
        {0},
    };
    return run_series(queries, getenv("VIRELAY_EARLIER"));
}

bool bench_fperf(void) {
    static const query queries[] = {
        {"packets starvation --at-least 6", "proved", 0},
        {"packets lead --at-least 3", "proved", 0},
        {"packets share --at-least 5", "proved", 0},
        {"packets burst --at-least 4", "proved", 0},
        {"loom fairness", "violated", 0},
        {"leaf-spine throughput", "violated", 0},
        {0},
    };
    return run_series(queries, NULL);
}

bool bench_beyond(void) {
    static const query queries[] = {
        {"batch makespan cpus=3 policy=fcfs tasks=8", "3", 0},
        {"batch makespan cpus=3 policy=greedy tasks=8", NULL, 0},
        {"batch makespan cpus=3 policy=easy tasks=6", NULL, 0},
        {"preemptive deadlines cpus=1 tasks=6", "proved", 0},
        {"preemptive response cpus=1 policy=srpt tasks=4", "1", 0},
        {"cache competitive policy=lru frames=6 pages=8", "6", 0},
        {"shared-buffer competitive policy=lqd ports=3 cells=9", NULL, 0},
        {0},
    };
    return run_series(queries, NULL);
}

bool bench_own_models(void) {
    static const query queries[] = {
        {"cache.c misses warm=yes requests=13", "3", 0},
        {"cache.c misses warm=yes requests=20", "3", 60},
        {"buffer.c throughput policy=lqd slots=5", "10/9", 0},
        {"buffer.c throughput policy=lqd slots=8", "8/7", 60},
        {"binpack.c bins items=10", "5/3", 0},
        {"binpack.c bins items=12", NULL, 120},
        {0},
    };
    return run_series(queries, getenv("VIRELAY_EARLIER"));
}

bool bench_reach(void) {
    static const query queries[] = {
        {"work-stealing makespan cpus=4 tasks=12", "7/4", 0},
        {"work-stealing makespan cpus=2 k=9 tasks=12", "6", 0},
        {"work-stealing makespan cpus=2 k=9 tasks=13", NULL, 90},
        {"work-stealing makespan cpus=2 k=9 tasks=14", NULL, 60},
        {"srpt completion alpha=2 tasks=5", "3", 0},
        {"srpt completion alpha=2 tasks=6", "3", 60},
        {"srpt completion alpha=2 tasks=7", "3", 600},
        {"srpt deadline tasks=7 alpha=2", "3", 0},
        {"linux-lb fairness rounds=2", "7/24", 300},
        {0},
    };
    return run_series(queries, getenv("VIRELAY_EARLIER"));
}

bool bench_reductions(void) {
    static const char size[] = "work-stealing makespan cpus=2 tasks=7 k=9";
    const bench_run all = bench_virelay("verify %s", size);
    const double limit = REDUCTION_PATIENCE * all.seconds;
    printf("`verify %s`, all cores, %.2f s with every reduction; stopped at %d times that.\n\n",
           size, all.seconds, REDUCTION_PATIENCE);
    puts("| `--disable` | s | Slower by |\n|---|---|---|");
    char names[] = VR_REDUCTIONS;
    char *rest = NULL;
    for (const char *name = strtok_r(names, "|", &rest); name; name = strtok_r(NULL, "|", &rest)) {
        if (strcmp(name, "dominance") == 0) /* only its name is left */
            continue;
        const bench_run run =
            bench_virelay("verify %s --disable %s --timeout %.2f", size, name, limit);
        printf("| `%s` | %.2f | %s%.1f |\n", name, run.seconds, run.seconds >= limit ? "over " : "",
               run.seconds / all.seconds);
    }
    return as_expected(&all, "30/7");
}
