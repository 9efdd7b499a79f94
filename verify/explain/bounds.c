/* The bounds that pin down a run. */
#include "verify/explain/class.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_IN_RATIOS = 12, WIDEST_TOTAL = VR_MAX_WIDTH / 2 };

vr_term vr_value_in(vr_terms *terms, const vr_valuation *run, vr_any value) {
    if (value.kind == VR_KIND_NUM)
        return vr_term_constant(terms, vr_number(run, value.num.term));
    return vr_term_whole(terms, value.kind == VR_KIND_INT ? vr_small_value(run, value.whole.term)
                                                          : vr_holds(run, value.truth.term));
}

static vr_lit as_in(const vr_valuation *run, vr_lit lit) {
    return vr_holds(run, lit) ? lit : vr_lit_not(lit);
}

/* Each literal of an integer is fixed, so this needs none of the rules that relate them. */
vr_lit vr_keeps_value(vr_terms *terms, const vr_valuation *run, vr_any value) {
    if (value.kind == VR_KIND_BOOL)
        return as_in(run, value.truth.term);
    if (value.kind == VR_KIND_NUM)
        return vr_term_eq(terms, value.num.term, vr_value_in(terms, run, value));
    const vr_term whole = value.whole.term;
    vr_lit all = VR_TRUE;
    for (long each = vr_small_low(terms, whole); each <= vr_small_high(terms, whole); each++) {
        all = vr_lit_and(terms, all, as_in(run, vr_small_is(terms, whole, each)));
        all = vr_lit_and(terms, all, as_in(run, vr_small_at_least(terms, whole, each)));
    }
    return all;
}

static vr_lit ordered(vr_terms *terms, const vr_bound *bound) {
    const vr_any value = bound->value;
    const bool at_most = bound->relation == VR_LE;
    if (value.kind == VR_KIND_NUM) {
        const vr_term limit = bound->kind == VR_ON_RATIO
                                  ? vr_term_scale(terms, bound->limit, bound->other->value.num.term)
                                  : bound->limit;
        return at_most ? vr_term_le(terms, value.num.term, limit)
                       : vr_term_le(terms, limit, value.num.term);
    }
    const vr_term whole = value.kind == VR_KIND_INT
                              ? value.whole.term
                              : vr_small_ite(terms, value.truth.term, VR_ONE, VR_ZERO);
    return at_most ? vr_small_le(terms, whole, bound->limit)
                   : vr_small_le(terms, bound->limit, whole);
}

vr_lit vr_bound_holds(vr_terms *terms, const vr_bound *bound) {
    if (bound->relation == VR_LT)
        return vr_lit_not(vr_term_le(terms, bound->limit, bound->value.num.term));
    if (bound->kind != VR_ON_LABELS)
        return vr_lit_implies(terms, bound->entry->happens.term, ordered(terms, bound));
    const vr_lit same = vr_small_eq(terms, bound->value.whole.term, bound->other->value.whole.term);
    return bound->relation == VR_EQ ? same : vr_lit_not(same);
}

bool vr_add_bound(vr_bounds *bounds, vr_bound bound) {
    if (vr_bound_holds(bounds->formula->terms, &bound) == VR_TRUE)
        return true;
    if (!vr_grow(&bounds->items, &bounds->capacity, bounds->count, sizeof bound))
        return false;
    bounds->items[bounds->count++] = bound;
    return true;
}

static bool add_both(vr_bounds *bounds, vr_bound bound) {
    vr_terms *terms = bounds->formula->terms;
    if (bound.kind != VR_ON_RATIO)
        bound.limit = vr_value_in(terms, bounds->run, bound.value);
    bound.relation = VR_LE;
    const bool ok = vr_add_bound(bounds, bound);
    bound.relation = VR_GE;
    return ok && vr_add_bound(bounds, bound);
}

static bool is_input(const vr_logged *entry) {
    return entry->place.role == VR_CHOICE && entry->place.side == VR_SIDE_WORKLOAD;
}

static bool is_label(const vr_logged *entry) {
    return is_input(entry) && strcmp(entry->place.name, "label[task]") == 0;
}

bool vr_is_series(const vr_logged *entry) {
    const char *bracket = strchr(entry->place.name, '[');
    return is_input(entry) && entry->value.kind == VR_KIND_INT && entry->happens.term == VR_TRUE &&
           bracket && strncmp(bracket, "[step]", strlen("[step]")) == 0;
}

