/* Work stealing with the FIFO policy and free switching, as one would write it without Virelay. */
#ifndef VR_BENCH_HANDWRITTEN_H
#define VR_BENCH_HANDWRITTEN_H

#include "shared/problem/workload.h"

#include <gsl/gsl_rng.h>

/* The makespan; negative when memory runs out. It breaks ties with the same draws as the engine. */
double handwritten_makespan(const vr_workload *workload, const double *length, int cpus,
                            const gsl_rng *ties);

#endif
