/* How library code reports failure: it returns false or NULL and fills in a vr_error. */
#ifndef VR_SHARED_UTIL_ERROR_H
#define VR_SHARED_UTIL_ERROR_H

#include <stdbool.h>
#include <stddef.h>

typedef enum vr_status {
    VR_OK,
    VR_BAD_INPUT,   /* arguments, or the contents of a file */
    VR_MODEL_FAULT, /* a mistake in a model's source */
    VR_MISMATCH,    /* a trace that does not replay */
    VR_REJECTED,    /* a run that breaks an assumption */
    VR_SYSTEM,      /* a file, a process or memory was not to be had */
    VR_INTERRUPTED,
    VR_INTERNAL, /* a fault in Virelay */
} vr_status;

typedef struct vr_error {
    vr_status status;
    char message[1024];
} vr_error;

/* Fills in the error and returns false. Arguments may point into the old message. */
bool vr_fail(vr_error *error, vr_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Reports that memory ran out, and returns false. */
bool vr_out_of_memory(vr_error *error);
/* Whether that is what went wrong, whatever was put before the message since. */
bool vr_is_out_of_memory(const vr_error *error);

/* The static analyzer sees one file at a time, and would follow paths on which they return true. */
#ifdef __clang_analyzer__
#define vr_fail(...) (vr_fail(__VA_ARGS__), false)
#define vr_out_of_memory(error) (vr_out_of_memory(error), false)
#endif

/* Finds the known word nearest to a misspelt one: offer each, then print vr_suggestion. */
typedef struct vr_speller {
    const char *typed;
    size_t distance;
    char text[128];
} vr_speller;
void vr_speller_offer(vr_speller *speller, const char *word);
/* "; did you mean 'x'?", or "" when nothing is near. */
const char *vr_suggestion(const vr_speller *speller);

#endif
