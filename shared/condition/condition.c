/* A problem's conditions, and the values that they name. */
#include "shared/condition/condition.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { QUOTED_BEFORE = 60, QUOTED = 100 };

bool vr_condition_fail(vr_error *error, const char *text, int column, const char *format, ...) {
    char why[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(why, sizeof why, format, arguments);
    va_end(arguments);
    const int skipped = column > QUOTED_BEFORE ? column - QUOTED_BEFORE : 0;
    char quoted[QUOTED + 1];
    snprintf(quoted, sizeof quoted, "%s", text + skipped);
    for (char *next = quoted; *next; next++)
        if (*next < ' ' || *next > '~')
            *next = '?';
    return vr_fail(error, VR_BAD_INPUT, "--assume, column %d: %s\n    %s\n    %*s", column, why,
                   quoted, column - skipped, "^");
}

/* A copy of a problem shares its array, so each change makes a new one. */
static bool change_conditions(vr_problem *problem, int dropped, const vr_condition *added,
                              vr_error *error) {
    const vr_condition **conditions = vr_arena_alloc(
        &problem->arena, (size_t)problem->condition_count + 1, sizeof(const vr_condition *));
    if (!conditions)
        return vr_out_of_memory(error);
    int count = 0;
    for (int i = 0; i < problem->condition_count; i++)
        if (i != dropped)
            conditions[count++] = problem->conditions[i];
    if (added)
        conditions[count++] = added;
    problem->conditions = conditions;
    problem->condition_count = count;
    return true;
}

int vr_problem_condition(const vr_problem *problem, const char *text) {
    char plain[VR_LONGEST_CONDITION + 1];
    if (!vr_condition_plain(plain, text))
        return VR_NONE;
    for (int i = 0; i < problem->condition_count; i++)
        if (strcmp(problem->conditions[i]->text, plain) == 0)
            return i;
    return VR_NONE;
}

bool vr_problem_assume(vr_problem *problem, const char *text, vr_error *error) {
    if (problem->condition_count == VR_MOST_CONDITIONS)
        return vr_fail(error, VR_BAD_INPUT, "there can be at most %d conditions",
                       VR_MOST_CONDITIONS);
    if (vr_problem_condition(problem, text) != VR_NONE)
        return true;
    const vr_condition *condition = vr_condition_parse(text, &problem->arena, error);
    return condition && change_conditions(problem, VR_NONE, condition, error);
}

bool vr_problem_drop_condition(vr_problem *problem, int position, vr_error *error) {
    return change_conditions(problem, position, NULL, error);
}

bool vr_problem_mentions(const vr_problem *problem, const char *name) {
    for (int i = 0; i < problem->condition_count; i++)
        for (int k = 0; k < problem->conditions[i]->mention_count; k++)
            if (strcmp(problem->conditions[i]->mentions[k].name, name) == 0)
                return true;
    return false;
}

int vr_subscripts_of(const vr_place *place, int indices[VR_MOST_SUBSCRIPTS]) {
    int count = 0;
    if (place->step != VR_NONE)
        indices[count++] = place->step;
    for (int i = 0; i < VR_MAX_INDICES && place->index[i] != VR_NONE; i++)
        indices[count++] = place->index[i];
    return count;
}

static bool is_visible(const vr_place *place) {
    return place->side == VR_SIDE_WORKLOAD || place->side == VR_SIDE_HEURISTIC;
}

static bool has_name(const vr_place *place, const char *name) {
    const char *own = place->name;
    while (*name && *own == *name) {
        own++;
        name++;
    }
    return !*name && (!*own || *own == '[');
}

bool vr_mention_names(const vr_mention *mention, const vr_place *place) {
    int indices[VR_MOST_SUBSCRIPTS];
    return is_visible(place) && has_name(place, mention->name) &&
           vr_subscripts_of(place, indices) == mention->count;
}

/* The least or the greatest value that an index takes. */
static long extreme(const vr_condition *condition, vr_index index, bool greatest) {
    if (index.letter == VR_NONE)
        return index.offset;
    const vr_letter *letter = &condition->letters[index.letter];
    return (long)(greatest ? letter->last : letter->first) + index.offset;
}

bool vr_mention_covers(const vr_condition *condition, const vr_mention *mention,
                       const vr_place *place) {
    if (!vr_mention_names(mention, place))
        return false;
    int indices[VR_MOST_SUBSCRIPTS] = {0};
    vr_subscripts_of(place, indices);
    for (int i = 0; i < mention->count; i++) {
        const vr_subscript *own = &mention->subscripts[i];
        if (indices[i] < extreme(condition, own->first, false) ||
            indices[i] > extreme(condition, own->last, true))
            return false;
        for (int k = 0; k < i && !own->is_range && own->first.letter != VR_NONE; k++) {
            const vr_subscript *other = &mention->subscripts[k];
            if (!other->is_range && other->first.letter == own->first.letter &&
                indices[k] - other->first.offset != indices[i] - own->first.offset)
                return false;
        }
    }
    return true;
}

static const vr_place *place_in(vr_places places, size_t position) {
    return (const void *)((const char *)places.items + position * places.stride);
}

void vr_mention_extents(const vr_mention *mention, vr_places places,
                        int extents[VR_MOST_SUBSCRIPTS]) {
    memset(extents, 0, VR_MOST_SUBSCRIPTS * sizeof *extents);
    for (size_t i = 0; i < places.count && mention->count > 0; i++) {
        if (!vr_mention_names(mention, place_in(places, i)))
            continue;
        int indices[VR_MOST_SUBSCRIPTS] = {0};
        vr_subscripts_of(place_in(places, i), indices);
        for (int k = 0; k < mention->count; k++)
            extents[k] = indices[k] < extents[k] ? extents[k] : indices[k] + 1;
    }
}

static bool fail_on_name(const vr_condition *condition, const vr_mention *mention, vr_places places,
                         vr_error *error) {
    vr_speller speller = {.typed = mention->name};
    char known[320] = "";
    for (size_t i = 0; i < places.count; i++) {
        const vr_place *place = place_in(places, i);
        const int length = (int)strcspn(place->name, "[");
        char name[72];
        snprintf(name, sizeof name, " %.*s,", length < 64 ? length : 64, place->name);
        const size_t used = strlen(known);
        if (!is_visible(place) || strstr(known, name))
            continue;
        if (used + strlen(name) < sizeof known)
            snprintf(known + used, sizeof known - used, "%s", name);
        name[strlen(name) - 1] = '\0';
        vr_speller_offer(&speller, name + 1);
    }
    const bool suggests = *vr_suggestion(&speller);
    if (*known)
        known[strlen(known) - 1] = '\0';
    return vr_condition_fail(
        error, condition->text, mention->column, "there is no value '%.64s'%s%s%s", mention->name,
        suggests ? vr_suggestion(&speller) : "; there are", suggests ? "" : known,
        !suggests && strchr(mention->name, '-') ? " (to subtract, put spaces around the -)" : "");
}

static bool fail_on_count(const vr_condition *condition, const vr_mention *mention,
                          const vr_place *like, vr_error *error) {
    int indices[VR_MOST_SUBSCRIPTS];
    const int count = vr_subscripts_of(like, indices);
    return vr_condition_fail(error, condition->text, mention->column,
                             "'%.64s' takes %d ind%s%s; did you mean '%.64s%.*s'?", mention->name,
                             count, count == 1 ? "ex" : "ices",
                             like->step == VR_NONE ? "" : ", beginning with the step",
                             mention->name, 3 * count, "[*][*][*][*]");
}

static bool indices_fit(const vr_condition *condition, const vr_mention *mention, vr_places places,
                        vr_error *error) {
    int extents[VR_MOST_SUBSCRIPTS];
    vr_mention_extents(mention, places, extents);
    for (int i = 0; i < mention->count; i++) {
        const vr_index last = mention->subscripts[i].last;
        const bool open = extreme(condition, (vr_index){last.letter, 0}, true) == VR_LAST_INDEX ||
                          last.offset == VR_LAST_INDEX;
        const long greatest = extreme(condition, open ? mention->subscripts[i].first : last, !open);
        if (greatest >= extents[i])
            return vr_condition_fail(error, condition->text, mention->column,
                                     "index %d of '%.64s' is at most %d, not %ld", i + 1,
                                     mention->name, extents[i] - 1, greatest);
    }
    return true;
}

static bool mention_fits(const vr_condition *condition, const vr_mention *mention, vr_places places,
                         vr_error *error) {
    const vr_place *namesake = NULL;
    const vr_place *alike = NULL;
    bool covered = false;
    for (size_t i = 0; i < places.count && !covered; i++) {
        const vr_place *place = place_in(places, i);
        if (!namesake && is_visible(place) && has_name(place, mention->name))
            namesake = place;
        if (!alike && vr_mention_names(mention, place))
            alike = place;
        covered = vr_mention_covers(condition, mention, place);
    }
    if (!alike)
        return namesake ? fail_on_count(condition, mention, namesake, error)
                        : fail_on_name(condition, mention, places, error);
    if (!mention->only_matched && alike->side == VR_SIDE_WORKLOAD && mention->count == 1 &&
        has_name(alike, "label"))
        return vr_condition_fail(error, condition->text, mention->column,
                                 "a label's number means nothing; compare two labels, as in "
                                 "label[0] == label[1]");
    char example[VR_PLACE_TEXT];
    return indices_fit(condition, mention, places, error) &&
           (covered || vr_condition_fail(error, condition->text, mention->column,
                                         "'%.64s' has no value at these indices; it has %s%s",
                                         mention->name, vr_place_text(example, alike, false),
                                         alike->step == VR_NONE ? "" : " at some steps"));
}

bool vr_condition_fits(const vr_condition *condition, vr_places places, vr_error *error) {
    for (int i = 0; i < condition->mention_count; i++)
        if (condition->mentions[i].letter == VR_NONE &&
            !mention_fits(condition, &condition->mentions[i], places, error))
            return false;
    return true;
}

bool vr_conditions_fit(const vr_problem *problem, vr_places places) {
    vr_error ignored;
    for (int i = 0; i < problem->condition_count; i++)
        if (!vr_condition_fits(problem->conditions[i], places, &ignored))
            return false;
    return true;
}
