/* The words that head the columns of people's tables, and what they mean. See docs/inputs.md. */
#ifndef VR_SHARED_PROBLEM_HEADINGS_H
#define VR_SHARED_PROBLEM_HEADINGS_H

#include <stdbool.h>
#include <stdint.h>

typedef enum vr_meaning {
    VR_MEANS_NOTHING,
    /* A model that asks for one of these by any of its words gets the file's column. */
    VR_MEANS_LENGTH,
    VR_MEANS_ARRIVAL,
    VR_MEANS_REQUESTED,
    VR_MEANS_DEADLINE,
    VR_MEANS_WIDTH,
    VR_MEANS_WEIGHT,
    VR_MEANS_KEY,
    /* The rest have no synonyms among a model's inputs. */
    VR_MEANS_LABEL,
    VR_MEANS_OWNER, /* a user, a flow or the like, whose texts can be numbered */
    VR_MEANS_NAME,
    VR_MEANS_PARENTS,
    VR_MEANS_CHILDREN,
} vr_meaning;

enum { VR_STEM = 64, VR_SECOND = 1000000000 };

/* A heading in lower case, without spaces, punctuation or a unit in brackets: "Run time (s)" gives
 * "runtime", and "arrive[0]" gives "arrive0". */
const char *vr_heading_stem(char stem[VR_STEM], const char *heading);
bool vr_same_stem(const char *a, const char *b);

vr_meaning vr_heading_meaning(const char *heading);
/* The manual's word for it, such as "length". */
const char *vr_meaning_name(vr_meaning meaning);

/* The nanoseconds in the unit of time that ends a heading, as in "runtime_ms"; or 0. */
int64_t vr_heading_unit(const char *heading);

static inline bool vr_is_time(vr_meaning meaning) {
    return meaning >= VR_MEANS_LENGTH && meaning <= VR_MEANS_DEADLINE;
}
static inline bool vr_has_synonyms(vr_meaning meaning) {
    return meaning >= VR_MEANS_LENGTH && meaning <= VR_MEANS_KEY;
}

#endif
