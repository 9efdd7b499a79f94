/* Starting from any state, for the step of an induction.
 *
 * `carry` is called once, and only lists cells. The step is general only if that list has
 * everything that steps change. So the verifier copies the state's memory after `start`, and
 * requires that neither `carry` nor a step makes it differ from the copy outside those cells. */
#include "shared/engine/run.h"

#include <stdio.h>
#include <string.h>

#ifdef VR_CONCRETE
enum { IS_SYMBOLIC = false };
#else
enum { IS_SYMBOLIC = true };
#endif

/* The state, or an array made by `start`. */
typedef struct piece {
    struct piece *next;
    unsigned char *memory, *copy;
    size_t size;
    int number; /* 0 for the state, then in the order made */
} piece;

typedef struct cell {
    struct cell *next;
    vr_key key;
    vr_kind kind;
    void *memory;
    size_t size;
    int low, high; /* of an integer */
    const piece *home;
    size_t offset;
} cell;

typedef struct vr_carried {
    piece *pieces;
    cell *cells, **end;
    bool listing;
} vr_carried;

void vr_carry_watch(void *memory, size_t size) {
    if (!vr_current->carried)
        vr_current->carried = vr_scratch(1, sizeof(vr_carried));
    piece *last = vr_current->carried->pieces;
    piece *watched = vr_scratch(1, sizeof *watched);
    *watched = (piece){last, memory, vr_scratch(size, 1), size, last ? last->number + 1 : 0};
    vr_current->carried->pieces = watched;
}

static const piece *home_of(const vr_key *key, const void *memory) {
    for (const piece *each = vr_current->carried->pieces; each; each = each->next)
        if ((uintptr_t)memory - (uintptr_t)each->memory < each->size)
            return each;
    vr_fault(key->where, "'%s' is neither in the state nor in an array made by `start`", key->name);
}

static cell *list_cell(const vr_key *key, vr_kind kind, void *memory, size_t size) {
    vr_carried *carried = vr_current->carried;
    if (!carried || !carried->listing)
        vr_fault(key->where, "vr_carry belongs in the function `carry`");
    if (key->input)
        vr_fault(key->where, "vr_carry takes a vr_name, not a vr_input");
    if (!vr_never(vr_not(vr_guard())))
        vr_fault(key->where, "vr_carry must not be inside a vr_when; carry the value in any case");
    const piece *home = home_of(key, memory);
    cell *listed = vr_scratch(1, sizeof *listed);
    *listed = (cell){NULL, *key, kind, memory, size, .home = home};
    listed->offset = (size_t)((unsigned char *)memory - home->memory);
    *carried->end = listed;
    carried->end = &listed->next;
    return listed;
}

void vr_num_carry(const vr_key *key, vr_num *value) {
    list_cell(key, VR_KIND_NUM, value, sizeof *value);
}

void vr_bool_carry(const vr_key *key, vr_bool *value) {
    list_cell(key, VR_KIND_BOOL, value, sizeof *value);
}

void vr_int_carry(const vr_key *key, vr_int *value, int low, int high) {
    cell *listed = list_cell(key, VR_KIND_INT, value, sizeof *value);
    listed->low = low;
    listed->high = high;
}

static void require_ranges(void) {
    for (const cell *each = vr_current->carried->cells; each; each = each->next)
        if (each->kind == VR_KIND_INT) {
            const vr_int *value = each->memory;
            vr_require_at(vr_and(vr_ge(*value, each->low), vr_le(*value, each->high)),
                          "a carried integer leaves its range", each->key.where);
        }
}

/* C keeps no field names, so a place is described by the carried cell that precedes it. */
static _Noreturn void report_change(const char *what, const piece *home, size_t offset) {
    const cell *before = NULL;
    for (const cell *each = vr_current->carried->cells; each; each = each->next)
        if (each->home == home && each->offset < offset &&
            (!before || each->offset > before->offset))
            before = each;
    char owner[48] = "the state";
    if (home->number > 0)
        snprintf(owner, sizeof owner, "array number %d of `start`", home->number);
    if (before)
        vr_fault(NULL, "%s, at byte %zu of %s, after '%s'", what, offset, owner, before->key.name);
    vr_fault(NULL, "%s, at byte %zu of %s", what, offset, owner);
}

/* Equal terms have equal bytes, so this covers every run at once. Equal rationals need not, and a
 * concrete run proves nothing anyway. */
static void require_unchanged(const char *what) {
    if (!IS_SYMBOLIC)
        return;
    for (const piece *each = vr_current->carried->pieces; each; each = each->next)
        for (size_t at = 0; at < each->size; at++)
            if (each->copy[at] != each->memory[at])
                report_change(what, each, at);
}

static void forget(const cell *listed) {
    const vr_key *key = &listed->key;
    if (listed->kind == VR_KIND_NUM)
        vr_set(*(vr_num *)listed->memory, vr_num_choose_any(key));
    else if (listed->kind == VR_KIND_INT)
        vr_set(*(vr_int *)listed->memory, vr_choose_int(key, listed->low, listed->high));
    else
        vr_set(*(vr_bool *)listed->memory, vr_choose_bool(key, 0.5));
}

void vr_carry_begin(vr_state *s) {
    vr_carried *carried = vr_current->carried;
    if (!vr_current->model->carry)
        vr_fault(NULL, "induction needs the function `carry`");
    for (const piece *each = carried->pieces; each; each = each->next)
        memcpy(each->copy, each->memory, each->size);
    carried->end = &carried->cells;
    carried->listing = true;
    vr_current->outside_induction = "carry";
    vr_current->model->carry(s);
    vr_returned();
    vr_current->outside_induction = NULL;
    carried->listing = false;
    require_unchanged("`carry` must only name values, but it changes one");
    require_ranges();
    for (const cell *each = carried->cells; each && vr_current->problem->from_any_state;
         each = each->next)
        forget(each);
}

void vr_carry_check(void) {
    require_ranges();
    if (!vr_current->problem->from_any_state)
        return;
    for (const cell *each = vr_current->carried->cells; each; each = each->next)
        memcpy(each->home->copy + each->offset, each->memory, each->size);
    require_unchanged("a step changes something that `carry` leaves out");
}
