/* Z3 contexts, kept for reuse: making one takes longer than a small query does. */
#ifndef VR_VERIFY_Z3_CONTEXT_H
#define VR_VERIFY_Z3_CONTEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <z3.h>

typedef struct vr_context {
    Z3_context z3; /* NULL when memory ran out */
    size_t load;   /* about how many terms have been made in it; Z3 frees none */
} vr_context;

/* The caller has it alone until it returns it. */
vr_context vr_context_take(void);
/* A context in which something went wrong is not `sound`, and is deleted. */
void vr_context_return(vr_context context, bool sound);

#endif
