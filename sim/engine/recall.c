/* The value that a choice has already: in the log, the workload file or a trace. */
#include "sim/engine/concrete.h"

#include "shared/util/rational.h"

#include <math.h>

mpq_srcptr vr_given(const vr_place *place) {
    const vr_run_options *options = vr_current->engine->options;
    mpq_srcptr value = options->given ? vr_record_get(options->given, place) : NULL;
    if (!value && !vr_current->engine->may_be_missing)
        vr_given_is_illegal(place, "is missing");
    return value;
}

void vr_given_is_illegal(const vr_place *place, const char *why) {
    char name[VR_PLACE_TEXT];
    if (vr_current->engine->options->complete)
        vr_abandon(VR_MISMATCH, "%s: the choice %s", vr_place_text(name, place, true), why);
}

bool vr_in_range(vr_any value, vr_range legal) {
    const vr_num number = vr_any_as_num(value);
    return (!legal.low ||
            (legal.open_low ? vr_gt(number, *legal.low) : vr_ge(number, *legal.low)).raw) &&
           (!legal.high ||
            (legal.open_high ? vr_lt(number, *legal.high) : vr_le(number, *legal.high)).raw);
}

static vr_num number_of(mpq_srcptr value) {
    return vr_num_constant(value, vr_rational_double(value));
}

/* The unit in which a share is measured. */
static vr_num span_of(vr_range legal) {
    return legal.high ? vr_sub(*legal.high, *legal.low) : vr_num_of(1);
}

static void keep_share(const vr_place *place, vr_range legal, vr_num value) {
#ifdef VR_EXACT
    vr_record *shares = vr_current->engine->options->keep_shares;
    if (!shares || !legal.low || vr_eq(span_of(legal), 0).raw)
        return;
    const vr_num share = vr_div(vr_sub(value, *legal.low), span_of(legal));
    if (!vr_record_put(shares, place, vr_exact_value(share)))
        vr_abandon(VR_SYSTEM, "out of memory");
#else
    (void)place;
    (void)legal;
    (void)value;
#endif
}

/* Carries a value over from a run in which the choice had another range. */
static vr_any adapted(const vr_place *place, vr_range legal, vr_any value) {
    const vr_record *shares = vr_current->engine->options->shares;
    const bool real = value.kind == VR_KIND_NUM;
    mpq_srcptr share = real && shares && legal.low ? vr_record_get(shares, place) : NULL;
    vr_num number =
        share ? vr_add(*legal.low, vr_mul(span_of(legal), number_of(share))) : vr_any_as_num(value);
    number = legal.high ? vr_min(number, *legal.high) : number;
    number = legal.low ? vr_max(number, *legal.low) : number;
    return real ? vr_any_num(number) : vr_any_int(vr_int_of(lround(vr_approximate(number))));
}

static bool from_given(const vr_place *place, vr_kind kind, vr_range legal, vr_any *value) {
    mpq_srcptr given = vr_given(place);
    if (!given)
        return false;
    int whole = 0;
    const bool fits = kind == VR_KIND_NUM || vr_rational_int(given, &whole);
    *value = kind == VR_KIND_NUM ? vr_any_num(number_of(given)) : vr_any_int(vr_int_of(whole));
    if (vr_current->engine->options->adapts)
        *value = adapted(place, legal, *value);
    if (!fits || !vr_in_range(*value, legal)) {
        vr_given_is_illegal(place, "is outside its range");
        return false;
    }
    if (kind == VR_KIND_NUM)
        keep_share(place, legal, value->num);
    if (kind == VR_KIND_BOOL)
        *value = vr_any_bool(vr_bool_of(value->whole.raw != 0));
    return true;
}

static bool from_file(const vr_key *key, vr_kind kind, vr_range legal, vr_any *value) {
    if (!legal.low || !vr_from_file(key, kind, *legal.low, legal.high, value))
        return false;
    if (legal.open_low && !vr_in_range(*value, legal)) {
        char name[VR_PLACE_TEXT];
        const vr_place place = vr_place_of(VR_CHOICE, key);
        vr_abandon(VR_BAD_INPUT,
                   "%s: %s is %.15g, outside the range that the model allows, which leaves out "
                   "that end",
                   vr_current->problem->workload->source, vr_place_text(name, &place, false),
                   vr_approximate(value->num));
    }
    return true;
}

bool vr_recall(const vr_key *key, vr_kind kind, vr_range legal, vr_any *value) {
    const vr_run *run = vr_current;
    const bool asked_before = key->input || (run->starting && run->side == VR_SIDE_RIVAL);
    if (asked_before && vr_is_logged(key)) {
        const vr_place place = vr_place_of(VR_CHOICE, key);
        const vr_logged *earlier = vr_log_find(&place);
        if (earlier) {
            *value = earlier->value;
            vr_require_same_input(key, value->kind, kind, vr_bool_of(vr_in_range(*value, legal)));
            return true;
        }
    }
    bool found = from_file(key, kind, legal, value);
    if (!found && run->engine->options->given) {
        const vr_place place = vr_place_of(VR_CHOICE, key);
        found = from_given(&place, kind, legal, value);
    }
    if (found)
        vr_chosen(key, *value);
    return found;
}
