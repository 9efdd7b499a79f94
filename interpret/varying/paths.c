/* Forks and merges. A trail of old values undoes one path's writes before the next path runs, and a
 * path that waits at a join keeps the values that it gave to the cells on that trail. */
#include "interpret/paths.h"

#include "interpret/varying/varying.h"
#include "verify/lift/blocks.h"
#include "verify/lift/symbolic.h"

enum { DEEPEST_LOOK = 3 };

typedef struct change {
    vr_cell *cell;
    int rank;
    vr_datum value;
} change;

typedef struct writes {
    change *at;
    int count, capacity;
} writes;

typedef struct vr_path {
    struct vr_path *earlier;
    vr_bool guard; /* since the join was opened */
    vr_datum result;
    writes wrote;
} vr_path;

typedef struct condition {
    vr_bool holds;
    int settled; /* how many literals were, before it */
} condition;

typedef struct vr_paths {
    writes trail, rows;
    vr_datum *given; /* by row: what the path that is being merged has there */
    int given_capacity;
    condition *conditions;
    int condition_capacity;
    int waiting;
    vr_path *spare;
    /* The literals that the conditions make true, as a stack and as marks by literal. */
    vr_lit *settled;
    int settled_count, settled_capacity;
    bool *is_settled;
    int mark_capacity;
} vr_paths;

static vr_paths *paths_of(vr_machine *m) {
    if (!m->paths)
        m->paths = vr_scratch(1, sizeof *m->paths);
    return m->paths;
}

static change *append(writes *list, change added) {
    vr_reserve(&list->at, &list->capacity, list->count, sizeof added);
    list->at[list->count] = added;
    return &list->at[list->count++];
}

void vr_trail(vr_machine *m, vr_cell *cell, int rank) {
    append(&m->paths->trail, (change){cell, rank, cell->value});
}

int vr_trail_length(const vr_machine *m) {
    return m->paths ? m->paths->trail.count : 0;
}

int vr_paths_waiting(const vr_machine *m) {
    return m->paths ? m->paths->waiting : 0;
}

void vr_trim_trail(vr_machine *m, int from, int rank) {
    if (vr_trail_length(m) <= from)
        return;
    writes *trail = &m->paths->trail;
    int kept = from;
    for (int i = from; i < trail->count; i++)
        if (trail->at[i].rank < rank)
            trail->at[kept++] = trail->at[i];
    trail->count = kept;
}

void vr_forget_paths(vr_machine *m) {
    if (m->depth > 0)
        m->paths = NULL;
    m->depth = 0;
}

/* What the conditions settle. */

static const uint32_t *conjuncts_of(vr_lit literal) {
    const vr_node node = vr_node_of(vr_store(), vr_lit_term(literal));
    return node.kind == VR_AND ? node.operands : NULL;
}

static bool is_marked(const vr_paths *paths, vr_lit literal) {
    return literal == VR_TRUE ||
           ((int)literal < paths->mark_capacity && paths->is_settled[literal]);
}

static void settle(vr_paths *paths, vr_lit literal) {
    if (is_marked(paths, literal))
        return;
    vr_reserve(&paths->is_settled, &paths->mark_capacity, (int)literal, sizeof(bool));
    vr_reserve(&paths->settled, &paths->settled_capacity, paths->settled_count, sizeof literal);
    paths->is_settled[literal] = true;
    paths->settled[paths->settled_count++] = literal;
    const uint32_t *parts = conjuncts_of(literal);
    for (int i = 0; parts && i < 2; i++)
        if (!vr_lit_negated(literal))
            settle(paths, parts[i]);
        else if (is_marked(paths, parts[i]))
            settle(paths, vr_lit_not(parts[1 - i]));
}

static bool follows(const vr_paths *paths, vr_lit literal, int looks) {
    if (is_marked(paths, literal))
        return true;
    const uint32_t *parts = looks > 0 ? conjuncts_of(literal) : NULL;
    if (parts && vr_lit_negated(literal))
        return follows(paths, vr_lit_not(parts[0]), looks - 1) ||
               follows(paths, vr_lit_not(parts[1]), looks - 1);
    return parts && follows(paths, parts[0], looks - 1) && follows(paths, parts[1], looks - 1);
}

vr_bool vr_given_path(const vr_machine *m, vr_bool holds) {
    if (m->depth == 0 || holds.term <= VR_TRUE)
        return holds;
    if (follows(m->paths, holds.term, DEEPEST_LOOK))
        return vr_known(true);
    return follows(m->paths, vr_lit_not(holds.term), DEEPEST_LOOK) ? vr_known(false) : holds;
}

/* Taking and leaving paths. */

static void assume(vr_machine *m, vr_bool holds) {
    vr_paths *paths = m->paths;
    m->dead = !vr_open_block(holds, vr_here(m));
    if (m->dead)
        return;
    vr_reserve(&paths->conditions, &paths->condition_capacity, m->depth, sizeof(condition));
    paths->conditions[m->depth++] = (condition){holds, paths->settled_count};
    settle(paths, holds.term);
}

