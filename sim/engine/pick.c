/* The least of several candidates, with ties drawn at random or read from a trace. */
#include "sim/engine/optimise.h"

#include "shared/util/rational.h"

#include <limits.h>

/* Candidates that tie, the latest first. They are listed only for a chooser or a guide. */
struct vr_offer_list {
    struct vr_offer_list *earlier;
    int candidate;
};

long vr_given_candidate(const vr_key *key) {
    const vr_run_options *options = vr_current->engine->options;
    if (!options->given)
        return VR_NONE;
    const vr_place place = vr_place_of(VR_CHOICE, key);
    mpq_srcptr given = vr_given(&place);
    int candidate = VR_NONE;
    return given && !vr_rational_int(given, &candidate) ? INT_MAX : candidate;
}

vr_int vr_chosen_candidate(const vr_key *key, long candidate) {
    if (vr_current->tracing) {
        const vr_place place = vr_place_of(VR_CHOICE, key);
        vr_log_put(&place, vr_any_int(vr_int_of(candidate)), key->where);
    }
    return vr_int_of(candidate);
}

/* A pick in `start` is part of the workload, which the heuristic has settled for the rival. */
static const vr_logged *picked_before(const vr_key *key) {
    const vr_run *run = vr_current;
    if (!run->starting || run->side != VR_SIDE_RIVAL || !run->tracing)
        return NULL;
    const vr_place place = vr_place_of(VR_CHOICE, key);
    return vr_log_find(&place);
}

vr_pick vr_pick_begin(const vr_key *key) {
    if (key->input)
        vr_fault(key->where, "vr_pick_begin takes a vr_name, not a vr_input");
    if (!vr_current->engine->follows || vr_is_guided(key))
        return (vr_pick){.key = *key, .chosen = VR_NONE, .wanted = VR_NONE};
    const vr_logged *earlier = picked_before(key);
    const long wanted = earlier ? earlier->value.whole.raw : vr_given_candidate(key);
    return (vr_pick){.key = *key, .chosen = VR_NONE, .wanted = wanted};
}

/* A job queue's picks have no name, and are always drawn. */
static bool is_steered(const vr_pick *pick) {
    return pick->key.name && (vr_current->engine->options->chooser || vr_is_guided(&pick->key));
}

static void list_tie(vr_pick *pick, int candidate) {
    struct vr_engine *engine = vr_current->engine;
    struct vr_offer_list *tie =
        vr_arena_alloc(engine->searching ? &engine->ties : vr_current->arena, 1, sizeof *tie);
    if (!tie)
        vr_abandon(VR_SYSTEM, "out of memory");
    *tie = (struct vr_offer_list){pick->offers, candidate};
    pick->offers = tie;
}

/* Positions count from the first candidate that was offered. */
static void break_tie(vr_pick *pick, long position) {
    const struct vr_offer_list *tie = pick->offers;
    for (long later = pick->ties - 1; later > position; later--)
        tie = tie->earlier;
    pick->chosen = tie->candidate;
}

void vr_pick_offer(vr_pick *pick, int candidate, vr_bool eligible, vr_num rank) {
    if (!eligible.raw)
        return;
    if (candidate < 0)
        vr_fault(pick->key.where, "the candidate %d is negative", candidate);
    if (candidate == pick->wanted) {
        pick->wanted_offered = true;
        pick->wanted_rank = rank;
    }
    if (pick->ties == 0 || vr_lt(rank, pick->best).raw) {
        pick->best = rank;
        pick->chosen = candidate;
        pick->ties = 1;
    } else if (!vr_eq(rank, pick->best).raw) {
        return;
    } else if (is_steered(pick)) {
        pick->ties++;
    } else if (vr_draw_below(pick->key.name ? vr_quiet_stream() : vr_stream(),
                             (uint32_t)++pick->ties) == 0) {
        pick->chosen = candidate;
    }
    if (is_steered(pick))
        list_tie(pick, candidate);
}

vr_int vr_picked(vr_pick *pick) {
    const vr_chooser *chooser = vr_current->engine->options->chooser;
    if (vr_is_guided(&pick->key)) {
        if (pick->ties > 1)
            break_tie(pick, vr_decide(pick->ties));
        return vr_chosen_candidate(&pick->key, pick->chosen);
    }
    vr_note_draw(pick->ties > 1);
    if (chooser && pick->ties > 1)
        break_tie(pick, chooser->whole(chooser->context, &pick->key, 0, pick->ties - 1));
    if (!vr_current->engine->follows)
        return vr_int_of(pick->chosen);
    if (pick->wanted_offered && vr_eq(pick->wanted_rank, pick->best).raw) {
        pick->chosen = pick->wanted;
    } else if (pick->wanted != pick->chosen) {
        const vr_place place = vr_place_of(VR_CHOICE, &pick->key);
        vr_given_is_illegal(&place, "is not among the best candidates");
    }
    if (!picked_before(&pick->key))
        return vr_chosen_candidate(&pick->key, pick->chosen);
    vr_require_same_input(&pick->key, VR_KIND_INT, VR_KIND_INT,
                          vr_bool_of(pick->chosen == pick->wanted));
    return vr_int_of(pick->chosen);
}
