/* Starting from any state, for the step of an induction.
 *
 * The step is general only if the model names everything that steps change. So the state's memory
 * is copied once the carried cells have been made free, and after each step nothing else may
 * differ from that copy. */
#include "shared/engine/run.h"

#include <string.h>

typedef struct piece {
    struct piece *next;
    unsigned char *memory, *copy;
    size_t size;
} piece;

typedef struct vr_carried {
    piece *pieces;
    bool forgetting;
} vr_carried;

void vr_carry_watch(void *memory, size_t size) {
    if (!vr_current->carried)
        vr_current->carried = vr_scratch(1, sizeof(vr_carried));
    piece *watched = vr_scratch(1, sizeof *watched);
    *watched = (piece){vr_current->carried->pieces, memory, vr_scratch(size, 1), size};
    vr_current->carried->pieces = watched;
}

static vr_carried *carrying(const vr_key *key) {
    if (!vr_current->carried)
        vr_fault(key->where, "vr_carry belongs in the function `carry`");
    return vr_current->carried;
}

/* Lets this cell differ from the copy. */
static void excuse(const vr_key *key, const void *cell, size_t size) {
    const uintptr_t address = (uintptr_t)cell;
    for (const piece *each = carrying(key)->pieces; each; each = each->next) {
        const uintptr_t offset = address - (uintptr_t)each->memory;
        if (offset < each->size) {
            memcpy(each->copy + offset, cell, size);
            return;
        }
    }
    vr_fault(key->where, "'%s' is neither in the state nor in an array made by `start`", key->name);
}

void vr_num_carry(const vr_key *key, vr_num *cell) {
    if (carrying(key)->forgetting)
        vr_set(*cell, vr_num_choose_any(key));
    excuse(key, cell, sizeof *cell);
}

void vr_bool_carry(const vr_key *key, vr_bool *cell) {
    if (carrying(key)->forgetting)
        vr_set(*cell, vr_choose_bool(key, 0.5));
    excuse(key, cell, sizeof *cell);
}

void vr_int_carry(const vr_key *key, vr_int *cell, int low, int high) {
    vr_require_at(vr_and(vr_ge(*cell, low), vr_le(*cell, high)),
                  "a carried integer leaves its range", key->where);
    if (carrying(key)->forgetting)
        vr_set(*cell, vr_choose_int(key, low, high));
    excuse(key, cell, sizeof *cell);
}

void vr_carry_forget(vr_state *s) {
    vr_carried *carried = vr_current->carried;
    if (!vr_current->model->carry)
        vr_fault(NULL, "starting from any state needs the function `carry`");
    carried->forgetting = true;
    vr_current->model->carry(s);
    vr_returned();
    carried->forgetting = false;
    for (const piece *each = carried->pieces; each; each = each->next)
        memcpy(each->copy, each->memory, each->size);
}

void vr_carry_check(vr_state *s) {
    vr_current->model->carry(s);
    vr_returned();
    for (const piece *each = vr_current->carried->pieces; each; each = each->next)
        for (size_t at = 0; at < each->size; at++)
            if (each->copy[at] != each->memory[at])
                vr_fault(NULL,
                         "a step changes something that `carry` leaves out, at byte %zu of %s", at,
                         each->next ? "an array" : "the state");
}
