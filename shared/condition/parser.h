/* What the two halves of the parser for conditions share. Each function returns NULL or false once
 * it has reported an error. */
#ifndef VR_SHARED_CONDITION_PARSER_H
#define VR_SHARED_CONDITION_PARSER_H

#include "shared/condition/condition.h"

#include <string.h>

typedef struct parser {
    vr_condition *condition;
    const char *at; /* never at a space */
    vr_arena *arena;
    vr_error *error;
    int depth;
    mpq_t number;
} parser;

static inline int column_of(const parser *p, const char *at) {
    return (int)(at - p->condition->text) + 1;
}

static inline void *refuse(parser *p, const char *at, const char *why) {
    vr_condition_fail(p->error, p->condition->text, column_of(p, at), "%s", why);
    return NULL;
}

static inline void *checked(parser *p, void *memory) {
    if (!memory)
        vr_out_of_memory(p->error);
    return memory;
}

static inline void advance(parser *p, size_t length) {
    p->at += length;
    p->at += strspn(p->at, " ");
}

static inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline bool begins_name(char c) {
    return c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/* A hyphen belongs to a name if a letter follows it. */
static inline size_t name_length(const char *at) {
    size_t length = 0;
    while (begins_name(at[length]) ||
           (length > 0 &&
            (is_digit(at[length]) || (at[length] == '-' && begins_name(at[length + 1])))))
        length++;
    return length;
}

static inline bool take(parser *p, const char *token) {
    const size_t length = strlen(token);
    if (strncmp(p->at, token, length) != 0 || (begins_name(*token) && name_length(p->at) != length))
        return false;
    advance(p, length);
    return true;
}

static inline const char *take_name(parser *p) {
    const size_t length = name_length(p->at);
    const char *name = checked(p, vr_arena_text(p->arena, p->at, length));
    advance(p, length);
    return name;
}

static inline vr_phrase *make(parser *p, vr_phrase phrase) {
    vr_phrase *made = checked(p, vr_arena_alloc(p->arena, 1, sizeof *made));
    if (made)
        *made = phrase;
    return made;
}

/* A name with its subscripts. */
vr_phrase *vr_parse_mention(parser *p, bool summed);
/* At the end: tells named indices from values. One may be used as a number before the subscript
 * that introduces it. */
bool vr_resolve_letters(parser *p);

#endif