static bool add_labels(vr_bounds *bounds, const vr_logged *entry) {
    for (const vr_logged *other = bounds->formula->log.entries; other < entry; other++) {
        if (!is_label(other))
            continue;
        const bool same = vr_small_value(bounds->run, other->value.whole.term) ==
                          vr_small_value(bounds->run, entry->value.whole.term);
        if (!vr_add_bound(bounds, (vr_bound){VR_ON_LABELS, other, entry, other->value,
                                             .relation = same ? VR_EQ : VR_NE}))
            return false;
    }
    return true;
}

/* The value that the heuristic shows as the sum of a series up to this entry, or NULL. */
static const vr_logged *shown_total(const vr_formula *formula, const vr_logged *entry) {
    const int *index = entry->place.index;
    vr_term total = VR_ZERO;
    vr_place earlier = entry->place;
    for (earlier.index[0] = 0; earlier.index[0] <= index[0]; earlier.index[0]++) {
        const vr_logged *part = vr_entry_at(formula, &earlier);
        if (!part || !vr_is_series(part) ||
            vr_small_high(formula->terms, total) - vr_small_low(formula->terms, total) >
                WIDEST_TOTAL)
            return NULL;
        total = vr_small_add(formula->terms, total, part->value.whole.term);
    }
    for (size_t i = 0; formula->log.entries && i < formula->log.count; i++) {
        const vr_logged *shown = &formula->log.entries[i];
        const vr_place *place = &shown->place;
        if (place->role == VR_SHOWN && place->side == VR_SIDE_HEURISTIC &&
            place->step == index[0] && place->index[0] == index[1] && place->index[1] == index[2] &&
            place->index[2] == VR_NONE && shown->happens.term == VR_TRUE &&
            shown->value.kind == VR_KIND_INT && shown->value.whole.term == total)
            return shown;
    }
    return NULL;
}

/* The total at an entry's step, under the name that the last one in its series has; or NULL. Other
 * values may equal an early total by chance. */
static const vr_logged *total_at(const vr_formula *formula, const vr_logged *entry) {
    const vr_logged *last = entry;
    vr_place next = entry->place;
    for (const vr_logged *later = entry; later; later = vr_entry_at(formula, &next)) {
        last = later;
        next.index[0]++;
    }
    const vr_logged *shown = shown_total(formula, last);
    if (!shown)
        return NULL;
    vr_place place = shown->place;
    place.step = entry->place.index[0];
    const vr_logged *total = vr_entry_at(formula, &place);
    return total && total->value.kind == VR_KIND_INT ? total : NULL;
}

static bool may_have_ratio(const vr_bounds *bounds, const vr_logged *entry) {
    return is_input(entry) && entry->value.kind == VR_KIND_NUM && entry->happens.term == VR_TRUE &&
           !vr_is_constant(bounds->formula->terms, entry->value.num.term) &&
           mpq_sgn(vr_number(bounds->run, entry->value.num.term)) > 0;
}

static bool add_ratio(vr_bounds *bounds, const vr_logged *entry, const vr_logged *other) {
    mpq_srcptr value = vr_number(bounds->run, entry->value.num.term);
    mpq_srcptr unit = vr_number(bounds->run, other->value.num.term);
    const bool larger = mpq_cmp(value, unit) >= 0;
    mpq_t ratio;
    mpq_init(ratio);
    mpq_div(ratio, larger ? value : unit, larger ? unit : value);
    const vr_term limit = vr_term_constant(bounds->formula->terms, ratio);
    mpq_clear(ratio);
    const vr_logged *left = larger ? entry : other;
    return add_both(
        bounds, (vr_bound){VR_ON_RATIO, left, larger ? other : entry, left->value, .limit = limit});
}

/* Among the first few different real inputs. */
static bool add_ratios(vr_bounds *bounds) {
    const vr_log *log = &bounds->formula->log;
    const vr_logged *reals[MOST_IN_RATIOS];
    int count = 0;
    for (size_t i = 0; i < log->count && count < MOST_IN_RATIOS; i++) {
        const vr_logged *entry = &log->entries[i];
        bool is_new = may_have_ratio(bounds, entry);
        for (int k = 0; k < count; k++)
            is_new &= reals[k]->value.num.term != entry->value.num.term;
        for (int k = 0; is_new && k < count; k++)
            if (!add_ratio(bounds, entry, reals[k]))
                return false;
        if (is_new)
            reals[count++] = entry;
    }
    return true;
}

