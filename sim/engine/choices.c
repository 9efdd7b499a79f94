/* A concrete choice is recalled (from the log, the workload file or a trace) or else sampled. */
#include "sim/engine/concrete.h"

#include "shared/rational.h"

#include <math.h>

enum { COARSE_VALUES = 5, TYPICAL_MAGNITUDE = 4, MOST_REDRAWS = 16 };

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

/* The legal values of a choice. A missing bound is NULL. */
typedef struct range {
    const vr_num *low, *high;
    bool open; /* the bounds themselves are left out */
} range;

static bool in_range(vr_any value, range legal) {
    const vr_num number = vr_any_as_num(value);
    if (legal.open)
        return vr_gt(number, *legal.low).raw && (!legal.high || vr_lt(number, *legal.high).raw);
    return (!legal.low || vr_ge(number, *legal.low).raw) &&
           (!legal.high || vr_le(number, *legal.high).raw);
}

static vr_num number_of(mpq_srcptr value) {
    return vr_num_constant(value, vr_rational_double(value));
}

/* The unit in which a share is measured. */
static vr_num span_of(range legal) {
    return legal.high ? vr_sub(*legal.high, *legal.low) : vr_num_of(1);
}

static void keep_share(const vr_place *place, range legal, vr_num value) {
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
static vr_any adapted(const vr_place *place, range legal, vr_any value) {
    const vr_record *shares = vr_current->engine->options->shares;
    const bool real = value.kind == VR_KIND_NUM;
    mpq_srcptr share = real && shares && legal.low ? vr_record_get(shares, place) : NULL;
    vr_num number =
        share ? vr_add(*legal.low, vr_mul(span_of(legal), number_of(share))) : vr_any_as_num(value);
    number = legal.high ? vr_min(number, *legal.high) : number;
    number = legal.low ? vr_max(number, *legal.low) : number;
    return real ? vr_any_num(number) : vr_any_int(vr_int_of(lround(vr_approximate(number))));
}

static bool from_given(const vr_place *place, vr_kind kind, range legal, vr_any *value) {
    mpq_srcptr given = vr_given(place);
    if (!given)
        return false;
    int whole = 0;
    const bool fits = kind == VR_KIND_NUM || vr_rational_int(given, &whole);
    *value = kind == VR_KIND_NUM ? vr_any_num(number_of(given)) : vr_any_int(vr_int_of(whole));
    if (vr_current->engine->options->adapts)
        *value = adapted(place, legal, *value);
    if (!fits || !in_range(*value, legal)) {
        vr_given_is_illegal(place, "is outside its range");
        return false;
    }
    if (kind == VR_KIND_NUM)
        keep_share(place, legal, value->num);
    if (kind == VR_KIND_BOOL)
        *value = vr_any_bool(vr_bool_of(value->whole.raw != 0));
    return true;
}

static bool from_file(const vr_key *key, vr_kind kind, range legal, vr_any *value) {
    if (!legal.low || !vr_from_file(key, kind, *legal.low, legal.high, value))
        return false;
    if (legal.open && !in_range(*value, legal)) {
        char name[VR_PLACE_TEXT];
        const vr_place place = vr_place_of(VR_CHOICE, key);
        vr_abandon(VR_BAD_INPUT,
                   "%s: %s is %.15g, outside the range that the model allows, which leaves out "
                   "its ends",
                   vr_current->problem->workload->source, vr_place_text(name, &place, false),
                   vr_approximate(value->num));
    }
    return true;
}

static vr_any chosen(const vr_key *key, vr_any value) {
    if (vr_current->tracing) {
        const vr_place place = vr_place_of(VR_CHOICE, key);
        vr_log_put(&place, value, key->where);
    }
    return value;
}

static bool recall(const vr_key *key, vr_kind kind, range legal, vr_any *value) {
    const vr_run *run = vr_current;
    const bool asked_before = key->input || (run->starting && run->side == VR_SIDE_RIVAL);
    if (asked_before && run->tracing) {
        const vr_place place = vr_place_of(VR_CHOICE, key);
        const vr_logged *earlier = vr_log_find(&place);
        if (earlier) {
            *value = earlier->value;
            vr_keep_only(vr_bool_of(in_range(*value, legal)), "both sides share the workload");
            return true;
        }
    }
    bool found = from_file(key, kind, legal, value);
    if (!found && run->engine->options->given) {
        const vr_place place = vr_place_of(VR_CHOICE, key);
        found = from_given(&place, kind, legal, value);
    }
    if (found)
        chosen(key, *value);
    return found;
}

static const vr_chooser *chooser(void) {
    return vr_current->engine->options->chooser;
}

static void announce_real(const vr_key *key) {
    if (chooser())
        chooser()->real(chooser()->context, key);
}

static gsl_rng *stream_for(const vr_key *key) {
    const struct vr_engine *engine = vr_current->engine;
    if (!key->input)
        return engine->runner->stream;
    const vr_place place = vr_place_of(VR_CHOICE, key);
    vr_seed_stream(engine->runner->keyed, engine->options->seed ^ vr_place_hash(&place),
                   engine->options->number);
    return engine->runner->keyed;
}

static bool happens(gsl_rng *stream, double chance) {
    return chance > 0 && gsl_rng_uniform(stream) < chance;
}

static vr_num on_grid(double value) {
    return vr_num_of_double(floor(value * VR_GRID + 0.5) / VR_GRID);
}

static vr_num sample_between(gsl_rng *stream, vr_num low, vr_num high) {
    const uint32_t parts = vr_current->engine->options->coarse ? COARSE_VALUES - 1 : VR_GRID;
    const double share = (double)vr_draw_below(stream, parts + 1) / parts;
    const vr_num value = vr_add(low, vr_mul(vr_sub(high, low), vr_num_of_double(share)));
    /* Rounding keeps exact denominators from growing with every step. */
    const bool wide = vr_approximate(high) - vr_approximate(low) >= 1.0 / 16;
    const vr_num rounded = wide && share > 0 && share < 1 ? on_grid(vr_approximate(value)) : value;
    return vr_max(low, vr_min(high, rounded));
}

static _Noreturn void empty_range(const vr_key *key) {
    vr_fault(key->where, "the range of the choice '%s' is empty", key->name);
}

/* Bounds that are equal on paper can cross by rounding in the fast engine. */
static bool crossed(vr_num low, vr_num high) {
#ifdef VR_FAST
    return low.raw - high.raw > 1e-9 * (1 + fabs(low.raw));
#else
    return vr_gt(low, high).raw;
#endif
}

vr_num vr_num_choose(const vr_key *key, vr_num low, vr_num high, vr_num usual, double chance) {
    vr_any value;
    if (crossed(low, high))
        empty_range(key);
    if (key->input && !vr_current->tracing && vr_eq(low, high).raw)
        return low;
    if (vr_current->engine->recalls &&
        recall(key, VR_KIND_NUM, (range){&low, &high, false}, &value))
        return value.num;
    if (vr_lt(low, high).raw)
        announce_real(key);
    vr_limits limits = {true, true, low, high};
    if (vr_has_conditions())
        vr_narrow(key, VR_KIND_NUM, &limits);
    gsl_rng *stream = stream_for(key);
    const vr_num sample = happens(stream, chance) ? vr_max(limits.low, vr_min(limits.high, usual))
                                                  : sample_between(stream, limits.low, limits.high);
    return chosen(key, vr_any_num(sample)).num;
}

static double draw_excess(gsl_rng *stream, vr_distribution distribution, double mean) {
    if (vr_current->engine->options->coarse)
        return vr_draw_below(stream, COARSE_VALUES) * fmin(mean, 1);
    if (!vr_hunting())
        return vr_draw(stream, distribution, mean);
    /* A worst case may need a value far beyond the usual. */
    const double share = gsl_rng_uniform(stream);
    return fmax(mean, 1) * share * share / (1 + 1.0 / VR_GRID - share);
}

static vr_num sample_from(gsl_rng *stream, vr_num low, vr_distribution distribution, double mean) {
    const double draw = draw_excess(stream, distribution, mean);
    /* A small mean gets a finer grid. */
    return vr_add(low, mean >= 1.0 / 16 ? on_grid(draw) : vr_num_of_double((float)draw));
}

/* Drawing again keeps the shape of the distribution, unless little of it is within the limits. */
static vr_num sample_within(gsl_rng *stream, vr_num low, vr_distribution distribution, double mean,
                            const vr_limits *limits) {
    const bool shaped = !vr_hunting() && !vr_current->engine->options->coarse;
    for (int i = 0; shaped && i < MOST_REDRAWS; i++) {
        const vr_num sample = sample_from(stream, low, distribution, mean);
        if (in_range(vr_any_num(sample),
                     (range){&limits->low, limits->has_high ? &limits->high : NULL, false}))
            return sample;
    }
    return limits->has_high ? sample_between(stream, limits->low, limits->high)
                            : sample_from(stream, limits->low, distribution, mean);
}

vr_num vr_num_choose_from(const vr_key *key, vr_num low, vr_distribution distribution,
                          vr_num excess) {
    vr_any value;
    if (vr_current->engine->recalls && recall(key, VR_KIND_NUM, (range){.low = &low}, &value))
        return value.num;
    announce_real(key);
    gsl_rng *stream = stream_for(key);
    const double mean = fmax(0, vr_approximate(excess));
    vr_limits limits = {.has_low = true, .low = low};
    const vr_num sample = vr_has_conditions() && vr_narrow(key, VR_KIND_NUM, &limits)
                              ? sample_within(stream, low, distribution, mean, &limits)
                              : sample_from(stream, low, distribution, mean);
    return chosen(key, vr_any_num(sample)).num;
}

/* A draw at an end moves in by a step of the grid, or a quarter of the way if it is coarse. */
static vr_num moved_inside(vr_num sample, range legal, const vr_limits *limits, double mean) {
    const double share = vr_current->engine->options->coarse ? 0.25 : 1.0 / VR_GRID;
    const vr_num scale = vr_num_of_double(mean > 0 && mean < 1.0 / 16 ? (float)mean : 1);
    const bool spread = limits->has_high && vr_gt(limits->high, limits->low).raw;
    const vr_num span = spread       ? vr_sub(limits->high, limits->low)
                        : legal.high ? span_of(legal)
                                     : scale;
    const vr_num step = vr_mul(span, vr_num_of_double(share));
    if (vr_le(sample, *legal.low).raw)
        return vr_add(*legal.low, step);
    return legal.high && vr_ge(sample, *legal.high).raw ? vr_sub(*legal.high, step) : sample;
}

vr_num vr_num_choose_open(const vr_key *key, vr_num low, const vr_num *high,
                          vr_distribution distribution, vr_num excess) {
    const range legal = {&low, high, true};
    vr_any value;
    if (high && vr_ge(low, *high).raw)
        empty_range(key);
    if (vr_current->engine->recalls && recall(key, VR_KIND_NUM, legal, &value))
        return value.num;
    announce_real(key);
    vr_limits limits = {true, high != NULL, low, high ? *high : low};
    if (vr_has_conditions())
        vr_narrow(key, VR_KIND_NUM, &limits);
    gsl_rng *stream = stream_for(key);
    const double mean = fmax(0, vr_approximate(excess));
    const vr_num sample = high ? sample_between(stream, limits.low, limits.high)
                               : sample_within(stream, low, distribution, mean, &limits);
    return chosen(key, vr_any_num(moved_inside(sample, legal, &limits, mean))).num;
}

vr_num vr_num_choose_any(const vr_key *key) {
    vr_any value;
    if (vr_current->engine->recalls && recall(key, VR_KIND_NUM, (range){0}, &value))
        return value.num;
    announce_real(key);
    const vr_num sample =
        sample_between(stream_for(key), vr_num_of(0), vr_num_of(TYPICAL_MAGNITUDE));
    return chosen(key, vr_any_num(sample)).num;
}

static bool recall_whole(const vr_key *key, vr_kind kind, long low, long high, vr_any *value) {
    if (!vr_current->engine->recalls)
        return false;
    const vr_num least = vr_num_of(low);
    const vr_num most = vr_num_of(high);
    return recall(key, kind, (range){&least, &most, false}, value);
}

static long sample_whole(const vr_key *key, long low, long high, long usual, double chance) {
    if (chooser())
        return chooser()->whole(chooser()->context, key, low, high);
    if (vr_has_conditions())
        vr_narrow_whole(key, VR_KIND_INT, &low, &high);
    gsl_rng *stream = stream_for(key);
    if (happens(stream, chance))
        return usual < low ? low : usual > high ? high : usual;
    return low + vr_draw_below(stream, (uint32_t)(high - low + 1));
}

vr_int vr_int_choose(const vr_key *key, vr_int low, vr_int high, vr_int usual, double chance) {
    vr_any value;
    if (low.raw > high.raw)
        empty_range(key);
    if (recall_whole(key, VR_KIND_INT, low.raw, high.raw, &value))
        return value.whole;
    const long sample = sample_whole(key, low.raw, high.raw, usual.raw, chance);
    return chosen(key, vr_any_int(vr_int_of(sample))).whole;
}

vr_int vr_choose_cpu(const vr_key *key, int cpus) {
    return vr_choose_int(key, 0, cpus - 1);
}

vr_bool vr_choose_bool(const vr_key *key, double chance) {
    vr_any value;
    if (recall_whole(key, VR_KIND_BOOL, 0, 1, &value))
        return value.truth;
    const vr_bool truth = chooser() ? vr_bool_of(chooser()->whole(chooser()->context, key, 0, 1))
                                    : vr_narrow_truth(key, happens(stream_for(key), chance));
    return chosen(key, vr_any_bool(truth)).truth;
}
