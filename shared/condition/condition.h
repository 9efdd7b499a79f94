/* A condition from --assume, parsed. docs/assumptions.md gives the syntax and the meaning, and
 * shared/engine/conditions.c evaluates it. */
#ifndef VR_SHARED_CONDITION_CONDITION_H
#define VR_SHARED_CONDITION_CONDITION_H

#include "shared/problem/problem.h"
#include "shared/trace/record.h"

enum {
    VR_LONGEST_CONDITION = 2000, /* bytes */
    VR_DEEPEST_CONDITION = 32,
    VR_MOST_CONDITIONS = 1000,
    VR_MOST_LETTERS = 4,
    VR_MOST_SUBSCRIPTS = VR_MAX_INDICES + 1, /* the step comes first */
    VR_LAST_INDEX = 1000000000,
};

/* A name such as `t` that stands for every index in a range, throughout one condition. */
typedef struct vr_letter {
    const char *name;
    int first, last; /* 0 and VR_LAST_INDEX, unless it was given a range */
    bool is_number;  /* it is used as more than a whole subscript */
} vr_letter;

/* A letter's value, or 0 if that is VR_NONE, plus an offset. */
typedef struct vr_index {
    int letter, offset;
} vr_index;

/* A single index has the same `first` and `last`, and `*` is 0 to VR_LAST_INDEX. */
typedef struct vr_subscript {
    vr_index first, last;
    bool is_range;
} vr_subscript;

/* A place in the text that names values of the run. */
typedef struct vr_mention {
    const char *name;
    int column;
    int count;
    vr_subscript subscripts[VR_MOST_SUBSCRIPTS];
    bool summed;
    bool only_matched; /* it is compared with == or != to another of the same name */
    int letter;        /* unless it is VR_NONE, the name is that letter and no value of the run */
} vr_mention;

typedef enum vr_relation { VR_LT, VR_LE, VR_EQ, VR_NE, VR_GE, VR_GT } vr_relation;

typedef enum vr_phrase_kind {
    VR_PHRASE_NUMBER,
    VR_PHRASE_MENTION,
    VR_PHRASE_PLUS,
    VR_PHRASE_MINUS,
    VR_PHRASE_TIMES, /* `left` times the number */
    /* The rest are true or false. */
    VR_PHRASE_COMPARISON,
    VR_PHRASE_NOT,
    VR_PHRASE_AND,
    VR_PHRASE_OR,
} vr_phrase_kind;

typedef struct vr_phrase {
    vr_phrase_kind kind;
    const struct vr_phrase *left, *right;
    const struct vr_phrase
        *next; /* in a chain, the comparison whose `left` is this one's `right` */
    vr_relation relation;
    mpq_srcptr number;
    double nearest;
    int mention, mention_end; /* a comparison's, with its chain, are from one up to the other */
} vr_phrase;

struct vr_condition {
    const char *text;
    const vr_phrase *root;
    vr_mention *mentions;
    int mention_count;
    vr_letter letters[VR_MOST_LETTERS];
    int letter_count;
};

/* The text as a condition keeps it: on one line, without comments, and with ASCII for the signs
 * and spaces of word processors. False if it is too long. */
bool vr_condition_plain(char plain[VR_LONGEST_CONDITION + 1], const char *text);
/* The result lives in the arena. NULL if the text is no condition; the message gives the column. */
const vr_condition *vr_condition_parse(const char *text, vr_arena *arena, vr_error *error);
/* Fails with VR_BAD_INPUT, quoting the text from that column, which counts from 1. */
bool vr_condition_fail(vr_error *error, const char *text, int column, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* Parses a condition and adds it to the problem, unless it has one with the same text. */
bool vr_problem_assume(vr_problem *problem, const char *text, vr_error *error);
/* The position of the problem's condition with that text, or VR_NONE. */
int vr_problem_condition(const vr_problem *problem, const char *text);
/* Removes the condition at that position. */
bool vr_problem_drop_condition(vr_problem *problem, int position, vr_error *error);
/* Whether any of the problem's conditions names this value. */
bool vr_problem_mentions(const vr_problem *problem, const char *name);

/* A place's indices as a condition writes them, with the step first. Returns how many. */
int vr_subscripts_of(const vr_place *place, int indices[VR_MOST_SUBSCRIPTS]);
/* Whether conditions can see the place, and it has the mention's name and as many indices. */
bool vr_mention_names(const vr_mention *mention, const vr_place *place);
/* Whether its indices, too, are ones that the mention can stand for. */
bool vr_mention_covers(const vr_condition *condition, const vr_mention *mention,
                       const vr_place *place);

/* An array whose elements, `stride` bytes apart, each begin with a vr_place. */
typedef struct vr_places {
    const void *items;
    size_t stride, count;
} vr_places;

/* Sets each of the mention's `extents` to one more than the greatest index that the places have. */
void vr_mention_extents(const vr_mention *mention, vr_places places,
                        int extents[VR_MOST_SUBSCRIPTS]);
/* Fails, with a suggestion, if the condition has a name or an index that the places lack. */
bool vr_condition_fits(const vr_condition *condition, vr_places places, vr_error *error);
/* Whether each of the problem's does. */
bool vr_conditions_fit(const vr_problem *problem, vr_places places);

#endif
