#include "interpret/order.h"

typedef struct touch {
    const vr_cell *cell;
    int rank;
    bool writes;
    vr_bool when;
} touch;

typedef struct vr_accesses {
    touch *at;
    int count, capacity;
} vr_accesses;

void vr_note_access(vr_machine *m, const vr_cell *cell, int rank, bool writes, vr_bool when) {
    if (!m->accesses)
        m->accesses = vr_scratch(1, sizeof *m->accesses);
    vr_accesses *list = m->accesses;
    vr_reserve(&list->at, &list->capacity, list->count, sizeof(touch));
    list->at[list->count++] = (touch){cell, rank, writes, vr_and(vr_guard(), when)};
}

int vr_access_count(const vr_machine *m) {
    return m->accesses ? m->accesses->count : 0;
}

void vr_forget_accesses(vr_machine *m) {
    if (m->accesses)
        m->accesses->count = 0;
}

/* The runs in which a write from one stretch of the list meets an access from another. */
static vr_bool clashes(const touch *list, int from, int to, int other_from, int other_to) {
    vr_bool clash = vr_known(false);
    for (int i = from; i < to; i++)
        for (int j = other_from; list[i].writes && j < other_to; j++)
            if (list[i].cell == list[j].cell)
                clash = vr_or(clash, vr_and(list[i].when, list[j].when));
    return clash;
}

void vr_require_independence(vr_machine *m, int first, int own) {
    if (vr_access_count(m) == own)
        return;
    vr_accesses *list = m->accesses;
    int kept = own;
    for (int i = own; i < list->count; i++) /* the locals of calls that have returned are gone */
        if (list->at[i].rank < m->top)
            list->at[kept++] = list->at[i];
    list->count = kept;
    const vr_bool clash =
        vr_or(clashes(list->at, own, kept, first, own), clashes(list->at, first, own, own, kept));
    vr_demand(m, vr_not(clash),
              "one part of this expression changes what another uses, and C leaves their order "
              "to the compiler; split it into statements");
}
