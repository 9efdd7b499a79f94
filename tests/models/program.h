/* A random program, over the whole API but job schedules. The parameter `seed` is its text: every
 * expression and statement is decoded from a gene, and derives its parts' genes from that. Some
 * programs are faulty, such as by an index that can leave its range. */
#ifndef VR_TESTS_MODELS_PROGRAM_H
#define VR_TESTS_MODELS_PROGRAM_H

#include "genes.h"

enum { CELLS = 3, TRUTHS = 2, MOST_PASSES = 2, DEPTH = 2 };
enum { START = 1, UPDATE, IDEAL, DONE, EVENT, QUERY, SIZE, ALGORITHM };

struct vr_state {
    gene seed;
    int variant;
    bool reals; /* some choices are among the reals */
    vr_int whole[CELLS], ticks;
    vr_num *real; /* CELLS of them */
    vr_bool truth[TRUTHS];
};

static vr_bool truth(const vr_state *s, gene g, int depth);
static vr_int whole(const vr_state *s, gene g, int depth);

/* Now and then a guard against a fault is left out. */
static bool careless(gene g) {
    return draw(g, 'c', 40) == 0;
}

static vr_int clamped(vr_int value, int low, int high) {
    return vr_max(low, vr_min(value, high));
}

static vr_int index_below(const vr_state *s, gene g, int depth, int count) {
    const vr_int value = whole(s, g, depth);
    return careless(g) ? value : clamped(value, 0, count - 1);
}

static vr_int whole(const vr_state *s, gene g, int depth) {
    if (depth == 0 || draw(g, 'l', 4) == 0)
        return draw(g, 'k', 4) ? s->whole[draw(g, 'v', CELLS)] : vr_as_int(draw(g, 'v', 5) - 2);
    const vr_int a = whole(s, part(g, 1), depth - 1);
    const vr_int b = whole(s, part(g, 2), depth - 1);
    switch (draw(g, 'o', 7)) {
    case 0:
        return vr_add(a, b);
    case 1:
        return vr_sub(a, b);
    case 2:
        return vr_min(a, b);
    case 3:
        return vr_max(a, b);
    case 4:
        return vr_ite(truth(s, part(g, 3), depth - 1), a, b);
    case 5:
        return vr_count(truth(s, part(g, 3), depth - 1));
    default:
        return vr_at(s->whole, CELLS, index_below(s, part(g, 3), depth - 1, CELLS));
    }
}

static vr_num real(const vr_state *s, gene g, int depth) {
    if (depth == 0 || draw(g, 'l', 5) == 0) {
        const int leaf = draw(g, 'k', 6);
        return leaf > 1    ? s->real[draw(g, 'v', CELLS)]
               : leaf == 1 ? vr_as_num(whole(s, part(g, 1), depth))
                           : vr_div(draw(g, 'v', 9) - 4, 2);
    }
    const vr_num a = real(s, part(g, 1), depth - 1);
    const vr_num b = real(s, part(g, 2), depth - 1);
    const vr_int factor = whole(s, part(g, 4), depth - 1);
    switch (draw(g, 'o', 9)) {
    case 0:
    case 1:
        return vr_add(a, b);
    case 2:
        return vr_sub(a, b);
    case 3:
        return vr_min(a, b);
    case 4:
        return vr_max(a, b);
    case 5:
        return vr_ite(truth(s, part(g, 3), depth - 1), a, b);
    case 6:
        return draw(g, 's', 2) ? vr_mul(a, factor) : vr_mul(factor, a);
    case 7:
        /* Powers of two, which the fast engine divides by without rounding. */
        return vr_div(a, careless(g) ? clamped(factor, -2, 2) : vr_ite(vr_gt(factor, 0), 2, -1));
    default:
        return vr_at(s->real, CELLS, index_below(s, part(g, 3), depth - 1, CELLS));
    }
}

#define COMPARE(g, a, b)                                                                           \
    (draw(g, 'r', 3) == 0 ? vr_eq(a, b) : draw(g, 'r', 3) == 1 ? vr_le(a, b) : vr_lt(a, b))

