/* Paths, and the joins at which they meet. In the exact engine there is only ever one path. */
#ifndef VR_INTERPRET_PATHS_H
#define VR_INTERPRET_PATHS_H

#include "interpret/machine.h"

typedef struct vr_join {
    struct vr_join *outer;
    int64_t target;            /* the number by which a JUMP names it, or -1 */
    int live;                  /* cells of this rank and above end here */
    int depth, trail, waiting; /* the machine's, when it was opened */
    struct vr_path *paths;     /* that wait here, the last first */
    bool reached;              /* by the only path that there is */
    vr_datum result;
} vr_join;

/* What follows is in varying/, and is called only once something varies. */

/* Leaves the path that came from the join, and starts the one on which the condition holds. */
void vr_take_path(vr_machine *m, vr_join *join, vr_bool holds);
void vr_suspend_path(vr_machine *m, vr_join *join, vr_datum result);
/* Has a path wait at the join that wrote nothing since it was opened. */
void vr_skip_path(vr_machine *m, vr_join *join, vr_bool holds);
/* Goes on as the union of the paths that wait. */
vr_datum vr_merge_paths(vr_machine *m, vr_join *join);
/* Notes the old value of a cell that is about to change. */
void vr_trail(vr_machine *m, vr_cell *cell, int rank);
/* Forgets the cells of a function that returns: those of that rank or more. */
void vr_trim_trail(vr_machine *m, int from, int rank);
int vr_trail_length(const vr_machine *m);
int vr_paths_waiting(const vr_machine *m);
/* After a run was abandoned. */
void vr_forget_paths(vr_machine *m);
/* True or false if the path's conditions plainly settle it, and otherwise as it was. */
vr_bool vr_given_path(const vr_machine *m, vr_bool holds);

/* What to do in one case of a value. */
typedef vr_datum vr_case_body(vr_machine *m, vr_datum constant, void *context);
/* Runs the body on a path for each case, and merges the results. */
vr_datum vr_split_path(vr_machine *m, const vr_cases *cases, int live, vr_case_body *body,
                       void *context);

/* Ends the path, as a requirement, if no run can take it. It has been through the loop or the
 * function `op` that many times, each under a further condition. */
void vr_bound_repetition(vr_machine *m, const vr_op *op, int passes);
/* False only if the solver shows that no run takes the path with the condition true. */
bool vr_is_possible(vr_machine *m, vr_bool condition);
/* False only if the solver shows that the assumptions so far leave no run at all. */
bool vr_some_run_is_left(void);

static inline void vr_open_join(vr_machine *m, vr_join *join, int64_t target, int live) {
    join->outer = m->joins;
    join->target = target;
    join->live = live;
    join->depth = m->depth;
    join->trail = VR_MAY_VARY ? vr_trail_length(m) : 0;
    join->waiting = VR_MAY_VARY ? vr_paths_waiting(m) : 0;
    join->paths = NULL;
    join->reached = false;
    m->joins = join;
}

/* The path goes to the join, and waits there. */
static inline void vr_go_to_join(vr_machine *m, vr_join *join, vr_datum result) {
    if (m->dead)
        return;
    if (VR_MAY_VARY && (join->paths || m->depth > join->depth)) {
        vr_suspend_path(m, join, result);
    } else {
        join->reached = true;
        join->result = result;
    }
    m->dead = true;
}

/* `result` is that of the path in hand, unless it is dead. */
static inline vr_datum vr_close_join(vr_machine *m, vr_join *join, vr_datum result) {
    m->joins = join->outer;
    if (VR_MAY_VARY && join->paths) {
        vr_go_to_join(m, join, result);
        return vr_merge_paths(m, join);
    }
    if (!join->reached)
        return result;
    m->dead = false;
    return join->result;
}

#endif
