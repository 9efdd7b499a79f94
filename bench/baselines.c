/* Our whole command, against z3 on the final formula of another encoding. */
#include "bench/bench.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { REPEATS = 3, SECONDS_WORTH_REPEATING = 2 };

typedef struct baseline {
    const char *file, *arguments, *expected;
} baseline;

static bench_run run_z3(const char *packed) {
    char path[] = "/tmp/virelay-baseline-XXXXXX";
    const int descriptor = mkstemp(path);
    if (descriptor < 0)
        return (bench_run){0};
    close(descriptor);
    bench_execute((char *[]){"xz", "-dc", (char *)packed, NULL}, path);
    bench_run best = bench_execute((char *[]){"z3", "-smt2", path, NULL}, NULL);
    for (int repeat = 1; repeat < REPEATS && best.seconds < SECONDS_WORTH_REPEATING; repeat++) {
        const bench_run run = bench_execute((char *[]){"z3", "-smt2", path, NULL}, NULL);
        best = run.seconds < best.seconds ? run : best;
    }
    unlink(path);
    return best;
}

static bool compare(const char *question, const baseline *list) {
    printf("One job each.\n\n| `%s` | Result | Ours, s | MB | z3, s | MB | z3 / ours |\n"
           "|---|---|---|---|---|---|---|\n",
           question);
    bool correct = true;
    for (; list->file; list++) {
        char name[128];
        snprintf(name, sizeof name, "baselines/%s.smt2.xz", list->file);
        const char *packed = bench_shared(name);
        if (!packed) {
            printf("| `%s` | skipped: there is no %s | | | | | |\n", list->arguments, name);
            continue;
        }
        const bench_run z3 = run_z3(packed);
        const bench_run run = bench_virelay("verify %s %s --jobs 1", question, list->arguments);
        printf("| `%s` | %s | %.2f | %.0f | %.2f | %.0f | %.1f |\n", list->arguments,
               bench_result(&run), run.seconds, run.megabytes, z3.seconds, z3.megabytes,
               z3.seconds / run.seconds);
        correct &= strcmp(bench_result(&run), list->expected) == 0 &&
                   strncmp(z3.output, "unsat", strlen("unsat")) == 0;
    }
    return correct;
}

bool bench_baselines(void) {
    static const baseline list[] = {
        {"fifo-cpus2-tasks6-k9", "cpus=2 tasks=6 k=9", "50/13"},
        {"fifo-cpus2-tasks7-k9", "cpus=2 tasks=7 k=9", "30/7"},
        {"fifo-cpus3-tasks7-k9", "cpus=3 tasks=7 k=9", "4"},
        {"greedy-cpus4-tasks9-k0", "cpus=4 tasks=9 policy=greedy", "7/4"},
        {0},
    };
    return compare("work-stealing makespan", list);
}

#define LEMMA(name)                                                                                \
    { "ccac-" name, name, "proved" }

bool bench_ccac(void) {
    static const baseline list[] = {
        LEMMA("aimd-window-falls"), LEMMA("aimd-loss-drains"),
        LEMMA("aimd-steady"),       LEMMA("copa-window-falls"),
        LEMMA("copa-queue-drains"), LEMMA("copa-window-grows"),
        LEMMA("copa-steady"),       {0},
    };
    return compare("congestion", list);
}