static vr_bool truth(const vr_state *s, gene g, int depth) {
    const int below = depth > 0 ? depth - 1 : 0;
    const int kind = draw(g, 'o', depth > 0 ? 12 : 6);
    if (kind == 0)
        return s->truth[draw(g, 'v', TRUTHS)];
    if (kind < 3) {
        const vr_int a = whole(s, part(g, 1), below);
        const vr_int b = whole(s, part(g, 2), below);
        return COMPARE(g, a, b);
    }
    if (kind < 7) {
        const vr_num a = real(s, part(g, 1), depth);
        const vr_num b = real(s, part(g, 2), below);
        return COMPARE(g, a, b);
    }
    const vr_bool p = truth(s, part(g, 1), below);
    const vr_bool q = truth(s, part(g, 2), below);
    if (kind < 10)
        return kind == 7 ? vr_and(p, vr_not(q)) : kind == 8 ? vr_or(p, q) : vr_iff(p, q);
    return kind == 10 ? vr_ite(truth(s, part(g, 3), below), p, vr_not(q))
                      : vr_at(s->truth, TRUTHS, index_below(s, part(g, 3), below, TRUTHS));
}

static vr_int pick(const vr_state *s, gene g, const vr_key *key) {
    vr_pick best = vr_pick_begin(key);
    for (int candidate = 0; candidate < CELLS; candidate++) {
        const gene h = part(g, candidate + 1);
        const vr_bool eligible = vr_or(draw(h, 'e', 2) == 0, truth(s, part(h, 1), 0));
        vr_when (vr_or(draw(h, 'w', 4) > 0, truth(s, part(h, 2), 0))) {
            vr_offer(&best, candidate, eligible, real(s, part(h, 3), 0));
        }
    }
    return vr_picked(&best);
}

static vr_num choose_real(const vr_state *s, gene g, const vr_key *key) {
    const vr_num low = real(s, part(g, 1), 0);
    const vr_num other = real(s, part(g, 2), 1);
    switch (draw(g, 'r', 6)) {
    case 0:
        return vr_choose_from(key, low, VR_EXPONENTIAL, 1);
    case 1:
        return vr_choose(key, low, careless(g) ? other : vr_max(low, other));
    case 2:
        return vr_choose(vr_input("size[item]", draw(g, 'i', 2)), 0, 2);
    case 3:
        vr_assume("random", vr_le(low, other));
        return vr_choose(key, low, vr_assuming("random") ? other : low);
    default:
        return vr_choose_near(key, -draw(g, 'a', 2), 1 + draw(g, 'b', 2), 0, 0.25);
    }
}

/* Every finite choice is from -1 to 2, where the enumeration looks. */
static void choose(vr_state *s, gene g, int pass) {
    const vr_key *key = vr_name("choice[site][pass]", (int)(g >> 1), pass);
    const int cell = draw(g, 'v', CELLS);
    const int kind = draw(g, 'o', s->reals ? 12 : 6);
    if (kind == 0) {
        vr_set(s->truth[cell % TRUTHS], vr_choose_bool(key, 0.5));
    } else if (kind == 1) {
        const vr_int low = clamped(whole(s, part(g, 1), 1), -1, 1);
        const vr_int high = clamped(whole(s, part(g, 2), 1), 0, 2);
        vr_set(s->whole[cell], vr_choose_int(key, low, careless(g) ? high : vr_max(low, high)));
    } else if (kind == 2) {
        vr_set(s->whole[cell], pick(s, g, key));
    } else if (kind == 3) {
        vr_set(s->whole[cell], vr_choose_int(vr_input("count[item]", draw(g, 'i', 2)), 0, 2));
    } else if (kind == 4) {
        vr_increase(s->real[cell], vr_choose_int(key, -1, draw(g, 'h', 2)));
    } else if (kind == 5) {
        vr_set(s->whole[cell], vr_choose_cpu(key, 1 + draw(g, 'h', 3)));
    } else {
        vr_set(s->real[cell], choose_real(s, g, key));
    }
}

static void block(vr_state *s, gene g, int depth, int pass);