static void rewind_to(vr_machine *m, const vr_join *join) {
    vr_paths *paths = paths_of(m);
    while (paths->trail.count > join->trail) {
        const change *undone = &paths->trail.at[--paths->trail.count];
        undone->cell->value = undone->value;
    }
    while (m->depth > join->depth) {
        const int settled = paths->conditions[--m->depth].settled;
        while (paths->settled_count > settled)
            paths->is_settled[paths->settled[--paths->settled_count]] = false;
        vr_close_block();
    }
}

void vr_take_path(vr_machine *m, vr_join *join, vr_bool holds) {
    rewind_to(m, join);
    assume(m, holds);
}

/* The row of the cell in a list that has each cell once, or NULL. */
static change *row_of(const writes *list, const vr_cell *cell) {
    const bool listed = cell->row < (uint32_t)list->count && list->at[cell->row].cell == cell;
    return listed ? &list->at[cell->row] : NULL;
}

static void list_once(writes *list, vr_cell *cell, int rank) {
    if (row_of(list, cell))
        return;
    cell->row = (uint32_t)list->count;
    append(list, (change){cell, rank, cell->value});
}

void vr_suspend_path(vr_machine *m, vr_join *join, vr_datum result) {
    vr_paths *paths = m->paths;
    vr_path *path = paths->spare ? paths->spare : vr_scratch(1, sizeof *path);
    paths->spare = path->earlier;
    path->earlier = join->paths;
    path->result = result;
    path->guard = vr_known(true);
    for (int i = join->depth; i < m->depth; i++)
        path->guard = vr_and(path->guard, paths->conditions[i].holds);
    path->wrote.count = 0;
    for (int i = join->trail; i < paths->trail.count; i++)
        if (paths->trail.at[i].rank < join->live)
            list_once(&path->wrote, paths->trail.at[i].cell, paths->trail.at[i].rank);
    join->paths = path;
    paths->waiting++;
}

void vr_skip_path(vr_machine *m, vr_join *join, vr_bool holds) {
    rewind_to(m, join);
    vr_suspend_path(m, join, vr_unset());
    join->paths->guard = holds;
}

/* Merging. The cells hold their values from before the fork, and the rows those of later paths. */

static void merge_path(vr_machine *m, const vr_path *path, bool is_last) {
    vr_paths *paths = m->paths;
    writes *rows = &paths->rows;
    for (int i = 0; i < path->wrote.count; i++)
        list_once(rows, path->wrote.at[i].cell, path->wrote.at[i].rank);
    vr_reserve(&paths->given, &paths->given_capacity, rows->count, sizeof(vr_datum));
    for (int i = 0; i < rows->count; i++)
        paths->given[i] = rows->at[i].cell->value;
    for (int i = 0; i < path->wrote.count; i++)
        paths->given[path->wrote.at[i].cell->row] = path->wrote.at[i].value;
    for (int i = 0; i < rows->count; i++)
        rows->at[i].value = is_last ? paths->given[i]
                                    : vr_merge(m, path->guard, paths->given[i], rows->at[i].value);
}

vr_datum vr_merge_paths(vr_machine *m, vr_join *join) {
    vr_paths *paths = m->paths;
    rewind_to(m, join);
    m->dead = false;
    paths->rows.count = 0;
    vr_datum result = join->paths->result;
    for (const vr_path *path = join->paths; path; path = path->earlier) {
        merge_path(m, path, path == join->paths);
        result = vr_merge(m, path->guard, path->result, result);
        paths->waiting--;
    }
    /* Paths that failed a requirement are proved impossible, so only those that jumped count. */
    const bool some_left = paths->waiting > join->waiting;
    vr_bool arrived = vr_known(false);
    while (join->paths) {
        vr_path *path = join->paths;
        arrived = some_left ? vr_or(arrived, path->guard) : arrived;
        join->paths = path->earlier;
        path->earlier = paths->spare;
        paths->spare = path;
    }
    if (some_left)
        assume(m, arrived);
    for (int i = 0; i < paths->rows.count && !m->dead; i++) {
        const change *row = &paths->rows.at[i];
        if (m->depth > 0)
            vr_trail(m, row->cell, row->rank);
        row->cell->value = row->value;
    }
    return result;
}

vr_datum vr_split_path(vr_machine *m, const vr_cases *cases, int live, vr_case_body *body,
                       void *context) {
    const vr_op *at = m->at;
    if (m->dead)
        return vr_unset();
    vr_join join;
    vr_open_join(m, &join, -1, live);
    for (int i = 0; i < cases->count; i++) {
        m->at = at;
        vr_take_path(m, &join, cases->at[i].when);
        if (!m->dead)
            vr_go_to_join(m, &join, body(m, cases->at[i].value, context));
    }
    m->at = at;
    m->dead = true;
    return vr_close_join(m, &join, vr_unset());
}