/* A condition takes a shown value before a choice with the same name and indices. */
static const vr_logged *as_conditions_see(const vr_formula *formula, const vr_logged *entry) {
    vr_place place = entry->place;
    int indices[VR_MOST_SUBSCRIPTS] = {VR_NONE, VR_NONE, VR_NONE, VR_NONE};
    const int count = vr_subscripts_of(&place, indices);
    place.role = VR_SHOWN;
    vr_place unstepped = place;
    unstepped.step = VR_NONE;
    memcpy(unstepped.index, indices, sizeof unstepped.index);
    const vr_logged *shown = count <= VR_MAX_INDICES ? vr_entry_at(formula, &unstepped) : NULL;
    if (!shown)
        shown = vr_entry_at(formula, &place);
    return shown && shown->happens.term == VR_TRUE ? shown : entry;
}

static bool add_choice(vr_bounds *bounds, const vr_logged *entry, vr_bound_style style) {
    const vr_formula *formula = bounds->formula;
    const vr_side side = entry->place.side;
    if (is_label(entry))
        return add_labels(bounds, entry);
    const vr_logged *total =
        style != VR_BY_VALUES && vr_is_series(entry) ? total_at(formula, entry) : NULL;
    if (total)
        return add_both(bounds, (vr_bound){VR_ON_TOTAL, total, .value = total->value});
    const bool is_summed = style == VR_BY_SUMS && side == VR_SIDE_WORKLOAD &&
                           entry->value.kind == VR_KIND_NUM && entry->happens.term == VR_TRUE;
    if (side >= VR_SIDE_RIVAL || is_summed)
        return true;
    if (side == VR_SIDE_HEURISTIC)
        entry = as_conditions_see(formula, entry);
    const vr_bound_kind kind = side == VR_SIDE_WORKLOAD ? VR_ON_INPUT : VR_ON_CHOICE;
    return add_both(bounds, (vr_bound){kind, entry, .value = entry->value});
}

static int compare_series(const vr_bound *a, const vr_bound *b) {
    if (a->kind != b->kind || a->entry->place.side != b->entry->place.side)
        return a->kind != b->kind ? (int)a->kind - (int)b->kind
                                  : (int)a->entry->place.side - (int)b->entry->place.side;
    const int names = strcmp(a->entry->place.name, b->entry->place.name);
    if (names != 0 || a->relation != b->relation)
        return names != 0 ? names : (int)a->relation - (int)b->relation;
    int first[VR_MOST_SUBSCRIPTS] = {0};
    int second[VR_MOST_SUBSCRIPTS] = {0};
    const int counts =
        vr_subscripts_of(&a->entry->place, first) - vr_subscripts_of(&b->entry->place, second);
    for (int i = 1; i < VR_MOST_SUBSCRIPTS && counts == 0; i++)
        if (first[i] != second[i])
            return first[i] - second[i];
    return counts;
}

bool vr_same_series(const vr_bound *a, const vr_bound *b) {
    return compare_series(a, b) == 0;
}

/* A bound on a total implies others: from below on later steps, and from above on earlier ones. It
 * comes first, so that it is loosened before they are judged. */
static int compare_bounds(const void *left, const void *right) {
    const vr_bound *a = left;
    const vr_bound *b = right;
    const int series = compare_series(a, b);
    if (series != 0)
        return series;
    const int order = a->entry != b->entry   ? (a->entry < b->entry ? -1 : 1)
                      : a->other != b->other ? (a->other < b->other ? -1 : 1)
                                             : 0;
    return a->kind == VR_ON_TOTAL && a->relation == VR_LE ? -order : order;
}

bool vr_list_bounds(vr_bounds *bounds, vr_bound_style style) {
    const vr_log *log = &bounds->formula->log;
    for (size_t i = 0; i < log->count; i++) {
        const vr_logged *entry = &log->entries[i];
        if (entry->place.role == VR_CHOICE && vr_holds(bounds->run, entry->happens.term) &&
            !add_choice(bounds, entry, style))
            return false;
    }
    if (style == VR_BY_TOTALS_AND_RATIOS && !add_ratios(bounds))
        return false;
    if (bounds->count > 0)
        qsort(bounds->items, bounds->count, sizeof(vr_bound), compare_bounds);
    return true;
}
