#include "verify/terms/substitute.h"

#include <stdlib.h>
#include <string.h>

/* The arrays cover the terms that there were at first. A Boolean term's image is a literal. */
struct vr_substitution {
    vr_terms *terms;
    size_t count;
    bool *needed, *changed;
    uint32_t *normal, *image;
    uint32_t *seen, visit; /* by literal: the last call of `conjuncts` that met it */
    uint32_t *parts;       /* room for every literal, or any term's operands */
    vr_arena arena;
};

static int ascending(const void *first, const void *second) {
    const uint32_t a = *(const uint32_t *)first;
    const uint32_t b = *(const uint32_t *)second;
    return (a > b) - (a < b);
}

/* Lists in `parts` the literals of a conjunction that are no conjunctions themselves. */
static size_t conjuncts(vr_substitution *s, vr_term conjunction) {
    size_t done = 0;
    size_t count = 0;
    s->visit++;
    s->parts[count++] = 2 * conjunction;
    while (done < count) {
        const vr_lit lit = s->parts[done];
        const vr_node *node = &s->terms->nodes[vr_lit_term(lit)];
        if (vr_lit_negated(lit) || node->kind != VR_AND) {
            done++;
            continue;
        }
        s->parts[done] = s->parts[--count];
        for (uint32_t i = 0; i < node->count; i++) {
            if (s->seen[node->operands[i]] != s->visit)
                s->parts[count++] = node->operands[i];
            s->seen[node->operands[i]] = s->visit;
        }
    }
    return count;
}

static void mark_needed(vr_substitution *s) {
    for (vr_term term = (vr_term)s->count; term-- > 0;) {
        const vr_node *node = &s->terms->nodes[term];
        if (s->needed[term] && node->kind == VR_AND)
            for (size_t i = conjuncts(s, term); i-- > 0;)
                s->needed[vr_lit_term(s->parts[i])] = true;
        else if (s->needed[term])
            for (uint32_t i = 0; i < node->count; i++)
                s->needed[vr_operand_term(node, i)] = true;
    }
}

static vr_lit lit_in(const uint32_t *images, vr_lit lit) {
    return images[vr_lit_term(lit)] ^ (lit & 1);
}

static vr_lit rebuild_conjunction(vr_substitution *s, const uint32_t *images, vr_term term) {
    const size_t count = conjuncts(s, term);
    for (size_t i = 0; i < count; i++)
        s->parts[i] = lit_in(images, s->parts[i]);
    qsort(s->parts, count, sizeof *s->parts, ascending);
    vr_lit all = VR_TRUE;
    for (size_t i = 0; i < count; i++)
        all = vr_lit_and(s->terms, all, s->parts[i]);
    return all;
}

static uint32_t rebuild(vr_substitution *s, const uint32_t *images, vr_term term) {
    vr_terms *terms = s->terms;
    const vr_node node = vr_node_of(terms, term);
    if (node.kind == VR_AND)
        return rebuild_conjunction(s, images, term);
    uint32_t *parts = s->parts;
    for (uint32_t i = 0; i < node.count; i++)
        parts[i] = vr_operand_is_lit(&node, i) ? lit_in(images, node.operands[i])
                                               : images[node.operands[i]];
    switch (node.kind) {
    case VR_BOOL_VARIABLE:
        return 2 * term;
    case VR_IF:
        return vr_lit_ite(terms, parts[0], parts[1], parts[2]);
    case VR_NOT_POSITIVE:
        return vr_term_le(terms, parts[0], VR_ZERO);
    case VR_CASES:
        return vr_term_cases(terms, parts, node.count / 2);
    case VR_SUM:
        for (uint32_t i = 1; i < node.count; i += 2)
            parts[0] = vr_combine(terms, VR_ONE, parts[0], parts[i], parts[i + 1]);
        return parts[0];
    case VR_MAXIMUM:
        qsort(parts, node.count, sizeof *parts, ascending);
        for (uint32_t i = 1; i < node.count; i++)
            parts[0] = vr_term_max(terms, parts[0], parts[i]);
        return parts[0];
    default:
        return term;
    }
}

vr_substitution *vr_substitution_new(vr_terms *terms, const vr_lit *roots, size_t count) {
    vr_substitution *s = calloc(1, sizeof *s);
    if (!s)
        return NULL;
    s->terms = terms;
    s->count = terms->count;
    s->needed = vr_arena_alloc(&s->arena, s->count, sizeof(bool));
    s->changed = vr_arena_alloc(&s->arena, s->count, sizeof(bool));
    s->normal = vr_arena_alloc(&s->arena, s->count, sizeof(uint32_t));
    s->image = vr_arena_alloc(&s->arena, s->count, sizeof(uint32_t));
    s->seen = vr_arena_alloc(&s->arena, 2 * s->count, sizeof(uint32_t));
    s->parts = vr_arena_alloc(&s->arena, 2 * s->count + 1, sizeof(uint32_t));
    if (!s->needed || !s->changed || !s->normal || !s->image || !s->seen || !s->parts) {
        vr_substitution_free(s);
        return NULL;
    }
    for (size_t i = 0; i < count; i++)
        s->needed[vr_lit_term(roots[i])] = true;
    mark_needed(s);
    for (vr_term term = 0; term < s->count; term++)
        if (s->needed[term] || terms->nodes[term].name)
            s->normal[term] = rebuild(s, s->normal, term);
    vr_substitution_reset(s);
    return s;
}

void vr_substitution_free(vr_substitution *substitution) {
    if (substitution)
        vr_arena_free(&substitution->arena);
    free(substitution);
}

void vr_substitution_reset(vr_substitution *s) {
    memset(s->changed, 0, s->count * sizeof *s->changed);
    memcpy(s->image, s->normal, s->count * sizeof *s->image);
}

void vr_substitute(vr_substitution *s, vr_term variable, uint32_t replacement) {
    if (!s->changed[variable])
        s->image[variable] = replacement;
    s->changed[variable] = true;
}

void vr_substitution_apply(vr_substitution *s) {
    for (vr_term term = 0; term < s->count; term++) {
        const vr_node *node = &s->terms->nodes[term];
        if (node->name) {
            s->changed[term] = s->image[term] != s->normal[term];
            continue;
        }
        for (uint32_t i = 0; i < node->count; i++)
            s->changed[term] |= s->changed[vr_operand_term(node, i)];
        if (s->changed[term] && s->needed[term])
            s->image[term] = rebuild(s, s->image, term);
    }
}

vr_lit vr_normal_form(const vr_substitution *substitution, vr_lit root) {
    return lit_in(substitution->normal, root);
}

vr_lit vr_substituted(const vr_substitution *substitution, vr_lit root) {
    return lit_in(substitution->image, root);
}
