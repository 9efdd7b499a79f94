/* The Boolean skeleton of a formula: what is left when comparisons are no longer computed.
 *
 * Each comparison becomes a free Boolean, except where conditions and constant bounds alone decide
 * it: a sum over the tasks on a CPU is 0 if none is there. Give each of those Booleans the truth of
 * its comparison, and every literal equals its skeleton. So if a skeleton cannot hold, neither can
 * the literal, and the solver can show that with no arithmetic. The converse is false. */
#ifndef VR_VERIFY_TERMS_SKELETON_H
#define VR_VERIFY_TERMS_SKELETON_H

#include "verify/terms/terms.h"

/* Replaces each of the literals by its skeleton, made in the table `into`. False at a limit. */
bool vr_skeletons(vr_terms *terms, vr_terms *into, vr_lit *lits, size_t count);

#endif
