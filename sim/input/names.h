/* A hash index of texts, which stay in the caller's array. A zeroed index is empty. */
#ifndef VR_SIM_INPUT_NAMES_H
#define VR_SIM_INPUT_NAMES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct vr_name_index {
    uint64_t *slots; /* a text's hash above its position plus one, or 0 */
    size_t capacity, count;
} vr_name_index;

/* The position of the text in the array, or -1. */
int vr_name_find(const vr_name_index *index, const char *const *texts, const char *text);
/* Enters a text that is not there yet. False when memory runs out. */
bool vr_name_enter(vr_name_index *index, const char *text, int position);
void vr_name_index_clear(vr_name_index *index);

/* Gives texts the numbers 0, 1, 2... in order of first appearance. It borrows them. */
typedef struct vr_numbering {
    vr_name_index index;
    const char **texts;
    size_t capacity;
} vr_numbering;

/* -1 when memory runs out. */
int vr_number_of(vr_numbering *numbering, const char *text);
void vr_numbering_clear(vr_numbering *numbering);

#endif
