/* One side of a finite model, as a table of its steps. Each step is run once, however many states
 * of the other side it meets. */
#ifndef VR_VERIFY_LONGRUN_AUTOMATON_H
#define VR_VERIFY_LONGRUN_AUTOMATON_H

#include "verify/longrun/tuples.h"
#include "virelay/choices.h"

/* In place of a state, a node or a gain: the model faults on the way there. */
#define VR_FAULTY (VR_NO_ID - 1)

/* One shared choice that a step made. Integers are stored as they convert to words. */
typedef struct vr_drawn {
    uint32_t key, low, high, value;
} vr_drawn;
enum { VR_DRAWN_WORDS = sizeof(vr_drawn) / sizeof(uint32_t) };

/* What the numbers in a move stand for. */
typedef struct vr_alphabet {
    vr_tuples keys;    /* a shared choice's indices, and then the letters of its name */
    vr_tuples inputs;  /* lists of vr_drawn, in order of key */
    vr_tuples scripts; /* the values of a side's own choices, in the order made */
} vr_alphabet;

typedef struct vr_transition {
    uint32_t input;
    uint32_t seen; /* numbers the values that the query reads of this side afterwards */
    uint32_t next; /* a state, or VR_FAULTY */
    uint32_t script;
} vr_transition;

/* A run starts in state 0. The moves of state s are from first[s] to before first[s + 1], and are
 * known for the first `expanded` states. A zeroed automaton is empty. */
typedef struct vr_automaton {
    uint32_t states, expanded;
    uint32_t *first;
    vr_transition *moves;
    size_t move_count, first_capacity, move_capacity;
} vr_automaton;

/* Adds a move to the state being expanded, and ends that state. False when memory runs out. */
bool vr_automaton_add(vr_automaton *automaton, vr_transition move);
bool vr_automaton_end_state(vr_automaton *automaton);
void vr_automaton_clear(vr_automaton *automaton);

/* By input, what is seen and next state. For qsort and bsearch. */
int vr_move_order(const void *first, const void *second);

/* Sets each state's class, so that two states share one just if no sequence of inputs and sights
 * tells them apart. Classes are numbered in order of their first state. Returns how many there
 * are; or 0 if memory runs out, or that takes too long to be worth it. */
uint32_t vr_classify(const vr_automaton *automaton, uint32_t *class_of);
/* Fills the empty `merged` with a state for each class. Its moves are sorted, and have no script.
 */
bool vr_merge_classes(const vr_automaton *automaton, const uint32_t *class_of,
                      vr_automaton *merged);

/* VR_NO_ID when memory runs out. */
uint32_t vr_key_id(vr_alphabet *alphabet, const char *name, const int index[VR_MAX_INDICES]);
/* The key's name, without brackets. */
const char *vr_key_name(const vr_alphabet *alphabet, uint32_t key);
/* Sorts the choices. VR_NO_ID when memory runs out. */
uint32_t vr_input_id(vr_alphabet *alphabet, vr_drawn *drawn, size_t count);
/* Returns how many choices the input has. */
size_t vr_input_choices(const vr_alphabet *alphabet, uint32_t input, const vr_drawn **drawn);
void vr_alphabet_clear(vr_alphabet *alphabet);

#endif
