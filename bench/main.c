/* ./run bench [SECTION...] */
#include "bench/bench.h"

#include <stdio.h>
#include <string.h>

static const struct {
    const char *name, *title;
    bool (*run)(void);
    bool on_request; /* it takes many minutes */
} sections[] = {
    {"plain", "The search against the plain method", bench_plain, false},
    {"baselines", "The whole search against z3 on hand-tuned final proofs", bench_baselines, false},
    {"ccac", "The whole command against z3 on CCAC's formulas", bench_ccac, false},
    {"models", "A headline query of every model, at growing sizes", bench_models, false},
    {"fperf", "The questions of FPerf's case studies", bench_fperf, false},
    {"beyond", "Wide jobs, preemption and long-run ratios", bench_beyond, false},
    {"own", "Models written by a newcomer", bench_own_models, true},
    {"reductions", "What each reduction is worth", bench_reductions, false},
    {"scaling", "The simulator with more tasks and more jobs", bench_scaling, false},
    {"queues", "Simulating long queues", bench_queues, false},
    {"reach", "The largest proofs", bench_reach, true},
    /* Last, since a child's peak memory starts from this program's own. */
    {"simulator", "The fast engine against a hand-written simulator", bench_simulator, false},
};
enum { SECTIONS = sizeof sections / sizeof *sections };

static int find_section(const char *name) {
    for (int i = 0; i < SECTIONS; i++)
        if (strcmp(sections[i].name, name) == 0)
            return i;
    return -1;
}

static int usage(void) {
    fputs("usage: ./run bench [SECTION...]\n", stderr);
    for (int i = 0; i < SECTIONS; i++)
        fprintf(stderr, "  %-11s %s%s\n", sections[i].name, sections[i].title,
                sections[i].on_request ? " (only on request)" : "");
    return 2;
}

int main(int argc, char **argv) {
    bool wanted[SECTIONS] = {false};
    for (int i = 1; i < argc; i++) {
        if (find_section(argv[i]) < 0)
            return usage();
        wanted[find_section(argv[i])] = true;
    }
    setvbuf(stdout, NULL, _IOLBF, 0);
    bool correct = true;
    for (int i = 0; i < SECTIONS; i++)
        if (wanted[i] || (argc == 1 && !sections[i].on_request)) {
            printf("## %s\n\n", sections[i].title);
            correct &= sections[i].run();
            puts("");
        }
    if (!correct)
        fputs("A result was wrong or missing.\n", stderr);
    return correct ? 0 : 1;
}
