/* Divides a hard check among solvers. A cube gives a value to each of the first few splits, which
 * are Boolean variables, and the cubes of one division cover every case once. */
#ifndef VR_VERIFY_SEARCH_CUBES_H
#define VR_VERIFY_SEARCH_CUBES_H

#include <stdbool.h>

enum { VR_MOST_SPLITS = 12 };

/* The cubes that are left. */
typedef struct vr_cubes {
    int splits, solvers;
    int depth;       /* how many splits the next cube has */
    unsigned number; /* its values, in the bits from the top */
} vr_cubes;

/* `splits` is at most VR_MOST_SPLITS. */
vr_cubes vr_cubes_over(int splits, int solvers);
unsigned vr_cubes_left(const vr_cubes *cubes);
/* Takes the next cube, and returns how many splits it has. */
int vr_cubes_take(vr_cubes *cubes, bool negated[VR_MOST_SPLITS]);

#endif
