/* What a concrete engine does for --assume, besides checking it. A sampler cannot hit a thin set,
 * so a constant bound on a choice narrows the range that it is drawn from. */
#include "shared/condition/condition.h"
#include "sim/engine/schedule.h"

#include <math.h>

enum { MOST_TABULATED = 256 }; /* as many jobs as the verifier takes */

static void raise_to(vr_limits *limits, vr_num low) {
    limits->low = limits->has_low ? vr_max(limits->low, low) : low;
    limits->has_low = true;
}

static void lower_to(vr_limits *limits, vr_num high) {
    limits->high = limits->has_high ? vr_min(limits->high, high) : high;
    limits->has_high = true;
}

/* A draw that lands on a strict real bound is rejected later. */
static void limit(vr_limits *limits, vr_kind kind, vr_relation relation, const vr_phrase *bound) {
    const double x = bound->nearest;
    if (relation == VR_NE && kind == VR_KIND_BOOL && (x == 0 || x == 1))
        relation = x == 0 ? VR_GT : VR_LT;
    const bool real = kind == VR_KIND_NUM;
    if (relation == VR_NE)
        return;
    if (relation >= VR_EQ)
        raise_to(limits, real ? vr_num_constant(bound->number, x)
                              : vr_num_of_double(relation == VR_GT ? floor(x) + 1 : ceil(x)));
    if (relation <= VR_EQ)
        lower_to(limits, real ? vr_num_constant(bound->number, x)
                              : vr_num_of_double(relation == VR_LT ? ceil(x) - 1 : floor(x)));
}

typedef struct search {
    const vr_condition *condition;
    const vr_place *place;
    vr_kind kind;
    vr_limits limits;
} search;

static bool is_the_choice(const search *s, const vr_phrase *phrase) {
    if (phrase->kind != VR_PHRASE_MENTION)
        return false;
    const vr_mention *mention = &s->condition->mentions[phrase->mention];
    return !mention->summed && vr_mention_covers(s->condition, mention, s->place);
}

static void follow(search *s, const vr_phrase *phrase, bool wanted) {
    static const vr_relation negated[] = {VR_GE, VR_GT, VR_NE, VR_EQ, VR_LT, VR_LE};
    static const vr_relation mirrored[] = {VR_GT, VR_GE, VR_EQ, VR_NE, VR_LE, VR_LT};
    if (phrase->kind == VR_PHRASE_NOT) {
        follow(s, phrase->left, !wanted);
    } else if (phrase->kind == (wanted ? VR_PHRASE_AND : VR_PHRASE_OR)) {
        follow(s, phrase->left, wanted);
        follow(s, phrase->right, wanted);
    } else if (phrase->kind == VR_PHRASE_COMPARISON && (wanted || !phrase->next)) {
        for (const vr_phrase *link = phrase; link; link = link->next) {
            const vr_relation relation = wanted ? link->relation : negated[link->relation];
            if (link->right->kind == VR_PHRASE_NUMBER && is_the_choice(s, link->left))
                limit(&s->limits, s->kind, relation, link->right);
            if (link->left->kind == VR_PHRASE_NUMBER && is_the_choice(s, link->right))
                limit(&s->limits, s->kind, mirrored[relation], link->left);
        }
    }
}

bool vr_narrow(const vr_key *key, vr_kind kind, vr_limits *limits) {
    const vr_problem *problem = vr_current->problem;
    const vr_place place = vr_place_of(VR_CHOICE, key);
    search s = {NULL, &place, kind, .limits = {.has_low = false}};
    for (int i = 0; i < problem->condition_count; i++) {
        s.condition = problem->conditions[i];
        follow(&s, s.condition->root, true);
    }
    if (!s.limits.has_low && !s.limits.has_high)
        return false;
    if (limits->has_low)
        raise_to(&s.limits, limits->low);
    if (limits->has_high)
        lower_to(&s.limits, limits->high);
    if (s.limits.has_low && s.limits.has_high && vr_gt(s.limits.low, s.limits.high).raw)
        return false;
    *limits = s.limits;
    return true;
}

void vr_narrow_whole(const vr_key *key, vr_kind kind, long *low, long *high) {
    vr_limits limits = {true, true, vr_num_of(*low), vr_num_of(*high)};
    if (vr_narrow(key, kind, &limits)) {
        *low = lround(vr_approximate(limits.low));
        *high = lround(vr_approximate(limits.high));
    }
}

vr_bool vr_narrow_truth(const vr_key *key, bool drawn) {
    long low = 0;
    long high = 1;
    if (vr_has_conditions())
        vr_narrow_whole(key, VR_KIND_BOOL, &low, &high);
    return vr_bool_of(low == high ? low == 1 : drawn);
}

static bool every_name_is_logged(const vr_problem *problem) {
    for (int i = 0; i < problem->condition_count; i++)
        for (int k = 0; k < problem->conditions[i]->mention_count; k++) {
            const vr_mention *mention = &problem->conditions[i]->mentions[k];
            if (mention->letter == VR_NONE && !vr_first_named(mention))
                return false;
        }
    return true;
}

void vr_choose_unused_inputs(const vr_schedule *schedule) {
    const vr_jobs *rules = &schedule->rules;
    const int count = schedule->job_count;
    if (count > MOST_TABULATED || every_name_is_logged(vr_current->problem))
        return;
    vr_current->engine->may_be_missing = true;
    for (int job = 0; job < count; job++) {
        vr_job_time(rules->arrival, schedule->state, job);
        if (rules->rank)
            rules->rank(schedule->state, job);
        for (int previous = VR_NONE; previous < count && rules->switch_cost; previous++)
            if (previous != job)
                vr_switch_time(rules, schedule->state, previous, job);
    }
    vr_current->engine->may_be_missing = false;
}
