#include "verify/longrun/symmetry.h"

#include "verify/longrun/check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Exchanges `number` and the next: as the value of one key, or else at one position among the
 * indices of all keys. */
typedef struct swap {
    uint32_t key; /* with a position, one that has the index */
    int position; /* or VR_NONE */
    uint32_t number;
} swap;

typedef struct finder {
    vr_alphabet *alphabet;
    const vr_automaton *const *automata;
    vr_swaps *symmetry;
    uint32_t inputs;    /* that there were before any was renamed */
    uint32_t *input_of; /* under the swap being tried */
    bool (*keep_going)(void *);
    void *context;
    int tries;
    bool ok;
} finder;

static uint32_t exchanged(uint32_t word, swap change) {
    return word == change.number ? word + 1 : word == change.number + 1 ? word - 1 : word;
}

static uint32_t renamed_key(vr_alphabet *alphabet, uint32_t key, swap change) {
    const vr_tuple old = vr_tuple_at(&alphabet->keys, key);
    uint32_t words[old.length];
    memcpy(words, old.words, sizeof words);
    words[change.position] = exchanged(words[change.position], change);
    return vr_tuple_add(&alphabet->keys, words, old.length);
}

static uint32_t renamed_input(finder *f, uint32_t input, swap change) {
    const vr_drawn *old = NULL;
    const size_t count = vr_input_choices(f->alphabet, input, &old);
    vr_drawn drawn[count + 1];
    for (size_t i = 0; i < count; i++) {
        drawn[i] = old[i];
        if (change.position != VR_NONE)
            drawn[i].key = renamed_key(f->alphabet, old[i].key, change);
        else if (old[i].key == change.key)
            drawn[i].value = exchanged(old[i].value, change);
        f->ok &= drawn[i].key != VR_NO_ID;
    }
    const uint32_t renamed = vr_input_id(f->alphabet, drawn, count);
    f->ok &= renamed != VR_NO_ID;
    return renamed;
}

/* The automaton, followed by a copy of it whose inputs are renamed. */
static bool double_up(const vr_automaton *automaton, const uint32_t *input_of, vr_automaton *both) {
    bool ok = true;
    for (uint32_t at = 0; ok && at < 2 * automaton->states; at++) {
        const uint32_t state = at % automaton->states;
        for (uint32_t i = automaton->first[state]; ok && i < automaton->first[state + 1]; i++) {
            vr_transition move = automaton->moves[i];
            if (at != state) {
                move.input = input_of[move.input];
                move.next += move.next == VR_FAULTY ? 0 : automaton->states;
            }
            ok = vr_automaton_add(both, move);
        }
        ok = ok && vr_automaton_end_state(both);
    }
    return ok;
}

/* No two of a merged automaton's states are alike, so state s has the class s, and the class of its
 * copy is its image. NULL unless every state has one. */
static const uint32_t *find_images(finder *f, const vr_automaton *automaton) {
    vr_automaton both = {0};
    uint32_t *class_of =
        vr_arena_alloc(&f->symmetry->arena, 2 * (size_t)automaton->states, sizeof *class_of);
    f->ok = f->ok && class_of && double_up(automaton, f->input_of, &both);
    const bool alike = f->ok && vr_classify(&both, class_of) == automaton->states;
    vr_automaton_clear(&both);
    const uint32_t *images = alike ? class_of + automaton->states : NULL;
    for (uint32_t state = 0; images && state < automaton->states; state++)
        if (images[images[state]] != state)
            return NULL;
    return images && vr_automaton_follows(automaton, automaton, images, f->input_of) ? images
                                                                                     : NULL;
}

static void note_name(vr_swaps *symmetry, const char *name) {
    char quoted[sizeof symmetry->names];
    snprintf(quoted, sizeof quoted, "`%.60s`", name);
    const size_t used = strlen(symmetry->names);
    if (!strstr(symmetry->names, quoted) && used + strlen(quoted) + 2 < sizeof symmetry->names)
        snprintf(symmetry->names + used, sizeof symmetry->names - used, "%s%.62s", used ? ", " : "",
                 quoted);
}

static void try_swap(finder *f, swap change) {
    vr_swaps *symmetry = f->symmetry;
    if (!f->ok || f->tries++ >= VR_MOST_SWAPS || !f->keep_going(f->context))
        return;
    for (uint32_t input = 0; input < f->inputs; input++)
        f->input_of[input] = renamed_input(f, input, change);
    const uint32_t **image = symmetry->image[symmetry->swaps];
    image[1] = find_images(f, f->automata[1]);
    image[0] = image[1] ? find_images(f, f->automata[0]) : NULL;
    if (!image[0])
        return;
    symmetry->swaps++;
    note_name(symmetry, vr_key_name(f->alphabet, change.key));
}

/* Tries each choice that the first step makes. Its first index is the step's. */
static void try_swaps(finder *f) {
    const vr_automaton *automaton = f->automata[0];
    vr_tuples tried = {0};
    for (uint32_t move = 0; f->ok && move < automaton->first[1]; move++) {
        const vr_drawn *drawn = NULL;
        for (size_t i = 0; i < vr_input_choices(f->alphabet, automaton->moves[move].input, &drawn);
             i++) {
            const vr_drawn choice = drawn[i];
            for (int position = 0; position < VR_MAX_INDICES; position++) {
                const uint32_t index = vr_tuple_at(&f->alphabet->keys, choice.key).words[position];
                const swap change = position == 0 ? (swap){choice.key, VR_NONE, choice.value - 1}
                                                  : (swap){choice.key, position, index - 1};
                const uint32_t words[] = {position ? VR_NO_ID : choice.key, (uint32_t)position,
                                          change.number};
                const uint32_t before = tried.count;
                if ((position == 0 ? choice.value != choice.low : (int)index > 0) &&
                    vr_tuple_add(&tried, words, 3) == before)
                    try_swap(f, change);
            }
        }
    }
    vr_tuples_clear(&tried);
}

/* Breadth first from the first state of each orbit. A swap undoes itself. */
static bool find_ways(vr_swaps *symmetry, uint32_t states) {
    symmetry->toward = vr_arena_alloc(&symmetry->arena, states, sizeof *symmetry->toward);
    uint32_t *queue = vr_arena_alloc(&symmetry->arena, states, sizeof *queue);
    if (!symmetry->toward || !queue)
        return false;
    for (uint32_t root = 0; root < states; root++) {
        queue[0] = root;
        for (uint32_t taken = 0, queued = !symmetry->toward[root]; taken < queued; taken++)
            for (int each = 0; each < symmetry->swaps; each++) {
                const uint32_t image = symmetry->image[each][0][queue[taken]];
                if (image == root || symmetry->toward[image])
                    continue;
                symmetry->toward[image] = (uint8_t)(each + 1);
                queue[queued++] = image;
            }
    }
    return true;
}

bool vr_find_swaps(vr_alphabet *alphabet, const vr_automaton *const automata[VR_SIDES],
                   bool (*keep_going)(void *), void *context, vr_swaps *symmetry) {
    finder f = {
        alphabet,          automata, symmetry, alphabet->inputs.count, .keep_going = keep_going,
        .context = context};
    f.input_of = vr_arena_alloc(&symmetry->arena, f.inputs, sizeof *f.input_of);
    f.ok = f.input_of != NULL;
    try_swaps(&f);
    return f.ok && find_ways(symmetry, automata[0]->states);
}

void vr_swaps_clear(vr_swaps *symmetry) {
    vr_arena_free(&symmetry->arena);
    *symmetry = (vr_swaps){0};
}
