/* Walks JSON text and has Jansson decode one value at a time. Unlike a tree of the whole file, this
 * knows each value's line, keeps a number's digits, and needs no more memory for a larger file.
 *
 * The first failure sticks: later calls return nothing, so a reader checks `failed` at the end. */
#ifndef VR_SHARED_UTIL_JSON_H
#define VR_SHARED_UTIL_JSON_H

#include "shared/util/arena.h"
#include "shared/util/text.h"

#include <stdio.h>

enum { VR_MAX_NESTING = 100 };

/* Save a position to come back to a value later. */
typedef struct vr_json_position {
    const char *next;
    int line;
    bool first; /* just after an opening bracket */
} vr_json_position;

typedef struct vr_json {
    const vr_text *text;
    vr_error *error;
    vr_json_position at;
    bool failed;
    char *scratch;
    size_t capacity;
} vr_json;

vr_json vr_json_start(const vr_text *text, vr_error *error);
/* Fails unless the text ends here. */
void vr_json_end(vr_json *json);
/* Frees the walker's memory, and says whether all went well. */
bool vr_json_finish(vr_json *json);

/* Fails at the current line. Returns false. */
bool vr_json_fail(vr_json *json, const char *format, ...) __attribute__((format(printf, 2, 3)));
void vr_json_out_of_memory(vr_json *json);
/* Like vr_arena_alloc and vr_arena_text, but the walk fails when memory runs out. The results are
 * then NULL and "". */
void *vr_json_array(vr_json *json, vr_arena *arena, size_t count, size_t size);
const char *vr_json_keep(vr_json *json, vr_arena *arena, const char *text);

/* Enters an object or an array, given its opening bracket. Call one of the next three functions
 * before each value, until it reports the end. */
void vr_json_enter(vr_json *json, char bracket);
bool vr_json_item(vr_json *json);
/* The next key, valid until the next call on the walker; NULL at the end. */
const char *vr_json_key(vr_json *json);

/* The members that an object may have. Sets of them have a bit for each. */
typedef struct vr_json_shape {
    const char *const *keys; /* ends with NULL */
    unsigned required, seen;
    bool strict; /* other keys are refused, instead of skipped */
} vr_json_shape;
/* Gives the position of the next key among `keys`; false at the end. */
bool vr_json_member(vr_json *json, vr_json_shape *shape, int *key);

/* Each of these consumes a value. Text is valid until the next call, and "" after a failure. */
const char *vr_json_string(vr_json *json);
/* A number as it was written, or a string. */
const char *vr_json_scalar(vr_json *json);
int vr_json_integer(vr_json *json, int least, int most);
bool vr_json_boolean(vr_json *json);
/* Returns how many items or members the value had. */
size_t vr_json_skip(vr_json *json);
/* Consumes the value only if it is null. */
bool vr_json_null(vr_json *json);
/* The first character of the next value. */
char vr_json_peek(vr_json *json);

/* Writes a string, or null for NULL. Bytes that are not UTF-8 become `?`. */
bool vr_json_put(FILE *stream, const char *text, vr_error *error);

#endif
