/* Whether conditions mean the same however tasks and CPUs are numbered. In doubt, they do not. */
#include "shared/condition.h"
#include "verify/lift/symbolic.h"

#include <string.h>

static bool same_word(const char *bracket, const char *other) {
    return strncmp(bracket, other, strcspn(bracket, "]") + 1) == 0;
}

static bool is_renumbered(const char *bracket) {
    return same_word(bracket, "[task]") || same_word(bracket, "[job]") ||
           same_word(bracket, "[cpu]");
}

static bool is_star(const vr_subscript *subscript) {
    return subscript->first.letter == VR_NONE && subscript->first.offset == 0 &&
           subscript->last.letter == VR_NONE && subscript->last.offset == VR_LAST_INDEX;
}

/* `words` holds the bracket in which each letter was first seen. */
static bool treats_all_alike(const vr_condition *condition, const vr_subscript *subscript,
                             const char *bracket, const char **words) {
    const int position = subscript->first.letter;
    if (subscript->is_range || position == VR_NONE)
        return !is_renumbered(bracket) || is_star(subscript);
    if (!words[position])
        words[position] = bracket;
    const vr_letter *letter = &condition->letters[position];
    return same_word(bracket, words[position]) &&
           (!is_renumbered(bracket) || (!letter->is_number && letter->last == VR_LAST_INDEX));
}

/* An integer may be the number of a task or a CPU. Which pairs have an `edge` depends on the
 * numbering, but how many are true and false does not. What the run makes is not yet in the log. */
static bool mention_is_symmetric(const vr_condition *condition, const vr_mention *mention,
                                 const char **words) {
    const vr_logged *entry = vr_first_named(mention);
    if (!entry || entry->place.side != VR_SIDE_WORKLOAD ||
        (entry->value.kind == VR_KIND_INT && strcmp(entry->place.name, "label[task]") != 0))
        return false;
    const bool is_edge = strcmp(mention->name, "edge") == 0;
    const char *bracket = entry->place.name;
    for (int i = 0; i < mention->count; i++) {
        bracket = strchr(bracket + 1, '[');
        if (!bracket || (is_edge && !is_star(&mention->subscripts[i])) ||
            !treats_all_alike(condition, &mention->subscripts[i], bracket, words))
            return false;
    }
    return true;
}

bool vr_conditions_are_symmetric(void) {
    const vr_problem *problem = vr_current->problem;
    for (int i = 0; i < problem->condition_count; i++) {
        const vr_condition *condition = problem->conditions[i];
        const char *words[VR_MOST_LETTERS] = {NULL};
        for (int k = 0; k < condition->mention_count; k++)
            if (condition->mentions[k].letter == VR_NONE &&
                !mention_is_symmetric(condition, &condition->mentions[k], words))
                return false;
    }
    return true;
}
