#include "verify/search/cubes.h"

enum { EXTRA_SPLITS = 3 }; /* eight cubes for each solver even out their lengths */
enum { LAST_PER_SOLVER = 2 };

vr_cubes vr_cubes_over(int splits, int solvers) {
    int depth = EXTRA_SPLITS;
    for (int size = 1; size < solvers; size *= 2)
        depth++;
    return (vr_cubes){splits, solvers, depth < splits ? depth : splits, 0};
}

unsigned vr_cubes_left(const vr_cubes *cubes) {
    return (1U << cubes->depth) - cubes->number;
}

/* The last cubes are halved again and again, so that no solver is left alone with a hard one. They
 * tend to be the hardest: "not this job" leaves more open than "this job". */
int vr_cubes_take(vr_cubes *cubes, bool negated[VR_MOST_SPLITS]) {
    const int depth = cubes->depth;
    for (int i = 0; i < depth; i++)
        negated[i] = (cubes->number >> (depth - 1 - i) & 1) != 0;
    cubes->number++;
    if (depth < cubes->splits &&
        vr_cubes_left(cubes) <= LAST_PER_SOLVER * (unsigned)cubes->solvers) {
        cubes->number *= 2;
        cubes->depth++;
    }
    return depth;
}
