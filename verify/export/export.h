/* The questions that a verdict rests on, as scripts for another solver.
 *
 * Each call below does nothing unless the options have an `smt2_path`. Scripts are kept until
 * vr_export_finish: a folder gets them all, and a file the one that decided the verdict, or else
 * the one that was left open. The base and the step of an induction are told from the formula's
 * problem, and named accordingly. A failure here spoils no verdict. */
#ifndef VR_VERIFY_EXPORT_EXPORT_H
#define VR_VERIFY_EXPORT_EXPORT_H

#include "verify/evidence/witness.h"

/* Whether some run meets the target, or with NULL, whether there is a run at all. It decides the
 * verdict, unless a later one does. */
void vr_export_target(vr_verification *verification, const vr_formula *formula,
                      const vr_target *target, vr_check outcome);
/* The same for any goal. Symmetry that was folded into the formula's rules stays there. */
void vr_export_query(vr_verification *verification, const vr_formula *formula, vr_lit goal,
                     vr_check outcome);
/* Whether some run meets the goal, as a further obligation. `name` is its file's, without .smt2. */
void vr_export(vr_verification *verification, const vr_formula *formula, const char *name,
               vr_lit goal, vr_check outcome);
void vr_export_requirements(vr_verification *verification, const vr_formula *formula,
                            vr_check outcome);
void vr_export_non_vacuity(vr_verification *verification, const vr_formula *formula,
                           vr_check outcome);
/* `stranded` has been shown impossible. */
void vr_export_coverage(vr_verification *verification, const vr_formula *formula, vr_lit stranded);
void vr_export_symmetry(vr_verification *verification, const vr_formula *formula);

/* Adds the result's witness, writes the scripts unless the verification failed, and frees them. */
void vr_export_finish(vr_verification *verification);

#endif