static void compound(vr_state *s, gene g, int depth, int pass) {
    const int kind = draw(g, 'k', 5);
    if (kind == 0) {
        vr_split (i, index_below(s, part(g, 1), 1, CELLS), CELLS) {
            vr_increase(s->real[i], real(s, part(g, 2), 1));
            if (i == draw(g, 'i', CELLS))
                block(s, part(g, 3), depth, pass);
        }
    } else if (kind == 1) {
        vr_int passes = vr_as_int(0);
        int unrolled = 0; /* differs between engines only after the loop */
        vr_while (vr_and(truth(s, part(g, 1), 1), vr_lt(passes, MOST_PASSES + careless(g))),
                  MOST_PASSES) {
            vr_increase(passes, 1);
            block(s, part(g, 2), 0, pass * MOST_PASSES + unrolled++);
        }
    } else {
        vr_when (truth(s, part(g, 1), 1)) {
            block(s, part(g, 2), depth, pass);
        }
        vr_otherwise {
            if (kind == 2)
                continue;
            block(s, part(g, 3), depth, pass);
        }
    }
}

static void statement(vr_state *s, gene g, int depth, int pass) {
    const int cell = draw(g, 'v', CELLS);
    const int kind = draw(g, 's', depth > 0 ? 17 : 11);
    if (kind < 2)
        vr_set(s->whole[cell], clamped(whole(s, part(g, 1), DEPTH), -3, 4));
    else if (kind < 6)
        vr_set(s->real[cell], real(s, part(g, 1), DEPTH));
    else if (kind == 6)
        vr_set(s->truth[cell % TRUTHS], truth(s, part(g, 1), DEPTH));
    else if (kind == 7 && careless(g))
        vr_require(truth(s, part(g, 1), 1), "a random requirement fails");
    else if (kind == 7)
        vr_assume("random", vr_or(truth(s, part(g, 1), 1), truth(s, part(g, 2), 0)));
    else if (kind < 11)
        choose(s, part(g, 1), pass);
    else
        compound(s, part(g, 1), depth - 1, pass);
}

static void block(vr_state *s, gene g, int depth, int pass) {
    for (int i = 0; i <= draw(g, 'n', 2); i++)
        statement(s, part(g, i + 1), depth, pass);
}

static void start(vr_state *s) {
    s->seed = (gene)vr_param_int("seed");
    s->variant = vr_param_int("variant");
    s->reals = vr_param_yes("reals");
    s->real = vr_array(vr_num, CELLS);
    const gene g = part(s->seed, START);
    for (int cell = 0; cell < CELLS; cell++) {
        vr_set(s->whole[cell], draw(g, cell, 3));
        vr_set(s->real[cell], vr_div(draw(g, CELLS + cell, 5), 2));
    }
    choose(s, part(g, 1), 0);
    choose(s, part(g, 2), 0);
    block(s, part(g, 3), 1, 0);
}

static void algorithm(vr_state *s) {
    block(s, part(s->seed, ALGORITHM + s->variant), DEPTH, 0);
}

static vr_num next_event(const vr_state *s) {
    const gene g = part(s->seed, EVENT);
    return careless(g) ? real(s, g, 1) : vr_max(0, real(s, g, 1));
}

static void show(const vr_state *s) {
    for (int cell = 0; cell < CELLS; cell++) {
        vr_show(vr_name("whole[cell]", cell), s->whole[cell]);
        vr_show(vr_name("real[cell]", cell), s->real[cell]);
        vr_show(vr_name("truth[cell]", cell), s->truth[cell % TRUTHS]);
    }
}

/* It depends on the whole state, so that little of a program goes unseen. */
static vr_num score(const vr_state *s) {
    vr_num total = real(s, part(s->seed, QUERY), DEPTH);
    for (int cell = 0; cell < CELLS; cell++) {
        vr_increase(total, vr_mul(s->real[cell], draw(s->seed, 'a' + cell, 4) - 1));
        vr_increase(total, vr_ite(s->truth[cell % TRUTHS], s->whole[cell], cell));
    }
    return total;
}

#define PROGRAM_PARAMS                                                                             \
    {"seed", VR_INTEGER, "1", .help = "the program"},                                              \
        {"variant", VR_WORD, "first", "which of two algorithms runs", .words = "first|second"}, {  \
        "reals", VR_YES_NO, "no", .help = "some choices are among the reals"                       \
    }

static const vr_assumption assumptions[] = {{"random", .help = "conditions in the program"}, {0}};

#endif
