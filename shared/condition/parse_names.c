/* Parses the names in a condition, and their indices. */
#include "shared/condition/parser.h"

#include <stdlib.h>

static bool whole_number(parser *p, int *value) {
    const size_t digits = strspn(p->at, "0123456789");
    if (digits == 0 || digits > 9)
        return refuse(p, p->at,
                      digits ? "this index is too large"
                             : "expected an index, such as 2, 0..5, * or t");
    *value = (int)strtol(p->at, NULL, 10);
    advance(p, digits);
    return true;
}

static int find_letter(const vr_condition *condition, const char *name) {
    for (int i = 0; i < condition->letter_count; i++)
        if (strcmp(condition->letters[i].name, name) == 0)
            return i;
    return VR_NONE;
}

static bool parse_index(parser *p, vr_index *index) {
    vr_condition *condition = p->condition;
    const char *at = p->at;
    *index = (vr_index){VR_NONE, 0};
    if (!begins_name(*at))
        return whole_number(p, &index->offset);
    const char *name = take_name(p);
    if (!name)
        return false;
    if (find_letter(condition, name) == VR_NONE) {
        if (condition->letter_count == VR_MOST_LETTERS)
            return refuse(p, at, "a condition can have at most 4 named indices");
        condition->letters[condition->letter_count++] = (vr_letter){name, 0, VR_LAST_INDEX, false};
    }
    index->letter = find_letter(condition, name);
    const int sign = take(p, "+") ? 1 : take(p, "-") ? -1 : 0;
    if (sign != 0 && !whole_number(p, &index->offset))
        return false;
    index->offset *= sign;
    condition->letters[index->letter].is_number |= sign != 0;
    return true;
}

/* What follows `t=`. */
static bool parse_letter_range(parser *p, vr_letter *letter, const char *at) {
    if (letter->last != VR_LAST_INDEX)
        return refuse(p, at, "this index has a range already");
    if (!whole_number(p, &letter->first))
        return false;
    if (!take(p, ".."))
        return refuse(p, p->at, "expected a range, as in t=0..5");
    return whole_number(p, &letter->last) &&
           (letter->first <= letter->last || refuse(p, at, "this range is empty"));
}

static bool parse_subscript(parser *p, vr_subscript *subscript) {
    const char *at = p->at;
    *subscript = (vr_subscript){{VR_NONE, 0}, {VR_NONE, VR_LAST_INDEX}, true};
    if (take(p, "*"))
        return true;
    if (!parse_index(p, &subscript->first))
        return false;
    const vr_index first = subscript->first;
    subscript->last = first;
    subscript->is_range = take(p, "..");
    if (!subscript->is_range)
        return first.letter == VR_NONE || first.offset != 0 || !take(p, "=") ||
               parse_letter_range(p, &p->condition->letters[first.letter], at);
    if (!parse_index(p, &subscript->last))
        return false;
    const vr_index last = subscript->last;
    if (first.letter != VR_NONE)
        p->condition->letters[first.letter].is_number = true;
    if (last.letter != VR_NONE)
        p->condition->letters[last.letter].is_number = true;
    return first.letter != last.letter || first.offset <= last.offset ||
           refuse(p, at, "this range is empty");
}

vr_phrase *vr_parse_mention(parser *p, bool summed) {
    if (!begins_name(*p->at))
        return refuse(p, p->at, "expected a name, as in sum(length[*])");
    const int position = p->condition->mention_count++;
    vr_mention *mention = &p->condition->mentions[position];
    *mention = (vr_mention){.column = column_of(p, p->at), .summed = summed, .letter = VR_NONE};
    mention->name = take_name(p);
    while (mention->name && take(p, "[")) {
        if (mention->count == VR_MOST_SUBSCRIPTS)
            return refuse(p, p->at, "no value has so many indices");
        if (!parse_subscript(p, &mention->subscripts[mention->count++]))
            return NULL;
        if (!take(p, "]"))
            return refuse(p, p->at, "expected ]");
    }
    return mention->name ? make(p, (vr_phrase){VR_PHRASE_MENTION, .mention = position}) : NULL;
}

bool vr_resolve_letters(parser *p) {
    vr_condition *condition = p->condition;
    bool is_subscript[VR_MOST_LETTERS] = {false};
    bool names_a_value = false;
    for (int i = 0; i < condition->mention_count; i++) {
        vr_mention *mention = &condition->mentions[i];
        if (mention->count == 0)
            mention->letter = find_letter(condition, mention->name);
        if (mention->letter != VR_NONE)
            condition->letters[mention->letter].is_number = true;
        names_a_value |= mention->letter == VR_NONE;
        for (int k = 0; k < mention->count; k++)
            if (!mention->subscripts[k].is_range && mention->subscripts[k].first.letter != VR_NONE)
                is_subscript[mention->subscripts[k].first.letter] = true;
    }
    for (int i = 0; i < condition->letter_count; i++)
        if (!is_subscript[i])
            return vr_condition_fail(p->error, condition->text, 1,
                                     "'%.40s' ends a range, but is nowhere an index by itself",
                                     condition->letters[i].name);
    return names_a_value || refuse(p, condition->text, "this names no value of the model");
}
