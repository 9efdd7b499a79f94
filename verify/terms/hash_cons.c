/* The table of terms. */
#include "verify/terms/terms.h"

#include <stdlib.h>
#include <string.h>

static const char *const no_memory = "out of memory";

static uint32_t mix(uint32_t hash, uint64_t part) {
    return (uint32_t)(((hash ^ part) * 0x9E3779B97F4A7C15U) >> 32);
}

static vr_term fail(vr_terms *terms, const char *why) {
    if (!terms->failure)
        terms->failure = why;
    return VR_ZERO;
}

vr_status vr_failure_status(const vr_terms *terms) {
    return terms->failure == no_memory ? VR_SYSTEM : VR_BAD_INPUT;
}

static vr_term append(vr_terms *terms, vr_node node) {
    if (terms->count >= VR_MAX_TERMS)
        return fail(terms, "the formula has grown past 20 million terms");
    if (!vr_grow(&terms->nodes, &terms->capacity, terms->count, sizeof node))
        return fail(terms, no_memory);
    terms->nodes[terms->count] = node;
    return (vr_term)terms->count++;
}

static bool same_node(const vr_node *a, const vr_node *b) {
    if (a->hash != b->hash || a->kind != b->kind || a->count != b->count)
        return false;
    return a->kind == VR_CONSTANT
               ? mpq_equal(a->value, b->value) != 0
               : memcmp(a->operands, b->operands, a->count * sizeof *a->operands) == 0;
}

/* Slots hold a term plus one. Returns the node's slot, or the empty one where it belongs. */
static uint32_t *slot_of(const vr_terms *terms, const vr_node *node) {
    const size_t mask = terms->slot_count - 1;
    size_t at = node->hash & mask;
    while (terms->slots[at] && !same_node(&terms->nodes[terms->slots[at] - 1], node))
        at = (at + 1) & mask;
    return &terms->slots[at];
}

static bool make_room(vr_terms *terms) {
    if (2 * terms->count < terms->slot_count)
        return true;
    const size_t slot_count = terms->slot_count ? 4 * terms->slot_count : 1024;
    uint32_t *slots = calloc(slot_count, sizeof *slots);
    if (!slots)
        return false;
    free(terms->slots);
    terms->slots = slots;
    terms->slot_count = slot_count;
    /* The terms are all different, so none need be compared. */
    for (size_t term = 0; term < terms->count; term++) {
        size_t at = terms->nodes[term].hash & (slot_count - 1);
        while (slots[at])
            at = (at + 1) & (slot_count - 1);
        slots[at] = terms->nodes[term].name ? 0 : (uint32_t)term + 1;
    }
    return true;
}

static bool keep_contents(vr_terms *terms, vr_node *node) {
    if (node->kind == VR_CONSTANT) {
        node->low = node->high = (vr_term)terms->count;
        node->value = vr_arena_rational(&terms->arena, node->value);
        return node->value != NULL;
    }
    uint32_t *operands = vr_arena_alloc(&terms->arena, node->count, sizeof *operands);
    if (operands)
        node->operands = memcpy(operands, node->operands, node->count * sizeof *operands);
    return operands != NULL;
}

static vr_term find_or_add(vr_terms *terms, vr_node node, bool *added) {
    *added = false;
    if (terms->failure || !make_room(terms))
        return fail(terms, no_memory);
    uint32_t *slot = slot_of(terms, &node);
    if (*slot)
        return *slot - 1;
    const vr_term term = keep_contents(terms, &node) ? append(terms, node) : fail(terms, no_memory);
    *added = !terms->failure;
    if (*added)
        *slot = term + 1;
    return term;
}

vr_term vr_intern(vr_terms *terms, vr_term_kind kind, const uint32_t *operands, uint32_t count,
                  bool *added) {
    vr_node node = {kind, mix(0, kind), count, VR_NO_BOUND, VR_NO_BOUND, .operands = operands};
    for (uint32_t i = 0; i < count; i++)
        node.hash = mix(node.hash, operands[i]);
    return find_or_add(terms, node, added);
}

void vr_terms_lack_memory(vr_terms *terms) {
    fail(terms, no_memory);
}

vr_term vr_term_constant(vr_terms *terms, mpq_srcptr value) {
    uint32_t hash = mix((uint32_t)mpq_sgn(value), mpz_get_ui(mpq_numref(value)));
    hash = mix(hash, mpz_get_ui(mpq_denref(value)));
    bool added = false;
    return find_or_add(terms, (vr_node){VR_CONSTANT, hash, .finite = true, .value = value}, &added);
}

vr_term vr_term_whole(vr_terms *terms, long value) {
    mpq_set_si(terms->scratch, value, 1);
    return vr_term_constant(terms, terms->scratch);
}

static vr_term add_variable(vr_terms *terms, vr_term_kind kind, const char *name, vr_term low,
                            vr_term high) {
    const char *copy = vr_arena_text(&terms->arena, name, strlen(name));
    return copy ? append(terms, (vr_node){kind, .low = low, .high = high, .name = copy})
                : fail(terms, no_memory);
}

vr_lit vr_lit_variable(vr_terms *terms, const char *name) {
    return 2 * add_variable(terms, VR_BOOL_VARIABLE, name, VR_NO_BOUND, VR_NO_BOUND);
}

vr_term vr_term_variable(vr_terms *terms, const char *name, vr_term low, vr_term high) {
    /* Bounds that cross would make every formula unsatisfiable, the check of this range too. */
    if (low != VR_NO_BOUND && high != VR_NO_BOUND && !vr_bounds_ordered(terms, low, high))
        low = high = VR_NO_BOUND;
    return add_variable(terms, VR_REAL_VARIABLE, name, low, high);
}

vr_terms *vr_terms_new(bool value_sets) {
    vr_terms *terms = calloc(1, sizeof *terms);
    if (!terms)
        return NULL;
    mpq_init(terms->scratch);
    terms->value_sets = value_sets;
    vr_term_whole(terms, 0);
    vr_term_whole(terms, 1);
    vr_term_whole(terms, -1);
    if (!terms->failure)
        return terms;
    vr_terms_free(terms);
    return NULL;
}

void vr_terms_free(vr_terms *terms) {
    if (!terms)
        return;
    mpq_clear(terms->scratch);
    vr_arena_free(&terms->arena);
    free(terms->nodes);
    free(terms->slots);
    free(terms->binaries);
    free(terms);
}
