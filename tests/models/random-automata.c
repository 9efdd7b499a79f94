/* Two random finite automata that read the same letters, and pay for each step. */
#include "automata.h"

#include <virelay.h>

struct vr_state {
    uint32_t seed;
    situation at;
    int cost, total;
};

static void start(vr_state *s) {
    s->seed = (uint32_t)vr_param_int("seed");
}

static int steps(const vr_state *s) {
    (void)s;
    return 2;
}

/* The rules are looked up with constants, so that the solver can follow them too. */
static void move(vr_state *s, int side, int option) {
    const int letter = vr_choose_int(vr_step_input("letter[step]"), 0, LETTERS - 1);
    const situation at = s->at;
    for (int i = 0; i < LETTERS * LETTERS * MOST_MOODS * OPTIONS; i++) {
        const situation each = {i / LETTERS % LETTERS, i / LETTERS / LETTERS % MOST_MOODS};
        const int its_option = i / LETTERS / LETTERS / MOST_MOODS;
        if (letter == i % LETTERS && at.last == each.last && at.mood == each.mood &&
            option == its_option) {
            const reaction outcome = react(s->seed, side, each, i % LETTERS, its_option);
            s->at = outcome.next;
            s->cost = outcome.cost;
        }
    }
    s->total += s->cost;
}

static void algorithm(vr_state *s) {
    move(s, 0, s->seed % 4 == 0 ? vr_choose_int(vr_name("tie"), 0, OPTIONS - 1) : 0);
}

static void ideal(vr_state *s) {
    move(s, 1, vr_choose_int(vr_name("option"), 0, OPTIONS - 1));
}

static vr_answer costs(const vr_state *s, const vr_state *other) {
    return vr_ratio(s->cost, other->cost);
}

static vr_answer gap(const vr_state *s, const vr_state *other) {
    return vr_value(s->cost - other->cost);
}

static vr_answer no_gap(const vr_state *s, const vr_state *other) {
    return vr_claim(s->cost - other->cost < 2);
}

static const vr_param params[] = {{"seed", VR_INTEGER, "0", .help = "fixes the rules"}, {0}};

static const vr_query queries[] = {
    {"greatest", VR_GREATEST, "cost over the ideal's", .compare = costs, .over = VR_LONG_RUN},
    {"least", VR_LEAST, "cost over the ideal's", .compare = costs, .over = VR_LONG_RUN},
    {"gap", VR_GREATEST, "one step's cost less the ideal's", .compare = gap, .over = VR_EVERY_STEP},
    {"close", VR_INVARIANT, "that is less than 2", .compare = no_gap},
    {0},
};

VR_MODEL(.name = "random-automata", .summary = "Random finite automata", .params = params,
         .queries = queries, .start = start, .steps = steps, .algorithm = algorithm,
         .ideal = ideal);
