#include "verify/longrun/automaton.h"

#include "shared/util/arena.h"

#include <stdlib.h>
#include <string.h>

enum { SHORT_LIST = 24, MOVE_WORDS = sizeof(vr_transition) / sizeof(uint32_t) };
/* Moves looked at in refining classes. A long timer splits off only one class a round. */
static const double most_refinement = 4e8;

bool vr_automaton_add(vr_automaton *automaton, vr_transition move) {
    if (automaton->move_count >= VR_FAULTY ||
        !vr_grow(&automaton->moves, &automaton->move_capacity, automaton->move_count, sizeof move))
        return false;
    automaton->moves[automaton->move_count++] = move;
    return true;
}

bool vr_automaton_end_state(vr_automaton *automaton) {
    if (!vr_grow(&automaton->first, &automaton->first_capacity, (size_t)automaton->expanded + 1,
                 sizeof *automaton->first))
        return false;
    automaton->first[0] = 0;
    automaton->first[++automaton->expanded] = (uint32_t)automaton->move_count;
    if (automaton->states < automaton->expanded)
        automaton->states = automaton->expanded;
    return true;
}

void vr_automaton_clear(vr_automaton *automaton) {
    free(automaton->first);
    free(automaton->moves);
    *automaton = (vr_automaton){0};
}

static int order(uint32_t a, uint32_t b) {
    return (a > b) - (a < b);
}

int vr_move_order(const void *first, const void *second) {
    const vr_transition *a = first;
    const vr_transition *b = second;
    return a->input != b->input ? order(a->input, b->input)
           : a->seen != b->seen ? order(a->seen, b->seen)
                                : order(a->next, b->next);
}

static void sort_moves(vr_transition *moves, size_t count) {
    if (count > SHORT_LIST)
        qsort(moves, count, sizeof *moves, vr_move_order);
    for (size_t i = 1; i < count; i++) {
        const vr_transition move = moves[i];
        size_t at = i;
        for (; at > 0 && vr_move_order(&moves[at - 1], &move) > 0; at--)
            moves[at] = moves[at - 1];
        moves[at] = move;
    }
}

/* Writes the set of the state's moves, as they lead to classes, and returns its size. */
static size_t signature(const vr_automaton *automaton, const uint32_t *class_of, uint32_t state,
                        vr_transition *moves) {
    const size_t count = automaton->first[state + 1] - automaton->first[state];
    for (size_t i = 0; i < count; i++) {
        const vr_transition move = automaton->moves[automaton->first[state] + i];
        moves[i] = (vr_transition){move.input, move.seen,
                                   move.next == VR_FAULTY ? VR_FAULTY : class_of[move.next], 0};
    }
    sort_moves(moves, count);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (kept == 0 || vr_move_order(&moves[kept - 1], &moves[i]) != 0)
            moves[kept++] = moves[i];
    return kept;
}

static vr_transition *room_for_a_state(const vr_automaton *automaton) {
    uint32_t most = 1;
    for (uint32_t state = 0; state < automaton->states; state++)
        if (automaton->first[state + 1] - automaton->first[state] > most)
            most = automaton->first[state + 1] - automaton->first[state];
    return calloc(most, sizeof(vr_transition));
}

static uint32_t refine(const vr_automaton *automaton, const uint32_t *class_of, uint32_t *finer,
                       vr_transition *moves) {
    vr_tuples signatures = {0};
    bool ok = true;
    for (uint32_t state = 0; ok && state < automaton->states; state++) {
        const size_t count = signature(automaton, class_of, state, moves);
        finer[state] = vr_tuple_add(&signatures, (const uint32_t *)moves, count * MOVE_WORDS);
        ok = finer[state] != VR_NO_ID;
    }
    const uint32_t classes = ok ? signatures.count : 0;
    vr_tuples_clear(&signatures);
    return classes;
}

uint32_t vr_classify(const vr_automaton *automaton, uint32_t *class_of) {
    const size_t size = automaton->states * sizeof *class_of;
    vr_transition *moves = room_for_a_state(automaton);
    uint32_t *finer = malloc(size);
    uint32_t classes = moves && finer ? 1 : 0;
    memset(class_of, 0, size);
    double work = 0;
    for (uint32_t before = 0; classes > before;) {
        before = classes;
        work += (double)(automaton->move_count + automaton->states);
        classes = work > most_refinement ? 0 : refine(automaton, class_of, finer, moves);
        if (classes > 0)
            memcpy(class_of, finer, size);
    }
    free(moves);
    free(finer);
    return classes;
}

bool vr_merge_classes(const vr_automaton *automaton, const uint32_t *class_of,
                      vr_automaton *merged) {
    vr_transition *moves = room_for_a_state(automaton);
    bool ok = moves != NULL;
    for (uint32_t state = 0; ok && state < automaton->states; state++) {
        if (class_of[state] != merged->expanded)
            continue;
        const size_t count = signature(automaton, class_of, state, moves);
        for (size_t i = 0; ok && i < count; i++)
            ok = vr_automaton_add(merged, moves[i]);
        ok = ok && vr_automaton_end_state(merged);
    }
    free(moves);
    return ok;
}

uint32_t vr_key_id(vr_alphabet *alphabet, const char *name, const int index[VR_MAX_INDICES]) {
    const size_t letters = strcspn(name, "[");
    const size_t length = VR_MAX_INDICES + letters / sizeof(uint32_t) + 1;
    uint32_t words[length];
    words[length - 1] = 0;
    memcpy(words, index, VR_MAX_INDICES * sizeof *index);
    memcpy(words + VR_MAX_INDICES, name, letters);
    return vr_tuple_add(&alphabet->keys, words, length);
}

const char *vr_key_name(const vr_alphabet *alphabet, uint32_t key) {
    return (const char *)(vr_tuple_at(&alphabet->keys, key).words + VR_MAX_INDICES);
}

static int key_order(const void *first, const void *second) {
    return order(((const vr_drawn *)first)->key, ((const vr_drawn *)second)->key);
}

uint32_t vr_input_id(vr_alphabet *alphabet, vr_drawn *drawn, size_t count) {
    if (count > 1)
        qsort(drawn, count, sizeof *drawn, key_order);
    return vr_tuple_add(&alphabet->inputs, (const uint32_t *)drawn, count * VR_DRAWN_WORDS);
}

size_t vr_input_choices(const vr_alphabet *alphabet, uint32_t input, const vr_drawn **drawn) {
    const vr_tuple tuple = vr_tuple_at(&alphabet->inputs, input);
    *drawn = (const vr_drawn *)tuple.words;
    return tuple.length / VR_DRAWN_WORDS;
}

void vr_alphabet_clear(vr_alphabet *alphabet) {
    vr_tuples_clear(&alphabet->keys);
    vr_tuples_clear(&alphabet->inputs);
    vr_tuples_clear(&alphabet->scripts);
}
