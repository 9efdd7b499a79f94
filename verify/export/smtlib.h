/* A question about a formula as an SMT-LIB script. Terms are written as they are defined, with none
 * of the encodings that Z3 is given, so that another solver checks those too. */
#ifndef VR_VERIFY_EXPORT_SMTLIB_H
#define VR_VERIFY_EXPORT_SMTLIB_H

#include "verify/formula.h"

#include <stdio.h>

typedef enum vr_script_kind {
    VR_SOME_RUN,     /* every clause but the obligations, and the goal */
    VR_SOME_FAILURE, /* an obligation fails after the rules before it */
    VR_GOAL_ALONE,
} vr_script_kind;

/* Writes all but the script's head. False when memory runs out. */
bool vr_write_smtlib(FILE *stream, const vr_formula *formula, vr_script_kind kind, vr_lit goal);

/* Writes text for a comment, on one line whatever it holds. */
void vr_write_remark(FILE *stream, const char *text);

#endif
