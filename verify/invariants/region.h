/* The strongest lemma of a given shape that holds in some states. Each further state can only
 * loosen it, and only so many times. */
#ifndef VR_VERIFY_INVARIANTS_REGION_H
#define VR_VERIFY_INVARIANTS_REGION_H

#include "verify/invariants/templates.h"

typedef struct vr_shape {
    bool pairs;          /* bounds on the sum and difference of any two cells */
    bool cases;          /* separate facts for each value of a cell that has few */
    bool fixed_products; /* products with such a cell, if no step changes it: a weight, say */
    bool products;       /* and with any such cell */
    bool patient;        /* a bound that a state breaks is raised, and not given up */
} vr_shape;

typedef struct vr_region vr_region;

/* Fits it to the samples. With `reached`, it bounds the query's value too, from there up. NULL
 * when memory runs out. */
vr_region *vr_region_new(const vr_templates *templates, vr_shape shape, const vr_samples *samples,
                         mpq_srcptr reached);
void vr_region_free(vr_region *region);

/* False when memory runs out. */
bool vr_region_admit(vr_region *region, const vr_sample *state);
/* Fills the empty list, with the simpler facts first, and without the bound on the value. */
bool vr_region_facts(const vr_region *region, vr_facts *facts);
/* That bound, until the region next changes; or NULL if there is none. */
mpq_srcptr vr_region_limit(const vr_region *region);

#endif
