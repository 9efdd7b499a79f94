/* The cell of a solution: the polyhedron in which the formula holds for the same reasons. */
#ifndef VR_VERIFY_SEARCH_CELL_H
#define VR_VERIFY_SEARCH_CELL_H

#include "verify/formula.h"
#include "verify/terms/valuation.h"

/* `form` is at most 0, or with `strict` below it. */
typedef struct vr_face {
    vr_term form;
    bool strict;
} vr_face;

/* Forms are linear terms of the cell's own table, over copies of the formula's real variables. */
typedef struct vr_cell {
    vr_terms *forms;
    vr_face *faces;
    size_t face_count, face_capacity;
    vr_term *variables; /* the formula's; variable i is the form `first_variable + i` */
    size_t variable_count;
    vr_term first_variable;
    vr_term numerator, denominator;
} vr_cell;

/* `goal` keeps its truth value throughout the cell. False when memory runs out. Clear the cell even
 * then. */
bool vr_cell_of(const vr_formula *formula, const vr_valuation *solution, vr_lit goal,
                vr_term numerator, vr_term denominator, vr_cell *cell);
void vr_cell_clear(vr_cell *cell);

typedef enum vr_reach { VR_ATTAINED, VR_APPROACHED, VR_BEYOND_ALL } vr_reach;

/* Finds the supremum of numerator / denominator over the solution's cell, and moves the solution
 * there: onto it, to within 1/2000 of it, or without one to a ratio above 1000. If memory runs
 * out or `keep_going` says no, the solution stays and its own ratio is reported. */
vr_reach vr_climb_cell(const vr_formula *formula, vr_valuation *solution, vr_term numerator,
                       vr_term denominator, mpq_ptr supremum, bool (*keep_going)(void *),
                       void *context);

#endif
