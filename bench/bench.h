/* The benchmarks. Each prints a Markdown table, and returns false if a result was wrong. */
#ifndef VR_BENCH_BENCH_H
#define VR_BENCH_BENCH_H

#include <jansson.h>
#include <stdbool.h>

bool bench_plain(void);
bool bench_baselines(void);
bool bench_ccac(void);
bool bench_models(void);
bool bench_own_models(void);
bool bench_fperf(void);
bool bench_beyond(void);
bool bench_reductions(void);
bool bench_reach(void);
bool bench_simulator(void);
bool bench_scaling(void);
bool bench_queues(void);

/* One run of a program, from its start to its exit. */
typedef struct bench_run {
    double seconds, megabytes; /* wall clock, and the peak resident size */
    char output[1 << 14];      /* the beginning of its standard output */
} bench_run;

/* Runs a program on the PATH. Its standard output goes to `output_path`, unless that is NULL. */
bench_run bench_execute(char *const *argv, const char *output_path);
/* Runs a `virelay` with --json and these arguments, which spaces separate. A run of under two
 * seconds is made three times, and the quickest counts. */
bench_run bench_program(const char *program, const char *words);
bench_run bench_virelay(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* The path of a file of the reference material, until the next call; NULL if it is not there. */
const char *bench_shared(const char *name);
/* The worst case, or else the verdict and any bounds, from the output of `verify`. */
const char *bench_result(const bench_run *run);

#endif
