/* The C library's functions on whole arrays, performed cell by cell. */
#ifndef VR_INTERPRET_BULK_H
#define VR_INTERPRET_BULK_H

#include "interpret/machine.h"

/* Each takes the arguments of the function that it is named for. */
void vr_memmove(vr_machine *m, const vr_datum *arguments) VR_LINK(memmove);
void vr_memset(vr_machine *m, const vr_datum *arguments) VR_LINK(memset);
/* Leaves the memory unset, so that a later read is reported. */
void vr_free(vr_machine *m, vr_datum pointer) VR_LINK(free);
vr_datum vr_realloc(vr_machine *m, vr_datum pointer, vr_integer size) VR_LINK(realloc);
/* Makes the comparisons and moves that shared/util/sort.h does, so ties fall as in the fast engine.
 */
void vr_qsort(vr_machine *m, const vr_datum *arguments) VR_LINK(qsort);

#endif
