/* Checks a list schedule's claim to be `interchangeable`.
 *
 * A proof may number tasks and CPUs in order of first use if every run has an equivalent that is so
 * numbered. A bubble sort gets there by swapping neighbours that are in the wrong order, so it is
 * enough that each such swap turns a run into a run with the same answer, and a broken requirement
 * into a broken requirement. That is shown for the model's own code, with the schedule replaced by
 * unknowns (verify/lift/abstract.c): by comparing terms, and where they differ, by the solver. */
#ifndef VR_VERIFY_SYMMETRY_SYMMETRY_H
#define VR_VERIFY_SYMMETRY_SYMMETRY_H

#include "verify/verification.h"

/* Fills in which numberings the proof may fix, and why not the others. False if the verification
 * failed or expired. */
bool vr_check_symmetry(vr_verification *verification, vr_formula *abstract, vr_symmetry *found);

/* Holds where one of the swaps that were found harmless is not: the whole obligation, as a literal
 * of the abstract formula, with nothing left to the comparison of terms. */
bool vr_symmetry_obligation(const vr_symmetry *found, vr_lit *broken, vr_error *error);

#endif
