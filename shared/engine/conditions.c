/* Evaluates the problem's conditions over the log.
 *
 * The symbolic log has an entry for whatever any run makes, and a concrete one only for what this
 * run made. They agree because an absent entry acts just like one that does not happen: it adds
 * nothing to a sum, and satisfies a comparison, negated or not. */
#include "shared/condition/condition.h"
#include "shared/engine/run.h"
#include "shared/util/rational.h"

#include <stdlib.h>

enum { MOST_LOOKUPS = 20000000, LARGEST_WHOLE = 1000000 };

typedef struct found {
    vr_any value;
    vr_bool happens;
} found;

typedef struct evaluation {
    const vr_condition *condition;
    /* The run has only started, so the result must follow from the one at its end. */
    bool early;
    int (*extents)[VR_MOST_SUBSCRIPTS]; /* by mention */
    vr_any *values;                     /* by mention */
    int letters[VR_MOST_LETTERS];
    vr_bool in_use[VR_MOST_LETTERS]; /* some value with that index happens */
    long lookups;
} evaluation;

/* Where a name is looked for, in order. */
static const struct {
    vr_role role;
    vr_side side;
    bool per_step;
} sources[] = {
    {VR_CHOICE, VR_SIDE_WORKLOAD, false},  {VR_SHOWN, VR_SIDE_WORKLOAD, false},
    {VR_SHOWN, VR_SIDE_HEURISTIC, false},  {VR_SHOWN, VR_SIDE_HEURISTIC, true},
    {VR_CHOICE, VR_SIDE_HEURISTIC, true},  {VR_CHOICE, VR_SIDE_HEURISTIC, false},
    {VR_METRIC, VR_SIDE_HEURISTIC, false},
};

/* A step that was cut short is no part of the run. */
static vr_places logged_places(void) {
    const vr_run *run = vr_current;
    return (vr_places){run->log.entries, sizeof(vr_logged), run->log.count - run->unfinished};
}

static vr_any whole(long value) {
    return vr_any_int(vr_int_of(value));
}

static bool always(vr_bool condition) {
    return vr_never(vr_not(condition));
}

static void count_lookup(evaluation *e) {
    vr_check_stop();
    if (++e->lookups > MOST_LOOKUPS)
        vr_abandon(VR_BAD_INPUT, "the condition '%.200s' stands for too many comparisons",
                   e->condition->text);
}

static const vr_logged *entry_in(size_t source, const vr_mention *mention, const int *indices) {
    const int skipped = sources[source].per_step;
    if (mention->count < skipped || mention->count - skipped > VR_MAX_INDICES)
        return NULL;
    vr_place place = vr_place_at(sources[source].role, sources[source].side,
                                 skipped ? indices[0] : VR_NONE, mention->name, VR_NONE);
    for (int i = skipped; i < mention->count; i++)
        place.index[i - skipped] = indices[i];
    const vr_logged *entry = vr_log_find(&place);
    return entry && (size_t)(entry - vr_current->log.entries) < logged_places().count ? entry
                                                                                      : NULL;
}

static found look_up(evaluation *e, const vr_mention *mention, const int *indices) {
    found result = {whole(0), vr_bool_of(false)};
    count_lookup(e);
    const size_t count = e->early ? 1 : sizeof sources / sizeof *sources;
    for (size_t source = 0; source < count && !always(result.happens); source++) {
        const vr_logged *entry = entry_in(source, mention, indices);
        if (!entry || (e->early && !always(entry->happens)))
            continue;
        const vr_any value = entry->value.kind == VR_KIND_BOOL
                                 ? vr_any_int(vr_count(entry->value.truth))
                                 : entry->value;
        result.value =
            vr_never(result.happens) ? value : vr_any_ite(result.happens, result.value, value);
        result.happens = vr_or(result.happens, entry->happens);
    }
    for (int i = 0; i < mention->count; i++) {
        const int letter = mention->subscripts[i].first.letter;
        if (letter != VR_NONE && !mention->subscripts[i].is_range)
            e->in_use[letter] = vr_or(e->in_use[letter], result.happens);
    }
    return result;
}

/* Goes through the indices that a mention stands for, as far as the log has any. */
typedef struct cursor {
    int count;
    int at[VR_MOST_SUBSCRIPTS], first[VR_MOST_SUBSCRIPTS], last[VR_MOST_SUBSCRIPTS];
    bool more;
    bool clipped; /* the mention reaches beyond what is in the log */
} cursor;

