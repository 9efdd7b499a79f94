#include "verify/symmetry/swap.h"

#include <stdlib.h>
#include <string.h>

/* A name may be chosen in several arms of one step. The arms are matched in their order. */
enum { STEPS_PER_ARM = 1024 };

bool vr_swapper_prepare(vr_swapper *swapper) {
    const vr_formula *formula = swapper->abstract;
    swapper->places = calloc(formula->unknown_count + 1, sizeof(vr_place));
    bool ok = swapper->places != NULL;
    for (size_t i = 0; ok && i < formula->unknown_count; i++) {
        vr_place place = formula->unknowns[i].place;
        while (vr_index_find(&swapper->index, swapper->places, sizeof place, &place) >= 0)
            place.step += STEPS_PER_ARM;
        swapper->places[i] = place;
        ok = vr_index_add(&swapper->index, swapper->places, sizeof place, i + 1);
    }
    return ok;
}

void vr_swapper_clear(vr_swapper *swapper) {
    free(swapper->places);
    free(swapper->index.slots);
}

static int suspect_named(const vr_suspects *suspects, const char *name) {
    for (int i = 0; i < suspects->count; i++)
        if (strcmp(suspects->names[i], name) == 0)
            return i;
    return VR_NONE;
}

vr_suspects vr_find_suspects(const vr_formula *abstract, vr_axis axis) {
    const vr_abstraction *shape = abstract->abstraction;
    const int jobs = shape->tasks * shape->stages;
    vr_suspects found = {0};
    for (size_t i = 0; i < abstract->unknown_count && found.count < VR_MOST_GUESSES; i++) {
        const vr_unknown *unknown = &abstract->unknowns[i];
        if (unknown->value.kind != VR_KIND_INT || unknown->numbers != VR_NUMBERS_ANYTHING ||
            suspect_named(&found, unknown->place.name) != VR_NONE ||
            vr_small_low(abstract->terms, unknown->value.whole.term) > 0)
            continue;
        const long count = vr_small_high(abstract->terms, unknown->value.whole.term) + 1;
        if (axis == VR_CPUS ? count != shape->cpus : count != shape->tasks && count != jobs)
            continue;
        found.names[found.count] = unknown->place.name;
        found.of_tasks[found.count] = count != jobs;
        if (!unknown->is_choice && (axis == VR_CPUS || count != shape->cpus))
            found.likely |= 1U << found.count;
        found.count++;
    }
    return found;
}

/* A number after the swap, where each task or CPU has `width` numbers in a row; 0 for none. */
static long swapped(long number, int first, int width) {
    if (width == 0 || number < 0)
        return number;
    return number / width == first       ? number + width
           : number / width == first + 1 ? number - width
                                         : number;
}

static bool is_word(const char *bracket, const char *word) {
    return strncmp(bracket, word, strlen(word)) == 0;
}

static int index_width(const vr_abstraction *shape, vr_axis axis, const char *bracket) {
    if (axis == VR_CPUS)
        return is_word(bracket, "[cpu]");
    return is_word(bracket, "[job]") ? shape->stages : is_word(bracket, "[task]");
}

static int value_width(const vr_formula *formula, vr_swap swap, const vr_unknown *unknown) {
    const vr_abstraction *shape = formula->abstraction;
    if (unknown->numbers == VR_NUMBERS_JOBS)
        return swap.axis == VR_TASKS ? shape->stages : 0;
    if (unknown->numbers == VR_NUMBERS_CPUS) /* vr_choose_cpu may be given another count */
        return swap.axis == VR_CPUS &&
               (!unknown->is_choice ||
                vr_small_high(formula->terms, unknown->value.whole.term) == shape->cpus - 1);
    const int suspect = suspect_named(swap.suspects, unknown->place.name);
    if (suspect == VR_NONE || !(swap.guess >> suspect & 1))
        return 0;
    return swap.axis == VR_CPUS || swap.suspects->of_tasks[suspect] ? 1 : shape->stages;
}

static bool has_index(const vr_place *place, int index) {
    for (int i = 0; i < VR_MAX_INDICES; i++)
        if (place->index[i] == index)
            return true;
    return false;
}

