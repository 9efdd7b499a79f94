#include "interpret/varying/learning.h"

#include "interpret/numbers.h"
#include "interpret/paths.h"
#include "interpret/varying/varying.h"

#include <stdio.h>

/* A range grows by just what is needed, which finds the end of a counter that wraps, until it has
 * NARROW values. Then it doubles, up to WIDEST. */
enum { NARROW = 40, WIDEST = 1024 };

static const vr_type INTEGER = {VR_TYPE_SIGNED, sizeof(long), 0, 0};

static void give_up(vr_carried_cells *learnt, const vr_state_cell *cell, const char *why) {
    if (!*learnt->obstacle)
        snprintf(learnt->obstacle, sizeof learnt->obstacle, "a step changes '%.60s', %s",
                 cell->text, why);
}

static bool may_pass(vr_datum number, long end, int direction) {
    vr_machine *m = vr_current->machine;
    return vr_is_possible(m, vr_comparison_of(m, direction > 0 ? VR_OP_GREATER : VR_OP_LESS,
                                              &INTEGER, number, vr_whole(end)));
}

/* How far past `end` the number can go, or more than WIDEST. */
static int overshoot(vr_datum number, long end, int direction) {
    int possible = -1;
    int beyond = 0;
    for (; beyond <= WIDEST && may_pass(number, end + direction * beyond, direction);
         beyond = 2 * beyond + 1)
        possible = beyond;
    while (beyond <= WIDEST && beyond - possible > 1) {
        const int middle = (possible + beyond) / 2;
        *(may_pass(number, end + direction * middle, direction) ? &possible : &beyond) = middle;
    }
    return beyond;
}

static void widen(vr_carried_cells *learnt, vr_carried_cell *range, const vr_state_cell *cell,
                  vr_datum number) {
    const int width = range->high - range->low + 1;
    const int spare = width < NARROW ? 0 : width;
    const int above = overshoot(number, range->high, 1);
    const int below = overshoot(number, range->low, -1);
    const long high = (long)range->high + (above > 0 ? above + spare : 0);
    const long low = (long)range->low - (below > 0 ? below + spare : 0);
    learnt->grew |= above > 0 || below > 0;
    range->high = (int)(high < cell->most ? high : cell->most);
    range->low = (int)(low > cell->least ? low : cell->least);
    if (high - low > WIDEST || range->high - range->low + 1 < width + above + below)
        give_up(learnt, cell,
                "for which no range was found; give it one with vr_carry_int in `carry`, or make "
                "it a double");
}

static vr_carried_cell *add_cell(vr_carried_cells *learnt, vr_carried_cell added,
                                 const vr_state_cell *cell, vr_datum initial) {
    vr_cell before = {.value = initial};
    vr_state_cell as_it_was = *cell;
    as_it_was.cell = &before;
    vr_datum number;
    vr_integer low = 0;
    vr_integer high = 0;
    if (!vr_cell_number(&as_it_was, &number) || !vr_is_finite(number) ||
        !vr_is_false(number.unset) ||
        (cell->kind == VR_KIND_INT && (!vr_range_of(number, &low, &high) || high - low > WIDEST ||
                                       low < cell->least || high > cell->most))) {
        give_up(learnt, cell,
                "which `start` leaves unset, infinite, too wide, or pointing outside the state");
        return NULL;
    }
    if (!vr_grow(&learnt->cells, &learnt->capacity, learnt->count, sizeof added))
        vr_abandon(VR_SYSTEM, "out of memory");
    added.low = (int)low;
    added.high = (int)high;
    learnt->grew = true;
    learnt->cells[learnt->count] = added;
    return &learnt->cells[learnt->count++];
}

void vr_learn_cell(vr_carried_cells *learnt, bool of_rival, int position, const vr_state_cell *cell,
                   vr_datum initial) {
    vr_carried_cell *known = NULL;
    for (size_t i = 0; i < learnt->count; i++)
        if (learnt->cells[i].of_rival == of_rival && learnt->cells[i].position == position)
            known = &learnt->cells[i];
    if (*learnt->obstacle || (!known && vr_same_datum(initial, cell->cell->value)))
        return;
    known = known ? known
                  : add_cell(learnt, (vr_carried_cell){of_rival, position, 0, 0}, cell, initial);
    vr_datum number;
    if (known && !vr_cell_number(cell, &number))
        give_up(learnt, cell, "which can then be unset, or point outside the state");
    else if (known && cell->kind == VR_KIND_INT)
        widen(learnt, known, cell, number);
}