static int index_value(const evaluation *e, vr_index index) {
    return index.offset + (index.letter == VR_NONE ? 0 : e->letters[index.letter]);
}

static cursor first_indices(const evaluation *e, int position) {
    const vr_mention *mention = &e->condition->mentions[position];
    cursor c = {mention->count, .more = true};
    for (int i = 0; i < c.count; i++) {
        const int first = index_value(e, mention->subscripts[i].first);
        const int last = index_value(e, mention->subscripts[i].last);
        const int extent = e->extents[position][i];
        c.at[i] = c.first[i] = first < 0 ? 0 : first;
        c.last[i] = last < extent ? last : extent - 1;
        c.clipped |= last >= extent;
        c.more &= c.first[i] <= c.last[i];
    }
    return c;
}

static void next_indices(cursor *c) {
    int i = c->count - 1;
    for (; i >= 0 && c->at[i] == c->last[i]; i--)
        c->at[i] = c->first[i];
    c->more = i >= 0;
    if (c->more)
        c->at[i]++;
}

/* Integers stay integers, which proofs handle without arithmetic. */
static vr_any combine(vr_any a, vr_any b, bool subtract) {
    if (a.kind == VR_KIND_INT && b.kind == VR_KIND_INT)
        return vr_any_int(subtract ? vr_sub(a.whole, b.whole) : vr_add(a.whole, b.whole));
    const vr_num x = vr_any_as_num(a);
    const vr_num y = vr_any_as_num(b);
    return vr_any_num(subtract ? vr_sub(x, y) : vr_add(x, y));
}

/* False if it is too early to know. */
static bool add_up(evaluation *e, int position) {
    cursor c = first_indices(e, position);
    if (e->early && c.clipped)
        return false;
    vr_any total = whole(0);
    for (; c.more; next_indices(&c)) {
        const found term = look_up(e, &e->condition->mentions[position], c.at);
        if (e->early && vr_never(term.happens))
            return false;
        total = combine(total, vr_any_ite(term.happens, term.value, whole(0)), false);
    }
    e->values[position] = total;
    return true;
}

static vr_any value_of(const evaluation *e, const vr_phrase *phrase) {
    int small = 0;
    switch (phrase->kind) {
    case VR_PHRASE_MENTION:
        return e->values[phrase->mention];
    case VR_PHRASE_PLUS:
    case VR_PHRASE_MINUS:
        return combine(value_of(e, phrase->left), value_of(e, phrase->right),
                       phrase->kind == VR_PHRASE_MINUS);
    case VR_PHRASE_TIMES:
        return vr_any_num(vr_mul(vr_num_constant(phrase->number, phrase->nearest),
                                 vr_any_as_num(value_of(e, phrase->left))));
    default:
        if (vr_rational_int(phrase->number, &small) && labs(small) <= LARGEST_WHOLE)
            return whole(small);
        return vr_any_num(vr_num_constant(phrase->number, phrase->nearest));
    }
}

static vr_bool at_most(vr_any a, vr_any b) {
    if (a.kind == VR_KIND_INT && b.kind == VR_KIND_INT)
        return vr_le(a.whole, b.whole);
    return vr_le(vr_any_as_num(a), vr_any_as_num(b));
}

static vr_bool related(vr_any a, vr_relation relation, vr_any b) {
    if (relation == VR_EQ || relation == VR_NE)
        return vr_iff(vr_and(at_most(a, b), at_most(b, a)), relation == VR_EQ);
    const vr_bool weakly = relation == VR_LE || relation == VR_GT ? at_most(a, b) : at_most(b, a);
    return vr_iff(weakly, relation == VR_LE || relation == VR_GE);
}

/* Whether a chain is as `wanted` for every index of its mentions from `position` on. */
static vr_bool compare_all(evaluation *e, const vr_phrase *chain, int position, bool wanted) {
    vr_bool all = vr_bool_of(true);
    if (position == chain->mention_end) {
        for (const vr_phrase *link = chain; link; link = link->next)
            all = vr_and(
                all, related(value_of(e, link->left), link->relation, value_of(e, link->right)));
        return vr_iff(all, wanted);
    }
    const vr_mention *mention = &e->condition->mentions[position];
    if (mention->letter != VR_NONE || mention->summed)
        return compare_all(e, chain, position + 1, wanted);
    for (cursor c = first_indices(e, position); c.more; next_indices(&c)) {
        const found each = look_up(e, mention, c.at);
        e->values[position] = each.value;
        if (!vr_never(each.happens))
            all =
                vr_and(all, vr_implies(each.happens, compare_all(e, chain, position + 1, wanted)));
    }
    return all;
}

