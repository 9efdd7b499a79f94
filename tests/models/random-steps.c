/* A random program that is done within three steps, with a query of every kind. */
#include "program.h"

static int steps(const vr_state *s) {
    return 1 + draw(s->seed, SIZE, 5) / 2;
}

static vr_bool done(const vr_state *s) {
    const gene g = part(s->seed, DONE);
    const vr_bool early = vr_and(draw(g, 'e', 3) == 0, truth(s, g, 1));
    return vr_or(early, vr_ge(s->ticks, steps(s) + careless(g)));
}

static void ideal(vr_state *s) {
    choose(s, part(s->seed, IDEAL), 0);
}

/* Arrivals are named as part of the workload, or wrongly as each side's own. The range may depend
 * on the state, and so differ between the sides. */
static void arrive(vr_state *s) {
    const gene g = part(s->seed, 'A');
    const int kind = draw(g, 'k', 12);
    if (kind > 3)
        return;
    const vr_key *key =
        kind == 0 ? vr_name("arrives") : vr_input("arrives[step][port]", vr_step(), 0);
    const vr_int most = kind == 1 ? clamped(whole(s, g, 0), 0, 1) : vr_as_int(1);
    vr_increase(s->real[2], vr_choose_int(key, 0, most));
}

/* Changes nothing, but makes an integer's range seem far wider than it is. */
static void widen(vr_state *s) {
    for (int pass = 0; pass < 3; pass++) {
        const vr_int others = vr_add(s->whole[0], s->whole[1]);
        vr_set(s->whole[2], vr_sub(vr_add(s->whole[2], others), others));
    }
}

static void update(vr_state *s, vr_num elapsed) {
    arrive(s);
    vr_increase(s->ticks, 1);
    vr_increase(s->real[0], elapsed);
    vr_decrease(s->real[1], draw(s->seed, 't', 2) * vr_step());
    statement(s, part(s->seed, UPDATE), 0, 0);
    if (draw(s->seed, 'w', 4) == 0)
        widen(s);
}

static void measure(const vr_state *s) {
    vr_metric("score", score(s));
}

static vr_answer fraction(const vr_state *s, vr_num above, vr_num below) {
    const int kind = draw(s->seed, 'f', 8);
    if (kind < 3)
        return vr_value(vr_sub(above, below));
    return kind < 7 ? vr_ratio(above, vr_max(below, vr_div(1, 2)))
                    : vr_ratio(vr_mul(below, 3), vr_max(below, 0));
}

static vr_answer ratio(const vr_state *s) {
    return fraction(s, score(s), real(s, part(s->seed, 'd'), 1));
}

static vr_answer positive(const vr_state *s) {
    return vr_value(vr_max(score(s), 1));
}

static vr_answer versus(const vr_state *s, const vr_state *other) {
    return fraction(s, score(s), score(other));
}

static vr_answer claim(const vr_state *s) {
    return vr_claim(vr_or(truth(s, part(s->seed, QUERY), DEPTH), vr_le(score(s), 2)));
}

static const vr_param params[] = {PROGRAM_PARAMS, {0}};

static const vr_query queries[] = {
    {"greatest", VR_GREATEST, "a value or a ratio", .ask = ratio},
    {"least", VR_LEAST, "the same", .ask = ratio},
    {"positive", VR_GREATEST, "a value that a rival's can divide", .ask = positive},
    {"greatest-versus", VR_GREATEST, "against the ideal or a rival", .compare = versus},
    {"least-versus", VR_LEAST, "the same", .compare = versus},
    {"holds", VR_HOLDS, "a claim about the end", .ask = claim},
    {"always", VR_INVARIANT, "the same, about every state", .ask = claim},
    {0},
};

VR_MODEL(.name = "random-steps", .summary = "A random program", .params = params,
         .assumptions = assumptions, .queries = queries, .start = start, .steps = steps,
         .done = done, .algorithm = algorithm, .next_event = next_event, .update = update,
         .show = show, .measure = measure, .ideal = ideal);
