/* A random program that may run for ever, for induction. Its `ticks` count up slowly, and some of
 * its claims, requirements and assumptions bite only once they are high. Such a claim holds for as
 * far as the verifier unrolls, and is false. */
#include "program.h"

enum { MOST_TICKS = 7, LATE = 100, LEMMA, CARRY };

static int steps(const vr_state *s) {
    (void)s;
    return vr_param_int("horizon");
}

static vr_bool done(const vr_state *s) {
    const gene g = part(s->seed, DONE);
    return vr_and(draw(g, 'e', 4) == 0, truth(s, g, 1));
}

static vr_bool holds_or_early(const vr_state *s, gene g) {
    return vr_or(truth(s, part(g, 1), 1), vr_lt(s->ticks, draw(g, 't', MOST_TICKS + 1)));
}

static void update(vr_state *s, vr_num elapsed) {
    const gene g = part(s->seed, LATE);
    vr_when (vr_or(draw(g, 'a', 3) > 0, truth(s, part(g, 1), 0))) {
        vr_set(s->ticks, vr_min(vr_add(s->ticks, 1), MOST_TICKS));
    }
    if (draw(g, 'e', 3) == 0)
        vr_increase(s->real[0], elapsed);
    if (draw(g, 'r', 8) == 0)
        vr_require(holds_or_early(s, part(g, 2)), "a late requirement fails");
    if (draw(g, 's', 8) == 0)
        vr_assume("random", holds_or_early(s, part(g, 3)));
    statement(s, part(s->seed, UPDATE), 0, 0);
}

/* Now and then it leaves something out, or understates a range. */
static void carry(vr_state *s) {
    const gene g = part(s->seed, CARRY);
    if (!careless(g))
        vr_carry_int(vr_name("carried-ticks"), s->ticks, 0, MOST_TICKS - 2 * careless(part(g, 0)));
    for (int cell = 0; cell < CELLS; cell++) {
        vr_carry_int(vr_name("carried-whole[cell]", cell), s->whole[cell], -3, 4);
        if (!careless(part(g, cell + 1)))
            vr_carry(vr_name("carried-real[cell]", cell), s->real[cell]);
    }
    for (int cell = 0; cell < TRUTHS; cell++)
        vr_carry(vr_name("carried-truth[cell]", cell), s->truth[cell]);
}

static vr_answer claim(const vr_state *s) {
    const gene g = part(s->seed, QUERY);
    return vr_claim(vr_or(holds_or_early(s, g), vr_and(draw(g, 's', 2) == 0, vr_le(score(s), 2))));
}

static vr_bool lemma(const vr_state *s) {
    const gene g = part(s->seed, LEMMA);
    return vr_or(draw(g, 'l', 4) > 0, holds_or_early(s, g));
}

static const vr_param params[] = {
    PROGRAM_PARAMS,
    {"horizon", VR_INTEGER, "2", .help = "the step bound", .least = "1"},
    {0},
};

static const vr_query queries[] = {
    {"always", VR_INVARIANT, "a claim about every state", .ask = claim, .lemma = lemma},
    {0},
};

VR_MODEL(.name = "random-loop", .summary = "A random program without an end", .params = params,
         .assumptions = assumptions, .queries = queries, .start = start, .steps = steps,
         .done = done, .algorithm = algorithm, .next_event = next_event, .update = update,
         .show = show, .carry = carry);
