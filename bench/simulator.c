/* The simulator's benchmarks. */
#include "bench/bench.h"

#include "bench/handwritten.h"
#include "sim/sampler.h"
#include "verify/verification.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { TASKS_IN_ALL = 4000000, REPEATS = 3 };

/* A layered graph with lengths from 1 to 9. NULL when memory runs out. */
static vr_workload *make_workload(int tasks, gsl_rng *random) {
    vr_workload *workload = calloc(1, sizeof *workload);
    if (!workload)
        return NULL;
    vr_arena *arena = &workload->arena;
    vr_column *lengths = vr_arena_alloc(arena, 1, sizeof *lengths);
    double *nearest = vr_arena_alloc(arena, (size_t)tasks, sizeof *nearest);
    mpq_srcptr *exact =
        vr_arena_alloc(arena, (size_t)tasks, sizeof *exact); /* the fast engine reads none */
    workload->edges = vr_arena_alloc(arena, vr_most_edges(tasks), sizeof(vr_edge));
    if (!lengths || !nearest || !exact || !workload->edges) {
        vr_workload_free(workload);
        return NULL;
    }
    *lengths = (vr_column){"length", exact, .nearest = nearest};
    for (int task = 0; task < tasks; task++)
        nearest[task] = 1 + vr_draw(random, VR_UNIFORM, 4);
    workload->tasks = tasks;
    workload->columns = lengths;
    workload->column_count = 1;
    workload->edge_count = vr_draw_graph(random, tasks, VR_LAYERED, workload->edges);
    return workload;
}

typedef struct contest {
    vr_problem *problem;
    vr_runner *runner;
    gsl_rng *random;
    int cpus;
} contest;

static double engine_makespan(const contest *c, uint64_t number) {
    const vr_run_options options = {.number = number, .skip_optimum = true};
    vr_outcome outcome;
    vr_error error;
    return vr_fast_run(c->runner, c->problem, &options, &outcome, &error) ? outcome.values[0] : NAN;
}

static double hand_makespan(const contest *c, uint64_t number) {
    const vr_workload *workload = c->problem->workload;
    vr_seed_stream(c->random, vr_phase_seed(0, VR_SIDE_HEURISTIC, 0), number);
    return handwritten_makespan(workload, workload->columns[0].nearest, c->cpus, c->random);
}

/* The least time per task of a few repeats, in nanoseconds. */
static double time_per_task(const contest *c, double (*makespan)(const contest *, uint64_t),
                            double *total) {
    const int tasks = c->problem->workload->tasks;
    const int runs = TASKS_IN_ALL / tasks;
    double least = INFINITY;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        const double began = vr_clock();
        *total = 0;
        for (int run = 0; run < runs; run++)
            *total += makespan(c, (uint64_t)run);
        least = fmin(least, vr_clock() - began);
    }
    return least * 1e9 / runs / tasks;
}

static bool compare(contest *c, int tasks) {
    char setting[32];
    snprintf(setting, sizeof setting, "cpus=%d", c->cpus);
    vr_error error;
    gsl_rng_set(c->random, 1);
    vr_workload *workload = make_workload(tasks, c->random);
    c->problem->workload = workload;
    double ours = NAN;
    double theirs = 0;
    if (workload && vr_problem_set_all(c->problem, setting, &error)) {
        const double engine = time_per_task(c, engine_makespan, &ours);
        const double hand = time_per_task(c, hand_makespan, &theirs);
        printf("| %d | %d | %.1f | %.1f | %.2f | %s |\n", tasks, c->cpus, engine, hand,
               engine / hand, ours == theirs ? "equal" : "DIFFERENT");
    }
    vr_workload_free(workload);
    return ours == theirs;
}

bool bench_simulator(void) {
    static const int sizes[][2] = {{1000, 4}, {1000000, 4}, {1000000, 16}};
    vr_error error;
    const vr_builds *model = vr_find_model("work-stealing", &error);
    contest c = {model ? vr_problem_new(model, NULL, &error) : NULL, vr_runner_new(&error),
                 gsl_rng_alloc(gsl_rng_taus2), 0};
    bool correct = c.problem && c.runner && c.random;
    puts("Work stealing on one layered graph, in nanoseconds per task.\n\n"
         "| Tasks | CPUs | Engine | By hand | Engine / by hand | Makespans "
         "|\n|---|---|---|---|---|---|");
    for (size_t i = 0; correct && i < sizeof sizes / sizeof *sizes; i++) {
        c.cpus = sizes[i][1];
        correct = compare(&c, sizes[i][0]);
    }
    gsl_rng_free(c.random);
    vr_runner_free(c.runner);
    vr_problem_free(c.problem);
    return correct;
}

static bool compare_commands(const char *first, const char *second) {
    const bench_run a = bench_virelay("simulate work-stealing cpus=4 %s", first);
    const bench_run b = bench_virelay("simulate work-stealing cpus=4 %s", second);
    printf("| `%s` | %.2f | %.0f | | |\n", first, a.seconds, a.megabytes);
    printf("| `%s` | %.2f | %.0f | %.2f | %.2f |\n", second, b.seconds, b.megabytes,
           b.seconds / a.seconds, b.megabytes / a.megabytes);
    return a.output[0] == '{' && b.output[0] == '{';
}

bool bench_scaling(void) {
    puts("| `simulate work-stealing cpus=4` | s | MB | Time ratio | Memory ratio "
         "|\n|---|---|---|---|---|");
    const bool sizes = compare_commands("tasks=1e6 --runs 1", "tasks=1e7 --runs 1");
    return compare_commands("tasks=1000 --runs 20000 --jobs 2",
                            "tasks=1000 --runs 20000 --jobs 1") &&
           sizes;
}

bool bench_queues(void) {
    static const char *const commands[] = {
        "srpt policy=fifo tasks=1e6 steps=1 alpha=0 shortest=0 mean=1 load=0.9",
        "batch policy=easy cpus=64 load=0.9 tasks=1e6",
        "batch policy=easy cpus=64 load=0.9 tasks=1e7",
        "cache policy=lru frames=1000 pages=4000 requests=1e7",
    };
    puts("One run, one job.\n\n| `simulate` | s | MB |\n|---|---|---|");
    bool correct = true;
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        const bench_run run = bench_virelay("simulate %s --runs 1 --jobs 1", commands[i]);
        printf("| `%s` | %.2f | %.0f |\n", commands[i], run.seconds, run.megabytes);
        correct &= run.output[0] == '{';
    }
    return correct;
}