/* An input that exists for each pair in one order only is its own counterpart when the pair swaps.
 */
static const vr_unknown *counterpart(const vr_swapper *swapper, vr_swap swap, size_t position) {
    const vr_formula *formula = swapper->abstract;
    const vr_place *own = &swapper->places[position];
    vr_place place = *own;
    bool reordered = true;
    const char *bracket = strchr(place.name, '[');
    for (int i = 0; bracket && i < VR_MAX_INDICES; i++, bracket = strchr(bracket + 1, '[')) {
        place.index[i] = (int)swapped(place.index[i], swap.first,
                                      index_width(formula->abstraction, swap.axis, bracket));
        reordered &= has_index(own, place.index[i]);
    }
    if (memcmp(place.index, own->index, sizeof place.index) == 0)
        return &formula->unknowns[position];
    const long found = vr_index_find(&swapper->index, swapper->places, sizeof place, &place);
    return found >= 0 ? &formula->unknowns[found] : reordered ? &formula->unknowns[position] : NULL;
}

static void replace_if_variable(vr_substitution *substitution, const vr_terms *terms, vr_lit lit,
                                vr_lit replacement) {
    if (terms->nodes[vr_lit_term(lit)].kind == VR_BOOL_VARIABLE)
        vr_substitute(substitution, vr_lit_term(lit), replacement ^ (lit & 1));
}

/* Its variables say either "equals" or "is at least". */
static bool replace_integer(vr_substitution *substitution, vr_terms *terms, vr_term own,
                            vr_term other, int first, int width) {
    const long low = vr_small_low(terms, own);
    const long high = vr_small_high(terms, own);
    for (long value = low; value <= high; value++) {
        const vr_lit is = vr_small_is(terms, own, value);
        const vr_lit was = vr_small_is(terms, other, swapped(value, first, width));
        if ((is == VR_FALSE) != (was == VR_FALSE))
            return false;
        replace_if_variable(substitution, terms, is, was);
    }
    vr_lit above = VR_FALSE;
    for (long value = high; value > low; value--) {
        above = width == 0 ? vr_small_at_least(terms, other, value)
                           : vr_lit_or(terms, above,
                                       vr_small_is(terms, other, swapped(value, first, width)));
        replace_if_variable(substitution, terms, vr_small_at_least(terms, own, value), above);
    }
    return true;
}

static bool replace(const vr_formula *formula, vr_swap swap, const vr_unknown *own,
                    const vr_unknown *other, vr_substitution *substitution) {
    vr_terms *terms = formula->terms;
    if (!other || other->value.kind != own->value.kind || other->numbers != own->numbers)
        return false;
    if (own->value.kind == VR_KIND_BOOL) {
        replace_if_variable(substitution, terms, own->value.truth.term, other->value.truth.term);
        return true;
    }
    if (own->value.kind == VR_KIND_INT) {
        const int width = value_width(formula, swap, own);
        return (own == other && width == 0) ||
               replace_integer(substitution, terms, own->value.whole.term, other->value.whole.term,
                               swap.first, width);
    }
    /* Terms were folded on the strength of a variable's bounds. */
    const vr_node a = vr_node_of(terms, own->value.num.term);
    const vr_node b = vr_node_of(terms, other->value.num.term);
    vr_substitute(substitution, own->value.num.term, other->value.num.term);
    return a.low == b.low && a.high == b.high;
}

const vr_unknown *vr_apply_swap(const vr_swapper *swapper, vr_swap swap,
                                vr_substitution *substitution) {
    const vr_formula *formula = swapper->abstract;
    const bool spares_rival = swap.axis == VR_CPUS && formula->abstraction->rival_has_other_cpus;
    vr_substitution_reset(substitution);
    for (size_t i = 0; i < formula->unknown_count; i++) {
        const vr_unknown *unknown = &formula->unknowns[i];
        if (spares_rival && unknown->by_rival)
            continue;
        const vr_unknown *other = counterpart(swapper, swap, i);
        if (!replace(formula, swap, unknown, other, substitution) ||
            (spares_rival && other->by_rival))
            return unknown;
    }
    vr_substitution_apply(substitution);
    return NULL;
}