/* Every mention is looked up, even after an absent one, so that all engines find the same letters
 * in use. */
static vr_bool compare(evaluation *e, const vr_phrase *chain, bool wanted) {
    bool known = true;
    for (int position = chain->mention; position < chain->mention_end; position++) {
        const vr_mention *mention = &e->condition->mentions[position];
        if (mention->letter != VR_NONE)
            e->values[position] = whole(e->letters[mention->letter]);
        else if (mention->summed)
            known &= add_up(e, position);
        else if (position > chain->mention && e->condition->letter_count > 0)
            for (cursor c = first_indices(e, position); c.more; next_indices(&c))
                look_up(e, mention, c.at);
    }
    return known ? compare_all(e, chain, chain->mention, wanted) : vr_bool_of(true);
}

static vr_bool is_as_wanted(evaluation *e, const vr_phrase *phrase, bool wanted) {
    if (phrase->kind == VR_PHRASE_COMPARISON)
        return compare(e, phrase, wanted);
    if (phrase->kind == VR_PHRASE_NOT)
        return is_as_wanted(e, phrase->left, !wanted);
    const vr_bool left = is_as_wanted(e, phrase->left, wanted);
    const vr_bool right = is_as_wanted(e, phrase->right, wanted);
    return (phrase->kind == VR_PHRASE_AND) == wanted ? vr_and(left, right) : vr_or(left, right);
}

/* Beyond it, the letter is the index of nothing in the log. */
static int last_useful(const evaluation *e, int letter) {
    const vr_condition *condition = e->condition;
    int last = VR_NONE;
    for (int position = 0; position < condition->mention_count; position++)
        for (int i = 0; i < condition->mentions[position].count; i++) {
            const vr_subscript *subscript = &condition->mentions[position].subscripts[i];
            const int reach = e->extents[position][i] - 1 - subscript->first.offset;
            if (!subscript->is_range && subscript->first.letter == letter && reach > last)
                last = reach;
        }
    return last < condition->letters[letter].last ? last : condition->letters[letter].last;
}

static void keep_for_each(evaluation *e, int letter) {
    const vr_condition *condition = e->condition;
    if (letter < condition->letter_count) {
        const int last = last_useful(e, letter);
        for (int value = condition->letters[letter].first; value <= last; value++) {
            count_lookup(e);
            e->letters[letter] = value;
            keep_for_each(e, letter + 1);
        }
        return;
    }
    for (int i = 0; i < condition->letter_count; i++)
        e->in_use[i] = vr_bool_of(false);
    vr_bool holds = is_as_wanted(e, condition->root, true);
    for (int i = 0; i < condition->letter_count; i++)
        holds = vr_implies(e->in_use[i], holds);
    vr_keep_only(holds, condition->text);
}

static void keep_to(const vr_condition *condition, bool early) {
    const size_t count = (size_t)condition->mention_count;
    evaluation e = {condition, early, vr_scratch(count, sizeof *e.extents),
                    .values = vr_scratch(count, sizeof *e.values)};
    for (size_t i = 0; i < count; i++)
        vr_mention_extents(&condition->mentions[i], logged_places(), e.extents[i]);
    keep_for_each(&e, 0);
}

static void check_names(const vr_condition *condition) {
    vr_error error;
    if (!vr_condition_fits(condition, logged_places(), &error))
        vr_abandon(error.status, "%s", error.message);
}

bool vr_conditions_can_be_judged(void) {
    return vr_conditions_fit(vr_current->problem, logged_places());
}

void vr_apply_conditions(bool early) {
    const vr_run *run = vr_current;
    if (run->name_checked && !early)
        check_names(run->name_checked);
    for (int i = 0; i < run->problem->condition_count && !run->name_checked; i++) {
#ifndef VR_CONCRETE
        if (!early && !run->problem->probe) /* the whole run has been checked, and this is part */
            check_names(run->problem->conditions[i]);
#endif
        keep_to(run->problem->conditions[i], early);
    }
}

const vr_logged *vr_first_named(const vr_mention *mention) {
    const vr_log *log = &vr_current->log;
    for (size_t i = 0; i < log->count; i++)
        if (vr_mention_names(mention, &log->entries[i].place))
            return &log->entries[i];
    return NULL;
}
