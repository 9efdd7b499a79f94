/* The interpreter of a lowered model (virelay/lowered.h). This folder is compiled for the exact and
 * for the symbolic engine, and varying/ for the symbolic one alone.
 *
 * It follows one path at a time. At a branch that varies it takes each arm in turn, undoing the
 * writes of one before the next, and where paths meet it merges what they wrote. A path that jumps
 * waits at its target until the others arrive. So on any one path a loop's counter stays constant.
 */
#ifndef VR_INTERPRET_MACHINE_H
#define VR_INTERPRET_MACHINE_H

#include "interpret/datum.h"

/* The home of one scalar. */
typedef struct vr_cell {
    vr_datum value;
    uint32_t row;   /* in the merge that is under way, if that row names this cell */
    uint8_t scalar; /* its kind and size, which every access must match */
    uint8_t uses;   /* vr_cell_use bits */
} vr_cell;

/* A cell's rank is its variable's place on the call stack, which says whether it outlives a
 * statement. This is the rank of one that outlives them all. */
enum { VR_LASTING = -1 };

typedef struct vr_machine {
    const vr_program *program;
    const vr_op *at; /* whose line a fault names */
    bool dead;       /* the path has jumped or failed, so nothing runs until paths meet */

    vr_cell *slots; /* of the function that is running */
    int base, top;  /* the rank of the first, and of the next function's first */
    struct vr_join *joins;
    int depth; /* conditions on the path */
    const char *stack_start;

    const char *reader;    /* the function of the model that is running, if it may change nothing */
    int watching;          /* operations under way whose operands are unsequenced */
    vr_num *reals;         /* literals by text, once read */
    struct vr_case *moved; /* what memmove has read */
    int moved_capacity;
    struct vr_memory *memory;
    struct vr_accesses *accesses;
    const struct vr_activation *calls;
    /* Symbolic only. */
    struct vr_paths *paths;
    struct vr_comparison *comparisons;
    int *reachable_passes; /* by loop or function: how many the solver has shown possible */
} vr_machine;

static inline const vr_type *vr_type_at(const vr_machine *m, int64_t type) {
    return &m->program->types[type];
}

static inline const char *vr_here(const vr_machine *m) {
    return m->at ? m->program->texts[m->at->place] : NULL;
}

/* The machine of the run in progress. */
vr_machine *vr_machine_for(const vr_program *program) VR_LINK(machine_for);

/* Text that lasts as long as the run. */
const char *vr_message(const char *format, ...) VR_LINK(message)
    __attribute__((format(printf, 1, 2)));
/* A requirement of C's, at the present line. A path on which it always fails is dead. */
void vr_demand(vr_machine *m, vr_bool holds, const char *message) VR_LINK(demand);
/* Fails it on this path, and returns a value that nothing will use. */
vr_datum vr_violate(vr_machine *m, const char *message) VR_LINK(violate);
/* Makes room for element `count` in an array of the run's; `array` is the pointer's address. */
void vr_reserve(void *array, int *capacity, int count, size_t size) VR_LINK(reserve);

#endif
